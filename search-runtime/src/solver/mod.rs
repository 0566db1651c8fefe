//! A running search.

#[cfg(feature = "parallel")]
mod batch;
mod gather;
mod iterate;

use crate::engine::{Engine, Outcome, Run};
use crate::options::settings;
use crate::strategy::Strategy;
use crate::tree::Link;
use crate::{
    DefaultTable, InterruptHandle, Invalid, Limits, Observer, Problem, Solution, Stats, Stop, Visit,
};
use gather::Gathering;
use std::fmt::{self, Debug, Formatter};

/// A search of `P` under the [`strategy`](crate::strategy) `S`. It does
/// nothing until [`solve`](Self::solve) is called, and can pause and go on.
///
/// A clone is a snapshot that goes on by itself. `M`, `T` and `O` are as in
/// [`SolverBuilder`](crate::SolverBuilder).
#[must_use = "a solver does nothing until `solve()` is called"]
pub struct Solver<'c, P: Problem + 'c, S, M = <P as Problem>::Storage, T = DefaultTable, O = ()>
where
    S: Strategy<'c, P, M, T>,
{
    pub(crate) engine: S::Engine,
    pub(crate) run: Run<P, O>,
    pub(crate) context: P::Context<'c>,
    history: History<P>,
}

/// What the solver has told its caller so far.
#[derive(Clone)]
struct History<P: Problem> {
    /// The answer to every further call.
    ended: Option<Stop>,
    has_failed: bool,
    solutions: u128,
    last: Option<Last<P>>,
    /// `solvable` found the last solution, and `solve` has yet to give it.
    is_owed: bool,
    gathering: Option<Gathering<P>>,
}

/// A path that is still in the tree need not be copied.
#[derive(Clone)]
enum Last<P: Problem> {
    InTree(Link),
    Copied(Solution<P>),
}

impl<P: Problem> History<P> {
    const NEW: Self = Self {
        ended: None,
        has_failed: false,
        solutions: 0,
        last: None,
        is_owed: false,
        gathering: None,
    };
}

impl<'c, P: Problem + 'c, S: Strategy<'c, P, M, T>, M, T, O> Solver<'c, P, S, M, T, O> {
    pub(crate) fn new(engine: S::Engine, run: Run<P, O>, context: P::Context<'c>) -> Self {
        Self { engine, run, context, history: History::NEW }
    }

    settings!();

    /// Sends the search's events to `observer`. A search under way starts over.
    pub fn observe<N: Observer<P>>(mut self, observer: N) -> Solver<'c, P, S, M, T, N>
    where
        S: crate::strategy::Observable,
    {
        self.engine.clear();
        Solver::new(self.engine, self.run.observed_by(observer), self.context)
    }

    fn rewind(&mut self) {
        self.engine.clear();
        self.run.rewind();
        self.history = History::NEW;
    }

    /// Begins a new query in the same memory, with the same settings and one
    /// start. The time it takes does not depend on the size of the table.
    /// Without a `context`, pass `()`.
    pub fn restart(&mut self, start: P, context: P::Context<'c>) {
        self.rewind();
        self.run.more_starts.clear();
        (self.run.options.thorough, self.run.options.streams) = (false, false);
        (self.run.start, self.context) = (start, context);
    }

    /// Replaces the limits, to let a paused search go on.
    pub fn set_limits(&mut self, limits: Limits) {
        self.run.pace.limits = limits;
    }

    /// A handle with which another thread can pause this search. A clone of
    /// the solver has its own.
    pub fn interrupt_handle(&mut self) -> InterruptHandle {
        self.run.pace.interrupt.get_or_insert_with(InterruptHandle::new).clone()
    }

    /// Whether solving again may find something: the search has not run to its
    /// end, and has met no error.
    pub fn can_continue(&self) -> bool {
        self.history.ended.is_none() && !self.history.has_failed
    }

    /// The solution found most recently, with all that has been proven about
    /// it since.
    pub fn last_solution(&self) -> Option<Solution<P>> {
        let solution = match self.history.last.as_ref()? {
            Last::InTree(link) => self.engine.solution(*link, &self.context)?,
            Last::Copied(solution) => solution.clone(),
        };
        Some(Solution { lower_bound: self.run.proven, ..solution })
    }

    /// The path to the visited state with the least heuristic, and the cheaper
    /// on a tie: the answer when there is no solution, or no time.
    pub fn nearest(&self) -> Option<Solution<P>> {
        self.engine.nearest(&self.context)
    }

