//! The goal and the heuristic of one query: the type's own, or others in their
//! place. These types appear only in the name of a solver.

use super::arithmetic::tighter;
use super::cost::Seal;
use super::{Cost, Invalid, Node, Problem, is_tree};
use core::fmt::{self, Debug, Formatter};

/// The goal or the heuristic that the state type declares.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Declared;

/// The goal of `to`: one state.
#[derive(Clone, Debug)]
pub struct Target<P>(pub(crate) P);

/// The closure of `goal` or of `heuristic`.
#[derive(Clone)]
pub struct Closure<F>(pub(crate) F);

impl<F> Debug for Closure<F> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Closure").finish_non_exhaustive()
    }
}

/// The goal test of a query: the first half of an [`Aim`].
pub trait Goal<P: Problem> {
    /// Whether any state can be a goal.
    const EXISTS: bool = true;
    const COMPARES_STATES: bool = false;

    fn holds(&self, state: &P, context: &P::Context<'_>) -> bool;

    /// The one state that is a goal, if the query names it.
    fn target(&self) -> Option<&P> {
        None
    }

    /// Replaces the target, if the query names one.
    fn retarget(&mut self, _target: &P) {}
}

/// The heuristic of a query: the second half of an [`Aim`].
pub trait Heuristic<P: Problem> {
    /// Whether the estimate depends on the target that it is given.
    const FOLLOWS_TARGET: bool = false;

    /// `target` is the one goal state, if there is just one. A heuristic remembers nothing of
    /// it, so that no change of the target or the context can leave the heuristic behind.
    fn estimate(&self, state: &P, target: Option<&P>, context: &P::Context<'_>) -> P::Cost;

    fn check(&self, _target: Option<&P>, _context: &P::Context<'_>) -> Result<(), Invalid> {
        Ok(())
    }
}

impl<P: Problem> Goal<P> for Declared {
    const EXISTS: bool = P::HAS_GOAL;

    #[inline]
    fn holds(&self, state: &P, context: &P::Context<'_>) -> bool {
        P::is_destination(state, context)
    }
}

impl<P: Problem> Goal<P> for Target<P> {
    const COMPARES_STATES: bool = true;

    #[inline]
    fn holds(&self, state: &P, context: &P::Context<'_>) -> bool {
        P::same_state(state, &self.0, context)
    }

    #[inline]
    fn target(&self) -> Option<&P> {
        Some(&self.0)
    }

    fn retarget(&mut self, target: &P) {
        self.0.clone_from(target);
    }
}

impl<P: Problem, F: Fn(&P) -> bool> Goal<P> for Closure<F> {
    #[inline]
    fn holds(&self, state: &P, _: &P::Context<'_>) -> bool {
        self.0(state)
    }
}

impl<P: Problem> Heuristic<P> for Declared {
    #[inline]
    fn estimate(&self, state: &P, _: Option<&P>, context: &P::Context<'_>) -> P::Cost {
        P::estimate_from(state, context)
    }
}

impl<P: Problem, F: Fn(&P) -> P::Cost> Heuristic<P> for Closure<F> {
    #[inline]
    fn estimate(&self, state: &P, _: Option<&P>, _: &P::Context<'_>) -> P::Cost {
        self.0(state)
    }
}

/// A pair of a goal and a heuristic. Use it as a bound to write code for any
/// query. This trait is sealed.
pub trait Aim<P: Problem> {
    #[doc(hidden)]
    const SEAL: Seal;
    #[doc(hidden)]
    type Goal: Goal<P>;
    #[doc(hidden)]
    type Heuristic: Heuristic<P>;

    #[doc(hidden)]
    fn halves(&self) -> (&Self::Goal, &Self::Heuristic);

    #[doc(hidden)]
    fn goal_mut(&mut self) -> &mut Self::Goal;
}

impl<P: Problem, G: Goal<P>, H: Heuristic<P>> Aim<P> for (G, H) {
    const SEAL: Seal = Seal;
    type Goal = G;
    type Heuristic = H;

    #[inline]
    fn halves(&self) -> (&G, &H) {
        (&self.0, &self.1)
    }

    fn goal_mut(&mut self) -> &mut G {
        &mut self.0
    }
}

/// The goal and the heuristic that the state type declares.
pub type AsDeclared = (Declared, Declared);

/// All that a search reads and never changes.
pub struct Query<'c, P: Problem + 'c, Q> {
    pub(crate) context: P::Context<'c>,
    pub(crate) aim: Q,
}

impl<'c, P: Problem<Context<'c>: Clone> + 'c, Q: Clone> Clone for Query<'c, P, Q> {
    fn clone(&self) -> Self {
        Self { context: self.context.clone(), aim: self.aim.clone() }
    }
}

impl<P: Problem, Q: Aim<P>> Query<'_, P, Q> {
    #[inline]
    pub(crate) fn is_goal(&self, state: &P) -> bool {
        self.aim.halves().0.holds(state, &self.context)
    }

    /// The tighter of the query's heuristic and `heuristic_to`, without `path_heuristic`.
    #[inline]
    pub(crate) fn estimate_from(&self, state: &P) -> P::Cost {
        if const { P::HAS_HEURISTIC_TO || P::HAS_PREDECESSORS || Q::Heuristic::FOLLOWS_TARGET } {
            self.estimate_between(state, self.aim.halves().0.target())
        } else {
            self.aim.halves().1.estimate(state, None, &self.context)
        }
    }

    /// Like `estimate_from`, for any target.
    #[inline]
    pub(crate) fn estimate_between(&self, state: &P, target: Option<&P>) -> P::Cost {
        let mut estimate = self.aim.halves().1.estimate(state, target, &self.context);
        // Landmarks and backward tables have no entry for an illegal start, so they take it
        // for a dead end although steps lead out of it.
        if const { P::HAS_PREDECESSORS && !P::MAXIMIZES }
            && estimate.is_greatest()
            && !P::__is_legal(state, &self.context)
        {
            estimate = Cost::ZERO;
        }
        match target {
            Some(target) if P::HAS_HEURISTIC_TO => {
                tighter::<P>(estimate, P::__estimate_between(state, target, &self.context))
            }
            _ => estimate,
        }
    }

    /// The tightest of all the heuristics.
    #[inline]
    pub(crate) fn estimate(&self, node: &Node<'_, P>) -> P::Cost {
        self.tighten_by_path(self.estimate_from(node.state()), node)
    }

    /// The tighter of an estimate and `path_heuristic`.
    #[inline]
    pub(crate) fn tighten_by_path(&self, estimate: P::Cost, node: &Node<'_, P>) -> P::Cost {
        if !P::HAS_PATH_HEURISTIC || node.is_estimating.replace(true) {
            return estimate;
        }
        let by_path = P::__path_heuristic(node, &self.context);
        node.is_estimating.set(false);
        tighter::<P>(estimate, by_path)
    }

    pub(crate) fn check(&self) -> Result<(), Invalid> {
        if is_tree::<P>() && Q::Goal::COMPARES_STATES {
            return Err(Invalid::Setting("`to` cannot compare the states of a `tree`; use `goal`"));
        }
        let (goal, heuristic) = self.aim.halves();
        heuristic.check(goal.target(), &self.context)
    }
}
