//! Solves Sokoban levels in the fewest pushes.

use clap::Parser;
use search_examples::cli::{Control, EXIT_CODES, Failure, Unsolved, exit};
use search_examples::input::Source;
use search_examples::sokoban::find_levels;
use search_examples::{say, watched};
use std::io::{self, Write};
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
    let source = Source::open_or(file.as_deref(), BUILT_IN)?;
    let levels = find_levels(&source)?;
    let count = levels.clone().count();
    if let Some(number) = only.iter().find(|number| !(1..=count).contains(number)) {
        return Err(Failure::Input(format!(
            "there is no level {number}; the file has 1 to {count}"
        )));
    }
    let (mut unread, mut unsolved) = (0, Unsolved::default());
    for (number, drawing) in
        (1..).zip(levels).filter(|(number, _)| only.is_empty() || only.contains(number))
    {
        let (start, level) = match drawing.read() {
            Ok(level) => level,
            Err(error) => {
                let _ = writeln!(io::stderr(), "level {number}: {error}");
                unread += 1;
                continue;
            }
        };
        let outcome =
            watched!(control, start.search(&level).astar(), |solver| control.solve(solver));
        match unsolved.answer(format_args!("level {number}"), outcome)? {
            Some(Some(plan)) => say!("level {number}: {} pushes", plan.cost()),
            Some(None) => say!("level {number}: no solution"),
            None => {}
        }
    }
    match unread {
        0 => unsolved.finish(),
        _ => Err(source.error(format!("{unread} of its levels cannot be read")).into()),
    }
}
