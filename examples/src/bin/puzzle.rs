//! Solves sliding-tile puzzles.

use clap::{Parser, ValueEnum};
use search_examples::cli::{Control, EXIT_CODES, Failure, Unsolved, Workers, exit, spaced};
use search_examples::input::{Piece, Source, quoted};
use search_examples::puzzle::{Databases, Layout, Puzzle, Slide, read_boards};
use search_examples::{say, watched};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

const BUILT_IN: &str = "9 4 2 7 5 0 14 3 13 1 11 15 8 12 6 10";

/// Solves a sliding-tile puzzle in the fewest moves, and prints the blank's moves.
#[derive(Parser)]
#[command(after_help = EXIT_CODES)]
struct Arguments {
    /// The tiles row by row, with 0 for the blank [default: a built-in 15-puzzle]
    tiles: Vec<String>,
    /// Solve the square boards of a file: one to a line, or row by row
    #[arg(long, conflicts_with_all = ["tiles", "width"])]
    file: Option<PathBuf>,
    /// What the file's lines begin with, if they do not show it
    #[arg(long, value_enum, requires = "file")]
    layout: Option<Layout>,
    /// Solve 15-puzzles by IDA* with pattern databases, which are built once and kept in this file
    #[arg(long, value_name = "FILE", conflicts_with = "algorithm")]
    patterns: Option<PathBuf>,
    /// Solve only the file's boards with these numbers
    #[arg(long, value_name = "NUMBERS", value_delimiter = ',', requires = "file")]
    only: Vec<u32>,
    /// The number of columns, if the board is not square
    #[arg(long)]
    width: Option<u8>,
    /// Aim for `1 2 .. 0` instead of `0 1 2 ..`
    #[arg(long)]
    blank_last: bool,
    /// A* is quicker on easy boards; IDA* needs next to no memory
    #[arg(long, value_enum, default_value_t = Algorithm::Astar)]
    algorithm: Algorithm,
    #[command(flatten)]
    control: Control,
    #[command(flatten)]
    workers: Workers,
}

#[derive(Clone, Copy, ValueEnum)]
enum Algorithm {
    Astar,
    #[value(alias = "ida-star")]
    Ida,
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    exit(match &arguments.file {
        Some(path) => solve_file(path, &arguments),
        None => solve_board(&arguments),
    })
}

fn solve_board(arguments: &Arguments) -> Result<(), Failure> {
    let text =
        if arguments.tiles.is_empty() { BUILT_IN.to_owned() } else { arguments.tiles.join(" ") };
    let tile = |word: Piece<'_>| {
        word.whole::<u8>().ok_or_else(|| {
            Failure::Input(format!("{} is not a tile; for a file, write --file", quoted(word.text)))
        })
    };
    let source = Source::new("the tiles", text.as_bytes());
    let tiles = source.lines().flat_map(Piece::items).map(tile).collect::<Result<Vec<_>, _>>()?;
    if arguments.width.is_none() && tiles.len().isqrt().pow(2) != tiles.len() {
        return Err(Failure::Input(format!(
            "{} tiles do not make a square; add the rest, or give --width",
            tiles.len()
        )));
    }
    let puzzle = Puzzle::new(&tiles, arguments.width.map(usize::from), arguments.blank_last)
        .map_err(Failure::Input)?;
    say!("board: {}", spaced(&tiles));
    let slides = solve(&puzzle, databases([&puzzle], arguments)?.as_ref(), arguments)?;
    say!("{} moves: {}", slides.len(), spaced(&slides));
    Ok(())
}

