//! One search under each storage mode: one word changes, the answer does not.

use clap::Parser;
use search_examples::cli::{Control, EXIT_CODES, Failure, exit};
use search_examples::sketch::mixed;
use search_examples::{say, watched};
use search_runtime::{Problem, Search, SolverBuilder, Stop};
use std::convert::Infallible;
use std::fmt::Debug;
use std::process::ExitCode;

/// Walks a tree in which each step adds +1 or -1, best-first by a hash of the
/// sum so far, once with each way to store that sum.
#[derive(Parser)]
#[command(after_help = EXIT_CODES)]
struct Arguments {
    /// The length of the walk
    #[arg(long, default_value_t = 24)]
    steps: u32,
    #[command(flatten)]
    control: Control,
}

macro_rules! walker {
    ($name:ident, $($mode:tt)+) => {
        /// The number of steps left.
        #[derive(Clone, Debug, Search)]
        #[search(tree, action = i8, actions = |_| [1, -1], apply = |walk, _| Self(walk.0 - 1))]
        #[search(goal = |walk| walk.0 == 0)]
        #[search(summary(sofar: i64, $($mode)+, step = |sofar, step| sofar + i64::from(*step.action)))]
        struct $name(u32);
    };
}

walker!(Caching, cached);
walker!(Recomputing, recomputed);
walker!(Checkpointing, checkpoint = 4);

fn main() -> ExitCode {
    let Arguments { steps, control } = &Arguments::parse();
    exit(
        walk("cached", Caching(*steps).search(), |summary| summary.sofar, control)
            .and_then(|()| {
                walk("recomputed", Recomputing(*steps).search(), |summary| summary.sofar, control)
            })
            .and_then(|()| {
                walk(
                    "checkpoint = 4",
                    Checkpointing(*steps).search(),
                    |summary| summary.sofar,
                    control,
                )
            }),
    )
}

fn walk<P>(
    mode: &str,
    query: SolverBuilder<'_, P>,
    sofar: impl Fn(&P::Summary) -> i64,
    control: &Control,
) -> Result<(), Failure>
where
    P: Problem<Action = i8, Cost = u32, Error = Infallible> + Debug,
{
    let solver = query.best_first(|node| mixed(sofar(node.summary()) as u64 ^ 0x5EED));
    let (solution, stats) =
        watched!(control, solver, |solver| (control.solve(solver)?, solver.stats()));
    let solution = solution.ok_or(Stop::Exhausted)?;
    let path: String =
        solution.actions().iter().map(|&step| if step > 0 { '+' } else { '-' }).collect();
    say!(
        "{mode:14}  path {path}, sum {}, {} expanded, {} bytes a node",
        sofar(solution.summary()),
        stats.expanded,
        stats.node_bytes
    );
    Ok(())
}
