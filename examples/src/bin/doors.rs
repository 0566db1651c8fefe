//! Units cross a map while its doors open and close, and share one `Replanner`.

use clap::Parser;
use search_examples::cli::{EXIT_CODES, Failure, LimitFlags, exit};
use search_examples::grid::{Cell, Map, Terrain, read_map, save_png};
use search_examples::input::Source;
use search_examples::say;
use search_runtime::{Replanner, Search, Stop};
use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

const CASTLE: &str = include_str!("../../inputs/castle.map");
const TARGET: Cell = Cell { x: 52, y: 4 };

/// A gap of two cells in a wall, which is closed for a while.
struct Door {
    name: &'static str,
    upper_cell: Cell,
    closes_at: u32,
    opens_at: u32,
}

const DOORS: [Door; 3] = [
    Door { name: "north-west", upper_cell: Cell { x: 16, y: 6 }, closes_at: 6, opens_at: 20 },
    Door { name: "middle", upper_cell: Cell { x: 32, y: 9 }, closes_at: 24, opens_at: 34 },
    Door { name: "last", upper_cell: Cell { x: 48, y: 16 }, closes_at: 42, opens_at: 52 },
];

/// Walks units across a built-in castle, one step a tick, while its doors close and open.
#[derive(Parser)]
#[command(after_help = EXIT_CODES)]
struct Arguments {
    /// The number of units
    #[arg(long, value_name = "N", default_value_t = 4, value_parser = clap::value_parser!(u16).range(1..=30))]
    units: u16,
    /// Draw the cells that the first repair touched, and the first unit's new path, into this PNG file
    #[arg(long, value_name = "FILE")]
    image: Option<PathBuf>,
    /// Print the planner's statistics
    #[arg(long)]
    stats: bool,
    #[command(flatten)]
    limits: LimitFlags,
}

struct Castle {
    map: Map,
    /// The cells whose steps the planner has asked for in this tick, for the picture.
    touched: RefCell<Vec<Cell>>,
}

/// Where a unit stands.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Search)]
#[search(context = &Castle, cost = f64, successors = Self::steps, predecessors = Self::steps)]
#[search(heuristic_to = |from, to, _| from.0.octile(to.0))]
#[search(index = |at, castle| castle.map.index(at.0), index_len = |castle| castle.map.cells())]
struct Unit(Cell);

impl Unit {
    fn steps(&self, castle: &Castle) -> impl Iterator<Item = (Self, f64)> + use<> {
        castle.touched.borrow_mut().push(self.0);
        self.0.neighbours(&castle.map).map(|(cell, length)| (Self(cell), length))
    }
}

impl Door {
    fn cells(&self) -> [Cell; 2] {
        [self.upper_cell, Cell { y: self.upper_cell.y + 1, ..self.upper_cell }]
    }
}

fn main() -> ExitCode {
    exit(run(&Arguments::parse()))
}

fn run(arguments: &Arguments) -> Result<(), Failure> {
    let map = read_map(&Source::new("castle.map", CASTLE.as_bytes()))?;
    let mut castle = Castle { map, touched: RefCell::default() };
    let mut planner = Replanner::new(Unit(TARGET));
    planner.set_limits(arguments.limits.limits());
    let row = |number| 1 + number * 30 / arguments.units;
    let mut units: Vec<_> =
        (0..arguments.units).map(|number| Unit(Cell { x: 2, y: row(number) })).collect();

    for tick in 0.. {
        let (news, before) = (move_doors(tick, &mut castle.map, &mut planner), planner.stats());
        castle.touched.get_mut().clear();
        let waiting = move_units(&mut units, &castle, &mut planner)?;
        if let Some(news) = news.or((tick == 0).then(|| "the units set out".to_owned())) {
            let expanded = planner.stats().expanded - before.expanded;
            say!("tick {tick}: {news}; {expanded} expanded, {waiting} with no path");
        }
        if let Some(file) = arguments.image.as_ref().filter(|_| tick == DOORS[0].closes_at) {
            draw(file, &castle, units[0], &mut planner)?;
        }
        if units.iter().all(|unit| unit.0 == TARGET) {
            say!("tick {tick}: all have arrived");
            break;
        }
    }
    if arguments.stats {
        say!("statistics: {}", planner.stats());
    }
    Ok(())
}

/// Closes or opens the door whose time has come, tells the planner, and says what happened.
fn move_doors(tick: u32, map: &mut Map, planner: &mut Replanner<Unit>) -> Option<String> {
    let door = DOORS.iter().find(|door| tick == door.closes_at || tick == door.opens_at)?;
    let (terrain, verb) = match tick == door.closes_at {
        true => (Terrain::Blocked, "closes"),
        false => (Terrain::Land, "opens"),
    };
    for cell in door.cells() {
        planner.changed(map.set(cell, terrain).into_iter().map(Unit));
    }
    Some(format!("the {} door {verb}", door.name))
}

/// Moves each unit one step, and counts those that must wait because they have no path.
fn move_units(
    units: &mut [Unit],
    castle: &Castle,
    planner: &mut Replanner<Unit>,
) -> Result<usize, Stop> {
    let mut waiting = 0;
    for unit in units {
        match planner.next_step(unit, castle) {
            Ok(next) => *unit = next.unwrap_or(*unit),
            Err(Stop::Exhausted) => waiting += 1,
            Err(stop) => return Err(stop),
        }
    }
    Ok(waiting)
}

fn draw(
    file: &Path,
    castle: &Castle,
    unit: Unit,
    planner: &mut Replanner<Unit>,
) -> Result<(), Failure> {
    let (mut touched, door) = (castle.touched.take(), DOORS[0].cells());
    let path: Vec<Cell> =
        planner.path_from(&unit, castle)?.states().iter().map(|at| at.0).collect();
    // The closed door is drawn as water, so that it stands out from the wall.
    let mut map = castle.map.clone();
    for cell in door {
        map.set(cell, Terrain::Water);
    }
    touched.retain(|&cell| map.terrain(cell) == Terrain::Land);
    save_png(file, &map, &touched, &path)
}
