//! Calls a hook that can fail with a visitor that can fail too.

use super::break_on;
use crate::problem::solution::Successor;
use crate::problem::{Fault, Problem, Stop};

/// Runs `hook`, whose visitor keeps a fault with [`break_on`]. The hook's own error goes first.
#[inline]
pub(crate) fn try_hook<E>(
    hook: impl FnOnce(&mut Result<(), Fault>) -> Result<(), E>,
) -> Result<(), Stop<E>> {
    let mut outcome = Ok(());
    hook(&mut outcome).map_err(Stop::Failed)?;
    Ok(outcome?)
}

/// Visits the steps from `state` until one of them gives a fault.
#[inline]
pub(crate) fn for_each_successor<P: Problem>(
    state: &P,
    context: &P::Context<'_>,
    mut visit: impl FnMut(Successor<P>) -> Result<(), Fault>,
) -> Result<(), Stop<P::Error>> {
    try_hook(|outcome| {
        P::for_each_child(state, context, |action, state, cost| {
            break_on(visit(Successor { action, state, cost }), outcome)
        })
    })
}
