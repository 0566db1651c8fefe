//! A slot for each index: a link, or one bit where only "seen" matters.

use super::Probe;
use crate::problem::{Limit, Link, NONE};
use crate::store::{Budget, bytes_of};
use alloc::vec::Vec;

/// Empty until it is laid out, in links or in bits.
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

    /// `None` beyond the array. A new state gets a link that names no node. One
    /// that is only known to have been seen gets the first, since any will do.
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

    /// Tells whether the array has the index.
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
