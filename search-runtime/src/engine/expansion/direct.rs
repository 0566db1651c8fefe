//! Passes children straight from the successor hook to `relax`.

use super::held::grow_held;
use super::{Expand, break_on};
use crate::engine::Run;
use crate::problem::summary::has_summaries;
use crate::problem::{
    Aim, Fault, Invalid, Limit, Link, Moves, Observer, Problem, Query, is_compact, is_small,
    moves_in_place,
};
use crate::store::{Child, Held, Parent};
use core::ops::ControlFlow;

/// Passes each child from the hook to `relax`, for as long as the limits allow. The other
/// children are set aside.
#[inline(always)]
pub(super) fn relax_from_hook<P: Problem, L: Expand<P>, O: Observer<P>>(
    search: &mut L,
    link: Link,
    run: &mut Run<P, O>,
    query: &Query<'_, P, impl Aim<P>>,
) -> Result<(), Fault> {
    let parent = search.as_parent(link);
    // Near the memory limit, a node is closed only once all its children have found room.
    let holds_all = search.expansion().is_near_limit || search.prefetches();
    let mut feed = Feed { allowance: 0, holds_all, outcome: Ok(()) };
    if !holds_all {
        search.close(link, run, query);
        feed.allowance = search.allowance(run);
    }
    let mut state = lend_state(search, link);
    if const { moves_in_place::<P>() } {
        feed.make_moves(&mut state, &parent, search, run, query);
    } else {
        // The hook has no error to give.
        let _ = P::for_each_child(
            &state,
            &query.context,
            #[inline(always)]
            |action, next, cost| {
                let child = search.tree().child(&parent, action, next, cost, query);
                feed.offer(child, &parent, search, run, query)
            },
        );
    }
    return_state(search, state);
    if let Err(fault) = feed.outcome {
        search.expansion_mut().drop_held();
        if !holds_all && matches!(fault, Fault::Limit(Limit::Memory)) {
            search.reopen(link, run, &query.context);
        }
        return Err(fault);
    }
    if holds_all {
        search.close(link, run, query);
    }
    Ok(())
}

/// Whether an expansion can take the unpacked state itself, which no hook will ask the tree for.
const fn borrows_loaded<P: Problem>() -> bool {
    is_compact::<P>() && !has_summaries::<P>() && !P::HAS_PATH_COST
}

/// The state of a node, to keep while the tree grows.
#[inline(always)]
fn lend_state<P: Problem, L: Expand<P>>(search: &mut L, link: Link) -> P {
    if const { borrows_loaded::<P>() } {
        search.tree_mut().states.borrow_loaded()
    } else if const { is_small::<P>() && !is_compact::<P>() } {
        search.tree().states.get(link).clone()
    } else {
        let spare = search.expansion_mut().spare_state.take();
        search.tree().states.copy_into(link, spare)
    }
}

#[inline(always)]
fn return_state<P: Problem, L: Expand<P>>(search: &mut L, state: P) {
    if const { borrows_loaded::<P>() } {
        search.tree_mut().states.return_loaded(state);
    } else if const { !is_small::<P>() || is_compact::<P>() } {
        search.expansion_mut().spare_state = Some(state);
    }
}

/// The children of one call of the hook, on their way to `relax`.
struct Feed {
    /// How many more can be relaxed before the limits must be looked at.
    allowance: u64,
    holds_all: bool,
    outcome: Result<(), Fault>,
}

impl Feed {
    #[inline(always)]
    fn offer<P: Problem, L: Expand<P>, O: Observer<P>>(
        &mut self,
        child: Result<Option<Child<P, impl Held<P>, impl Held<P::Action>>>, Invalid>,
        parent: &Parent<P::Cost>,
        search: &mut L,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> ControlFlow<()> {
        let cause = match child {
            Ok(Some(child)) => {
                if self.allowance == 0 {
                    crate::problem::cold_path();
                    self.allowance = if self.holds_all { 0 } else { renew(search, run) };
                    if self.allowance == 0 {
                        let held = set_aside(child.into_owned(), parent.link, search, run, query);
                        return break_on(held, &mut self.outcome);
                    }
                }
                self.allowance -= 1;
                match search.relax(child, parent, run, query) {
                    Ok(_) => return ControlFlow::Continue(()),
                    Err(cause) => cause,
                }
            }
            Ok(None) => return ControlFlow::Continue(()),
            Err(cause) => cause,
        };
        self.outcome = Err(cause.into());
        ControlFlow::Break(())
    }

    /// Offers the children of a problem that makes each move in `state` and takes it back.
    #[inline(always)]
    fn make_moves<P: Problem, L: Expand<P>, O: Observer<P>>(
        &mut self,
        state: &mut P,
        parent: &Parent<P::Cost>,
        search: &mut L,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) {
        let (expansion, context) = (search.expansion_mut(), &query.context);
        let mut actions = core::mem::take(&mut expansion.actions);
        let from = matches!(P::MOVES, Moves::BesideParent).then(|| {
            let Some(mut copy) = expansion.spare_parent.take() else { return state.clone() };
            P::__copy_from(&mut copy, state);
            copy
        });
        let _ = P::__for_each_action(state, context, |action| {
            actions.push(action);
            ControlFlow::Continue(())
        });
        for action in &actions {
            let _ = P::__try_move(
                state,
                from.as_ref(),
                action,
                context,
                #[inline(always)]
                |next, cost| {
                    let child = search.tree().child(parent, action, next, cost, query);
                    let _ = self.offer(child, parent, search, run, query);
                },
            );
            if self.outcome.is_err() {
                break;
            }
        }
        actions.clear();
        let expansion = search.expansion_mut();
        (expansion.actions, expansion.spare_parent) = (actions, from);
    }
}

/// A new allowance, or zero if the child must be set aside. `relax_held` then meets the limit
/// again, and reports it.
#[cold]
#[inline(never)]
fn renew<P: Problem, L: Expand<P>, O>(search: &mut L, run: &Run<P, O>) -> u64 {
    if search.expansion().is_unfinished() || search.make_room(run).is_err() {
        return 0;
    }
    search.allowance(run)
}

#[inline(never)]
fn set_aside<P: Problem, L: Expand<P>, O>(
    mut child: Child<P>,
    parent: Link,
    search: &mut L,
    run: &Run<P, O>,
    query: &Query<'_, P, impl Aim<P>>,
) -> Result<(), Fault> {
    if search.prefetches() {
        search.prefetch(&mut child, &query.context);
    }
    let expansion = search.expansion();
    if expansion.held.len() == expansion.held.capacity() {
        let bytes = search.bytes() - expansion.bytes();
        grow_held(&mut search.expansion_mut().held, bytes, run)?;
    }
    let expansion = search.expansion_mut();
    expansion.held.push(Some(child));
    expansion.parent = parent;
    Ok(())
}
