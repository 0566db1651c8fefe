//! Turns the states given to `changed` into nodes whose `rhs` is outdated.

use super::search::Search;
use super::states::States;
use crate::engine::for_each_successor;
use crate::problem::{Fault, Link, NONE, Problem, Stop};

impl<P: Problem> Search<'_, '_, P> {
    /// Marks the changed states as outdated, and their successors too.
    ///
    /// A state that `legal` rejects has successors, but is nobody's predecessor, so its `rhs` is
    /// not kept up to date. When it turns legal, only its neighbours' successors change.
    pub fn apply_changes(&mut self) -> Result<(), Stop<P::Error>> {
        // A state left over from a pause may have changed again, and must then be checked twice.
        self.check_unstored()?;
        while let Some(state) = self.changed.last().cloned() {
            // The neighbours of a cell at the border may lie off the map. No path passes through
            // an invalid state, so its successors do not matter.
            if let Ok(link) = self.plan.states.find(&state, self.context) {
                self.meter.count_expansion()?;
                for_each_successor(&state, self.context, |successor| {
                    self.meter.totals.generated += 1;
                    let link = self.plan.states.find(&successor.state, self.context)?;
                    self.note_change(&successor.state, link)
                })?;
                self.note_change(&state, link)?;
                if let Some(link) = link {
                    self.plan.node_mut(link).doubts_predecessors = true;
                }
            }
            self.changed.pop();
        }
        self.check_unstored()
    }

    fn note_change(&mut self, state: &P, link: Option<Link>) -> Result<(), Fault> {
        match link {
            Some(link) => self.mark_outdated(link),
            None if self.plan.unstored.find(state, self.context)?.is_some() => Ok(()),
            None => self.plan.unstored.insert(state, self.context, &mut self.budget),
        }
    }

    /// Gives a node to each changed state that has none, if it now has a step into the plan.
    /// The others are dropped, so that changes far away take no memory.
    fn check_unstored(&mut self) -> Result<(), Stop<P::Error>> {
        while self.plan.unstored_checked < self.plan.unstored.len() {
            self.meter.count_expansion()?;
            let state = self.plan.unstored.get(self.plan.unstored_checked).into_owned();
            if self.best_step(&state, NONE)?.successor.is_some() {
                let link = self.plan.find_or_insert(&state, self.context, &mut self.budget)?;
                self.plan.node_mut(link).doubts_predecessors = true;
                self.mark_outdated(link)?;
            }
            self.plan.unstored_checked += 1;
        }
        self.plan.unstored = States::new(self.plan.states.index_len());
        self.plan.unstored_checked = 0;
        Ok(())
    }
}
