//! The strategies that keep only the current path.

use crate::engine::{
    CANNOT_MAXIMIZE, Ceiling, DepthFirstLoop, Ending, Engine, Expand, Gauges, Outcome, Reported,
    Reusable, Run, SearchLoop, Textbook, Threshold, Turn,
};
use crate::problem::arithmetic::{self, best_of, is_beyond};
use crate::problem::{
    Aim, Cost, Fault, Invalid, Link, NONE, Observer, Problem, Query, Stop, Storage, prefers,
};
use crate::solver::{Solver, SolverBuilder};
use crate::store::Tree;
use crate::store::table::{Lookup, side_hasher};

use core::hash::BuildHasher;

strategy!(IdaStar, "ida_star", DeepeningEngine<P, ScoreBound<P::Cost>, M, T::Hasher>, is Exhaustive Observable);
strategy!(IterativeDeepening, "iterative_deepening", DeepeningEngine<P, DepthBound, M, T::Hasher>, is Exhaustive Observable);
strategy!(BranchAndBound, "branch_and_bound", DeepeningEngine<P, Incumbent, M, T::Hasher>, is Observable);

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, O, Q: Aim<P>>
    SolverBuilder<'c, P, M, T, O, Q>
{
    /// Finds solutions in order of cost, like A*, in memory that grows only
    /// with the depth. It never follows a cycle, but it does search a state
    /// once for each path to it: use it where few paths meet and scores take
    /// few values.
    pub fn ida_star(self) -> Solver<'c, P, IdaStar, M, T, O, Q> {
        self.build(|table| DeepeningEngine::new(ScoreBound::new(), table.into_hasher()))
    }

    /// Searches depth-first to `first_depth` steps, then `increment` deeper
    /// each time, in memory that grows only with the depth. It is complete on
    /// graphs. With `(0, 1)` solutions come in order of length. `increment`
    /// must be at least 1.
    pub fn iterative_deepening(
        self,
        first_depth: usize,
        increment: usize,
    ) -> Solver<'c, P, IterativeDeepening, M, T, O, Q> {
        let bound = DepthBound { first_depth, increment, limit: 0, previous: None, has_cut: false };
        self.build(|table| DeepeningEngine::new(bound, table.into_hasher()))
    }

    /// Searches depth-first, in the order of the successors, and drops paths
    /// that cannot beat the best solution so far. Each solution is cheaper than
    /// the last. Once the search is exhausted,
    /// [`last_solution`](Solver::last_solution) is proven optimal. The space
    /// must be finite or bounded.
    pub fn branch_and_bound(self) -> Solver<'c, P, BranchAndBound, M, T, O, Q> {
        self.build(|table| DeepeningEngine::new(Incumbent, table.into_hasher()))
    }
}

/// A threshold that rises from one pass to the next.
pub trait Deepening<P: Problem>: Threshold<P> {
    /// Whether a cheaper path to a goal that was reached before is a solution too.
    const REPORTS_CHEAPER: bool = true;

    /// Sets the first threshold, given the least score among the starts.
    fn begin(&mut self, _least_score: P::Cost) -> Result<(), Invalid> {
        Ok(())
    }

    /// Raises the threshold after a pass, and tells whether anything lay beyond it.
    fn deepen(&mut self) -> bool {
        false
    }

    /// Whether an earlier pass has reached this node, which is `depth` steps deep.
    fn was_reached<M: Storage<P>>(
        &self,
        _link: Link,
        _depth: u32,
        _tree: &Tree<P, M>,
        _query: &Query<'_, P, impl Aim<P>>,
    ) -> bool {
        false
    }

    /// Whether the first solution is optimal.
    fn is_exact(&self) -> bool {
        true
    }
}

/// The threshold of IDA*, on cost plus estimate.
#[derive(Clone)]
pub struct ScoreBound<C> {
    limit: C,
    previous: Option<C>,
    /// The least score beyond the limit.
    pub(crate) next: Option<C>,
}

impl<C: Cost> ScoreBound<C> {
    pub(crate) fn new() -> Self {
        Self { limit: C::ZERO, previous: None, next: None }
    }
}

