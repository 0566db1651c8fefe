//! Searches large enough for every buffer to grow in the middle of an expansion.

use crate::support::maze::{Maze, distances, scramble};
use crate::support::*;
use search_runtime::{Limit, Limits, Search, Stop};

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

/// A limit on children that strikes again and again pauses the general loop in the middle of
/// expansions. That must give what one unbroken run gives.
fn assert_ways_agree<'c, P: Comparable + 'c>(
    mut unbroken: Driven<'c, P>,
    expansions: u64,
) -> Transcript<P> {
    let (mut paused, limits) = (unbroken.snapshot(), Limits::new().expanded(expansions));
    unbroken.set_limits(limits);
    let (transcript, mut solutions) = (unbroken.drain(), Vec::new());
    loop {
        paused.set_limits(limits.generated(paused.counts().generated + 101));
        let (found, stop, counts) = paused.drain();
        solutions.extend(found);
        if stop != Stop::Limit(Limit::Generated) {
            assert_eq!(transcript, (solutions, stop, counts));
            break;
        }
    }
    assert_eq!(unbroken.nearest(), paused.nearest());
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
