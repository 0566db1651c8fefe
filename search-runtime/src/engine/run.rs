//! The part of a search that does not depend on its strategy.

use super::counts::Counts;
use super::pace::Pace;
use crate::memory::Budget;
use crate::node::Scope;
use crate::options::Options;
use crate::problem::cheaper;
use crate::tree::{Columns, Link, Status, Tree};
use crate::{Cost, Event, Invalid, Limit, Node, Observer, Problem, Rejection, Stop, Storage, cost};

/// What a solution rules out for the rest of the search.
#[derive(Clone, Copy)]
pub enum Ceiling {
    None,
    /// Paths that cannot be cheaper.
    OnlyBetter,
    /// Paths that cannot be as cheap.
    OnlyAsGood,
}

/// A node's estimate, and its cost plus that.
#[derive(Clone, Copy)]
pub struct Weight<C> {
    pub(crate) estimate: C,
    pub(crate) score: C,
}

impl<C: Cost> Weight<C> {
    /// `None` at a dead end.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn of<P: Problem<Cost = C>>(
        state: &P,
        cost: C,
        informed: bool,
        context: &P::Context<'_>,
    ) -> Result<Option<Self>, Invalid> {
        if !informed {
            return Ok(Some(Self { estimate: C::ZERO, score: cost }));
        }
        let estimate = P::estimate_from(state, context);
        Ok(cost::score(cost, estimate)?.map(|score| Self { estimate, score }))
    }
}

/// The query, the settings and the counters.
#[derive(Clone)]
pub struct Run<P: Problem, O> {
    pub(crate) start: P,
    pub(crate) more_starts: Vec<P>,
    pub(crate) options: Options<P::Cost>,
    pub(crate) pace: Pace<P::Cost>,
    pub(crate) counts: Counts,
    pub(crate) observer: O,
    /// Return after each expansion.
    pub(crate) steps: bool,
    /// A user's bound or a beam has cut a path in this iteration.
    pub(crate) has_cut: bool,
    /// The cost of the cheapest solution so far.
    pub(crate) best: Option<P::Cost>,
    /// The highest lower bound proven so far.
    pub(crate) proven: Option<P::Cost>,
    /// Memory that counts against the limit, outside the loop that is running.
    pub(crate) held_elsewhere: usize,
}

impl<P: Problem> Run<P, ()> {
    pub(crate) fn new(start: P) -> Self {
        Self {
            start,
            more_starts: Vec::new(),
            options: Options::DEFAULT,
            pace: Pace::new(),
            counts: Counts::default(),
            observer: (),
            steps: false,
            has_cut: false,
            best: None,
            proven: None,
            held_elsewhere: 0,
        }
    }
}

impl<P: Problem, O> Run<P, O> {
    /// The same query and settings, with no progress, under another observer.
    pub(crate) fn observed_by<N>(self, observer: N) -> Run<P, N> {
        let Self { start, more_starts, options, mut pace, .. } = self;
        pace.reset();
        let Run { start, counts, steps, has_cut, best, proven, held_elsewhere, .. } =
            Run::new(start);
        Run {
            start,
            more_starts,
            options,
            pace,
            counts,
            observer,
            steps,
            has_cut,
            best,
            proven,
            held_elsewhere,
        }
    }

    /// The same query and bounds, with no progress, limits or observer.
    pub(crate) fn fork(&self) -> Run<P, ()> {
        Run {
            more_starts: self.more_starts.clone(),
            options: self.options,
            ..Run::new(self.start.clone())
        }
    }

    pub(crate) fn rewind(&mut self) {
        self.counts = Counts::default();
        self.pace.reset();
        (self.has_cut, self.best, self.proven, self.held_elsewhere) = (false, None, None, 0);
    }

    pub(crate) fn starts(&self) -> impl DoubleEndedIterator<Item = &P> {
        std::iter::once(&self.start).chain(&self.more_starts)
    }

    pub(crate) fn check_settings(&self) -> Result<(), Invalid> {
        let is_number = |cost: P::Cost| cost.partial_cmp(&Cost::ZERO).is_some();
        if cost::extend(Cost::ZERO, P::EPSILON).is_err() {
            Err(Invalid::Setting("`epsilon` must be finite and at least zero"))
        } else if !self.options.max_cost.is_none_or(is_number) {
            Err(Invalid::Setting("`max_cost` is NaN"))
        } else {
            Ok(())
        }
    }