    /// A cost that no solution within the bounds is below, if the search so far
    /// proves one. It takes time in proportion to the nodes stored.
    pub fn lower_bound(&self) -> Option<P::Cost> {
        // An error may have struck half way through an expansion.
        let is_whole = self.history.ended.as_ref().is_none_or(Stop::is_finished);
        let current = is_whole.then(|| self.engine.lower_bound(self.run.best, &self.context));
        self.run.proven.into_iter().chain(current.flatten()).max_by(crate::cost::order)
    }

    /// Copies of the nodes that wait to be expanded, oldest first.
    pub fn frontier(&self) -> Vec<Visit<P>> {
        self.engine.frontier(&self.context)
    }

    /// What the search has done so far.
    pub fn stats(&self) -> Stats {
        self.run.counts.stats(self.engine.gauges(), self.run.pace.elapsed())
    }

    /// The context of the current query.
    pub fn context(&self) -> &P::Context<'c> {
        &self.context
    }

    /// The observer.
    pub fn observer(&self) -> &O {
        &self.run.observer
    }

    /// Ends the search and gives the observer back.
    pub fn into_observer(self) -> O {
        self.run.observer
    }
}

impl<'c, P: Problem + 'c, S: Strategy<'c, P, M, T>, M, T, O: Observer<P>>
    Solver<'c, P, S, M, T, O>
{
    /// Runs the search, or goes on with it, to the next solution.
    ///
    /// # Errors
    /// A [`Stop`] says why there is none, and whether that is final.
    pub fn solve(&mut self) -> Result<Solution<P>, Stop<P::Error>> {
        self.history.gathering = None;
        self.next_solution()
    }

    /// Whether there is a solution within the bounds. It searches if none has
    /// been found, and the next [`solve`](Self::solve) gives the one it finds.
    ///
    /// # Errors
    /// The search paused or failed before it could tell.
    pub fn solvable(&mut self) -> Result<bool, Stop<P::Error>> {
        if self.history.last.is_none() {
            self.history.is_owed = until_finished(self.solve())?.is_some();
        }
        Ok(self.history.last.is_some())
    }

    fn next_solution(&mut self) -> Result<Solution<P>, Stop<P::Error>> {
        if std::mem::take(&mut self.history.is_owed)
            && let Some(solution) = self.last_solution()
        {
            return Ok(solution);
        }
        loop {
            if let Outcome::Solved(solution, _) = self.advance(false)? {
                return Ok(solution);
            }
        }
    }

    /// Runs to the end, and tells how many solutions there were in all.
    pub(crate) fn exhaust(&mut self) -> Result<u128, Stop<P::Error>> {
        while until_finished(self.solve())?.is_some() {}
        Ok(self.history.solutions)
    }

    fn advance(&mut self, steps: bool) -> Result<Outcome<P>, Stop<P::Error>> {
        if let Some(stop) = self.history.ended.as_ref().and_then(Stop::without_error) {
            return Err(stop);
        }
        // Stays in place if a hook unwinds.
        self.history.ended = Some(Stop::Invalid(Invalid::Panicked));
        self.run.steps = steps;
        self.run.pace.resume();
        let outcome = self.engine.advance(&mut self.run, &self.context);
        self.run.pace.suspend();
        let stop = outcome.as_ref().err();
        self.history.ended = stop.filter(|stop| !stop.is_pause()).and_then(Stop::without_error);
        self.history.has_failed = matches!(stop, Some(Stop::Failed(_)));
        if let Ok(Outcome::Solved(solution, link)) = &outcome {
            self.history.solutions += 1;
            self.history.last =
                Some(link.map_or_else(|| Last::Copied(solution.clone()), Last::InTree));
        }
        outcome
    }
}

/// Turns the end of a search into `None`.
fn until_finished<T, E>(outcome: Result<T, Stop<E>>) -> Result<Option<T>, Stop<E>> {
    match outcome {
        Err(stop) if stop.is_finished() => Ok(None),
        outcome => outcome.map(Some),
    }
}

impl<'c, P, S, M, T, O> Clone for Solver<'c, P, S, M, T, O>
where
    P: Problem<Context<'c>: Clone> + 'c,
    S: Strategy<'c, P, M, T, Engine: Clone>,
    O: Clone,
{
    fn clone(&self) -> Self {
        Self {
            engine: self.engine.clone(),
            run: self.run.clone(),
            context: self.context.clone(),
            history: self.history.clone(),
        }
    }
}

impl<'c, P: Problem + 'c, S: Strategy<'c, P, M, T>, M, T, O> Debug for Solver<'c, P, S, M, T, O> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver").field("stats", &self.stats()).finish_non_exhaustive()
    }
}
