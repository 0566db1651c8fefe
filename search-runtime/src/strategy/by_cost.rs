//! Dijkstra, A* and greedy search: one queue under three keys.

use crate::engine::{Ceiling, Graph, Order, Proof, Weight};
use crate::frontier::CostQueue;
use crate::frontier::Popped;
use crate::memory::Budget;
use crate::table::Lookup;
use crate::tree::Link;
use crate::{Cost, Limit, Node, Problem, Solver, SolverBuilder, Storage};

strategy!(Dijkstra, "dijkstra", Graph<P, ByScore<P::Cost, false>, M, T>, is Exhaustive Observable);
strategy!(AStar, "astar", Graph<P, ByScore<P::Cost, true>, M, T>, is Exhaustive Observable);
strategy!(Greedy, "greedy", Graph<P, ByEstimate<P::Cost>, M, T>, is Exhaustive Observable);

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, O> SolverBuilder<'c, P, M, T, O> {
    /// Finds solutions in order of cost, without the heuristic. Of equally
    /// cheap nodes the newest is expanded first, except that a large search may
    /// take them [in batches](crate::Duplicates).
    pub fn dijkstra(self) -> Solver<'c, P, Dijkstra, M, T, O> {
        self.build(|table| Graph::new(ByScore::default(), table))
    }

    /// Finds solutions in order of cost, if the heuristic never overestimates.
    /// It need not be consistent: a cheaper path reopens a state. Ties go to
    /// the lesser estimate, unless the cost is a float, and then to the newest
    /// node. A large search may take tied nodes [in batches](crate::Duplicates).
    pub fn astar(self) -> Solver<'c, P, AStar, M, T, O> {
        self.build(|table| Graph::new(ByScore::default(), table))
    }

    /// Expands the node with the least estimate. It
    /// is often quick, and promises nothing about cost.
    pub fn greedy(self) -> Solver<'c, P, Greedy, M, T, O> {
        self.build(|table| Graph::new(ByEstimate(CostQueue::default()), table))
    }
}

/// The methods of an order that only hand over to its queue.
macro_rules! queue_methods {
    ($queue:tt) => {
        #[inline(always)]
        fn pop(&mut self) -> Option<Popped> {
            self.$queue.pop()
        }

        fn make_room(&mut self, budget: &mut Budget) -> Result<(), Limit> {
            self.$queue.make_room(budget)
        }

        fn bytes(&self) -> usize {
            self.$queue.bytes()
        }

        fn clear(&mut self) {
            self.$queue.clear();
        }
    };
}

pub(super) use queue_methods;

/// Least cost plus estimate. With `ONLY_OPTIMAL` the search ends once every
/// path as cheap as the first solution has been expanded.
#[derive(Clone)]
pub struct ByScore<C, const INFORMED: bool, const ONLY_OPTIMAL: bool = false>(
    pub(super) CostQueue<C>,
);

impl<C: Cost, const INFORMED: bool, const ONLY_OPTIMAL: bool> Default
    for ByScore<C, INFORMED, ONLY_OPTIMAL>
{
    fn default() -> Self {
        Self(CostQueue::default())
    }
}

impl<P: Problem, const INFORMED: bool, const ONLY_OPTIMAL: bool> Order<P>
    for ByScore<P::Cost, INFORMED, ONLY_OPTIMAL>
{
    const INFORMED: bool = INFORMED;
    const CEILING: Ceiling = if ONLY_OPTIMAL { Ceiling::OnlyAsGood } else { Ceiling::None };
    const PROOF: Proof = Proof::FirstIsOptimal;

    #[inline(always)]
    fn push(&mut self, node: &Node<'_, P>, weight: Weight<P::Cost>) -> bool {
        self.0.push(node.link(), weight.score, weight.estimate, P::EPSILON)
    }

    #[inline(always)]
    fn pop_tied(&mut self) -> Option<Link> {
        self.0.pop_tied()
    }

    queue_methods!(0);
}

#[derive(Clone)]
pub struct ByEstimate<C>(CostQueue<C>);

impl<P: Problem> Order<P> for ByEstimate<P::Cost> {
    const INFORMED: bool = true;
    const REOPENS: bool = false;

    #[inline(always)]
    fn push(&mut self, node: &Node<'_, P>, weight: Weight<P::Cost>) -> bool {
        self.0.push(node.link(), weight.estimate, node.cost(), P::EPSILON)
    }

    queue_methods!(0);
}
