//! Eight-way movement on a Moving AI map.

mod image;
mod read;

pub use image::{save_png, write_png};
pub use read::{Scenario, read_map, read_scenarios};

use search_runtime::Search;
use std::collections::TryReserveError;
use std::f64::consts::SQRT_2;
use std::fmt::{self, Debug, Formatter};

/// What a cell holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Terrain {
    /// Open ground or swamp.
    Land,
    /// It connects only to water.
    Water,
    /// It cannot be entered.
    Blocked,
}

/// The straight steps, then the diagonal ones.
const STEPS: [(i16, i16, f64); 8] = [
    (1, 0, 1.0),
    (0, 1, 1.0),
    (-1, 0, 1.0),
    (0, -1, 1.0),
    (1, 1, SQRT_2),
    (-1, 1, SQRT_2),
    (-1, -1, SQRT_2),
    (1, -1, SQRT_2),
];

/// A rectangle of cells.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Map {
    width: usize,
    terrain: Vec<Terrain>,
    /// For each cell, a bit for each of the steps that may leave it.
    exits: Vec<u8>,
}

impl Map {
    /// `terrain` is row by row. Neither side may exceed 65535.
    pub fn new(width: usize, terrain: Vec<Terrain>) -> Self {
        Self::try_new(width, terrain).expect("there is memory for the map")
    }

    fn try_new(width: usize, terrain: Vec<Terrain>) -> Result<Self, TryReserveError> {
        let (map, mut exits) = (Self { width, terrain, exits: Vec::new() }, Vec::new());
        exits.try_reserve_exact(map.cells())?;
        exits.extend((0..map.cells()).map(|index| map.exits_from(map.cell(index))));
        Ok(Self { exits, ..map })
    }

    /// Changes a cell of the map, and gives the cells whose steps that can change: the cell
    /// itself and its neighbours on the map.
    ///
    /// # Panics
    /// The cell lies off the map.
    pub fn set(&mut self, cell: Cell, terrain: Terrain) -> Vec<Cell> {
        assert!(self.contains(cell), "the cell {cell:?} is off the map");
        let index = self.index(cell);
        self.terrain[index] = terrain;
        let around = STEPS.iter().map(|&(dx, dy, _)| cell.shifted(dx, dy));
        let changed: Vec<Cell> = around.filter(|&at| self.contains(at)).chain([cell]).collect();
        for &at in &changed {
            let index = self.index(at);
            self.exits[index] = self.exits_from(at);
        }
        changed
    }

    fn exits_from(&self, from: Cell) -> u8 {
        let can_enter = |dx: i16, dy: i16| self.terrain(from.shifted(dx, dy)) == self.terrain(from);
        // A diagonal step cuts no corner. For a straight one this tests the cell itself.
        let is_open = |(dx, dy, _): (i16, i16, f64)| {
            can_enter(dx, dy) && can_enter(dx, 0) && can_enter(0, dy)
        };
        let is_blocked = self.terrain(from) == Terrain::Blocked;
        (0..8).filter(|&step| !is_blocked && is_open(STEPS[step])).map(|step| 1 << step).sum()
    }

    /// The numbers of columns and rows.
    pub fn size(&self) -> (usize, usize) {
        (self.width, self.cells() / self.width)
    }

    /// The number of cells.
    #[inline]
    pub fn cells(&self) -> usize {
        self.terrain.len()
    }

    /// A cell's number, row by row.
    #[inline]
    pub fn index(&self, cell: Cell) -> usize {
        usize::from(cell.y) * self.width + usize::from(cell.x)
    }

    /// The cell with this number.
    pub fn cell(&self, index: usize) -> Cell {
        Cell { x: (index % self.width) as u16, y: (index / self.width) as u16 }
    }

    /// Whether the cell lies on the map.
    pub fn contains(&self, cell: Cell) -> bool {
        usize::from(cell.x) < self.width && self.index(cell) < self.cells()
    }

    /// Whatever lies off the map is blocked.
    pub fn terrain(&self, cell: Cell) -> Terrain {
        if self.contains(cell) { self.terrain[self.index(cell)] } else { Terrain::Blocked }
    }

    /// Why no path can begin or end at this cell, if none can.
    pub fn objection(&self, cell: Cell) -> Option<String> {
        let place = if self.contains(cell) { "blocked" } else { "off the map" };
        (self.terrain(cell) == Terrain::Blocked).then(|| format!("the cell {cell:?} is {place}"))
    }
}

/// A map and the cell to reach.
#[derive(Clone, Copy, Debug)]
pub struct Trip<'a> {
    /// The map.
    pub map: &'a Map,
    /// The goal.
    pub target: Cell,
}

/// A place on the map.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Search)]
#[search(context = Trip<'_>, cost = f64, successors = |cell, trip| cell.neighbours(trip.map))]
#[search(predecessors = |cell, trip| cell.neighbours(trip.map))]
#[search(goal = |cell, trip| *cell == trip.target, heuristic = |cell, trip| cell.octile(trip.target))]
#[search(index = |cell, trip| trip.map.index(*cell), index_len = |trip| trip.map.cells())]
pub struct Cell {
    /// The column.
    pub x: u16,
    /// The row.
    pub y: u16,
}

impl Cell {
    #[inline]
    fn shifted(self, dx: i16, dy: i16) -> Self {
        Self { x: self.x.wrapping_add_signed(dx), y: self.y.wrapping_add_signed(dy) }
    }

    /// The cells one step away, with the steps' lengths.
    #[inline]
    pub fn neighbours(self, map: &Map) -> impl Iterator<Item = (Self, f64)> + use<> {
        let mut exits = map.exits[map.index(self)];
        std::iter::from_fn(move || {
            let (dx, dy, length) = *STEPS.get(exits.trailing_zeros() as usize)?;
            exits &= exits - 1;
            Some((self.shifted(dx, dy), length))
        })
    }

    /// The distance on an empty map.
    #[inline]
    pub fn octile(self, other: Self) -> f64 {
        let (dx, dy) = (self.x.abs_diff(other.x), self.y.abs_diff(other.y));
        f64::from(dx.max(dy)) + (SQRT_2 - 1.0) * f64::from(dx.min(dy))
    }
}

impl Debug for Cell {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{},{}", self.x, self.y)
    }
}
