//! The working memory of the walks that recompute summaries.

use crate::problem::node::{Loaded, Needed};
use crate::problem::{Link, NONE, Problem};
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::cell::OnceCell;
use core::ops::Range;
use core::sync::atomic::AtomicBool;
use try_lock::TryLock;

/// Hooks read summaries through shared references, so the workspace
/// sits behind a lock. It is only a cache, so a thread that finds it locked does without.
pub(in crate::store) struct Recomputer<P: Problem> {
    workspace: TryLock<Workspace<P>>,
    /// Whether the workspace remembers any node. Reading this needs no lock.
    pub has_memo: AtomicBool,
}

pub(in crate::store) struct Workspace<P: Problem> {
    /// The summaries of the node being expanded, from which each child's take one step.
    pub memo: Option<Box<Loaded<P>>>,
    /// For each summary, the node whose value the memo holds.
    pub memo_nodes: Vec<Link>,
    /// A list of the structs that readers have given back.
    spare: Option<Box<Loaded<P>>>,
    /// The nodes that a walk has climbed past.
    pub trail: Vec<Link>,
}

impl<P: Problem> Workspace<P> {
    fn new() -> Self {
        Self { memo: None, memo_nodes: Vec::new(), spare: None, trail: Vec::new() }
    }

    /// A struct to load into. `first` makes one if none is spare.
    pub fn lend(&mut self, needed: Needed, first: impl FnOnce() -> P::Summary) -> Box<Loaded<P>> {
        let Some(mut loaded) = self.spare.take() else {
            return Box::new(Loaded { summary: first(), needed, next: OnceCell::new() });
        };
        self.spare = loaded.next.take();
        loaded.needed = needed;
        loaded
    }

    pub fn give_back(&mut self, loaded: Box<Loaded<P>>) {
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

    pub fn with<T>(&self, work: impl FnOnce(&mut Workspace<P>) -> T) -> T {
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
