//! Runs the engine to its next answer.

use super::{Solver, Strategy, until_finished};
use crate::engine::{Engine, Limits, Outcome, Reusable, Run};
use crate::problem::{Invalid, Observer, Problem, Query, Solution, Stop};

impl<'c, P: Problem + 'c, S: Strategy<'c, P, M, T, Q>, M, T, O: Observer<P>, Q>
    Solver<'c, P, S, M, T, O, Q>
{
    /// Runs the search, or goes on with it, to the next solution.
    ///
    /// # Errors
    /// A [`Stop`] says why there is none, and whether that is final.
    pub fn solve(&mut self) -> Result<Solution<P>, Stop<P::Error>> {
        self.stop_gathering();
        self.next_solution()
    }

    /// Like [`solve`](Self::solve), with a pause after at most `expansions` more. A game can
    /// call it once in each frame. The solver's own limits hold too, and stay as they are.
    ///
    /// ```
    /// use search_runtime::{Limit, Search, Stop};
    ///
    /// #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
    /// #[search(successors = |n| [Count(n.0 + 1)], goal = |n| n.0 == 15)]
    /// struct Count(u32);
    ///
    /// let mut solver = Count(0).search().astar();
    /// assert_eq!(solver.solve_for(10).unwrap_err(), Stop::Limit(Limit::Expanded));
    /// assert_eq!(solver.solve_for(10).unwrap().cost(), 15);
    /// ```
    ///
    /// # Errors
    /// The pause is [`Limit::Expanded`](crate::Limit::Expanded). The others are those of `solve`.
    pub fn solve_for(&mut self, expansions: u64) -> Result<Solution<P>, Stop<P::Error>> {
        let (own, due) =
            (self.run.poller.limits, self.run.counts.expanded.saturating_add(expansions));
        self.run.poller.limits = own.expanded(own.expanded.map_or(due, |limit| limit.min(due)));
        let restorer = LimitsRestorer { solver: self, own };
        restorer.solver.solve()
    }

    /// Whether there is a solution within the bounds. It searches if none has
    /// been found, and the next [`solve`](Self::solve) gives the one it finds.
    ///
    /// # Errors
    /// The search paused or failed before it could tell.
    pub fn solvable(&mut self) -> Result<bool, Stop<P::Error>> {
        if self.history.solutions == 0 {
            self.stop_gathering();
            self.history.is_owed = until_finished(self.advance(false))?.is_some();
        }
        Ok(self.history.solutions != 0)
    }

    pub(super) fn stop_gathering(&mut self) {
        if self.history.gathering.take().is_some() {
            self.run.held_in_answers = 0;
        }
        self.run.front.clear();
    }

    pub(super) fn next_solution(&mut self) -> Result<Solution<P>, Stop<P::Error>> {
        if !core::mem::take(&mut self.history.is_owed) {
            self.advance(false)?;
        }
        // If a summary's hook panics, `ended` keeps this value, and later calls report the panic.
        let ended = self.history.ended.replace(Stop::Invalid(Invalid::Panicked));
        match self.engine.solution(&self.query) {
            Some(Ok(mut solution)) => {
                (self.history.ended, solution.bound) = (ended, self.run.proven);
                Ok(solution)
            }
            failure => {
                let cause =
                    if let Some(Err(cause)) = failure { cause } else { Invalid::MissingStep };
                self.history.ended = Some(Stop::Invalid(cause));
                Err(Stop::Invalid(cause))
            }
        }
    }

    /// Runs to the end, and tells how many solutions there were in all.
    pub(crate) fn exhaust(&mut self) -> Result<u128, Stop<P::Error>> {
        self.stop_gathering();
        self.history.is_owed = false;
        while until_finished(self.advance(false))?.is_some() {}
        Ok(self.history.solutions)
    }

    pub(crate) fn advance(&mut self, is_stepping: bool) -> Result<Outcome, Stop<P::Error>> {
        self.run.is_stepping = is_stepping;
        let outcome = self.drive(S::Engine::advance)?;
        self.history.solutions += u128::from(matches!(outcome, Outcome::Solved));
        Ok(outcome)
    }

    /// Lets the engine work, with the clock running, and remembers a final stop.
    pub(crate) fn drive<A>(
        &mut self,
        work: impl FnOnce(&mut S::Engine, &mut Run<P, O>, &Query<'c, P, Q>) -> Result<A, Stop<P::Error>>,
    ) -> Result<A, Stop<P::Error>> {
        if let Some(ended) = &self.history.ended
            && let Some(stop) = ended.without_error()
        {
            return Err(stop);
        }
        // Buffers kept from an earlier query must not count against this query's memory limit.
        if !self.history.has_begun && self.run.poller.limits.memory.is_some() {
            self.engine.release();
        }
        // If a hook panics, `ended` keeps this value, and later calls report the panic.
        (self.history.has_begun, self.history.ended) =
            (true, Some(Stop::Invalid(Invalid::Panicked)));
        self.run.poller.resume();
        let outcome = work(&mut self.engine, &mut self.run, &self.query);
        self.run.poller.suspend();
        self.history.ended = match &outcome {
            Err(stop) if !stop.is_pause() => stop.without_error(),
            _ => None,
        };
        self.history.has_failed = matches!(outcome, Err(Stop::Failed(_)));
        outcome
    }
}

/// Gives a solver its own limits back, even if a hook unwinds.
struct LimitsRestorer<'a, 'c, P: Problem + 'c, S: Strategy<'c, P, M, T, Q>, M, T, O, Q> {
    solver: &'a mut Solver<'c, P, S, M, T, O, Q>,
    own: Limits,
}

impl<'c, P: Problem + 'c, S: Strategy<'c, P, M, T, Q>, M, T, O, Q> Drop
    for LimitsRestorer<'_, 'c, P, S, M, T, O, Q>
{
    fn drop(&mut self) {
        self.solver.run.poller.limits = self.own;
    }
}
