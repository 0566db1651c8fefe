//! One direction of a bidirectional search.

use crate::engine::{Discipline, Order, Role};
use crate::problem::query::Heuristic;
use crate::problem::{Aim, Cost, Node, Problem, Query};
use core::ops::ControlFlow;

/// No estimate from the start.
#[derive(Clone)]
pub struct Blind;

impl<P: Problem> Heuristic<P> for Blind {
    fn estimate(&self, _: &P, _: &P::Context<'_>) -> P::Cost {
        Cost::ZERO
    }
}

/// The order `R`, and the heuristic `H` if it goes backwards.
#[derive(Clone)]
pub struct Half<R, H, const BACKWARD: bool>(pub R, pub H);

impl<P: Problem, R: Order<P>, H: Heuristic<P>, const BACKWARD: bool> Order<P>
    for Half<R, H, BACKWARD>
{
    const DISCIPLINE: Discipline = R::DISCIPLINE;
    const ROLE: Role = if BACKWARD { Role::Backward } else { Role::Forward };

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn for_each_neighbour(
        state: &P,
        context: &P::Context<'_>,
        visit: impl FnMut(P::Action, P, P::Cost) -> ControlFlow<()>,
    ) -> Result<(), P::Error> {
        if BACKWARD {
            P::for_each_parent(state, context, visit)
        } else {
            P::for_each_child(state, context, visit)
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn estimate<Q: Aim<P>>(&self, node: &Node<'_, P>, query: &Query<'_, P, Q>) -> P::Cost {
        if BACKWARD { self.1.estimate(node.state(), &query.context) } else { query.estimate(node) }
    }

    forwards_to!(0);
}
