//! Recomputes summaries by walking the path, one summary at a time.

use super::{Budget, Tree};
use crate::problem::node::{Loaded, Needed};
use crate::problem::{Limit, Link, NONE, Problem, Step, Storage, Summary};
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::cell::{OnceCell, RefCell};

/// The working memory of the walks.
pub(super) struct Recall<P: Problem> {
    memo: RefCell<Memo<P>>,
    /// Structs that readers have given back.
    spare: RefCell<Option<Box<Loaded<P>>>>,
    trail: RefCell<Vec<Link>>,
}

/// Each summary at the node that was last expanded while something read it.
struct Memo<P: Problem> {
    values: Option<Box<Loaded<P>>>,
    nodes: Vec<Link>,
}

impl<P: Problem> Default for Recall<P> {
    fn default() -> Self {
        let memo = RefCell::new(Memo { values: None, nodes: Vec::new() });
        Self { memo, spare: RefCell::new(None), trail: RefCell::default() }
    }
}

impl<P: Problem> Clone for Recall<P> {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl<P: Problem> Recall<P> {
    #[inline]
    pub fn is_in_use(&mut self) -> bool {
        !self.memo.get_mut().nodes.is_empty()
    }

    /// Out of line, so that a search which reads no summary does not carry it.
    #[cold]
    #[inline(never)]
    pub fn forget(&mut self, link: Link) {
        for node in self.memo.get_mut().nodes.iter_mut().filter(|node| **node == link) {
            *node = NONE;
        }
    }

    pub fn clear(&mut self) {
        *self = Self::default();
    }

    /// A struct to load into. `first` makes one if none is spare.
    pub fn lend(&self, needed: Needed, first: impl FnOnce() -> P::Summary) -> Box<Loaded<P>> {
        let Some(mut loaded) = self.spare.take() else {
            return Box::new(Loaded { summary: first(), needed, next: OnceCell::new() });
        };
        self.spare.replace(loaded.next.take());
        loaded.needed = needed;
        loaded
    }

    pub fn give_back(&self, loaded: Box<Loaded<P>>) {
        let mut next = Some(loaded);
        while let Some(mut loaded) = next {
            next = loaded.next.take();
            loaded.next = self.spare.take().map_or_else(OnceCell::new, OnceCell::from);
            self.spare.replace(Some(loaded));
        }
    }
}

impl<P: Problem, M: Storage<P>> Tree<P, M> {
    /// Shows the step that made a node with a parent.
    #[inline]
    pub(super) fn fold_step<T>(
        &self,
        link: Link,
        value: T,
        fold: impl FnOnce(T, &Step<'_, P>) -> T,
    ) -> T {
        let Some(action) = self.action(link) else { return value };
        let (from, to) = (self.states.peek(self.parent(link)), self.states.peek(link));
        fold(value, &Step { from: &from, action, to: &to, cost: self.step_cost(link) })
    }

    pub(super) fn lend(&self, needed: Needed, context: &P::Context<'_>) -> Box<Loaded<P>> {
        self.recall.lend(needed, || Summary::init(&*self.states.peek(0), context))
    }

    /// Loads one summary of a node. The value at `anchor` is worth remembering.
    pub(super) fn load_at(
        &self,
        position: usize,
        (node, anchor): (Link, Link),
        mut into: Box<Loaded<P>>,
        context: &P::Context<'_>,
    ) -> Box<Loaded<P>> {
        if M::copy_cached(self.record(node), position, &mut into.summary) {
            return into;
        }
        let memo = &mut *self.recall.memo.borrow_mut();
        if anchor != NONE && memo.nodes.get(position) != Some(&anchor) {
            into = self.walk(position, anchor, into, memo, context);
            memo.nodes.resize(memo.nodes.len().max(position + 1), NONE);
            let values = memo.values.get_or_insert_with(|| self.lend(Needed::All, context));
            values.summary.__copy_at(position, &into.summary);
            memo.nodes[position] = anchor;
            if anchor == node {
                return into;
            }
        }
        self.walk(position, node, into, memo, context)
    }

    /// Climbs to the nearest known value, then folds the steps below it.
    fn walk(
        &self,
        position: usize,
        node: Link,
        mut into: Box<Loaded<P>>,
        memo: &Memo<P>,
        context: &P::Context<'_>,
    ) -> Box<Loaded<P>> {
        let (mut trail, mut at) = (self.recall.trail.borrow_mut(), node);
        trail.clear();
        loop {
            if memo.nodes.get(position) == Some(&at)
                && let Some(known) = &memo.values
            {
                break into.summary.__copy_at(position, &known.summary);
            }
            // Before a node is expanded, a checkpoint for its link is an earlier node's.
            if self.is_checkpoint(position, at)
                && self.status(at).is_closed()
                && let Some(saved) = self.checkpoints.get(at)
                && M::Aside::copy_cached(saved, position, &mut into.summary)
            {
                break;
            }
            if self.parent(at) == NONE {
                break into.summary.__init_at(position, &self.states.peek(at), context);
            }
            trail.push(at);
            at = self.parent(at);
        }
        for &link in trail.iter().rev() {
            into = self.fold_step(link, into, |mut into, step| {
                into.summary = into.summary.__step_at(position, step, context);
                into
            });
        }
        into
    }

    fn is_checkpoint(&self, position: usize, node: Link) -> bool {
        let period = M::period(position);
        M::CHECKPOINTS && period != 0 && self.depth(node).is_multiple_of(period)
    }

    /// Keeps the checkpoints that are due at a node about to be expanded.
    pub(crate) fn save_checkpoints(
        &mut self,
        node: Link,
        budget: &mut Budget,
        context: &P::Context<'_>,
    ) -> Result<(), Limit> {
        if !Needed::All.positions::<P>().any(|position| self.is_checkpoint(position, node)) {
            return Ok(());
        }
        self.checkpoints.make_room(budget)?;
        let due =
            Needed::All.positions::<P>().filter(|&position| self.is_checkpoint(position, node));
        let loaded = due.fold(self.lend(Needed::All, context), |into, position| {
            self.load_at(position, (node, NONE), into, context)
        });
        let saved = M::Aside::record_of(&loaded.summary);
        self.recall.give_back(loaded);
        let heap_bytes = M::Aside::record_heap_bytes(&saved, context);
        self.checkpoints.put(node, saved, heap_bytes);
        Ok(())
    }
}
