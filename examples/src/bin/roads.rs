//! Finds a shortest route in a DIMACS graph.

use clap::Parser;
use search_examples::cli::{Control, EXIT_CODES, Failure, exit, spaced};
use search_examples::input::Source;
use search_examples::roads::{Junction, read_network};
use search_examples::{say, watched};
use std::path::PathBuf;
use std::process::ExitCode;

const BUILT_IN: &str = include_str!("../../inputs/valley.gr");

/// Finds the shortest route between two nodes of a directed DIMACS graph.
#[derive(Parser)]
#[command(after_help = EXIT_CODES)]
struct Arguments {
    /// The graph [default: a built-in one]
    graph: Option<PathBuf>,
    /// The start, numbered from 1
    #[arg(default_value_t = 1)]
    from: usize,
    /// The goal [default: the last node]
    to: Option<usize>,
    #[command(flatten)]
    control: Control,
}

fn main() -> ExitCode {
    exit(run(&Arguments::parse()))
}

fn run(Arguments { graph, from, to, control }: &Arguments) -> Result<(), Failure> {
    let network = read_network(&Source::open_or(graph.as_deref(), BUILT_IN)?)?;
    let nodes = network.nodes();
    let junction = |number: usize| match number {
        1.. if number <= nodes => Ok(Junction(number as u32 - 1)),
        _ => Err(Failure::Input(format!("there is no node {number}; the graph has 1 to {nodes}"))),
    };
    let (start, target) = (junction(*from)?, junction(to.unwrap_or(nodes))?);
    match watched!(control, start.search((&network, target)).dijkstra(), |solver| control
        .solve(solver))?
    {
        Some(route) => say!("distance {}: {}", route.cost(), spaced(route.states())),
        None => say!("no route from {start:?} to {target:?}"),
    }
    Ok(())
}
