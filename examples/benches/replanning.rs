//! A `Replanner` beside A* from scratch, while cells close ahead of the units.
//!
//! Arguments select maps or works by name, as in `cargo bench --bench replanning -- den520d`.

#[path = "support/inputs.rs"]
mod inputs;
mod support;

use fastrand::Rng;
use search_examples::grid::{Cell, Map, Terrain, Trip};
use search_runtime::{Replanner, Search};
use std::hint::black_box;
use support::cpu_time;

/// Maps with long detours, where A* expands much of the map.
const WINDING: [&str; 3] = ["brc202d", "den520d", "maze512-32-0"];
/// Maps where the straight-line estimate is good, and A* is already quick.
const OPEN: [&str; 3] = ["16room_000", "random512-10-0", "empty"];
const REPLANS: usize = 30;
/// Every unit walks this many steps between two replans.
const STRIDE: usize = 3;
/// A cell closes this many steps ahead of a unit, or before the target.
const AHEAD: usize = 5;
const ENOUGH_SECONDS: f64 = 0.3;

struct Work {
    name: &'static str,
    units: usize,
    journeys: usize,
    /// Whether cells close at the target's end of the path, which is the planner's worst case.
    closes_near_target: bool,
}

const WORKS: [Work; 3] = [
    Work { name: "One unit", units: 1, journeys: 20, closes_near_target: false },
    Work { name: "50 units", units: 50, journeys: 2, closes_near_target: false },
    Work { name: "Near the target", units: 1, journeys: 4, closes_near_target: true },
];

/// The grid's `Cell` with no target in its context. Its hooks do the same work.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Search)]
#[search(context = &Map, cost = f64, successors = Self::steps, predecessors = Self::steps)]
#[search(heuristic_to = |from, to, _| from.0.octile(to.0))]
#[search(index = |at, map| map.index(at.0), index_len = |map| map.cells())]
struct Unit(Cell);

impl Unit {
    #[inline]
    fn steps(&self, map: &Map) -> impl Iterator<Item = (Self, f64)> + use<> {
        self.0.neighbours(map).map(|(cell, length)| (Self(cell), length))
    }
}

/// The map at one moment, and the units that then ask for their paths.
struct Moment {
    map: Map,
    /// The cells whose steps differ from the moment before.
    changed: Vec<Cell>,
    units: Vec<Cell>,
}

/// The first plan and the replans for one target. Both contenders replay the same moments.
struct Journey {
    target: Cell,
    moments: Vec<Moment>,
}

impl Journey {
    /// Walks the units along their paths, and closes a cell ahead of each in turn.
    fn new(map: &Map, units: Vec<Cell>, target: Cell, work: &Work) -> Self {
        let mut planner = Replanner::new(Unit(target));
        let mut moments = vec![Moment { map: map.clone(), changed: Vec::new(), units }];
        for replan in 0..REPLANS {
            let Moment { map, units, .. } = &moments[replan];
            let paths: Vec<Vec<Unit>> = (units.iter())
                .map(|&unit| planner.path_from(&Unit(unit), map).expect("a way is left"))
                .map(|path| path.into_states())
                .collect();
            let units: Vec<Cell> =
                paths.iter().map(|path| path[STRIDE.min(path.len() - 1)].0).collect();
            let in_turn = paths.iter().cycle().skip(replan).take(paths.len());
            let mut ahead = in_turn.flat_map(|path| match work.closes_near_target {
                true => Vec::from_iter(path.iter().rev().skip(AHEAD)),
                false => Vec::from_iter(path.iter().skip(STRIDE + AHEAD)),
            });
            let moment = ahead.find_map(|cell| Moment::after_closing(cell.0, map, &units, target));
            let moment = moment.expect("some cell ahead can close");
            planner.changed(moment.changed.iter().copied().map(Unit));
            moments.push(moment);
        }
        Self { target, moments }
    }
}

impl Moment {
    /// `None` if that would cut a unit off. A* floods the map to find that out, which would
    /// flatter the planner.
    fn after_closing(cell: Cell, map: &Map, units: &[Cell], target: Cell) -> Option<Self> {
        if cell == target || units.contains(&cell) {
            return None;
        }
        let mut closed = map.clone();
        let changed = closed.set(cell, Terrain::Blocked);
        let around: Vec<Cell> = cell.neighbours(map).map(|step| step.0).collect();
        let reaches = |&target: &Cell| {
            around[0].search(Trip { map: &closed, target }).astar().solve().is_ok()
        };
        around.iter().all(reaches).then(|| Self { map: closed, changed, units: units.to_vec() })
    }
}

/// CPU seconds.
#[derive(Clone, Copy, Default)]
struct Times {
    first_plan: f64,
    replans: f64,
}

/// Runs `plan` on each moment, and gives the times and the costs of all paths.
fn replay(journey: &Journey, mut plan: impl FnMut(usize, &mut Vec<f64>)) -> (Times, Vec<f64>) {
    let (mut costs, began) = (Vec::new(), cpu_time::seconds());
    plan(0, &mut costs);
    let planned = cpu_time::seconds();
    (1..journey.moments.len()).for_each(|moment| plan(moment, &mut costs));
    (Times { first_plan: planned - began, replans: cpu_time::seconds() - planned }, costs)
}

fn by_replanner(journey: &Journey) -> (Times, Vec<f64>) {
    let mut planner = Replanner::new(Unit(journey.target));
    replay(journey, |moment, costs| {
        let Moment { map, changed, units } = &journey.moments[moment];
        planner.changed(changed.iter().copied().map(Unit));
        for &unit in units {
            let path = black_box(planner.path_from(&Unit(unit), map));
            costs.push(path.expect("a way is left").cost());
        }
    })
}

