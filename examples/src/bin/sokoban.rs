//! Solves Sokoban levels in the fewest pushes.

use clap::Parser;
use search_examples::cli::{Control, EXIT_CODES, Failure, exit};
use search_examples::input::Source;
use search_examples::sokoban::read_levels;
use search_examples::{say, watched};
use std::path::PathBuf;
use std::process::ExitCode;

const BUILT_IN: &str = include_str!("../../inputs/depots.xsb");

/// Prints the fewest pushes for each level of a file.
#[derive(Parser)]
#[command(after_help = EXIT_CODES)]
struct Arguments {
    /// Levels of `#`, `$`, `.`, `@`, `*` and `+` [default: built-in ones]
    file: Option<PathBuf>,
    /// Solve only the levels at these places in the file, from 1
    #[arg(long, value_name = "NUMBERS", value_delimiter = ',')]
    only: Vec<usize>,
    #[command(flatten)]
    control: Control,
}

fn main() -> ExitCode {
    exit(run(&Arguments::parse()))
}

fn run(Arguments { file, only, control }: &Arguments) -> Result<(), Failure> {
    let levels = read_levels(&Source::open_or(file.as_deref(), BUILT_IN)?)?;
    if let Some(number) = only.iter().find(|number| !(1..=levels.len()).contains(number)) {
        return Err(Failure::Input(format!(
            "there is no level {number}; the file has 1 to {}",
            levels.len()
        )));
    }
    for (number, (start, level)) in
        (1..).zip(&levels).filter(|(number, _)| only.is_empty() || only.contains(number))
    {
        match watched!(control, start.search(level).astar(), |solver| control.solve(solver))? {
            Some(plan) => say!("level {number}: {} pushes", plan.cost()),
            None => say!("level {number}: no solution"),
        }
    }
    Ok(())
}
