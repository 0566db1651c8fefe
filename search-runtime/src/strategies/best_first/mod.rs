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
    self, CANNOT_MAXIMIZE, Ceiling, Ending, Engine, Expand, Gauges, OpenList, Outcome, Reported,
    Reusable, Run, SearchLoop, Steering, Textbook, Turn,
};
use crate::problem::arithmetic::best_of;
use crate::problem::{Aim, Fault, Invalid, Link, Observer, Problem, Query, Stop, Storage};
use crate::store::table::Lookup;

use maximize::Withheld;

/// Starts the best-first loop, and keeps what the solver may ask about its solutions.
#[derive(Clone)]
pub struct BestFirstEngine<P: Problem, L, M: Storage<P>, T, S = Textbook> {
    pub(crate) search: engine::BestFirstLoop<P, L, M, T>,
    steering: S,
    pub(super) bounds: Bounds,
    /// The solutions that were given before a bound made the search start over.
    reported: Reported<P>,
    withheld: Withheld<P>,
}

impl<P: Problem, L: OpenList<P>, M: Storage<P>, T: Lookup<P>, S: Default>
    BestFirstEngine<P, L, M, T, S>
{
    /// Whether the open list inflates the heuristic. Its first solution need not be optimal, but
    /// the open nodes tell how far off it can be.
    const IS_WEIGHTED: bool = L::PUTS_CHEAPER_FIRST && !L::IS_BY_SCORE;
    const CAN_MAXIMIZE: bool = L::IS_BY_SCORE && L::USES_ESTIMATE;

    pub(crate) fn new(open: L, table: T) -> Self {
        Self {
            reported: Reported::new(table.side_hasher()),
            search: engine::BestFirstLoop::new(open, table),
            steering: S::default(),
            bounds: Bounds::Exact,
            withheld: Withheld::default(),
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
        self.search.expansion.hold_starts(run)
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
        self.search.give_solution(link, run, query);
        if Self::IS_WEIGHTED && is_best {
            run.prove(self.frontier_bound(run.best, query));
        } else if L::FINDS_CHEAPEST_FIRST && is_best && self.search.keeps_cheapest() {
            run.prove(run.best);
        }
    }

    fn frontier_bound(
        &self,
        best: Option<P::Cost>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Option<P::Cost> {
        // Under provisional bounds, a cut in the unfinished expansion would go unnoticed.
        let may_have_cut =
            self.bounds == Bounds::Provisional && self.search.expansion.is_unfinished();
        if may_have_cut || !self.search.keeps_cheapest() {
            return None;
        }
        self.search.best_open_score(best_of::<P>(best, self.withheld.best()), query)
    }
}

impl<'c, P, L, M, T, S, Q> Engine<'c, P, Q> for BestFirstEngine<P, L, M, T, S>
where
    P: Problem + 'c,
    L: OpenList<P>,
    M: Storage<P>,
    T: Lookup<P>,
    S: Steering<P, engine::BestFirstLoop<P, L, M, T>> + Default,
    Q: Aim<P>,
{
    fn advance<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'c, P, Q>,
    ) -> Result<Outcome, Stop<P::Error>> {
        if self.bounds == Bounds::Provisional {
            self.reported.make_room(self.search.bytes(), run).map_err(Stop::Limit)?;
        }
        loop {
            if !self.search.expansion.has_begun {
                self.begin_pass(run, query).map_err(Stop::Invalid)?;
            }
            let is_stepping = run.is_stepping || self.bounds == Bounds::Provisional;
            let turn = if P::MAXIMIZES {
                self.search.next_turn(&mut self.withheld, is_stepping, run, query)?
            } else {
                self.search.next_turn(&mut self.steering, is_stepping, run, query)?
            };
            match turn {
                _ if self.bounds.must_restart(run) => self.search.abandon(run, &query.context),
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

    answered_by_search!();

    fn bound(&self, best: Option<P::Cost>, query: &Query<'c, P, Q>) -> Option<P::Cost> {
        self.frontier_bound(best, query)
    }
}

impl<P: Problem, L: OpenList<P>, M: Storage<P>, T: Lookup<P>, S: Default> Reusable
    for BestFirstEngine<P, L, M, T, S>
{
    fn clear(&mut self) {
        self.search.clear();
        self.reported.clear();
        if P::MAXIMIZES {
            self.withheld = Withheld::default();
        }
        (self.steering, self.bounds) = (S::default(), Bounds::Exact);
    }

    fn release(&mut self) {
        self.search.release();
        self.reported.release();
    }

    fn gauges(&self) -> Gauges {
        self.search.gauges().plus_bytes(self.reported.bytes() + self.withheld.bytes())
    }
}
