//! What is measured. Every contender builds its paths, and calls the same
//! domain code.

use crate::support::report;
use crate::{by_hand, inputs, rivals};
use search_examples::grid::Trip;
use search_examples::hanoi::Towers;
use search_runtime::strategy::Strategy;
use search_runtime::{Duplicates, Problem, Solver};
use std::hint::black_box;

/// A cost, which is zero without a solution, and the expansions.
pub type Answer = (f64, u64);

pub struct Work {
    pub name: &'static str,
    /// The derive, then the main peer.
    pub contenders: &'static [&'static str],
    pub run: fn(&str),
}

const ALL: &[&str] = &["derive", "pathfinding", "by hand"];
const UNTUNED: &[&str] = &["derive", "pathfinding"];

pub const WORKS: &[Work] = &[
    Work { name: "15-puzzle A*", contenders: ALL, run: puzzle_astar },
    Work {
        name: "15-puzzle IDA*",
        contenders: &["derive", "pathfinding", "by hand", "derive, `StepBack`"],
        run: puzzle_ida,
    },
    Work {
        name: "Grid A*, 16room_000",
        contenders: ALL,
        run: |contender| grid("16room_000", contender),
    },
    Work { name: "Grid A*, brc202d", contenders: ALL, run: |contender| grid("brc202d", contender) },
    Work { name: "Grid A*, den520d", contenders: ALL, run: |contender| grid("den520d", contender) },
    Work {
        name: "Grid A*, maze512-32-0",
        contenders: ALL,
        run: |contender| grid("maze512-32-0", contender),
    },
    Work {
        name: "Grid A*, random512-10-0",
        contenders: ALL,
        run: |contender| grid("random512-10-0", contender),
    },
    Work {
        name: "Vermont roads",
        contenders: &["derive", "pathfinding", "petgraph", "by hand"],
        run: roads,
    },
    Work { name: "Hanoi BFS, 11 discs", contenders: ALL, run: hanoi },
    Work { name: "TSPTW A*", contenders: &["derive", "rpid", "by hand"], run: tours },
    Work { name: "Vec board A*", contenders: UNTUNED, run: loose_boards },
    Work { name: "20 expansions, hashed", contenders: UNTUNED, run: tiny_boards },
    Work { name: "20 expansions, indexed", contenders: UNTUNED, run: tiny_trips },
];

fn measure<Q>(queries: impl IntoIterator<Item = Q>, mut solve: impl FnMut(Q) -> Answer) {
    report(|| {
        queries
            .into_iter()
            .map(|query| solve(black_box(query)))
            .fold((0.0, 0), |sum, one| (sum.0 + one.0, sum.1 + one.1))
    });
}

fn answer<'c, P: Problem + 'c, S: Strategy<'c, P>>(
    solver: &mut Solver<'c, P, S>,
    number: impl Fn(P::Cost) -> f64,
) -> Answer {
    (
        black_box(solver.solve()).map_or(0.0, |solution| number(solution.cost())),
        solver.stats().expanded,
    )
}

fn korf() -> Vec<(search_examples::puzzle::Board, search_examples::puzzle::Frame)> {
    inputs::boards(&[2, 9, 12]).iter().filter_map(|puzzle| puzzle.packed()).collect()
}

fn puzzle_astar(contender: &str) {
    measure(&korf(), |(board, frame)| match contender {
        "derive" => answer(&mut board.search(frame).astar(), f64::from),
        "pathfinding" => rivals::puzzle_astar(*board, frame),
        _ => by_hand::puzzle::astar(*board, frame),
    });
}

fn puzzle_ida(contender: &str) {
    measure(&korf(), |(board, frame)| match contender {
        "derive" => answer(&mut board.search(frame).ida_star(), f64::from),
        "derive, `StepBack`" => {
            answer(&mut board.search(frame).duplicates(Duplicates::StepBack).ida_star(), f64::from)
        }
        "pathfinding" => rivals::puzzle_ida(*board, frame),
        _ => by_hand::puzzle::ida_star(*board, frame),
    });
}

fn grid(name: &str, contender: &str) {
    let (map, queries) = &inputs::grid(name);
    let mut solver = queries[0].0.search(Trip { map, target: queries[0].1 }).astar();
    let mut tuned = by_hand::grid::Solver::default();
    measure(queries, |&(start, target)| match contender {
        "derive" => {
            solver.restart(start, Trip { map, target });
            answer(&mut solver, |cost| cost)
        }
        "pathfinding" => rivals::grid(map, start, target),
        _ => tuned.solve(map, start, target),
    });
}

fn roads(contender: &str) {
    let (network, queries) = &inputs::roads();
    let mut solver = queries[0].0.search((network, queries[0].1)).dijkstra();
    let (graph, mut tuned) = (rivals::as_petgraph(network), by_hand::roads::Solver::new(network));
    measure(queries, |&(start, target)| match contender {
        "derive" => {
            solver.restart(start, (network, target));
            answer(&mut solver, |cost| cost as f64)
        }
        "pathfinding" => rivals::roads(network, start, target),
        "petgraph" => rivals::roads_by_petgraph(&graph, start, target),
        _ => tuned.solve(network, start, target),
    });
}

fn hanoi(contender: &str) {
    measure([11], |discs| match contender {
        "derive" => answer(&mut Towers(0).search(discs).breadth_first(), f64::from),
        "pathfinding" => rivals::hanoi(discs),
        _ => by_hand::hanoi::solve(discs),
    });
}

fn tours(contender: &str) {
    measure(std::iter::repeat_n(&inputs::tours(), 100).flatten(), |instance| match contender {
        "derive" => answer(&mut instance.start().search(instance).astar(), f64::from),
        "rpid" => rivals::tour(instance),
        _ => by_hand::tsptw::solve(instance),
    });
}

fn loose_boards(contender: &str) {
    let boards: Vec<_> =
        inputs::boards(&[9, 12, 19, 30, 31, 42]).iter().map(|puzzle| puzzle.loose()).collect();
    measure(&boards, |(board, frame)| match contender {
        "derive" => answer(&mut board.search(frame).astar(), f64::from),
        _ => rivals::loose_puzzle(board, frame),
    });
}

/// Each query builds a new solver.
fn tiny_boards(contender: &str) {
    let boards = (0..).filter_map(|seed| inputs::scrambled(seed, 14).packed());
    let is_tiny = |expanded: u64| (18..=22).contains(&expanded);
    let boards: Vec<_> = boards
        .filter(|(board, frame)| is_tiny(rivals::puzzle_astar(*board, frame).1))
        .take(100)
        .collect();
    measure(std::iter::repeat_n(&boards, 1000).flatten(), |(board, frame)| match contender {
        "derive" => answer(&mut board.search(frame).astar(), f64::from),
        _ => rivals::puzzle_astar(*board, frame),
    });
}

/// Each query builds a new solver, on a map of a quarter of a million cells.
fn tiny_trips(contender: &str) {
    let (map, queries) = &inputs::grid("random512-10-0");
    let nearby = queries.iter().flat_map(|&(start, _)| {
        (5..20).map(move |step| (start, map.cell((map.index(start) + step) % map.cells())))
    });
    let is_tiny = |&(start, target): &_| {
        map.objection(target).is_none() && (18..=22).contains(&rivals::grid(map, start, target).1)
    };
    let trips: Vec<_> = nearby.filter(is_tiny).take(100).collect();
    measure(std::iter::repeat_n(&trips, 1000).flatten(), |&(start, target)| match contender {
        "derive" => answer(&mut start.search(Trip { map, target }).astar(), |cost| cost),
        _ => rivals::grid(map, start, target),
    });
}