    pub(crate) fn budget(&self, held: usize) -> Result<Budget, Limit> {
        Budget::new(self.pace.limits.memory, held.saturating_add(self.held_elsewhere))
    }

    pub(crate) fn found(&mut self, cost: P::Cost) {
        self.best = Some(cost::least(self.best, cost));
    }

    pub(crate) fn prove(&mut self, bound: Option<P::Cost>) {
        self.proven = self.proven.into_iter().chain(bound).max_by(cost::order);
    }

    /// Evaluates the heuristic and applies the bounds.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn weigh<const PLAIN: bool>(
        &mut self,
        (state, cost, depth): (&P, P::Cost, u32),
        informed: bool,
        ceiling: Ceiling,
        context: &P::Context<'_>,
    ) -> Result<Result<Weight<P::Cost>, Rejection>, Invalid> {
        let Some(weight) = Weight::of(state, cost, informed, context)? else {
            return Ok(Err(Rejection::DeadEnd));
        };
        if self.is_outdone(ceiling, || weight.score) {
            return Ok(Err(Rejection::Outdone));
        }
        if !PLAIN
            && (self.options.max_depth.is_some_and(|max| depth as usize > max)
                || self.options.max_cost.is_some_and(|max| cheaper::<P>(max, weight.score)))
        {
            self.has_cut = true;
            return Ok(Err(Rejection::CutOff));
        }
        Ok(Ok(weight))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn is_outdone(&self, ceiling: Ceiling, score: impl FnOnce() -> P::Cost) -> bool {
        match (ceiling, self.best) {
            (Ceiling::OnlyBetter, Some(best)) => !cheaper::<P>(score(), best),
            (Ceiling::OnlyAsGood, Some(best)) => cheaper::<P>(best, score()),
            _ => false,
        }
    }
}

impl<P: Problem, O: Observer<P>> Run<P, O> {
    /// Whether the loop can skip bounds, events and pauses within an expansion.
    pub(crate) fn is_plain(&self) -> bool {
        let options = &self.options;
        !O::ACTIVE
            && !self.pace.splits_expansions()
            && !options.is_bounded()
            && !options.thorough
            && !options.streams
            && !self.steps
    }

    /// The columns that whoever watches the search will read.
    pub(crate) fn watched_columns(&self) -> Columns {
        let is_watched = O::ACTIVE || self.options.streams;
        Columns { depths: is_watched, numbers: is_watched }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn emit(&mut self, event: Event<'_, P>) {
        if O::ACTIVE {
            self.observer.observe(event);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn announce(&mut self, node: &Node<'_, P>, is_start: bool) {
        self.emit(if is_start { Event::Start(node) } else { Event::Generated(node) });
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn reject(&mut self, node: &Node<'_, P>, reason: Rejection) {
        self.counts.reject(reason);
        self.emit(Event::Rejected(node, reason));
    }

    /// Rejects a node that has just left the frontier.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn reject_taken(&mut self, node: &Node<'_, P>, reason: Rejection) {
        self.reject(node, reason);
        self.counts.was_added();
    }

    /// Marks a node as expanded, and counts and announces it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn close<M: Storage<P>>(
        &mut self,
        link: Link,
        tree: &Tree<P, M>,
        context: &P::Context<'_>,
    ) {
        tree[link].status.set(Status::Closed);
        self.counts.expanded += 1;
        if O::ACTIVE {
            self.emit(Event::Expanded(&Scope { tree, context }.focus(link)));
        }
    }

    /// Tests a node that has left the frontier, and announces it if it passes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn is_solution(&mut self, node: &Node<'_, P>, context: &P::Context<'_>) -> bool {
        let is_solution = ends_well(node, context);
        if is_solution {
            self.emit(Event::Goal(node));
        }
        is_solution
    }

    /// Begins a pass from the start. What the last one left waiting is gone.
    pub(crate) fn begin_iteration(&mut self) {
        self.counts.abandon_frontier();
        self.counts.iterations += 1;
        self.has_cut = false;
        self.emit(Event::Iteration(self.counts.iterations));
    }

    /// How a search ends when nothing is left to expand.
    pub(crate) fn finish<E>(&mut self) -> Stop<E> {
        self.emit(Event::Exhausted);
        if self.has_cut { Stop::CutOff } else { Stop::Exhausted }
    }
}

/// Whether the path is a solution.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn ends_well<P: Problem>(node: &Node<'_, P>, context: &P::Context<'_>) -> bool {
    P::is_destination(node.state(), context)
        && (!P::FILTERS_PATHS || P::accepts_path(node, context))
}
