//! A board of any size, written the plain way: a `Vec`, and no tuning.

use super::{Puzzle, Slide};
use search_runtime::Search;

/// The tiles, row by row.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
#[cfg_attr(feature = "cluster", derive(serde::Serialize, serde::Deserialize))]
#[search(context = &LooseFrame, action = Slide, successors = Self::slides)]
#[search(heuristic = Self::distance, goal = |board, frame| board.0 == frame.goal)]
pub struct LooseBoard(pub Vec<u8>);

/// The tables for a board of any size.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "cluster", derive(serde::Serialize))]
pub struct LooseFrame {
    /// The solved board.
    pub goal: Vec<u8>,
    /// By cell and tile.
    distance: Vec<Vec<u8>>,
    slides: Vec<Vec<(Slide, u8)>>,
}

impl Puzzle {
    /// The plain form.
    pub fn loose(&self) -> (LooseBoard, LooseFrame) {
        let cells = 0..self.start.len();
        let mut goal = self.start.clone();
        goal.sort_by_key(|&tile| self.homes[usize::from(tile)]);
        let distance = cells
            .clone()
            .map(|cell| cells.clone().map(|tile| self.distance(tile, cell)).collect())
            .collect();
        let slides = cells.map(|cell| self.neighbours(cell).collect()).collect();
        (LooseBoard(self.start.clone()), LooseFrame { goal, distance, slides })
    }
}

impl LooseBoard {
    /// The boards one move away.
    #[inline]
    pub fn slides<'a>(&'a self, frame: &'a LooseFrame) -> impl Iterator<Item = (Slide, Self)> {
        let blank = self.0.iter().position(|&tile| tile == 0).unwrap_or(0);
        frame.slides[blank].iter().map(move |&(slide, to)| {
            let mut next = self.clone();
            next.0.swap(blank, to.into());
            (slide, next)
        })
    }

    /// The sum of the tiles' Manhattan distances from home.
    #[inline]
    pub fn distance(&self, frame: &LooseFrame) -> u32 {
        self.0
            .iter()
            .zip(&frame.distance)
            .map(|(&tile, row)| u32::from(row[usize::from(tile)]))
            .sum()
    }
}
