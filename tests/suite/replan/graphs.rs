//! Random directed graphs with free cycles, parallel arcs and inconsistent estimates.

use super::{dijkstra, unpaused};
use crate::support::seeded;
use fastrand::Rng;
use proptest::prelude::*;
use search_runtime::{Invalid, Limits, Replannable, Replanner, Search, Solution, Stop};
use std::cell::Cell;
use std::fmt::Debug;

/// Costs are kept as floats here, and each state type converts them to its own.
struct Graph {
    nodes: usize,
    arcs: Vec<(usize, usize, f64)>,
    /// `estimates[to][from]`.
    estimates: Vec<Vec<f64>>,
    /// The hook call that finds this at one fails.
    calls_to_failure: Cell<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Outage;

impl Graph {
    /// The arcs from a node, or into it, as the node at their other end and their cost.
    fn steps<T>(
        &self,
        node: usize,
        is_forward: bool,
        step: fn(usize, f64) -> T,
    ) -> Result<Vec<T>, Outage> {
        let calls = self.calls_to_failure.get();
        self.calls_to_failure.set(calls.saturating_sub(1));
        let ends = self
            .arcs
            .iter()
            .map(|&(a, b, cost)| if is_forward { (a, b, cost) } else { (b, a, cost) });
        let steps = ends.filter(|arc| arc.0 == node).map(|(_, other, cost)| step(other, cost));
        if calls == 1 { Err(Outage) } else { Ok(steps.collect()) }
    }

    /// Each estimate is its own random share of the true cost, times `inflation`.
    fn estimate_again(&mut self, inflation: f64, rng: &mut Rng) {
        let mut share = |cost: f64| match rng.u8(..4) {
            _ if inflation == 0.0 => 0.0,
            0 => 0.0,
            1 => cost.min(99.0) * rng.f64() * inflation,
            _ => cost * inflation,
        };
        let row = |to| dijkstra(self.nodes, &self.arcs, to).into_iter().map(&mut share).collect();
        self.estimates = (0..self.nodes).map(row).collect();
    }

    /// Adds, removes or reprices an arc, and gives the node that it leaves.
    fn change(&mut self, costs: &[f64], rng: &mut Rng) -> usize {
        let cost = costs[rng.usize(..costs.len())];
        let at = rng.usize(..4 * self.nodes);
        match self.arcs.get_mut(at) {
            Some(arc) if rng.bool() => {
                arc.2 = cost;
                arc.0
            }
            Some(_) => self.arcs.swap_remove(at).0,
            None => {
                let from = rng.usize(..self.nodes);
                self.arcs.push((from, rng.usize(..self.nodes), cost));
                from
            }
        }
    }
}

trait Vertex: for<'c> Replannable<Context<'c> = &'c Graph, Error = Outage> + Debug + 'static {
    /// What an arc may cost.
    const COSTS: &[f64];
    /// The greatest cost that the type holds.
    const MOST: f64 = f64::MAX;

