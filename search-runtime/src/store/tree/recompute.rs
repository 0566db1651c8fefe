//! Recomputes summaries by walking the path, one summary at a time.

use super::Tree;
use crate::problem::node::{Loaded, Needed};
use crate::problem::{Limit, Link, NONE, Problem, Step, Storage, Summary};
use crate::store::summaries::Workspace;
use crate::store::{Budget, Rows};
use alloc::boxed::Box;
use core::sync::atomic::Ordering::Relaxed;

impl<P: Problem, M: Storage<P>, R: Rows<P, M>> Tree<P, M, R> {
    /// Loads the needed summaries of a stored node. The values at `anchor`, which is the node
    /// or an ancestor or `NONE`, are remembered for the next call.
    pub(in crate::store) fn load(
        &self,
        link: Link,
        needed: Needed,
        anchor: Link,
        context: &P::Context<'_>,
    ) -> Box<Loaded<P>> {
        self.load_where(link, needed, anchor, context, |_| true)
    }

    /// Like `load`, for the needed summaries whose positions pass `is_wanted`.
    fn load_where(
        &self,
        link: Link,
        needed: Needed,
        anchor: Link,
        context: &P::Context<'_>,
        is_wanted: impl Fn(usize) -> bool,
    ) -> Box<Loaded<P>> {
        self.summaries.recomputer.with(|workspace| {
            let mut into = workspace.lend(needed, || self.any_summary(context));
            for position in needed.positions::<P>().filter(|&position| is_wanted(position)) {
                if !self.copy_stored(link, position, &mut into.summary) {
                    self.remember(position, anchor, workspace, context);
                    into = self.walk(position, link, into, workspace, context);
                }
            }
            into
        })
    }

    /// A struct to load the summaries of a start into.
    pub(in crate::store) fn lend(
        &self,
        needed: Needed,
        first: impl FnOnce() -> P::Summary,
    ) -> Box<Loaded<P>> {
        self.summaries.recomputer.with(|workspace| workspace.lend(needed, first))
    }

    pub(in crate::store) fn give_back(&self, loaded: Box<Loaded<P>>) {
        self.summaries.recomputer.with(|workspace| workspace.give_back(loaded));
    }

    /// A summary struct whose fields will be overwritten.
    fn any_summary(&self, context: &P::Context<'_>) -> P::Summary {
        Summary::init(&*self.states.peek(0), context)
    }

    /// Copies one summary from the node's row or the pool, and tells whether either has it.
    fn copy_stored(&self, link: Link, position: usize, into: &mut P::Summary) -> bool {
        M::copy_cached(self.rows.record(link), position, into)
            || self
                .pooled(link)
                .is_some_and(|values| M::Pooled::copy_cached(values, position, into))
    }

    /// Brings the memo of one summary to the node `anchor`.
    fn remember(
        &self,
        position: usize,
        anchor: Link,
        workspace: &mut Workspace<P>,
        context: &P::Context<'_>,
    ) {
        if anchor == NONE || workspace.memo_nodes.get(position) == Some(&anchor) {
            return;
        }
        let into = workspace.lend(Needed::All, || self.any_summary(context));
        let loaded = self.walk(position, anchor, into, workspace, context);
        workspace.memo_nodes.resize(workspace.memo_nodes.len().max(position + 1), NONE);
        workspace.memo_nodes[position] = anchor;
        match &mut workspace.memo {
            Some(memo) => {
                memo.summary.__copy_at(position, &loaded.summary);
                workspace.give_back(loaded);
            }
            None => workspace.memo = Some(loaded),
        }
        self.summaries.recomputer.has_memo.store(true, Relaxed);
    }

    /// Climbs to the nearest known value of one summary, then folds the steps below it.
    fn walk(
        &self,
        position: usize,
        mut link: Link,
        mut into: Box<Loaded<P>>,
        workspace: &mut Workspace<P>,
        context: &P::Context<'_>,
    ) -> Box<Loaded<P>> {
        workspace.trail.clear();
        loop {
            if workspace.memo_nodes.get(position) == Some(&link)
                && let Some(memo) = &workspace.memo
            {
                break into.summary.__copy_at(position, &memo.summary);
            }
            if self.is_checkpoint(position, link)
                && let Some(saved) = self.summaries.checkpoints.get(link)
                && M::Aside::copy_cached(saved, position, &mut into.summary)
            {
                break;
            }
            if self.parent(link) == NONE {
                if M::COUNTS_STEPS {
                    self.step_counts().from_start.add(workspace.trail.len());
                }
                break into.summary.__init_at(position, &self.states.peek(link), context);
            }
            workspace.trail.push(link);
            link = self.parent(link);
        }
        if M::COUNTS_STEPS {
            self.step_counts().recomputed.add(workspace.trail.len());
        }
        for &link in workspace.trail.iter().rev() {
            into = self.fold_step(link, into, |mut into, step| {
                into.summary = into.summary.__step_at(position, step, context);
                into
            });
        }
        into
    }

    /// Applies `fold` to the step that made a node. A start leaves the value as it is.
    #[inline]
    pub(in crate::store) fn fold_step<T>(
        &self,
        link: Link,
        value: T,
        fold: impl FnOnce(T, &Step<'_, P>) -> T,
    ) -> T {
        let Some(action) = self.rows.action(link) else { return value };
        let (from, to) = (self.states.peek(self.parent(link)), self.states.peek(link));
        fold(value, &Step { from: &from, action, to: &to, cost: self.step_cost(link) })
    }

    fn is_checkpoint(&self, position: usize, link: Link) -> bool {
        let period = M::period(position);
        M::CHECKPOINTS && period != 0 && self.depth(link).is_multiple_of(period)
    }

    pub(crate) fn has_checkpoint_depth(&self, link: Link) -> bool {
        Needed::All.positions::<P>().any(|position| self.is_checkpoint(position, link))
    }

    /// Saves the checkpoints that are due at a node about to be expanded.
    pub(crate) fn save_checkpoints(
        &mut self,
        link: Link,
        budget: &mut Budget,
        context: &P::Context<'_>,
    ) -> Result<(), Limit> {
        self.summaries.checkpoints.make_room(budget)?;
        let is_due = |position| self.is_checkpoint(position, link);
        let loaded = self.load_where(link, Needed::All, NONE, context, is_due);
        let saved = M::Aside::record_of(&loaded.summary);
        self.give_back(loaded);
        self.summaries.release_checkpoint(link, context);
        self.summaries.heap_bytes += M::Aside::record_heap_bytes(&saved, context);
        self.summaries.checkpoints.put(link, saved);
        Ok(())
    }
}
