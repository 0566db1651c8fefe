//! Draws a search.

use super::{Cell, Map, Terrain};
use crate::cli::Failure;
use crate::input::printable;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

/// Small maps are magnified to about this many pixels a side.
const SIDE: usize = 768;

/// Draws the map, the explored cells from pale to dark in the order of their
/// expansion, and the path in red from a green start to a black end.
pub fn write_png(
    writer: impl Write,
    map: &Map,
    explored: &[Cell],
    path: &[Cell],
) -> io::Result<()> {
    let ground = |index: usize| match map.terrain(map.cell(index)) {
        Terrain::Land => [250, 248, 240],
        Terrain::Water => [120, 170, 220],
        Terrain::Blocked => [90, 90, 100],
    };
    let mut colours: Vec<[u8; 3]> = (0..map.cells()).map(ground).collect();
    for (order, &cell) in explored.iter().enumerate() {
        let late = (order * 70 / explored.len()) as u8;
        colours[map.index(cell)] = [255, 235 - late, 170 - 2 * late];
    }
    let ends = path
        .first()
        .map(|start| (start, [20, 160, 60]))
        .into_iter()
        .chain(path.last().map(|end| (end, [0, 0, 0])));
    for (&cell, colour) in path.iter().map(|cell| (cell, [200, 30, 40])).chain(ends) {
        colours[map.index(cell)] = colour;
    }

    let (width, height) = map.size();
    let scale = (SIDE / width.max(height)).max(1);
    let mut encoder = png::Encoder::new(writer, (width * scale) as u32, (height * scale) as u32);
    encoder.set_color(png::ColorType::Rgb);
    let rows = colours
        .chunks(width)
        .map(|row| row.iter().flat_map(|colour| colour.repeat(scale)).collect::<Vec<u8>>());
    let pixels: Vec<u8> = rows.flat_map(|row| row.repeat(scale)).collect();
    let mut image = encoder.write_header()?;
    image.write_image_data(&pixels)?;
    Ok(image.finish()?)
}

/// Writes the picture of [`write_png`] into a file.
pub fn save_png(file: &Path, map: &Map, explored: &[Cell], path: &[Cell]) -> Result<(), Failure> {
    let written = File::create(file).and_then(|file| {
        let mut writer = BufWriter::new(file);
        write_png(&mut writer, map, explored, path)?;
        writer.flush()
    });
    written.map_err(|error| {
        Failure::Input(format!("{}: {error}", printable(&file.display().to_string())))
    })
}