    fn new(node: usize) -> Self;
    fn node(&self) -> usize;
    fn number(cost: Self::Cost) -> f64;
    fn check_summary(_path: &Solution<Self>) {}
}

/// Hashed, with a summary, and with a field that says nothing about the node.
#[derive(Clone, Debug, Search)]
#[search(context = &Graph, cost = u32, error = Outage)]
#[search(successors = |at, graph| graph.steps(at.0, true, |to, cost| (Hashed(to, true), cost as u32)))]
#[search(predecessors = |at, graph| graph.steps(at.0, false, |to, cost| (Hashed(to, false), cost as u32)))]
#[search(heuristic_to = |from, to, graph| graph.estimates[to.0][from.0] as u32)]
#[search(summary(visited: usize, cached, init = |at, _| at.0, step = |sum, step, _| sum + step.to.0))]
struct Hashed(usize, #[search(ignore)] bool);

impl Vertex for Hashed {
    const COSTS: &[f64] = &[0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 3.0, 7.0];

    fn new(node: usize) -> Self {
        Self(node, false)
    }

    fn node(&self) -> usize {
        self.0
    }

    fn number(cost: u32) -> f64 {
        cost.into()
    }

    fn check_summary(path: &Solution<Self>) {
        assert_eq!(path.summary().visited, path.states().iter().map(Self::node).sum::<usize>());
        assert!(path.states()[1..].iter().all(|state| state.1), "steps come from `successors`");
    }
}

/// Indexed, with sums that round, steps that rounding swallows, and closed roads. The indices
/// are spread out, so that a plan begins with a hash table and moves to the dense index.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
#[search(context = &Graph, cost = f64, error = Outage)]
#[search(index = |at, _| at.0 * 50, index_len = |graph| graph.nodes * 50)]
#[search(successors = |at, graph| graph.steps(at.0, true, |to, cost| (Indexed(to), cost)))]
#[search(predecessors = |at, graph| graph.steps(at.0, false, |to, cost| (Indexed(to), cost)))]
#[search(heuristic_to = |from, to, graph| graph.estimates[to.0][from.0])]
struct Indexed(usize);

impl Vertex for Indexed {
    const COSTS: &[f64] = &[0.0, 1e-40, 1e-17, 0.1, 0.1, 0.2, 0.3, 0.7, 1e9, f64::INFINITY];

    fn new(node: usize) -> Self {
        Self(node)
    }

    fn node(&self) -> usize {
        self.0
    }

    fn number(cost: f64) -> f64 {
        cost
    }
}

/// Compact, of varying length, with a cost that often overflows and has no greatest value.
#[derive(Clone, Debug, Search)]
#[search(compact, context = &Graph, cost = (u8, u8), error = Outage)]
#[search(successors = |at, graph| graph.steps(at.node(), true, Self::step))]
#[search(predecessors = |at, graph| graph.steps(at.node(), false, Self::step))]
#[search(heuristic_to = |from, to, graph| (0, graph.estimates[to.node()][from.node()] as u8))]
struct Compact(Vec<u8>);

impl Compact {
    fn step(to: usize, cost: f64) -> (Self, (u8, u8)) {
        (Self::new(to), (0, cost as u8))
    }
}

impl Vertex for Compact {
    const COSTS: &[f64] = &[0.0, 0.0, 1.0, 40.0, 90.0, 130.0];
    const MOST: f64 = 255.0;

    fn new(node: usize) -> Self {
        Self(vec![7; node])
    }

    fn node(&self) -> usize {
        self.0.len()
    }

    fn number(cost: (u8, u8)) -> f64 {
        cost.1.into()
    }
}

fn are_close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-12 * a.min(b)
}

struct Game<V: Vertex> {
    graph: Graph,
    planner: Replanner<V>,
    /// The nodes that have changed without the planner's being told.
    forgotten: Vec<usize>,
    /// Above one, the estimates are too high.
    inflation: f64,
    rng: Rng,
}

impl<V: Vertex> Game<V> {
    fn play(seed: u64) {
        let mut rng = Rng::with_seed(seed);
        let nodes = rng.usize(1..16);
        let mut graph = Graph {
            nodes,
            arcs: Vec::new(),
            estimates: Vec::new(),
            calls_to_failure: Cell::new(0),
        };
        for _ in 0..rng.usize(..8 * nodes) {
            graph.change(V::COSTS, &mut rng);
        }
        let inflation = [0.0, 1.0, 1.0, 1.0, 3.0][rng.usize(..5)];
        graph.estimate_again(inflation, &mut rng);
        let planner = Replanner::new(V::new(0));
        let mut game = Self { graph, planner, forgotten: Vec::new(), inflation, rng };
        for _ in 0..60 {
            let start = V::new(game.rng.usize(..nodes));
            match game.rng.u8(..9) {
                0..3 => game.change(),
                3..5 => game.interrupt(&start),
                5 => game.check_step(&start),
                6 => game.take_turns(),
                _ => game.check_path(&start),
            }
        }
    }

    fn change(&mut self) {
        for _ in 0..self.rng.usize(1..4) {
            self.forgotten.push(self.graph.change(V::COSTS, &mut self.rng));
        }
        self.graph.estimate_again(self.inflation, &mut self.rng);
        if self.rng.u8(..5) != 0 {
            self.planner.changed(self.forgotten.drain(..).map(V::new));
        }
    }

