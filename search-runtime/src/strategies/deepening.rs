//! The strategies that keep only the current path.

use crate::engine::{Ceiling, Guide, Proof, Reports, Stack};
use crate::problem::arithmetic::is_beyond;
use crate::problem::{Aim, Cost, Invalid, Node, Problem, Storage};
use crate::solver::{Solver, SolverBuilder};
use crate::store::table::Lookup;

strategy!(IdaStar, "ida_star", Stack<P, ScoreBound<P::Cost>, M, T::Hasher>, is Exhaustive Observable);
strategy!(IterativeDeepening, "iterative_deepening", Stack<P, DepthBound, M, T::Hasher>, is Exhaustive Observable);
strategy!(BranchAndBound, "branch_and_bound", Stack<P, Incumbent, M, T::Hasher>, is Observable);

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, O, Q: Aim<P>>
    SolverBuilder<'c, P, M, T, O, Q>
{
    /// Finds solutions in order of cost, like A*, in memory that grows only
    /// with the depth. It never follows a cycle, but it does search a state
    /// once for each path to it: use it where few paths meet and scores take
    /// few values.
    pub fn ida_star(self) -> Solver<'c, P, IdaStar, M, T, O, Q> {
        self.build(|table| Stack::new(ScoreBound::new(), table.into_hasher()))
    }

    /// Searches depth-first to `first_depth` steps, then `increment` deeper
    /// each time, in memory that grows only with the depth. It is complete on
    /// graphs. With `(0, 1)` solutions come in order of length. `increment`
    /// must be at least 1.
    pub fn iterative_deepening(
        self,
        first_depth: usize,
        increment: usize,
    ) -> Solver<'c, P, IterativeDeepening, M, T, O, Q> {
        let bound = DepthBound { first_depth, increment, limit: 0, previous: None, has_cut: false };
        self.build(|table| Stack::new(bound, table.into_hasher()))
    }

    /// Searches depth-first, in the order of the successors, and drops paths
    /// that cannot beat the best solution so far. Each solution is cheaper than
    /// the last. Once the search is exhausted,
    /// [`last_solution`](Solver::last_solution) is proven optimal. The space
    /// must be finite or bounded.
    pub fn branch_and_bound(self) -> Solver<'c, P, BranchAndBound, M, T, O, Q> {
        self.build(|table| Stack::new(Incumbent, table.into_hasher()))
    }
}

#[derive(Clone)]
pub struct ScoreBound<C> {
    limit: C,
    previous: Option<C>,
    /// The least score beyond the limit.
    pub(crate) next: Option<C>,
}

impl<C: Cost> ScoreBound<C> {
    pub(crate) fn new() -> Self {
        Self { limit: C::ZERO, previous: None, next: None }
    }
}

impl<P: Problem> Guide<P> for ScoreBound<P::Cost> {
    fn begin(&mut self, least_score: P::Cost) -> Result<(), Invalid> {
        *self = Self { limit: least_score, ..Self::new() };
        Ok(())
    }

    #[inline(always)]
    fn admits(&mut self, _: u32, score: P::Cost) -> bool {
        let is_beyond = is_beyond::<P>(score, self.limit);
        if is_beyond && self.next.is_none_or(|next| score < next) {
            self.next = Some(score);
        }
        !is_beyond
    }

    fn is_old(&self, goal: &Node<'_, P>) -> bool {
        let Some(previous) = self.previous else { return false };
        let was_within =
            |node: &Node<'_, P>| node.score().is_some_and(|score| !is_beyond::<P>(score, previous));
        was_within(goal)
            && core::iter::successors(goal.parent(), Node::parent).all(|node| was_within(&node))
    }

    fn threshold(&self) -> Option<P::Cost> {
        Some(self.limit)
    }

    fn next_iteration(&mut self) -> bool {
        let Some(next) = self.next.take() else { return false };
        (self.previous, self.limit) = (Some(self.limit), next);
        true
    }
}

#[derive(Clone)]
pub struct DepthBound {
    first_depth: usize,
    increment: usize,
    limit: usize,
    previous: Option<usize>,
    has_cut: bool,
}

impl<P: Problem> Guide<P> for DepthBound {
    const INFORMED: bool = false;
    const REPORTS: Reports = Reports::First;

    fn begin(&mut self, _: P::Cost) -> Result<(), Invalid> {
        (self.limit, self.previous, self.has_cut) = (self.first_depth, None, false);
        (self.increment > 0)
            .then_some(())
            .ok_or(Invalid::Setting("the depth increment must be at least 1"))
    }

    #[inline(always)]
    fn admits(&mut self, depth: u32, _: P::Cost) -> bool {
        self.has_cut |= depth as usize > self.limit;
        depth as usize <= self.limit
    }

    fn is_old(&self, goal: &Node<'_, P>) -> bool {
        self.previous.is_some_and(|previous| goal.depth() <= previous)
    }

    fn is_exact(&self) -> bool {
        P::UNIFORM_COST && (self.first_depth, self.increment) == (0, 1)
    }

    fn next_iteration(&mut self) -> bool {
        (self.previous, self.limit) = (Some(self.limit), self.limit.saturating_add(self.increment));
        core::mem::take(&mut self.has_cut)
    }
}

#[derive(Clone)]
pub struct Incumbent;

impl<P: Problem> Guide<P> for Incumbent {
    const CEILING: Ceiling = Ceiling::OnlyBetter;
    const PROOF: Proof = Proof::FromFrontier;
    // Each solution beats the last, so none can repeat.
    const REPORTS: Reports = Reports::Every;
}
