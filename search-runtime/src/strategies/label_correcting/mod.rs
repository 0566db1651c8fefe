//! Shortest paths with negative steps, by the method of Bellman, Ford and Moore.
//!
//! This is the best-first loop with a first-in first-out list. A state is expanded again whenever
//! a better path reaches it, so no solution is known until the list is empty.

use super::Fifo;
use crate::engine::{
    BestFirst, CANNOT_MAXIMIZE, Engine, Expand, Gauges, NearestScan, Outcome, Reusable, Rules, Run,
    Steps,
};
use crate::problem::arithmetic::{Best, improves_on, is_beyond};
use crate::problem::{
    Aim, Cost, Fault, Invalid, Link, NONE, Observer, Problem, Query, Solution, Stop, Storage,
    Visit, is_tree,
};
use crate::solver::{Solver, SolverBuilder};
use crate::store::table::Lookup;
use crate::store::{Budget, Parent, Price, Rows, Scope, StateSet, Status, Tree, bytes_of};
use alloc::vec::Vec;

strategy!(LabelCorrecting, "label_correcting", Corrector<P, M, T>, is Exhaustive Observable);

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, O, Q: Aim<P>>
    SolverBuilder<'c, P, M, T, O, Q>
{
    /// Finds solutions in order of cost where steps may be negative. It ignores the heuristic,
    /// and searches the whole space before it gives the first solution. `max_cost` only filters
    /// the solutions, and `duplicates` and `reopen` have no effect.
    ///
    /// A cycle that lowers the cost is legal if `max_depth` bounds it, or `prune` does through a
    /// preferred summary. Otherwise the search stops with [`Invalid::NegativeCycle`].
    ///
    /// ```
    /// use search_runtime::Search;
    ///
    /// const ARCS: [&[(usize, i32)]; 3] = [&[(1, 4), (2, 1)], &[(2, -5)], &[]];
    ///
    /// #[derive(Clone, PartialEq, Eq, Hash, Search)]
    /// #[search(cost = i32, successors = |at| ARCS[at.0].iter().map(|&(to, cost)| (At(to), cost)))]
    /// struct At(usize);
    ///
    /// assert_eq!(At(0).search().to(At(2)).label_correcting().solve()?.cost(), -1);
    /// # Ok::<(), search_runtime::Stop>(())
    /// ```
    pub fn label_correcting(self) -> Solver<'c, P, LabelCorrecting, M, T, O, Q> {
        self.build(|table| Corrector {
            search: BestFirst::new(Fifo::default(), table),
            max_cost: None,
            has_begun: false,
            goals: None,
            last_solution: NONE,
            last_expanded: NONE,
        })
    }
}

/// The problem's successors, whose costs may have either sign.
struct Signed;

impl<P: Problem> Steps<P> for Signed {
    #[inline]
    fn price<M: Storage<P>, R: Rows<P, M>>(
        tree: &Tree<P, M, R>,
        parent: &Parent<P::Cost>,
        action: &P::Action,
        state: &P,
        mut step: P::Cost,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Option<Price<P::Cost>>, Invalid> {
        if P::HAS_PATH_COST {
            step = tree.path_cost(parent.link, action, state, step, query)?;
        }
        let Some(total) = parent.total.plus_signed::<P>(step)? else { return Ok(None) };
        P::validate_state(state)?;
        Ok(Some(Price { total, step }))
    }
}

#[derive(Clone)]
pub struct Corrector<P: Problem, M: Storage<P>, T> {
    search: BestFirst<P, Fifo, M, T>,
    /// Taken from the run's options, because the loop would cut a path that may yet get cheaper.
    max_cost: Option<P::Cost>,
    has_begun: bool,
    /// Once the search is over, the solutions that have not been given, the cheapest last.
    goals: Option<Vec<Link>>,
    last_solution: Link,
    last_expanded: Link,
}

impl<P: Problem, M: Storage<P>, T: Lookup<P>> Corrector<P, M, T> {
    fn begin<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Invalid> {
        if P::MAXIMIZES {
            return Err(CANNOT_MAXIMIZE);
        }
        run.begin_iteration();
        let rules = Rules { by_depth: run.options.max_depth.is_some(), ..Rules::DEFAULT };
        self.search.begin(rules, run, query)?;
        self.max_cost = run.options.max_cost.take().or(self.max_cost);
        self.has_begun = true;
        self.search.expansion.hold_starts(run)
    }

