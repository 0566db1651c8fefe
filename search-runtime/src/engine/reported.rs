//! The goals that a search has given, where its table cannot tell.

use crate::problem::arithmetic::is_better;
use crate::problem::summary::covers;
use crate::problem::{Limit, Link, Problem};
use crate::store::table::{FastHasher, Slots, tag_of};
use crate::store::{Budget, bytes_of};
use alloc::vec::Vec;

#[derive(Clone)]
pub(crate) struct Reported<P: Problem> {
    pub hasher: FastHasher,
    places: Slots,
    goals: Vec<(P, P::Cost, Option<P::Summary>)>,
}

/// The end of a solution. Its summary is needed only under a `prefer`.
pub(crate) type Ending<'a, P> = (&'a P, <P as Problem>::Cost, Option<&'a <P as Problem>::Summary>);

impl<P: Problem> Reported<P> {
    pub fn new() -> Self {
        Self { hasher: FastHasher::default(), places: Slots::default(), goals: Vec::new() }
    }

    /// Whether an earlier solution to this state was as good.
    pub fn covers(
        &self,
        (state, cost, summary): Ending<'_, P>,
        by_cost: bool,
        context: &P::Context<'_>,
    ) -> bool {
        let is_as_good = |place: Link| {
            let (goal, known_cost, known) = &self.goals[place as usize];
            P::same_state(goal, state, context)
                && !(by_cost && is_better::<P>(cost, *known_cost))
                && known
                    .as_ref()
                    .zip(summary)
                    .is_none_or(|(known, new)| covers::<P>(known, new, context))
        };
        !self.goals.is_empty()
            && self.places.get(tag_of(&self.hasher, state, context), is_as_good).is_some()
    }

    pub fn insert(
        &mut self,
        (state, cost, summary): Ending<'_, P>,
        context: &P::Context<'_>,
    ) -> Result<(), Limit> {
        // The engine counts these bytes, and meets the limit before its next child.
        let budget = &mut Budget::unlimited();
        self.places.make_room(budget)?;
        let probe = self.places.find(tag_of(&self.hasher, state, context), |_| false);
        budget.push(&mut self.goals, (state.clone(), cost, summary.cloned()))?;
        self.places.set(probe, self.goals.len() as Link - 1);
        Ok(())
    }

    /// Grows ahead within a memory limit, so that `insert` need not.
    pub fn make_room(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        if self.goals.is_empty() {
            return Ok(());
        }
        self.places.make_room(budget)?;
        budget.room_for(&mut self.goals, 1)
    }

    pub fn bytes(&self) -> usize {
        self.places.bytes() + bytes_of(&self.goals)
    }

    pub fn clear(&mut self) {
        self.places.clear();
        self.goals.clear();
    }
}
