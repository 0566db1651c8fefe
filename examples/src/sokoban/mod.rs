//! Sokoban in the fewest pushes, written with plain collections.

mod lines;
mod read;

pub use read::{Drawing, find_levels, read_levels};

use search_runtime::Search;
use std::collections::{BTreeMap, BTreeSet, VecDeque};

/// A row and a column.
pub type Cell = (i32, i32);

const WAYS: [Cell; 4] = [(-1, 0), (0, -1), (0, 1), (1, 0)];

fn beyond(cell: Cell, way: Cell, steps: i32) -> Cell {
    (cell.0 + steps * way.0, cell.1 + steps * way.1)
}

/// What never moves.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Level {
    floor: BTreeSet<Cell>,
    marks: BTreeSet<Cell>,
    /// The fewest pushes from a cell to a mark, on an empty floor. A crate elsewhere is lost.
    pushes: BTreeMap<Cell, u32>,
}

impl Level {
    fn new(floor: BTreeSet<Cell>, marks: BTreeSet<Cell>) -> Self {
        let mut pushes: BTreeMap<Cell, u32> = marks.iter().map(|&mark| (mark, 0)).collect();
        let mut unvisited: VecDeque<Cell> = marks.iter().copied().collect();
        while let Some(cell) = unvisited.pop_front() {
            for way in WAYS {
                let (from, behind) = (beyond(cell, way, 1), beyond(cell, way, 2));
                if [cell, from, behind].iter().all(|cell| floor.contains(cell))
                    && !pushes.contains_key(&from)
                {
                    pushes.insert(from, pushes[&cell] + 1);
                    unvisited.push_back(from);
                }
            }
        }
        Self { floor, marks, pushes }
    }
}

/// A crate, and the way that it is pushed.
pub type Push = (Cell, Cell);

/// The crates, and the first of the cells that the keeper can walk to.
#[derive(Clone, Debug, Search)]
#[search(compact, context = &Level, action = Push, actions = Self::pushes)]
#[search(apply_mut = Self::push, undo = Self::pull, legal = Self::has_no_stuck_crate)]
#[search(goal = |state, level| state.crates == level.marks, heuristic = Self::least_pushes)]
pub struct Warehouse {
    keeper: Cell,
    crates: BTreeSet<Cell>,
}

impl Warehouse {
    fn reach(&self, level: &Level) -> BTreeSet<Cell> {
        let (mut reached, mut unvisited) = (BTreeSet::from([self.keeper]), vec![self.keeper]);
        while let Some(cell) = unvisited.pop() {
            let free = WAYS
                .iter()
                .map(|&way| beyond(cell, way, 1))
                .filter(|cell| self.is_free(cell, level));
            unvisited.extend(free.filter(|&cell| reached.insert(cell)));
        }
        reached
    }

    fn is_free(&self, cell: &Cell, level: &Level) -> bool {
        level.floor.contains(cell) && !self.crates.contains(cell)
    }

    fn pushes(&self, level: &Level) -> Vec<Push> {
        let reached = self.reach(level);
        let is_possible = |&(cell, way): &Push| {
            let to = beyond(cell, way, 1);
            reached.contains(&beyond(cell, way, -1))
                && self.is_free(&to, level)
                && level.pushes.contains_key(&to)
        };
        self.crates
            .iter()
            .flat_map(|&cell| WAYS.map(|way| (cell, way)))
            .filter(is_possible)
            .collect()
    }

    /// Gives where the keeper was.
    fn push(&mut self, &(cell, way): &Push, level: &Level) -> Cell {
        self.crates.remove(&cell);
        self.crates.insert(beyond(cell, way, 1));
        let before = std::mem::replace(&mut self.keeper, cell);
        self.keeper = self.reach(level).pop_first().unwrap_or(cell);
        before
    }

    fn pull(&mut self, &(cell, way): &Push, keeper: Cell, _: &Level) {
        self.crates.remove(&beyond(cell, way, 1));
        self.crates.insert(cell);
        self.keeper = keeper;
    }

    /// No crate in a full square of crates and walls can ever move.
    fn has_no_stuck_crate(&self, level: &Level) -> bool {
        let is_full = |&(row, column): &Cell, (down, right): Cell| {
            [(row + down, column), (row, column + right), (row + down, column + right)]
                .iter()
                .all(|cell| !self.is_free(cell, level))
        };
        let is_stuck = |cell: &Cell| {
            [(-1, -1), (-1, 1), (1, -1), (1, 1)].into_iter().any(|corner| is_full(cell, corner))
        };
        !self.crates.difference(&level.marks).any(is_stuck)
    }

    fn least_pushes(&self, level: &Level) -> u32 {
        self.crates
            .iter()
            .map(|cell| level.pushes.get(cell).copied())
            .sum::<Option<u32>>()
            .unwrap_or(u32::MAX)
    }
}
