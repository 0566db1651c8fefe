//! Asks the problem's hooks about a path.
//!
//! A hook that reads more than the state gets a [`Node`], which brings the code for recomputing
//! summaries with it. Each method here makes one only if its hook needs it, so a solver without
//! such hooks contains none of that code.

use super::{Child, Parent, Path, Price, Rows, Scope, Tree};
use crate::problem::node::Needed;
use crate::problem::solution::Successor;
use crate::problem::{Aim, Invalid, Link, Node, Problem, Query, Step, Storage};

impl<P: Problem, M: Storage<P>, R: Rows<P, M>> Tree<P, M, R> {
    /// The child that a step makes of a stored node; `None` if the step is infinite.
    #[cfg_attr(not(feature = "cluster"), expect(dead_code, reason = "only shards route children"))]
    #[inline]
    pub(crate) fn child(
        &self,
        parent: &Parent<P::Cost>,
        action: P::Action,
        state: P,
        cost: P::Cost,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Option<Child<P>>, Invalid> {
        let price = self.price::<false>(parent, &action, &state, cost, query)?;
        Ok(price.map(|price| Child::priced(action, state, price)))
    }

    /// Like `child`, for any step that some strategy can take, even a negative one.
    pub(crate) fn child_of_any_sign(
        &self,
        link: Link,
        Successor { action, state, cost }: Successor<P>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Option<Child<P>>, Invalid> {
        let parent = self.as_parent(link);
        let price = match self.price::<false>(&parent, &action, &state, cost, query) {
            Err(Invalid::NegativeStep) if !P::MAXIMIZES => {
                self.price::<true>(&parent, &action, &state, cost, query)
            }
            price => price,
        };
        Ok(price?.map(|price| Child::priced(action, state, price)))
    }

    /// Checks a step from a stored node, and adds up its cost; `None` if the step is infinite.
    #[inline(always)]
    pub(crate) fn price<const IS_SIGNED: bool>(
        &self,
        parent: &Parent<P::Cost>,
        action: &P::Action,
        state: &P,
        mut step: P::Cost,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Option<Price<P::Cost>>, Invalid> {
        if P::HAS_PATH_COST {
            step = self.path_cost(parent.link, action, state, step, query)?;
        }
        Price::of::<P, IS_SIGNED>(parent.total, state, step)
    }

    /// What `path_cost` makes of the cost of a step from a stored node.
    #[inline]
    pub(crate) fn path_cost(
        &self,
        parent: Link,
        action: &P::Action,
        to: &P,
        cost: P::Cost,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<P::Cost, Invalid> {
        P::validate_state(to)?;
        Ok(self.with_path(parent, query, |path| {
            path.with_node(|node| {
                let before = node.summaries(P::PATH_COST_READS.map_or(Needed::All, Needed::One));
                P::__path_cost(before, &Step { from: path.state, action, to, cost }, &query.context)
            })
        }))
    }
}

impl<P: Problem, M: Storage<P>, Q: Aim<P>, R: Rows<P, M>> Path<'_, '_, P, M, Q, R> {
    /// Whether `prune` drops this path.
    #[inline(always)]
    pub fn is_pruned(&self) -> bool {
        P::FILTERS_PATHS && P::prunes_path(&Scope::new(self).subject().node, &self.query.context)
    }

    /// Whether `accept` allows this path to be a solution.
    #[inline]
    pub fn is_accepted(&self) -> bool {
        !P::FILTERS_PATHS || self.with_node(|node| P::accepts_path(node, &self.query.context))
    }

    #[inline]
    pub fn is_solution(&self) -> bool {
        self.query.is_goal(self.state) && self.is_accepted()
    }

    /// The tightest of the heuristics.
    #[inline(always)]
    pub fn estimate(&self) -> P::Cost {
        if P::HAS_PATH_HEURISTIC {
            self.with_node(|node| self.query.estimate(node))
        } else {
            self.query.estimate_from(self.state)
        }
    }

    /// The cost plus the estimate. An estimate that is unusable adds nothing.
    #[inline]
    pub fn score(&self) -> P::Cost {
        match crate::problem::arithmetic::score::<P>(self.cost(), self.estimate()) {
            Ok(Some(score)) => score,
            _ => self.cost(),
        }
    }

    /// Shows the path as hooks and observers see it.
    #[inline]
    pub fn with_node<T>(&self, read: impl FnOnce(&Node<'_, P>) -> T) -> T {
        read(&Scope::new(self).subject().node)
    }
}