fn solve_file(path: &Path, arguments: &Arguments) -> Result<(), Failure> {
    let boards = read_boards(&Source::open(path)?, arguments.layout, arguments.blank_last)?;
    if boards.is_ambiguous {
        say!(
            "each line is read as a number and a board; for a board and its length, give --layout bare"
        );
    }
    let mut instances = boards.instances;
    if let Some(id) =
        arguments.only.iter().find(|&&id| instances.iter().all(|instance| instance.id != id))
    {
        return Err(Failure::Input(format!("the file has no board {id}")));
    }
    instances.retain(|instance| arguments.only.is_empty() || arguments.only.contains(&instance.id));
    let databases = databases(instances.iter().map(|instance| &instance.puzzle), arguments)?;
    let (mut total, mut disagreements, mut unsolved) = (0, 0, Unsolved::default());
    for instance in &instances {
        let outcome = solve(&instance.puzzle, databases.as_ref(), arguments).map(|path| path.len());
        let Some(moves) = unsolved.answer(format_args!("board {}", instance.id), outcome)? else {
            continue;
        };
        let published = instance.length.filter(|&length| length != moves);
        say!(
            "board {}: {moves} moves{}",
            instance.id,
            published.map_or_else(String::new, |length| format!(", but the file says {length}"))
        );
        total += moves;
        disagreements += usize::from(published.is_some());
    }
    say!("boards: {}, moves in all: {total}", instances.len() - unsolved.count());
    match disagreements {
        0 => unsolved.finish(),
        count => {
            Err(Failure::Disagreement(format!("{count} of the lengths differ from the file's")))
        }
    }
}

fn databases<'a>(
    puzzles: impl IntoIterator<Item = &'a Puzzle>,
    arguments: &Arguments,
) -> Result<Option<Databases>, Failure> {
    let Some(path) = &arguments.patterns else { return Ok(None) };
    if !puzzles.into_iter().all(Puzzle::is_four_by_four)
        || arguments.workers.are_wanted(&arguments.control)?
    {
        return Err(Failure::Input("--patterns is for boards of 4 by 4, on one thread".to_owned()));
    }
    Databases::kept_in(path, &arguments.control).map(Some)
}

fn solve(
    puzzle: &Puzzle,
    databases: Option<&Databases>,
    arguments: &Arguments,
) -> Result<Vec<Slide>, Failure> {
    let Arguments { control, workers, .. } = arguments;
    if let Some((databases, (board, is_turned))) =
        databases.and_then(|databases| Some((databases, puzzle.placed(databases)?)))
    {
        // Its successors leave out the step back, and longer cycles are rare.
        let query = board.search(databases).duplicates(search_runtime::Duplicates::None);
        let solution = watched!(control, query.ida_star(), |solver| control.solve(solver))?;
        let slides = solution.ok_or(search_runtime::Stop::Exhausted)?.into_actions();
        return Ok(slides
            .into_iter()
            .map(|slide| if is_turned { slide.turned() } else { slide })
            .collect());
    }
    // The two kinds of board are two types, and each gets its own solvers.
    macro_rules! slides {
        ($board:expr, $frame:expr) => {{
            let query = $board.search(&$frame);
            let solution = match (arguments.algorithm, workers.are_wanted(control)?) {
                (Algorithm::Astar, false) => {
                    watched!(control, query.astar(), |solver| control.solve(solver))
                }
                (Algorithm::Ida, false) => {
                    watched!(control, query.ida_star(), |solver| control.solve(solver))
                }
                #[cfg(feature = "cluster")]
                (Algorithm::Astar, true) => {
                    control.solve(&mut query.astar().on_cluster(workers.cluster()?).progress())
                }
                #[cfg(not(feature = "cluster"))]
                (Algorithm::Astar, true) => Err(Workers::need("cluster")),
                #[cfg(feature = "parallel")]
                (Algorithm::Ida, true) => workers
                    .pool()?
                    .install(|| control.solve(&mut query.parallel_ida_star().progress())),
                #[cfg(not(feature = "parallel"))]
                (Algorithm::Ida, true) => Err(Workers::need("parallel")),
            };
            Ok(solution?.ok_or(search_runtime::Stop::Exhausted)?.into_actions())
        }};
    }
    if let Some((board, frame)) = puzzle.packed() {
        return slides!(board, frame);
    }
    let (board, frame) = puzzle.loose();
    slides!(board, frame)
}
