//! Support for the code that the derive generates. None of it is public API.

mod identity;
mod summary;

pub use crate::cost::{FloatCost, UnitCost};
pub use crate::memory::Budget;
pub use crate::storage::{Fold, Mode, Part, Shelf, Value};
pub use crate::tree::{Link, Tree};
pub use identity::*;
#[cfg(feature = "serde")]
pub use serde;
pub use std::string::String;
pub use summary::*;

use crate::{GuardedNode, Node, Problem, SolverBuilder};
use std::ops::ControlFlow;

/// The body of the derived `search` method.
#[inline]
pub fn search<'c, P: Problem + 'c>(start: &P, context: P::Context<'c>) -> SolverBuilder<'c, P> {
    SolverBuilder::new(start.clone(), context)
}

/// Names the summary at one position.
pub struct Nth<const POSITION: usize>;

/// Narrows a node to what `prune` and `accept` may read on a graph.
#[inline(always)]
pub fn guard<'a, P: Problem>(node: &'a Node<'a, P>) -> GuardedNode<'a, P> {
    GuardedNode(node)
}

macro_rules! calls {
    ($($name:ident($($argument:ident: $kind:ident),*);)*) => {$(
        /// Calls a closure, so that its parameters' types are inferred.
        #[inline(always)]
        pub fn $name<R, $($kind),*>($($argument: $kind,)* hook: impl FnOnce($($kind),*) -> R) -> R {
            hook($($argument),*)
        }
    )*};
}

calls! {
    call0();
    call1(a: A);
    call2(a: A, b: B);
    call3(a: A, b: B, c: C);
    call4(a: A, b: B, c: C, d: D);
}

/// Type equality as a trait, whose failure a custom message can replace.
pub trait Is<T> {
    /// The value itself.
    fn from_same(value: T) -> Self;
}

impl<T> Is<T> for T {
    #[inline(always)]
    fn from_same(value: T) -> T {
        value
    }
}

/// Visits the items that a hook returned, until `visit` breaks.
#[inline(always)]
pub fn each<I: IntoIterator, T: Is<I::Item>>(
    items: I,
    mut visit: impl FnMut(T) -> ControlFlow<()>,
) {
    let _ = items.into_iter().try_for_each(
        #[inline(always)]
        |item| visit(T::from_same(item)),
    );
}

/// A `T`, or a `Result` of one.
pub trait MayFail<T, E> {
    /// The value as a `Result`.
    fn into_result(self) -> Result<T, E>;
}

impl<T, E> MayFail<T, E> for T {
    #[inline(always)]
    fn into_result(self) -> Result<T, E> {
        Ok(self)
    }
}

impl<T, E> MayFail<T, E> for Result<T, E> {
    #[inline(always)]
    fn into_result(self) -> Self {
        self
    }
}
