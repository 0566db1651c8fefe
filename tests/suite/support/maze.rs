//! A large graph that is computed, with its distances as an oracle.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A scrambled graph whose heuristic is admissible, and far from consistent.
pub struct Maze {
    pub len: u32,
    degree: u32,
    dearest: u32,
    pub first_goal: u32,
    pub to_goal: Vec<u32>,
}

pub fn scramble(seed: u32) -> u32 {
    (u64::from(seed)
        .wrapping_mul(0x9E37_79B9_7F4A_7C15)
        .rotate_left(23)
        .wrapping_mul(0x2545_F491_4F6C_DD1D)
        >> 32) as u32
}

/// The cost of reaching each node from the nearest source.
pub fn distances(arcs: &[Vec<(u32, u32)>], sources: impl Iterator<Item = u32>) -> Vec<u32> {
    let mut distances = vec![u32::MAX; arcs.len()];
    let mut heap: BinaryHeap<_> = sources.map(|source| Reverse((0, source))).collect();
    while let Some(Reverse((cost, at))) = heap.pop() {
        if cost < distances[at as usize] {
            distances[at as usize] = cost;
            heap.extend(arcs[at as usize].iter().map(|arc| Reverse((cost + arc.1, arc.0))));
        }
    }
    distances
}

impl Maze {
    /// The last nodes are the goals.
    pub fn new(len: u32, degree: u32, dearest: u32, goals: u32) -> Self {
        let mut maze = Self { len, degree, dearest, first_goal: len - goals, to_goal: Vec::new() };
        let mut entering = vec![Vec::new(); len as usize];
        for from in 0..len {
            maze.arcs(from).for_each(|(to, cost)| entering[to as usize].push((from, cost)));
        }
        maze.to_goal = distances(&entering, maze.first_goal..len);
        maze
    }

    /// The first arc makes a ring, so that every node reaches the goal.
    pub fn arcs(&self, from: u32) -> impl Iterator<Item = (u32, u32)> {
        (0..self.degree).map(move |turn| {
            let roll = scramble(from * self.degree + turn);
            (if turn == 0 { from + 1 } else { roll } % self.len, scramble(roll) % self.dearest)
        })
    }

    pub fn estimate(&self, at: u32) -> u32 {
        self.to_goal[at as usize] / (1 + scramble(!at) % 8)
    }
}
