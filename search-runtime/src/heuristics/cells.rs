//! An optional number for each state, stored in as few bytes as the greatest number needs.

use crate::problem::Limit;
use crate::store::{Budget, sys};
use alloc::vec::Vec;

/// A cell holds its number plus one, so that zero can stand for no number.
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

/// The bytes of a cell that can hold `number`.
pub(super) fn width_for(number: u64) -> usize {
    ((number + 1).ilog2() as usize / 8 + 1).next_power_of_two()
}

impl Cells {
    /// Cells without numbers. `width` is 1, 2, 4 or 8 bytes.
    pub fn new(len: usize, width: usize, memory: &mut Budget) -> Result<Self, Limit> {
        Ok(match width {
            1 => Self::U8(memory.filled(0, len)?),
            2 => Self::U16(memory.filled(0, len)?),
            4 => Self::U32(memory.filled(0, len)?),
            _ => Self::U64(memory.filled(0, len)?),
        })
    }

    pub fn free(self, memory: &mut Budget) {
        on_cells!(self, |cells| memory.free(cells));
    }

    pub fn len(&self) -> usize {
        on_cells!(self, |cells| cells.len())
    }

    pub fn width(&self) -> usize {
        on_cells!(self, |cells| cells.first().map_or(1, size_of_val))
    }

    /// The least number that is too great for these cells.
    pub fn limit(&self) -> u64 {
        u64::MAX >> (64 - 8 * self.width())
    }

    /// The number in a cell; `None` if it has none, or `index` is beyond the end.
    #[inline]
    pub fn get(&self, index: usize) -> Option<u64> {
        // Pattern databases have one-byte cells, and a test is quicker than a jump table.
        if let Self::U8(cells) = self {
            return u64::from(*cells.get(index)?).checked_sub(1);
        }
        on_cells!(self, |cells| u64::from(*cells.get(index)?)).checked_sub(1)
    }

    /// `number` must be below `limit()`.
    #[inline]
    pub fn set(&mut self, index: usize, number: u64) {
        on_cells!(self, |cells| cells[index] = (number + 1) as _);
    }

    /// Appends a cell as a file stores it. There will be `most` cells in the end.
    #[cfg(not(target_os = "none"))]
    #[inline]
    pub fn push(&mut self, cell: u64, most: usize, memory: &mut Budget) -> Result<(), Limit> {
        on_cells!(self, |cells| memory.push_within(cells, cell as _, most))
    }

    #[inline]
    pub fn prefetch(&self, index: usize) {
        on_cells!(self, |cells| sys::prefetch(cells, index));
    }

    pub fn greatest(&self) -> Option<u64> {
        on_cells!(self, |cells| u64::from(cells.iter().copied().max()?)).checked_sub(1)
    }

    /// Changes the width of the cells. Every number must fit the new one.
    pub fn set_width(&mut self, width: usize, memory: &mut Budget) -> Result<(), Limit> {
        if width != self.width() {
            let mut copy = Self::new(self.len(), width, memory)?;
            on_cells!(&*self, |cells| copy.fill(cells.iter().map(|&cell| u64::from(cell))));
            core::mem::replace(self, copy).free(memory);
        }
        Ok(())
    }

    fn fill(&mut self, values: impl Iterator<Item = u64>) {
        on_cells!(self, |cells| {
            cells.iter_mut().zip(values).for_each(|(cell, value)| *cell = value as _);
        });
    }

    /// One cell for each `group` consecutive cells, with the least of their numbers.
    pub fn folded(&self, group: usize, memory: &mut Budget) -> Result<Self, Limit> {
        let len = self.len().div_ceil(group);
        let least = |index: usize| {
            let first = index * group;
            (first..self.len().min(first.saturating_add(group))).filter_map(|at| self.get(at)).min()
        };
        let greatest = (0..len).filter_map(least).max().unwrap_or(0);
        let mut folded = Self::new(len, width_for(greatest), memory)?;
        folded.fill((0..len).map(|index| least(index).map_or(0, |number| number + 1)));
        Ok(folded)
    }
}
