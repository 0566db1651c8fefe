//! The strategies that are the best-first loop with one open list or another.

/// The methods of an open list that has another inside it.
macro_rules! forwards_to {
    ($inner:tt) => {
        #[inline]
        fn push<M: Storage<P>, Q: Aim<P>>(
            &mut self,
            link: Link,
            priority: Priority<P::Cost>,
            path: &Path<'_, '_, P, M, Q>,
        ) {
            self.$inner.push(link, priority, path);
        }

        #[inline]
        fn pop(&mut self) -> Option<Link> {
            self.$inner.pop()
        }

        fn reserve(&mut self, more: usize, budget: &mut Budget) -> Result<(), Limit> {
            self.$inner.reserve(more, budget)
        }

        fn bytes(&self) -> usize {
            self.$inner.bytes()
        }

        fn clear(&mut self) {
            self.$inner.clear();
        }

        fn release(&mut self) {
            self.$inner.release();
        }
    };
}

pub(super) use forwards_to;

/// Implements the memory methods of `OpenList` by calling those of the field `$queue`.
macro_rules! memory_of {
    ($queue:tt) => {
        fn reserve(&mut self, more: usize, budget: &mut Budget) -> Result<(), Limit> {
            self.$queue.reserve(more, budget)
        }

        fn bytes(&self) -> usize {
            self.$queue.bytes()
        }

        fn clear(&mut self) {
            self.$queue.clear();
        }

        fn release(&mut self) {
            self.$queue = Default::default();
        }
    };
}

mod blind;
mod bounds;
mod by_cost;
mod by_key;
mod maximize;
mod weighted;

pub use blind::{DepthFirst, Fifo, Lifo};
pub(crate) use bounds::Bounds;
pub use by_cost::{AStar, ByScore, Dijkstra, Greedy};
pub use by_key::{BestFirst, ByKey, CustomFrontier};
pub use weighted::{AnytimeAStar, WeightedAStar};

use crate::engine::{
    self, CANNOT_MAXIMIZE, Ceiling, Ending, Engine, Expand, Gauges, NearestScan, OpenList, Outcome,
    Reported, Reusable, Run, SearchLoop, Steering, Textbook, Turn,
};
use crate::problem::arithmetic::{self, best_of};
use crate::problem::{
    Aim, Fault, Invalid, Link, NONE, Observer, Problem, Query, Solution, Stop, Storage, Visit,
};
use crate::store::table::Lookup;
use crate::store::{Path, Rows, Tree};
use alloc::vec::Vec;
use maximize::Withheld;

/// Starts the best-first loop, and keeps what the solver may ask about its solutions.
#[derive(Clone)]
pub struct BestFirstEngine<P: Problem, L, M: Storage<P>, T> {
    pub(crate) search: engine::BestFirst<P, L, M, T>,
    pub(super) has_begun: bool,
    pub(super) bounds: Bounds,
    /// The solutions that were given before a bound made the search start over.
    reported: Reported<P>,
    withheld: Withheld<P>,
    nearest: NearestScan<P::Cost>,
    pub(crate) last_solution: Link,
}

impl<P: Problem, L: OpenList<P>, M: Storage<P>, T: Lookup<P>> BestFirstEngine<P, L, M, T> {
    /// Whether the open list inflates the heuristic. Its first solution need not be optimal, but
    /// the open nodes tell how far off it can be.
    const IS_WEIGHTED: bool = L::PUTS_CHEAPER_FIRST && !L::IS_BY_SCORE;
    const CAN_MAXIMIZE: bool = L::IS_BY_SCORE && L::USES_ESTIMATE;

    pub(crate) fn new(open: L, table: T) -> Self {
        Self {
            reported: Reported::new(table.side_hasher()),
            search: engine::BestFirst::new(open, table),
            has_begun: false,
            bounds: Bounds::Exact,
            withheld: Withheld::default(),
            nearest: NearestScan::from(0),
            last_solution: NONE,
        }
    }

    fn begin_pass<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Invalid> {
        run.begin_iteration();
        if P::MAXIMIZES && !Self::CAN_MAXIMIZE {
            return Err(CANNOT_MAXIMIZE);
        }
        let rules = self.bounds.rules::<P, L>(&run.options, T::ENABLED);
        self.search.begin(rules, run, query)?;
        if run.options.duplicates.is_none() {
            self.search.allow_lazy_detection(rules, run);
        }
        self.has_begun = true;
        self.search.expansion.hold_starts(run)
    }

