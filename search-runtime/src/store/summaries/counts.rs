//! Counts the calls of the summaries' `step` hooks, for `compare`.

use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// A count that a shared reference can raise. One thread does so at a time.
#[derive(Default)]
pub(crate) struct Counter(AtomicUsize);

impl Counter {
    #[inline]
    pub fn add(&self, more: usize) {
        self.0.store(self.0.load(Relaxed).saturating_add(more), Relaxed);
    }

    pub fn get(&self) -> u64 {
        self.0.load(Relaxed) as u64
    }
}

impl Clone for Counter {
    fn clone(&self) -> Self {
        Self(self.0.load(Relaxed).into())
    }
}

#[derive(Clone, Default)]
pub(crate) struct StepCounts {
    /// The children whose stored summaries were all stepped.
    pub children: Counter,
    /// The steps of single summaries that were recomputed.
    pub recomputed: Counter,
    /// Those of them in walks that went back to the start.
    pub from_start: Counter,
}
