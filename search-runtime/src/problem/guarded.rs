//! The view of a node that keeps pruning sound.

use super::{Node, Problem};
use core::fmt::{self, Debug, Formatter};

/// What `prune`, `accept` and `path_heuristic` see on a graph: the state and the summaries.
///
/// A graph search drops a path when another to the same state is as good in
/// cost and in every `prefer`. A hook that read anything else could rule out
/// the path that was kept, where the dropped one would have passed.
pub struct GuardedNode<'a, P: Problem>(pub(crate) &'a Node<'a, P>);

/// Never implemented: it only carries the message.
#[diagnostic::on_unimplemented(
    message = "on a graph, a hook may read only the `state()` and `summary()` of a node",
    label = "this could silently lose the best solution",
    note = "the search drops a path for another to the same state, and this hook could then rule out the one it kept",
    note = "to bound cost or depth, call `max_cost` or `max_depth` on the solver; for anything else, declare a `summary(..)` with a `prefer`"
)]
pub trait ReadsWholePath {}

impl<'a, P: Problem> GuardedNode<'a, P> {
    /// The state that the path ends in.
    #[inline]
    pub fn state(&self) -> &'a P {
        self.0.state()
    }

    /// The path's summaries. See [`Node::summary`].
    #[inline]
    pub fn summary(&self) -> &'a P::Summary {
        self.0.summary()
    }

    #[doc(hidden)]
    #[inline]
    pub fn __summary_at(&self, position: usize) -> &'a P::Summary {
        self.0.__summary_at(position)
    }

    #[doc(hidden)]
    pub fn action(&self) -> Option<&'a P::Action>
    where
        P: ReadsWholePath,
    {
        self.0.action()
    }

    #[doc(hidden)]
    pub fn cost(&self) -> P::Cost
    where
        P: ReadsWholePath,
    {
        self.0.cost()
    }

    #[doc(hidden)]
    pub fn depth(&self) -> usize
    where
        P: ReadsWholePath,
    {
        self.0.depth()
    }

    #[doc(hidden)]
    pub fn estimate(&self) -> P::Cost
    where
        P: ReadsWholePath,
    {
        self.0.estimate()
    }

    #[doc(hidden)]
    pub fn score(&self) -> Option<P::Cost>
    where
        P: ReadsWholePath,
    {
        self.0.score()
    }

    #[doc(hidden)]
    pub fn parent(&self) -> Option<Node<'a, P>>
    where
        P: ReadsWholePath,
    {
        self.0.parent()
    }
}

/// A [`Node`] or a [`GuardedNode`].
pub trait ReadsSummaries<P: Problem> {
    /// The summaries, of which only the one at `position` is right.
    fn summary_at(&self, position: usize) -> &P::Summary;
}

impl<P: Problem> ReadsSummaries<P> for Node<'_, P> {
    #[inline]
    fn summary_at(&self, position: usize) -> &P::Summary {
        self.__summary_at(position)
    }
}

impl<P: Problem> ReadsSummaries<P> for GuardedNode<'_, P> {
    #[inline]
    fn summary_at(&self, position: usize) -> &P::Summary {
        self.__summary_at(position)
    }
}

impl<P: Problem + Debug> Debug for GuardedNode<'_, P> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("GuardedNode").field("state", self.state()).finish_non_exhaustive()
    }
}
