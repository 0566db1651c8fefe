//! The table for numbered states.

use super::{Probe, Slots, scramble, unscramble};
use crate::memory::{Budget, bytes_of};
use crate::tree::{Link, NONE};
use crate::{Invalid, Limit};

/// Arrays up to this many bytes are quicker to clear than to avoid.
const SMALL_BYTES: usize = 4096;
/// The array is laid out once a state has been filed for this many of its bytes.
const BYTES_PER_STATE: usize = 512;

/// A link for each index, or one bit where only "seen" matters.
///
/// It starts as a hash table of indices, so a short search of a large space
/// never pays for the array. While the array is empty its bounds check sends
/// each lookup that way, at no cost to the array's own path.
#[derive(Clone, Default)]
pub(super) struct Dense {
    len: usize,
    seen_only: bool,
    sparse: Slots,
    filed_earlier: usize,
    /// Holds `base + link`. Raising the base forgets a whole query.
    links: Vec<u32>,
    base: u32,
    bits: Vec<u64>,
}

pub(crate) fn checked_len(len: usize) -> Result<usize, Invalid> {
    if len as u64 > 1 << 32 { Err(Invalid::IndexLenTooLarge(len)) } else { Ok(len) }
}

impl Dense {
    pub fn begin(&mut self, len: usize, seen_only: bool) -> Result<(), Invalid> {
        if checked_len(len)? != self.len || seen_only != self.seen_only {
            self.links.clear();
            self.filed_earlier = 0;
        }
        self.len = len;
        self.seen_only = seen_only;
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn find(&self, index: usize, seen_only: bool) -> Result<Probe, Invalid> {
        let link = if seen_only {
            // A state that was seen has no link to give; any will do.
            let word = self.bits.get(index / 64);
            word.and_then(|word| {
                if word >> (index % 64) & 1 == 1 {
                    Some(0)
                } else {
                    (index < self.len).then_some(NONE)
                }
            })
        } else {
            // A slot from an earlier query wraps to more than any link.
            self.links.get(index).map(|slot| slot.wrapping_sub(self.base))
        };
        match link {
            Some(link) => Ok(Probe { place: index, tag: 0, link }),
            None if index < self.len => Ok(self.find_sparse(index)),
            None => Err(Invalid::IndexOutOfRange { index, len: self.len }),
        }
    }

    #[cold]
    #[inline]
    fn find_sparse(&self, index: usize) -> Probe {
        self.sparse.find(scramble(index as u32), |_| true)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn set(&mut self, probe: Probe, link: Link, seen_only: bool) -> bool {
        if seen_only && let Some(word) = self.bits.get_mut(probe.place / 64) {
            *word |= 1 << (probe.place % 64);
        } else if !seen_only && let Some(slot) = self.links.get_mut(probe.place) {
            *slot = self.base + link;
        } else {
            return self.sparse.set(probe, link);
        }
        true
    }

    pub fn make_room(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        if !self.links.is_empty() || !self.bits.is_empty() || !self.sparse.is_full() {
            return Ok(());
        }
        let bytes = if self.seen_only { self.len / 8 } else { self.len.saturating_mul(4) };
        let filed = self.filed_earlier.saturating_add(self.sparse.len());
        let is_due = bytes <= SMALL_BYTES || filed >= bytes / BYTES_PER_STATE;
        if is_due && self.lay_out(budget).is_ok() {
            return Ok(());
        }
        self.sparse.make_room(budget)
    }

    fn lay_out(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        if self.seen_only {
            budget.reserve(&mut self.bits, self.len.div_ceil(64))?;
            self.bits.resize(self.len.div_ceil(64), 0);
        } else {
            budget.reserve(&mut self.links, self.len)?;
            self.links.resize(self.len, 0);
            self.base = 1;
        }
        for (tag, link) in std::mem::take(&mut self.sparse).entries() {
            let probe = Probe { place: unscramble(tag) as usize, ..Probe::MISS };
            self.set(probe, link, self.seen_only);
        }
        Ok(())
    }

    pub fn bytes(&self) -> usize {
        self.sparse.bytes() + bytes_of(&self.links) + bytes_of(&self.bits)
    }

    /// Forgets a query whose links were below `nodes`.
    pub fn clear(&mut self, nodes: Link) {
        // Bits are laid out anew for each query, so each must earn them.
        if !self.seen_only {
            self.filed_earlier = self.filed_earlier.saturating_add(self.sparse.len());
        }
        self.sparse.clear();
        self.bits.clear();
        self.base = self.base.saturating_add(nodes);
        if self.base >= 1 << 30 {
            self.links.clear();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_query_leaks_into_the_next_when_the_base_wraps() {
        let mut table = Dense::default();
        for _ in 0..40 {
            table.begin(10, false).unwrap();
            table.make_room(&mut Budget::unlimited()).unwrap();
            let probe = table.find(7, false).unwrap();
            assert_eq!(probe.found(), None);
            table.set(probe, 300_000_000, false);
            assert_eq!(table.find(7, false).unwrap().found(), Some(300_000_000));
            table.clear(300_000_001);
        }
    }
}
