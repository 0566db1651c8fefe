//! Files of boards, in the layouts that people keep them in.
//!
//! Boards are square, with 0 for the blank. A board stands on one line, perhaps with its number
//! before it and its fewest moves after it, or row by row. If every line can be read both with and
//! without a number, the lines count as numbered and the program says so; `--layout` overrides that.

use super::Puzzle;
use crate::input::{InputError, MAX_WORDS, Piece, Source};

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

/// The memory that a board holds beside its `Instance`: at most `BOARD_BYTES`, and
/// `TILE_BYTES` for each tile.
const BOARD_BYTES: usize = 64;
const TILE_BYTES: usize = 1 + size_of::<usize>();

/// The values on a line. They are found anew at each use, since they are larger than the text.
fn values_of(line: Piece<'_>) -> Vec<Piece<'_>> {
    line.uncommented().items().take(MAX_WORDS).collect()
}

/// Reads square boards: one to a line, or row by row, with or without their size
/// above. Commas, brackets and quotes, titles at the top and `#` comments are passed over.
pub fn read_boards(
    source: &Source,
    layout: Option<Layout>,
    blank_last: bool,
) -> Result<Boards, InputError> {
    let (mut rows, mut bytes) = (Vec::new(), 0_usize);
    for line in source.lines() {
        let values = values_of(line);
        if !(values.is_empty() || rows.is_empty() && is_title(&values)) {
            source.push(&mut rows, line)?;
            bytes = bytes.saturating_add(BOARD_BYTES + TILE_BYTES * values.len());
        }
    }
    refuse_gaps(&rows)?;
    let first = values_of(*rows.first().ok_or_else(|| source.ends_early("the first board"))?);
    let (mut instances, mut sizes) = (source.list(rows.len())?, source.list(rows.len())?);
    // The boards' own small allocations cannot report a refusal, so their sum is tried first.
    drop(source.list::<u8>(bytes)?);
    let fitting = |layout| {
        let fits =
            |&&row: &&Piece<'_>| tiles_of(&values_of(row), layout).is_some_and(is_permutation);
        rows.iter().filter(fits).count()
    };
    let (numbered, bare) = (fitting(Layout::Numbered), fitting(Layout::Bare));
    let has_size = first.len() == 1 || (first.len() == 2 && first[0].text == first[1].text);
    let is_grid = has_size
        || (numbered.max(bare) < rows.len().div_ceil(2)
            && (2..9).contains(&first.len())
            && rows.len() >= first.len());
    if is_grid && layout.is_none() {
        read_grids(&rows, source, blank_last, &mut instances)?;
        return Ok(Boards { instances, is_ambiguous: false });
    }
    let is_ambiguous = layout.is_none() && numbered == rows.len() && bare == rows.len();
    let is_bare =
        bare > numbered || (numbered == 0 && tiles_of(&first, Layout::Numbered).is_none());
    let layout = layout.unwrap_or(if is_bare { Layout::Bare } else { Layout::Numbered });
    // A line with a few values missing must not pass for a smaller board.
    sizes.extend(rows.iter().filter_map(|&row| Some(tiles_of(&values_of(row), layout)?.len())));
    sizes.sort_unstable();
    let cells = sizes.get(sizes.len() / 2).copied().unwrap_or(16);
    for (place, &row) in (1..).zip(&rows) {
        instances.push(read_line(row, place, LineFormat { layout, cells }, blank_last)?);
    }
    Ok(Boards { instances, is_ambiguous })
}

/// The boards of a file, with `0 1 2 ..` as their goal.
pub fn read_instances(source: &Source) -> Result<Vec<Instance>, InputError> {
    read_boards(source, None, false).map(|boards| boards.instances)
}

/// An empty cell would shift the values after it, and they might still make a board.
/// A column that is empty in every row does no harm.
fn refuse_gaps(rows: &[Piece<'_>]) -> Result<(), InputError> {
    let gaps = |row: &Piece<'_>| {
        let is_empty = |cell: &&str| cell.trim_matches([' ', '"']).is_empty();
        let cells = row.uncommented().text.rsplit([',', ';']);
        cells.skip_while(is_empty).filter(is_empty).count()
    };
    // A list in brackets may begin a line with its comma.
    let mut rows = rows.iter().filter(|row| !row.text.contains(['[', '(', '{']));
    let fewest = rows.clone().map(gaps).min();
    rows.find(|row| Some(gaps(row)) > fewest)
        .map_or(Ok(()), |row| Err(row.error("a cell is empty")))
}

/// A board with a slip in it is mostly numbers, and must be reported. The exception is a
/// heading that numbers the columns, such as `id 0 1 2 3 length`.
fn is_title(values: &[Piece<'_>]) -> bool {
    let is_word = |value: &Piece<'_>| value.text.starts_with(char::is_alphabetic);
    let columns: Vec<Option<u32>> =
        values.iter().filter(|value| !is_word(value)).map(|value| value.whole()).collect();
    let numbers_columns = values.first().is_some_and(is_word)
        && values.last().is_some_and(is_word)
        && [0, 1].into_iter().any(|first| (first..).map(Some).zip(&columns).all(|(a, &b)| a == b));
    let numbers: usize = values.iter().map(|value| numbers_in(value.text)).sum();
    let others = values.iter().filter(|value| numbers_in(value.text) == 0).count();
    numbers_columns || (numbers < 8 && numbers <= others)
}

/// How many numbers a value stands for, even if they cannot be read. A date or a time has
/// fewer parts than a board such as `1|0|2|3`, and stands for none.
fn numbers_in(text: &str) -> usize {
    let parts = text.split(|letter: char| !letter.is_numeric()).filter(|part| !part.is_empty());
    match parts.count() {
        _ if text.parse::<f64>().is_ok() || text.starts_with('#') => 1,
        _ if text.contains(char::is_alphabetic) => 0,
        2 | 3 => 0,
        parts => parts,
    }
}

fn tiles_of<'a, 'b>(values: &'a [Piece<'b>], layout: Layout) -> Option<&'a [Piece<'b>]> {
    let rest = values.get(usize::from(layout == Layout::Numbered)..)?;
    let cells = rest.len().isqrt().pow(2);
    (cells >= 4 && rest.len() <= cells + 1).then(|| &rest[..cells])
}

