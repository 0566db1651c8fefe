//! Keeps each summary as its mode says: in the node, in a pool while the node is open, at
//! checkpoints, or nowhere, to be recomputed.

mod checkpoints;
mod counts;
mod pool;
mod recompute;

use super::{Child, Held, Rows, Tree};
use crate::problem::node::Needed;
use crate::problem::summary::has_summaries;
use crate::problem::{Link, Problem, Step, Storage, Summary};
use checkpoints::Checkpoints;
use core::ops::Range;
use counts::StepCounts;
use pool::Pool;
use recompute::Recomputer;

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
    checkpoints: Checkpoints<<M::Aside as Storage<P>>::Record>,
    recomputer: Recomputer<P>,
    /// The heap memory that the cached and the pooled values own.
    heap_bytes: usize,
    steps: StepCounts,
}

impl<P: Problem, M: Storage<P>> SummaryStore<P, M> {
    pub const OWNS_HEAP: bool = <P::Summary as Summary<P>>::OWNS_HEAP;
    pub const POOLED_BYTES: usize = size_of::<Pooled<P, M>>();

    pub fn new() -> Self {
        Self {
            pool: Pool::new(),
            checkpoints: Checkpoints::default(),
            recomputer: Recomputer::new(),
            heap_bytes: 0,
            steps: StepCounts::default(),
        }
    }

    /// Takes the pooled values of a new node, and gives back the record for its row.
    #[inline(always)]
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

    fn release_pooled(&mut self, link: Link, context: &P::Context<'_>) {
        if Self::OWNS_HEAP
            && let Some(values) = self.pool.get(link)
        {
            let bytes = M::Pooled::record_heap_bytes(values, context);
            self.heap_bytes = self.heap_bytes.saturating_sub(bytes);
        }
        self.pool.remove(link);
    }

    /// Follows the nodes to their new links, after the unmarked ones were removed.
    pub fn relink(&mut self, is_live: &[bool], links: &[Link]) {
        if !M::ALL_CACHED {
            self.pool.retain(is_live);
            self.checkpoints.relink(links);
            self.recomputer = Recomputer::new();
        }
    }

    pub fn bytes(&self) -> usize {
        self.pool.bytes() + self.checkpoints.bytes() + self.heap_bytes
    }

    pub fn clear(&mut self) {
        self.heap_bytes = 0;
        if !M::ALL_CACHED {
            self.pool.clear();
            self.checkpoints.clear();
            self.recomputer = Recomputer::new();
        }
    }
}

impl<P: Problem, M: Storage<P>, R: Rows<P, M>> Tree<P, M, R> {
    /// The summaries that a start, or a child of the stored node `parent`, will store.
    #[inline(always)]
    pub(crate) fn records_for(
        &self,
        child: &Child<P, impl Held<P>, impl Held<P::Action>>,
        parent: Link,
        context: &P::Context<'_>,
    ) -> Records<P, M> {
        if const { size_of::<Records<P, M>>() != 0 }
            && let Some(action) = child.action()
        {
            if M::COUNTS_STEPS {
                self.step_counts().children.add(1);
            }
            let from = self.states.peek(parent);
            let step = Step { from: &*from, action, to: child.state(), cost: child.step };
            let cached = M::next_record(self.rows.record(parent), &step, context);
            return Records { cached, pooled: self.next_pooled(parent, &step, context) };
        }
        Records {
            cached: M::first_record(child.state(), context),
            pooled: M::Pooled::first_record(child.state(), context),
        }
    }

    /// These are counted only under `Storage::COUNTS_STEPS`.
    pub(crate) fn step_counts(&self) -> &StepCounts {
        &self.summaries.steps
    }

    #[inline]
    fn next_pooled(
        &self,
        parent: Link,
        step: &Step<'_, P>,
        context: &P::Context<'_>,
    ) -> Pooled<P, M> {
        if !M::POOLS {
            return M::Pooled::first_record(step.to, context);
        }
        if let Some(values) = self.pooled(parent) {
            return M::Pooled::next_record(values, step, context);
        }
        // A strategy may extend a path whose last node was expanded long ago.
        let values = M::Pooled::record_of(&self.summary(parent, context));
        M::Pooled::next_record(&values, step, context)
    }

    #[inline]
    pub(super) fn pooled(&self, link: Link) -> Option<&Pooled<P, M>> {
        if M::POOLS { self.summaries.pool.get(link) } else { None }
    }

    /// Drops the `until_expanded` values of a node that has been expanded or discarded.
    #[inline]
    pub(crate) fn release_pooled(&mut self, link: Link, context: &P::Context<'_>) {
        if M::POOLS {
            self.summaries.release_pooled(link, context);
        }
    }

    /// Drops all that is kept aside for nodes whose links are about to be used again.
    #[inline]
    pub(super) fn forget_summaries(&mut self, links: Range<Link>, context: &P::Context<'_>) {
        if const { M::POOLS || M::CHECKPOINTS || SummaryStore::<P, M>::OWNS_HEAP } {
            for link in links.clone() {
                let bytes = M::record_heap_bytes(self.rows.record(link), context);
                self.summaries.heap_bytes = self.summaries.heap_bytes.saturating_sub(bytes);
                self.release_pooled(link, context);
                if M::CHECKPOINTS && self.has_checkpoint_depth(link) {
                    self.summaries.checkpoints.forget(link);
                }
            }
        }
        if !M::ALL_CACHED {
            self.summaries.recomputer.forget(links);
        }
    }

    /// A copy of all the summaries of a node.
    pub(crate) fn summary(&self, link: Link, context: &P::Context<'_>) -> P::Summary {
        let record = self.rows.record(link);
        if let Some(summary) = M::whole(record) {
            return summary.clone();
        }
        if const { M::ALL_CACHED || !has_summaries::<P>() } {
            self.summary_from_record(record, context)
        } else {
            self.load(link, Needed::All, link, context).summary
        }
    }

    /// Assembles the struct from a record that holds every summary by itself.
    fn summary_from_record(&self, record: &M::Record, context: &P::Context<'_>) -> P::Summary {
        let mut summary = P::Summary::init(&self.states.copy(0), context);
        if const { has_summaries::<P>() } {
            for position in Needed::All.positions::<P>() {
                M::copy_cached(record, position, &mut summary);
            }
        }
        summary
    }
}
