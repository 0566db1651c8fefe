//! Finds a tour with time windows.

use clap::Parser;
use search_examples::cli::{Control, EXIT_CODES, Failure, exit, spaced};
use search_examples::input::Source;
use search_examples::say;
use search_examples::tsptw::{Instance, Places, Times, Tour, Wide, read_times};
use search_runtime::{Event, Observer, Solution, Solver, Trace};
use std::io::{self, BufWriter, IsTerminal, Stderr, Write};
use std::path::PathBuf;
use std::process::ExitCode;

const BUILT_IN: &str = include_str!("../../inputs/deliveries.tsptw");

/// Finds the tour of up to 256 places that meets every time window with the
/// least travel. It leaves place 0 at time 0, and waits wherever it is early.
#[derive(Parser)]
#[command(after_help = EXIT_CODES)]
struct Arguments {
    /// The number of places, their travel times, and their windows [default: a built-in instance]
    file: Option<PathBuf>,
    #[command(flatten)]
    control: Control,
}

fn main() -> ExitCode {
    exit(run(&Arguments::parse()))
}

fn run(Arguments { file, control }: &Arguments) -> Result<(), Failure> {
    let times = read_times(&Source::open_or(file.as_deref(), BUILT_IN)?)?;
    if times.windows.len() <= u128::CAPACITY {
        solve::<u128>(&times, control)
    } else {
        solve::<Wide>(&times, control)
    }
}

fn solve<S: Places>(times: &Times, control: &Control) -> Result<(), Failure> {
    let instance = Instance::<S>::of_any_size(&times.travel, &times.windows);
    let places_of = |path: &Solution<Tour<S>>| -> Vec<usize> {
        path.states().iter().map(|tour| instance.place(tour)).collect()
    };
    let show = |path: &Solution<Tour<S>>| {
        format!("{}: {}", times.show(path.cost()), spaced(&places_of(path)))
    };
    let solver = instance.start().search(&instance).astar();
    let tour = if control.trace {
        let trace = FileTrace { instance: &instance, times, output: BufWriter::new(io::stderr()) };
        control.run_showing(&mut solver.observe(trace), Solver::solve, show)?
    } else {
        if times.decimals > 0 && io::stderr().is_terminal() {
            writeln!(io::stderr(), "the progress line counts in units of {}", times.show(1))?;
        }
        control.run_showing(&mut solver.progress(), Solver::solve, show)?
    };
    let Some(tour) = tour else { return Ok(say!("no tour meets every window")) };
    let places = places_of(&tour);
    let schedule = times.follow(&places).map_err(|place| {
        Failure::Input(format!(
            "the times have too many digits to tell whether place {place} is reached in time; \
             the search can hold {} decimals of them",
            times.decimals
        ))
    })?;
    if times.is_rounded {
        let (decimals, least) = (times.decimals, times.show(tour.cost()));
        say!("the times are rounded to {decimals} decimals; no tour travels less than {least}");
    }
    say!("travel {}, back at {}: {}", schedule.travel, schedule.end, spaced(&places));
    Ok(())
}

/// The library's trace, with the file's places and times. The search itself ranks the places by
/// deadline, and scales the times to whole numbers.
struct FileTrace<'a, S> {
    instance: &'a Instance<S>,
    times: &'a Times,
    output: BufWriter<Stderr>,
}

impl<S: Places> Observer<Tour<S>> for FileTrace<'_, S> {
    fn observe(&mut self, event: Event<'_, Tour<S>>) {
        let mut trace = Trace::new(Vec::new());
        trace.observe(event);
        let mut line = String::from_utf8_lossy(&trace.finish().unwrap_or_default()).into_owned();
        if let Some(node) = event.node() {
            let (tour, depth, cost) = (node.state(), node.depth(), node.cost());
            let (place, time) = (self.instance.place(tour), self.times.show(cost));
            line = line.replace(
                &format!("{tour:?}, depth {depth}, cost {cost}"),
                &format!("{place}, depth {depth}, cost {time}"),
            );
        }
        // A trace that cannot be written does not stop the search.
        let _ = self.output.write_all(line.as_bytes());
    }
}
