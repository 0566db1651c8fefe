//! Files of boards, in the layouts that people keep them in.

use super::Puzzle;
use crate::input::{InputError, Piece, Source};

/// One board of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    /// The number that the file gives it, or else its place there.
    pub id: u32,
    /// The board.
    pub puzzle: Puzzle,
    /// The published optimum, if the line has one.
    pub length: Option<usize>,
}

/// What a line that holds a whole board begins with. Either may end in the fewest moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Layout {
    /// The board's number, then its tiles
    Numbered,
    /// The tiles
    Bare,
}

/// All of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Boards {
    /// The boards.
    pub instances: Vec<Instance>,
    /// Every line reads in both layouts, and they were taken as numbered.
    pub is_ambiguous: bool,
}

/// A line, and the values on it.
type Row<'a> = (Piece<'a>, Vec<Piece<'a>>);

/// Reads square boards: one to a line, or row by row, with or without their size
/// above. Commas and brackets, titles at the top and `#` comments are passed over.
pub fn read_boards(
    source: &Source,
    layout: Option<Layout>,
    blank_last: bool,
) -> Result<Boards, InputError> {
    let rows = source.lines().map(|line| (line, line.uncommented().items().collect::<Vec<_>>()));
    let rows: Vec<Row<'_>> =
        rows.filter(|row| !row.1.is_empty()).skip_while(|row| is_title(&row.1)).collect();
    let first = &rows.first().ok_or_else(|| source.ends_early("the first board"))?.1;
    let fitting = |layout| {
        rows.iter().filter(|row| tiles_of(&row.1, layout).is_some_and(is_permutation)).count()
    };
    let (numbered, bare) = (fitting(Layout::Numbered), fitting(Layout::Bare));
    let has_size = first.len() == 1 || (first.len() == 2 && first[0].text == first[1].text);
    let is_grid = has_size
        || (numbered.max(bare) < rows.len().div_ceil(2)
            && (2..9).contains(&first.len())
            && rows.len() >= first.len());
    if is_grid && layout.is_none() {
        return Ok(Boards { instances: grids(&rows, source, blank_last)?, is_ambiguous: false });
    }
    let is_ambiguous = layout.is_none() && numbered == rows.len() && bare == rows.len();
    let layout = layout.unwrap_or(if bare > numbered { Layout::Bare } else { Layout::Numbered });
    // A line with a few values missing must not pass for a smaller board.
    let mut sizes: Vec<usize> =
        rows.iter().filter_map(|row| Some(tiles_of(&row.1, layout)?.len())).collect();
    sizes.sort_unstable();
    let cells = sizes.get(sizes.len() / 2).copied().unwrap_or(16);
    let instances =
        (1..).zip(&rows).map(|(place, row)| line(row, (place, layout, cells), blank_last));
    Ok(Boards { instances: instances.collect::<Result<_, _>>()?, is_ambiguous })
}

/// The boards of a file, with `0 1 2 ..` as their goal.
pub fn read_instances(source: &Source) -> Result<Vec<Instance>, InputError> {
    read_boards(source, None, false).map(|boards| boards.instances)
}

/// A board with a slip in it is mostly numbers, and must be reported.
fn is_title(values: &[Piece<'_>]) -> bool {
    let has_letters = |word: Option<&Piece<'_>>| {
        word.is_some_and(|word| word.text.starts_with(char::is_alphabetic))
    };
    let numbers = values.iter().filter(|word| word.text.parse::<u32>().is_ok()).count();
    (has_letters(values.first()) && has_letters(values.last()))
        || (numbers < 8 && 2 * numbers <= values.len())
}

fn tiles_of<'a, 'b>(values: &'a [Piece<'b>], layout: Layout) -> Option<&'a [Piece<'b>]> {
    let rest = values.get(usize::from(layout == Layout::Numbered)..)?;
    let cells = rest.len().isqrt().pow(2);
    (cells >= 4 && rest.len() <= cells + 1).then(|| &rest[..cells])
}

fn is_permutation(tiles: &[Piece<'_>]) -> bool {
    let mut numbers: Vec<usize> = tiles.iter().filter_map(|tile| tile.text.parse().ok()).collect();
    numbers.sort_unstable();
    numbers.into_iter().eq(0..tiles.len())
}

fn puzzle(tiles: &[Piece<'_>], blank_last: bool) -> Result<Puzzle, InputError> {
    let last = u8::try_from(tiles.len() - 1).unwrap_or(u8::MAX);
    let numbers =
        tiles.iter().map(|word| word.number("a tile", 0, last)).collect::<Result<Vec<u8>, _>>()?;
    Puzzle::new(&numbers, None, blank_last).map_err(|cause| tiles[0].error(cause))
}

fn line(
    (line, values): &Row<'_>,
    (place, layout, cells): (u32, Layout, usize),
    blank_last: bool,
) -> Result<Instance, InputError> {
    let is_numbered = layout == Layout::Numbered;
    let Some(tiles) = tiles_of(values, layout).filter(|tiles| tiles.len() == cells) else {
        let (number, found) = (if is_numbered { "a number, " } else { "" }, values.len());
        return Err(line.error(format!(
            "expected {number}{cells} tiles and perhaps a length; found {found} values"
        )));
    };
    let id = if is_numbered { values[0].number("the board's number", 0, u32::MAX)? } else { place };
    let length = values
        .get(usize::from(is_numbered) + cells)
        .map(|word| word.number("the length", 0, u16::MAX.into()));
    Ok(Instance { id, puzzle: puzzle(tiles, blank_last)?, length: length.transpose()? })
}

/// Boards that stand row by row.
fn grids(
    mut rows: &[Row<'_>],
    source: &Source,
    blank_last: bool,
) -> Result<Vec<Instance>, InputError> {
    let mut instances = Vec::new();
    while let [(_, first), rest @ ..] = rows {
        let mut side = first.len();
        if side == 1 || (side == 2 && first[0].text == first[1].text) {
            (side, rows) = (first[0].number("the size of a board", 2, 16)?, rest);
        }
        let tiles;
        // The tiles may also follow their size on one line.
        (tiles, rows) = match rows.first() {
            Some(row) if row.1.len() == side * side => (row.1.clone(), &rows[1..]),
            _ => {
                if let Some((line, values)) = rows.iter().take(side).find(|row| row.1.len() != side)
                {
                    return Err(line.error(format!(
                        "expected a row of {side} tiles; found {} values",
                        values.len()
                    )));
                }
                let (own, rest) = rows
                    .split_at_checked(side)
                    .ok_or_else(|| source.ends_early("the board's last row"))?;
                (own.iter().flat_map(|row| row.1.clone()).collect(), rest)
            }
        };
        instances.push(Instance {
            id: instances.len() as u32 + 1,
            puzzle: puzzle(&tiles, blank_last)?,
            length: None,
        });
    }
    Ok(instances)
}
