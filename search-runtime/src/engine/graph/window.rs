//! Takes tied nodes out of the frontier early, a batch at a time.
//!
//! In strict order the next node is often a child of the last, so its lookup in
//! a large table is a cache miss with nothing to overlap. Nodes of one score may
//! be expanded in any order, and the misses of a batch overlap each other. Even
//! if scores fall, a node here once had the least score, so a goal among them is
//! still the cheapest.

use super::Order;
use crate::table::Lookup;
use crate::tree::{Link, Tree};
use crate::{Problem, Storage};

const BATCH: usize = 16;
/// One batch is expanded while the slots of the next arrive.
const LEN: usize = 2 * BATCH;

/// A ring. Its positions count turns, and are reduced where they are used.
#[derive(Clone, Default)]
pub(super) struct Window {
    links: [Link; LEN],
    tags: [u32; LEN],
    next: usize,
    /// Where the later batch begins.
    later: usize,
    end: usize,
    /// Whether to take more batches.
    pub is_open: bool,
}

impl Window {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_empty(&self) -> bool {
        self.next == self.end
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pop<P: Problem, M: Storage<P>>(
        &mut self,
        order: &mut impl Order<P>,
        (tree, table): (&Tree<P, M>, &impl Lookup<P>),
        context: &P::Context<'_>,
    ) -> Option<Link> {
        if self.is_open && self.next >= self.later {
            self.take_batch(order, tree, table, context);
        }
        let link = (!self.is_empty()).then_some(self.links[self.next % LEN])?;
        self.next += 1;
        Some(link)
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
        // Reduced now, the positions cannot overflow.
        let next = self.next % LEN;
        let later = next + (self.end - self.next);
        let mut end = later;
        while end < later + BATCH
            && let Some(link) = order.pop_tied()
        {
            tree.prefetch(link);
            self.links[end % LEN] = link;
            end += 1;
        }
        for turn in next..later {
            tree.prefetch(table.likely(self.tags[turn % LEN] as usize));
        }
        for turn in later..end {
            let entry = &tree[self.links[turn % LEN]];
            let key = table.key(&entry.state, context);
            tree.prefetch(entry.parent);
            table.prefetch(key);
            self.tags[turn % LEN] = key as u32;
        }
        (self.next, self.later, self.end) = (next, later, end);
    }
}