    /// Expands the next node, and gives it.
    fn step<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Option<Link>, Stop<P::Error>> {
        if let Some(link) = self.search.resume(run, query)? {
            return Ok(Some(link));
        }
        if self.search.current == NONE {
            self.search.pop(run, query)?;
        }
        let link = self.search.current;
        if link == NONE {
            return Ok(None);
        }
        self.search.poll(run, query)?;
        // An endless cycle makes ever longer paths, so looking at only some depths finds it. That
        // takes no more time than the search itself.
        let is_due = self.search.tree.kept_depth(link).is_power_of_two();
        if is_due && !is_tree::<P>() && run.options.max_depth.is_none() {
            self.check_for_cycle(link, query)?;
        }
        self.search.hold_steps::<Signed, O>(link, run, query)?;
        self.search.close(link, run, query);
        self.search.relax_held(run, query)?;
        Ok(Some(link))
    }

    /// Fails if the path to a node has a negative cycle that can be repeated for ever.
    fn check_for_cycle(&self, link: Link, query: &Query<'_, P, impl Aim<P>>) -> Result<(), Fault> {
        let (tree, context) = (&self.search.tree, &query.context);
        let path = tree.path(link, query);
        let (scope, mut later) =
            (Scope::new(&path), StateSet::new(self.search.best_paths.table.side_hasher()));
        // A cycle that worsens a summary ends only if some hook reads the summaries.
        let may_be_bounded = P::FILTERS_PATHS || P::HAS_PATH_COST;
        for earlier in tree.lineage(link) {
            let is_endless = |&again: &Link| {
                improves_on::<P>(tree.total(again), tree.total(earlier), Cost::ZERO)
                    && (!may_be_bounded || scope.view(again).covers(&scope.view(earlier), context))
            };
            let state = tree.states.copy(earlier);
            if later.any(&state, context, is_endless) {
                return Err(Invalid::NegativeCycle.into());
            }
            later.insert(state, earlier, &mut Budget::unlimited(), context)?;
        }
        Ok(())
    }

    /// The solutions that no other path displaced, the cheapest last.
    fn collect_goals<O>(
        &self,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Vec<Link>, Fault> {
        let (tree, mut goals) = (&self.search.tree, Vec::new());
        let mut budget = run.budget(self.search.bytes())?;
        for link in (0..tree.len()).filter(|&link| tree.status(link) == Status::Closed) {
            if !tree.with_path(link, query, |path| path.is_solution()) {
                continue;
            }
            match self.max_cost {
                Some(max) if is_beyond::<P>(tree.cost(link), max) => run.has_cut = true,
                _ => budget.push(&mut goals, link)?,
            }
        }
        goals.sort_unstable_by_key(|&link| core::cmp::Reverse((Best::<P>(tree.cost(link)), link)));
        Ok(goals)
    }
}

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, Q: Aim<P>> Engine<'c, P, Q>
    for Corrector<P, M, T>
{
    fn advance<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'c, P, Q>,
    ) -> Result<Outcome, Stop<P::Error>> {
        if !self.has_begun {
            self.begin(run, query).map_err(Stop::Invalid)?;
        }
        while self.goals.is_none() {
            match self.step(run, query)? {
                Some(link) if run.is_stepping => {
                    self.last_expanded = link;
                    return Ok(Outcome::Expanded);
                }
                Some(_) => {}
                None => self.goals = Some(self.collect_goals(run, query)?),
            }
        }
        let Some(link) = self.goals.as_mut().and_then(Vec::pop) else { return Err(run.finish()) };
        self.last_solution = link;
        run.announce_goal(&self.search.tree, link, query);
        run.found(self.search.tree.cost(link));
        run.prove(run.best);
        Ok(Outcome::Solved)
    }

    fn solution(&self, query: &Query<'c, P, Q>) -> Option<Result<Solution<P>, Invalid>> {
        let link = Some(self.last_solution).filter(|&link| link != NONE)?;
        Some(self.search.tree.solution(link, &query.context))
    }

    fn last_expanded(&mut self, query: &Query<'c, P, Q>) -> Option<Visit<P>> {
        Some(self.search.visit(self.last_expanded, query))
    }

    fn frontier(&self, query: &Query<'c, P, Q>) -> Vec<Visit<P>> {
        self.search.frontier(query)
    }

    fn nearest(&self, query: &Query<'c, P, Q>) -> Option<Solution<P>> {
        self.search.nearest(&NearestScan::from(0), query)
    }
}

impl<P: Problem, M: Storage<P>, T: Lookup<P>> Reusable for Corrector<P, M, T> {
    fn clear(&mut self) {
        self.search.clear();
        (self.has_begun, self.goals, self.last_solution) = (false, None, NONE);
    }

    fn release(&mut self) {
        self.search.release();
    }

    fn gauges(&self) -> Gauges {
        self.search.gauges().plus_bytes(self.goals.as_ref().map_or(0, bytes_of))
    }
}
