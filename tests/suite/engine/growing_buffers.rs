//! Searches large enough for every buffer to grow in the middle of an expansion.

use crate::support::*;
use search_runtime::{Limit, Limits, Search, Stop};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A scrambled graph whose heuristic is admissible, and far from consistent.
struct Maze {
    len: u32,
    degree: u32,
    dearest: u32,
    first_goal: u32,
    to_goal: Vec<u32>,
}

fn scramble(seed: u32) -> u32 {
    (u64::from(seed)
        .wrapping_mul(0x9E37_79B9_7F4A_7C15)
        .rotate_left(23)
        .wrapping_mul(0x2545_F491_4F6C_DD1D)
        >> 32) as u32
}

/// The cost of reaching each node from the nearest source.
fn distances(arcs: &[Vec<(u32, u32)>], sources: impl Iterator<Item = u32>) -> Vec<u32> {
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
    fn new(len: u32, degree: u32, dearest: u32, goals: u32) -> Self {
        let mut maze = Self { len, degree, dearest, first_goal: len - goals, to_goal: Vec::new() };
        let mut entering = vec![Vec::new(); len as usize];
        for from in 0..len {
            maze.arcs(from).for_each(|(to, cost)| entering[to as usize].push((from, cost)));
        }
        maze.to_goal = distances(&entering, maze.first_goal..len);
        maze
    }

    /// The first arc makes a ring, so that every node reaches the goal.
    fn arcs(&self, from: u32) -> impl Iterator<Item = (u32, u32)> {
        (0..self.degree).map(move |turn| {
            let roll = scramble(from * self.degree + turn);
            (if turn == 0 { from + 1 } else { roll } % self.len, scramble(roll) % self.dearest)
        })
    }

    fn estimate(&self, at: u32) -> u32 {
        self.to_goal[at as usize] / (1 + scramble(!at) % 8)
    }
}

macro_rules! room {
    ($name:ident $(, $key:ident = $value:expr)*) => {
        #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
        #[search(context = &Maze, cost = u32, goal = |at, maze| at.0 >= maze.first_goal $(, $key = $value)*)]
        #[search(successors = |at, maze| maze.arcs(at.0).map(|(to, cost)| (Self(to), cost)))]
        #[search(heuristic = |at, maze| maze.estimate(at.0))]
        #[search(summary(trail: u32, cached, step = |trail, step, _| scramble(trail ^ step.to.0)))]
        struct $name(u32);
    };
}

room!(Hashed);
room!(Indexed, index = |at, _| at.0 as usize, index_len = |maze| maze.len as usize);

/// A limit on children that strikes again and again makes a search set children aside. That
/// must give what passing them straight on gives.
fn assert_ways_agree<'c, P: Comparable + 'c>(
    mut direct: Driven<'c, P>,
    expansions: u64,
) -> Transcript<P> {
    let (mut paused, limits) = (direct.snapshot(), Limits::new().expanded(expansions));
    direct.set_limits(limits);
    let (transcript, mut solutions) = (direct.drain(), Vec::new());
    loop {
        paused.set_limits(limits.generated(paused.counts().generated + 101));
        let (found, stop, counts) = paused.drain();
        solutions.extend(found);
        if stop != Stop::Limit(Limit::Generated) {
            assert_eq!(transcript, (solutions, stop, counts));
            break;
        }
    }
    assert_eq!(direct.nearest(), paused.nearest());
    transcript
}

#[test]
fn large_graphs_give_the_same_paths_and_counts() {
    for (len, degree, dearest) in [(5000, 4, 9), (4000, 3, 100_000), (600, 70, 900), (60_000, 2, 5)]
    {
        let maze = Maze::new(len, degree, dearest, 1);
        for how in [How::BreadthFirst, How::Dijkstra, How::AStar] {
            let hashed = assert_ways_agree(how.on(Hashed(0).search(&maze)), u64::MAX);
            let indexed = assert_ways_agree(how.on(Indexed(0).search(&maze)), u64::MAX);
            if how.is_first_optimal() {
                assert_eq!([hashed.0[0].cost(), indexed.0[0].cost()], [maze.to_goal[0]; 2]);
                assert_eq!(indexed.2.reopened > 0, how.reads_heuristic());
            }
        }
    }
}

#[test]
fn every_strategy_stops_at_the_same_node() {
    let maze = Maze::new(3000, 3, 6, 1);
    for how in ALL {
        assert_ways_agree(how.on(Hashed(0).search(&maze)), 4000);
        assert_ways_agree(how.on(Indexed(0).search(&maze)), 4000);
    }
}

#[test]
fn large_trees_give_the_same_paths_and_counts() {
    #[derive(Clone, Debug, PartialEq, Search)]
    #[search(tree, cost = u32, goal = |at| at.0 % 1000 == 7)]
    #[search(successors = |at| [1, 2, 3].map(|turn| (Twig(scramble(at.0 ^ turn)), turn + at.0 % 5)))]
    struct Twig(u32);

    for how in [How::BreadthFirst, How::Dijkstra, How::AStar, How::IdaStar] {
        assert!(!assert_ways_agree(how.on(Twig(0).search()), 20_000).0.is_empty());
    }
}

/// Scores fall while tied nodes wait in a batch.
#[test]
fn batches_of_ties_give_each_goal_its_optimum_in_order() {
    let maze = Maze::new(250_000, 2, 4, 300);
    let leaving: Vec<_> = (0..maze.len).map(|from| maze.arcs(from).collect()).collect();
    let optima = distances(&leaving, 0..1);
    let (solutions, ..) = assert_ways_agree(How::AStar.on(Hashed(0).search(&maze)), 100_000);
    let mut least = optima[maze.first_goal as usize..].to_vec();
    least.sort_unstable();
    assert!(solutions.len() > 50);
    for (solution, least) in solutions.iter().zip(least) {
        assert_eq!(
            [solution.cost(); 2],
            [least, optima[solution.states()[solution.depth()].0 as usize]]
        );
    }
}

/// The duplicate check moves back while unchecked nodes still wait, so that
/// their lookups and their children's take turns at filling the table.
#[test]
fn the_table_grows_whichever_lookup_fills_it() {
    const LEN: u32 = 120_000;

    #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
    #[search(successors = |at| {
        let back = if at.0 > 16_000 { 3 } else { 0 };
        let onward = [2 * at.0 + 1, 2 * at.0 + 2].into_iter().filter(|&to| to < LEN);
        onward.chain(std::iter::repeat_n(0, back)).map(Fork)
    })]
    struct Fork(u32);

    for extra in 0..3 {
        let query = Fork(0).search().also_from((LEN..LEN + extra).map(Fork));
        let stats = assert_ways_agree(How::Dijkstra.on(query), u64::MAX).2;
        assert_eq!(stats.expanded, u64::from(LEN + extra));
    }
}
