//! Additive pattern databases for the 15-puzzle (Korf and Felner, 2002).

use super::{Puzzle, Slide};
use search_runtime::{Distances, Search};

/// Three groups of tiles, each named by its home cell, and then the blank.
const GROUPS: ([u8; 7], [u8; 7], [u8; 4]) =
    ([1, 2, 3, 5, 6, 7, 0], [10, 11, 14, 15, 13, 9, 0], [4, 8, 12, 0]);

fn beside(cell: u8) -> impl Iterator<Item = (Slide, u8)> {
    let ways = [
        (Slide::Up, cell >= 4, -4),
        (Slide::Left, !cell.is_multiple_of(4), -1),
        (Slide::Right, cell % 4 < 3, 1),
        (Slide::Down, cell < 12, 4),
    ];
    ways.into_iter().filter(|way| way.1).map(move |way| (way.0, cell.wrapping_add_signed(way.2)))
}

/// The cells of one group's tiles and of the blank. Only their own moves count.
#[derive(Clone, Copy, Debug, Search)]
#[search(cost = u8, successors = Self::moves)]
pub struct Pattern<const N: usize>(#[search(range = 0..16, distinct)] [u8; N]);

impl<const N: usize> Pattern<N> {
    #[inline]
    fn moves(&self) -> impl Iterator<Item = (Self, u8)> {
        let (cells, blank) = (self.0, self.0[N - 1]);
        beside(blank).map(move |(_, to)| {
            let mut next = cells.map(|cell| if cell == to { blank } else { cell });
            next[N - 1] = to;
            (Self(next), cells.iter().map(|&cell| u8::from(cell == to)).sum())
        })
    }
}

/// For each group, the fewest moves that bring it home, wherever the blank is.
#[derive(Debug)]
pub struct Databases(
    pub Distances<Pattern<7>>,
    pub Distances<Pattern<7>>,
    pub Distances<Pattern<4>>,
);

impl Databases {
    /// The groups at home. `distances` from there, folded by `17 - N`, make the databases.
    pub const SOLVED: (Pattern<7>, Pattern<7>, Pattern<4>) =
        (Pattern(GROUPS.0), Pattern(GROUPS.1), Pattern(GROUPS.2));

    /// The moves that a tile's group needs, and that group's number.
    #[inline]
    fn look_up(&self, tile: u8, cell_of: impl Fn(u8) -> u8) -> (usize, u8) {
        let (group, moves) = match tile {
            4 | 8 | 12 => (2, self.2.get(&Pattern(GROUPS.2.map(cell_of)), &())),
            ..8 => (0, self.0.get(&Pattern(GROUPS.0.map(cell_of)), &())),
            _ => (1, self.1.get(&Pattern(GROUPS.1.map(cell_of)), &())),
        };
        (group, moves.unwrap_or(0))
    }
}

/// The board mirrored in its diagonal is as far from home, and gives a second estimate.
fn mirrored(cell: u8) -> u8 {
    cell % 4 * 4 + cell / 4
}

/// A board, four bits to a value, with what each group needs on it and on its mirror image.
#[derive(Clone, Copy, Debug, Search)]
#[search(context = &Databases, action = Slide, cost = u8, successors = Self::slides, key = |board, _| board.tiles)]
#[search(heuristic = |board, _| board.estimate(), goal = |board, _| board.estimate() == 0)]
pub struct Placed {
    tiles: u64,
    cells: u64,
    needs: [[u8; 3]; 2],
    last_blank: u8,
}

impl Placed {
    #[inline]
    fn cell_of(&self, tile: u8) -> u8 {
        (self.cells >> (4 * tile) & 15) as u8
    }

    #[inline]
    fn looked_up(mut self, tile: u8, databases: &Databases) -> Self {
        let own = databases.look_up(tile, |tile| self.cell_of(tile));
        let image =
            databases.look_up(mirrored(tile), |tile| mirrored(self.cell_of(mirrored(tile))));
        (self.needs[0][own.0], self.needs[1][image.0]) = (own.1, image.1);
        self
    }

    #[inline]
    fn estimate(&self) -> u8 {
        self.needs[0].iter().sum::<u8>().max(self.needs[1].iter().sum())
    }

    #[inline]
    fn slides(&self, databases: &Databases) -> impl Iterator<Item = (Slide, Self, u8)> {
        let (board, blank) = (*self, self.cell_of(0));
        beside(blank).filter(move |way| way.1 != board.last_blank).map(move |(slide, to)| {
            let (tile, moved) = (board.tiles >> (4 * to) & 15, u64::from(blank ^ to));
            let (tiles, cells) = (
                board.tiles ^ tile << (4 * to) ^ tile << (4 * blank),
                board.cells ^ moved ^ moved << (4 * tile),
            );
            (
                slide,
                Self { tiles, cells, last_blank: blank, ..board }.looked_up(tile as u8, databases),
                1,
            )
        })
    }
}

impl Puzzle {
    /// The form that pattern databases guide, if the board is 4 by 4, and whether
    /// it is turned upside down so that the blank belongs in the first cell.
    pub fn placed(&self, databases: &Databases) -> Option<(Placed, bool)> {
        let is_turned = self.homes[0] != 0;
        let turned = |cell: usize| if is_turned { 15 - cell } else { cell } as u64;
        let pairs = self.is_four_by_four().then_some(self.start.iter().enumerate())?;
        let mut board = Placed { tiles: 0, cells: 0, needs: [[0; 3]; 2], last_blank: u8::MAX };
        for (cell, tile) in
            pairs.map(|(cell, &tile)| (turned(cell), turned(self.homes[usize::from(tile)])))
        {
            (board.tiles, board.cells) =
                (board.tiles | tile << (4 * cell), board.cells | cell << (4 * tile));
        }
        Some(((1..16).fold(board, |board, tile| board.looked_up(tile, databases)), is_turned))
    }

    /// Whether it is a 15-puzzle.
    pub fn is_four_by_four(&self) -> bool {
        (self.width, self.start.len()) == (4, 16)
    }
}
