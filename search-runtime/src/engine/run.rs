//! The part of a search that does not depend on its strategy.

use super::{Counts, Gauges, OpenList, Options, Poller, Priority};
use crate::problem::arithmetic::{self, Total, best_of, is_better, is_beyond, is_float, tighter};
use crate::problem::node::Needed;
use crate::problem::summary::{covers, has_one_order};
use crate::problem::{
    Aim, Cost, Event, Fault, Invalid, Limit, Link, NONE, Node, Observer, Problem, Query, Rejection,
    Stop, Storage, Summary, cold_path, is_tree, prefers,
};
use crate::store::table::FastHasher;
use crate::store::{Budget, Path, Rows, StateSet, Tree, Wanted};
use alloc::string::String;
use alloc::vec::Vec;

/// What a solution rules out for the rest of the search.
#[derive(Clone, Copy)]
pub enum Ceiling {
    None,
    /// Paths that cannot be better.
    OnlyBetter,
    /// Paths that cannot be as good.
    OnlyAsGood,
}

/// The starts, the settings and the counters.
#[derive(Clone)]
pub struct Run<P: Problem, O> {
    pub(crate) start: P,
    pub(crate) more_starts: Vec<P>,
    pub(crate) options: Options<P::Cost>,
    pub(crate) poller: Poller,
    /// How the progress line prints a cost.
    pub(crate) show_cost: Option<fn(&P::Cost) -> String>,
    pub(crate) counts: Counts,
    pub(crate) observer: O,
    /// Whether the engine returns after each expansion.
    pub(crate) is_stepping: bool,
    /// A user's bound or a beam has cut a path in this iteration.
    pub(crate) has_cut: bool,
    /// The cost of the best solution so far.
    pub(crate) best: Option<P::Cost>,
    /// The tightest bound on the optimum proven so far.
    pub(crate) proven: Option<P::Cost>,
    /// The Pareto front so far, best cost first, while `pareto` runs.
    pub(crate) front: Vec<(P::Cost, P::Summary)>,
    /// The memory that the strategy holds outside the loop that is running.
    pub(crate) held_elsewhere: usize,
    /// The memory of the solutions that `pareto` has kept so far.
    pub(crate) held_in_answers: usize,
}

impl<P: Problem, O> Run<P, O> {
    pub(crate) fn new(start: P, observer: O) -> Self {
        Self {
            start,
            more_starts: Vec::new(),
            options: Options::DEFAULT,
            poller: Poller::new(),
            show_cost: None,
            counts: Counts::default(),
            observer,
            is_stepping: false,
            has_cut: false,
            best: None,
            proven: None,
            front: Vec::new(),
            held_elsewhere: 0,
            held_in_answers: 0,
        }
    }

    /// The same starts and settings, with no progress, under another observer.
    pub(crate) fn observed_by<N>(self, observer: N) -> Run<P, N> {
        let Self { start, more_starts, options, mut poller, show_cost, .. } = self;
        poller.reset();
        Run { more_starts, options, poller, show_cost, ..Run::new(start, observer) }
    }

    /// The same starts and bounds, with no progress, limits or observer.
    pub(crate) fn fork(&self) -> Run<P, ()> {
        let (more_starts, options) = (self.more_starts.clone(), self.options);
        let mut fork = Run { more_starts, options, ..Run::new(self.start.clone(), ()) };
        fork.poller.clock = self.poller.clock;
        fork
    }

    pub(crate) fn rewind(&mut self) {
        self.counts = Counts::default();
        self.poller.reset();
        self.front.clear();
        (self.options.is_exhaustive, self.options.reports_expansions) = (false, false);
        (self.has_cut, self.best, self.proven) = (false, None, None);
        (self.held_elsewhere, self.held_in_answers) = (0, 0);
    }

    pub(crate) fn starts(&self) -> impl DoubleEndedIterator<Item = &P> {
        core::iter::once(&self.start).chain(&self.more_starts)
    }

    /// The starts without repeats, for the strategies that list every path.
    pub(crate) fn distinct_starts(&self, context: &P::Context<'_>) -> Result<Vec<P>, Fault> {
        let (mut distinct, mut seen) = (Vec::<P>::new(), StateSet::new(FastHasher::default()));
        let init = |start: &P| P::Summary::init(start, context);
        for start in self.starts() {
            P::validate_state(start)?;
            if !is_tree::<P>() && !self.more_starts.is_empty() {
                let is_as_good = |&known: &usize| {
                    !prefers::<P>() || covers::<P>(&init(&distinct[known]), &init(start), context)
                };
                if seen.any(start, context, is_as_good) {
                    continue;
                }
                seen.insert(start.clone(), distinct.len(), &mut Budget::unlimited(), context)?;
            }
            distinct.push(start.clone());
        }
        Ok(distinct)
    }

