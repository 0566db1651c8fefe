//! A* across a field of hedges and mud. The state is hashed, and its successors come in a `Vec`.

const SIDE: i32 = 128;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(not(peer), derive(search_runtime::Search))]
#[cfg_attr(not(peer), search(cost = u32, successors = Self::neighbours))]
struct Cell {
    x: i32,
    y: i32,
}

impl Cell {
    /// Every eighth row is a hedge with a few gaps.
    fn is_free(&self) -> bool {
        let is_hedge = self.y % 8 == 4 && (self.x + 3 * self.y) % 25 != 0;
        (0..SIDE).contains(&self.x) && (0..SIDE).contains(&self.y) && !is_hedge
    }

    fn neighbours(&self) -> Vec<(Self, u32)> {
        let mut neighbours = Vec::new();
        for (dx, dy) in [(0, -1), (-1, 0), (1, 0), (0, 1)] {
            let next = Self { x: self.x + dx, y: self.y + dy };
            if next.is_free() {
                neighbours.push((next, 1 + (next.x * next.y % 4) as u32));
            }
        }
        neighbours
    }
}

fn main() {
    let (start, target) = (Cell { x: 0, y: 0 }, Cell { x: SIDE - 1, y: SIDE - 1 });
    let manhattan = |cell: &Cell| cell.x.abs_diff(target.x) + cell.y.abs_diff(target.y);
    #[cfg(peer)]
    let cost = pathfinding::prelude::astar(&start, Cell::neighbours, manhattan, |&c| c == target)
        .map(|(_, cost)| cost);
    #[cfg(not(peer))]
    let cost = start.search().to(target).heuristic(manhattan).astar().solve().map(|p| p.cost());
    println!("{}", cost.unwrap());
}
