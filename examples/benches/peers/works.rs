//! What is measured. Every contender builds its paths, and calls the same
//! domain code.

pub use crate::support::table::Answer;
use crate::support::table::{Work, answer, measure};
use crate::{by_hand, inputs, others};
use search_examples::grid::{Cell, Map, Trip};
use search_examples::hanoi::Towers;
use search_runtime::{Duplicates, Search};

const ALL: &[&str] = &["derive", "pathfinding", "by hand"];
const UNTUNED: &[&str] = &["derive", "pathfinding"];
const BEAMS: &[&str] = match cfg!(feature = "cluster") {
    true => &["derive", "rpid", "derive, two threads", "rpid, two threads"],
    false => &["derive", "rpid"],
};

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
    Work { name: "Grid A*, large integer costs", contenders: UNTUNED, run: integer_grid },
    Work {
        name: "Vermont roads",
        contenders: &["derive", "pathfinding", "petgraph", "by hand"],
        run: roads,
    },
    Work { name: "Hanoi BFS, 11 discs", contenders: ALL, run: hanoi },
    Work { name: "TSPTW A*", contenders: &["derive", "rpid", "by hand"], run: tours },
    Work { name: "TSPTW `anytime_beam`", contenders: BEAMS, run: tours_by_beam },
    Work { name: "Vec board A*", contenders: UNTUNED, run: loose_boards },
    Work { name: "20 expansions, hashed", contenders: UNTUNED, run: tiny_boards },
    Work { name: "20 expansions, indexed", contenders: UNTUNED, run: tiny_trips },
];

fn korf() -> Vec<(search_examples::puzzle::Board, search_examples::puzzle::Frame)> {
    inputs::boards(&[2, 9, 12]).iter().filter_map(|puzzle| puzzle.packed()).collect()
}

fn puzzle_astar(contender: &str) {
    measure(&korf(), |(board, frame)| match contender {
        "derive" => answer(&mut board.search(frame).astar(), f64::from),
        "pathfinding" => others::puzzle_astar(*board, frame),
        _ => by_hand::puzzle::astar(*board, frame),
    });
}

fn puzzle_ida(contender: &str) {
    measure(&korf(), |(board, frame)| match contender {
        "derive" => answer(&mut board.search(frame).ida_star(), f64::from),
        "derive, `StepBack`" => {
            answer(&mut board.search(frame).duplicates(Duplicates::StepBack).ida_star(), f64::from)
        }
        "pathfinding" => others::puzzle_ida(*board, frame),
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
        "pathfinding" => others::grid(map, start, target),
        _ => tuned.solve(map, start, target),
    });
}

fn roads(contender: &str) {
    let (network, queries) = &inputs::roads();
    let mut solver = queries[0].0.search((network, queries[0].1)).dijkstra();
    let (graph, mut tuned) = (others::as_petgraph(network), by_hand::roads::Solver::new(network));
    measure(queries, |&(start, target)| match contender {
        "derive" => {
            solver.restart(start, (network, target));
            answer(&mut solver, |cost| cost as f64)
        }
        "pathfinding" => others::roads(network, start, target),
        "petgraph" => others::roads_by_petgraph(&graph, start, target),
        _ => tuned.solve(network, start, target),
    });
}

fn hanoi(contender: &str) {
    measure([11], |discs| match contender {
        "derive" => answer(&mut Towers(0).search(discs).breadth_first(), f64::from),
        "pathfinding" => others::hanoi(discs),
        _ => by_hand::hanoi::solve(discs),
    });
}

fn tours(contender: &str) {
    measure(&inputs::tours(), |instance| match contender {
        "derive" => answer(&mut instance.start().search(instance).astar(), f64::from),
        "rpid" => others::tour(instance),
        _ => by_hand::tsptw::solve(instance),
    });
}

