//! Remembers the last solution and the nearest path of a search that forgets its nodes.

use crate::engine::Distance;
use crate::problem::summary::has_summaries;
use crate::problem::{Limit, Link, NONE, Problem, Solution, Step, Storage, Summary, cold_path};
use crate::store::{Budget, Child, Tree, bytes_of};
use alloc::vec::Vec;

#[derive(Clone)]
pub struct Bookmarks<P: Problem> {
    pub nearest: Bookmark<P>,
    least_distance: Option<Distance<P::Cost>>,
    pub last_solution: Bookmark<P>,
    /// The tree can be cut to this length without copying a bookmark's nodes.
    pub marked_len: Link,
}

impl<P: Problem> Bookmarks<P> {
    pub fn new() -> Self {
        let (nearest, last_solution) = (Bookmark::new(), Bookmark::new());
        Self { nearest, least_distance: None, last_solution, marked_len: 0 }
    }

    /// Marks the newest node, `link`, if it comes nearer to a goal than any before it.
    #[inline]
    pub fn offer_nearest(&mut self, link: Link, distance: Distance<P::Cost>) {
        let is_farther =
            matches!(&self.least_distance, Some(least) if distance.estimate > least.estimate);
        if !is_farther && distance.beats::<P>(self.least_distance) {
            cold_path();
            (self.least_distance, self.marked_len) = (Some(distance), link + 1);
            self.nearest.set(link);
        }
    }

    pub fn mark_solution(&mut self, link: Link) {
        self.last_solution.set(link);
        self.marked_len = self.marked_len.max(link + 1);
    }

    /// Copies the marked nodes from `len` on.
    pub fn save<M: Storage<P>>(
        &mut self,
        len: Link,
        tree: &Tree<P, M>,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        self.nearest.save(len, tree, budget)?;
        self.last_solution.save(len, tree, budget)?;
        self.marked_len = self.nearest.needed_len().max(self.last_solution.needed_len());
        Ok(())
    }

    pub fn bytes(&self) -> usize {
        let bytes = |path: &Bookmark<P>| bytes_of(&path.tail) + path.unpacked_bytes;
        bytes(&self.nearest) + bytes(&self.last_solution)
    }

    /// Forgets both paths and keeps the memory.
    pub fn clear(&mut self) {
        self.nearest.set(NONE);
        self.last_solution.set(NONE);
        (self.least_distance, self.marked_len) = (None, 0);
    }
}

/// One path. A node is copied only when the search backtracks over it, so setting a bookmark
/// takes constant time.
#[derive(Clone)]
pub struct Bookmark<P: Problem> {
    /// The last node of the path that is still in the tree, or `NONE`.
    anchor: Link,
    /// The nodes after the anchor, the last first.
    tail: Vec<Child<P>>,
    /// The heap memory of the compact states in `tail`.
    unpacked_bytes: usize,
}

impl<P: Problem> Bookmark<P> {
    pub fn new() -> Self {
        Self { anchor: NONE, tail: Vec::new(), unpacked_bytes: 0 }
    }

    #[inline]
    pub fn set(&mut self, link: Link) {
        self.tail.clear();
        (self.anchor, self.unpacked_bytes) = (link, 0);
    }

    /// The least length that the tree can be cut to without losing a node of this path.
    pub fn needed_len(&self) -> Link {
        self.anchor.wrapping_add(1)
    }

    /// Copies the path's nodes from `len` on.
    pub fn save<M: Storage<P>>(
        &mut self,
        len: Link,
        tree: &Tree<P, M>,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        while self.needed_len() > len {
            let bytes = tree.states.unpacked_bytes(self.anchor);
            budget.spend(bytes)?;
            budget.push(&mut self.tail, tree.child_at(self.anchor))?;
            self.unpacked_bytes += bytes;
            self.anchor = tree.parent(self.anchor);
        }
        Ok(())
    }

    pub fn path<M: Storage<P>>(
        &self,
        tree: &Tree<P, M>,
        context: &P::Context<'_>,
    ) -> Option<Solution<P>> {
        let summary = match self.anchor {
            NONE => Summary::init(&self.tail.last()?.state, context),
            anchor => tree.summary(anchor, context),
        };
        let (mut path, mut rest) = (tree.copy_path(self.anchor, summary), self.tail.as_slice());
        while let [later @ .., child] = rest {
            if const { has_summaries::<P>() }
                && let (Some(action), Some(from)) = (&child.action, path.states.last())
            {
                let step = Step { from, action, to: &child.state, cost: child.step };
                path.summary = path.summary.step(&step, context);
            }
            path.push(child.action.clone(), child.state.clone(), child.total.cost);
            rest = later;
        }
        Some(path)
    }
}
