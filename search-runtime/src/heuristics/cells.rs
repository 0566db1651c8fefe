//! One number for each state, as narrow as the numbers allow.

use crate::problem::Limit;
use crate::store::{Budget, bytes_of, sys};
use alloc::vec::Vec;

/// A cell holds one more than its number, and zero for none.
#[derive(Clone, PartialEq, Eq)]
pub(super) enum Cells {
    U8(Vec<u8>),
    U16(Vec<u16>),
    U32(Vec<u32>),
    U64(Vec<u64>),
}

/// Runs an expression on the vector, whatever its width.
macro_rules! on_cells {
    ($value:expr, |$cells:ident| $action:expr) => {
        match $value {
            Cells::U8($cells) => $action,
            Cells::U16($cells) => $action,
            Cells::U32($cells) => $action,
            #[allow(
                clippy::useless_conversion,
                clippy::unnecessary_cast,
                reason = "the narrower arms need them"
            )]
            Cells::U64($cells) => $action,
        }
    };
}

impl Cells {
    /// `width` is in bytes, and is rounded up.
    pub fn new(len: usize, width: usize, budget: &mut Budget) -> Result<Self, Limit> {
        Ok(match width {
            ..=1 => Self::U8(budget.filled(0, len)?),
            2 => Self::U16(budget.filled(0, len)?),
            3 | 4 => Self::U32(budget.filled(0, len)?),
            _ => Self::U64(budget.filled(0, len)?),
        })
    }

    pub fn len(&self) -> usize {
        on_cells!(self, |cells| cells.len())
    }

    pub fn width(&self) -> usize {
        on_cells!(self, |cells| cells.first().map_or(1, size_of_val))
    }

    pub fn bytes(&self) -> usize {
        on_cells!(self, |cells| bytes_of(cells))
    }

    /// `None` also beyond the end.
    #[inline(always)]
    pub fn get(&self, index: usize) -> Option<u64> {
        // The commonest width is worth a branch of its own.
        if let Self::U8(cells) = self {
            return u64::from(*cells.get(index)?).checked_sub(1);
        }
        on_cells!(self, |cells| u64::from(*cells.get(index)?)).checked_sub(1)
    }

    /// The number must fit.
    #[inline(always)]
    pub fn set(&mut self, index: usize, number: u64) {
        on_cells!(self, |cells| cells[index] = number.wrapping_add(1) as _);
    }

    #[inline(always)]
    pub fn fits(&self, number: u64) -> bool {
        on_cells!(self, |cells| number
            < u64::MAX >> (64 - 8 * cells.first().map_or(1, size_of_val)))
    }

    #[inline(always)]
    pub fn prefetch(&self, index: usize) {
        on_cells!(self, |cells| sys::prefetch(cells, index));
    }

    /// The least of each `stride` cells, in cells just wide enough for those and for `number`.
    pub fn refitted(&self, stride: usize, number: u64, budget: &mut Budget) -> Result<Self, Limit> {
        let len = self.len().div_ceil(stride);
        let least = |index: usize| {
            (index * stride..self.len().min((index * stride).saturating_add(stride)))
                .filter_map(|at| self.get(at))
                .min()
        };
        let greatest = (0..len).filter_map(least).fold(number, u64::max);
        let mut cells = Self::new(len, (greatest + 1).ilog2() as usize / 8 + 1, budget)?;
        (0..len)
            .for_each(|index| least(index).into_iter().for_each(|number| cells.set(index, number)));
        Ok(cells)
    }
}
