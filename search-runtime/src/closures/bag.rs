//! The cheapest paths that `astar_bag` has found, apart from the closures that found them.

use super::adapter::or_panic;
use crate::problem::{Cached, Identity, Problem};
use crate::solver::{Solver, SolverBuilder};
use crate::strategies::{OptimalPaths, OptimalSteps};
use alloc::vec::Vec;
use core::convert::Infallible;
use core::fmt::{self, Debug, Formatter};
use core::hash::Hasher;
use core::ops::ControlFlow;

/// An iterator over all the cheapest paths. It comes from [`astar_bag`](super::astar_bag).
#[derive(Clone)]
pub struct AstarSolution<N> {
    states: Vec<N>,
    /// Lists the paths through the graph of the steps that lie on a cheapest path.
    solver: Solver<'static, Stage, OptimalPaths>,
}

impl<N> AstarSolution<N> {
    /// The first state must be the start.
    pub(super) fn new(states: Vec<N>, steps: OptimalSteps) -> Self {
        let graph = Graph { len: states.len(), steps };
        Self { states, solver: SolverBuilder::new(Stage(0), graph).optimal_paths() }
    }
}

impl<N: Clone> Iterator for AstarSolution<N> {
    type Item = Vec<N>;

    fn next(&mut self) -> Option<Vec<N>> {
        let path = or_panic(self.solver.solve())?;
        Some(path.states().iter().map(|stage| self.states[stage.0 as usize].clone()).collect())
    }
}

impl<N> Debug for AstarSolution<N> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("AstarSolution").finish_non_exhaustive()
    }
}

#[derive(Clone)]
struct Graph {
    len: usize,
    steps: OptimalSteps,
}

/// A state's number. Every path through the graph is a cheapest one, so all steps are free.
#[derive(Clone, Copy)]
struct Stage(u32);

impl Problem for Stage {
    type Context<'c> = Graph;
    type Action = ();
    type Cost = u8;
    type Error = Infallible;
    type Summary = ();
    type Storage = Cached;

    const IDENTITY: Identity = Identity::Indexed;

    fn for_each_child(
        stage: &Self,
        graph: &Graph,
        mut visit: impl FnMut((), Self, u8) -> ControlFlow<()>,
    ) -> Result<(), Infallible> {
        let steps = &graph.steps.steps;
        let onward = steps[steps.partition_point(|step| step.0 < stage.0)..].iter();
        let _ = onward
            .take_while(|step| step.0 == stage.0)
            .try_for_each(|step| visit((), Stage(step.1), 0));
        Ok(())
    }

    fn is_destination(stage: &Self, graph: &Graph) -> bool {
        graph.steps.goals.binary_search(&stage.0).is_ok()
    }

    fn same_state(a: &Self, b: &Self, _: &Graph) -> bool {
        a.0 == b.0
    }

    fn hash_state(stage: &Self, hasher: &mut impl Hasher, _: &Graph) {
        hasher.write_u32(stage.0);
    }

    fn state_index(stage: &Self, _: &Graph) -> usize {
        stage.0 as usize
    }

    fn state_count(graph: &Graph) -> usize {
        graph.len
    }
}