    /// Leaves a call half done, by a limit or by a hook that fails.
    fn interrupt(&mut self, start: &V) {
        let (before, few, limits) = (self.planner.stats(), self.rng.u32(..6), Limits::new());
        let (bytes, kind) = (before.bytes + self.rng.u64(..6000), self.rng.u8(..4));
        match kind {
            0 => self.graph.calls_to_failure.set(few),
            1 => self.planner.set_limits(limits.generated(few.into())),
            _ => self.planner.set_limits(limits.expanded(few.into()).memory(bytes as usize)),
        }
        let _ = self.planner.path_from(start, &self.graph);
        let after = self.planner.stats();
        assert!(kind < 2 || after.expanded <= before.expanded + u64::from(few));
        assert!(kind < 2 || after.bytes <= bytes);
        self.graph.calls_to_failure.set(0);
        self.planner.set_limits(if self.rng.bool() { limits } else { limits.expanded(1) });
    }

    /// Units that take turns at one expansion each must not undo each other's work.
    fn take_turns(&mut self) {
        let starts = [(); 3].map(|()| V::new(self.rng.usize(..self.graph.nodes)));
        self.planner.set_limits(Limits::new().expanded(1));
        let _ = unpaused(|| {
            let outcomes =
                starts.each_ref().map(|start| self.planner.next_step(start, &self.graph));
            outcomes.into_iter().find(|outcome| matches!(outcome, Err(Stop::Limit(_)))).transpose()
        });
    }

    fn costs(&self) -> Vec<f64> {
        dijkstra(self.graph.nodes, &self.graph.arcs, 0)
    }

    fn must_be_optimal(&self) -> bool {
        self.forgotten.is_empty() && self.inflation <= 1.0
    }

    fn check_failure(&self, stop: Stop<Outage>, least: f64) {
        match stop {
            Stop::Exhausted => assert!(!self.must_be_optimal() || least.is_infinite()),
            Stop::Invalid(Invalid::CostOverflow) if V::MOST < f64::MAX => {
                assert!(!self.must_be_optimal() || least > V::MOST);
            }
            other => panic!("{other:?}"),
        }
    }

    fn cheapest_arc(&self, from: &V, to: &V) -> f64 {
        let arcs = self.graph.arcs.iter().filter(|arc| (arc.0, arc.1) == (from.node(), to.node()));
        arcs.map(|arc| arc.2).fold(f64::INFINITY, f64::min)
    }

    fn check_path(&mut self, start: &V) {
        let least = self.costs()[start.node()];
        let path = match unpaused(|| self.planner.path_from(start, &self.graph)) {
            Ok(path) => path,
            Err(stop) => return self.check_failure(stop, least),
        };
        assert_eq!(path.states()[0].node(), start.node());
        assert_eq!(path.states()[path.depth()].node(), 0);
        let mut before = 0.0;
        for (from, _, to, after) in path.steps() {
            let arcs = self.graph.arcs.iter().filter(|arc| arc.2.is_finite());
            let mut arcs = arcs.filter(|arc| (arc.0, arc.1) == (from.node(), to.node()));
            assert!(arcs.any(|arc| are_close(before + arc.2, V::number(after))), "a step is stale");
            before = V::number(after);
        }
        V::check_summary(&path);
        assert!(!self.must_be_optimal() || are_close(before, least) && path.is_optimal());
    }

    fn check_step(&mut self, start: &V) {
        let costs = self.costs();
        match unpaused(|| self.planner.next_step(start, &self.graph)) {
            Ok(None) => assert_eq!(start.node(), 0),
            Ok(Some(next)) => {
                let step = self.cheapest_arc(start, &next);
                assert!(step.is_finite() && start.node() != 0);
                let is_best = are_close(step + costs[next.node()], costs[start.node()]);
                assert!(is_best || !self.must_be_optimal());
            }
            Err(stop) => self.check_failure(stop, costs[start.node()]),
        }
    }
}

/// In these games, units that take turns chase an outdated distance round a cycle.
#[test]
fn inconsistent_estimates_do_not_make_a_paused_repair_endless() {
    Game::<Hashed>::play(3740995371203593300);
    Game::<Indexed>::play(638206827948177942);
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 0, ..seeded(150) })]

    #[test]
    fn hashed_states_with_integer_costs_agree_with_dijkstra(seed: u64) {
        Game::<Hashed>::play(seed);
    }

    #[test]
    fn indexed_states_with_float_costs_agree_with_dijkstra(seed: u64) {
        Game::<Indexed>::play(seed);
    }

    #[test]
    fn compact_states_with_narrow_costs_agree_with_dijkstra(seed: u64) {
        Game::<Compact>::play(seed);
    }
}
