//! Chooses when to look states up, where the user has not.
//!
//! Once a hashed table has outgrown the cache, each lookup is a miss. If few
//! paths meet, most children are new and many are never expanded, so checking
//! at expansion spares most lookups and half the table. If many paths meet it
//! would only swell the frontier. The choice reads nothing but counts, so a
//! search makes it at the same points in every run.

use crate::engine::counts::Counts;

/// Expansions between two reviews.
const PERIOD: u64 = 1 << 14;

#[derive(Clone, Copy, Default)]
pub(super) struct Deferral {
    pub due_at: u64,
    /// At the last review.
    added: u64,
    repeats: u64,
}

fn repeats(counts: &Counts) -> u64 {
    counts.duplicates + counts.replaced
}

impl Deferral {
    pub fn new(is_free: bool, counts: &Counts) -> Self {
        let due_at = if is_free { counts.expanded + PERIOD } else { u64::MAX };
        Self { due_at, added: counts.added, repeats: repeats(counts) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_due(&self, counts: &Counts) -> bool {
        counts.expanded >= self.due_at
    }

    /// Whether to check at expansion until the next review.
    #[cold]
    pub fn review(&mut self, counts: &Counts) -> bool {
        let (added, repeats) = (counts.added - self.added, repeats(counts) - self.repeats);
        *self = Self::new(true, counts);
        // One repeat for each expansion may be the step straight back, which is
        // dropped either way. Few children bound what unseen repeats can cost.
        repeats <= PERIOD * 3 / 2 && (PERIOD * 3 / 2..=PERIOD * 4).contains(&added)
    }
}
