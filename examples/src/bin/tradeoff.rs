//! Shows `compare` on a large, slow summary.

use clap::Parser;
use search_examples::cli::{EXIT_CODES, Failure, LimitFlags, exit};
use search_examples::say;
use search_examples::sketch::{Branch, Shape};
use std::process::ExitCode;

/// Runs a search with a slow 1 KiB summary under each storage mode and
/// strategy, and says which attribute to write.
#[derive(Parser)]
#[command(after_help = EXIT_CODES)]
struct Arguments {
    /// The expansions that each run may take
    #[arg(long, default_value_t = 50_000)]
    budget: u64,
    /// Fork at one step in this many; more makes the paths deeper
    #[arg(long, value_name = "STEPS", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    fork_every: u32,
    /// Let nothing read the summary during the search
    #[arg(long)]
    unread: bool,
    #[command(flatten)]
    limits: LimitFlags,
}

fn main() -> ExitCode {
    exit(run(&Arguments::parse()))
}

fn run(arguments: &Arguments) -> Result<(), Failure> {
    let shape = Shape { fork_every: arguments.fork_every, reads_summary: !arguments.unread };
    let query = Branch::<128>::ROOT.search(shape).limits(arguments.limits.limits());
    say!("{}", query.compare(arguments.budget).run());
    Ok(())
}