fn tours_by_beam(contender: &str) {
    macro_rules! last_answer {
        ($solver:expr) => {{
            let mut solver = $solver;
            let best = solver.solutions().map_while(Result::ok).last();
            (best.map_or(0.0, |tour| tour.cost().into()), solver.stats().expanded)
        }};
    }
    measure(&inputs::tours(), |instance| {
        let solver = instance.start().search(instance).anytime_beam(1);
        match contender {
            "rpid" => others::tour_by_beam(instance),
            #[cfg(feature = "cluster")]
            "rpid, two threads" => others::tour_by_parallel_beam(instance),
            #[cfg(feature = "cluster")]
            "derive, two threads" => {
                last_answer!(solver.on_cluster(search_runtime::Cluster::new(2)))
            }
            _ => last_answer!(solver),
        }
    });
}

/// A cell whose steps cost 58854 and 83232, which are nearly as 1 to √2.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Search)]
#[search(context = Trip<'_>, cost = u32, successors = |at, trip| at.neighbours(trip.map))]
#[search(goal = |at, trip| at.0 == trip.target, heuristic = |at, trip| at.octile(trip.target))]
#[search(index = |at, trip| trip.map.index(at.0), index_len = |trip| trip.map.cells())]
pub struct Square(pub Cell);

impl Square {
    #[inline]
    pub fn neighbours(self, map: &Map) -> impl Iterator<Item = (Self, u32)> + use<> {
        self.0
            .neighbours(map)
            .map(|(next, length)| (Self(next), if length > 1.0 { 83232 } else { 58854 }))
    }

    #[inline]
    pub fn octile(self, target: Cell) -> u32 {
        let (dx, dy) = (self.0.x.abs_diff(target.x), self.0.y.abs_diff(target.y));
        58854 * u32::from(dx.max(dy)) + (83232 - 58854) * u32::from(dx.min(dy))
    }
}

fn integer_grid(contender: &str) {
    let (map, queries) = &inputs::grid("random512-10-0");
    let mut solver = Square(queries[0].0).search(Trip { map, target: queries[0].1 }).astar();
    measure(queries, |&(start, target)| match contender {
        "derive" => {
            solver.restart(Square(start), Trip { map, target });
            answer(&mut solver, f64::from)
        }
        _ => others::integer_grid(map, Square(start), target),
    });
}

fn loose_boards(contender: &str) {
    let boards: Vec<_> =
        inputs::boards(&[9, 12, 19, 30, 31, 42]).iter().map(|puzzle| puzzle.loose()).collect();
    measure(&boards, |(board, frame)| match contender {
        "derive" => answer(&mut board.search(frame).astar(), f64::from),
        _ => others::loose_puzzle(board, frame),
    });
}

/// Each query builds a new solver.
fn tiny_boards(contender: &str) {
    let boards = (0..).filter_map(|seed| inputs::scrambled(seed, 14).packed());
    let is_tiny = |expanded: u64| (18..=22).contains(&expanded);
    let boards: Vec<_> = boards
        .filter(|(board, frame)| is_tiny(others::puzzle_astar(*board, frame).1))
        .take(100)
        .collect();
    measure(std::iter::repeat_n(&boards, 1000).flatten(), |(board, frame)| match contender {
        "derive" => answer(&mut board.search(frame).astar(), f64::from),
        _ => others::puzzle_astar(*board, frame),
    });
}

/// Each query builds a new solver, on a map of a quarter of a million cells.
fn tiny_trips(contender: &str) {
    let (map, queries) = &inputs::grid("random512-10-0");
    let nearby = queries.iter().flat_map(|&(start, _)| {
        (5..20).map(move |step| (start, map.cell((map.index(start) + step) % map.cells())))
    });
    let is_tiny = |&(start, target): &_| {
        map.objection(target).is_none() && (18..=22).contains(&others::grid(map, start, target).1)
    };
    let trips: Vec<_> = nearby.filter(is_tiny).take(100).collect();
    measure(std::iter::repeat_n(&trips, 1000).flatten(), |&(start, target)| match contender {
        "derive" => answer(&mut start.search(Trip { map, target }).astar(), |cost| cost),
        _ => others::grid(map, start, target),
    });
}
