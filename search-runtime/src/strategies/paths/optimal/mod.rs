//! All the optimal paths, listed by a depth-first search that is steered.
//!
//! The first descent follows the path that A* found. A* then finishes the
//! optimal layer, and its ties show the stages: the pairs of state and cost that
//! optimal paths pass through. Entering only stages usually meets no dead end.
//! If a cycle, a bound or a filter does make one, each node is entered only once
//! another A* search has shown a way on from it.

mod stages;

use super::witness::Witness;
use crate::engine::{
    BestFirstLoop, CANNOT_MAXIMIZE, Ceiling, DepthFirstLoop, Engine, Expand, Gauges, OpenList,
    Options, Outcome, Priority, Reusable, Rules, Run, SearchLoop, Steering, Textbook, Threshold,
    Turn, nearest_path,
};
use crate::problem::summary::depends_on_path;
use crate::problem::{
    Aim, Fault, Invalid, Limit, Link, NONE, Observer, Problem, Query, Solution, Stop, Storage,
    Visit, is_tree, prefers,
};
use crate::solver::{Solver, SolverBuilder};
use crate::store::table::{FastHasher, Lookup};
use crate::store::{Budget, Child, Path};
use crate::strategies::best_first::forwards_to;
use crate::strategies::{BestFirstEngine, ByScore};
use alloc::vec::Vec;
pub(crate) use stages::OptimalSteps;
use stages::{Stages, Ties};

strategy!(OptimalPaths, "optimal_paths", Lister<P, M, T>, is Observable);

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, O, Q: Aim<P>>
    SolverBuilder<'c, P, M, T, O, Q>
{
    /// Finds every solution of the least cost, one for each `solve`. A path
    /// does not go round a cycle of zero cost, unless that improves a
    /// preferred summary. Parallel steps make different paths.
    ///
    /// Every prefix of an optimal path must be optimal, as it is for sums.
    ///
    /// The first takes one A* search, and each further one polynomial time.
    pub fn optimal_paths(self) -> Solver<'c, P, OptimalPaths, M, T, O, Q> {
        self.build(|table| Lister::new(table))
    }
}

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, O: Observer<P>, Q: Aim<P>>
    Solver<'c, P, OptimalPaths, M, T, O, Q>
{
    /// How many optimal paths there are, given or not.
    ///
    /// This is usually a sum over the states. With `prune`, `accept`, `prefer`,
    /// `max_depth`, `tree` or a zero-cost cycle it has to list the paths, and
    /// none is then left for `solve`.
    ///
    /// # Errors
    /// The search paused or failed, or the number does not fit.
    pub fn count_paths(&mut self) -> Result<u128, Stop<P::Error>> {
        if !self.solvable()? {
            return Ok(0);
        }
        if is_tree::<P>() || depends_on_path::<P>() || self.run.options.max_depth.is_some() {
            return self.exhaust();
        }
        self.survey()?;
        match self.engine.stages.as_ref().and_then(|stages| stages.count) {
            Some(count) => count.map_err(Stop::Invalid),
            None => self.exhaust(),
        }
    }

    /// The states on optimal paths and the steps between them, for a solver with one start that
    /// has given a solution.
    pub(crate) fn into_optimal_graph(mut self) -> Result<(Vec<P>, OptimalSteps), Stop<P::Error>> {
        self.survey()?;
        let (states, steps) = self.engine.stages.ok_or(Stop::Exhausted)?.into_graph();
        Ok((states.collect(), steps))
    }

    /// Finishes the A* search, to learn the stages. There must have been a solution, on a graph.
    fn survey(&mut self) -> Result<(), Stop<P::Error>> {
        if self.engine.stages.is_some() {
            return Ok(());
        }
        self.run.is_stepping = false;
        self.drive(|lister, run, query| lister.survey(run, query).map(drop))
    }
}

/// The order of A*, which after the first solution keeps only the paths that may tie with it.
#[derive(Clone)]
pub struct AsGood<P: Problem>(ByScore<P, true>);

impl<P: Problem> OpenList<P> for AsGood<P> {
    const USES_ESTIMATE: bool = true;
    const IS_BY_SCORE: bool = true;
    const CEILING: Ceiling = Ceiling::OnlyAsGood;

    /// A cheaper path that was dropped could be part of an optimal one, so it always reopens.
    fn rules(options: &Options<P::Cost>) -> Rules {
        Rules { reopens: true, ..ByScore::<P, true>::rules(options).at_generation() }
    }

    forwards_to!(0);
}

