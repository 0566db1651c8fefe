//! Files in the korf100 format.

use super::Puzzle;
use crate::input::{InputError, Piece, Source};

/// One line of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    /// The number that the file gives it.
    pub id: u32,
    /// The board.
    pub puzzle: Puzzle,
    /// The published optimum, if the line has one.
    pub length: Option<usize>,
}

/// Reads lines of a number, 16 tiles and, optionally, the fewest moves. Title
/// lines above the boards and `#` comments are passed over.
pub fn read_instances(source: &Source) -> Result<Vec<Instance>, InputError> {
    let lines = source
        .lines()
        .filter(|line| !line.text.starts_with('#'))
        .skip_while(|line| is_title(*line));
    let instances = lines.map(instance).collect::<Result<Vec<_>, _>>()?;
    if instances.is_empty() { Err(source.ends_early("the first board")) } else { Ok(instances) }
}

/// A board with a slip in it is mostly numbers, and must be reported.
fn is_title(line: Piece<'_>) -> bool {
    let numbers = line
        .text
        .split(|letter: char| !letter.is_ascii_digit())
        .filter(|run| !run.is_empty())
        .count();
    let has_letters = |word: Option<Piece<'_>>| {
        word.is_some_and(|word| word.text.starts_with(char::is_alphabetic))
    };
    let is_heading = has_letters(line.words().next()) && has_letters(line.words().last());
    is_heading || (numbers < 8 && line.words().any(|word| word.text.parse::<u32>().is_err()))
}

fn instance(line: Piece<'_>) -> Result<Instance, InputError> {
    let words: Vec<Piece<'_>> = line.words().collect();
    if !(17..=18).contains(&words.len()) {
        let found = words.len();
        return Err(line.error(format!(
            "expected a number, 16 tiles and a length, with spaces between; found {found} values"
        )));
    }
    let id = words[0].number("the board's number", 0, u32::MAX)?;
    let tiles = words[1..17]
        .iter()
        .map(|word| word.number("a tile", 0, 15))
        .collect::<Result<Vec<u8>, _>>()?;
    let length = words.get(17).map(|word| word.number("the length", 0, 255)).transpose()?;
    Ok(Instance {
        id,
        puzzle: Puzzle::new(&tiles, None, false).map_err(|cause| line.error(cause))?,
        length,
    })
}
