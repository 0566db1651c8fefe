//! Solves the towers of Hanoi with four pegs.

use clap::Parser;
use search_examples::cli::{Control, EXIT_CODES, Failure, Workers, exit, spaced};
use search_examples::hanoi::{Census, MAX_DISCS, Towers};
use search_examples::{say, watched};
use search_runtime::{FolderError, Stop};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// Finds the fewest moves for the towers of Hanoi with four pegs, breadth-first.
#[derive(Parser)]
#[command(after_help = EXIT_CODES)]
struct Arguments {
    /// The number of discs. Each one more takes four times the memory: 12 take 135 MiB
    #[arg(long, value_name = "N", default_value_t = 8, value_parser = clap::value_parser!(u32).range(1..=i64::from(MAX_DISCS)))]
    discs: u32,
    /// Count the states at each depth instead, in sorted layers: 13 discs take under 0.1 GiB
    #[arg(long, conflicts_with_all = ["trace", "threads", "hosts"])]
    layers: bool,
    /// Keep the layers in this folder, and go on from those that are there
    #[arg(long, value_name = "PATH", requires = "layers")]
    folder: Option<PathBuf>,
    #[command(flatten)]
    control: Control,
    #[command(flatten)]
    workers: Workers,
}

fn main() -> ExitCode {
    exit(run(&Arguments::parse()))
}

fn run(Arguments { discs, layers, folder, control, workers }: &Arguments) -> Result<(), Failure> {
    if *layers {
        return count(*discs, folder.as_deref(), control);
    }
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

fn count(discs: u32, folder: Option<&Path>, control: &Control) -> Result<(), Failure> {
    let query = control.building(Towers(0).search(discs));
    // One more disc changes only a few steps, far from the start, which a sample could miss.
    let mut layers = query.layers().undirected().problem_id(discs.into());
    if let Some(folder) = folder {
        layers = layers.in_folder(folder);
    }
    let counts = layers.counts();
    if control.stats || matches!(counts, Err(Stop::Limit(_) | Stop::Interrupted)) {
        say!("statistics: {}", layers.stats());
    }
    let counts = counts.map_err(|stop| match (stop, folder) {
        (Stop::Folder(cause), Some(folder)) if cause != FolderError::DiskFull => {
            Failure::Input(format!("{folder:?}: {cause}"))
        }
        (stop, _) => stop.into(),
    })?;
    let Census { states, depth, widest } = Census::of(&counts);
    say!("states at each depth: {}", spaced(&counts));
    say!("{states} states, the deepest at {depth} moves, and {widest} in the widest layer");
    Ok(())
}
