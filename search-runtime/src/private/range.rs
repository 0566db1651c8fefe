//! Fields with few values: checking, numbering and packing them.

use crate::problem::pack::{Pack, Packer, Unpacker};
use crate::problem::{Identity, Invalid};
use alloc::vec::Vec;
use core::hash::{Hash, Hasher};
use core::marker::PhantomData;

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

    /// How many combinations of values `digits` integers have; `u128::MAX` if there is no limit.
    #[inline]
    pub const fn values(self, digits: Option<u32>) -> u128 {
        match digits {
            Some(digits) => self.len.saturating_pow(digits),
            None => u128::MAX,
        }
    }

    /// How many bits `digits` integers take.
    #[inline]
    pub const fn bits(self, digits: Option<u32>) -> Option<usize> {
        match digits {
            Some(digits) => (self.digit_bits() as usize).checked_mul(digits as usize),
            None => None,
        }
    }

    #[inline]
    const fn digit_bits(self) -> u32 {
        let bits = u128::BITS - self.len.saturating_sub(1).leading_zeros();
        if bits < u64::BITS { bits } else { u64::BITS }
    }
}

/// A field that `range` can bound.
#[diagnostic::on_unimplemented(
    message = "a field of type `{Self}` cannot have a `range`",
    label = "not an integer",
    note = "`range` bounds an integer of up to 64 bits, a `char`, a `bool`, or each element of an array, pair or `Vec` of those",
    note = "convert any other type to one of those with `pack_as(..)`"
)]
pub trait Bounded: Sized + Eq + Hash {
    /// How many integers it holds, if that is fixed.
    const DIGITS: Option<u32> = Some(1);

    /// `==`.
    #[inline]
    fn same(&self, other: &Self) -> bool {
        self == other
    }

    /// `Hash::hash`.
    #[inline]
    fn feed(&self, hasher: &mut impl Hasher) {
        self.hash(hasher);
    }

    /// Whether each integer lies within the bounds.
    fn is_within(&self, bounds: Bounds) -> bool;

    /// Appends each integer as a digit of a mixed-radix number.
    fn number(&self, number: u64, bounds: Bounds) -> u64;

    /// Writes each integer in as few bits as the bounds allow.
    fn pack(&self, packer: &mut Packer<'_>, bounds: Bounds);

    /// Reads what `pack` wrote.
    fn unpack(unpacker: &mut Unpacker<'_>, bounds: Bounds) -> Self;

    /// As in `Pack`.
    #[inline]
    fn __unpack_into(&mut self, unpacker: &mut Unpacker<'_>, bounds: Bounds) {
        *self = Self::unpack(unpacker, bounds);
    }
}

macro_rules! bounded {
    ($($name:ty)*) => { bounded!($($name => |value| value as $name;)*); };
    ($($name:ty => $convert:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl Bounded for $name {
            #[inline]
            fn is_within(&self, bounds: Bounds) -> bool {
                ((*self as i128).wrapping_sub(bounds.start) as u128) < bounds.len
            }

            #[inline]
            fn number(&self, number: u64, bounds: Bounds) -> u64 {
                let digit = (*self as i128).wrapping_sub(bounds.start) as u64;
                number.wrapping_mul(bounds.len as u64).wrapping_add(digit)
            }

            #[inline(always)]
            fn pack(&self, packer: &mut Packer<'_>, bounds: Bounds) {
                packer.bits(self.number(0, bounds), bounds.digit_bits());
            }

            #[inline]
            fn unpack(unpacker: &mut Unpacker<'_>, bounds: Bounds) -> Self {
                let convert: fn(i128) -> Self = $convert;
                convert(bounds.start.wrapping_add(unpacker.bits(bounds.digit_bits()).into()))
            }
        }
    )*};
}

bounded!(u8 u16 u32 u64 usize i8 i16 i32 i64 isize);
bounded! {
    char => |value| char::from_u32(value as u32).unwrap_or_default();
    bool => |value| value != 0;
}

#[inline(always)]
fn pack_elements<T: Bounded>(elements: &[T], packer: &mut Packer<'_>, bounds: Bounds) {
    packer.items(elements, bounds.bits(T::DIGITS), |element, packer| element.pack(packer, bounds));
}

/// What arrays and vectors share.
macro_rules! by_elements {
    () => {
        #[inline]
        fn is_within(&self, bounds: Bounds) -> bool {
            self.iter().fold(true, |all, element| all & element.is_within(bounds))
        }

        #[inline]
        fn number(&self, number: u64, bounds: Bounds) -> u64 {
            self.iter().fold(number, |number, element| element.number(number, bounds))
        }
    };
}

const fn times(digits: Option<u32>, count: usize) -> Option<u32> {
    match digits {
        Some(digits) => digits.checked_mul(count as u32),
        None => None,
    }
}

#[diagnostic::do_not_recommend]
impl<T: Bounded, const N: usize> Bounded for [T; N] {
    const DIGITS: Option<u32> = times(T::DIGITS, N);

    by_elements!();

    #[inline(always)]
    fn pack(&self, packer: &mut Packer<'_>, bounds: Bounds) {
        pack_elements(self, packer, bounds);
    }

    #[inline]
    fn unpack(unpacker: &mut Unpacker<'_>, bounds: Bounds) -> Self {
        core::array::from_fn(|_| T::unpack(unpacker, bounds))
    }

    #[inline(always)]
    fn __unpack_into(&mut self, unpacker: &mut Unpacker<'_>, bounds: Bounds) {
        for element in self {
            element.__unpack_into(unpacker, bounds);
        }
    }
}

#[diagnostic::do_not_recommend]
impl<T: Bounded> Bounded for (T, T) {
    const DIGITS: Option<u32> = times(T::DIGITS, 2);

    #[inline]
    fn is_within(&self, bounds: Bounds) -> bool {
        self.0.is_within(bounds) & self.1.is_within(bounds)
    }

    #[inline]
    fn number(&self, number: u64, bounds: Bounds) -> u64 {
        self.1.number(self.0.number(number, bounds), bounds)
    }

    #[inline]
    fn pack(&self, packer: &mut Packer<'_>, bounds: Bounds) {
        self.0.pack(packer, bounds);
        self.1.pack(packer, bounds);
    }

    #[inline]
    fn unpack(unpacker: &mut Unpacker<'_>, bounds: Bounds) -> Self {
        (T::unpack(unpacker, bounds), T::unpack(unpacker, bounds))
    }
}

#[diagnostic::do_not_recommend]
impl<T: Bounded> Bounded for Vec<T> {
    const DIGITS: Option<u32> = None;

    by_elements!();

    #[inline(always)]
    fn pack(&self, packer: &mut Packer<'_>, bounds: Bounds) {
        packer.number(self.len() as u64);
        pack_elements(self, packer, bounds);
    }

    #[inline]
    fn unpack(unpacker: &mut Unpacker<'_>, bounds: Bounds) -> Self {
        let mut elements = Vec::new();
        Bounded::__unpack_into(&mut elements, unpacker, bounds);
        elements
    }

    #[inline(always)]
    fn __unpack_into(&mut self, unpacker: &mut Unpacker<'_>, bounds: Bounds) {
        let len = unpacker.len(bounds.bits(T::DIGITS) != Some(0));
        self.truncate(len);
        self.iter_mut().for_each(|element| element.__unpack_into(unpacker, bounds));
        self.reserve_exact(len - self.len());
        self.resize_with(len, || T::unpack(unpacker, bounds));
    }
}

/// A field that can be `distinct`.
#[diagnostic::on_unimplemented(
    message = "a field of type `{Self}` cannot be `distinct`",
    label = "not an array",
    note = "`distinct` ranks an array whose elements all differ; write the field as `[u8; N]`, or remove `distinct`"
)]
pub trait Distinct {
    /// How many elements it has, and the integers in each.
    const SHAPE: (usize, Option<u32>);

