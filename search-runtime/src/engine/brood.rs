//! The children of one expansion, held until they are admitted.

use super::Fault;
use crate::memory::{Budget, bytes_of};
use crate::tree::{Link, NONE};
use crate::{Cost, Invalid, Limit, Problem, cost};
use std::ops::ControlFlow;

/// A node that is not yet in the tree.
#[derive(Clone)]
pub(crate) struct Child<P: Problem> {
    pub state: P,
    /// `None` for a start.
    pub action: Option<P::Action>,
    pub cost: P::Cost,
    pub step: P::Cost,
    /// The table's key, where it is worth computing ahead.
    pub key: u32,
}

impl<P: Problem> Child<P> {
    #[inline(always)]
    pub fn new(from: P::Cost, action: P::Action, state: P, step: P::Cost) -> Result<Self, Invalid> {
        P::validate_state(&state)?;
        Ok(Self { state, action: Some(action), cost: cost::extend(from, step)?, step, key: 0 })
    }

    pub fn start(state: P) -> Result<Self, Invalid> {
        P::validate_state(&state)?;
        Ok(Self { state, action: None, cost: Cost::ZERO, step: Cost::ZERO, key: 0 })
    }
}

/// Holding the children lets a search pause between two of them, start their
/// table lookups together, and expand a state without cloning it.
#[derive(Clone)]
pub(crate) struct Brood<P: Problem> {
    pub children: Vec<Child<P>>,
    /// `NONE` while the children are starts.
    pub parent: Link,
    pub depth: u32,
}

impl<P: Problem> Brood<P> {
    /// Whether children can skip the brood: that takes a copy of the parent,
    /// and a hook that cannot fail half way.
    pub const AVOIDABLE: bool = !std::mem::needs_drop::<P>()
        && size_of::<P>() <= 64
        && size_of::<Result<(), P::Error>>() == 0;

    pub fn new() -> Self {
        Self { children: Vec::new(), parent: NONE, depth: 0 }
    }

    /// Holds the starts, last first, as `pop` wants them.
    pub fn hold_starts<'a>(
        &mut self,
        starts: impl DoubleEndedIterator<Item = &'a P>,
    ) -> Result<(), Fault>
    where
        P: 'a,
    {
        self.clear();
        for start in starts.rev() {
            self.hold(Child::start(start.clone())?, || Ok(Budget::unlimited()))?;
        }
        Ok(())
    }

    #[inline(always)]
    pub fn hold(
        &mut self,
        child: Child<P>,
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
        budget.room_from(&mut self.children, 8)
    }

    pub fn is_empty(&self) -> bool {
        self.children.is_empty()
    }

    /// The node whose expansion a pause cut short; `NONE` for the starts.
    pub fn unfinished(&self) -> Option<Link> {
        (!self.is_empty() || self.parent != NONE).then_some(self.parent)
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.children)
    }

    pub fn clear(&mut self) {
        self.children.clear();
        (self.parent, self.depth) = (NONE, 0);
    }
}

/// The children that a fast path leaves to its loop, and the fault in one of them.
pub(super) struct Handback<'a, P: Problem> {
    pub brood: &'a mut Brood<P>,
    pub outcome: Result<(), Fault>,
}

impl<P: Problem> Handback<'_, P> {
    #[cold]
    #[inline(never)]
    pub fn hold(
        &mut self,
        (parent, cost): (Link, P::Cost),
        action: P::Action,
        state: P,
        step: P::Cost,
    ) -> ControlFlow<()> {
        let held = Child::new(cost, action, state, step).map_err(Fault::from).and_then(|child| {
            self.brood.parent = parent;
            Ok(self.brood.hold(child, || Ok(Budget::unlimited()))?)
        });
        break_on(held, &mut self.outcome)
    }
}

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
