//! Keeps each summary as its mode says: in the node, in a pool while the node is open, at
//! checkpoints, or nowhere, to be recomputed.

mod checkpoints;
mod counts;
mod pool;
mod workspace;

use crate::problem::{Link, NONE, Problem, Storage, Summary};
use checkpoints::Checkpoints;
pub(super) use counts::StepCounts;
use pool::Pool;
use workspace::Recomputer;
pub(super) use workspace::Workspace;

/// The `until_expanded` summaries of one node.
pub(super) type Pooled<P, M> = <<M as Storage<P>>::Pooled as Storage<P>>::Record;

/// The summaries that a new node stores.
pub struct Records<P: Problem, M: Storage<P>> {
    pub cached: M::Record,
    pub pooled: Pooled<P, M>,
}

/// All that a tree keeps of summaries, apart from the cached ones in its rows.
#[derive(Clone)]
pub(super) struct SummaryStore<P: Problem, M: Storage<P>> {
    pub pool: Pool<Pooled<P, M>>,
    /// An expanded node whose values are still in the pool, or `NONE`.
    pub shown: Link,
    pub checkpoints: Checkpoints<<M::Aside as Storage<P>>::Record>,
    pub recomputer: Recomputer<P>,
    /// The heap memory that all the values own.
    pub heap_bytes: usize,
    pub steps: StepCounts,
}

impl<P: Problem, M: Storage<P>> SummaryStore<P, M> {
    pub const OWNS_HEAP: bool = <P::Summary as Summary<P>>::OWNS_HEAP;
    pub const POOLED_BYTES: usize = size_of::<Pooled<P, M>>();

    pub fn new() -> Self {
        Self {
            pool: Pool::new(),
            shown: NONE,
            checkpoints: Checkpoints::default(),
            recomputer: Recomputer::new(),
            heap_bytes: 0,
            steps: StepCounts::default(),
        }
    }

    /// Takes the pooled values of a new node, and gives back the record for its row.
    #[inline]
    pub fn keep(
        &mut self,
        link: Link,
        records: Records<P, M>,
        context: &P::Context<'_>,
    ) -> M::Record {
        if Self::OWNS_HEAP {
            self.heap_bytes += M::record_heap_bytes(&records.cached, context)
                + M::Pooled::record_heap_bytes(&records.pooled, context);
        }
        if M::POOLS {
            self.pool.insert(link, records.pooled);
        }
        records.cached
    }

    pub fn release_pooled(&mut self, link: Link, context: &P::Context<'_>) {
        if Self::OWNS_HEAP
            && let Some(values) = self.pool.get(link)
        {
            let bytes = M::Pooled::record_heap_bytes(values, context);
            self.heap_bytes = self.heap_bytes.saturating_sub(bytes);
        }
        self.pool.remove(link);
        if self.shown == link {
            self.shown = NONE;
        }
    }

    pub fn release_checkpoint(&mut self, link: Link, context: &P::Context<'_>) {
        if let Some(saved) = self.checkpoints.take(link) {
            let bytes = M::Aside::record_heap_bytes(&saved, context);
            self.heap_bytes = self.heap_bytes.saturating_sub(bytes);
        }
    }

    /// Counts the heap memory of all the values, given the cached ones.
    #[cold]
    pub fn recount<'a>(
        &mut self,
        cached: impl Iterator<Item = &'a M::Record>,
        context: &P::Context<'_>,
    ) where
        M::Record: 'a,
    {
        let pooled = self.pool.values().map(|values| M::Pooled::record_heap_bytes(values, context));
        let saved =
            self.checkpoints.values().map(|saved| M::Aside::record_heap_bytes(saved, context));
        let cached = cached.map(|record| M::record_heap_bytes(record, context));
        self.heap_bytes = cached.chain(pooled).chain(saved).sum();
    }

    /// Follows the nodes to their new links, after the unmarked ones were removed.
    pub fn relink(&mut self, is_live: &[bool], links: &[Link]) {
        if !M::ALL_CACHED {
            self.pool.retain(is_live);
            self.shown = links.get(self.shown as usize).copied().unwrap_or(NONE);
            self.checkpoints.relink(links);
            self.recomputer = Recomputer::new();
        }
    }

    pub fn bytes(&self) -> usize {
        self.pool.bytes() + self.checkpoints.bytes() + self.heap_bytes
    }

    pub fn clear(&mut self) {
        (self.heap_bytes, self.shown) = (0, NONE);
        if !M::ALL_CACHED {
            self.pool.clear();
            self.checkpoints.clear();
            self.recomputer = Recomputer::new();
        }
    }
}
