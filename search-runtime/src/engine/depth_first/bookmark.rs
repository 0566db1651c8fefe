//! Remembers one path of a search that forgets its nodes.

use crate::problem::summary::has_summaries;
use crate::problem::{Limit, Link, NONE, Problem, Solution, Step, Storage, Summary};
use crate::store::{Budget, Child, Tree, bytes_of};
use alloc::vec::Vec;

/// A node is copied only when the search backtracks over it, so setting a bookmark takes
/// constant time.
#[derive(Clone)]
pub struct Bookmark<P: Problem> {
    /// The last node of the path that is still in the tree, or `NONE`.
    anchor: Link,
    /// The nodes after the anchor, the last first.
    tail: Vec<Child<P>>,
}

impl<P: Problem> Bookmark<P> {
    pub fn new() -> Self {
        Self { anchor: NONE, tail: Vec::new() }
    }

    #[inline]
    pub fn set(&mut self, link: Link) {
        self.tail.clear();
        self.anchor = link;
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
            budget.push(&mut self.tail, tree.child_at(self.anchor))?;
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

    pub fn bytes(&self) -> usize {
        bytes_of(&self.tail)
    }
}
