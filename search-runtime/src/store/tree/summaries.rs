//! Makes, reads and drops the summaries that a tree stores.

use super::Tree;
use crate::problem::node::Needed;
use crate::problem::summary::has_summaries;
use crate::problem::{Link, NONE, Problem, Step, Storage, Summary, is_compact};
use crate::store::summaries::{Pooled, StepCounts, SummaryStore};
use crate::store::{Child, MaybeOwned, Records, Rows};
use core::ops::Range;

impl<P: Problem, M: Storage<P>, R: Rows<P, M>> Tree<P, M, R> {
    /// The summaries that a start, or a child of the stored node `parent`, will store.
    #[inline]
    pub(crate) fn records_for(
        &self,
        child: &Child<P, impl MaybeOwned<P>, impl MaybeOwned<P::Action>>,
        parent: Link,
        context: &P::Context<'_>,
    ) -> Records<P, M> {
        if const { size_of::<Records<P, M>>() != 0 }
            && let Some(action) = child.action()
        {
            if M::COUNTS_STEPS {
                self.step_counts().children.add(1);
            }
            let unpacked = if is_compact::<P>() { Some(self.states.peek(parent)) } else { None };
            // The fallback to the child's state is never used, since reading the parent's record
            // panics on a bad link. It keeps this lookup free of panics, so that the compiler can
            // remove it if `step` does not read the parent.
            let from = unpacked.as_deref().or(self.states.at_hand(parent)).unwrap_or(child.state());
            let step = Step { from, action, to: child.state(), cost: child.step };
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
    pub(in crate::store) fn pooled(&self, link: Link) -> Option<&Pooled<P, M>> {
        if M::POOLS { self.summaries.pool.get(link) } else { None }
    }

    /// Like `release_pooled`, for a node that has just been expanded. If `expansions()` may be about
    /// to show it, its values stay until the next expansion, which spares that a walk.
    #[inline]
    pub(crate) fn release_expanded(
        &mut self,
        mut link: Link,
        is_shown: bool,
        context: &P::Context<'_>,
    ) {
        if M::POOLS && is_shown {
            core::mem::swap(&mut link, &mut self.summaries.shown);
        }
        if link != NONE {
            self.release_pooled(link, context);
        }
    }

    /// Counts the heap memory of the summaries again. A cloned `Vec` has lost its spare capacity,
    /// but `clone` cannot count, since that takes the context.
    #[inline]
    pub(crate) fn recount_heap(&mut self, context: &P::Context<'_>) {
        if SummaryStore::<P, M>::OWNS_HEAP {
            let cached = (0..self.len()).map(|link| self.rows.record(link));
            self.summaries.recount(cached, context);
        }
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
    pub(in crate::store) fn forget_summaries(
        &mut self,
        links: Range<Link>,
        context: &P::Context<'_>,
    ) {
        if const { M::POOLS || M::CHECKPOINTS || SummaryStore::<P, M>::OWNS_HEAP } {
            for link in links.clone() {
                let bytes = M::record_heap_bytes(self.rows.record(link), context);
                self.summaries.heap_bytes = self.summaries.heap_bytes.saturating_sub(bytes);
                self.release_pooled(link, context);
                if M::CHECKPOINTS && self.has_checkpoint_depth(link) {
                    self.summaries.release_checkpoint(link, context);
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
