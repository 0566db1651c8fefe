//! A running search.

mod builder;
mod settings;
mod strategy;

pub use builder::SolverBuilder;
pub use strategy::{Exhaustive, Observable, Strategy};

use crate::engine::{Engine, Outcome, Reusable, Run};
use crate::problem::query::{AsDeclared, Declared, Target};
use crate::problem::{Invalid, Observer, Problem, Query, Solution, Stop};
use crate::store::table::DefaultTable;
use core::fmt::{self, Debug, Formatter};
use gather::Gathering;

/// A search of `P` under the [`strategy`](crate::strategy) `S`. It does
/// nothing until [`solve`](Self::solve) is called, and can pause and go on.
///
/// A clone is a snapshot that goes on by itself. The other parameters are as
/// in [`SolverBuilder`], and have defaults: to keep a solver in a struct, write
/// `Solver<'map, Tile, AStar>`, or [`SolverTo`] after `to`.
#[must_use = "a solver does nothing until `solve()` is called"]
pub struct Solver<
    'c,
    P: Problem + 'c,
    S,
    M = <P as Problem>::Storage,
    T = DefaultTable,
    O = (),
    Q = AsDeclared,
> where
    S: Strategy<'c, P, M, T, Q>,
{
    pub(crate) engine: S::Engine,
    pub(crate) run: Run<P, O>,
    pub(crate) query: Query<'c, P, Q>,
    history: History<P>,
}

/// The [`Solver`] of a query with [`to`](SolverBuilder::to).
pub type SolverTo<'c, P, S> =
    Solver<'c, P, S, <P as Problem>::Storage, DefaultTable, (), (Target<P>, Declared)>;

/// What the solver has told its caller so far.
#[derive(Clone)]
struct History<P: Problem> {
    has_begun: bool,
    /// The answer to every further call.
    ended: Option<Stop>,
    has_failed: bool,
    solutions: u128,
    /// `solvable` found the last solution, and `solve` has yet to give it.
    is_owed: bool,
    gathering: Option<Gathering<P>>,
}

impl<P: Problem> History<P> {
    const NEW: Self = Self {
        has_begun: false,
        ended: None,
        has_failed: false,
        solutions: 0,
        is_owed: false,
        gathering: None,
    };
}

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

    fn stop_gathering(&mut self) {
        if self.history.gathering.take().is_some() {
            self.run.held_elsewhere = 0;
        }
        self.run.front.clear();
    }

    fn next_solution(&mut self) -> Result<Solution<P>, Stop<P::Error>> {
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

// These come after `solve`, so that it opens the type's documentation.
mod gather;
mod inspect;
mod iterate;

/// Turns the end of a search into `None`.
pub(crate) fn until_finished<T, E>(outcome: Result<T, Stop<E>>) -> Result<Option<T>, Stop<E>> {
    match outcome {
        Err(stop) if stop.is_finished() => Ok(None),
        outcome => outcome.map(Some),
    }
}

impl<'c, P, S, M, T, O, Q> Clone for Solver<'c, P, S, M, T, O, Q>
where
    P: Problem<Context<'c>: Clone> + 'c,
    S: Strategy<'c, P, M, T, Q, Engine: Clone>,
    O: Clone,
    Q: Clone,
{
    fn clone(&self) -> Self {
        Self {
            engine: self.engine.clone(),
            run: self.run.clone(),
            query: self.query.clone(),
            history: self.history.clone(),
        }
    }
}

impl<'c, P: Problem + 'c, S: Strategy<'c, P, M, T, Q>, M, T, O, Q> Debug
    for Solver<'c, P, S, M, T, O, Q>
{
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver").field("stats", &self.stats()).finish_non_exhaustive()
    }
}
