//! Runs the engine to its next answer.

use super::{Solver, Strategy, until_finished};
use crate::engine::{Engine, Outcome, Reusable, Run};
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
            self.run.held_elsewhere = 0;
        }
        self.run.front.clear();
    }

    pub(super) fn next_solution(&mut self) -> Result<Solution<P>, Stop<P::Error>> {
        if !core::mem::take(&mut self.history.is_owed) {
            self.advance(false)?;
        }
        // Stays in place if a summary's hook unwinds.
        let ended = self.history.ended.replace(Stop::Invalid(Invalid::Panicked));
        let solution = self.engine.solution(&self.query).unwrap_or(Err(Invalid::MissingStep));
        self.history.ended = solution.as_ref().err().map(|&cause| Stop::Invalid(cause)).or(ended);
        solution
            .map(|solution| Solution { bound: self.run.proven, ..solution })
            .map_err(Stop::Invalid)
    }

    /// Runs to the end, and tells how many solutions there were in all.
    pub(crate) fn exhaust(&mut self) -> Result<u128, Stop<P::Error>> {
        self.stop_gathering();
        self.history.is_owed = false;
        while until_finished(self.advance(false))?.is_some() {}
        Ok(self.history.solutions)
    }

    pub(crate) fn advance(&mut self, steps: bool) -> Result<Outcome<P>, Stop<P::Error>> {
        self.run.steps = steps;
        let outcome = self.drive(S::Engine::advance)?;
        self.history.solutions += u128::from(matches!(outcome, Outcome::Solved));
        Ok(outcome)
    }

    /// Lets the engine work, with the clock running, and remembers a final stop.
    pub(crate) fn drive<A>(
        &mut self,
        work: impl FnOnce(&mut S::Engine, &mut Run<P, O>, &Query<'c, P, Q>) -> Result<A, Stop<P::Error>>,
    ) -> Result<A, Stop<P::Error>> {
        if let Some(stop) = self.history.ended.as_ref().and_then(Stop::without_error) {
            return Err(stop);
        }
        // What an earlier query left must not count against this one's limit.
        if !self.history.has_begun && self.run.poller.limits.memory.is_some() {
            self.engine.release();
        }
        // Stays in place if a hook unwinds.
        (self.history.has_begun, self.history.ended) =
            (true, Some(Stop::Invalid(Invalid::Panicked)));
        self.run.poller.resume();
        let outcome = work(&mut self.engine, &mut self.run, &self.query);
        self.run.poller.suspend();
        let stop = outcome.as_ref().err();
        self.history.ended = stop.filter(|stop| !stop.is_pause()).and_then(Stop::without_error);
        self.history.has_failed = matches!(stop, Some(Stop::Failed(_)));
        outcome
    }
}
