//! The table for numbered states.

use super::{Array, Probe, Slots, scramble, unscramble};
use crate::problem::cold_path;
use crate::problem::{Invalid, Limit, Link};
use crate::store::Budget;

/// Arrays up to this many bytes are quicker to clear than to avoid.
const SMALL_BYTES: usize = 4096;
/// The array is laid out once a state has been filed for this many of its bytes.
const BYTES_PER_STATE: usize = 512;

/// An array that starts as a hash table of indices, so a short search of a large
/// space never pays for it. While the array is empty its bounds check sends
/// each lookup that way, at no cost to the array's own path.
#[derive(Clone, Default)]
pub(super) struct Dense {
    array: Array,
    seen_only: bool,
    sparse: Slots,
    filed_earlier: usize,
}

pub(crate) fn checked_len(len: usize) -> Result<usize, Invalid> {
    if len as u64 > 1 << 32 { Err(Invalid::IndexLenTooLarge(len)) } else { Ok(len) }
}

impl Dense {
    pub fn begin(&mut self, len: usize, seen_only: bool) -> Result<(), Invalid> {
        if checked_len(len)? != self.array.len || seen_only != self.seen_only {
            self.array.reset(len);
            self.filed_earlier = 0;
        }
        self.seen_only = seen_only;
        Ok(())
    }

    #[inline]
    pub fn find(&self, index: usize, seen_only: bool) -> Option<Probe> {
        match self.array.find(index, seen_only) {
            Some(probe) => Some(probe),
            None if index < self.array.len => {
                cold_path();
                Some(self.find_sparse(index))
            }
            None => None,
        }
    }

    #[inline]
    fn find_sparse(&self, index: usize) -> Probe {
        self.sparse.find(scramble(index as u32), |_| true)
    }

    #[inline]
    pub fn set(&mut self, probe: Probe, link: Link, seen_only: bool) {
        if !self.array.set(probe.place, link, seen_only) {
            cold_path();
            self.sparse.set(probe, link);
        }
    }

    pub fn make_room(&mut self, more: usize, budget: &mut Budget) -> Result<(), Limit> {
        if self.array.is_laid_out() {
            return Ok(());
        }
        let len = self.array.len;
        let bytes = if self.seen_only { len / 8 } else { len.saturating_mul(4) };
        let filed = self.filed_earlier.saturating_add(self.sparse.len());
        let pays = bytes <= SMALL_BYTES || filed >= bytes / BYTES_PER_STATE;
        // Under a memory limit, the array is allocated only once it is small beside the limit, the
        // memory in use or the hash table. A search that comes near a large limit would by then
        // have the array under any limit, so raising a limit never makes a search fail.
        let is_due = budget.usage().is_none_or(|(limit, held)| {
            bytes <= (limit / 32).max(held / 16).max(SMALL_BYTES).max(self.sparse.bytes())
        });
        if !(pays && is_due) {
            return self.sparse.reserve(more, budget);
        }
        match self.array.lay_out(self.seen_only, budget) {
            Err(Limit::Allocation) => return self.sparse.reserve(more, budget),
            outcome => outcome?,
        }
        for (tag, link) in core::mem::take(&mut self.sparse).entries() {
            self.array.set(unscramble(tag) as usize, link, self.seen_only);
        }
        Ok(())
    }

    pub fn bytes(&self) -> usize {
        self.sparse.bytes() + self.array.bytes()
    }

    /// Forgets a query whose links were below `nodes`.
    pub fn clear(&mut self, nodes: Link) {
        // The bit set is cleared for each query, so each query starts with the hash table and
        // switches once it is large.
        if !self.seen_only {
            self.filed_earlier = self.filed_earlier.saturating_add(self.sparse.len());
        }
        self.sparse.clear();
        self.array.clear(nodes);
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
            table.make_room(1, &mut Budget::unlimited()).unwrap();
            let probe = table.find(7, false).unwrap();
            assert_eq!(probe.found(), None);
            table.set(probe, 300_000_000, false);
            assert_eq!(table.find(7, false).unwrap().found(), Some(300_000_000));
            table.clear(300_000_001);
        }
    }
}
