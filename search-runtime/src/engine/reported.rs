//! The solutions that a search has returned, so that none is returned twice. It serves searches
//! that keep no duplicate table, or that clear it when they start over.

use super::Run;
use crate::problem::arithmetic::is_better;
use crate::problem::node::Needed;
use crate::problem::{Aim, Limit, Problem, Solution, Storage, Summary, prefers};
use crate::store::table::FastHasher;
use crate::store::{Budget, Path, StateSet};

/// The end of a solution.
pub(crate) struct Ending<'a, P: Problem> {
    state: &'a P,
    cost: P::Cost,
    /// Present only under a `prefer`.
    summary: Option<P::Summary>,
}

impl<'a, P: Problem> Ending<'a, P> {
    pub fn of_path<M: Storage<P>, Q: Aim<P>>(path: &Path<'a, '_, P, M, Q>) -> Self {
        let mut summary = None;
        if const { prefers::<P>() } {
            summary = Some(path.with_node(|node| node.summaries(Needed::Preferred).clone()));
        }
        Self { state: path.state, cost: path.cost(), summary }
    }

    #[cfg_attr(not(feature = "parallel"), expect(dead_code, reason = "only workers copy paths"))]
    pub fn of_solution(path: &'a Solution<P>) -> Self {
        let summary = prefers::<P>().then(|| path.summary().clone());
        Self { state: path.end(), cost: path.cost(), summary }
    }
}

#[derive(Clone)]
pub(crate) struct Reported<P: Problem>(StateSet<P, (P::Cost, Option<P::Summary>)>);

impl<P: Problem> Reported<P> {
    pub fn new(hasher: FastHasher) -> Self {
        Self(StateSet::new(hasher))
    }

    /// Whether an earlier solution to this state was as good. The cost counts if `by_cost`.
    pub fn covers(&self, new: &Ending<'_, P>, by_cost: bool, context: &P::Context<'_>) -> bool {
        self.0.any(new.state, context, |(cost, summary)| match (summary, &new.summary) {
            _ if by_cost && is_better::<P>(new.cost, *cost) => false,
            (Some(known), Some(new)) => known.covers(new, context),
            _ => true,
        })
    }

    /// This ignores the memory limit, so that a pause cannot lose the solution.
    pub fn insert(&mut self, new: Ending<'_, P>, context: &P::Context<'_>) -> Result<(), Limit> {
        self.0.insert(new.state.clone(), (new.cost, new.summary), &mut Budget::unlimited(), context)
    }

    /// Grows ahead within the memory limit, so that `insert` need not grow. The loop holds `held`
    /// bytes. The size of this set goes into `run.held_elsewhere`, so that the loop's budget counts
    /// it.
    pub fn make_room<O>(&mut self, held: usize, run: &mut Run<P, O>) -> Result<(), Limit> {
        if self.0.len() != 0 {
            run.held_elsewhere = self.bytes();
            self.0.make_room(&mut run.budget(held)?)?;
            run.held_elsewhere = self.bytes();
        }
        Ok(())
    }

    pub fn bytes(&self) -> usize {
        self.0.bytes()
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn release(&mut self) {
        self.0.release();
    }
}
