//! All the optimal paths, listed by a depth-first search that is steered.
//!
//! The first descent follows the path that A* found. A* then finishes the
//! optimal layer, and its ties show the stages: the pairs of state and cost that
//! optimal paths pass through. Entering only stages usually meets no dead end.
//! If a cycle, a bound or a filter does make one, each node is entered only once
//! another A* search has shown a way on from it.

mod stages;

use super::script::{Script, Scripted, Witness};
use crate::engine::{
    Ceiling, Engine, Gauges, Graph, Guide, Outcome, Reports, Reusable, Run, Stack, Turn,
    nearest_path,
};
use crate::problem::summary::depends_on_path;
use crate::problem::{
    Aim, Invalid, Observer, Problem, Query, Solution, Stop, Storage, Visit, is_tree,
};
use crate::solver::{Solver, SolverBuilder};
use crate::store::Child;
use crate::store::table::{FastHasher, Lookup};
use alloc::vec::Vec;
use stages::Stages;

strategy!(OptimalPaths, "optimal_paths", Lister<P, M, T>, is Observable);

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, O, Q: Aim<P>>
    SolverBuilder<'c, P, M, T, O, Q>
{
    /// Finds every solution of the least cost, one for each `solve`. A path
    /// does not go round a cycle of zero cost, unless that improves a
    /// preferred summary. Parallel steps make different paths.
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

    /// Only after the first solution, on a graph.
    pub(crate) fn survey(&mut self) -> Result<(), Stop<P::Error>> {
        if self.engine.stages.is_some() {
            return Ok(());
        }
        self.run.steps = false;
        self.drive(|lister, run, query| lister.survey(run, query).map(drop))
    }
}

/// Puts the steps of the first path before their siblings.
#[derive(Clone)]
pub struct Steering<P: Problem>(Option<Witness<P>>);

impl<P: Problem> Guide<P> for Steering<P> {
    const REPORTS: Reports = Reports::Every;
    const CEILING: Ceiling = Ceiling::OnlyAsGood;
    const IS_STEERED: bool = true;

    fn first_of<'a>(
        &mut self,
        children: impl Iterator<Item = &'a Child<P>>,
        context: &P::Context<'_>,
    ) -> Result<usize, Invalid>
    where
        P: 'a,
    {
        self.0
            .as_mut()
            .filter(|witness| !witness.is_done())
            .map_or(Ok(0), |witness| witness.choose(children, context))
    }
}

#[derive(Clone)]
pub struct Lister<P: Problem, M: Storage<P>, T> {
    graph: Graph<P, Scripted<P, true>, M, T>,
    stack: Stack<P, Steering<P>, M, FastHasher>,
    stages: Option<Stages<P>>,
    /// The depth of the last node entered, unless it was a solution.
    unproven_depth: Option<u32>,
    has_met_dead_end: bool,
    /// What A* has said of the next node.
    has_way_on: Option<bool>,
    /// The next node is to be entered.
    is_cleared: bool,
}

impl<P: Problem, M: Storage<P>, T: Lookup<P>> Lister<P, M, T> {
    fn new(table: T) -> Self {
        let stack = Stack::new(Steering(None), table.side_hasher());
        let graph = Graph::new(Scripted::new(), table);
        Self {
            graph,
            stack,
            stages: None,
            unproven_depth: None,
            has_met_dead_end: false,
            has_way_on: None,
            is_cleared: false,
        }
    }

    fn turn_graph<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Turn, Stop<P::Error>> {
        run.held_elsewhere = self.stack.bytes() + self.stages.as_ref().map_or(0, Stages::bytes);
        let turn = self.graph.turn(run.steps, run, query)?;
        if let Turn::Goal(link) = turn {
            self.graph.order.goals.push(link);
        }
        Ok(turn)
    }

    /// Finishes the optimal layer, unless there is an expansion to show first.
    fn survey<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Option<Outcome<P>>, Stop<P::Error>> {
        while self.stages.is_none() {
            match self.turn_graph(run, query)? {
                Turn::Goal(_) => {}
                Turn::Expanded(link) => return Ok(Some(self.graph.visit(link, query))),
                Turn::Drained => {
                    self.stages = Some(Stages::new(&mut self.graph, run, &query.context)?);
                    self.graph.order.merges = None;
                    self.graph.end_iteration(run, query);
                }
            }
        }
        Ok(None)
    }