    /// Whether no two are equal.
    fn is_distinct(&self) -> bool;

    /// Appends the rank of the permutation.
    fn number(&self, number: u64, bounds: Bounds) -> u64;
}

#[diagnostic::do_not_recommend]
impl<T: Bounded, const N: usize> Distinct for [T; N] {
    const SHAPE: (usize, Option<u32>) = (N, T::DIGITS);

    #[inline]
    fn is_distinct(&self) -> bool {
        (0..N).fold(true, |all, place| {
            self[..place].iter().fold(all, |all, earlier| all & (*earlier != self[place]))
        })
    }

    #[inline]
    fn number(&self, number: u64, bounds: Bounds) -> u64 {
        let (digits, radix) = (
            self.each_ref().map(|element| element.number(0, bounds)),
            bounds.values(T::DIGITS) as u64,
        );
        (0..N).fold(number, |number, place| {
            let taken: u64 =
                digits[..place].iter().map(|&earlier| u64::from(earlier < digits[place])).sum();
            number
                .wrapping_mul(radix.wrapping_sub(place as u64))
                .wrapping_add(digits[place].wrapping_sub(taken))
        })
    }
}

/// How many arrays of this shape have no two elements equal.
pub const fn permutations(bounds: Bounds, (len, digits): (usize, Option<u32>)) -> u128 {
    let (mut product, mut place) = (1_u128, 0);
    while place < len {
        product = product.saturating_mul(bounds.values(digits).saturating_sub(place as u128));
        place += 1;
    }
    product
}

/// Numbers a field that needs no `range`, such as a `bool`. If `T` is not `Pack`, the inherent
/// items do not apply, and the compiler falls back on [`NotFinite`].
pub struct Finite<T: ?Sized>(PhantomData<T>);

impl<T: Pack> Finite<T> {
    /// How many values it has.
    pub const VALUES: u128 = if T::__VALUES == 0 { u128::MAX } else { T::__VALUES as u128 };

    /// Appends it as a digit.
    #[inline]
    pub fn number(value: &T, number: u64) -> u64 {
        number.wrapping_mul(T::__VALUES).wrapping_add(value.__ordinal())
    }
}

/// The fallback for a type that is not `Pack`.
pub trait NotFinite<T: ?Sized> {
    /// Too many values for the state to be numbered.
    const VALUES: u128 = u128::MAX;

    /// Never called.
    fn number(_value: &T, number: u64) -> u64 {
        number
    }
}

impl<T: ?Sized> NotFinite<T> for Finite<T> {}

/// Checks one field of a state.
#[inline]
pub fn require(holds: bool, otherwise: Invalid) -> Result<(), Invalid> {
    if holds { Ok(()) } else { Err(otherwise) }
}

/// How many values the fields of one variant can take together.
pub const fn combinations(mut fields: &[u128]) -> u128 {
    let mut product: u128 = 1;
    while let [values, rest @ ..] = fields {
        (product, fields) = (product.saturating_mul(*values), rest);
    }
    product
}

/// Whether this many states each have a key of 64 bits.
pub const fn packs(states: u128) -> bool {
    states <= 1 << 64
}

/// Chooses a dense table if a full one takes at most 256 MiB, and otherwise a hash table.
pub const fn identity_for(states: u128) -> Identity {
    if states <= 1 << 26 { Identity::Indexed } else { Identity::Hashed }
}

/// The length of the dense table; zero without one.
pub const fn dense_len(states: u128) -> usize {
    if matches!(identity_for(states), Identity::Indexed) { states as usize } else { 0 }
}
