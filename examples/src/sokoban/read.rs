//! Levels in the usual text format.

use super::{Cell, Level, WAYS, Warehouse, beyond};
use crate::input::{InputError, Piece, Source};
use std::collections::{BTreeMap, BTreeSet};

/// Reads levels of `#` walls, `$` crates, `.` marks, `*` crates on marks, the keeper
/// `@`, or `+` on a mark, and floor as a space, `-` or `_`. Any other line, such as a
/// title or a `;` comment, stands between two levels.
pub fn read_levels(source: &Source) -> Result<Vec<(Warehouse, Level)>, InputError> {
    let lines: Vec<Piece<'_>> = source.raw_lines().collect();
    let blocks = lines.split(|line| !is_row(line.text));
    // A rule of `#` under a title is no level.
    let blocks =
        blocks.filter(|rows| rows.iter().any(|row| row.text.contains(['$', '.', '@', '*', '+'])));
    let levels = blocks.map(level).collect::<Result<Vec<_>, _>>()?;
    if levels.is_empty() { Err(source.ends_early("the first level")) } else { Ok(levels) }
}

fn is_sign(letter: char) -> bool {
    "#$.@*+-_".contains(letter) || letter.is_whitespace()
}

/// A row with one slip in it still counts, so that the slip is reported.
fn is_row(text: &str) -> bool {
    let walled = text.trim_matches(|letter: char| letter.is_whitespace() || "-_".contains(letter));
    let slips = text.chars().filter(|&letter| !is_sign(letter)).count();
    (slips == 0 && text.contains('#'))
        || (slips == 1 && walled.starts_with('#') && walled.ends_with('#'))
}

fn level(rows: &[Piece<'_>]) -> Result<(Warehouse, Level), InputError> {
    let mut signs: BTreeMap<Cell, char> = BTreeMap::new();
    for (row, line) in (0..).zip(rows) {
        let text = line.text.trim_end();
        if let Some(slip) = text.chars().find(|&letter| !is_sign(letter) || letter == '\t') {
            return Err(line.error(format!(
                "{} is no part of a level",
                crate::input::quoted(&slip.to_string())
            )));
        }
        signs.extend((0..).zip(text.chars()).map(|(column, sign)| ((row, column), sign)));
    }
    let cells = |wanted: &str| -> BTreeSet<Cell> {
        signs.iter().filter(|sign| wanted.contains(*sign.1)).map(|sign| *sign.0).collect()
    };
    let (keepers, crates, marks) = (cells("@+"), cells("$*"), cells(".*+"));
    let Some(&keeper) = keepers.first().filter(|_| keepers.len() == 1) else {
        return Err(
            rows[0].error(format!("the level has {} keepers, and needs one", keepers.len()))
        );
    };
    if crates.len() != marks.len() {
        return Err(rows[0].error(format!(
            "the level has {} crates and {} marks",
            crates.len(),
            marks.len()
        )));
    }
    let (mut floor, mut unvisited) = (BTreeSet::from([keeper]), vec![keeper]);
    while let Some(cell) = unvisited.pop() {
        for next in WAYS.map(|way| beyond(cell, way, 1)) {
            let sign = signs.get(&next).ok_or_else(|| {
                rows[cell.0 as usize].error("the walls do not enclose the keeper")
            })?;
            unvisited.extend((*sign != '#' && floor.insert(next)).then_some(next));
        }
    }
    Ok((Warehouse { keeper, crates }, Level::new(floor, marks)))
}
