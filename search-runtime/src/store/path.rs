//! One path as a search loop reads it, whether or not its last node is stored yet.

use super::{Child, Entry, FullRows, MaybeOwned, Rows, Tree};
use crate::problem::arithmetic::{Total, is_float};
use crate::problem::{Aim, Cost, Link, NONE, Problem, Query, Storage, is_compact};

/// A path, with the query that its hooks need.
pub struct Path<'a, 'c, P: Problem + 'c, M: Storage<P>, Q, R = FullRows<P, M>> {
    pub tree: &'a Tree<P, M, R>,
    pub query: &'a Query<'c, P, Q>,
    pub state: &'a P,
    /// `NONE` for a child that is not stored yet.
    pub link: Link,
    pub(super) child: Option<Unstored<'a, P, M>>,
}

/// What the tree cannot tell about a child that it does not hold yet.
pub(super) struct Unstored<'a, P: Problem, M: Storage<P>> {
    pub action: Option<&'a P::Action>,
    pub total: Total<P::Cost>,
    pub step: P::Cost,
    pub entry: &'a Entry<P, M>,
}

impl<P: Problem, M: Storage<P>, R: Rows<P, M>> Tree<P, M, R> {
    /// The path to a stored node. A compact state must have been loaded last.
    #[inline]
    pub(crate) fn path<'a, 'c, Q>(
        &'a self,
        link: Link,
        query: &'a Query<'c, P, Q>,
    ) -> Path<'a, 'c, P, M, Q, R> {
        Path { tree: self, query, state: self.states.get(link), link, child: None }
    }

    /// The path to a stored node whose state the caller has at hand.
    #[inline]
    pub(crate) fn path_to<'a, 'c, Q>(
        &'a self,
        link: Link,
        state: &'a P,
        query: &'a Query<'c, P, Q>,
    ) -> Path<'a, 'c, P, M, Q, R> {
        Path { tree: self, query, state, link, child: None }
    }

    /// Reads the path to any stored node.
    #[inline]
    pub(crate) fn with_path<'c, Q, T>(
        &self,
        link: Link,
        query: &Query<'c, P, Q>,
        read: impl FnOnce(&Path<'_, 'c, P, M, Q, R>) -> T,
    ) -> T {
        if const { is_compact::<P>() } {
            read(&self.path_to(link, &self.states.peek(link), query))
        } else {
            read(&self.path(link, query))
        }
    }

    /// The path to a child that is not stored yet.
    #[inline]
    pub(crate) fn child_path<'a, 'c, Q>(
        &'a self,
        child: &'a Child<P, impl MaybeOwned<P>, impl MaybeOwned<P::Action>>,
        entry: &'a Entry<P, M>,
        query: &'a Query<'c, P, Q>,
    ) -> Path<'a, 'c, P, M, Q, R> {
        let unstored =
            Unstored { action: child.action(), total: child.total, step: child.step, entry };
        Path { tree: self, query, state: child.state(), link: NONE, child: Some(unstored) }
    }
}

impl<P: Problem, M: Storage<P>, Q: Aim<P>, R: Rows<P, M>> Path<'_, '_, P, M, Q, R> {
    #[inline]
    pub fn total(&self) -> Total<P::Cost> {
        match &self.child {
            Some(child) => child.total,
            None => self.tree.total(self.link),
        }
    }

    #[inline]
    pub fn cost(&self) -> P::Cost {
        match &self.child {
            Some(child) => child.total.cost,
            None => self.tree.cost(self.link),
        }
    }

    /// The cost of the last step of a float path, give or take a rounding. It sets the
    /// tolerance of comparisons, so exact costs get zero.
    #[inline]
    pub fn last_step(&self) -> P::Cost {
        match &self.child {
            Some(child) => child.step,
            None if const { is_float::<P>() } && self.parent() != NONE => {
                self.cost().since(self.tree.cost(self.parent()))
            }
            None => Cost::ZERO,
        }
    }

    /// The number of steps, which is right only if the tree keeps depths.
    #[inline]
    pub fn kept_depth(&self) -> u32 {
        match &self.child {
            Some(child) => child.entry.depth,
            None => self.tree.kept_depth(self.link),
        }
    }

    /// `NONE` at a start.
    #[inline]
    pub fn parent(&self) -> Link {
        match &self.child {
            Some(child) => child.entry.parent,
            None => self.tree.parent(self.link),
        }
    }
}
