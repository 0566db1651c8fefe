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

/// The cells next to any of these, with a bit for each.
#[inline]
fn around(cells: u16) -> u16 {
    cells << 4 | cells >> 4 | (cells & 0x7777) << 1 | (cells & 0xEEEE) >> 1
}

/// The `free` cells that the blank can reach.
#[inline]
fn region(blank: u8, free: u16) -> u16 {
    let grown = |region: u16| (region | around(region)) & free;
    let (mut region, mut before) = (grown(grown(grown(1 << blank))), 0);
    while region != before {
        (before, region) = (grown(region), grown(grown(region)));
    }
    region
}

/// The cells of one group's tiles, and the first that the blank can reach. Only the
/// group's own moves count, so the blank roams for nothing.
#[derive(Clone, Copy, Debug, Search)]
#[search(successors = Self::moves)]
pub struct Pattern<const N: usize>(#[search(range = 0..16, distinct)] [u8; N]);

impl<const N: usize> Pattern<N> {
    #[inline]
    fn moves(&self) -> Vec<Self> {
        let free = self.0[..N - 1].iter().fold(u16::MAX, |free, cell| free ^ 1 << cell);
        let (open, mut moves) = (region(self.0[N - 1], free), Vec::with_capacity(4 * N));
        for &from in &self.0[..N - 1] {
            let mut targets = around(1 << from) & open;
            while targets != 0 {
                let to = targets.trailing_zeros() as u8;
                targets &= targets - 1;
                let mut next = self.0.map(|cell| if cell == from { to } else { cell });
                next[N - 1] = region(from, free ^ 1 << from ^ 1 << to).trailing_zeros() as u8;
                moves.push(Self(next));
            }
        }
        moves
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
        (group, moves.unwrap_or(0) as u8)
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
