//! The steps from a state, as a search by layers sees them.

use crate::engine::{break_on, try_hook};
use crate::problem::arithmetic::Total;
use crate::problem::solution::Successor;
use crate::problem::{Problem, Stop};
use core::ops::ControlFlow;

/// Visits each step but those of infinite cost, which are closed roads. An invalid
/// cost or state is an error, as in any other search.
#[inline]
pub(super) fn for_each_step<P: Problem>(
    from: &P,
    context: &P::Context<'_>,
    mut visit: impl FnMut(Successor<P>) -> ControlFlow<()>,
) -> Result<(), Stop<P::Error>> {
    try_hook(|outcome| {
        P::for_each_child(from, context, |action, state, cost| {
            let open = Total::ZERO.plus::<P>(cost);
            match open.and_then(|open| open.map(|_| P::validate_state(&state)).transpose()) {
                Ok(Some(())) => visit(Successor { action, state, cost }),
                Ok(None) => ControlFlow::Continue(()),
                Err(cause) => break_on(Err(cause.into()), outcome),
            }
        })
    })
}
