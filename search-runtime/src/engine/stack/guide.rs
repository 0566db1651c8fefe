//! The policy that turns the depth-first loop into a strategy.

use crate::engine::{Ceiling, Proof};
use crate::problem::{Invalid, Node, Problem};
use crate::store::Child;

/// Which further paths to a goal state are solutions.
#[derive(Clone, Copy)]
pub enum Reports {
    First,
    Cheaper,
    Every,
}

/// The threshold of an iteration, and what its strategy needs from the loop.
pub trait Guide<P: Problem> {
    /// Nodes are weighed with the heuristic.
    const INFORMED: bool = true;
    const REPORTS: Reports = Reports::Cheaper;
    const CEILING: Ceiling = Ceiling::None;
    const PROOF: Proof = Proof::FirstIsOptimal;
    /// The stack is one of several that divide an iteration.
    const IS_SHARED: bool = false;
    /// Its driver looks at each node before it is entered.
    const IS_STEERED: bool = false;

    /// Sets the first threshold, given the least score among the starts.
    fn begin(&mut self, _least_score: P::Cost) -> Result<(), Invalid> {
        Ok(())
    }

    /// Whether a node lies within this iteration.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn admits(&mut self, _depth: u32, _score: P::Cost) -> bool {
        true
    }

    /// Which of a steered node's children, or of the starts, goes first.
    fn first_of<'a>(
        &mut self,
        _children: impl Iterator<Item = &'a Child<P>>,
        _context: &P::Context<'_>,
    ) -> Result<usize, Invalid>
    where
        P: 'a,
    {
        Ok(0)
    }

    /// Whether a shared stack must return.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_halted(&mut self) -> bool {
        false
    }

    /// Whether an earlier iteration has reported this solution.
    fn is_old(&self, _goal: &Node<'_, P>) -> bool {
        false
    }

    /// Whether the settings bear out `Proof::FirstIsOptimal`.
    fn is_exact(&self) -> bool {
        true
    }

    /// A cost that no solution yet to be reported is below.
    fn threshold(&self) -> Option<P::Cost> {
        None
    }

    /// Called when the stack is empty: whether to search again from the start.
    fn next_iteration(&mut self) -> bool {
        false
    }
}
