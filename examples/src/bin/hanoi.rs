//! Solves the towers of Hanoi with four pegs.

use clap::Parser;
use search_examples::cli::{Control, EXIT_CODES, Failure, Workers, exit, spaced};
use search_examples::hanoi::{MAX_DISCS, Towers};
use search_examples::{say, watched};
use search_runtime::Stop;
use std::process::ExitCode;

/// Finds the fewest moves for the towers of Hanoi with four pegs, breadth-first.
#[derive(Parser)]
#[command(after_help = EXIT_CODES)]
struct Arguments {
    /// The number of discs. Each one more takes four times the memory: 12 take 0.3 GiB
    #[arg(long, value_name = "N", default_value_t = 8, value_parser = clap::value_parser!(u32).range(1..=i64::from(MAX_DISCS)))]
    discs: u32,
    #[command(flatten)]
    control: Control,
    #[command(flatten)]
    workers: Workers,
}

fn main() -> ExitCode {
    exit(run(&Arguments::parse()))
}

fn run(Arguments { discs, control, workers }: &Arguments) -> Result<(), Failure> {
    let solver = Towers(0).search(*discs).breadth_first();
    let solution = match workers.are_wanted(control)? {
        false => watched!(control, solver, |solver| control.solve(solver)),
        #[cfg(feature = "cluster")]
        true => control.solve(&mut solver.on_cluster(workers.cluster()?).progress()),
        #[cfg(not(feature = "cluster"))]
        true => Err(Workers::need("cluster")),
    };
    let solution = solution?.ok_or(Stop::Exhausted)?;
    say!("{} moves: {}", solution.depth(), spaced(solution.actions()));
    Ok(())
}
