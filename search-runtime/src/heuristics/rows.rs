//! Each state's distances to all landmarks, side by side.
//!
//! A column holds the distances from a landmark or, negated, those to it. Either
//! way, the target's entry less the state's is a lower bound. No path at all is
//! a number so great that a difference with it shows a dead end.

use super::cells::Cells;
use crate::problem::cost::Kind;
use crate::problem::{Limit, ScalarCost};
use crate::store::Budget;
use alloc::vec::Vec;
use core::ops::{Neg, Sub};

/// Columns are compared this many at a time.
const LANES: usize = 4;

#[derive(Clone)]
pub(super) enum Entries {
    /// Integers that a float holds exactly, since floats have the quicker vector forms.
    Narrow(Vec<f32>),
    Float(Vec<f64>),
    Wide(Vec<i64>),
}

#[derive(Clone)]
pub(super) struct Rows {
    pub entries: Entries,
    pub len: usize,
    pub columns: usize,
    /// The ways to and from each landmark are alike, so one column serves for both.
    pub is_symmetric: bool,
    /// What rounding may have added to a difference of floats.
    pub slack: f64,
}

trait Entry: Copy + PartialOrd + Default + Sub<Output = Self> + Neg<Output = Self> {
    /// No distance is greater. Cutting one down to this keeps the bounds sound.
    const MOST: Self;
    const NO_PATH: Self;
}

impl Entry for f32 {
    const MOST: Self = (1 << Self::MANTISSA_DIGITS) as Self;
    const NO_PATH: Self = 4.0 * Self::MOST;
}

impl Entry for f64 {
    const MOST: Self = Self::MAX / 8.0;
    const NO_PATH: Self = Self::MAX / 2.0;
}

impl Entry for i64 {
    const MOST: Self = 1 << 60;
    const NO_PATH: Self = 1 << 62;
}

#[inline(always)]
fn greater<E: Entry>(a: E, b: E) -> E {
    if a > b { a } else { b }
}

impl Rows {
    pub fn new<C: ScalarCost>(
        len: usize,
        (forward, backward): (&[Cells], &[Cells]),
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let is_alike =
            |(a, b): (&Cells, &Cells)| (0..len).all(|index| a.get(index) == b.get(index));
        let is_symmetric = !backward.is_empty() && forward.iter().zip(backward).all(is_alike);
        let tables: Vec<(&Cells, bool)> = forward
            .iter()
            .map(|cells| (cells, false))
            .chain(backward.iter().filter(|_| !is_symmetric).map(|cells| (cells, true)))
            .collect();
        let greatest = tables
            .iter()
            .flat_map(|(cells, _)| (0..len).filter_map(|index| cells.get(index)))
            .max()
            .unwrap_or(0);
        let (columns, number) =
            (tables.len().next_multiple_of(LANES), |code| C::from_code(code).as_scalar());
        let (shape, mut slack) = ((len, columns), 0.0);
        let entries = if matches!(C::KIND, Kind::Float) {
            let rounding =
                if size_of::<C>() == size_of::<f32>() { f32::EPSILON.into() } else { f64::EPSILON };
            slack = 4.0 * rounding * number(greatest);
            Entries::Float(fill(shape, &tables, |code| number(code).min(f64::MOST), budget)?)
        } else if greatest <= f32::MOST as u64 {
            Entries::Narrow(fill(shape, &tables, |code| code as f32, budget)?)
        } else {
            Entries::Wide(fill(shape, &tables, |code| code.min(i64::MOST as u64) as i64, budget)?)
        };
        Ok(Self { entries, len, columns, is_symmetric, slack })
    }

    pub fn width(&self) -> usize {
        if matches!(self.entries, Entries::Narrow(_)) { 4 } else { 8 }
    }

    /// `None` at a dead end. An index that has no row gets zero.
    #[inline(always)]
    pub fn bound<C: ScalarCost>(&self, from: usize, to: usize) -> Option<C> {
        Some(match &self.entries {
            Entries::Float(entries) if matches!(C::KIND, Kind::Float) => {
                C::from_float((self.widest(entries, from, to)? - self.slack).max(0.0))
            }
            Entries::Narrow(entries) if !matches!(C::KIND, Kind::Float) => {
                C::from_code(self.widest(entries, from, to)? as u32 as u64)
            }
            Entries::Wide(entries) if !matches!(C::KIND, Kind::Float) => {
                C::from_code(self.widest(entries, from, to)? as u64)
            }
            _ => C::ZERO,
        })
    }

    #[inline(always)]
    fn widest<E: Entry>(&self, entries: &[E], from: usize, to: usize) -> Option<E> {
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
            .filter(|&widest| widest <= E::MOST)
    }
}

fn fill<E: Entry>(
    (len, columns): (usize, usize),
    tables: &[(&Cells, bool)],
    entry: impl Fn(u64) -> E,
    budget: &mut Budget,
) -> Result<Vec<E>, Limit> {
    let mut entries =
        budget.filled(E::default(), len.checked_mul(columns).ok_or(Limit::Allocation)?)?;
    for (index, row) in entries.chunks_mut(columns.max(1)).enumerate() {
        for (place, (cells, is_backward)) in row.iter_mut().zip(tables) {
            let distance = cells.get(index).map_or(E::NO_PATH, &entry);
            *place = if *is_backward { -distance } else { distance };
        }
    }
    Ok(entries)
}
