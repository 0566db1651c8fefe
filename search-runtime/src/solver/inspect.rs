//! A solver's settings, and what can be asked of it between two calls.

use super::settings::settings;
use super::{History, Observable, Solver, Strategy};
use crate::engine::{Engine, InterruptHandle, Limits, Reusable, Run};
use crate::problem::arithmetic::tighter;
use crate::problem::query::{Heuristic, Target};
use crate::problem::{Cost, Observer, Problem, Query, Solution, Stats, Stop, Summary, Visit};
use alloc::vec::Vec;

impl<'c, P: Problem + 'c, S: Strategy<'c, P, M, T, Q>, M, T, O, Q> Solver<'c, P, S, M, T, O, Q> {
    pub(crate) fn new(engine: S::Engine, run: Run<P, O>, query: Query<'c, P, Q>) -> Self {
        Self { engine, run, query, history: History::NEW, unpacked: Vec::new() }
    }

    settings!();

    /// Sends the search's events to `observer`. A search under way starts over.
    pub fn observe<N: Observer<P>>(mut self, observer: N) -> Solver<'c, P, S, M, T, N, Q>
    where
        S: Observable,
    {
        self.rewind();
        Solver::new(self.engine, self.run.observed_by(observer), self.query)
    }

    pub(crate) fn rewind(&mut self) {
        self.engine.clear();
        self.run.rewind();
        (self.history, self.unpacked) = (History::NEW, Vec::new());
    }

    /// Begins a new query in the same memory, with the same settings and one
    /// start. The time it takes does not depend on the size of the table.
    /// Without a `context`, pass `()`.
    pub fn restart(&mut self, start: P, context: P::Context<'c>) {
        self.rewind();
        self.run.more_starts.clear();
        (self.run.start, self.query.context) = (start, context);
        self.run.poller.interrupt.as_ref().map(InterruptHandle::take);
    }

    /// Replaces the limits, to let a paused search go on.
    pub fn set_limits(&mut self, limits: Limits) {
        self.run.poller.limits = limits;
    }

    /// Whether solving again may find something: the search has not run to its
    /// end, and has met no error.
    pub fn can_continue(&self) -> bool {
        self.history.ended.is_none() && !self.history.has_failed
    }

    /// The solution found most recently, with all that has been proven about
    /// it since.
    pub fn last_solution(&self) -> Option<Solution<P>> {
        let solution = self.engine.solution(&self.query)?.ok()?;
        Some(Solution { bound: self.run.proven, ..solution })
    }

    /// The path to the visited state with the least heuristic, and the cheaper
    /// on a tie: the answer when there is no solution, or no time.
    pub fn nearest(&self) -> Option<Solution<P>> {
        self.engine.nearest(&self.query)
    }

    /// A cost that the optimum within the bounds is not below, if the search so
    /// far proves one. It takes time in proportion to the nodes stored. Under
    /// `maximize` it is the best gain found.
    pub fn lower_bound(&self) -> Option<P::Cost> {
        if P::MAXIMIZES { self.run.best } else { self.proven_bound() }
    }

    /// A total that the optimum is not above: the best solution's cost or,
    /// under `maximize`, what the search so far proves.
    pub fn upper_bound(&self) -> Option<P::Cost> {
        if P::MAXIMIZES { self.proven_bound() } else { self.run.best }
    }

    fn proven_bound(&self) -> Option<P::Cost> {
        // An error may have struck half way through an expansion.
        let is_whole = self.history.ended.as_ref().is_none_or(Stop::is_finished);
        let current = is_whole.then(|| self.engine.bound(self.run.best, &self.query));
        self.run.proven.into_iter().chain(current.flatten()).reduce(tighter::<P>)
    }

    /// Copies of the nodes that wait to be expanded, oldest first. Before the
    /// search has begun, they are the starts.
    pub fn frontier(&self) -> Vec<Visit<P>> {
        if self.run.counts.created() != 0 || !self.can_continue() {
            return self.engine.frontier(&self.query);
        }
        let starts = self.run.starts().filter(|start| P::validate_state(start).is_ok());
        let visit = |(number, start): (u64, &P)| Visit {
            state: start.clone(),
            action: None,
            cost: Cost::ZERO,
            estimate: S::estimate(start, &self.query),
            depth: 0,
            summary: Summary::init(start, &self.query.context),
            number,
            parent: None,
        };
        (0..).zip(starts).map(visit).collect()
    }

    /// What the search has done so far.
    pub fn stats(&self) -> Stats {
        self.run.counts.stats(self.engine.gauges(), self.run.poller.elapsed())
    }

    /// The context of the current query.
    pub fn context(&self) -> &P::Context<'c> {
        &self.query.context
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

impl<'c, P: Problem + 'c, S: Strategy<'c, P, M, T, (Target<P>, H)>, M, T, O, H: Heuristic<P>>
    Solver<'c, P, S, M, T, O, (Target<P>, H)>
{
    /// Replaces the target of [`to`](crate::SolverBuilder::to), which a `restart`
    /// keeps. A search under way starts over.
    ///
    /// A bidirectional search gets the new target in place of all its own.
    pub fn retarget(&mut self, target: P) {
        self.engine.retarget(&target);
        self.query.aim.0 = Target(target);
        self.rewind();
    }
}
