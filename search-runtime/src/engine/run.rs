//! The part of a search that does not depend on its strategy.

use super::counts::Counts;
use super::options::Options;
use super::poller::Poller;
use crate::problem::arithmetic::{self, Total, best_of, is_better, is_beyond, tighter};
use crate::problem::node::Needed;
use crate::problem::summary::{Preference, count_of, covers};
use crate::problem::{
    Aim, Cost, Event, Fault, Invalid, Limit, Link, Node, Observer, Problem, Query, Rejection, Stop,
    Summary, is_tree, prefers,
};
use crate::store::Budget;
use crate::store::table::{FastHasher, Slots, tag_of};
use alloc::vec::Vec;

/// The fast path runs only while a memory limit leaves this much, and half of itself.
const HEADROOM: usize = 1 << 20;

/// What a solution rules out for the rest of the search.
#[derive(Clone, Copy)]
pub enum Ceiling {
    None,
    /// Paths that cannot be better.
    OnlyBetter,
    /// Paths that cannot be as good.
    OnlyAsGood,
}

/// A node's estimate, and its cost plus that.
#[derive(Clone, Copy)]
pub struct Weight<C> {
    pub(crate) estimate: C,
    pub(crate) score: C,
}

/// The starts, the settings and the counters.
#[derive(Clone)]
pub struct Run<P: Problem, O> {
    pub(crate) start: P,
    pub(crate) more_starts: Vec<P>,
    pub(crate) options: Options<P::Cost>,
    pub(crate) poller: Poller<P::Cost>,
    pub(crate) counts: Counts,
    pub(crate) observer: O,
    /// Return after each expansion.
    pub(crate) steps: bool,
    /// A user's bound or a beam has cut a path in this iteration.
    pub(crate) has_cut: bool,
    /// The cost of the best solution so far.
    pub(crate) best: Option<P::Cost>,
    /// The tightest bound on the optimum proven so far.
    pub(crate) proven: Option<P::Cost>,
    /// The Pareto front so far, best cost first, while `pareto` runs.
    pub(crate) front: Vec<(P::Cost, P::Summary)>,
    /// Memory that counts against the limit, outside the loop that is running.
    pub(crate) held_elsewhere: usize,
}

impl<P: Problem, O> Run<P, O> {
    pub(crate) fn new(start: P, observer: O) -> Self {
        Self {
            start,
            more_starts: Vec::new(),
            options: Options::DEFAULT,
            poller: Poller::new(),
            counts: Counts::default(),
            observer,
            steps: false,
            has_cut: false,
            best: None,
            proven: None,
            front: Vec::new(),
            held_elsewhere: 0,
        }
    }

    /// The same starts and settings, with no progress, under another observer.
    pub(crate) fn observed_by<N>(self, observer: N) -> Run<P, N> {
        let Self { start, more_starts, options, mut poller, .. } = self;
        poller.reset();
        Run { more_starts, options, poller, ..Run::new(start, observer) }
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
        (self.has_cut, self.best, self.proven, self.held_elsewhere) = (false, None, None, 0);
    }

    pub(crate) fn starts(&self) -> impl DoubleEndedIterator<Item = &P> {
        core::iter::once(&self.start).chain(&self.more_starts)
    }

    /// The starts without repeats, for the strategies that list every path.
    pub(crate) fn distinct_starts(&self, context: &P::Context<'_>) -> Result<Vec<P>, Fault> {
        let (mut distinct, mut places) = (Vec::<P>::new(), Slots::default());
        let init = |start: &P| P::Summary::init(start, context);
        for start in self.starts() {
            P::validate_state(start)?;
            if !is_tree::<P>() && !self.more_starts.is_empty() {
                places.make_room(&mut Budget::unlimited())?;
                let probe = places.find(tag_of(&FastHasher::default(), start, context), |place| {
                    let known = &distinct[place as usize];
                    P::same_state(known, start, context)
                        && (!prefers::<P>() || covers::<P>(&init(known), &init(start), context))
                });
                if probe.found().is_some() {
                    continue;
                }
                places.set(probe, distinct.len() as Link);
            }
            distinct.push(start.clone());
        }
        Ok(distinct)
    }

    pub(crate) fn check_settings<Q: Aim<P>>(&self, query: &Query<'_, P, Q>) -> Result<(), Invalid> {
        let is_number = |cost: P::Cost| cost.partial_cmp(&Cost::ZERO).is_some();
        if !matches!(Total::ZERO.plus::<P>(P::EPSILON), Ok(Some(_))) {
            Err(Invalid::Setting("`epsilon` must be finite and at least zero"))
        } else if !self.options.max_cost.is_none_or(is_number) {
            Err(Invalid::Setting("`max_cost` is NaN"))
        } else if P::MAXIMIZES && self.options.max_cost.is_some() {
            Err(Invalid::Setting("`max_cost` cannot bound a gain; use `prune` and a summary"))
        } else {
            query.check()
        }
    }