    pub(crate) fn check_settings<Q: Aim<P>>(&self, query: &Query<'_, P, Q>) -> Result<(), Invalid> {
        if const { is_float::<P>() } && !matches!(Total::ZERO.plus::<P>(P::EPSILON), Ok(Some(_))) {
            return Err(Invalid::Setting("`epsilon` must be finite and at least zero"));
        }
        match self.options.max_cost {
            Some(max) if max.is_undefined() => Err(Invalid::Setting("`max_cost` is NaN")),
            Some(_) if P::MAXIMIZES => {
                Err(Invalid::Setting("`max_cost` cannot bound a gain; use `prune` and a summary"))
            }
            _ => query.check(),
        }
    }

    /// The memory that is left, when the loop that is running holds `held` bytes.
    pub(crate) fn budget(&self, held: usize) -> Result<Budget, Limit> {
        Budget::new(self.poller.limits.memory, held + self.held_elsewhere + self.held_in_answers)
    }

    /// Checks every limit before an expansion. `status` gives what the progress line shows: the
    /// memory held, and a bound on the cost.
    #[cold]
    pub(crate) fn poll(
        &mut self,
        is_observed: bool,
        status: impl FnOnce() -> (Gauges, Option<P::Cost>),
    ) -> Result<(), Fault> {
        self.poller.poll(&self.counts, is_observed)?;
        if cfg!(feature = "progress") && self.poller.is_line_due() {
            let (gauges, bound) = status();
            let bound = bound.zip(self.show_cost).map(|(bound, show)| show(&bound));
            self.poller.draw_line(&self.counts, gauges, bound);
        }
        Ok(())
    }

    pub(crate) fn found(&mut self, cost: P::Cost) {
        self.best = best_of::<P>(self.best, Some(cost));
    }

    pub(crate) fn prove(&mut self, bound: Option<P::Cost>) {
        self.proven = match (self.proven, bound) {
            (Some(old), Some(new)) => Some(tighter::<P>(old, new)),
            (None, only) | (only, None) => only,
        };
    }

    /// A path's place in the order, or why the bounds and the solutions so far rule it out.
    /// `estimate` is `None` if the strategy uses no heuristic.
    #[inline(always)]
    pub(crate) fn evaluate<M: Storage<P>, Q: Aim<P>, R: Rows<P, M>>(
        &mut self,
        path: &Path<'_, '_, P, M, Q, R>,
        estimate: Option<P::Cost>,
        ceiling: Ceiling,
    ) -> Result<Result<Priority<P::Cost>, Rejection>, Invalid> {
        let evaluated = self.evaluate_cost(path.cost(), estimate, path.kept_depth(), ceiling);
        if const { prunes_by_front::<P>() }
            && let Ok(Ok(priority)) = &evaluated
            && self.front_covers(path, priority.score)
        {
            return Ok(Err(Rejection::Outdone));
        }
        evaluated
    }

    /// The part of `evaluate` that reads no summary.
    #[inline(always)]
    pub(crate) fn evaluate_cost(
        &mut self,
        cost: P::Cost,
        estimate: Option<P::Cost>,
        depth: u32,
        ceiling: Ceiling,
    ) -> Result<Result<Priority<P::Cost>, Rejection>, Invalid> {
        let priority = match estimate {
            None => Priority { cost, estimate: Cost::ZERO, score: cost },
            Some(estimate) => match arithmetic::score::<P>(cost, estimate) {
                Ok(Some(score)) => Priority { cost, estimate, score },
                Ok(None) => return Ok(Err(Rejection::DeadEnd)),
                Err(cause) => return Err(cause),
            },
        };
        if self.is_outdone(ceiling, priority.score) {
            return Ok(Err(Rejection::Outdone));
        }
        if self.options.has_bounds && self.is_out_of_bounds(priority.score, depth) {
            cold_path();
            self.has_cut = true;
            return Ok(Err(Rejection::CutOff));
        }
        Ok(Ok(priority))
    }

    #[inline]
    fn is_out_of_bounds(&self, score: P::Cost, depth: u32) -> bool {
        matches!(self.options.max_depth, Some(max) if depth as usize > max)
            || matches!(self.options.max_cost, Some(max) if is_beyond::<P>(score, max))
    }

