//! Answers that take the whole space.

use super::{Solver, until_finished};
use crate::problem::{cheaper, prefers};
use crate::strategy::{Exhaustive, Strategy};
use crate::{Observer, Problem, Solution, Stop, Summary};

/// The solutions kept so far, which must outlast a pause.
#[derive(Clone)]
pub(super) struct Gathering<P: Problem> {
    is_pareto: bool,
    kept: Vec<Solution<P>>,
}

impl<'c, P, S, M, T, O> Solver<'c, P, S, M, T, O>
where
    P: Problem + 'c,
    S: Strategy<'c, P, M, T>,
    O: Observer<P>,
{
    /// The solutions that no other equals or beats in cost and in every
    /// `prefer`, cheapest first. It searches the whole space from the start.
    ///
    /// # Errors
    /// The search paused or failed. After a pause, call this again to go on.
    pub fn pareto(&mut self) -> Result<Vec<Solution<P>>, Stop<P::Error>>
    where
        S: Exhaustive,
    {
        let mut front = self.gather(true, |kept, new, context| {
            let dominates = |a: &Solution<P>, b: &Solution<P>| {
                !cheaper::<P>(b.cost(), a.cost())
                    && (!prefers::<P>() || a.summary().covers(b.summary(), context))
            };
            if !kept.iter().any(|old| dominates(old, &new)) {
                kept.retain(|old| !dominates(&new, old));
                kept.push(new);
            }
        })?;
        front.sort_by(|a, b| crate::cost::order(&a.cost(), &b.cost()));
        Ok(front)
    }

    /// The solution with the least `score`, and the earliest on a tie. It
    /// searches the whole space from the start.
    ///
    /// On a graph only paths that no other to their state dominates are
    /// scored, so `score` should read the last state, the cost and preferred
    /// summaries. To score every path, use [`Duplicates::None`](crate::Duplicates::None).
    ///
    /// # Errors
    /// There is no solution, or the search paused or failed. After a pause,
    /// call this again to go on.
    pub fn best_by<K: Ord>(
        &mut self,
        mut score: impl FnMut(&Solution<P>) -> K,
    ) -> Result<Solution<P>, Stop<P::Error>>
    where
        S: Exhaustive,
    {
        let mut best = self.gather(false, |kept, new, _| {
            if kept.first().is_none_or(|old| score(&new) < score(old)) {
                *kept = vec![new];
            }
        })?;
        // With no solution, solving again gives the way that the search ended.
        best.pop().map_or_else(|| self.solve(), Ok)
    }

    fn gather(
        &mut self,
        is_pareto: bool,
        mut keep: impl FnMut(&mut Vec<Solution<P>>, Solution<P>, &P::Context<'c>),
    ) -> Result<Vec<Solution<P>>, Stop<P::Error>> {
        let paused = self.history.gathering.take().filter(|paused| paused.is_pareto == is_pareto);
        let mut kept = paused.map(|paused| paused.kept).unwrap_or_else(|| {
            self.run.options.thorough = true;
            self.rewind();
            Vec::new()
        });
        loop {
            match until_finished(self.next_solution()) {
                Ok(Some(solution)) => keep(&mut kept, solution, &self.context),
                Ok(None) => return Ok(kept),
                Err(stop) => {
                    self.history.gathering = Some(Gathering { is_pareto, kept });
                    return Err(stop);
                }
            }
        }
    }
}
