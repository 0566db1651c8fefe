//! Lazy duplicate detection, where the user has not chosen.
//!
//! Once a hashed table has outgrown the cache, each lookup is a miss. If few
//! paths meet, most children are new and many are never expanded, so checking
//! at expansion spares most lookups and half the table. If many paths meet it
//! would only swell the open list. The choice reads nothing but counts, so a
//! search makes it at the same points in every run.
//!
//! Meanwhile nodes of one score leave the open list in batches, so that their
//! misses overlap. Even if scores fall, each of them once had the least score,
//! so a goal among them is still the cheapest.

use super::Order;
use crate::engine::counts::Counts;
use crate::problem::{Link, Problem, Storage};
use crate::store::Tree;
use crate::store::table::Lookup;
use alloc::vec::Vec;

/// Expansions between two reviews.
const PERIOD: u64 = 1 << 14;
const BATCH: usize = 16;
/// One batch is expanded while the slots of the next arrive.
const RING: usize = 2 * BATCH;

#[derive(Clone, Default)]
pub(super) struct LazyDetection {
    /// The count of expansions at the next review.
    pub review_at: u64,
    added_then: u64,
    repeats_then: u64,
    is_on: bool,
    /// Nodes and their tags. Positions count turns, and are reduced where they are used.
    ring: Vec<(Link, u32)>,
    next: usize,
    later_batch: usize,
    end: usize,
}

fn repeats(counts: &Counts) -> u64 {
    counts.duplicates + counts.replaced
}

impl LazyDetection {
    pub fn new(is_allowed: bool, counts: &Counts) -> Self {
        let review_at = if is_allowed { counts.expanded + PERIOD } else { u64::MAX };
        Self {
            review_at,
            added_then: counts.added,
            repeats_then: repeats(counts),
            ..Self::default()
        }
    }

    /// Whether to check at expansion until the next review.
    #[cold]
    pub fn review(&mut self, counts: &Counts) -> bool {
        let (added, repeats) =
            (counts.added - self.added_then, repeats(counts) - self.repeats_then);
        (self.added_then, self.repeats_then) = (counts.added, self.repeats_then + repeats);
        self.review_at = counts.expanded + PERIOD;
        // One repeat for each expansion may be the step straight back, which is
        // dropped either way. Few children bound what unseen repeats can cost.
        self.is_on = repeats <= PERIOD * 3 / 2 && (PERIOD * 3 / 2..=PERIOD * 4).contains(&added);
        self.ring.resize(RING, (0, 0));
        self.is_on
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pop<P: Problem, M: Storage<P>>(
        &mut self,
        order: &mut impl Order<P>,
        tree: &Tree<P, M>,
        table: &impl Lookup<P>,
        context: &P::Context<'_>,
    ) -> Option<Link> {
        if self.is_on && self.next >= self.later_batch {
            self.take_batch(order, tree, table, context);
        }
        if self.next == self.end {
            return None;
        }
        self.next += 1;
        Some(self.ring[(self.next - 1) % RING].0)
    }

    /// Each pass fetches what the next one reads.
    #[inline(never)]
    fn take_batch<P: Problem, M: Storage<P>>(
        &mut self,
        order: &mut impl Order<P>,
        tree: &Tree<P, M>,
        table: &impl Lookup<P>,
        context: &P::Context<'_>,
    ) {
        let (ring, next) = (&mut self.ring[..RING], self.next % RING);
        let later = next + (self.end - self.next);
        let mut end = later;
        while end < later + BATCH
            && let Some(link) = order.pop_tied()
        {
            tree.prefetch(link);
            ring[end % RING].0 = link;
            end += 1;
        }
        for turn in next..later {
            tree.prefetch(table.likely(ring[turn % RING].1 as usize));
        }
        for turn in later..end {
            let (link, tag) = &mut ring[turn % RING];
            let key = table.key(tree.states.get(*link), &[], context);
            tree.states.prefetch(tree.parent(*link));
            table.prefetch(key);
            *tag = key as u32;
        }
        (self.next, self.later_batch, self.end) = (next, later, end);
    }
}
