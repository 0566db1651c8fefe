//! A slot for each index: a link, or one bit where only "seen" matters.

use super::Probe;
use crate::problem::{Limit, Link, NONE};
use crate::store::{Budget, bytes_of};
use alloc::vec::Vec;

/// The array of the dense table. It is empty until `lay_out` allocates either links or bits.
#[derive(Clone, Default)]
pub struct Array {
    pub(super) len: usize,
    /// Holds `base + link`. Raising the base forgets a whole query.
    links: Vec<u32>,
    base: u32,
    bits: Vec<u64>,
}

impl Array {
    #[inline]
    pub(super) fn is_laid_out(&self) -> bool {
        !self.links.is_empty() || !self.bits.is_empty()
    }

    /// Looks an index up, and gives `None` if it lies beyond the array. For a new state the probe's
    /// link names no node. With `seen_only` no links are kept, so a state that has been seen gets
    /// the link zero.
    #[inline]
    pub(crate) fn find(&self, index: usize, seen_only: bool) -> Option<Probe> {
        let link = if !seen_only {
            // A slot from an earlier query wraps to more than any link.
            self.links.get(index)?.wrapping_sub(self.base)
        } else if self.bits.get(index / 64)? >> (index % 64) & 1 == 1 {
            0
        } else {
            (index < self.len).then_some(NONE)?
        };
        Some(Probe { place: index, tag: 0, link })
    }

    /// Stores a link or a bit, and tells whether the index lies within the array.
    #[inline]
    pub(crate) fn set(&mut self, index: usize, link: Link, seen_only: bool) -> bool {
        if seen_only {
            self.bits.get_mut(index / 64).map(|word| *word |= 1 << (index % 64)).is_some()
        } else {
            self.links.get_mut(index).map(|slot| *slot = self.base + link).is_some()
        }
    }

    pub(super) fn lay_out(&mut self, seen_only: bool, budget: &mut Budget) -> Result<(), Limit> {
        if seen_only {
            budget.reserve(&mut self.bits, self.len.div_ceil(64))?;
            self.bits.resize(self.len.div_ceil(64), 0);
        } else {
            budget.reserve(&mut self.links, self.len)?;
            self.links.resize(self.len, 0);
            self.base = 1;
        }
        Ok(())
    }

    /// Goes back to before the layout, for another length.
    pub(super) fn reset(&mut self, len: usize) {
        self.links.clear();
        self.len = len;
    }

    pub(super) fn bytes(&self) -> usize {
        bytes_of(&self.links) + bytes_of(&self.bits)
    }

    /// Forgets a query whose links were below `nodes`.
    pub(super) fn clear(&mut self, nodes: Link) {
        self.bits.clear();
        self.base = self.base.saturating_add(nodes);
        if self.base >= 1 << 30 {
            self.links.clear();
        }
    }
}
