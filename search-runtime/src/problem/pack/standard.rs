//! `Pack` for the standard types that are made of a few other values.

use super::scalars::scalars;
use super::{Pack, Packer, Unpacker, most_bits, sum_of_bits};
use core::cmp::Reverse;
use core::num::{NonZero, Wrapping};
use core::ops::Range;
use core::time::Duration;

macro_rules! non_zero {
    ($($name:ty)*) => {
        // A zero can only come from another type's faulty impl, which `check` reports.
        scalars! {$(
            NonZero<$name>: <$name>::__BITS, |value, packer| value.get().pack(packer),
                |unpacker| Self::new(<$name>::unpack(unpacker)).unwrap_or(Self::MAX);
        )*}
    };
}

non_zero!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

macro_rules! structs {
    ($($name:ident { $($field:tt: $kind:ident),* })*) => {$(
        impl<T: Pack> Pack for $name<T> {
            const __BITS: Option<usize> = sum_of_bits(&[$($kind::__BITS),*]);

            #[inline]
            fn pack(&self, packer: &mut Packer<'_>) {
                $(self.$field.pack(packer);)*
            }

            #[inline]
            fn unpack(unpacker: &mut Unpacker<'_>) -> Self {
                $name { $($field: $kind::unpack(unpacker)),* }
            }

            #[inline]
            fn __same(&self, other: &Self) -> bool {
                $(self.$field.__same(&other.$field))&&*
            }
        }
    )*};
}

structs! {
    Reverse { 0: T }
    Wrapping { 0: T }
    Range { start: T, end: T }
}

scalars! {
    Duration: None, |value, packer| (value.as_secs(), value.subsec_nanos()).pack(packer), |unpacker| {
        let (seconds, nanoseconds) = <(u64, u32)>::unpack(unpacker);
        Duration::from_secs(seconds).saturating_add(Duration::from_nanos(nanoseconds.into()))
    };
}

impl<T: Pack, E: Pack> Pack for Result<T, E> {
    const __BITS: Option<usize> = sum_of_bits(&[Some(1), most_bits(&[T::__BITS, E::__BITS])]);

    #[inline]
    fn pack(&self, packer: &mut Packer<'_>) {
        self.is_ok().pack(packer);
        match self {
            Ok(value) => value.pack(packer),
            Err(error) => error.pack(packer),
        }
    }

    #[inline]
    fn unpack(unpacker: &mut Unpacker<'_>) -> Self {
        if bool::unpack(unpacker) { Ok(T::unpack(unpacker)) } else { Err(E::unpack(unpacker)) }
    }

    #[inline]
    fn __same(&self, other: &Self) -> bool {
        match (self, other) {
            (Ok(a), Ok(b)) => a.__same(b),
            (Err(a), Err(b)) => a.__same(b),
            _ => false,
        }
    }
}
