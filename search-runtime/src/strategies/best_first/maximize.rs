//! A* under `maximize`.
//!
//! A gain may grow beyond a goal, so a solution that leaves the open list need not be the best.
//! It is expanded like any node, and withheld until no open node promises more.

use crate::engine::{BestFirstLoop, Expand, OpenList, Run, Steering};
use crate::frontier::MinHeap;
use crate::problem::arithmetic::{Best, is_better};
use crate::problem::{Aim, Fault, Link, NONE, Observer, Problem, Query, Storage};
use crate::store::Status;
use crate::store::table::Lookup;

#[derive(Clone)]
pub(super) struct Withheld<P: Problem> {
    /// The solutions by their gain.
    goals: MinHeap<(Best<P>, Link)>,
    /// Whether the loop's current node has been tested.
    is_tested: bool,
}

impl<P: Problem> Default for Withheld<P> {
    fn default() -> Self {
        Self { goals: MinHeap::default(), is_tested: false }
    }
}

impl<P: Problem> Withheld<P> {
    /// The greatest gain among the solutions that have not been given.
    pub fn best(&self) -> Option<P::Cost> {
        self.goals.peek().map(|goal| goal.0.0)
    }

    pub fn bytes(&self) -> usize {
        self.goals.bytes()
    }
}

impl<P: Problem, L: OpenList<P>, M: Storage<P>, T: Lookup<P>> Steering<P, BestFirstLoop<P, L, M, T>>
    for Withheld<P>
{
    const MAY_RUN_FAST: bool = true;

    /// Gives a solution once it is known to be the best that is left.
    #[inline]
    fn next_solution<O: Observer<P>>(
        &mut self,
        search: &mut BestFirstLoop<P, L, M, T>,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Option<Link>, Fault> {
        self.is_tested &= search.pop_if_idle(run, query)?.is_none();
        let link = search.current;
        if link != NONE && !self.is_tested && search.is_solution(link, run, query) {
            run.held_elsewhere = self.bytes();
            self.goals.reserve(1, &mut run.budget(search.bytes())?)?;
            self.goals.push((Best(search.tree.cost(link)), link));
        }
        self.is_tested = true;
        while let Some(&(Best(gain), goal)) = self.goals.peek()
            && (link == NONE || !is_better::<P>(search.tree.path(link, query).score(), gain))
        {
            self.goals.pop();
            // A better path to its state may have been found since.
            if search.tree.status(goal) != Status::Superseded {
                return Ok(Some(goal));
            }
        }
        Ok(None)
    }
}