    /// Whether the best solution so far rules out a path with this score.
    #[inline]
    pub(crate) fn is_outdone(&self, ceiling: Ceiling, score: P::Cost) -> bool {
        match (ceiling, self.best) {
            (Ceiling::OnlyBetter, Some(best)) => !is_better::<P>(score, best),
            (Ceiling::OnlyAsGood, Some(best)) => is_beyond::<P>(score, best),
            _ => false,
        }
    }

    /// Whether a path is a solution that the best one so far does not rule out.
    #[inline]
    pub(crate) fn is_solution<M: Storage<P>, Q: Aim<P>>(
        &self,
        path: &Path<'_, '_, P, M, Q>,
        ceiling: Ceiling,
    ) -> bool {
        path.query.is_goal(path.state)
            && !self.is_outdone(ceiling, path.cost())
            && path.is_accepted()
    }

    /// Whether a solution found since a node was added rules the node out.
    #[inline(always)]
    pub(crate) fn has_outdone<M: Storage<P>, Q: Aim<P>, R: Rows<P, M>>(
        &self,
        path: &Path<'_, '_, P, M, Q, R>,
        ceiling: Ceiling,
        uses_estimate: bool,
    ) -> bool {
        if self.best.is_none() || (matches!(ceiling, Ceiling::None) && self.front.is_empty()) {
            return false;
        }
        let score = if uses_estimate { path.score() } else { path.cost() };
        self.is_outdone(ceiling, score)
            || (const { prunes_by_front::<P>() } && self.front_covers(path, score))
    }

    /// Whether a solution on the Pareto front covers the best that a path can end with.
    #[inline]
    fn front_covers<M: Storage<P>, Q: Aim<P>, R: Rows<P, M>>(
        &self,
        path: &Path<'_, '_, P, M, Q, R>,
        score: P::Cost,
    ) -> bool {
        let Some(last) = self.front.last() else { return false };
        let is_as_cheap = |solution: &(P::Cost, _)| !is_better::<P>(score, solution.0);
        let len = match is_as_cheap(last) {
            true => self.front.len(),
            false => self.front.partition_point(is_as_cheap),
        };
        // The first `len` solutions are at least as cheap as the path. With one ordered summary,
        // the last of them is the best in that summary, so only it need be compared.
        let first = if const { has_one_order::<P>() } { len.saturating_sub(1) } else { 0 };
        path.with_node(|node| {
            let (summary, context) = (node.summaries(Needed::Preferred), &path.query.context);
            let mut cheaper = self.front[first..len].iter().rev();
            cheaper.any(|(_, known)| known.__covers_best_case(summary, path.state, context))
        })
    }
}

/// Whether `pareto` can rule out paths by the solutions that it has found.
pub(crate) const fn prunes_by_front<P: Problem>() -> bool {
    prefers::<P>() && <P::Summary as Summary<P>>::HAS_BEST_CASE
}

impl<P: Problem, O: Observer<P>> Run<P, O> {
    /// The optional columns that a bound or a watcher needs, and the depths if `needs_depths`.
    pub(crate) fn wanted_columns(&self, needs_depths: bool) -> Wanted {
        let is_watched = O::ACTIVE || self.options.reports_expansions;
        let depths = needs_depths || is_watched || self.options.max_depth.is_some();
        Wanted { depths, numbers: is_watched, step_costs: false }
    }

    /// Sends the observer an event about a path.
    #[inline]
    pub(crate) fn emit<M: Storage<P>, Q: Aim<P>, R: Rows<P, M>>(
        &mut self,
        path: &Path<'_, '_, P, M, Q, R>,
        event: impl for<'n> FnOnce(&'n Node<'n, P>) -> Event<'n, P>,
    ) {
        if O::ACTIVE {
            path.with_node(|node| self.observer.observe(event(node)));
        }
    }

    /// The number of the node that is being made, if the tree keeps numbers.
    #[inline]
    pub(crate) fn next_number<M: Storage<P>, R: Rows<P, M>>(&self, tree: &Tree<P, M, R>) -> u64 {
        if tree.keeps_numbers() { self.counts.created() } else { 0 }
    }

    /// Counts and announces an expansion.
    #[inline]
    pub(crate) fn note_expanded<M: Storage<P>, R: Rows<P, M>>(
        &mut self,
        tree: &Tree<P, M, R>,
        link: Link,
        query: &Query<'_, P, impl Aim<P>>,
    ) {
        self.counts.expanded += 1;
        if O::ACTIVE {
            self.emit(&tree.path(link, query), |node| Event::Expanded(node));
        }
    }

