//! The peers, each used as its own documentation shows.

use crate::works::{Answer, Square};
use ordered_float::OrderedFloat;
use pathfinding::prelude::{astar, bfs, dijkstra, idastar};
use petgraph::graph::{DiGraph, NodeIndex};
use rpid::prelude::{Bound, Dominance, Dp, SearchParameters};
use search_examples::grid::{Cell, Map};
use search_examples::hanoi::Towers;
use search_examples::puzzle::{Board, Frame, LooseBoard, LooseFrame};
use search_examples::roads::{Junction, Network};
use search_examples::tsptw::{Instance, Tour};
use std::cmp::Ordering;
use std::hint::black_box;

/// Calls a `pathfinding` function, and counts the calls of its successors.
macro_rules! counted {
    ($search:ident($start:expr, |$state:ident| $successors:expr, $($hooks:expr),*), $cost:expr) => {{
        let mut expanded = 0;
        let found = $search($start, |$state| { expanded += 1; $successors }, $($hooks),*);
        (black_box(found).map_or(0.0, $cost), expanded)
    }};
}

pub fn puzzle_astar(start: Board, frame: &Frame) -> Answer {
    counted!(
        astar(
            &start,
            |board| board.slides(frame).map(|slide| (slide.1, 1)),
            |board| board.distance,
            |board| board.distance == 0
        ),
        |found| found.1.into()
    )
}

pub fn puzzle_ida(start: Board, frame: &Frame) -> Answer {
    counted!(
        idastar(
            &start,
            |board| board.slides(frame).map(|slide| (slide.1, 1)),
            |board| board.distance,
            |board| board.distance == 0
        ),
        |found| found.1.into()
    )
}

/// The successors may not borrow their state here, and a `Vec` of them is the
/// usual way out. An array spares that allocation.
pub fn loose_puzzle(start: &LooseBoard, frame: &LooseFrame) -> Answer {
    let successors = |board: &LooseBoard| {
        let mut slides = board.slides(frame).map(|slide| (slide.1, 1));
        std::array::from_fn::<_, 4, _>(|_| slides.next()).into_iter().flatten()
    };
    counted!(
        astar(
            start,
            |board| successors(board),
            |board| board.distance(frame),
            |board| board.0 == frame.goal
        ),
        |found| found.1.into()
    )
}

pub fn grid(map: &Map, start: Cell, target: Cell) -> Answer {
    counted!(
        astar(
            &start,
            |cell| cell.neighbours(map).map(|(next, length)| (next, OrderedFloat(length))),
            |cell| OrderedFloat(cell.octile(target)),
            |cell| *cell == target
        ),
        |found| found.1.0
    )
}

pub fn integer_grid(map: &Map, start: Square, target: Cell) -> Answer {
    counted!(
        astar(&start, |at| at.neighbours(map), |at| at.octile(target), |at| at.0 == target),
        |found| found.1.into()
    )
}

pub fn roads(network: &Network, start: Junction, target: Junction) -> Answer {
    counted!(
        dijkstra(&start, |junction| junction.roads(network), |junction| *junction == target),
        |found| found.1 as f64
    )
}

pub fn hanoi(discs: u32) -> Answer {
    let solved = Towers::solved(discs);
    counted!(
        bfs(
            &Towers(0),
            |towers| towers.moves(discs).map(|step| step.1),
            |towers| *towers == solved
        ),
        |path| (path.len() - 1) as f64
    )
}

pub fn as_petgraph(network: &Network) -> DiGraph<(), u32> {
    let mut graph = DiGraph::new();
    (0..network.nodes()).for_each(|_| _ = graph.add_node(()));
    graph.extend_with_edges(
        (0..network.nodes() as u32)
            .flat_map(|from| network.leaving(from).iter().map(move |arc| (from, arc.0.0, arc.1))),
    );
    graph
}

/// Its `dijkstra` gives no path, which spares it some work.
pub fn roads_by_petgraph(graph: &DiGraph<(), u32>, start: Junction, target: Junction) -> Answer {
    let [start, target] = [start, target].map(|junction| NodeIndex::new(junction.0 as usize));
    let distances =
        petgraph::algo::dijkstra(graph, start, Some(target), |edge| u64::from(*edge.weight()));
    (distances.get(&target).map_or(0.0, |&distance| distance as f64), distances.len() as u64)
}

/// The same model: the clock is part of the state, and dominance compares it.
#[derive(Clone)]
struct Model<'a>(&'a Instance);

impl Dp for Model<'_> {
    type State = (Tour, u32);
    type CostType = i32;
    type Label = u8;

    fn get_target(&self) -> Self::State {
        (self.0.start(), 0)
    }

    fn get_successors(
        &self,
        &(tour, clock): &Self::State,
    ) -> impl IntoIterator<Item = (Self::State, i32, u8)> {
        tour.steps(self.0).filter_map(move |(next, travel)| {
            let clock = self.0.arrive(clock, travel, next.at);
            (!next.is_late(clock, self.0)).then_some(((next, clock), travel as i32, next.at))
        })
    }

    fn get_base_cost(&self, state: &Self::State) -> Option<i32> {
        (state.0.unvisited == 0).then_some(0)
    }
}

impl Dominance for Model<'_> {
    type State = (Tour, u32);
    type Key = (u128, u8);

    fn get_key(&self, state: &Self::State) -> Self::Key {
        (state.0.unvisited, state.0.at)
    }

    fn compare(&self, a: &Self::State, b: &Self::State) -> Option<Ordering> {
        Some(b.1.cmp(&a.1))
    }
}

impl Bound for Model<'_> {
    type State = (Tour, u32);
    type CostType = i32;

    fn get_dual_bound(&self, state: &Self::State) -> Option<i32> {
        Some(state.0.bound() as i32)
    }
}

pub fn tour(instance: &Instance) -> Answer {
    let parameters = SearchParameters { quiet: true, ..SearchParameters::default() };
    let solution = black_box(rpid::solvers::create_astar(Model(instance), parameters).search());
    (solution.cost.map_or(0.0, f64::from), solution.expanded as u64)
}

pub fn tour_by_beam(instance: &Instance) -> Answer {
    let parameters = SearchParameters { quiet: true, ..SearchParameters::default() };
    let solution = black_box(
        rpid::solvers::create_cabs(Model(instance), parameters, Default::default()).search(),
    );
    (solution.cost.map_or(0.0, f64::from), solution.expanded as u64)
}

#[cfg(feature = "cluster")]
pub fn tour_by_parallel_beam(instance: &Instance) -> Answer {
    let parameters = SearchParameters { quiet: true, ..SearchParameters::default() };
    let mut solver =
        rpid::solvers::create_parallel_cabs(Model(instance), parameters, Default::default(), 2);
    let solution = black_box(solver.search());
    (solution.cost.map_or(0.0, f64::from), solution.expanded as u64)
}
