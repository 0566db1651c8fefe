//! `pareto` and `best_by`, which search the whole space and choose among all its solutions.

use super::{Exhaustive, Solver, Strategy, until_finished};
use crate::engine::{Run, prunes_by_front};
use crate::problem::arithmetic::{Best, is_better};
use crate::problem::summary::{covers, has_one_order};
use crate::problem::{Observer, Problem, Solution, Stop};
use alloc::vec;
use alloc::vec::Vec;

/// The solutions kept so far, which must outlast a pause.
#[derive(Clone)]
pub(super) struct Gathering<P: Problem> {
    is_pareto: bool,
    kept: Vec<Solution<P>>,
}

/// The memory of a solution on the front. The lists that it stands in grow by doubling, so
/// each of its entries counts twice.
fn bytes_to_keep<P: Problem>(solution: &Solution<P>) -> usize {
    let in_front = if prunes_by_front::<P>() { size_of::<(P::Cost, P::Summary)>() } else { 0 };
    solution.bytes() + size_of::<Solution<P>>() + 2 * in_front
}

impl<'c, P, S, M, T, O, Q> Solver<'c, P, S, M, T, O, Q>
where
    P: Problem + 'c,
    S: Strategy<'c, P, M, T, Q>,
    O: Observer<P>,
{
    /// The solutions that no other equals or beats in cost and in every
    /// `prefer`, cheapest first. It searches the whole space from the start,
    /// less the paths that a `best_case` shows to be covered already.
    ///
    /// # Errors
    /// The search paused or failed. After a pause, call this again to go on.
    pub fn pareto(&mut self) -> Result<Vec<Solution<P>>, Stop<P::Error>>
    where
        S: Exhaustive,
    {
        self.gather(true, |kept, new, run, context| {
            let dominates = |a: &Solution<P>, b: &Solution<P>| {
                !is_better::<P>(b.cost(), a.cost())
                    && covers::<P>(a.summary(), b.summary(), context)
            };
            // With one ordered summary, each solution is better in it than all cheaper ones. So
            // only the neighbours of a new solution need be compared with it.
            let as_cheap = kept.partition_point(|old| !is_better::<P>(new.cost(), old.cost()));
            let nearest = if has_one_order::<P>() { as_cheap.saturating_sub(1) } else { 0 };
            if kept[nearest..as_cheap].iter().rev().any(|old| dominates(old, &new)) {
                return;
            }
            let first = kept.partition_point(|old| is_better::<P>(old.cost(), new.cost()));
            let end = match has_one_order::<P>() {
                true => first + kept[first..].iter().take_while(|old| dominates(&new, old)).count(),
                false => kept.len(),
            };
            let freed: usize = kept
                .extract_if(first..end, |old| dominates(&new, old))
                .map(|old| bytes_to_keep(&old))
                .sum();
            run.held_in_answers = run.held_in_answers + bytes_to_keep(&new) - freed;
            kept.insert(kept.partition_point(|old| Best::<P>(old.cost()) <= Best(new.cost())), new);
            if prunes_by_front::<P>() {
                run.front.truncate(first);
                run.front
                    .extend(kept[first..].iter().map(|path| (path.cost(), path.summary().clone())));
            }
        })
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
        let mut best = self.gather(false, |kept, new, _, _| {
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
        mut keep: impl FnMut(&mut Vec<Solution<P>>, Solution<P>, &mut Run<P, O>, &P::Context<'c>),
    ) -> Result<Vec<Solution<P>>, Stop<P::Error>> {
        let paused = self.history.gathering.take().filter(|paused| paused.is_pareto == is_pareto);
        let mut kept = paused.map(|paused| paused.kept).unwrap_or_else(|| {
            self.rewind();
            self.run.options.is_exhaustive = true;
            Vec::new()
        });
        loop {
            match until_finished(self.next_solution()) {
                Ok(Some(solution)) => keep(&mut kept, solution, &mut self.run, &self.query.context),
                Ok(None) => return Ok(kept),
                Err(stop) => {
                    self.history.gathering = Some(Gathering { is_pareto, kept });
                    return Err(stop);
                }
            }
        }
    }
}
