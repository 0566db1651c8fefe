//! A frontier of the user's.

use crate::problem::{Node, Problem};
use crate::store::table::NodeId;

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
