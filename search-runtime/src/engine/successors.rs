//! The two ways to get a node's children: straight from the hook, or by way of
//! the successor buffer.

use super::Run;
use crate::problem::arithmetic::Total;
use crate::problem::{
    Fault, Limit, Link, Moves, NONE, Problem, Storage, is_compact, is_infallible, is_small,
    moves_in_place,
};
use crate::store::{Budget, Child, Parent, Tree, bytes_of};
use alloc::vec::Vec;
use core::ops::ControlFlow;

/// Where a child comes from.
#[derive(Clone, Copy)]
pub(crate) struct Origin {
    pub parent: Parent,
    pub grandparent: Link,
}

impl Origin {
    pub const START: Self = Self { parent: Parent::NONE, grandparent: NONE };
}

/// A child, with its hash if that was worth computing ahead.
pub(super) type Buffered<P> = (Child<P>, Option<u32>);

/// Holding the children lets a search pause between two of them, start their
/// table lookups together, and expand a state without cloning it.
#[derive(Clone)]
pub(super) struct SuccessorBuffer<P: Problem> {
    /// The next is the last.
    pub children: Vec<Buffered<P>>,
    /// `NONE` for the starts, and while no expansion is under way.
    pub parent: Link,
}

impl<P: Problem> SuccessorBuffer<P> {
    /// Whether children can do without it: that takes a copy of the parent, and
    /// a hook that cannot fail half way.
    pub const IS_AVOIDABLE: bool =
        is_infallible::<P>() && (is_small::<P>() || is_compact::<P>() || moves_in_place::<P>());

    pub fn new() -> Self {
        Self { children: Vec::new(), parent: NONE }
    }

    pub fn hold_starts(&mut self, starts: impl DoubleEndedIterator<Item = P>) -> Result<(), Fault> {
        self.clear();
        for start in starts.rev() {
            self.push((Child::start(start)?, None), || Ok(Budget::unlimited()))?;
        }
        Ok(())
    }

    /// `budget` need not count this buffer.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(
        &mut self,
        child: Buffered<P>,
        budget: impl FnOnce() -> Result<Budget, Limit>,
    ) -> Result<(), Limit> {
        if self.children.len() == self.children.capacity() {
            self.grow(budget)?;
        }
        self.children.push(child);
        Ok(())
    }

    #[cold]
    fn grow(&mut self, budget: impl FnOnce() -> Result<Budget, Limit>) -> Result<(), Limit> {
        let mut budget = budget()?;
        budget.spend(self.bytes())?;
        match self.children.is_empty() {
            true => budget.reserve(&mut self.children, 8),
            false => budget.room_for(&mut self.children, 1),
        }
    }

    /// Takes a child that the fast path has no room for. Its siblings are in the
    /// tree already, so after a failure the whole expansion must be done again.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn spill<O>(
        &mut self,
        parent: Link,
        child: Child<P>,
        run: &Run<P, O>,
    ) -> Result<(), Fault> {
        // In parts, so that no other child need be laid out in memory for this call.
        let Child { state, action, total, step } = child;
        self.parent = parent;
        Ok(self.hold_parts(state, action, (total.cost, total.residue), step, run)?)
    }

    #[cold]
    #[inline(never)]
    fn hold_parts<O>(
        &mut self,
        state: P,
        action: Option<P::Action>,
        (cost, residue): (P::Cost, P::Cost),
        step: P::Cost,
        run: &Run<P, O>,
    ) -> Result<(), Limit> {
        let child = Child { state, action, total: Total { cost, residue }, step };
        let limit = run.poller.limits.memory;
        self.push((child, None), || Budget::new(limit.map(|limit| limit / 2), 0))
    }

    /// The node whose expansion is under way; `NONE` for the starts.
    #[inline]
    pub fn unfinished(&self) -> Option<Link> {
        (!self.children.is_empty() || self.parent != NONE).then_some(self.parent)
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.children)
    }

    #[inline]
    pub fn clear(&mut self) {
        self.children.clear();
        self.parent = NONE;
    }
}