/// A new planner for each moment, which is what a repair must not fall far behind.
fn by_new_planners(journey: &Journey) -> Times {
    let plan = |moment: usize, _: &mut Vec<f64>| {
        let Moment { map, units, .. } = &journey.moments[moment];
        let mut planner = Replanner::new(Unit(journey.target));
        for &unit in units {
            black_box(planner.path_from(&Unit(unit), map)).expect("a way is left");
        }
    };
    replay(journey, plan).0
}

/// One solver serves the whole journey, so that A* allocates only once too.
fn by_astar(journey: &Journey) -> (Times, Vec<f64>) {
    let trip = |moment: usize| Trip { map: &journey.moments[moment].map, target: journey.target };
    let mut solver = journey.target.search(trip(0)).astar();
    replay(journey, |moment, costs| {
        for &unit in &journey.moments[moment].units {
            solver.restart(unit, trip(moment));
            costs.push(black_box(solver.solve()).expect("a way is left").cost());
        }
    })
}

/// A map and its scenarios. The one named `empty` has no walls.
fn grid(name: &str) -> (Map, Vec<(Cell, Cell)>) {
    if name != "empty" {
        return inputs::grid(name);
    }
    let (map, mut rng) = (Map::new(512, vec![Terrain::Land; 512 * 512]), Rng::with_seed(1));
    let mut cell = || map.cell(rng.usize(..map.cells()));
    let scenarios = (0..200).map(|_| (cell(), cell())).collect();
    (map, scenarios)
}

/// Evenly spread scenarios give each journey its target and its first unit. The other units
/// stand at the starts of other scenarios.
fn journeys(name: &str, work: &Work) -> impl Iterator<Item = Journey> {
    let (map, mut scenarios) = grid(name);
    let depth = |start: Cell, target: Cell, map: &Map| {
        start.search(Trip { map, target }).astar().solve().map(|path| path.depth()).ok()
    };
    // The first unit must still be under way at the last replan.
    let least = STRIDE * REPLANS + 2 * AHEAD;
    scenarios.retain(|&(start, target)| depth(start, target, &map) > Some(least));
    (0..work.journeys).map(move |number| {
        let spread = |number: usize, of: usize| (2 * number + 1) * scenarios.len() / (2 * of);
        let (first, target) = scenarios[spread(number, work.journeys)];
        let others = (1..work.units).map(|unit| scenarios[spread(unit, work.units)].0);
        let others = others.filter(|&start| depth(start, target, &map).is_some());
        Journey::new(&map, std::iter::once(first).chain(others).collect(), target, work)
    })
}

/// The times of A*, of the planner and, near the target, of new planners, summed over the
/// journeys. A journey is repeated `ROUNDS` times, or until it has taken `ENOUGH_SECONDS`, and its
/// least times count.
fn measure(name: &str, work: &Work) -> [Times; 3] {
    let mut sums = [Times::default(); 3];
    for journey in journeys(name, work) {
        let (mut rounds, began) = (Vec::new(), cpu_time::seconds());
        while rounds.len() < support::rounds() && cpu_time::seconds() < began + ENOUGH_SECONDS {
            let (astar, expected) = by_astar(&journey);
            let (planner, found) = by_replanner(&journey);
            let agree = expected.iter().zip(&found).all(|(a, b)| (a - b).abs() <= 1e-9 * a);
            assert!(agree, "the planner's costs differ from those of A*");
            let anew = work.closes_near_target.then(|| by_new_planners(&journey));
            rounds.push([astar, planner, anew.unwrap_or_default()]);
        }
        for (contender, sum) in sums.iter_mut().enumerate() {
            let times = || rounds.iter().map(|round| round[contender]);
            sum.first_plan += times().map(|times| times.first_plan).fold(f64::MAX, f64::min);
            sum.replans += times().map(|times| times.replans).fold(f64::MAX, f64::min);
        }
    }
    sums
}

fn main() {
    if support::data_folder().is_none() {
        println!("The public data was not found, so these are seeded, generated maps.\n");
    }
    println!(
        "| Work | Map | A*, ms | Planner, ms | Times faster | With the first plan | New planners, ms |"
    );
    println!("|---|---|--:|--:|--:|--:|--:|");
    let filters = support::arguments();
    for work @ Work { name: title, .. } in &WORKS {
        let mut winding = Vec::new();
        for name in WINDING.into_iter().chain(OPEN) {
            if !filters.iter().all(|filter| name.contains(filter) || title.contains(filter)) {
                continue;
            }
            let [astar, planner, anew] = measure(name, work);
            let whole = (astar.first_plan + astar.replans) / (planner.first_plan + planner.replans);
            let ratio = astar.replans / planner.replans;
            let [astar, planner, anew] =
                [astar, planner, anew].map(|times| times.replans * 1e3 / work.journeys as f64);
            let anew = if work.closes_near_target { format!("{anew:.1} ") } else { String::new() };
            println!(
                "| {title} | {name} | {astar:.1} | {planner:.1} | {ratio:.2} | {whole:.2} | {anew}|"
            );
            winding.extend(WINDING.contains(&name).then_some([ratio, whole]));
        }
        if winding.len() == WINDING.len() {
            let mean =
                |column: usize| winding.iter().map(|row| row[column]).product::<f64>().cbrt();
            println!(
                "| {title} | Mean of the first three | | | {:.2} | {:.2} | |",
                mean(0),
                mean(1)
            );
        }
    }
}
