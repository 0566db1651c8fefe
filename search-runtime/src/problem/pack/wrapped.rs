//! `Pack` for the floats of `ordered-float`.

use super::scalars::scalars;
use super::{Pack, Packer, Unpacker};
use ordered_float::{NotNan, OrderedFloat};

macro_rules! wrappers_of {
    ($float:ty, $bits:ty) => {
        scalars! {
            OrderedFloat<$float>: Some(<$bits>::BITS as usize), |value, packer| {
                // Equal values must write the same bits. All NaNs are equal here, and adding
                // zero turns a negative zero into a positive one.
                let canonical = if value.0.is_nan() { <$float>::NAN } else { value.0 + 0.0 };
                packer.bits(canonical.to_bits().into(), <$bits>::BITS);
            }, |unpacker| OrderedFloat(<$float>::from_bits(unpacker.bits(<$bits>::BITS) as $bits));

            NotNan<$float>: Some(<$bits>::BITS as usize),
                |value, packer| OrderedFloat(value.into_inner()).pack(packer),
                |unpacker| NotNan::new(OrderedFloat::<$float>::unpack(unpacker).0).unwrap_or_default();
        }
    };
}

wrappers_of!(f32, u32);
wrappers_of!(f64, u64);
