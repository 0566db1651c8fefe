//! Frontiers: the queues of nodes that wait to be expanded.
//!
//! Each keeps room for one more node. `push` returns `false` once that no
//! longer holds, and the solver then calls `make_room`, which may fail. So a
//! memory limit never interrupts an insertion half way.

mod buckets;
mod calendar;
mod cost_queue;
mod heap;

pub(crate) use cost_queue::CostQueue;
pub(crate) use heap::MinHeap;

use crate::tree::Link;
use crate::{Node, Problem};

/// A node that has left a frontier, with guesses at two that will follow, so
/// that their memory can be fetched in time.
#[derive(Clone, Copy)]
pub struct Popped {
    pub(crate) link: Link,
    pub(crate) soon: Link,
    pub(crate) later: Link,
}

impl Popped {
    #[inline(always)]
    pub(crate) fn before(link: Link, next: Option<Link>) -> Self {
        Self { link, soon: link, later: next.unwrap_or(link) }
    }
}

/// Names a node of one search, for a custom [`Frontier`] or
/// [`Table`](crate::Table). Later nodes compare greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(pub(crate) Link);

/// A frontier of your own, which decides the order of expansion. Pass it to
/// [`SolverBuilder::custom_frontier`](crate::SolverBuilder::custom_frontier).
///
/// The solver skips nodes that a better path has displaced, so the frontier
/// need not remove them.
///
/// ```
/// use search_runtime::{Frontier, Node, NodeId, Problem, Search};
/// use std::collections::VecDeque;
///
/// /// Optimal when every step costs 0 or 1: free steps jump the queue.
/// #[derive(Default)]
/// struct ZeroOne(VecDeque<NodeId>);
///
/// impl<P: Problem> Frontier<P> for ZeroOne {
///     fn push(&mut self, id: NodeId, node: &Node<'_, P>) {
///         match node.parent() {
///             Some(parent) if parent.cost() == node.cost() => self.0.push_front(id),
///             _ => self.0.push_back(id),
///         }
///     }
///     fn pop(&mut self) -> Option<NodeId> { self.0.pop_front() }
///     fn clear(&mut self) { self.0.clear() }
/// }
///
/// #[derive(Clone, PartialEq, Eq, Hash, Search)]
/// #[search(cost = u32, goal = |n| n.0 == 11)]
/// #[search(successors = |n| [(Sum((n.0 + 1) % 16), 1), (Sum(n.0 * 2 % 16), 0)])]
/// struct Sum(u32);
///
/// assert_eq!(Sum(0).search().custom_frontier(ZeroOne::default()).solve()?.cost(), 3);
/// # Ok::<(), search_runtime::Stop>(())
/// ```
pub trait Frontier<P: Problem> {
    /// Adds a node.
    fn push(&mut self, id: NodeId, node: &Node<'_, P>);

    /// Removes the node to expand next.
    fn pop(&mut self) -> Option<NodeId>;

    /// Forgets everything.
    fn clear(&mut self);

    /// The memory held, for the statistics and the memory limit.
    fn bytes(&self) -> usize {
        0
    }
}
