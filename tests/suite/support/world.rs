//! Small random graphs, and the enumeration of their paths.

use proptest::prelude::*;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Arc {
    pub id: usize,
    pub from: usize,
    pub to: usize,
    pub cost: u32,
    pub fuel: u32,
    pub charge: i32,
}

/// Has parallel arcs, self-loops and zero-cost cycles. Node 0 is the start.
#[derive(Clone, Debug, Serialize)]
pub struct World {
    pub arcs: Vec<Arc>,
    pub goals: Vec<bool>,
    /// Admissible, and most often inconsistent.
    pub estimates: Vec<u32>,
    pub tank: u32,
    pub most_places: u32,
    pub wants_even: bool,
}

pub fn worlds(nodes: usize, arcs: usize) -> impl Strategy<Value = World> {
    let world = move |nodes: usize| {
        let cost = prop_oneof![2 => Just(0), 6 => 1..6_u32, 2 => 6..30_u32];
        let arcs = prop::collection::vec((0..nodes, 0..nodes, cost, 0..5_u32, -2..3), nodes..=arcs);
        let places = prop::collection::vec(
            (prop::bool::weighted(0.15), prop_oneof![Just(0), Just(100), 0..100_u32]),
            nodes,
        );
        (arcs, places, 2..14_u32, 2..7_u32, any::<bool>())
    };
    (2..=nodes).prop_flat_map(world).prop_map(|(arcs, places, tank, most_places, wants_even)| {
        let arc = |(id, (from, to, cost, fuel, charge))| Arc { id, from, to, cost, fuel, charge };
        let goals =
            (0..places.len()).map(|node| places[node].0 || node + 1 == places.len()).collect();
        let arcs = arcs.into_iter().enumerate().map(arc).collect();
        let mut world = World { arcs, goals, estimates: Vec::new(), tank, most_places, wants_even };
        let remaining = |node| {
            world
                .simple_paths(node)
                .iter()
                .filter(|path| world.goals[path.end])
                .map(Path::cost)
                .min()
        };
        world.estimates = (0..places.len())
            .map(|node| remaining(node).unwrap_or(40) * places[node].1 / 100)
            .collect();
        world
    })
}

#[derive(Clone, Debug)]
pub struct Path {
    pub arcs: Vec<Arc>,
    pub end: usize,
}

impl Path {
    pub fn cost(&self) -> u32 {
        self.arcs.iter().map(|arc| arc.cost).sum()
    }
}

impl World {
    /// A world from `(from, to, cost, fuel)`, whose last node is the goal.
    pub fn of(arcs: &[(usize, usize, u32, u32)], estimates: &[u32], tank: u32) -> Self {
        let arc = |(id, &(from, to, cost, fuel))| Arc { id, from, to, cost, fuel, charge: 0 };
        let goals = (0..estimates.len()).map(|node| node + 1 == estimates.len()).collect();
        let arcs = arcs.iter().enumerate().map(arc).collect();
        Self {
            arcs,
            goals,
            estimates: estimates.to_vec(),
            tank,
            most_places: 32,
            wants_even: false,
        }
    }

    pub fn leaving(&self, node: usize) -> impl Iterator<Item = Arc> {
        self.arcs.iter().copied().filter(move |arc| arc.from == node)
    }

    pub fn entering(&self, node: usize) -> impl Iterator<Item = Arc> {
        self.arcs.iter().copied().filter(move |arc| arc.to == node)
    }

    /// Every path from `start` whose every step `allows`.
    pub fn paths(&self, start: usize, allows: impl Fn(&Path, &Arc) -> bool) -> Vec<Path> {
        let (mut paths, mut next) = (vec![Path { arcs: Vec::new(), end: start }], 0);
        while let Some(path) = paths.get(next).cloned() {
            let longer = |arc: Arc| Path { arcs: [&path.arcs[..], &[arc]].concat(), end: arc.to };
            paths.extend(self.leaving(path.end).filter(|arc| allows(&path, arc)).map(longer));
            next += 1;
        }
        paths
    }

    pub fn simple_paths(&self, start: usize) -> Vec<Path> {
        self.paths(start, |path, arc| {
            arc.to != start && path.arcs.iter().all(|earlier| earlier.to != arc.to)
        })
    }

    /// The simple paths from node 0 to a goal.
    pub fn solutions(&self) -> Vec<Path> {
        self.simple_paths(0).into_iter().filter(|path| self.goals[path.end]).collect()
    }

    pub fn optimum(&self) -> Option<u32> {
        self.solutions().iter().map(Path::cost).min()
    }

    /// Checks that the arcs are this world's and join up, and gives their path.
    pub fn follow(&self, start: usize, arcs: &[Arc]) -> Path {
        let end = arcs.iter().fold(start, |at, arc| {
            assert_eq!((arc.from, self.arcs[arc.id]), (at, *arc));
            arc.to
        });
        Path { arcs: arcs.to_vec(), end }
    }
}