    /// Tells the observer of a solution.
    #[inline]
    pub(crate) fn announce_goal<M: Storage<P>, R: Rows<P, M>>(
        &mut self,
        tree: &Tree<P, M, R>,
        link: Link,
        query: &Query<'_, P, impl Aim<P>>,
    ) {
        if O::ACTIVE {
            tree.with_path(link, query, |path| self.emit(path, |node| Event::Goal(node)));
        }
    }

    /// Tells the observer of a new start or child.
    #[inline]
    pub(crate) fn announce<M: Storage<P>, Q: Aim<P>, R: Rows<P, M>>(
        &mut self,
        path: &Path<'_, '_, P, M, Q, R>,
    ) {
        if O::ACTIVE {
            let is_start = path.parent() == NONE;
            self.emit(
                path,
                |node| if is_start { Event::Start(node) } else { Event::Generated(node) },
            );
        }
    }

    /// Counts and announces that a child was dropped.
    #[inline]
    pub(crate) fn reject<M: Storage<P>, Q: Aim<P>, R: Rows<P, M>>(
        &mut self,
        path: &Path<'_, '_, P, M, Q, R>,
        reason: Rejection,
    ) {
        self.counts.reject(reason);
        self.emit(path, |node| Event::Rejected(node, reason));
    }

    /// Applies `prune` to a child, and rejects the child if that drops it.
    #[inline]
    pub(crate) fn prunes<M: Storage<P>, Q: Aim<P>, R: Rows<P, M>>(
        &mut self,
        path: &Path<'_, '_, P, M, Q, R>,
    ) -> bool {
        let is_pruned = path.is_pruned();
        if is_pruned {
            self.reject(path, Rejection::Pruned);
        }
        is_pruned
    }

    /// Like `evaluate`, and rejects a child that is ruled out.
    #[inline(always)]
    pub(crate) fn admit<M: Storage<P>, Q: Aim<P>, R: Rows<P, M>>(
        &mut self,
        path: &Path<'_, '_, P, M, Q, R>,
        estimate: Option<P::Cost>,
        ceiling: Ceiling,
    ) -> Result<Option<Priority<P::Cost>>, Invalid> {
        match self.evaluate(path, estimate, ceiling) {
            Ok(Ok(priority)) => return Ok(Some(priority)),
            Ok(Err(reason)) => self.reject(path, reason),
            Err(cause) => return Err(cause),
        }
        Ok(None)
    }

    /// A child's place in an open list, or `None` if it is rejected.
    #[inline(always)]
    pub(crate) fn priority<M: Storage<P>, Q: Aim<P>, L: OpenList<P>>(
        &mut self,
        path: &Path<'_, '_, P, M, Q>,
        open: &L,
    ) -> Result<Option<Priority<P::Cost>>, Invalid> {
        let estimate = if L::USES_ESTIMATE { Some(open.estimate(path)) } else { None };
        self.admit(path, estimate, L::CEILING)
    }

    /// Like `reject`, for a node that has left the frontier. It may pause the search.
    #[inline]
    pub(crate) fn reject_taken<M: Storage<P>, Q: Aim<P>, R: Rows<P, M>>(
        &mut self,
        path: &Path<'_, '_, P, M, Q, R>,
        reason: Rejection,
    ) -> Result<(), Fault> {
        self.emit(path, |node| Event::Rejected(node, reason));
        self.count_late_rejection(reason)
    }

    /// Counts a node that was dropped as it left the frontier. Many in a row take time without
    /// any expansion, so this may pause the search.
    #[inline]
    pub(crate) fn count_late_rejection(&mut self, reason: Rejection) -> Result<(), Fault> {
        self.counts.reject(reason);
        self.counts.note_late_rejection();
        if self.counts.rejected_late.is_multiple_of(8) { self.poller.check_clock() } else { Ok(()) }
    }

    /// Begins a pass from the start.
    pub(crate) fn begin_iteration(&mut self) {
        self.counts.iterations += 1;
        self.has_cut = false;
        self.observer.observe(Event::Iteration(self.counts.iterations));
    }

    /// How a search ends when nothing is left to expand.
    pub(crate) fn finish<E>(&mut self) -> Stop<E> {
        self.observer.observe(Event::Exhausted);
        if self.has_cut { Stop::CutOff } else { Stop::Exhausted }
    }
}
