//! Graphs large enough to reach the fast paths, against a plain Dijkstra in exact
//! arithmetic. Run it in release: `cargo test --release --test large`.

use fastrand::Rng;
use search_runtime::strategy::Strategy;
use search_runtime::{Limits, Problem, Search, Solution, Solver};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::fmt::Debug;
use std::ops::Range;

const NODES: usize = 120_000;

/// Costs are whole numbers of a unit. Node 0 is the start.
struct Net {
    arcs: Vec<Vec<(usize, u64)>>,
    reversed: Vec<Vec<(usize, u64)>>,
    goal: usize,
    optimum: u64,
    optimal_paths: u128,
    /// Admissible, and inconsistent.
    estimates: Vec<u64>,
}

/// Each node's distance, and its number of shortest paths.
fn dijkstra(arcs: &[Vec<(usize, u64)>], start: usize) -> Vec<(u64, u128)> {
    let (mut known, mut open) =
        (vec![(u64::MAX, 0); NODES], BinaryHeap::from([Reverse((0, start))]));
    known[start] = (0, 1);
    while let Some(Reverse((cost, node))) = open.pop() {
        for &(to, step) in if cost == known[node].0 { &arcs[node][..] } else { &[] } {
            if cost + step < known[to].0 {
                known[to] = (cost + step, 0);
                open.push(Reverse((cost + step, to)));
            }
            if cost + step == known[to].0 {
                known[to].1 += known[node].1;
            }
        }
    }
    known
}

impl Net {
    /// Each node has `degree` arcs, to nodes at most `reach` away.
    fn new(seed: u64, degree: usize, reach: usize, costs: Range<u64>) -> Self {
        let (mut rng, mut reversed) = (Rng::with_seed(seed), vec![Vec::new(); NODES]);
        let mut arcs = vec![Vec::new(); NODES];
        for from in (0..NODES * degree).map(|arc| arc / degree) {
            let to = (from + NODES + rng.usize(..2 * reach) - reach) % NODES;
            if arcs[from].iter().all(|arc: &(usize, u64)| arc.0 != to) {
                let cost = rng.u64(costs.clone());
                arcs[from].push((to, cost));
                reversed[to].push((from, cost));
            }
        }
        let known = dijkstra(&arcs, 0);
        let goal =
            (0..NODES).filter(|&node| known[node].1 > 0).max_by_key(|&node| known[node].0).unwrap();
        let estimate = |(left, _): (u64, u128)| left.min(known[goal].0) / 64 * rng.u64(12..=16);
        let estimates = dijkstra(&reversed, goal).into_iter().map(estimate).collect();
        Self {
            arcs,
            reversed,
            goal,
            optimum: known[goal].0,
            optimal_paths: known[goal].1,
            estimates,
        }
    }

    fn cost_of(&self, nodes: &[usize]) -> u64 {
        assert_eq!((nodes[0], nodes[nodes.len() - 1]), (0, self.goal));
        let step =
            |pair: &[usize]| self.arcs[pair[0]].iter().find(|arc| arc.0 == pair[1]).unwrap().1;
        nodes.windows(2).map(step).sum()
    }
}

fn nets() -> [Net; 4] {
    [
        Net::new(1, 3, NODES / 2, 20..80),
        Net::new(2, 4, 300, 1..3),
        Net::new(3, 8, 2000, 1..3000),
        Net::new(4, 3, NODES / 2, 1..2),
    ]
}

/// The solution, which pauses, a clone and a restart must not change.
fn steady<'c, P, S>(mut solver: Solver<'c, P, S>, start: P, context: P::Context<'c>) -> Solution<P>
where
    P: Problem<Error: Debug, Context<'c>: Clone> + PartialEq + 'c,
    S: Strategy<'c, P>,
    Solver<'c, P, S>: Clone,
{
    let (mut paused, mut rng) = (solver.clone(), Rng::with_seed(9));
    let solution = solver.solve().unwrap();
    let expanded = solver.stats().expanded;
    let resumed = loop {
        let stats = paused.stats();
        paused.set_limits(match rng.u8(..3) {
            0 => Limits::new().expanded(stats.expanded + rng.u64(1..9000)),
            1 => Limits::new().generated(stats.generated + rng.u64(1..9000)),
            _ => Limits::new()
                .memory(stats.bytes as usize + rng.usize(..100_000))
                .expanded(stats.expanded + 9000),
        });
        match paused.solve() {
            Ok(solution) => break solution,
            Err(stop) => assert!(paused.can_continue(), "{stop:?}"),
        }
        paused = paused.clone();
    };
    solver.restart(start, context);
    assert!(
        resumed.states() == solution.states()
            && solver.solve().unwrap().states() == solution.states()
    );
    assert_eq!([paused.stats().expanded, solver.stats().expanded], [expanded; 2]);
    solution
}

macro_rules! cases {
    ($($name:ident: $cost:ty, $units:expr, ($($layout:tt)*);)*) => {$(
        #[test]
        #[cfg_attr(debug_assertions, ignore = "slow without optimisation")]
        fn $name() {
            #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
            #[search(context = (&Net, $cost), cost = $cost, goal = |at, map| at.0 == map.0.goal, $($layout)*)]
            #[search(successors = |at, map| map.0.arcs[at.0].iter().map(|arc| (At(arc.0), arc.1 as $cost * map.1)))]
            #[search(predecessors = |at, map| map.0.reversed[at.0].iter().map(|arc| (At(arc.0), arc.1 as $cost * map.1)))]
            #[search(heuristic = |at, map| map.0.estimates[at.0] as $cost * map.1)]
            struct At(usize);

            for net in &nets() {
                for unit in $units {
                    let query = At(0).search((net, unit));
                    let bound = net.optimum as $cost * unit;
                    let paths = [
                        steady(query.clone().dijkstra(), At(0), (net, unit)),
                        steady(query.clone().astar(), At(0), (net, unit)),
                        steady(query.clone().max_cost(bound).astar(), At(0), (net, unit)),
                        steady(query.clone().bidirectional_dijkstra(At(net.goal)), At(0), (net, unit)),
                    ];
                    for path in paths {
                        let nodes: Vec<usize> = path.states().iter().map(|at| at.0).collect();
                        assert_eq!(net.cost_of(&nodes), net.optimum, "in units of {unit}");
                        assert!(path.is_optimal());
                    }
                    let shortest = steady(query.clone().breadth_first(), At(0), (net, unit));
                    let steps: Vec<Vec<_>> = net.arcs.iter().map(|arcs| arcs.iter().map(|arc| (arc.0, 1)).collect()).collect();
                    assert_eq!(shortest.depth() as u64, dijkstra(&steps, 0)[net.goal].0);
                    assert_eq!(query.optimal_paths().count_paths(), Ok(net.optimal_paths), "in units of {unit}");
                }
            }
        }
    )*};
}

cases! {
    hashed_integers: u64, [1, 1000, 1_000_000_000_000], ();
    dense_integers: i32, [1, 500], (index = |at, _| at.0, index_len = |_| NODES);
    compact_wide_integers: u128, [1, 1 << 90], (compact);
    hashed_doubles: f64, [1e-12, 0.1, 1e15], ();
    dense_singles: f32, [1e-12, 0.1, 1e15], (index = |at, _| at.0, index_len = |_| NODES);
}