fn is_permutation(tiles: &[Piece<'_>]) -> bool {
    let mut numbers: Vec<usize> = tiles.iter().filter_map(|tile| tile.whole()).collect();
    numbers.sort_unstable();
    numbers.into_iter().eq(0..tiles.len())
}

fn puzzle(tiles: &[Piece<'_>], blank_last: bool) -> Result<Puzzle, InputError> {
    let last = u8::try_from(tiles.len() - 1).unwrap_or(u8::MAX);
    let numbers =
        tiles.iter().map(|word| word.number("a tile", 0, last)).collect::<Result<Vec<u8>, _>>()?;
    Puzzle::new(&numbers, None, blank_last).map_err(|cause| tiles[0].error(cause))
}

/// How every line of a file holds its board.
#[derive(Clone, Copy)]
struct LineFormat {
    layout: Layout,
    cells: usize,
}

/// The board on a line, which is at `place` among the file's boards.
fn read_line(
    line: Piece<'_>,
    place: u32,
    LineFormat { layout, cells }: LineFormat,
    blank_last: bool,
) -> Result<Instance, InputError> {
    let values = &values_of(line);
    let is_numbered = layout == Layout::Numbered;
    let Some(tiles) = tiles_of(values, layout).filter(|tiles| tiles.len() == cells) else {
        let (number, found) =
            (if is_numbered { "a number, " } else { "" }, line.uncommented().items().count());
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

/// Appends the boards of a file in which they stand row by row.
fn read_grids(
    mut rows: &[Piece<'_>],
    source: &Source,
    blank_last: bool,
    instances: &mut Vec<Instance>,
) -> Result<(), InputError> {
    while let [first, rest @ ..] = rows {
        let first = values_of(*first);
        let mut side = first.len();
        if side == 1 || (side == 2 && first[0].text == first[1].text) {
            (side, rows) = (first[0].number("the size of a board", 2, 16)?, rest);
        }
        let own: Vec<_> = rows.iter().take(side).map(|&row| values_of(row)).collect();
        let tiles;
        // The tiles may also follow their size on one line.
        (tiles, rows) = match own.first() {
            Some(values) if values.len() == side * side => (values.clone(), &rows[1..]),
            _ => {
                if let Some(values) = own.iter().find(|values| values.len() != side) {
                    return Err(values[0].error(format!(
                        "expected a row of {side} tiles; found {} values",
                        values.len()
                    )));
                }
                let rest =
                    rows.get(side..).ok_or_else(|| source.ends_early("the board's last row"))?;
                (own.concat(), rest)
            }
        };
        instances.push(Instance {
            id: instances.len() as u32 + 1,
            puzzle: puzzle(&tiles, blank_last)?,
            length: None,
        });
    }
    Ok(())
}
