//! The policy that turns the depth-first loop into a strategy.

use crate::engine::{Ceiling, Proof};
use crate::{Invalid, Node, Problem};

/// What to do with the node that is next in depth-first order.
pub enum Entrance {
    Enter,
    /// Another worker has it.
    Skip,
    /// Return, and ask again later.
    Pause,
}

/// The threshold of an iteration, and what its strategy needs from the loop.
pub trait Guide<P: Problem> {
    /// Nodes are weighed with the heuristic.
    const INFORMED: bool = true;
    /// A goal state is reported again for a cheaper path.
    const BY_COST: bool = true;
    /// A goal state is reported again for any path.
    const EVERY_PATH: bool = false;
    const CEILING: Ceiling = Ceiling::None;
    const PROOF: Proof = Proof::FirstIsOptimal;

    /// Sets the first threshold, given the least score among the starts.
    fn begin(&mut self, _least_score: P::Cost) -> Result<(), Invalid> {
        Ok(())
    }

    /// Whether a node lies within this iteration.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn admits(
        &mut self,
        _node: (&P, P::Cost, u32),
        _score: P::Cost,
        _context: &P::Context<'_>,
    ) -> bool {
        true
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn entrance(&mut self, _depth: u32) -> Entrance {
        Entrance::Enter
    }

    /// Whether this solution is another iteration's, or worker's, to report.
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