impl<P: Problem> Threshold<P> for ScoreBound<P::Cost> {
    #[inline]
    fn admits(&mut self, _: u32, score: P::Cost) -> bool {
        if !is_beyond::<P>(score, self.limit) {
            return true;
        }
        if !matches!(self.next, Some(next) if next <= score) {
            self.next = Some(score);
        }
        false
    }

    fn least_cost(&self) -> Option<P::Cost> {
        Some(self.limit)
    }
}

impl<P: Problem> Deepening<P> for ScoreBound<P::Cost> {
    fn begin(&mut self, least_score: P::Cost) -> Result<(), Invalid> {
        *self = Self { limit: least_score, ..Self::new() };
        Ok(())
    }

    fn deepen(&mut self) -> bool {
        let Some(next) = self.next.take() else { return false };
        (self.previous, self.limit) = (Some(self.limit), next);
        true
    }

    fn was_reached<M: Storage<P>>(
        &self,
        mut link: Link,
        _: u32,
        tree: &Tree<P, M>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> bool {
        let Some(previous) = self.previous else { return false };
        while link != NONE {
            if is_beyond::<P>(tree.with_path(link, query, |path| path.score()), previous) {
                return false;
            }
            link = tree.parent(link);
        }
        true
    }
}

/// The threshold of iterative deepening, on the number of steps.
#[derive(Clone)]
pub struct DepthBound {
    first_depth: usize,
    increment: usize,
    limit: usize,
    previous: Option<usize>,
    has_cut: bool,
}

impl<P: Problem> Threshold<P> for DepthBound {
    const USES_ESTIMATE: bool = false;

    #[inline]
    fn admits(&mut self, depth: u32, _: P::Cost) -> bool {
        self.has_cut |= depth as usize > self.limit;
        depth as usize <= self.limit
    }
}

impl<P: Problem> Deepening<P> for DepthBound {
    const REPORTS_CHEAPER: bool = false;

    fn begin(&mut self, _: P::Cost) -> Result<(), Invalid> {
        (self.limit, self.previous, self.has_cut) = (self.first_depth, None, false);
        if self.increment == 0 {
            return Err(Invalid::Setting("the depth increment must be at least 1"));
        }
        Ok(())
    }

    fn deepen(&mut self) -> bool {
        (self.previous, self.limit) = (Some(self.limit), self.limit.saturating_add(self.increment));
        core::mem::take(&mut self.has_cut)
    }

    fn was_reached<M: Storage<P>>(
        &self,
        _: Link,
        depth: u32,
        _: &Tree<P, M>,
        _: &Query<'_, P, impl Aim<P>>,
    ) -> bool {
        self.previous.is_some_and(|previous| depth as usize <= previous)
    }

    fn is_exact(&self) -> bool {
        P::UNIFORM_COST && (self.first_depth, self.increment) == (0, 1)
    }
}

/// The threshold of branch and bound, which is the best solution so far.
#[derive(Clone)]
pub struct Incumbent;

impl<P: Problem> Threshold<P> for Incumbent {
    const CEILING: Ceiling = Ceiling::OnlyBetter;
}

impl<P: Problem> Deepening<P> for Incumbent {}

/// The least score among the starts, which is the first threshold of IDA*.
pub(crate) fn least_start_score<P: Problem, O>(
    run: &Run<P, O>,
    query: &Query<'_, P, impl Aim<P>>,
) -> P::Cost {
    let score =
        |start: &P| arithmetic::score::<P>(Cost::ZERO, query.estimate_from(start)).unwrap_or(None);
    let mut least = score(&run.start);
    for start in &run.more_starts {
        least = best_of::<P>(least, score(start));
    }
    least.unwrap_or(Cost::ZERO)
}

/// Depth-first passes under a rising threshold.
#[derive(Clone)]
pub struct DeepeningEngine<P: Problem, G, M: Storage<P>, H> {
    search: DepthFirstLoop<P, G, M, H>,
    reported: Reported<P>,
}

impl<P: Problem, G: Deepening<P>, M: Storage<P>, H: BuildHasher> DeepeningEngine<P, G, M, H> {
    /// Each solution of branch and bound beats the last, so none can repeat.
    const IMPROVES: bool = matches!(G::CEILING, Ceiling::OnlyBetter);

