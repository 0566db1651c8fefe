//! Moving AI maps and scenarios.
//!
//! `.`, `G` and `S` are open, and `@`, `O` and `T` are blocked. `W` is water, which connects only
//! to water. A diagonal step costs √2 and may not cut a corner.
//!
//! The path found must match a scenario's `length` within 0.006. A row whose start or target is
//! blocked is reported, and the others are still solved. A scenario for a map of another size is
//! refused.

use super::{Cell, Map, Terrain};
use crate::input::{InputError, MAX_WORDS, Piece, Source, quoted};

/// One row of a scenario file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scenario {
    /// The line that it stands on.
    pub line: usize,
    /// Where the path begins.
    pub start: Cell,
    /// Where it ends.
    pub target: Cell,
    /// The published length.
    pub length: f64,
}

impl Scenario {
    /// Whether `length` is the published one, which was rounded.
    pub fn agrees_with(&self, length: f64) -> bool {
        (length - self.length).abs() <= 0.006
    }
}

/// Reads `type octile`, `height H`, `width W`, `map` and the rows.
pub fn read_map(source: &Source) -> Result<Map, InputError> {
    let mut lines = source.lines();
    let (mut width, mut height) = (None, None);
    let header_end = loop {
        let line = lines.next().ok_or_else(|| source.ends_early("the line `map`"))?;
        match line.first_words()[..] {
            [key] if key.is("map") => break line,
            [key, kind] if key.is("type") && kind.is("octile") => {}
            [key, side] if key.is("width") && width.is_none() => {
                width = Some(side.number("the width", 1, 65535)?)
            }
            [key, side] if key.is("height") && height.is_none() => {
                height = Some(side.number("the height", 1, 65535)?)
            }
            _ => {
                return Err(
                    line.expected("each of `type octile`, `height H`, `width W` and `map` once")
                );
            }
        }
    };
    let (width, height): (usize, usize) = width
        .zip(height)
        .ok_or_else(|| header_end.error("`height` and `width` must come before `map`"))?;
    // A false header cannot claim more cells than the file has bytes.
    let mut terrain = source.list((width * height).min(source.size()))?;
    for row in 1..=height {
        let line =
            lines.next().ok_or_else(|| source.ends_early(format!("row {row} of {height}")))?;
        for letter in line.text.chars().take(width) {
            terrain.push(terrain_of(letter).ok_or_else(|| {
                line.error(format!(
                    "{} is no terrain; use one of `.GS@OTW`",
                    quoted(&letter.to_string())
                ))
            })?);
        }
        let cells = line.text.chars().count();
        if cells != width {
            return Err(line.error(format!("the row has {cells} cells, and the width is {width}")));
        }
    }
    match lines.next() {
        Some(line) => Err(line.error(format!("there are more rows than the height, {height}"))),
        None => source.allocated(Map::try_new(width, terrain)),
    }
}

fn terrain_of(letter: char) -> Option<Terrain> {
    match letter.to_ascii_uppercase() {
        '.' | 'G' | 'S' => Some(Terrain::Land),
        '@' | 'O' | 'T' => Some(Terrain::Blocked),
        'W' => Some(Terrain::Water),
        _ => None,
    }
}

/// Reads `version 1` and rows of `bucket map width height x y x y length`.
pub fn read_scenarios(source: &Source, map: &Map) -> Result<Vec<Scenario>, InputError> {
    let mut lines = source.lines().peekable();
    if let Some(line) =
        lines.next_if(|line| line.words().next().is_some_and(|word| word.is("version")))
    {
        let version: Vec<Piece<'_>> = line.first_words().split_off(1);
        if !matches!(version[..], [number] if number.text.parse() == Ok(1.0)) {
            return Err(line.expected("`version 1`"));
        }
    }
    let mut scenarios = Vec::new();
    for line in lines {
        source.push(&mut scenarios, scenario(line, map)?)?;
    }
    if scenarios.is_empty() { Err(source.ends_early("the first scenario")) } else { Ok(scenarios) }
}

fn scenario(line: Piece<'_>, map: &Map) -> Result<Scenario, InputError> {
    // The map's name may hold spaces. Two rows run together would hold more numbers.
    let words: Vec<Piece<'_>> = line.first_words();
    let is_name = |words: &[Piece<'_>]| {
        words.iter().filter(|word| word.text.parse::<f64>().is_ok()).count() < 4
    };
    let (bucket, [width, height, start_x, start_y, target_x, target_y, length]) =
        match words.split_last_chunk() {
            Some(([bucket, name @ ..], numbers))
                if !name.is_empty() && is_name(name) && words.len() < MAX_WORDS =>
            {
                (bucket, *numbers)
            }
            _ => {
                return Err(
                    line.expected("a bucket, a map, its width and height, two cells and a length")
                );
            }
        };
    bucket.number("the bucket", 0, u32::MAX)?;
    let size = (width.number("the width", 1, 65535)?, height.number("the height", 1, 65535)?);
    if size != map.size() {
        let (width, height) = map.size();
        return Err(line.error(format!(
            "this row is for a map of {} by {}, and the map is {width} by {height}",
            size.0, size.1
        )));
    }
    let cell = |x: Piece<'_>, y: Piece<'_>| {
        Ok(Cell { x: x.number("a column", 0, u16::MAX)?, y: y.number("a row", 0, u16::MAX)? })
    };
    let published =
        length.text.parse().ok().filter(|length: &f64| length.is_finite() && *length >= 0.0);
    let length = published.ok_or_else(|| length.expected("a length such as 3.41421"))?;
    Ok(Scenario {
        line: line.line,
        start: cell(start_x, start_y)?,
        target: cell(target_x, target_y)?,
        length,
    })
}
