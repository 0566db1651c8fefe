//! Comparing and hashing states.

use crate::problem::Problem;
use core::hash::{Hash, Hasher};
use core::marker::PhantomData;

macro_rules! comparable {
    ($name:ident, $message:literal, $note:literal) => {
        /// `Eq` and `Hash`, with a message that fits where they are needed.
        #[diagnostic::on_unimplemented(message = $message, label = "needs `Eq` and `Hash`", note = $note)]
        pub trait $name {
            /// `==`.
            fn same(&self, other: &Self) -> bool;
            /// `Hash::hash`.
            fn feed(&self, hasher: &mut impl Hasher);
        }

        #[diagnostic::do_not_recommend]
        impl<T: Eq + Hash + ?Sized> $name for T {
            #[inline]
            fn same(&self, other: &Self) -> bool {
                self == other
            }

            #[inline]
            fn feed(&self, hasher: &mut impl Hasher) {
                self.hash(hasher);
            }
        }
    };
}

comparable!(
    ComparableState,
    "the search cannot tell one `{Self}` from another",
    "add `#[derive(PartialEq, Eq, Hash)]` or `#[search(compact)]`, or `#[search(tree)]` if no state is reached twice"
);
comparable!(
    ComparableField,
    "a field of type `{Self}` cannot be part of a state's identity",
    "implement `Eq` and `Hash` for it, or mark the field `#[search(ignore)]`"
);
comparable!(
    ComparableKey,
    "a `key` of type `{Self}` cannot identify a state",
    "return a type with `Eq` and `Hash`, such as an integer or a tuple of them"
);

/// Compares the states of a type that declares `index`. The inherent functions use the type's
/// own `Eq` and `Hash`. If it lacks those, the compiler falls back on [`ByIndex`].
pub struct IndexedState<P>(PhantomData<P>);

impl<P: Problem + Eq + Hash> IndexedState<P> {
    /// `==`.
    #[inline]
    pub fn same(a: &P, b: &P, _: &P::Context<'_>) -> bool {
        a == b
    }

    /// `Hash::hash`.
    #[inline]
    pub fn feed(state: &P, hasher: &mut impl Hasher, _: &P::Context<'_>) {
        state.hash(hasher);
    }
}

/// Compares states by their index alone.
pub trait ByIndex<P: Problem> {
    /// Whether the indices are equal.
    #[inline]
    fn same(a: &P, b: &P, context: &P::Context<'_>) -> bool {
        P::state_index(a, context) == P::state_index(b, context)
    }

    /// Hashes the index.
    #[inline]
    fn feed(state: &P, hasher: &mut impl Hasher, context: &P::Context<'_>) {
        hasher.write_usize(P::state_index(state, context));
    }
}

impl<P: Problem> ByIndex<P> for IndexedState<P> {}
