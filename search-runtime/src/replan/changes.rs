//! Turns the states given to `changed` into work for the search.
//!
//! A reported state may lie off the map, and then share its index with a real state. So it is
//! never stored. It only points to the nodes that must ask their own hooks again.

use super::distance::Distance;
use super::effort::Work;
use super::search::Search;
use crate::engine::for_each_successor;
use crate::problem::{Link, Problem, Stop};
use alloc::vec::Vec;

/// However small a plan is, it survives this many changes between two calls.
const FEW_CHANGES: usize = 4096;

/// The states that wait to be examined. Identifying a state may need the context, so that cannot
/// be done when it is reported.
#[derive(Clone)]
pub(super) struct Changes<P> {
    pub reported: Vec<P>,
    /// Reported states that `legal` rejects. They may lie off the map, where the other hooks
    /// could panic, and no step leads to them. So they wait until they are legal.
    illegal: Vec<P>,
    /// The successors of a reported state that have no node. When `legal` admits a state again,
    /// only its neighbours' successors change, so the state itself may not be reported.
    successors: Vec<P>,
    /// The illegal starts that have been examined since the last change.
    pub examined_starts: Vec<Link>,
}

impl<P> Changes<P> {
    pub fn new() -> Self {
        let [reported, illegal, successors] = Default::default();
        Self { reported, illegal, successors, examined_starts: Vec::new() }
    }

    /// Whether a plan of so many nodes is better given up. Every search tests the illegal states
    /// again, so they must stay few however large the plan is.
    pub fn are_too_many(&self, nodes: usize) -> bool {
        self.reported.len() > FEW_CHANGES.max(2 * nodes) || self.illegal.len() > FEW_CHANGES
    }
}

impl<P: Problem> Search<'_, '_, P> {
    /// Examines the changed states, and their successors too.
    pub fn apply_changes(&mut self) -> Result<(), Stop<P::Error>> {
        let is_legal =
            |state: &P| P::validate_state(state).is_ok() && P::__is_legal(state, self.context);
        let Changes { reported, illegal, .. } = self.changes;
        reported.extend(illegal.extract_if(.., |state| is_legal(state)));
        self.examine_successors()?;
        while let Some(state) = self.changes.reported.last().cloned() {
            if is_legal(&state) {
                self.examine(&state, true)?;
            } else if P::validate_state(&state).is_ok() {
                self.changes.illegal.push(state);
            }
            self.changes.reported.pop();
            self.examine_successors()?;
        }
        // A path can begin at an illegal state, so the start may be one of those that wait.
        let Changes { illegal, examined_starts, .. } = &self.changes;
        if !illegal.is_empty()
            && !is_legal(self.start)
            && !examined_starts.contains(&self.start_link)
        {
            self.examine(self.start, true)?;
            self.changes.examined_starts.push(self.start_link);
        }
        self.examine_successors()
    }

    fn examine_successors(&mut self) -> Result<(), Stop<P::Error>> {
        while let Some(state) = self.changes.successors.last().cloned() {
            self.examine(&state, false)?;
            self.changes.successors.pop();
        }
        Ok(())
    }

    /// Marks a state as outdated, and its successors too if it was reported. If it has no node,
    /// its successors tell their predecessors again, which stores it if it has a step to them.
    fn examine(&mut self, state: &P, is_reported: bool) -> Result<(), Stop<P::Error>> {
        // No path passes through an invalid state, so its successors do not matter.
        let Ok(link) = self.plan.states.find(state, self.context) else { return Ok(()) };
        if let Some(link) = link {
            self.plan.node_mut(link).doubts_predecessors = true;
            self.mark_outdated(link)?;
        }
        let work = if link.is_some() { Work::Repair } else { Work::Survey };
        self.meter.count_expansion(work)?;
        for_each_successor(state, self.context, |successor| {
            self.meter.totals.generated += 1;
            self.meter.effort.spend(work, 1);
            match self.plan.states.find(&successor.state, self.context) {
                Ok(Some(next)) => {
                    if is_reported {
                        self.mark_outdated(next)?;
                    }
                    if link.is_none() && self.plan.node(next).g != Distance::UNREACHABLE {
                        self.mark_untold(next)?;
                    }
                }
                Ok(None) if is_reported => self.changes.successors.push(successor.state),
                _ => {}
            }
            Ok(())
        })
    }
}
