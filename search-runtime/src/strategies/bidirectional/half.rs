//! The two directions of a bidirectional search.

use crate::engine::{BestFirstLoop, OpenList, Options, Priority, Rules, Run, Steering};
use crate::problem::arithmetic::unchecked_order;
use crate::problem::query::Heuristic;
use crate::problem::{Aim, Cost, Fault, Limit, Link, Observer, Problem, Query, Storage};
use crate::store::table::Lookup;
use crate::store::{Budget, Path};
use crate::strategies::best_first::forwards_to;
use alloc::vec::Vec;
use core::ops::ControlFlow;

/// The estimate from the start, where there is none.
#[derive(Clone)]
pub struct Blind;

impl<P: Problem> Heuristic<P> for Blind {
    fn estimate(&self, _: &P, _: Option<&P>, _: &P::Context<'_>) -> P::Cost {
        Cost::ZERO
    }
}

/// The open list `L`, with an estimate of the way to the nearest target.
#[derive(Clone)]
pub struct Forward<P, L> {
    pub open: L,
    pub targets: Vec<P>,
}

impl<P: Problem, L: OpenList<P>> OpenList<P> for Forward<P, L> {
    const USES_ESTIMATE: bool = L::USES_ESTIMATE;
    const READS_DEPTH: bool = L::READS_DEPTH;

    fn rules(options: &Options<P::Cost>) -> Rules {
        L::rules(options).at_generation()
    }

    #[inline]
    fn estimate<M: Storage<P>, Q: Aim<P>>(&self, path: &Path<'_, '_, P, M, Q>) -> P::Cost {
        if const { !P::HAS_HEURISTIC_TO && !Q::Heuristic::FOLLOWS_TARGET } {
            return path.estimate();
        }
        let least = self.least_estimate(path.state, path.query);
        if P::HAS_PATH_HEURISTIC {
            return path.with_node(|node| path.query.tighten_by_path(least, node));
        }
        least
    }

    forwards_to!(open);
}

impl<P: Problem, L> Forward<P, L> {
    fn least_estimate(&self, state: &P, query: &Query<'_, P, impl Aim<P>>) -> P::Cost {
        let estimates =
            self.targets.iter().map(|target| query.estimate_between(state, Some(target)));
        estimates.min_by(|&a, &b| unchecked_order(a, b)).unwrap_or(Cost::ZERO)
    }
}

/// The open list `L`, with the estimate `H` of the way from a start.
#[derive(Clone)]
pub struct Backward<L, H> {
    pub open: L,
    pub from_start: H,
}

impl<P: Problem, L: OpenList<P>, H: Heuristic<P>> OpenList<P> for Backward<L, H> {
    const USES_ESTIMATE: bool = L::USES_ESTIMATE;
    const READS_DEPTH: bool = L::READS_DEPTH;

    fn rules(options: &Options<P::Cost>) -> Rules {
        L::rules(options).at_generation()
    }

    #[inline]
    fn estimate<M: Storage<P>, Q: Aim<P>>(&self, path: &Path<'_, '_, P, M, Q>) -> P::Cost {
        self.from_start.estimate(path.state, None, &path.query.context)
    }

    forwards_to!(open);
}

/// Steers the forward half, in which no node is a goal.
pub struct Successors;

impl<P: Problem, L: OpenList<P>, M: Storage<P>, T: Lookup<P>> Steering<P, BestFirstLoop<P, L, M, T>>
    for Successors
{
    const MAY_RUN_FAST: bool = true;

    #[inline]
    fn next_solution<O: Observer<P>>(
        &mut self,
        search: &mut BestFirstLoop<P, L, M, T>,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Option<Link>, Fault> {
        search.pop_if_idle(run, query).map(|_| None)
    }
}

/// Steers the backward half, along the steps that lead to each state.
pub struct Predecessors;

impl<P: Problem, L: OpenList<P>, M: Storage<P>, T: Lookup<P>> Steering<P, BestFirstLoop<P, L, M, T>>
    for Predecessors
{
    #[inline]
    fn next_solution<O: Observer<P>>(
        &mut self,
        search: &mut BestFirstLoop<P, L, M, T>,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Option<Link>, Fault> {
        search.pop_if_idle(run, query).map(|_| None)
    }

    #[inline]
    fn for_each_step(
        state: &P,
        context: &P::Context<'_>,
        visit: impl FnMut(P::Action, P, P::Cost) -> ControlFlow<()>,
    ) -> Result<(), P::Error> {
        P::for_each_parent(state, context, visit)
    }
}
