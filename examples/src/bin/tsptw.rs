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
    if times.is_rounded {
        say!("the times are rounded to {} decimals", times.decimals);
    }
    if times.windows.len() <= u128::CAPACITY {
        solve::<u128>(&times, control)
    } else {
        solve::<Wide>(&times, control)
    }
}

fn solve<S: Places>(times: &Times, control: &Control) -> Result<(), Failure> {
    let instance = Instance::<S>::of_any_size(&times.travel, &times.windows);
    match watched!(control, instance.start().search(&instance).astar(), |solver| control
        .solve(solver))?
    {
        Some(tour) => say!(
            "travel {}, back at {}: {}",
            times.show(tour.cost()),
            times.show(tour.summary().clock),
            spaced(&tour.states().iter().map(|tour| instance.place(tour)).collect::<Vec<_>>())
        ),
        None => say!("no tour meets every window"),
    }
    Ok(())
}