    /// `advance`, with the loop steered by `steering`.
    #[inline]
    pub(crate) fn advance_with<O: Observer<P>>(
        &mut self,
        steering: &mut impl Steering<P, engine::BestFirst<P, L, M, T>>,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Outcome, Stop<P::Error>> {
        if self.bounds == Bounds::Provisional {
            self.reported.make_room(self.search.bytes(), run).map_err(Stop::Limit)?;
        }
        loop {
            if !self.has_begun {
                self.begin_pass(run, query).map_err(Stop::Invalid)?;
            }
            let is_stepping = run.is_stepping || self.bounds == Bounds::Provisional;
            let turn = if P::MAXIMIZES {
                self.search.next_turn(&mut self.withheld, is_stepping, run, query)?
            } else {
                self.search.next_turn(steering, is_stepping, run, query)?
            };
            match turn {
                _ if self.bounds.must_restart(run) => {
                    self.search.abandon(run, &query.context);
                    self.has_begun = false;
                }
                Turn::Goal(link) if self.is_new(link, query)? => {
                    self.record_solution(link, run, query);
                    return Ok(Outcome::Solved);
                }
                Turn::Expanded if run.is_stepping => return Ok(Outcome::Expanded),
                Turn::Exhausted => {
                    if Self::IS_WEIGHTED {
                        run.prove(self.frontier_bound(run.best, query));
                    }
                    return Err(run.finish());
                }
                _ => {}
            }
        }
    }

    /// Whether a solution was not given already, before the search started over.
    fn is_new(&mut self, link: Link, query: &Query<'_, P, impl Aim<P>>) -> Result<bool, Fault> {
        if self.bounds == Bounds::Exact {
            return Ok(true);
        }
        self.search.tree.states.load(link);
        let ending = Ending::of_path(&self.search.tree.path(link, query));
        if self.bounds == Bounds::Binding {
            return Ok(!self.reported.covers(&ending, true, &query.context));
        }
        self.reported.insert(ending, &query.context)?;
        Ok(true)
    }

    /// Keeps a solution, and proves what can be proven of it.
    fn record_solution<O: Observer<P>>(
        &mut self,
        link: Link,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) {
        let is_best = run.best.is_none() || matches!(L::CEILING, Ceiling::OnlyBetter);
        self.last_solution = link;
        run.announce_goal(&self.search.tree, link, query);
        run.found(self.search.tree.cost(link));
        if Self::IS_WEIGHTED && is_best {
            run.prove(self.frontier_bound(run.best, query));
        } else if L::IS_BY_SCORE && is_best && self.search.keeps_cheapest() {
            run.prove(run.best);
        }
    }

    fn frontier_bound(
        &self,
        best: Option<P::Cost>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Option<P::Cost> {
        let (search, unfinished) = (&self.search, self.search.expansion.unfinished());
        // Under provisional bounds, a cut in the unfinished expansion would go unnoticed.
        let may_have_cut = self.bounds == Bounds::Provisional && unfinished.is_some();
        if !self.has_begun || unfinished == Some(NONE) || may_have_cut || !search.keeps_cheapest() {
            return None;
        }
        let known = best_of::<P>(best, self.withheld.best());
        best_score(&search.tree, search.tree.open_nodes().chain(unfinished), known, query)
    }
}

impl<'c, P: Problem + 'c, L: OpenList<P>, M: Storage<P>, T: Lookup<P>, Q: Aim<P>> Engine<'c, P, Q>
    for BestFirstEngine<P, L, M, T>
{
    fn advance<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'c, P, Q>,
    ) -> Result<Outcome, Stop<P::Error>> {
        self.advance_with(&mut Textbook, run, query)
    }

    fn solution(&self, query: &Query<'c, P, Q>) -> Option<Result<Solution<P>, Invalid>> {
        match self.last_solution {
            NONE => None,
            link => Some(self.search.tree.solution(link, &query.context)),
        }
    }

    fn last_expanded(&mut self, query: &Query<'c, P, Q>) -> Option<Visit<P>> {
        Some(self.search.last_expanded(query))
    }

    fn frontier(&self, query: &Query<'c, P, Q>) -> Vec<Visit<P>> {
        self.search.frontier(query)
    }

    fn nearest(&self, query: &Query<'c, P, Q>) -> Option<Solution<P>> {
        self.search.nearest(&self.nearest, query)
    }

    fn bound(&self, best: Option<P::Cost>, query: &Query<'c, P, Q>) -> Option<P::Cost> {
        self.frontier_bound(best, query)
    }
}

impl<P: Problem, L: OpenList<P>, M: Storage<P>, T: Lookup<P>> Reusable
    for BestFirstEngine<P, L, M, T>
{
    fn clear(&mut self) {
        self.search.clear();
        self.reported.clear();
        if P::MAXIMIZES {
            self.withheld = Withheld::default();
        }
        (self.has_begun, self.bounds, self.last_solution) = (false, Bounds::Exact, NONE);
        self.nearest = NearestScan::from(0);
    }

    fn release(&mut self) {
        self.search.release();
        self.reported.release();
    }

    fn gauges(&self) -> Gauges {
        self.search.gauges().plus_bytes(self.reported.bytes() + self.withheld.bytes())
    }
}

/// The best cost plus estimate among these nodes and `known`.
pub(crate) fn best_score<P: Problem, M: Storage<P>, R: Rows<P, M>, Q: Aim<P>>(
    tree: &Tree<P, M, R>,
    links: impl Iterator<Item = Link>,
    known: Option<P::Cost>,
    query: &Query<'_, P, Q>,
) -> Option<P::Cost> {
    // A dead end leads to no solution, and an unusable estimate proves nothing beyond the cost.
    let score = |path: &Path<'_, '_, P, M, Q, R>| {
        arithmetic::score::<P>(path.cost(), path.estimate()).unwrap_or(Some(path.cost()))
    };
    links.map(|link| tree.with_path(link, query, score)).fold(known, best_of::<P>)
}
