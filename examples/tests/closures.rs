//! Each function of `closures` against its namesake in `pathfinding`, on random graphs.

use fastrand::Rng;
use pathfinding::prelude as peer;
use search_runtime::closures as ours;
use std::collections::{BTreeMap, BTreeSet};

/// Borrowed names as states, and at most one arc from one to another.
struct Graph(BTreeMap<&'static str, BTreeMap<&'static str, u32>>);

const NAMES: [&str; 9] = ["a", "b", "c", "d", "e", "f", "g", "h", "i"];

impl Graph {
    fn all(is_acyclic: bool) -> impl Iterator<Item = Self> {
        (0..300).map(Rng::with_seed).map(move |mut rng| {
            let mut leaving = |from| {
                let arcs = (0..rng.u8(..5)).map(|_| (NAMES[rng.usize(..9)], rng.u32(1..5)));
                (from, arcs.filter(|arc| !is_acyclic || arc.0 > from).collect())
            };
            Self(NAMES.into_iter().map(&mut leaving).collect())
        })
    }

    fn arcs(&self, from: &&str) -> Vec<(&'static str, u32)> {
        self.0[from].clone().into_iter().collect()
    }

    fn next(&self, from: &&str) -> Vec<&'static str> {
        self.0[from].keys().copied().collect()
    }

    fn previous(&self, to: &&str) -> Vec<&'static str> {
        NAMES.into_iter().filter(|from| self.0[from].contains_key(to)).collect()
    }

    /// The costs of all ways to end a path without a loop.
    fn costs_from(&self, path: &mut Vec<&'static str>) -> Vec<u32> {
        let (end, mut costs) = (path[path.len() - 1], Vec::new());
        if is_goal(&end) {
            return vec![self.cost(path)];
        }
        for next in self.next(&end) {
            if !path.contains(&next) {
                path.push(next);
                costs.extend(self.costs_from(path));
                path.pop();
            }
        }
        costs
    }

    fn cost(&self, path: &[&str]) -> u32 {
        path.windows(2).map(|pair| self.0[pair[0]][pair[1]]).sum()
    }
}

fn is_goal(name: &&str) -> bool {
    *name == "i"
}

fn estimate(name: &&str) -> u32 {
    u32::from(!is_goal(name))
}

#[test]
fn cheapest_paths_agree() {
    for graph in Graph::all(false) {
        let (arcs, mut calls) = (|from: &_| graph.arcs(from), 0);
        let counting = |from: &_| {
            calls += 1;
            graph.arcs(from)
        };
        let optimum = peer::dijkstra(&"a", arcs, is_goal).map(|found| found.1);
        for found in [
            ours::astar(&"a", counting, estimate, is_goal),
            ours::dijkstra(&"a", arcs, is_goal),
            ours::idastar(&"a", arcs, estimate, is_goal),
        ] {
            assert_eq!(
                found.ok().map(|(path, cost)| [graph.cost(&path), cost]),
                optimum.map(|cost| [cost; 2])
            );
        }
        assert!(calls > 0);

        let sorted = |(mut paths, cost): (Vec<Vec<&'static str>>, u32)| {
            paths.sort();
            (paths, cost)
        };
        let bag = peer::astar_bag_collect(&"a", arcs, estimate, is_goal).map(sorted);
        assert_eq!(ours::astar_bag_collect(&"a", arcs, estimate, is_goal).ok().map(sorted), bag);
        let lazy = ours::astar_bag(&"a", arcs, estimate, is_goal).ok();
        assert_eq!(lazy.map(|(paths, cost)| sorted((paths.collect(), cost))), bag);

        let (found, expected) =
            (ours::yen(&"a", arcs, is_goal, 6), peer::yen(&"a", arcs, is_goal, 6));
        // The peer misses a path now and then, so enumeration decides.
        let mut costs = graph.costs_from(&mut vec!["a"]);
        costs.sort();
        assert!(found.iter().map(|path| graph.cost(&path.0)).eq(costs.into_iter().take(6)));
        assert!(found.iter().zip(&expected).all(|(ours, theirs)| ours.1 <= theirs.1));
        assert_eq!(BTreeSet::from_iter(&found).len(), found.len());
    }
}

#[test]
fn the_shortest_loops_agree() {
    for graph in Graph::all(false) {
        let next = |from: &_| graph.next(from);
        for start in NAMES {
            let found = ours::bfs_loop(&start, next).ok();
            assert_eq!(
                found.as_ref().map(Vec::len),
                peer::bfs_loop(&start, next).map(|path| path.len())
            );
            for path in found.iter() {
                assert_eq!([path[0], path[path.len() - 1]], [start; 2]);
                assert!(path.windows(2).all(|pair| next(&pair[0]).contains(&pair[1])));
            }
        }
    }
}

#[test]
fn unweighted_paths_and_orders_agree() {
    for graph in Graph::all(false) {
        let (next, previous) = (|from: &_| graph.next(from), |to: &_| graph.previous(to));
        let shortest = peer::bfs(&"a", next, is_goal);
        assert_eq!(ours::bfs(&"a", next, is_goal).ok(), shortest);
        for path in
            [ours::iddfs("a", next, is_goal), ours::bfs_bidirectional(&"a", &"i", next, previous)]
        {
            let path = path.ok().filter(|path| graph.cost(path) > 0);
            assert_eq!(path.map(|path| path.len()), shortest.as_ref().map(Vec::len));
        }
        let deep = ours::dfs("a", next, is_goal).ok().filter(|path| graph.cost(path) > 0);
        assert_eq!(deep.is_some(), peer::dfs("a", next, is_goal).is_some());
        assert!(ours::bfs_reach("a", next).eq(peer::bfs_reach("a", next)));
        assert!(ours::dfs_reach("a", next).eq(peer::dfs_reach("a", next)));
    }
    for graph in Graph::all(true) {
        let next = |from: &_| graph.next(from);
        assert_eq!(ours::count_paths("a", next, is_goal), peer::count_paths("a", next, is_goal));
    }
}

#[test]
fn trees_of_cheapest_paths_agree() {
    for graph in Graph::all(false) {
        let arcs = |from: &_| graph.arcs(from);
        let (found, expected) = (ours::dijkstra_all(&"a", arcs), peer::dijkstra_all(&"a", arcs));
        assert_eq!(found.len(), expected.len());
        for (node, (_, cost)) in &expected {
            assert_eq!([found[node].1, graph.cost(&ours::build_path(node, &found))], [*cost; 2]);
        }
        let (partial, end) = ours::dijkstra_partial(&"a", arcs, is_goal);
        assert_eq!(end, peer::dijkstra_partial(&"a", arcs, is_goal).1);
        assert_eq!(end.map(|end| partial[end].1), expected.get("i").map(|entry| entry.1));

        let reached: Vec<_> =
            ours::dijkstra_reach(&"a", arcs).map(|item| (item.total_cost, item.node)).collect();
        assert!(reached.is_sorted_by_key(|item| item.0));
        let by_peer = peer::dijkstra_reach(&"a", arcs).map(|item| (item.total_cost, item.node));
        assert_eq!(BTreeSet::from_iter(reached), by_peer.collect());
    }
}
