//! Comparing and hashing states.

use core::hash::{Hash, Hasher};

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
            #[inline(always)]
            fn same(&self, other: &Self) -> bool {
                self == other
            }

            #[inline(always)]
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
