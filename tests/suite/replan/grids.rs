//! Grids whose hooks are written as games write them: one function gives both the successors and
//! the predecessors, and only the cell that a step enters is tested.

use super::{dijkstra, unpaused};
use crate::support::seeded;
use fastrand::Rng;
use proptest::prelude::*;
use search_runtime::{Limits, Replanner, Search, Stop};
use std::f32::consts::SQRT_2;

const SIDE: i8 = 8;
const CELLS: usize = 64;

struct Walls([bool; CELLS]);

impl Walls {
    fn is_open(&self, (x, y): (i8, i8)) -> bool {
        (0..SIDE).contains(&x) && (0..SIDE).contains(&y) && !self.0[number((x, y))]
    }

    /// A unit may leave a cell that has closed on it, so a wall has a cost too.
    fn costs_to(&self, target: usize) -> Vec<f64> {
        let steps = |from| around(place(from)).map(move |(to, cost)| (from, to, cost));
        let open = (0..CELLS).flat_map(steps).filter(|step| self.is_open(step.1));
        let arcs: Vec<_> = open.map(|(from, to, cost)| (from, number(to), cost.into())).collect();
        dijkstra(CELLS, &arcs, target)
    }
}

fn number((x, y): (i8, i8)) -> usize {
    (y * SIDE + x) as usize
}

fn place(number: usize) -> (i8, i8) {
    (number as i8 % SIDE, number as i8 / SIDE)
}

fn around((x, y): (i8, i8)) -> [((i8, i8), f32); 8] {
    let steps = [(1, 0), (0, 1), (-1, 0), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)];
    steps.map(|(dx, dy)| ((x + dx, y + dy), if dx * dy == 0 { 1.0 } else { SQRT_2 }))
}

fn octile(from: (i8, i8), to: (i8, i8)) -> f32 {
    let (dx, dy) = (from.0.abs_diff(to.0), from.1.abs_diff(to.1));
    f32::from(dx.max(dy)) + (SQRT_2 - 1.0) * f32::from(dx.min(dy))
}

/// `legal` tests the cell. The state is compact, of a fixed width, and indexed by its ranges.
#[derive(Clone, Copy, Debug, PartialEq, Search)]
#[search(compact, context = &Walls, cost = f32, legal = |at, walls| walls.is_open((at.0, at.1)))]
#[search(successors = Self::steps, predecessors = Self::steps)]
#[search(heuristic_to = |from, to, _| octile((from.0, from.1), (to.0, to.1)))]
struct Screened(#[search(range = 0..8)] i8, #[search(range = 0..8)] i8);

impl Screened {
    fn steps(&self, _: &Walls) -> [(Self, f32); 8] {
        around((self.0, self.1)).map(|((x, y), cost)| (Self(x, y), cost))
    }
}

/// The hook itself tests the cell, so it lists predecessors even for a wall.
#[derive(Clone, Copy, Debug, PartialEq, Search)]
#[search(context = &Walls, cost = f32, key = |at, _| (at.1, at.0))]
#[search(successors = Self::steps, predecessors = Self::steps)]
#[search(heuristic_to = |from, to, _| octile((from.0, from.1), (to.0, to.1)))]
struct Filtered(i8, i8);

impl Filtered {
    fn steps(&self, walls: &Walls) -> Vec<(Self, f32)> {
        let open = around((self.0, self.1)).into_iter().filter(|step| walls.is_open(step.0));
        open.map(|((x, y), cost)| (Self(x, y), cost)).collect()
    }
}

/// Opens and closes cells, also under the start and the target, and checks a path or a step
/// after each. `$names_the_cell` says whether `changed` gets the cell or only its neighbours.
macro_rules! play {
    ($state:ident, $seed:expr, $names_the_cell:expr) => {{
        let mut rng = Rng::with_seed($seed);
        let state = |(x, y)| $state(x, y);
        let mut walls = Walls(std::array::from_fn(|_| rng.u8(..3) == 0));
        let target = rng.usize(..CELLS);
        let mut planner = Replanner::new(state(place(target)));
        for _ in 0..40 {
            let cell = rng.usize(..CELLS);
            walls.0[cell] ^= true;
            planner.changed(around(place(cell)).map(|step| state(step.0)));
            planner.changed($names_the_cell.then(|| state(place(cell))));

            planner.set_limits(Limits::new().expanded(rng.u64(1..60)));
            let (from, costs) = (rng.usize(..CELLS), walls.costs_to(target));
            let start = state(place(from));
            let cost_by = |next: $state| {
                assert!(walls.is_open((next.0, next.1)));
                f64::from(octile(place(from), (next.0, next.1))) + costs[number((next.0, next.1))]
            };
            let found = match rng.u8(..3) {
                0 => {
                    let _ = planner.next_step(&start, &walls);
                    continue;
                }
                1 if $names_the_cell => unpaused(|| planner.next_step(&start, &walls))
                    .map(|next| next.map_or(0.0, cost_by)),
                _ => unpaused(|| planner.path_from(&start, &walls)).map(|path| path.cost().into()),
            };
            match found {
                Ok(cost) => assert!((cost - costs[from]).abs() < 1e-4, "{cost}, {}", costs[from]),
                Err(stop) => assert_eq!((stop, costs[from]), (Stop::Exhausted, f64::INFINITY)),
            }
        }
    }};
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 0, ..seeded(30) })]

    #[test]
    fn doors_that_legal_tests_open_and_close(seed: u64, names_the_cell: bool) {
        play!(Screened, seed, names_the_cell);
    }

    #[test]
    fn doors_that_the_hook_tests_open_and_close(seed: u64, names_the_cell: bool) {
        play!(Filtered, seed, names_the_cell);
    }
}
