//! What a comparison advises.

use super::{Comparison, Row};
use crate::problem::{Problem, Stats, is_compact};

/// With fewer nodes, a state's allocations hardly matter.
const MANY_NODES: u64 = 100;
/// Times within this factor of each other differ by no more than noise.
const ABOUT_AS_FAST: f64 = 1.1;

impl<P: Problem> Comparison<P> {
    /// The attributes to write. `None` if there is no summary, or the modes disagree.
    ///
    /// They are the fastest within the [memory budget](super::Comparer::memory_budget), and
    /// the smallest of those that are about as fast. A mode whose cost grows with the depth is
    /// chosen only if no other fits, and the smallest of all if none fits.
    pub fn recommended(&self) -> Option<&str> {
        let grows = self.modes().filter(|row| self.fits(row)).map(|row| row.grows_with_depth).min();
        let fitting =
            || self.modes().filter(|row| self.fits(row) && Some(row.grows_with_depth) == grows);
        let Some(least) = fitting().map(|row| row.stats.elapsed).min() else {
            return self.for_least_memory();
        };
        let quick = fitting().filter(|row| row.stats.elapsed <= least.mul_f64(ABOUT_AS_FAST));
        quick.min_by_key(|row| row.stats.bytes).map(|row| row.attributes.as_str())
    }

    /// The attributes that took the least time. `None` if there is no summary,
    /// or the modes disagree.
    pub fn for_least_time(&self) -> Option<&str> {
        self.advice(|stats| stats.elapsed)
    }

    /// The attributes that took the least memory. `None` if there is no
    /// summary, or the modes disagree.
    pub fn for_least_memory(&self) -> Option<&str> {
        self.advice(|stats| (stats.bytes, stats.elapsed))
    }

    /// Whether the state owns heap memory that `compact` would store flat. The
    /// rows' `bytes` leave that memory out. How much time it would save takes a trial.
    pub fn compact_would_pay(&self) -> bool {
        let stores_many = self.rows.iter().any(|row| row.stats.stored >= MANY_NODES);
        core::mem::needs_drop::<P>() && !is_compact::<P>() && stores_many
    }

    fn advice<K: Ord>(&self, key: impl Fn(&Stats) -> K) -> Option<&str> {
        self.modes().min_by_key(|row| key(&row.stats)).map(|row| row.attributes.as_str())
    }

    /// The rows of the storage modes that can be compared.
    pub(super) fn modes(&self) -> impl Iterator<Item = &Row<P>> {
        self.rows.iter().filter(|row| self.modes_agree && !row.attributes.is_empty())
    }

    pub(super) fn fits(&self, row: &Row<P>) -> bool {
        self.memory_budget.is_none_or(|budget| row.stats.bytes <= budget as u64)
    }
}
