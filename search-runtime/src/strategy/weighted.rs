//! A* with an inflated heuristic.

use super::by_cost::queue_methods;
use crate::engine::{Ceiling, Graph, Order, Proof, Weight};
use crate::frontier::CostQueue;
use crate::frontier::Popped;
use crate::memory::Budget;
use crate::table::Lookup;
use crate::{Cost, Invalid, Limit, Node, Problem, ScalarCost, Solver, SolverBuilder, Storage};

strategy!(WeightedAStar, "weighted_astar", Graph<P, Inflated<false>, M, T>, is Exhaustive Observable);
strategy!(AnytimeAStar, "anytime_astar", Graph<P, Inflated<true>, M, T>, is Observable);

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, O> SolverBuilder<'c, P, M, T, O> {
    /// Orders by cost plus `weight` times the estimate. The first solution
    /// costs at most `weight` times the optimum, and its
    /// [`lower_bound`](crate::Solution::lower_bound) often proves better.
    /// `weight` must be finite and at least 1.
    pub fn weighted_astar(self, weight: f64) -> Solver<'c, P, WeightedAStar, M, T, O>
    where
        P::Cost: ScalarCost,
    {
        self.build(|table| Graph::new(Inflated { queue: CostQueue::default(), weight }, table))
    }

    /// Weighted A* that goes on: each solution is cheaper than the last and
    /// carries a lower bound. Once the search is exhausted,
    /// [`last_solution`](Solver::last_solution) is proven optimal.
    pub fn anytime_astar(self, weight: f64) -> Solver<'c, P, AnytimeAStar, M, T, O>
    where
        P::Cost: ScalarCost,
    {
        self.build(|table| Graph::new(Inflated { queue: CostQueue::default(), weight }, table))
    }
}

#[derive(Clone)]
pub struct Inflated<const ANYTIME: bool> {
    queue: CostQueue<f64>,
    weight: f64,
}

impl<P: Problem, const ANYTIME: bool> Order<P> for Inflated<ANYTIME> {
    const INFORMED: bool = true;
    const CEILING: Ceiling = if ANYTIME { Ceiling::OnlyBetter } else { Ceiling::None };
    const PROOF: Proof = Proof::FromFrontier;

    #[inline(always)]
    fn push(&mut self, node: &Node<'_, P>, weight: Weight<P::Cost>) -> bool {
        let (cost, estimate) = (node.cost().as_scalar(), weight.estimate.as_scalar());
        self.queue.push(node.link(), cost + self.weight * estimate, 0.0, 0.0)
    }

    fn check_settings(&self) -> Result<(), Invalid> {
        let is_usable = self.weight >= 1.0 && self.weight.is_finite();
        is_usable.then_some(()).ok_or(Invalid::Setting("the weight must be finite and at least 1"))
    }

    queue_methods!(queue);
}
