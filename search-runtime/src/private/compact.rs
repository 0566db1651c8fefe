//! Support for `compact` states and for moves in place.

use crate::problem::pack::{Pack, Packer, Unpacker};
use crate::problem::{Moves, Problem};
use alloc::vec::Vec;
use core::hash::Hasher;
use core::ops::ControlFlow;

/// A field that is stored but not compared, which may also be a float.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be stored in a `compact` state",
    label = "neither `Pack` nor a float",
    note = "an ignored field is stored too; add `#[derive(Pack)]` to its type, or move it to the `context` or a summary"
)]
pub trait Carried: Sized {
    /// As in `Pack`.
    const __BITS: Option<usize>;

    /// As in `Pack`.
    fn pack(&self, packer: &mut Packer<'_>);

    /// As in `Pack`.
    fn unpack(unpacker: &mut Unpacker<'_>) -> Self;

    /// As in `Pack`.
    fn __unpack_into(&mut self, unpacker: &mut Unpacker<'_>) {
        *self = Self::unpack(unpacker);
    }
}

#[diagnostic::do_not_recommend]
impl<T: Pack> Carried for T {
    const __BITS: Option<usize> = <T as Pack>::__BITS;

    #[inline(always)]
    fn pack(&self, packer: &mut Packer<'_>) {
        Pack::pack(self, packer);
    }

    #[inline(always)]
    fn unpack(unpacker: &mut Unpacker<'_>) -> T {
        Pack::unpack(unpacker)
    }

    #[inline(always)]
    fn __unpack_into(&mut self, unpacker: &mut Unpacker<'_>) {
        Pack::__unpack_into(self, unpacker);
    }
}

macro_rules! floats {
    ($($name:ty: $bits:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl Carried for $name {
            const __BITS: Option<usize> = Some(<$bits>::BITS as usize);

            fn pack(&self, packer: &mut Packer<'_>) {
                packer.bits(self.to_bits().into(), <$bits>::BITS);
            }

            fn unpack(unpacker: &mut Unpacker<'_>) -> Self {
                Self::from_bits(unpacker.bits(<$bits>::BITS) as $bits)
            }
        }
    )*};
}

floats!(f32: u32, f64: u64);

/// The bytes of every state: those of its identity, then those of the rest.
pub const fn width(identity: Option<usize>, rest: Option<usize>) -> Option<usize> {
    match (identity, rest) {
        (Some(identity), Some(rest)) => Some(identity.div_ceil(8) + rest.div_ceil(8)),
        _ => None,
    }
}

/// Hashes a compact state away from the store, which has a buffer for that.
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

/// Without the feature `cluster` nothing travels.
#[cfg(not(feature = "cluster"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __travels_packed {
    ($state:ty) => {};
}
