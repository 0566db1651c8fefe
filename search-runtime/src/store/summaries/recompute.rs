//! Recomputes summaries by walking the path, one summary at a time.

use crate::problem::node::{Loaded, Needed};
use crate::problem::{Limit, Link, NONE, Problem, Step, Storage, Summary};
use crate::store::{Budget, Rows, Tree};
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::cell::OnceCell;
use core::ops::Range;
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};
use try_lock::TryLock;

/// The working memory of the walks. Hooks read summaries through shared references, so it
/// sits behind a lock. It is only a cache, so a thread that finds it locked does without.
pub(super) struct Recomputer<P: Problem> {
    workspace: TryLock<Workspace<P>>,
    /// Whether the workspace remembers any node. Reading this needs no lock.
    has_memo: AtomicBool,
}

struct Workspace<P: Problem> {
    /// The summaries of the node being expanded, from which each child's take one step.
    memo: Option<Box<Loaded<P>>>,
    /// For each summary, the node whose value the memo holds.
    memo_nodes: Vec<Link>,
    /// A list of the structs that readers have given back.
    spare: Option<Box<Loaded<P>>>,
    /// The nodes that a walk has climbed past.
    trail: Vec<Link>,
}

impl<P: Problem> Workspace<P> {
    fn new() -> Self {
        Self { memo: None, memo_nodes: Vec::new(), spare: None, trail: Vec::new() }
    }

    /// A struct to load into. `first` makes one if none is spare.
    fn lend(&mut self, needed: Needed, first: impl FnOnce() -> P::Summary) -> Box<Loaded<P>> {
        let Some(mut loaded) = self.spare.take() else {
            return Box::new(Loaded { summary: first(), needed, next: OnceCell::new() });
        };
        self.spare = loaded.next.take();
        loaded.needed = needed;
        loaded
    }

    fn give_back(&mut self, loaded: Box<Loaded<P>>) {
        let mut next = Some(loaded);
        while let Some(mut loaded) = next {
            next = loaded.next.take();
            loaded.next = self.spare.take().map_or_else(OnceCell::new, OnceCell::from);
            self.spare = Some(loaded);
        }
    }
}

impl<P: Problem> Clone for Recomputer<P> {
    fn clone(&self) -> Self {
        Self::new()
    }
}

impl<P: Problem> Recomputer<P> {
    pub fn new() -> Self {
        Self { workspace: TryLock::new(Workspace::new()), has_memo: AtomicBool::new(false) }
    }

    fn with<T>(&self, work: impl FnOnce(&mut Workspace<P>) -> T) -> T {
        let (mut shared, mut own) = (self.workspace.try_lock(), None);
        work(shared.as_deref_mut().unwrap_or_else(|| own.insert(Workspace::new())))
    }

    /// Forgets the memo of these nodes.
    #[inline]
    pub fn forget(&mut self, links: Range<Link>) {
        if *self.has_memo.get_mut() {
            self.forget_memo(links);
        }
    }

    #[cold]
    fn forget_memo(&mut self, links: Range<Link>) {
        *self.has_memo.get_mut() = self.with(|workspace| {
            for node in workspace.memo_nodes.iter_mut().filter(|node| links.contains(node)) {
                *node = NONE;
            }
            workspace.memo_nodes.iter().any(|&node| node != NONE)
        });
    }
}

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
        let heap_bytes = M::Aside::record_heap_bytes(&saved, context);
        self.summaries.checkpoints.put(link, saved, heap_bytes);
        Ok(())
    }
}
