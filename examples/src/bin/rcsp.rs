//! Finds a resource-constrained shortest path.

use clap::Parser;
use search_examples::cli::{Control, EXIT_CODES, Failure, exit, spaced};
use search_examples::input::Source;
use search_examples::rcsp::{Vertex, read_instance};
use search_examples::{say, watched};
use std::path::PathBuf;
use std::process::ExitCode;

const BUILT_IN: &str = include_str!("../../inputs/convoy.rcsp");

/// Finds the cheapest path from the first vertex to the last that keeps within
/// the limits on up to 16 resources.
#[derive(Parser)]
#[command(after_help = EXIT_CODES)]
struct Arguments {
    /// An instance in the OR-Library format [default: a built-in one]
    file: Option<PathBuf>,
    #[command(flatten)]
    control: Control,
}

fn main() -> ExitCode {
    exit(run(&Arguments::parse()))
}

fn run(Arguments { file, control }: &Arguments) -> Result<(), Failure> {
    let instance = read_instance(&Source::open_or(file.as_deref(), BUILT_IN)?)?;
    let guided = instance.guided()?;
    let Some(path) =
        watched!(control, Vertex(0).search(&guided).astar(), |solver| control.solve(solver))?
    else {
        say!("no path keeps within the limits");
        return Ok(());
    };
    say!("cost {}: {}", path.cost(), spaced(path.states()));
    let resources = ..instance.resources;
    say!(
        "uses {} of {}",
        spaced(&path.summary().used[resources]),
        spaced(&instance.limits[resources])
    );
    Ok(())
}