    /// Decides whether to enter the next node, unless there is an expansion to show first.
    fn steer<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Option<Outcome<P>>, Stop<P::Error>> {
        while let Some(link) = self.stack.next_node::<_, false>(run, &query.context)? {
            let (tree, depth) = (&self.stack.tree, self.stack.depth());
            let is_stage = |stages: &Stages<P>| {
                stages.has(&tree.states.peek(link), tree.cost(link), &query.context)
            };
            // With `path_cost`, a dearer way to a state may still tie in the end.
            let mut enters = P::HAS_PATH_COST || self.stages.as_ref().is_some_and(is_stage);
            self.has_met_dead_end |=
                P::HAS_PATH_COST || self.unproven_depth.is_some_and(|last| depth <= last);
            if enters && self.has_met_dead_end {
                if self.has_way_on.is_none() && !self.graph.has_begun {
                    let mut prefix: Vec<_> =
                        tree.lineage(link).map(|link| tree.child_at(link)).collect();
                    prefix.reverse();
                    self.graph.order.script = Script { prefix, choices: None, may_stop: true };
                    self.graph.begin(None, run, query)?;
                }
                while self.has_way_on.is_none() {
                    match self.turn_graph(run, query)? {
                        Turn::Expanded(link) => return Ok(Some(self.graph.visit(link, query))),
                        turn => self.has_way_on = Some(matches!(turn, Turn::Goal(_))),
                    }
                    self.graph.end_iteration(run, query);
                }
                enters = self.has_way_on == Some(true);
            }
            if enters {
                (self.unproven_depth, self.has_met_dead_end, self.has_way_on) =
                    (Some(depth), false, None);
                self.is_cleared = true;
                break;
            }
            self.has_way_on = None;
            self.stack.skip(run, query);
            run.poller.hear()?;
        }
        Ok(None)
    }
}

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, Q: Aim<P>> Engine<'c, P, Q>
    for Lister<P, M, T>
{
    fn advance<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'c, P, Q>,
    ) -> Result<Outcome<P>, Stop<P::Error>> {
        // A path that is dropped unseen could be one of the optimal ones.
        run.options.reopen = None;
        // Bounds cut only paths that are not optimal within them.
        let finished =
            |stop: Stop<P::Error>| if stop.is_finished() { Stop::Exhausted } else { stop };
        if is_tree::<P>() {
            let was_solved = run.best.is_some();
            return self
                .graph
                .advance(run, query)
                .map_err(|stop| if was_solved { finished(stop) } else { stop });
        }
        if !self.stack.has_begun {
            if !self.graph.has_begun {
                self.graph.order.merges = Some(Vec::new());
                run.begin_iteration();
                self.graph.begin(None, run, query)?;
            }
            match self.turn_graph(run, query)? {
                Turn::Goal(link) => {
                    run.found(self.graph.tree.cost(link));
                    run.prove(run.best);
                    self.stack.guide = Steering(Some(Witness::new(&self.graph.tree, link)));
                    self.stack.begin(run, query)?;
                }
                Turn::Expanded(link) => return Ok(self.graph.visit(link, query)),
                Turn::Drained => return Err(run.finish()),
            }
        }
        loop {
            if self.stack.guide.0.is_none() {
                if let Some(expansion) = self.survey(run, query)? {
                    return Ok(expansion);
                }
                if self.stack.is_idle()
                    && !self.is_cleared
                    && let Some(expansion) = self.steer(run, query)?
                {
                    return Ok(expansion);
                }
            }
            run.held_elsewhere = self.graph.bytes() + self.stages.as_ref().map_or(0, Stages::bytes);
            let (next, turn) = (self.stack.position(), self.stack.step(true, run, query));
            self.is_cleared &= self.stack.position() == next;
            match turn? {
                Some(Turn::Goal(_)) => {
                    (self.stack.guide, self.unproven_depth) = (Steering(None), None);
                    return Ok(Outcome::Solved);
                }
                Some(Turn::Expanded(link)) if run.steps => {
                    return Ok(self.stack.visit(link, query));
                }
                Some(Turn::Drained) => return Err(finished(run.finish())),
                _ => {}
            }
        }
    }

    fn solution(&self, query: &Query<'c, P, Q>) -> Option<Result<Solution<P>, Invalid>> {
        self.stack.solution(query).or_else(|| self.graph.solution(query))
    }

    fn frontier(&self, query: &Query<'c, P, Q>) -> Vec<Visit<P>> {
        [self.graph.frontier(query), self.stack.frontier(query)].concat()
    }

    fn nearest(&self, query: &Query<'c, P, Q>) -> Option<Solution<P>> {
        nearest_path([self.graph.nearest(query), self.stack.nearest(query)], query)
    }

    fn bound(&self, best: Option<P::Cost>, query: &Query<'c, P, Q>) -> Option<P::Cost> {
        best.or_else(|| self.graph.bound(best, query))
    }
}

impl<P: Problem, M: Storage<P>, T: Lookup<P>> Reusable for Lister<P, M, T> {
    fn clear(&mut self) {
        self.graph.clear();
        self.stack.clear();
        (self.stack.guide, self.stages, self.is_cleared) = (Steering(None), None, false);
        (self.unproven_depth, self.has_met_dead_end, self.has_way_on) = (None, false, None);
    }

    fn release(&mut self) {
        self.graph.release();
        self.stack.release();
    }

    fn gauges(&self) -> Gauges {
        self.graph
            .gauges()
            .plus(self.stack.gauges())
            .plus_bytes(self.stages.as_ref().map_or(0, Stages::bytes))
    }
}
