//! Calls the successor and predecessor hooks with a visitor that can fail.

use crate::engine::break_on;
use crate::problem::solution::Successor;
use crate::problem::{Fault, Problem, Stop};

#[inline]
pub(super) fn for_each_successor<P: Problem>(
    state: &P,
    context: &P::Context<'_>,
    mut visit: impl FnMut(Successor<P>) -> Result<(), Fault>,
) -> Result<(), Stop<P::Error>> {
    let mut outcome = Ok(());
    P::for_each_child(state, context, |action, state, cost| {
        break_on(visit(Successor { action, state, cost }), &mut outcome)
    })
    .map_err(Stop::Failed)?;
    Ok(outcome?)
}

/// Visits each state from which a step leads to `state`, with the cost of that step.
#[inline]
pub(super) fn for_each_predecessor<P: Problem>(
    state: &P,
    context: &P::Context<'_>,
    mut visit: impl FnMut(P, P::Cost) -> Result<(), Fault>,
) -> Result<(), Stop<P::Error>> {
    let mut outcome = Ok(());
    P::for_each_parent(state, context, |_, state, cost| break_on(visit(state, cost), &mut outcome))
        .map_err(Stop::Failed)?;
    Ok(outcome?)
}
