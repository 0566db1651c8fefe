//! Levels in the usual text format.
//!
//! `7#|#@$2-.#|7#` is a whole level. A level has at most 1,000 rows and columns. One that cannot be
//! read is reported and keeps its number, and the others are still solved.

use super::lines::{Kind, MAX_SIDE, expand, is_sign, kind_of};
use super::{Cell, Level, WAYS, Warehouse, beyond};
use crate::input::{InputError, Piece, Source, quoted};
use std::collections::{BTreeMap, BTreeSet};

/// The lines of one level, which have not been checked yet.
#[derive(Clone, Debug)]
pub struct Drawing<'a> {
    lines: Vec<Piece<'a>>,
}

/// Reads every level of a file, or gives the error of the first bad one.
pub fn read_levels(source: &Source) -> Result<Vec<(Warehouse, Level)>, InputError> {
    find_levels(source)?.map(|drawing| drawing.read()).collect()
}

/// Everything in a file that looks like a level, so that a bad level keeps its number.
///
/// A level has `#` walls, `$` crates, `.` marks, `*` crates on marks, the keeper `@`, or `+` on
/// a mark, and floor as a space, `-` or `_`. A number repeats the sign or the group in
/// parentheses after it, and `|` ends a row. Titles, comments and blank lines separate levels.
pub fn find_levels(
    source: &Source,
) -> Result<impl Iterator<Item = Drawing<'_>> + Clone, InputError> {
    let mut lines = source.raw_lines().map(|line| (line, kind_of(line.text)));
    let blocks = std::iter::from_fn(move || next_block(&mut lines));
    let levels = blocks.filter_map(|(drawing, is_level)| is_level.then_some(drawing));
    match levels.clone().next() {
        Some(_) => Ok(levels),
        None => Err(source.ends_early("the first level")),
    }
}

/// The next run of rows, and whether it is a level rather than a rule under a title.
fn next_block<'a>(
    lines: &mut (impl Iterator<Item = (Piece<'a>, Kind)> + Clone),
) -> Option<(Drawing<'a>, bool)> {
    let has_keeper = |line: &Piece<'_>| line.text.contains(['@', '+']);
    let mut next = Some(lines.find(|(_, kind)| *kind != Kind::Text)?);
    let (mut block, mut is_level) = (Vec::new(), false);
    let (mut has_met_keeper, mut follows_wall) = (false, false);
    while let Some((line, kind)) = next.filter(|(_, kind)| *kind != Kind::Text) {
        if kind == Kind::Open && follows_wall && has_met_keeper {
            // A rule such as `-----` stands between two levels if each side has a keeper.
            let beyond = lines.clone().skip_while(|(_, kind)| *kind == Kind::Open);
            let mut beyond =
                beyond.take_while(|(_, kind)| !matches!(kind, Kind::Open | Kind::Text));
            if beyond.any(|(line, _)| has_keeper(&line)) {
                break;
            }
        }
        follows_wall = kind != Kind::Open;
        has_met_keeper |= follows_wall && has_keeper(&line);
        is_level |= kind == Kind::Damaged
            || line.text.contains(['@', '$'])
            || (follows_wall && line.text.contains(['.', '*', '+']));
        // One line too many is enough for the error.
        block.extend((block.len() <= MAX_SIDE).then_some(line));
        next = lines.next();
    }
    Some((Drawing { lines: block }, is_level))
}

impl<'a> Drawing<'a> {
    /// The level's start, and what never moves.
    pub fn read(&self) -> Result<(Warehouse, Level), InputError> {
        let (first, rows) = (self.lines[0], self.rows()?);
        let mut signs: BTreeMap<Cell, char> = BTreeMap::new();
        for (row, (_, text)) in (0..).zip(&rows) {
            signs.extend((0..).zip(text.chars()).map(|(column, sign)| ((row, column), sign)));
        }
        let cells = |wanted: &str| -> BTreeSet<Cell> {
            signs.iter().filter(|sign| wanted.contains(*sign.1)).map(|sign| *sign.0).collect()
        };
        let (keepers, crates, marks) = (cells("@+"), cells("$*"), cells(".*+"));
        let Some(&keeper) = keepers.first().filter(|_| keepers.len() == 1) else {
            let keepers = keepers.len();
            return Err(first.error(format!("the level has {keepers} keepers, and needs one")));
        };
        if crates.len() != marks.len() {
            let (crates, marks) = (crates.len(), marks.len());
            return Err(first.error(format!("the level has {crates} crates and {marks} marks")));
        }
        let (mut floor, mut unvisited) = (BTreeSet::from([keeper]), vec![keeper]);
        while let Some(cell) = unvisited.pop() {
            for next in WAYS.map(|way| beyond(cell, way, 1)) {
                let sign = signs.get(&next).ok_or_else(|| {
                    rows[cell.0 as usize].0.error("the walls do not enclose the keeper")
                })?;
                unvisited.extend((*sign != '#' && floor.insert(next)).then_some(next));
            }
        }
        Ok((Warehouse { keeper, crates }, Level::new(floor, marks)))
    }

    /// Each row written out in full, with the line that it stands on.
    fn rows(&self) -> Result<Vec<(Piece<'a>, String)>, InputError> {
        let mut rows = Vec::new();
        for &line in &self.lines {
            let text = line.text.trim_end();
            if let Some(slip) = text.chars().find(|&letter| !is_sign(letter) || letter == '\t') {
                return Err(
                    line.error(format!("{} is no part of a level", quoted(&slip.to_string())))
                );
            }
            for row in text.strip_suffix('|').unwrap_or(text).split('|') {
                if rows.len() == MAX_SIDE {
                    return Err(line.error(format!("the level has more than {MAX_SIDE} rows")));
                }
                rows.push((line, expand(row).map_err(|cause| line.error(cause))?));
            }
        }
        Ok(rows)
    }
}
