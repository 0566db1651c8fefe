//! The few counters that a sprint keeps at hand. The rest follow from them.

use crate::engine::counts::Counts;

#[derive(Clone, Copy)]
pub(super) struct Tally {
    pub expanded: u64,
    pub duplicates: u64,
    pub pruned: u64,
    replaced: u64,
    rejected_late: u64,
    frontier: u64,
    peak_frontier: u64,
}

impl Tally {
    #[inline(always)]
    pub fn add(&mut self) {
        self.frontier += 1;
    }

    #[inline(always)]
    pub fn expand(&mut self) {
        self.expanded += 1;
        self.frontier -= 1;
    }

    #[inline(always)]
    pub fn replace(&mut self) {
        self.replaced += 1;
        self.frontier -= 1;
    }

    /// A node that has just left the frontier is a duplicate.
    #[inline(always)]
    pub fn reject_taken(&mut self) {
        self.duplicates += 1;
        self.rejected_late += 1;
        self.frontier -= 1;
    }

    #[inline(always)]
    pub fn note_peak(&mut self) {
        self.peak_frontier = self.peak_frontier.max(self.frontier);
    }
}

/// Puts its tally back even if a hook panics.
pub(super) struct Loan<'a> {
    pub tally: Tally,
    counts: &'a mut Counts,
}

impl<'a> Loan<'a> {
    #[inline(always)]
    pub fn of(counts: &'a mut Counts) -> Self {
        let Counts { expanded, duplicates, pruned, peak_frontier, .. } = *counts;
        let (frontier, replaced, rejected_late) = (counts.frontier(), 0, 0);
        let tally = Tally {
            expanded,
            duplicates,
            pruned,
            replaced,
            rejected_late,
            frontier,
            peak_frontier,
        };
        Self { tally, counts }
    }
}

impl Drop for Loan<'_> {
    fn drop(&mut self) {
        let (Tally { expanded, duplicates, pruned, peak_frontier, .. }, counts) =
            (self.tally, &mut *self.counts);
        counts.replaced += self.tally.replaced;
        counts.rejected_late += self.tally.rejected_late;
        counts.gone += self.tally.replaced + self.tally.rejected_late;
        let added = expanded + counts.gone + self.tally.frontier;
        *counts = Counts { expanded, added, duplicates, pruned, peak_frontier, ..*counts };
    }
}