    pub(crate) fn new(threshold: G, hasher: H) -> Self {
        Self {
            reported: Reported::new(side_hasher(&hasher)),
            search: DepthFirstLoop::new(threshold, hasher),
        }
    }

    fn begin_pass<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Invalid> {
        run.begin_iteration();
        if P::MAXIMIZES && !Self::IMPROVES {
            return Err(CANNOT_MAXIMIZE);
        }
        self.search.begin(run.options.duplicates, run, query)?;
        self.search.expansion.hold_starts(run)?;
        if run.counts.iterations == 1 {
            let least = if G::USES_ESTIMATE { least_start_score(run, query) } else { Cost::ZERO };
            self.search.threshold.begin(least)?;
        }
        Ok(())
    }

    /// Whether a solution has not been given before, in this pass or an earlier one.
    fn is_new<O>(
        &mut self,
        link: Link,
        run: &Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<bool, Fault> {
        let search = &self.search;
        if search.threshold.was_reached(link, search.depth(), &search.tree, query) {
            return Ok(false);
        }
        if !Self::IMPROVES && search.compares_states() {
            let by_cost = G::REPORTS_CHEAPER || prefers::<P>() || run.options.is_exhaustive;
            let ending = Ending::of_path(&search.tree.path(link, query));
            if self.reported.covers(&ending, by_cost, &query.context) {
                return Ok(false);
            }
            self.reported.insert(ending, &query.context)?;
        }
        Ok(true)
    }
}

impl<'c, P: Problem + 'c, G: Deepening<P>, M: Storage<P>, H: BuildHasher, Q: Aim<P>>
    Engine<'c, P, Q> for DeepeningEngine<P, G, M, H>
{
    fn advance<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'c, P, Q>,
    ) -> Result<Outcome, Stop<P::Error>> {
        let mut needs_pass = !self.search.expansion.has_begun;
        if !Self::IMPROVES {
            self.reported.make_room(self.search.bytes(), run).map_err(Stop::Limit)?;
        }
        loop {
            if core::mem::take(&mut needs_pass) {
                self.begin_pass(run, query).map_err(Stop::Invalid)?;
            }
            let turn = self.search.next_turn(&mut Textbook, run.is_stepping, run, query)?;
            match turn {
                Turn::Expanded => return Ok(Outcome::Expanded),
                Turn::Goal(link) if !self.is_new(link, run, query)? => continue,
                Turn::Goal(link) => self.search.give_solution(link, run, query),
                Turn::Exhausted => {}
            }
            if Self::IMPROVES {
                run.prove(self.bound(run.best, query));
            } else if self.search.threshold.is_exact() {
                run.prove(run.best);
            }
            if turn != Turn::Exhausted {
                return Ok(Outcome::Solved);
            }
            needs_pass = self.search.threshold.deepen();
            if !needs_pass {
                return Err(run.finish());
            }
        }
    }

    answered_by_search!();

    fn bound(&self, best: Option<P::Cost>, query: &Query<'c, P, Q>) -> Option<P::Cost> {
        if Self::IMPROVES {
            return self.search.best_open_score(best, query);
        }
        let least = self.search.threshold.least_cost()?;
        best_of::<P>(best, Some(least)).filter(|_| self.search.expansion.has_all_starts())
    }
}

impl<P: Problem, G: Deepening<P>, M: Storage<P>, H: BuildHasher> Reusable
    for DeepeningEngine<P, G, M, H>
{
    fn clear(&mut self) {
        self.search.clear();
        self.reported.clear();
    }

    fn release(&mut self) {
        self.search.release();
        self.reported.release();
    }

    fn gauges(&self) -> Gauges {
        self.search.gauges().plus_bytes(self.reported.bytes())
    }
}