/// The values that an expansion works on, kept for their buffers.
#[derive(Clone)]
pub(super) struct Scratch<P: Problem> {
    /// A compact node's state, from when it is taken.
    pub state: Option<P>,
    pub parent_copy: Option<P>,
    pub actions: Vec<P::Action>,
}

impl<P: Problem> Default for Scratch<P> {
    fn default() -> Self {
        Self { state: None, parent_copy: None, actions: Vec::new() }
    }
}

impl<P: Problem> Scratch<P> {
    /// Unpacks the state of a node that has been taken.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn load<M: Storage<P>>(&mut self, link: Link, tree: &mut Tree<P, M>) {
        if is_compact::<P>() {
            tree.states.forget_reads();
            self.state = Some(tree.states.copy(link, self.state.take()));
        }
    }

    /// The state of the node last loaded.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn state_of<'a, M: Storage<P>>(&'a self, link: Link, tree: &'a Tree<P, M>) -> &'a P {
        self.state.as_ref().filter(|_| is_compact::<P>()).unwrap_or_else(|| tree.states.get(link))
    }

    /// That state, to keep while the tree grows.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn lend<M: Storage<P>>(&mut self, link: Link, tree: &Tree<P, M>) -> P {
        match if is_small::<P>() && !is_compact::<P>() { None } else { self.state.take() } {
            Some(state) if is_compact::<P>() => state,
            spare => tree.states.copy(link, spare),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn copy_of(&mut self, state: &P) -> Option<P> {
        matches!(P::MOVES, Moves::BesideParent).then(|| match self.parent_copy.take() {
            Some(mut copy) => {
                P::__copy_from(&mut copy, state);
                copy
            }
            None => state.clone(),
        })
    }
}

/// Runs `$offer` on each child of a node, while the engine stays free to change.
/// A macro, because a child is a value or, when moves are made in place, a reference.
macro_rules! each_child {
    ($engine:ident, $link:expr, $context:expr, |$action:ident, $next:ident, $cost:ident| $offer:expr) => {{
        use $crate::problem::{is_compact, is_small, moves_in_place};
        let (mut state, mut outcome) = ($engine.scratch.lend($link, &$engine.tree), Ok(()));
        // The hooks have no error to give.
        if const { moves_in_place::<P>() } {
            let from = $engine.scratch.copy_of(&state);
            let mut actions = core::mem::take(&mut $engine.scratch.actions);
            let _ = P::__for_each_action(&state, $context, |action| {
                core::ops::ControlFlow::Continue(actions.push(action))
            });
            for $action in &actions {
                let _ = P::__try_move(
                    &mut state,
                    from.as_ref(),
                    $action,
                    $context,
                    #[inline(always)]
                    |$next, $cost| {
                        outcome = $offer;
                    },
                );
                if outcome.is_err() {
                    break;
                }
            }
            actions.clear();
            ($engine.scratch.actions, $engine.scratch.parent_copy) = (actions, from);
        } else {
            let _ = P::for_each_child(
                &state,
                $context,
                #[inline(always)]
                |$action, $next, $cost| $crate::engine::break_on($offer, &mut outcome),
            );
        }
        if const { is_compact::<P>() || !is_small::<P>() } {
            $engine.scratch.state = Some(state);
        }
        outcome
    }};
}

pub(super) use each_child;

/// Turns a fault into the `Break` that ends a successor hook, and keeps it.
#[inline(always)]
pub(crate) fn break_on(
    outcome: Result<(), Fault>,
    kept: &mut Result<(), Fault>,
) -> ControlFlow<()> {
    match outcome {
        Ok(()) => ControlFlow::Continue(()),
        Err(fault) => {
            *kept = Err(fault);
            ControlFlow::Break(())
        }
    }
}