    pub(crate) fn budget(&self, held: usize) -> Result<Budget, Limit> {
        Budget::new(self.poller.limits.memory, held.saturating_add(self.held_elsewhere))
    }

    /// Whether nothing can strike in the middle of an expansion.
    #[inline]
    pub(crate) fn allows_fast_path(&self, held: impl FnOnce() -> usize) -> bool {
        let is_far = |limit: usize| limit / 2 >= (held() + self.held_elsewhere).max(HEADROOM);
        !self.poller.splits_expansions() && self.poller.limits.memory.is_none_or(is_far)
    }

    pub(crate) fn found(&mut self, cost: P::Cost) {
        self.best = best_of::<P>(self.best, Some(cost));
    }

    pub(crate) fn prove(&mut self, bound: Option<P::Cost>) {
        self.proven = self.proven.into_iter().chain(bound).reduce(tighter::<P>);
    }

    /// Applies the ceiling and the bounds. `depth` is known wherever it is bounded.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn weigh(
        &mut self,
        (cost, estimate): (P::Cost, Option<P::Cost>),
        depth: Option<u32>,
        ceiling: Ceiling,
    ) -> Result<Result<Weight<P::Cost>, Rejection>, Invalid> {
        let score = match estimate.map(|estimate| arithmetic::score::<P>(cost, estimate)) {
            None => cost,
            Some(score) => match score? {
                Some(score) => score,
                None => return Ok(Err(Rejection::DeadEnd)),
            },
        };
        if self.is_outdone(ceiling, || score) {
            return Ok(Err(Rejection::Outdone));
        }
        if depth.is_some_and(|depth| self.options.max_depth.is_some_and(|max| depth as usize > max))
            || self.options.max_cost.is_some_and(|max| {
                crate::problem::cold_path();
                is_beyond::<P>(score, max)
            })
        {
            crate::problem::cold_path();
            self.has_cut = true;
            return Ok(Err(Rejection::CutOff));
        }
        Ok(Ok(Weight { estimate: estimate.unwrap_or(Cost::ZERO), score }))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn is_outdone(&self, ceiling: Ceiling, score: impl FnOnce() -> P::Cost) -> bool {
        match (ceiling, self.best) {
            (Ceiling::OnlyBetter, Some(best)) => !is_better::<P>(score(), best),
            (Ceiling::OnlyAsGood, Some(best)) => is_beyond::<P>(score(), best),
            _ => false,
        }
    }

    /// Whether a solution on the Pareto front covers the best that a path can end with.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn front_covers(
        &self,
        node: &Node<'_, P>,
        score: impl FnOnce() -> P::Cost,
        context: &P::Context<'_>,
    ) -> bool {
        if !(prefers::<P>() && <P::Summary as Summary<P>>::HAS_BEST_CASE) {
            return false;
        }
        let Some(last) = self.front.last() else { return false };
        let score = score();
        let is_as_cheap = |solution: &(P::Cost, _)| !is_better::<P>(score, solution.0);
        let len = if is_as_cheap(last) {
            self.front.len()
        } else {
            self.front.partition_point(is_as_cheap)
        };
        // With one ordered summary, the dearest of them is the best in it.
        let is_chain = count_of::<P>(Preference::Any) + 1
            == <P::Summary as Summary<P>>::PREFERENCES.len()
            && count_of::<P>(Preference::Total) == 1;
        let (path, state) = (node.summaries(Needed::Preferred), node.state());
        let cheaper = &self.front[if is_chain { len.saturating_sub(1) } else { 0 }..len];
        cheaper.iter().rev().any(|(_, summary)| summary.__covers_best_case(path, state, context))
    }

    /// Whether a node that has left the frontier can no longer matter.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn has_outdone(
        &self,
        node: &Node<'_, P>,
        (ceiling, is_informed): (Ceiling, bool),
        context: &P::Context<'_>,
    ) -> bool {
        let score = || if is_informed { node.score().unwrap_or(node.cost()) } else { node.cost() };
        self.is_outdone(ceiling, score) || self.front_covers(node, score, context)
    }
}

impl<P: Problem, O: Observer<P>> Run<P, O> {
    /// Whether someone will read the nodes' depths and numbers.
    pub(crate) fn is_watched(&self) -> bool {
        O::ACTIVE || self.options.streams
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

    /// Begins a pass from the start.
    pub(crate) fn begin_iteration(&mut self) {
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
