//! Large sets of labels, against an oracle that keeps every undominated label in a list.

use crate::support::maze::{Maze, scramble};
use crate::support::*;
use search_runtime::{Duplicates, Limit, Limits, Recomputed, Search, Stop, UntilExpanded};
use std::collections::VecDeque;

fn toll(from: u32, to: u32) -> u32 {
    scramble(from << 16 | to) % 40
}

fn wear(from: u32, to: u32) -> u32 {
    scramble(to << 16 | from) % 40
}

/// The undominated triples of cost, toll and wear at the maze's one goal, in order.
fn front(maze: &Maze, has_wear: bool) -> Vec<[u32; 3]> {
    let covers = |a: &[u32; 3], b: &[u32; 3]| (0..3).all(|part| a[part] <= b[part]);
    let mut labels = vec![Vec::new(); maze.len as usize];
    let mut queue = VecDeque::from([(0, [0; 3])]);
    while let Some((at, label)) = queue.pop_front() {
        let known = &mut labels[at as usize];
        if known.iter().any(|old| covers(old, &label)) {
            continue;
        }
        known.retain(|old| !covers(&label, old));
        known.push(label);
        queue.extend(maze.arcs(at).map(|(to, cost)| {
            let wear = if has_wear { wear(at, to) } else { 0 };
            (to, [label[0] + cost, label[1] + toll(at, to), label[2] + wear])
        }));
    }
    let mut front = labels.pop().unwrap();
    front.sort_unstable();
    front
}

macro_rules! room {
    ($name:ident, $cost:ident, $($keys:tt)*) => {
        #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
        #[search(context = &Maze, cost = $cost, goal = |at, maze| at.0 >= maze.first_goal)]
        #[search(successors = |at, maze| maze.arcs(at.0).map(|(to, cost)| (Self(to), cost as $cost)))]
        #[search(heuristic = |at, maze| maze.estimate(at.0) as $cost)]
        #[search(summary(toll: u32, cached, step = |sum, step, _| sum + toll(step.from.0, step.to.0), prefer = less), $($keys)*)]
        struct $name(u32);
    };
}

room!(Tolled, u32, index = |at, _| at.0 as usize, index_len = |maze| maze.len as usize);
room!(Float, f64, index = |at, _| at.0 as usize, index_len = |maze| maze.len as usize);
room!(Hashed, u32,);
room!(Worn, u32, summary(wear: u32, cached, step = |sum, step, _| sum + wear(step.from.0, step.to.0), prefer = less));

/// The maze's heuristic is inconsistent, so that cheaper labels come after dearer ones.
#[test]
fn one_summary_gives_the_front_under_every_setting() {
    for (len, degree, dearest) in [(300, 6, 40), (900, 3, 3), (4000, 5, 5000)] {
        let maze = &Maze::new(len, degree, dearest, 1);
        let expected = front(maze, false);
        macro_rules! assert_front {
            ($($solver:expr),+ $(,)?) => {$(
                let found = $solver.pareto().unwrap();
                let found = found.iter().map(|path| [path.cost() as u32, path.summary().toll, 0]);
                assert_eq!(found.collect::<Vec<_>>(), expected, stringify!($solver));
            )+};
        }
        let query = || Tolled(0).search(maze);
        assert_front!(
            query().astar(),
            query().dijkstra(),
            query().max_depth(1000).astar(),
            query().limits(Limits::new().memory(1 << 26)).astar(),
            query().storage::<Recomputed>().astar(),
            query().storage::<UntilExpanded>().astar(),
            query().duplicates(Duplicates::AtExpansion).astar(),
            Float(0).search(maze).astar(),
            Hashed(0).search(maze).astar(),
            Hashed(0).search(maze).dijkstra(),
        );
    }
}

/// Sets of eight labels or more move to arrays, unless the memory limit leaves no room for them.
#[test]
fn large_sets_survive_pauses_and_a_rising_memory_limit() {
    let maze = &Maze::new(150, 8, 40, 1);
    let expected = front(maze, true);
    assert!(expected.len() > 8);
    for how in [How::LabelCorrecting, How::AStar] {
        for mut memory in [20_000, 1 << 26] {
            let (mut solver, mut found) = (how.on(Worn(0).search(maze)), Vec::new());
            loop {
                solver.set_limits(
                    Limits::new().memory(memory).expanded(solver.counts().expanded + 97),
                );
                let (solutions, stop, _) = solver.drain();
                found.extend(
                    solutions
                        .iter()
                        .map(|path| [path.cost(), path.summary().toll, path.summary().wear]),
                );
                match stop {
                    Stop::Limit(Limit::Memory) => memory += memory / 8,
                    Stop::Limit(_) => solver = solver.snapshot(),
                    _ => break,
                }
            }
            // Among equally cheap solutions, a dominated one may come before the one that beats it.
            found.sort_unstable();
            let is_beaten = |label: &[u32; 3]| {
                expected.iter().any(|best| {
                    best != label
                        && best[0] == label[0]
                        && best[1] <= label[1]
                        && best[2] <= label[2]
                })
            };
            found.retain(|label| !is_beaten(label));
            assert_eq!(found, expected, "{how:?}");
        }
    }
}

/// Equally cheap labels leave the open list worst first, so that each is expanded in vain unless
/// the search turns to comparing open labels.
#[test]
fn parallel_arcs_of_one_cost_are_not_expanded_one_by_one() {
    #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
    #[search(context = bool, action = u32, cost = u32, goal = |at, _| at.0 == 200)]
    #[search(index = |at, _| at.0 as usize, index_len = |_| 201)]
    #[search(successors = |at, &rises| {
        let (to, tolls) = (at.0 + 1, 0..if at.0 < 200 { 50 } else { 0 });
        tolls.map(move |toll| (if rises { toll } else { 49 - toll }, Stage(to), 1))
    })]
    #[search(summary(toll: u32, cached, step = |toll, step, _| toll + step.action, prefer = less))]
    struct Stage(u32);

    for rises in [false, true] {
        let mut solver = Stage(0).search(rises).dijkstra();
        assert_eq!(solver.solve().map(|path| (path.cost(), path.summary().toll)), Ok((200, 0)));
        assert!(solver.stats().expanded <= 600, "{:?}", solver.stats());
    }
}
