//! `Pack` for the floats of `ordered-float`.

use super::{Pack, Packer, Unpacker};
use ordered_float::{NotNan, OrderedFloat};

macro_rules! wrappers_of {
    ($float:ty, $bits:ty) => {
        #[diagnostic::do_not_recommend]
        impl Pack for OrderedFloat<$float> {
            const __BITS: Option<usize> = Some(<$bits>::BITS as usize);

            #[inline]
            fn pack(&self, packer: &mut Packer<'_>) {
                // Equal values must write the same bits. All NaNs are equal here, and adding
                // zero turns a negative zero into a positive one.
                let canonical = if self.0.is_nan() { <$float>::NAN } else { self.0 + 0.0 };
                packer.bits(canonical.to_bits().into(), <$bits>::BITS);
            }

            #[inline]
            fn unpack(unpacker: &mut Unpacker<'_>) -> Self {
                OrderedFloat(<$float>::from_bits(unpacker.bits(<$bits>::BITS) as $bits))
            }

            #[inline]
            fn __same(&self, other: &Self) -> bool {
                self == other
            }
        }

        #[diagnostic::do_not_recommend]
        impl Pack for NotNan<$float> {
            const __BITS: Option<usize> = Some(<$bits>::BITS as usize);

            #[inline]
            fn pack(&self, packer: &mut Packer<'_>) {
                OrderedFloat(self.into_inner()).pack(packer);
            }

            #[inline]
            fn unpack(unpacker: &mut Unpacker<'_>) -> Self {
                NotNan::new(OrderedFloat::<$float>::unpack(unpacker).0).unwrap_or_default()
            }

            #[inline]
            fn __same(&self, other: &Self) -> bool {
                self == other
            }
        }
    };
}

wrappers_of!(f32, u32);
wrappers_of!(f64, u64);
