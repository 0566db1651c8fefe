//! IDA* on an 8-puzzle that takes 31 moves. Neither the state nor its successors allocate.

/// The tiles row by row, with 0 for the blank.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(not(peer), derive(search_runtime::Search))]
#[cfg_attr(not(peer), search(cost = u32, successors = Self::moves, heuristic = Self::manhattan))]
struct Tiles([u8; 9]);

const SOLVED: Tiles = Tiles([1, 2, 3, 4, 5, 6, 7, 8, 0]);

/// The cells beside each cell.
const BESIDE: [&[usize]; 9] = [
    &[1, 3],
    &[0, 2, 4],
    &[1, 5],
    &[0, 4, 6],
    &[1, 3, 5, 7],
    &[2, 4, 8],
    &[3, 7],
    &[4, 6, 8],
    &[5, 7],
];

impl Tiles {
    fn moves(&self) -> impl Iterator<Item = (Self, u32)> + use<> {
        let tiles = self.0;
        let blank = tiles.iter().position(|&tile| tile == 0).unwrap();
        BESIDE[blank].iter().map(move |&cell| {
            let mut moved = tiles;
            moved.swap(blank, cell);
            (Self(moved), 1)
        })
    }

    fn manhattan(&self) -> u32 {
        let mut total = 0;
        for (cell, tile) in (0_u8..).zip(self.0) {
            if let Some(home) = tile.checked_sub(1) {
                total += u32::from((cell / 3).abs_diff(home / 3) + (cell % 3).abs_diff(home % 3));
            }
        }
        total
    }
}

fn main() {
    let start = Tiles([6, 4, 7, 8, 5, 0, 3, 2, 1]);
    #[cfg(peer)]
    let moves =
        pathfinding::prelude::idastar(&start, Tiles::moves, Tiles::manhattan, |&t| t == SOLVED)
            .map(|(_, moves)| moves);
    #[cfg(not(peer))]
    let moves = start.search().to(SOLVED).ida_star().solve().map(|path| path.cost());
    println!("{}", moves.unwrap());
}
