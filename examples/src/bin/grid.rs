//! Finds paths on a Moving AI map.

use clap::Parser;
use search_examples::cli::{Control, EXIT_CODES, Failure, Unsolved, exit, spaced};
use search_examples::grid::{Cell, Map, Scenario, Trip, read_map, read_scenarios, save_png};
use search_examples::input::Source;
use search_examples::{say, watched};
use search_runtime::{Landmarks, Limits};
use std::path::PathBuf;
use std::process::ExitCode;

const BUILT_IN: &str = include_str!("../../inputs/harbour.map");
const BUILT_IN_TRIP: (Cell, Cell) = (Cell { x: 2, y: 21 }, Cell { x: 44, y: 3 });

/// Finds shortest eight-way paths on a Moving AI map, by A*.
#[derive(Parser)]
#[command(after_help = EXIT_CODES)]
struct Arguments {
    /// The map [default: a built-in one]
    map: Option<PathBuf>,
    /// A scenario file for the map. Each length that differs from its own is reported
    #[arg(conflicts_with_all = ["from", "to", "image"])]
    scenarios: Option<PathBuf>,
    /// The start, as column,row from 0
    #[arg(long, value_name = "X,Y", value_parser = parse_cell, requires = "to")]
    from: Option<Cell>,
    /// The goal, as column,row from 0
    #[arg(long, value_name = "X,Y", value_parser = parse_cell, requires = "from")]
    to: Option<Cell>,
    /// Draw the map, the explored cells and the path into this PNG file
    #[arg(long, value_name = "FILE")]
    image: Option<PathBuf>,
    /// Guide A* by this many landmarks, which pays over many scenarios
    #[arg(long, value_name = "N", default_value_t = 0)]
    landmarks: u8,
    #[command(flatten)]
    control: Control,
}

fn parse_cell(text: &str) -> Result<Cell, &'static str> {
    let cell = text
        .split_once(',')
        .and_then(|(x, y)| Some(Cell { x: x.trim().parse().ok()?, y: y.trim().parse().ok()? }));
    cell.ok_or("write a column and a row, such as 3,14")
}

/// Evaluates `$body` on a query toward the target, with the landmarks if there are any.
macro_rules! guided {
    ($query:expr, $target:expr, $landmarks:expr, |$name:ident| $body:expr) => {
        if let Some(landmarks) = $landmarks {
            let $name = $query.toward($target, landmarks);
            $body
        } else {
            let $name = $query.to($target);
            $body
        }
    };
}

/// They cover the parts of the map that the usable starts lie in.
fn landmarks(
    map: &Map,
    starts: impl Iterator<Item = Cell>,
    arguments: &Arguments,
) -> Result<Option<Landmarks<Cell>>, Failure> {
    let mut starts =
        starts.filter(|&start| arguments.landmarks > 0 && map.objection(start).is_none());
    let Some(first) = starts.next() else { return Ok(None) };
    let query =
        arguments.control.building(first.search(Trip { map, target: first }).also_from(starts));
    Ok(Some(query.landmarks(arguments.landmarks.into())?))
}

fn main() -> ExitCode {
    exit(run(&Arguments::parse()))
}

fn run(arguments: &Arguments) -> Result<(), Failure> {
    let (map, control) =
        (&read_map(&Source::open_or(arguments.map.as_deref(), BUILT_IN)?)?, &arguments.control);
    if let Some(path) = &arguments.scenarios {
        let scenarios = read_scenarios(&Source::open(path)?, map)?;
        let starts = scenarios.iter().map(|scenario| scenario.start);
        return check_all(map, &scenarios, &landmarks(map, starts, arguments)?, control);
    }
    let trip =
        arguments.from.zip(arguments.to).or(arguments.map.is_none().then_some(BUILT_IN_TRIP));
    let (start, target) =
        trip.ok_or_else(|| Failure::Input("give a scenario file, or --from and --to".to_owned()))?;
    if let Some(objection) = map.objection(start).or(map.objection(target)) {
        return Err(Failure::Input(objection));
    }
    let landmarks = landmarks(map, [start].into_iter(), arguments)?;
    let query = start.search(Trip { map, target });
    let (solution, explored) = guided!(query, target, &landmarks, |query| {
        let (solution, expanded) = watched!(control, query.clone().astar(), |solver| (
            control.solve(solver)?,
            solver.stats().expanded
        ));
        // The search is deterministic, so a second run expands the same cells.
        let mut again = query
            .astar()
            .limits(Limits::new().expanded(arguments.image.as_ref().map_or(0, |_| expanded)));
        (
            solution,
            again.expansions().map_while(Result::ok).map(|node| node.state).collect::<Vec<Cell>>(),
        )
    });
    match &solution {
        Some(path) => {
            say!("length {:.5} in {} steps: {}", path.cost(), path.depth(), spaced(path.states()))
        }
        None => say!("no path from {start:?} to {target:?}"),
    }
    let Some(file) = &arguments.image else { return Ok(()) };
    save_png(file, map, &explored, solution.as_ref().map_or(&[], |path| path.states()))
}

fn check_all(
    map: &Map,
    scenarios: &[Scenario],
    landmarks: &Option<Landmarks<Cell>>,
    control: &Control,
) -> Result<(), Failure> {
    let first = map.cell(0);
    guided!(first.search(Trip { map, target: first }), first, landmarks, |query| {
        watched!(control, query.astar(), |solver| compare(map, scenarios, |start, target| {
            solver.restart(start, Trip { map, target });
            solver.retarget(target);
            Ok(control.solve(solver)?.map(|path| path.cost()))
        }))
    })
}

fn compare(
    map: &Map,
    scenarios: &[Scenario],
    mut length: impl FnMut(Cell, Cell) -> Result<Option<f64>, Failure>,
) -> Result<(), Failure> {
    let (mut agreeing, mut unsolved) = (0, Unsolved::default());
    for scenario @ &Scenario { line, start, target, length: published } in scenarios {
        if let Some(objection) = map.objection(start).or(map.objection(target)) {
            say!("line {line}: {objection}");
            continue;
        }
        if start == target {
            say!("line {line}: the start {start:?} is the goal");
        }
        let Some(found) = unsolved.answer(format_args!("line {line}"), length(start, target))?
        else {
            continue;
        };
        match found {
            Some(length) if scenario.agrees_with(length) => agreeing += 1,
            Some(length) => say!(
                "line {line}: {start:?} to {target:?} is {length:.5}, but the file says {published}"
            ),
            None => say!(
                "line {line}: {start:?} to {target:?} has no path, but the file says {published}"
            ),
        }
    }
    say!("{agreeing} of {} scenarios agree with their published lengths", scenarios.len());
    match scenarios.len() - agreeing - unsolved.count() {
        0 => unsolved.finish(),
        count => {
            Err(Failure::Disagreement(format!("{count} of the scenarios differ or are unusable")))
        }
    }
}
