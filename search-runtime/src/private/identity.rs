//! Comparing, hashing and packing states.

use crate::{Identity, Invalid};
use std::hash::{Hash, Hasher};

macro_rules! by_eq_and_hash {
    () => {
        #[inline(always)]
        fn same(&self, other: &Self) -> bool {
            self == other
        }

        #[inline(always)]
        fn feed(&self, hasher: &mut impl Hasher) {
            self.hash(hasher);
        }
    };
}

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
            by_eq_and_hash!();
        }
    };
}

comparable!(
    ComparableState,
    "the search cannot tell one `{Self}` from another",
    "add `#[derive(PartialEq, Eq, Hash)]`, or `#[search(tree)]` if no state is reached twice"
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

/// The values that a `range` allows: `len` of them, from `start`.
#[derive(Clone, Copy)]
pub struct Bounds {
    start: i128,
    len: u128,
}

impl Bounds {
    /// `end` is exclusive.
    pub const fn new(start: i128, end: i128) -> Self {
        Self { start, len: if end > start { end.abs_diff(start) } else { 0 } }
    }
}

/// A field that `range` can bound.
#[diagnostic::on_unimplemented(
    message = "a field of type `{Self}` cannot have a `range`",
    label = "not an integer",
    note = "`range` bounds an integer of up to 64 bits, a `char`, a `bool`, or each element of an array of those"
)]
pub trait Bounded {
    /// How many integers it holds.
    const DIGITS: u32 = 1;

    /// `==`.
    fn same(&self, other: &Self) -> bool;

    /// `Hash::hash`.
    fn feed(&self, hasher: &mut impl Hasher);

    /// Whether each lies within the bounds.
    fn is_within(&self, bounds: Bounds) -> bool;

    /// Appends each as a digit of a mixed-radix number.
    fn pack(&self, packed: u64, bounds: Bounds) -> u64;
}

macro_rules! bounded {
    ($($name:ty)*) => {$(
        #[diagnostic::do_not_recommend]
        impl Bounded for $name {
            by_eq_and_hash!();

            #[inline(always)]
            fn is_within(&self, bounds: Bounds) -> bool {
                ((*self as i128).wrapping_sub(bounds.start) as u128) < bounds.len
            }

            #[inline(always)]
            fn pack(&self, packed: u64, bounds: Bounds) -> u64 {
                let digit = (*self as i128).wrapping_sub(bounds.start) as u64;
                packed.wrapping_mul(bounds.len as u64).wrapping_add(digit)
            }
        }
    )*};
}

bounded!(u8 u16 u32 u64 usize i8 i16 i32 i64 isize char bool);

#[diagnostic::do_not_recommend]
impl<T: Bounded + Eq + Hash, const N: usize> Bounded for [T; N] {
    const DIGITS: u32 = T::DIGITS.saturating_mul(N as u32);

    by_eq_and_hash!();

    #[inline(always)]
    fn is_within(&self, bounds: Bounds) -> bool {
        self.iter().fold(true, |all, element| all & element.is_within(bounds))
    }

    #[inline(always)]
    fn pack(&self, packed: u64, bounds: Bounds) -> u64 {
        self.iter().fold(packed, |packed, element| element.pack(packed, bounds))
    }
}

/// Checks one field of a state.
#[inline(always)]
pub fn require(is_within: bool, name: &'static str) -> Result<(), Invalid> {
    if is_within { Ok(()) } else { Err(Invalid::FieldOutOfRange(name)) }
}

/// How many values the fields of one variant can take together.
pub const fn combinations(mut fields: &[(Bounds, u32)]) -> u128 {
    let mut product: u128 = 1;
    while let [(bounds, digits), rest @ ..] = fields {
        product = product.saturating_mul(bounds.len.saturating_pow(*digits));
        fields = rest;
    }
    product
}

/// Whether this many states each have a key of 64 bits.
pub const fn packs(states: u128) -> bool {
    states <= 1 << 64
}

/// A dense table where it takes at most 256 MiB when full.
pub const fn identity_for(states: u128) -> Identity {
    if states <= 1 << 26 { Identity::Indexed } else { Identity::Hashed }
}

/// The length of the dense table; zero without one.
pub const fn dense_len(states: u128) -> usize {
    if matches!(identity_for(states), Identity::Indexed) { states as usize } else { 0 }
}
