//! Finds a tour with time windows.

use clap::Parser;
use search_examples::cli::{Control, EXIT_CODES, Failure, exit, spaced};
use search_examples::input::Source;
use search_examples::tsptw::{Instance, Places, Times, Wide, read_times};
use search_examples::{say, watched};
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
    let query = instance.start().search(&instance);
    let Some(tour) = watched!(control, query.astar(), |solver| control.solve(solver))? else {
        return Ok(say!("no tour meets every window"));
    };
    let places: Vec<usize> = tour.states().iter().map(|tour| instance.place(tour)).collect();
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
