//! The distances between each state and all landmarks, stored side by side in a row.
//!
//! A column holds the distances from one landmark or, negated, the distances to it. In both
//! cases, the target's entry minus the state's is a lower bound on the cost between them.
//! "No path" is stored as a number so great that a difference with it reveals a dead end.

use super::cells::Cells;
use super::dijkstra::is_float;
use super::distances::as_estimate;
use super::explorer::Direction;
use crate::problem::{Limit, ScalarCost};
use crate::store::Budget;
use alloc::vec::Vec;
use core::ops::{Neg, Sub};

/// Columns are compared this many at a time.
const LANES: usize = 4;

#[derive(Clone)]
pub(super) enum Entries {
    /// Small integer costs. A float holds them exactly, and has quicker vector instructions.
    Narrow(Vec<f32>),
    Float(Vec<f64>),
    Wide(Vec<i64>),
}

#[derive(Clone)]
pub(super) struct Rows {
    pub entries: Entries,
    pub len: usize,
    pub columns: usize,
    /// The distances to each landmark equal those from it, so one column serves for both.
    pub is_symmetric: bool,
    /// What rounding may have added to a difference of floats. It is taken off every bound.
    pub slack: f64,
}

/// The distances of the landmarks, a table for each, before they are laid out in rows.
#[derive(Default)]
pub(super) struct Columns {
    forward: Vec<Cells>,
    backward: Vec<Cells>,
}

/// The size of the distances that queries are likely to need.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    pub typical_step: f64,
    /// The code of the greatest distance between a landmark and a state of its component.
    pub radius: u64,
}

/// A type in which the rows store their entries.
trait RowNumber: Copy + PartialOrd + Default + Sub<Output = Self> + Neg<Output = Self> {
    /// The greatest entry for a distance. Greater distances are clamped to it, which keeps
    /// the bounds sound because clamping never increases a difference.
    const MOST: Self;
    const NO_PATH: Self;
}

impl RowNumber for f32 {
    const MOST: Self = (1 << Self::MANTISSA_DIGITS) as Self;
    const NO_PATH: Self = 4.0 * Self::MOST;
}

impl RowNumber for f64 {
    const MOST: Self = Self::MAX / 8.0;
    const NO_PATH: Self = Self::MAX / 2.0;
}

impl RowNumber for i64 {
    const MOST: Self = 1 << 60;
    const NO_PATH: Self = 1 << 62;
}

#[inline]
fn greater<E: RowNumber>(a: E, b: E) -> E {
    if a > b { a } else { b }
}

impl Columns {
    pub fn push(
        &mut self,
        direction: Direction,
        cells: Cells,
        memory: &mut Budget,
    ) -> Result<(), Limit> {
        match direction {
            Direction::Forward => memory.push(&mut self.forward, cells),
            Direction::Backward => memory.push(&mut self.backward, cells),
        }
    }

    fn is_symmetric(&self) -> bool {
        let are_equal =
            |(a, b): (&Cells, &Cells)| (0..a.len()).all(|index| a.get(index) == b.get(index));
        !self.backward.is_empty() && self.forward.iter().zip(&self.backward).all(are_equal)
    }
}

