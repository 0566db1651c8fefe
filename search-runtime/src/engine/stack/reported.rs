//! The goals that a search without a table has already given.

use crate::memory::{Budget, bytes_of};
use crate::problem::{cheaper, prefers};
use crate::table::{Slots, tag_of};
use crate::tree::Link;
use crate::{Limit, Problem, Summary};

/// Lets a depth-first strategy give each goal state once, as the others do.
#[derive(Clone)]
pub(crate) struct Reported<P: Problem> {
    places: Slots,
    goals: Vec<(P, P::Cost, Option<P::Summary>)>,
}

impl<P: Problem> Reported<P> {
    pub fn new() -> Self {
        Self { places: Slots::default(), goals: Vec::new() }
    }

    /// Notes a solution, unless an earlier one to its state was as good.
    pub fn insert<'a>(
        &mut self,
        (state, cost): (&P, P::Cost),
        summary: impl FnOnce() -> &'a P::Summary,
        by_cost: bool,
        context: &P::Context<'_>,
    ) -> Result<bool, Limit>
    where
        P::Summary: 'a,
    {
        self.places.make_room(&mut Budget::unlimited())?;
        Budget::unlimited().room_from(&mut self.goals, 1)?;
        let summary = prefers::<P>().then(summary);
        let probe = self.places.find(tag_of(state, context), |place| {
            let (goal, known_cost, known) = &self.goals[place as usize];
            P::same_state(goal, state, context)
                && !(by_cost && cheaper::<P>(cost, *known_cost))
                && known.as_ref().zip(summary).is_none_or(|(known, new)| known.covers(new, context))
        });
        let is_new = probe.found().is_none();
        if is_new {
            self.places.set(probe, self.goals.len() as Link);
            self.goals.push((state.clone(), cost, summary.cloned()));
        }
        Ok(is_new)
    }

    pub fn bytes(&self) -> usize {
        self.places.bytes() + bytes_of(&self.goals)
    }

    pub fn clear(&mut self) {
        self.places.clear();
        self.goals.clear();
    }
}
