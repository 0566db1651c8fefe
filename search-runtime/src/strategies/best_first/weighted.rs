//! A* with an inflated heuristic.

use super::BestFirstEngine;
use crate::engine::{Ceiling, OpenList, Priority};
use crate::frontier::MinHeap;
use crate::problem::arithmetic::Ordered;
use crate::problem::{Aim, Cost, Invalid, Limit, Link, Problem, ScalarCost, Storage};
use crate::solver::{Solver, SolverBuilder};
use crate::store::table::Lookup;
use crate::store::{Budget, Path};

strategy!(WeightedAStar, "weighted_astar", BestFirstEngine<P, Inflated<P::Cost, false>, M, T>, is Exhaustive Observable);
strategy!(AnytimeAStar, "anytime_astar", BestFirstEngine<P, Inflated<P::Cost, true>, M, T>, is Observable);

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, O, Q: Aim<P>>
    SolverBuilder<'c, P, M, T, O, Q>
{
    /// Orders by cost plus `weight` times the estimate. The first solution
    /// costs at most `weight` times the optimum, and its
    /// [`lower_bound`](crate::Solution::lower_bound) often proves better.
    /// `weight` must be finite and at least 1.
    pub fn weighted_astar(self, weight: f64) -> Solver<'c, P, WeightedAStar, M, T, O, Q>
    where
        P::Cost: ScalarCost,
    {
        self.build(|table| {
            BestFirstEngine::new(Inflated { queue: MinHeap::default(), weight }, table)
        })
    }

    /// Weighted A* that goes on: each solution is cheaper than the last and
    /// carries a lower bound. Once the search is exhausted,
    /// [`last_solution`](Solver::last_solution) is proven optimal.
    pub fn anytime_astar(self, weight: f64) -> Solver<'c, P, AnytimeAStar, M, T, O, Q>
    where
        P::Cost: ScalarCost,
    {
        self.build(|table| {
            BestFirstEngine::new(Inflated { queue: MinHeap::default(), weight }, table)
        })
    }
}

#[derive(Clone)]
pub struct Inflated<C, const ANYTIME: bool> {
    /// By the inflated score, then a tie-breaker, then the newest node.
    queue: MinHeap<(Ordered<f64>, Ordered<C>, Link)>,
    weight: f64,
}

impl<P: Problem, const ANYTIME: bool> OpenList<P> for Inflated<P::Cost, ANYTIME> {
    const USES_ESTIMATE: bool = true;
    const PUTS_CHEAPER_FIRST: bool = true;
    const CEILING: Ceiling = if ANYTIME { Ceiling::OnlyBetter } else { Ceiling::None };

    #[inline]
    fn push<M: Storage<P>, Q: Aim<P>>(
        &mut self,
        link: Link,
        priority: Priority<P::Cost>,
        _: &Path<'_, '_, P, M, Q>,
    ) {
        let Priority { estimate, score, .. } = priority;
        let inflation = (self.weight - 1.0) * estimate.as_scalar();
        // Where a float cannot tell two large scores apart, the exact ones decide.
        let is_coarse =
            score.as_scalar() >= (1_u64 << f64::MANTISSA_DIGITS) as f64 || self.weight == 1.0;
        let tie = if is_coarse { score } else { estimate };
        self.queue.push((Ordered(score.as_scalar() + inflation), Ordered(tie), !link));
    }

    #[inline]
    fn pop(&mut self) -> Option<Link> {
        self.queue.pop().map(|entry| !entry.2)
    }

    fn check_settings(&self) -> Result<(), Invalid> {
        let is_usable = self.weight >= 1.0 && self.weight.is_finite();
        is_usable.then_some(()).ok_or(Invalid::Setting("the weight must be finite and at least 1"))
    }

    memory_of!(queue);
}
