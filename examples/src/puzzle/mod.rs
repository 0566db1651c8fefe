//! Sliding-tile puzzles.

mod kept;
mod loose;
mod patterns;
mod read;

pub use loose::{LooseBoard, LooseFrame};
pub use patterns::{Databases, Pattern, Placed};
pub use read::{Boards, Instance, Layout, read_boards, read_instances};

use search_runtime::Search;
use std::fmt::{self, Debug, Formatter};
use std::hash::{Hash, Hasher};

/// Where the blank goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cluster", derive(serde::Serialize, serde::Deserialize))]
#[allow(missing_docs, reason = "the names say it all")]
pub enum Slide {
    Up,
    Left,
    Right,
    Down,
}

impl Slide {
    /// The same move on a board that is upside down.
    pub fn turned(self) -> Self {
        [Self::Down, Self::Right, Self::Left, Self::Up][self as usize]
    }
}

/// A start and a goal on a rectangular frame, known to be solvable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Puzzle {
    width: usize,
    start: Vec<u8>,
    /// The cell in which each tile belongs.
    homes: Vec<usize>,
}

impl Puzzle {
    /// `tiles` are row by row, with 0 for the blank. The goal is `0 1 2 ..`,
    /// or `1 2 .. 0` with `blank_last`. A board is square unless `width` is given.
    pub fn new(tiles: &[u8], width: Option<usize>, blank_last: bool) -> Result<Self, String> {
        let cells = tiles.len();
        let width = width.unwrap_or(cells.isqrt());
        if width < 2 || cells < 2 * width || !cells.is_multiple_of(width) || cells > 256 {
            return Err(format!(
                "{cells} tiles do not fill two or more rows of {}; a board has 4 to 256",
                width.max(2)
            ));
        }
        if let Some(missing) = (0..cells).find(|&tile| !tiles.contains(&(tile as u8))) {
            let repeated = (0..cells).find(|&cell| tiles[..cell].contains(&tiles[cell]));
            let extra = match repeated {
                Some(cell) => format!("tile {} is repeated", tiles[cell]),
                None => format!("tile {} is too large", tiles.iter().max().unwrap_or(&0)),
            };
            return Err(format!(
                "tile {missing} is missing, and {extra}; a board has each of 0 to {} once",
                cells - 1
            ));
        }
        let homes = (0..cells)
            .map(|tile| if blank_last { (tile + cells - 1) % cells } else { tile })
            .collect();
        let puzzle = Self { width, start: tiles.to_vec(), homes };
        puzzle.is_solvable().then_some(puzzle).ok_or_else(|| {
            "the board is unsolvable; swapping two tiles makes it solvable".to_owned()
        })
    }

    /// Each move swaps two cells and takes the blank one step, so the parities
    /// of the permutation and of the blank's distance always agree.
    fn is_solvable(&self) -> bool {
        let homes: Vec<usize> =
            self.start.iter().map(|&tile| self.homes[usize::from(tile)]).collect();
        let inversions: usize = (0..homes.len())
            .map(|cell| homes[..cell].iter().filter(|&&home| home > homes[cell]).count())
            .sum();
        (inversions + self.steps_between(self.blank(), self.homes[0])).is_multiple_of(2)
    }

    fn blank(&self) -> usize {
        self.start.iter().position(|&tile| tile == 0).unwrap_or(0)
    }

    fn steps_between(&self, a: usize, b: usize) -> usize {
        (a / self.width).abs_diff(b / self.width) + (a % self.width).abs_diff(b % self.width)
    }

    /// How far a tile in a cell is from home. The blank counts for nothing.
    fn distance(&self, tile: usize, cell: usize) -> u8 {
        self.homes
            .get(tile)
            .filter(|_| tile != 0)
            .map_or(0, |&home| self.steps_between(cell, home) as u8)
    }

    fn neighbours(&self, cell: usize) -> impl Iterator<Item = (Slide, u8)> {
        let (width, column) = (self.width, cell % self.width);
        let slides = [
            (Slide::Up, cell.checked_sub(width)),
            (Slide::Left, (column > 0).then(|| cell - 1)),
            (Slide::Right, (column + 1 < width).then_some(cell + 1)),
            (Slide::Down, Some(cell + width).filter(|&below| below < self.start.len())),
        ];
        slides.into_iter().filter_map(|(slide, cell)| Some((slide, cell? as u8)))
    }

    /// The fast form, if the board has at most 16 cells.
    pub fn packed(&self) -> Option<(Board, Frame)> {
        if self.start.len() > 16 {
            return None;
        }
        let mut frame = Frame { distance: [[0; 16]; 16], slides: [([(Slide::Up, 0); 4], 0); 16] };
        let mut board = Board { tiles: 0, blank: self.blank() as u8, distance: 0 };
        for (cell, &tile) in self.start.iter().enumerate() {
            frame.distance[cell] = std::array::from_fn(|tile| self.distance(tile, cell));
            for (place, slide) in self.neighbours(cell).enumerate() {
                (frame.slides[cell].0[place], frame.slides[cell].1) = (slide, place as u8 + 1);
            }
            board.tiles |= u64::from(tile) << (4 * cell);
            board.distance += self.distance(tile.into(), cell);
        }
        Some((board, frame))
    }
}

/// The tables for a board of up to 16 cells.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "cluster", derive(serde::Serialize))]
pub struct Frame {
    /// By cell and tile.
    distance: [[u8; 16]; 16],
    /// For each cell of the blank: its moves, and how many there are.
    slides: [([(Slide, u8); 4], u8); 16],
}

/// A board of up to 16 cells, four bits to a cell. The blank's place and the
/// heuristic follow from the tiles, and each move keeps them up to date.
#[derive(Clone, Copy, Search)]
#[cfg_attr(feature = "cluster", derive(serde::Serialize, serde::Deserialize))]
#[search(context = &Frame, action = Slide, cost = u8)]
#[search(successors = |board, frame| board.slides(frame).map(|(slide, next)| (slide, next, 1)))]
#[search(heuristic = |board, _| board.distance, goal = |board, _| board.distance == 0)]
pub struct Board {
    /// Cell 0 is in the lowest bits.
    pub tiles: u64,
    /// The cell of the blank.
    #[search(ignore)]
    pub blank: u8,
    /// The sum of the tiles' Manhattan distances from home.
    #[search(ignore)]
    pub distance: u8,
}

impl Board {
    /// The boards one move away.
    #[inline]
    pub fn slides(self, frame: &Frame) -> impl Iterator<Item = (Slide, Self)> {
        let blank = usize::from(self.blank % 16);
        let (slides, count) = &frame.slides[blank];
        slides.iter().take(usize::from(*count)).map(move |&(slide, to)| {
            let cell = usize::from(to % 16);
            let tile = self.tiles >> (4 * cell) & 15;
            let tiles = self.tiles ^ tile << (4 * cell) ^ tile << (4 * blank);
            let distance = self.distance + frame.distance[blank][tile as usize]
                - frame.distance[cell][tile as usize];
            (slide, Self { tiles, blank: to, distance })
        })
    }
}

// The derive does not need these three. Other libraries do.
impl PartialEq for Board {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.tiles == other.tiles
    }
}

impl Eq for Board {}

impl Hash for Board {
    #[inline]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.tiles.hash(hasher);
    }
}

/// One hexadecimal digit for each cell.
impl Debug for Board {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let cells = (0..16).map(|cell| (cell, self.tiles >> (4 * cell) & 15));
        cells
            .filter(|&(cell, tile)| tile != 0 || cell == self.blank)
            .try_for_each(|(_, tile)| write!(f, "{tile:x}"))
    }
}
