//! Passes children straight from the successor hook to `relax`.

use super::held::grow_held;
use super::{Expand, break_on};
use crate::engine::Run;
use crate::problem::summary::has_summaries;
use crate::problem::{
    Aim, Fault, Limit, Link, Moves, Observer, Problem, Query, cold_path, is_compact, is_small,
    moves_in_place,
};
use crate::store::{Child, MaybeOwned, Parent};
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
    // Near the memory limit, a node is closed only once all its children have found room.
    let holds_all = search.expansion().is_near_limit || search.prefetches();
    let mut feed = Feed { parent: search.as_parent(link), holds_all, outcome: Ok(()) };
    if holds_all {
        search.expansion_mut().allowance = 0;
    } else {
        search.close(link, run, query);
        if run.poller.watches_children {
            let allowance = &mut search.expansion_mut().allowance;
            *allowance = run.poller.allowance(&run.counts, *allowance);
        }
    }
    let mut state = lend_state(search, link);
    if const { moves_in_place::<P>() } {
        feed.make_moves(&mut state, search, run, query);
    } else {
        // Only a hook that cannot fail is called from here.
        let _ = P::for_each_child(
            &state,
            &query.context,
            #[inline(always)]
            |action, next, cost| feed.offer(action, next, cost, search, run, query),
        );
    }
    return_state(search, state);
    if let Err(fault) = feed.outcome {
        search.expansion_mut().drop_held();
        if !holds_all && matches!(fault, Fault::Limit(Limit::Memory)) {
            search.undo_close(link, run, &query.context);
        }
        return Err(fault);
    }
    if holds_all {
        search.close(link, run, query);
    }
    Ok(())
}

/// Whether an expansion can move the unpacked state out of the tree in place of copying it. That is
/// possible if no hook reads the parent's state through the tree meanwhile.
const fn borrows_loaded<P: Problem>() -> bool {
    is_compact::<P>() && !has_summaries::<P>() && !P::HAS_PATH_COST
}

/// The state of a node, to keep while the tree grows.
#[inline]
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

#[inline]
fn return_state<P: Problem, L: Expand<P>>(search: &mut L, state: P) {
    if const { borrows_loaded::<P>() } {
        search.tree_mut().states.return_loaded(state);
    } else if const { !is_small::<P>() || is_compact::<P>() } {
        search.expansion_mut().spare_state = Some(state);
    }
}

/// The children of one call of the hook, on their way to `relax`.
struct Feed<P: Problem> {
    parent: Parent<P::Cost>,
    holds_all: bool,
    outcome: Result<(), Fault>,
}

impl<P: Problem> Feed<P> {
    #[inline(always)]
    fn offer<L: Expand<P>, O: Observer<P>>(
        &mut self,
        action: impl MaybeOwned<P::Action>,
        state: impl MaybeOwned<P>,
        cost: P::Cost,
        search: &mut L,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> ControlFlow<()> {
        let parent = &self.parent;
        let cause = match search.tree().price(parent, action.value(), state.value(), cost, query) {
            Ok(Some(price)) => {
                if search.expansion().allowance == 0 {
                    cold_path();
                    if self.holds_all || !renew(search, run) {
                        let child = Child::priced(action.into_owned(), state.into_owned(), price);
                        let held = set_aside(child, parent.link, search, run, query);
                        return break_on(held, &mut self.outcome);
                    }
                }
                search.expansion_mut().allowance -= 1;
                match search.relax(Child::priced(action, state, price), parent, run, query) {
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
    fn make_moves<L: Expand<P>, O: Observer<P>>(
        &mut self,
        state: &mut P,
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
                    let _ = self.offer(action, next, cost, search, run, query);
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

/// Makes room for more children, and tells whether the limits allow another. If not, the child must
/// be set aside. `relax_held` then meets the limit again, and reports it.
#[cold]
#[inline(never)]
fn renew<P: Problem, L: Expand<P>, O>(search: &mut L, run: &Run<P, O>) -> bool {
    if search.expansion().is_unfinished() || search.make_room(run).is_err() {
        return false;
    }
    search.expansion_mut().allowance = search.allowance(run);
    search.expansion().allowance != 0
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
