//! `Pack` for values that own no memory.

use super::{Pack, Packer, Unpacker, sum_of_bits};
use alloc::borrow::ToOwned;
use alloc::vec::Vec;
use core::marker::PhantomData;

/// Implements `Pack` for `Copy` types, whose `==` says whether two values write the same bits.
macro_rules! scalars {
    ($($name:ty: $bits:expr, |$value:ident, $packer:ident| $pack:expr, |$unpacker:ident| $unpack:expr $(, {$($more:item)*})?;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl Pack for $name {
            const __BITS: Option<usize> = $bits;

            #[inline]
            fn pack(&self, $packer: &mut Packer<'_>) {
                let $value = *self;
                $pack;
            }

            #[inline]
            fn unpack($unpacker: &mut Unpacker<'_>) -> Self {
                $unpack
            }

            #[inline]
            fn __same(&self, other: &Self) -> bool {
                self == other
            }

            $($($more)*)?
        }
    )*};
}

pub(super) use scalars;

/// Interleaves the signs, so that a small magnitude is a small number.
#[inline]
fn zigzag(value: i64) -> u64 {
    (value << 1 ^ value >> 63) as u64
}

#[inline]
fn unzigzag(number: u64) -> i64 {
    (number >> 1) as i64 ^ -((number & 1) as i64)
}

scalars! {
    bool: Some(1), |value, packer| packer.bits(value.into(), 1), |unpacker| unpacker.bits(1) == 1, {
        const __VALUES: u64 = 2;

        #[inline]
        fn __ordinal(&self) -> u64 {
            (*self).into()
        }
    };
    u8: Some(8), |value, packer| packer.bits(value.into(), 8), |unpacker| unpacker.bits(8) as u8, {
        #[inline]
        fn __pack_all(items: &[u8], packer: &mut Packer<'_>) {
            packer.raw(items);
        }

        #[inline]
        fn __unpack_all(items: &mut Vec<u8>, unpacker: &mut Unpacker<'_>) {
            unpacker.raw().clone_into(items);
        }
    };
    i8: Some(8), |value, packer| packer.bits(value as u64, 8), |unpacker| unpacker.bits(8) as i8;
    u16: Some(16), |value, packer| packer.bits(value.into(), 16), |unpacker| unpacker.bits(16) as u16;
    i16: Some(16), |value, packer| packer.bits(value as u64, 16), |unpacker| unpacker.bits(16) as i16;
    u32: None, |value, packer| packer.number(value.into()), |unpacker| unpacker.number() as u32;
    u64: None, |value, packer| packer.number(value), |unpacker| unpacker.number();
    usize: None, |value, packer| packer.number(value as u64), |unpacker| unpacker.number() as usize;
    i32: None, |value, packer| packer.number(zigzag(value.into())), |unpacker| unzigzag(unpacker.number()) as i32;
    i64: None, |value, packer| packer.number(zigzag(value)), |unpacker| unzigzag(unpacker.number());
    isize: None, |value, packer| packer.number(zigzag(value as i64)), |unpacker| unzigzag(unpacker.number()) as isize;
    u128: None, |value, packer| [value as u64, (value >> 64) as u64].pack(packer),
        |unpacker| u128::from(unpacker.number()) | u128::from(unpacker.number()) << 64;
    i128: None, |value, packer| (value as u128).pack(packer), |unpacker| u128::unpack(unpacker) as i128;
    char: None, |value, packer| packer.number(value.into()),
        |unpacker| char::from_u32(unpacker.number() as u32).unwrap_or(char::REPLACEMENT_CHARACTER);
}

#[diagnostic::do_not_recommend]
impl<T: ?Sized> Pack for PhantomData<T> {
    const __BITS: Option<usize> = Some(0);
    const __VALUES: u64 = 1;

    fn pack(&self, _: &mut Packer<'_>) {}

    fn unpack(_: &mut Unpacker<'_>) -> Self {
        Self
    }

    fn __same(&self, _: &Self) -> bool {
        true
    }
}

macro_rules! tuples {
    ($(($($part:ident $place:tt)*))*) => {$(
        #[allow(unused_variables, clippy::unused_unit, reason = "the empty tuple has no parts")]
        impl<$($part: Pack),*> Pack for ($($part,)*) {
            const __BITS: Option<usize> = sum_of_bits(&[$($part::__BITS),*]);

            #[inline]
            fn pack(&self, packer: &mut Packer<'_>) {
                $(self.$place.pack(packer);)*
            }

            #[inline]
            fn unpack(unpacker: &mut Unpacker<'_>) -> Self {
                ($($part::unpack(unpacker),)*)
            }

            #[inline]
            fn __unpack_into(&mut self, unpacker: &mut Unpacker<'_>) {
                $(self.$place.__unpack_into(unpacker);)*
            }

            #[inline]
            fn __same(&self, other: &Self) -> bool {
                true $(&& self.$place.__same(&other.$place))*
            }
        }
    )*};
}

tuples! {
    () (A 0) (A 0 B 1) (A 0 B 1 C 2) (A 0 B 1 C 2 D 3) (A 0 B 1 C 2 D 3 E 4) (A 0 B 1 C 2 D 3 E 4 F 5)
    (A 0 B 1 C 2 D 3 E 4 F 5 G 6) (A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7) (A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8)
    (A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9) (A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9 K 10)
    (A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9 K 10 L 11)
}

impl<T: Pack, const N: usize> Pack for [T; N] {
    const __BITS: Option<usize> = match T::__BITS {
        Some(bits) => bits.checked_mul(N),
        None => None,
    };

    #[inline]
    fn pack(&self, packer: &mut Packer<'_>) {
        packer.items(self, T::__BITS, |item, packer| item.pack(packer));
    }

    #[inline]
    fn unpack(unpacker: &mut Unpacker<'_>) -> Self {
        core::array::from_fn(|_| T::unpack(unpacker))
    }

    #[inline]
    fn __unpack_into(&mut self, unpacker: &mut Unpacker<'_>) {
        self.iter_mut().for_each(|item| item.__unpack_into(unpacker));
    }

    fn __same(&self, other: &Self) -> bool {
        self.iter().zip(other).all(|(a, b)| a.__same(b))
    }
}

impl<T: Pack> Pack for Option<T> {
    const __BITS: Option<usize> = sum_of_bits(&[Some(1), T::__BITS]);

    #[inline]
    fn pack(&self, packer: &mut Packer<'_>) {
        self.is_some().pack(packer);
        self.iter().for_each(|value| value.pack(packer));
    }

    #[inline]
    fn unpack(unpacker: &mut Unpacker<'_>) -> Self {
        bool::unpack(unpacker).then(|| T::unpack(unpacker))
    }

    fn __same(&self, other: &Self) -> bool {
        self.as_ref()
            .zip(other.as_ref())
            .map_or(self.is_some() == other.is_some(), |(a, b)| a.__same(b))
    }
}
