//! Dijkstra, A* and greedy search.

use crate::engine::{Discipline, Graph, Order, Weight};
use crate::frontier::{CostQueue, MinHeap};
use crate::problem::arithmetic::Ordered;
use crate::problem::{Aim, Link, Node, Problem, Storage};
use crate::solver::{Solver, SolverBuilder};
use crate::store::Tree;
use crate::store::table::Lookup;

strategy!(Dijkstra, "dijkstra", Graph<P, ByScore<P, false>, M, T>, is Exhaustive Observable);
strategy!(AStar, "astar", Graph<P, ByScore<P, true>, M, T>, is Exhaustive Observable);
strategy!(Greedy, "greedy", Graph<P, ByEstimate<P::Cost>, M, T>, is Exhaustive Observable);

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, O, Q: Aim<P>>
    SolverBuilder<'c, P, M, T, O, Q>
{
    /// Finds solutions in order of cost, without the heuristic. Of equally
    /// cheap nodes the newest is expanded first, except that a large search may
    /// take them [in batches](crate::Duplicates).
    pub fn dijkstra(self) -> Solver<'c, P, Dijkstra, M, T, O, Q> {
        self.build(|table| Graph::new(ByScore::default(), table))
    }

    /// Finds solutions in order of cost, if the heuristic never overestimates.
    /// It need not be consistent: a cheaper path reopens a state. Ties go to
    /// the lesser estimate, unless the cost is a float, and then to the newest
    /// node. A large search may take tied nodes [in batches](crate::Duplicates).
    pub fn astar(self) -> Solver<'c, P, AStar, M, T, O, Q> {
        self.build(|table| Graph::new(ByScore::default(), table))
    }

    /// Expands the node with the least estimate. It
    /// is often quick, and promises nothing about cost.
    pub fn greedy(self) -> Solver<'c, P, Greedy, M, T, O, Q> {
        self.build(|table| Graph::new(ByEstimate(MinHeap::default()), table))
    }
}

/// The methods of an order that only see to its queue's memory.
macro_rules! memory_of {
    ($queue:tt) => {
        fn make_room(
            &mut self,
            budget: &mut $crate::store::Budget,
        ) -> Result<(), $crate::problem::Limit> {
            self.$queue.make_room(budget)
        }

        fn bytes(&self) -> usize {
            self.$queue.bytes()
        }

        fn clear(&mut self) {
            self.$queue.clear();
        }

        fn release(&mut self) {
            self.$queue = Default::default();
        }
    };
}

pub(super) use memory_of;

/// Best cost plus estimate.
#[derive(Clone)]
pub struct ByScore<P: Problem, const INFORMED: bool>(CostQueue<P>);

impl<P: Problem, const INFORMED: bool> Default for ByScore<P, INFORMED> {
    fn default() -> Self {
        Self(CostQueue::default())
    }
}

impl<P: Problem, const INFORMED: bool> Order<P> for ByScore<P, INFORMED> {
    const DISCIPLINE: Discipline = if INFORMED { Discipline::Score } else { Discipline::Cost };

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn push(&mut self, link: Link, _: &Node<'_, P>, weight: Weight<P::Cost>) -> bool {
        self.0.push(link, weight.score, weight.estimate)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pop<M: Storage<P>>(&mut self, _: &Tree<P, M>) -> Option<Link> {
        self.0.pop()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pop_tied(&mut self) -> Option<Link> {
        self.0.pop_tied()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn upcoming(&self) -> Option<Link> {
        self.0.upcoming()
    }

    memory_of!(0);
}

/// By estimate, cost and youth.
#[derive(Clone)]
pub struct ByEstimate<C>(MinHeap<(Ordered<C>, Ordered<C>, Link)>);

impl<P: Problem> Order<P> for ByEstimate<P::Cost> {
    const DISCIPLINE: Discipline = Discipline::Estimate;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn push(&mut self, link: Link, node: &Node<'_, P>, weight: Weight<P::Cost>) -> bool {
        self.0.push((Ordered(weight.estimate), Ordered(node.cost()), !link))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pop<M: Storage<P>>(&mut self, _: &Tree<P, M>) -> Option<Link> {
        self.0.pop().map(|entry| !entry.2)
    }

    memory_of!(0);
}