impl Rows {
    pub fn new<C: ScalarCost>(
        len: usize,
        tables: &Columns,
        scale: Scale,
        memory: &mut Budget,
    ) -> Result<Self, Limit> {
        let is_symmetric = tables.is_symmetric();
        let backward = if is_symmetric { &[][..] } else { &tables.backward };
        let columns = (tables.forward.len() + backward.len()).next_multiple_of(LANES);
        let layout = Layout { len, columns, forward: &tables.forward, backward };
        let greatest = tables.forward.iter().chain(backward).filter_map(Cells::greatest).max();
        let (greatest, mut slack) = (greatest.unwrap_or(0), 0.0);
        let entries = if const { is_float::<C>() } {
            let number = |code| C::from_code(code).as_scalar();
            let rounding =
                if size_of::<C>() == size_of::<f32>() { f32::EPSILON.into() } else { f64::EPSILON };
            // The slack grows with the greatest entry, so one remote place would spoil every
            // bound. Distances are clamped where they are both far outside the landmarks'
            // components and so great that the slack would pass 1/256 of a typical step.
            let ceiling = (16.0 * number(scale.radius)).max(scale.typical_step / 1024.0 / rounding);
            let ceiling = ceiling.min(number(greatest)).min(f64::MOST);
            slack = 4.0 * rounding * ceiling;
            Entries::Float(layout.fill(|code| number(code).min(ceiling), memory)?)
        } else if greatest <= f32::MOST as u64 {
            Entries::Narrow(layout.fill(|code| code as f32, memory)?)
        } else {
            Entries::Wide(layout.fill(|code| code.min(i64::MOST as u64) as i64, memory)?)
        };
        Ok(Self { entries, len, columns, is_symmetric, slack })
    }

    /// The bytes of an entry.
    pub fn width(&self) -> usize {
        if matches!(self.entries, Entries::Narrow(_)) { 4 } else { 8 }
    }

    /// A lower bound on the cost between two indices; `None` if there is no path. An index
    /// that has no row gets zero.
    #[inline]
    pub fn bound<C: ScalarCost>(&self, from: usize, to: usize) -> Option<C> {
        Some(match &self.entries {
            Entries::Float(entries) if is_float::<C>() => {
                C::from_float((self.greatest_difference(entries, from, to)? - self.slack).max(0.0))
            }
            Entries::Narrow(entries) if !is_float::<C>() => {
                as_estimate(self.greatest_difference(entries, from, to)? as u32 as u64)
            }
            Entries::Wide(entries) if !is_float::<C>() => {
                as_estimate(self.greatest_difference(entries, from, to)? as u64)
            }
            _ => C::ZERO,
        })
    }

    #[inline]
    fn greatest_difference<E: RowNumber>(
        &self,
        entries: &[E],
        from: usize,
        to: usize,
    ) -> Option<E> {
        let row = |index: usize| {
            entries
                .get(index.saturating_mul(self.columns)..)
                .and_then(|rest| rest.get(..self.columns))
        };
        let (from, to) = row(from).zip(row(to)).unwrap_or_default();
        let (mut most, mut least) = ([E::default(); LANES], [E::default(); LANES]);
        for (from, to) in from.as_chunks::<LANES>().0.iter().zip(to.as_chunks::<LANES>().0) {
            for lane in 0..LANES {
                let difference = to[lane] - from[lane];
                most[lane] = greater(most[lane], difference);
                least[lane] = if least[lane] < difference { least[lane] } else { difference };
            }
        }
        if self.is_symmetric {
            most = core::array::from_fn(|lane| greater(most[lane], -least[lane]));
        }
        Some(greater(greater(most[0], most[2]), greater(most[1], most[3])))
            .filter(|&difference| difference <= E::MOST)
    }
}

/// The shape of the rows, and the tables that their columns come from.
struct Layout<'a> {
    len: usize,
    columns: usize,
    forward: &'a [Cells],
    backward: &'a [Cells],
}

impl Layout<'_> {
    fn fill<E: RowNumber>(
        &self,
        entry: impl Fn(u64) -> E,
        memory: &mut Budget,
    ) -> Result<Vec<E>, Limit> {
        let count = self.len.checked_mul(self.columns).ok_or(Limit::Allocation)?;
        let mut entries = memory.filled(E::default(), count)?;
        for (index, row) in entries.chunks_mut(self.columns.max(1)).enumerate() {
            let distance = |cells: &Cells| cells.get(index).map_or(E::NO_PATH, &entry);
            let negated = self.backward.iter().map(|cells| -distance(cells));
            for (place, value) in
                row.iter_mut().zip(self.forward.iter().map(distance).chain(negated))
            {
                *place = value;
            }
        }
        Ok(entries)
    }
}
