//! The counters behind the statistics.

use crate::problem::{Rejection, Stats};
use core::time::Duration;

/// Each start or child raises exactly one of `added`, `duplicates`, `pruned` and `cut_off` when it
/// is made, so no counter is needed for their total.
#[derive(Clone, Copy, Default)]
#[cfg_attr(feature = "cluster", derive(serde::Serialize, serde::Deserialize))]
pub struct Counts {
    pub expanded: u64,
    pub added: u64,
    pub duplicates: u64,
    pub pruned: u64,
    pub cut_off: u64,
    pub replaced: u64,
    pub reopened: u64,
    pub cheaper_to_closed: u64,
    pub peak_frontier: u64,
    pub iterations: u64,
    pub starts: u64,
    /// Rejected after they were added, and so counted twice above.
    pub rejected_late: u64,
    /// Nodes that left the frontier unexpanded, less those taken over from another worker.
    pub left_unexpanded: i64,
}

/// What an engine holds now.
#[derive(Clone, Copy, Default)]
#[cfg_attr(feature = "cluster", derive(serde::Serialize, serde::Deserialize))]
pub struct Gauges {
    pub(crate) stored: u64,
    pub(crate) bytes: usize,
    pub(crate) node_bytes: usize,
}

impl Gauges {
    pub(crate) fn plus(self, other: Self) -> Self {
        Self {
            stored: self.stored + other.stored,
            bytes: self.bytes + other.bytes,
            node_bytes: self.node_bytes.max(other.node_bytes),
        }
    }

    pub(crate) fn plus_bytes(self, bytes: usize) -> Self {
        Self { bytes: self.bytes + bytes, ..self }
    }
}

impl Counts {
    /// The number of starts and children made so far.
    #[inline]
    pub fn created(&self) -> u64 {
        self.added + self.duplicates + self.pruned + self.cut_off - self.rejected_late
    }

    #[inline]
    pub fn generated(&self) -> u64 {
        self.created().saturating_sub(self.starts)
    }

    #[inline]
    pub fn frontier(&self) -> u64 {
        self.added.wrapping_sub(self.expanded).wrapping_sub(self.left_unexpanded as u64)
    }

    #[inline]
    pub fn note_peak(&mut self) {
        let frontier = self.frontier();
        self.peak_frontier =
            if frontier > self.peak_frontier { frontier } else { self.peak_frontier };
    }

    #[inline]
    pub fn reject(&mut self, reason: Rejection) {
        match reason {
            Rejection::Duplicate { .. } => self.duplicates += 1,
            Rejection::Pruned | Rejection::DeadEnd | Rejection::Outdone => self.pruned += 1,
            Rejection::CutOff => self.cut_off += 1,
        }
    }

    /// Notes that this many open nodes were dropped together.
    pub fn abandon(&mut self, nodes: usize) {
        self.note_peak();
        self.left_unexpanded += nodes as i64;
    }

    /// Notes that a better path has displaced an open node.
    #[inline]
    pub fn note_replaced(&mut self) {
        self.replaced += 1;
        self.left_unexpanded += 1;
    }

    /// Notes that the node just rejected had been added.
    #[inline]
    pub fn note_late_rejection(&mut self) {
        self.rejected_late += 1;
        self.left_unexpanded += 1;
    }

    /// The totals of two workers that run the same iterations.
    #[cfg(any(feature = "parallel", feature = "cluster"))]
    pub fn plus(self, other: Self) -> Self {
        macro_rules! sum {
            ($($field:ident)*) => {
                Self {
                    iterations: self.iterations.max(other.iterations),
                    $($field: self.$field + other.$field,)*
                }
            };
        }
        sum!(expanded added duplicates pruned cut_off replaced reopened cheaper_to_closed peak_frontier starts rejected_late left_unexpanded)
    }

    pub fn stats(&self, gauges: Gauges, elapsed: Duration) -> Stats {
        Stats {
            expanded: self.expanded,
            generated: self.generated(),
            added: self.added,
            duplicates: self.duplicates,
            pruned: self.pruned,
            cut_off: self.cut_off,
            replaced: self.replaced,
            reopened: self.reopened,
            cheaper_to_closed: self.cheaper_to_closed,
            frontier: self.frontier(),
            peak_frontier: self.peak_frontier.max(self.frontier()),
            stored: gauges.stored,
            node_bytes: gauges.node_bytes as u64,
            bytes: gauges.bytes as u64,
            iterations: self.iterations,
            elapsed,
        }
    }
}
