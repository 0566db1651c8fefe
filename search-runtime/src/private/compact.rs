//! Support for `compact` states and for moves in place.

use crate::problem::{Moves, Problem};
use alloc::vec::Vec;
use core::hash::Hasher;
use core::ops::ControlFlow;

/// How many bytes each state takes, given the bits of its compared fields and of the others.
pub const fn width(identity: Option<usize>, rest: Option<usize>) -> Option<usize> {
    match (identity, rest) {
        (Some(identity), Some(rest)) => Some(identity.div_ceil(8) + rest.div_ceil(8)),
        _ => None,
    }
}

/// Hashes a compact state by packing it. This allocates, so the node store does not call it,
/// and packs into its own buffer.
pub fn hash_packed<P: Problem>(state: &P, hasher: &mut impl Hasher) {
    let mut bytes = Vec::with_capacity(64);
    let len = P::__pack(state, &mut bytes);
    hasher.write(&bytes[..len]);
}

/// `for_each_child` for a problem that makes its moves in place.
pub fn children_in_place<P: Problem>(
    state: &P,
    context: &P::Context<'_>,
    mut visit: impl FnMut(P::Action, P, P::Cost) -> ControlFlow<()>,
) -> Result<(), P::Error> {
    let (mut scratch, mut outcome) = (state.clone(), Ok(()));
    let from = matches!(P::MOVES, Moves::BesideParent).then_some(state);
    P::__for_each_action(state, context, |action| {
        let mut flow = ControlFlow::Continue(());
        outcome = P::__try_move(&mut scratch, from, &action, context, |next, cost| {
            flow = visit(action.clone(), next.clone(), cost);
        });
        if outcome.is_ok() { flow } else { ControlFlow::Break(()) }
    })?;
    outcome
}

/// Stands for the last parameter of `undo` in a message.
pub struct WhatApplyMutReturns;

/// Lets a compact state go to other workers without serde.
#[cfg(feature = "cluster")]
#[doc(hidden)]
#[macro_export]
macro_rules! __travels_packed {
    ($state:ty) => {
        const _: () = {
            use $crate::__private::NoSerde as _;
            impl
                $crate::__private::Compact<{ $crate::__private::SerdeProbe::<$state>::LACKS_SERDE }>
                for $state
            {
            }
        };
    };
}

/// Without the feature `cluster` no state is sent to another worker.
#[cfg(not(feature = "cluster"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __travels_packed {
    ($state:ty) => {};
}