/// The depth-first search keeps to the optimal cost, and needs no other threshold.
#[derive(Clone)]
pub struct Optimum;

impl<P: Problem> Threshold<P> for Optimum {
    const CEILING: Ceiling = Ceiling::OnlyAsGood;
}

/// The first steps of an A* search that asks whether a path can go on, the next last.
#[derive(Clone)]
struct Forced<P: Problem>(Vec<Child<P>>);

impl<P: Problem, L: OpenList<P>, M: Storage<P>, T: Lookup<P>> Steering<P, BestFirstLoop<P, L, M, T>>
    for Forced<P>
{
    #[inline]
    fn next_solution<O: Observer<P>>(
        &mut self,
        search: &mut BestFirstLoop<P, L, M, T>,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Option<Link>, Fault> {
        let taken = search.pop_if_idle(run, query)?;
        Ok(taken.filter(|&link| self.0.is_empty() && search.is_solution(link, run, query)))
    }

    fn hold_children<O>(
        &mut self,
        search: &mut BestFirstLoop<P, L, M, T>,
        link: Link,
        run: &Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Stop<P::Error>> {
        let Some(child) = self.0.pop() else {
            return Textbook.hold_children(search, link, run, query);
        };
        search.expansion.hold(link, child);
        Ok(())
    }
}

#[derive(Clone)]
pub struct Lister<P: Problem, M: Storage<P>, T> {
    astar: BestFirstEngine<P, AsGood<P>, M, T>,
    stack: DepthFirstLoop<P, Optimum, M, FastHasher>,
    ties: Ties<P::Cost>,
    stages: Option<Stages<P>>,
    /// The path that A* found, while the first descent follows it.
    first_path: Option<Witness<P>>,
    is_listing: bool,
    /// The depth of the last node entered, unless it was a solution.
    unproven_depth: Option<u32>,
    has_met_dead_end: bool,
    forced: Forced<P>,
    /// Whether the node that was expanded last is the depth-first search's.
    has_stack_expanded: bool,
    /// The nearest path of the A* searches that have ended.
    nearest: Option<Solution<P>>,
}

/// An answer, or `None` if an expansion must be shown first.
type OrExpansion<A, P> = Result<Option<A>, Stop<<P as Problem>::Error>>;

impl<P: Problem, M: Storage<P>, T: Lookup<P>> Lister<P, M, T> {
    fn new(table: T) -> Self {
        Self {
            stack: DepthFirstLoop::new(Optimum, table.side_hasher()),
            astar: BestFirstEngine::new(AsGood(ByScore::default()), table),
            ties: Ties::new(),
            stages: None,
            first_path: None,
            is_listing: false,
            unproven_depth: None,
            has_met_dead_end: false,
            forced: Forced(Vec::new()),
            has_stack_expanded: false,
            nearest: None,
        }
    }

    fn bytes_beside_searches(&self) -> usize {
        self.ties.bytes() + self.stages.as_ref().map_or(0, Stages::bytes)
    }

    /// Begins an A* search, from the starts or along the `forced` steps.
    fn begin_astar<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Invalid> {
        let rules = self.astar.bounds.rules::<P, AsGood<P>>(&run.options, true);
        let search = &mut self.astar.search;
        search.begin(rules, run, query)?;
        if prefers::<P>() {
            search.tree.keep_step_costs();
        }
        run.has_cut = false;
        match self.forced.0.pop() {
            Some(start) => search.expansion.hold(NONE, start),
            None => search.expansion.hold_starts(run)?,
        }
        Ok(())
    }

    fn end_astar<O>(&mut self, run: &mut Run<P, O>, query: &Query<'_, P, impl Aim<P>>) {
        let nearest = self.astar.search.nearest(query);
        self.nearest = nearest_path([self.nearest.take(), nearest], query);
        self.astar.search.abandon(run, &query.context);
        self.astar.search.clear();
        self.ties = Ties::new();
    }

    /// Runs the main A* search to its next solution, or to its end.
    fn next_goal<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> OrExpansion<Option<Link>, P> {
        loop {
            if !self.astar.search.expansion.has_begun {
                run.begin_iteration();
                self.begin_astar(run, query).map_err(Stop::Invalid)?;
            }
            run.held_elsewhere = self.stack.bytes() + self.bytes_beside_searches();
            match self.astar.search.next_turn(&mut self.ties, true, run, query)? {
                _ if self.astar.bounds.must_restart(run) => self.end_astar(run, query),
                Turn::Goal(link) => {
                    run.announce_goal(&self.astar.search.tree, link, query);
                    self.ties.goals.push(link);
                    return Ok(Some(Some(link)));
                }
                Turn::Expanded if run.is_stepping => {
                    self.has_stack_expanded = false;
                    return Ok(None);
                }
                Turn::Expanded => {}
                Turn::Exhausted => return Ok(Some(None)),
            }
        }
    }

    /// Finishes the main A* search, and finds the stages.
    fn survey<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> OrExpansion<(), P> {
        while self.stages.is_none() {
            let Some(goal) = self.next_goal(run, query)? else { return Ok(None) };
            if goal.is_none() {
                run.poller.check_clock()?;
                let search = &self.astar.search;
                let mut budget = run.budget(search.bytes()).map_err(Stop::Limit)?;
                let hasher = search.best_paths.table.side_hasher();
                let stages =
                    Stages::new(&search.tree, &self.ties, hasher, &mut budget, &query.context);
                self.stages = Some(stages.map_err(Stop::Limit)?);
                self.end_astar(run, query);
            }
        }
        Ok(Some(()))
    }

    /// Asks A* whether an optimal path goes on from this node of the depth-first search.
    fn has_way_on<O: Observer<P>>(
        &mut self,
        link: Link,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> OrExpansion<bool, P> {
        loop {
            if !self.astar.search.expansion.has_begun {
                let tree = &self.stack.tree;
                self.forced = Forced(tree.lineage(link).map(|link| tree.child_at(link)).collect());
                self.begin_astar(run, query).map_err(Stop::Invalid)?;
            }
            run.held_elsewhere = self.stack.bytes() + self.bytes_beside_searches();
            match self.astar.search.next_turn(&mut self.forced, true, run, query)? {
                _ if self.astar.bounds.must_restart(run) => self.end_astar(run, query),
                Turn::Expanded if run.is_stepping => {
                    self.has_stack_expanded = false;
                    return Ok(None);
                }
                Turn::Expanded => {}
                turn => {
                    self.end_astar(run, query);
                    return Ok(Some(turn != Turn::Exhausted));
                }
            }
        }
    }

    /// Whether the depth-first search should enter its next node.
    fn should_enter<O: Observer<P>>(
        &mut self,
        link: Link,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> OrExpansion<bool, P> {
        let (tree, depth) = (&self.stack.tree, self.stack.depth());
        let is_stage = |stages: &Stages<P>| {
            stages.has(&tree.states.peek(link), tree.cost(link), &query.context)
        };
        self.has_met_dead_end |=
            P::HAS_PATH_COST || self.unproven_depth.is_some_and(|last| depth <= last);
        // With `path_cost`, a dearer way to a state may still tie in the end.
        if !P::HAS_PATH_COST && !self.stages.as_ref().is_some_and(is_stage) {
            return Ok(Some(false));
        }
        let enters =
            if self.has_met_dead_end { self.has_way_on(link, run, query)? } else { Some(true) };
        if enters == Some(true) {
            (self.unproven_depth, self.has_met_dead_end) = (Some(depth), false);
        }
        Ok(enters)
    }

    /// Begins the depth-first search, along the path that A* found to `goal`.
    fn begin_listing<O: Observer<P>>(
        &mut self,
        goal: Link,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Fault> {
        run.found(self.astar.search.tree.cost(goal));
        run.prove(run.best);
        (self.first_path, self.is_listing) =
            (Some(Witness::new(&self.astar.search.tree, 0, goal)), true);
        self.stack.begin(None, run, query)?;
        self.stack.tree.keep_step_costs();
        for start in run.distinct_starts(&query.context)? {
            self.stack.expansion.hold(NONE, Child::start(start)?);
        }
        Ok(self.put_first_path_first(&query.context)?)
    }

    /// Moves the child that continues the first path before its siblings.
    fn put_first_path_first(&mut self, context: &P::Context<'_>) -> Result<(), Invalid> {
        if let Some(witness) = self.first_path.as_mut().filter(|witness| !witness.is_done()) {
            let children = self.stack.expansion.waiting();
            let position = witness.choose(children.iter().flatten(), context)?;
            children[..=position].rotate_right(1);
        }
        Ok(())
    }

    /// Expands the node that the depth-first search has entered, and tells whether there was one.
    fn expand_entered<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<bool, Stop<P::Error>> {
        run.held_elsewhere = self.astar.search.bytes() + self.bytes_beside_searches();
        let (has_resumed, link) = (self.stack.resume(run, query)?, self.stack.current);
        if link == NONE {
            return Ok(has_resumed && self.stack.expansion.parent != NONE);
        }
        self.stack.poll(run, query)?;
        Textbook.hold_children(&mut self.stack, link, run, query)?;
        self.put_first_path_first(&query.context).map_err(Stop::Invalid)?;
        self.stack.close(link, run, query);
        self.stack.relax_held(run, query, |_, _| {})?;
        Ok(true)
    }

    /// Runs the depth-first search to its next solution.
    fn list<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Outcome, Stop<P::Error>> {
        loop {
            if self.first_path.is_none() && self.survey(run, query)?.is_none() {
                return Ok(Outcome::Expanded);
            }
            if self.expand_entered(run, query)? && run.is_stepping {
                self.has_stack_expanded = true;
                return Ok(Outcome::Expanded);
            }
            let Some(link) = self.stack.next_sibling(run, &query.context)? else {
                return Err(run.finish());
            };
            let enters = match self.first_path {
                Some(_) => Some(true),
                None => self.should_enter(link, run, query)?,
            };
            match enters {
                None => return Ok(Outcome::Expanded),
                Some(false) => self.stack.skip(run, query)?,
                Some(true) if self.stack.take(link, run, query)? => {
                    self.stack.current = link;
                    if self.stack.is_solution(link, run, query) {
                        run.announce_goal(&self.stack.tree, link, query);
                        self.stack.mark_solution(link);
                        (self.first_path, self.unproven_depth) = (None, None);
                        return Ok(Outcome::Solved);
                    }
                }
                Some(true) => {}
            }
        }
    }
}

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, Q: Aim<P>> Engine<'c, P, Q>
    for Lister<P, M, T>
{
    fn advance<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'c, P, Q>,
    ) -> Result<Outcome, Stop<P::Error>> {
        if P::MAXIMIZES {
            return Err(Stop::Invalid(CANNOT_MAXIMIZE));
        }
        let outcome = if const { is_tree::<P>() } {
            self.astar.advance(run, query)
        } else {
            if !self.is_listing {
                match self.next_goal(run, query)? {
                    None => return Ok(Outcome::Expanded),
                    Some(None) => return Err(run.finish()),
                    Some(Some(goal)) => self.begin_listing(goal, run, query)?,
                }
            }
            self.list(run, query)
        };
        // After a solution, the bounds cut only paths that are not optimal.
        match outcome {
            Err(Stop::CutOff) if run.best.is_some() => Err(Stop::Exhausted),
            outcome => outcome,
        }
    }

    fn solution(&self, query: &Query<'c, P, Q>) -> Option<Result<Solution<P>, Invalid>> {
        self.stack.last_solution(&query.context).or_else(|| self.astar.solution(query))
    }

    fn last_expanded(&mut self, query: &Query<'c, P, Q>) -> Option<Visit<P>> {
        match self.has_stack_expanded {
            true => Some(self.stack.last_expanded(query)),
            false => self.astar.last_expanded(query),
        }
    }

    fn recount(&mut self, query: &Query<'c, P, Q>) {
        self.astar.recount(query);
        self.stack.tree.recount_heap(&query.context);
    }

    fn frontier(&self, query: &Query<'c, P, Q>) -> Vec<Visit<P>> {
        [self.astar.frontier(query), self.stack.frontier(query)].concat()
    }

    fn nearest(&self, query: &Query<'c, P, Q>) -> Option<Solution<P>> {
        let current = self.astar.search.nearest(query);
        nearest_path([self.nearest.clone(), current, self.stack.nearest(query)], query)
    }

    fn bound(&self, best: Option<P::Cost>, query: &Query<'c, P, Q>) -> Option<P::Cost> {
        best.or_else(|| self.astar.bound(best, query))
    }
}

impl<P: Problem, M: Storage<P>, T: Lookup<P>> Reusable for Lister<P, M, T> {
    fn clear(&mut self) {
        self.astar.clear();
        self.stack.clear();
        self.forced.0.clear();
        (self.ties, self.stages, self.first_path, self.nearest) = (Ties::new(), None, None, None);
        (self.is_listing, self.unproven_depth, self.has_met_dead_end) = (false, None, false);
    }

    fn release(&mut self) {
        self.astar.release();
        self.stack.release();
    }

    fn gauges(&self) -> Gauges {
        self.astar.gauges().plus(self.stack.gauges()).plus_bytes(self.bytes_beside_searches())
    }
}
