//! `Cost` for the integers, the floats, those of `ordered-float`, and `Duration`.

use super::{Cost, Epsilon, FloatCost, Kind, ScalarCost, Seal, UnitCost};
use core::convert::identity;
use core::marker::PhantomData;
use core::time::Duration;
#[cfg(feature = "ordered-float")]
use ordered_float::{NotNan, OrderedFloat};

macro_rules! scalar {
    ($name:ty, $label:expr, $one:expr, { $($coding:item)* }) => {
        #[diagnostic::do_not_recommend]
        impl ScalarCost for $name {
            const SEAL: Seal = Seal;
            const NAME: &'static str = $label;

            $($coding)*
        }

        #[diagnostic::do_not_recommend]
        impl UnitCost for $name {
            #[inline]
            fn one() -> Self {
                $one
            }
        }
    };
}

macro_rules! integers {
    ($($name:ty)*) => {$(
        #[diagnostic::do_not_recommend]
        impl Cost for $name {
            const ZERO: Self = 0;
            const SUBTRACTS: bool = true;
            const KIND: Kind = if <$name>::BITS <= 64 { Kind::Integer } else { Kind::Opaque };

            #[inline]
            fn checked_add(self, step: Self) -> Option<Self> {
                <$name>::checked_add(self, step)
            }

            #[inline]
            fn since(self, earlier: Self) -> Self {
                self - earlier
            }

            #[inline]
            fn as_scalar(self) -> f64 {
                self as f64
            }

            #[inline]
            fn rank(self, _: Self) -> u64 {
                self as u64
            }

            #[inline]
            fn is_greatest(self) -> bool {
                self == <$name>::MAX
            }
        }

        scalar!($name, stringify!($name), 1, {
            #[inline]
            fn greatest() -> Self {
                <$name>::MAX
            }

            #[inline]
            fn to_code(self) -> Option<u64> {
                u64::try_from(self).ok().filter(|&code| code != u64::MAX)
            }

            #[inline]
            fn from_code(code: u64) -> Self {
                code as Self
            }
        });
    )*};
}

integers!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

/// `$bare` gives the `$float` inside a `$name`, and `$wrap` does the reverse. So a wrapped float gets
/// the same open list, compensation and tolerance as a plain one.
macro_rules! float {
    ($name:ty, $float:ty, $bare:expr, $wrap:expr, zero: $zero:expr, no_epsilon: $none:expr) => {
        #[diagnostic::do_not_recommend]
        impl Cost for $name {
            const ZERO: Self = $zero;
            const KIND: Kind = Kind::Float;
            const DEFAULT_EPSILON: Self = $none;

            #[inline]
            fn checked_add(self, step: Self) -> Option<Self> {
                Some($bare(self) + $bare(step)).filter(|sum| *sum < <$float>::INFINITY).map($wrap)
            }

            #[inline]
            fn is_at_least_zero(self) -> bool {
                $bare(self) >= 0.0
            }

            #[inline]
            fn is_undefined(self) -> bool {
                $bare(self).is_nan()
            }

            #[inline]
            fn is_below(self, other: Self, epsilon: Self, roundings: u8) -> bool {
                let (low, high) = ($bare(self), $bare(other));
                if epsilon == Self::DEFAULT_EPSILON {
                    // Subtracting a tolerance would turn an infinite `other` into NaN.
                    let tolerance = <$float>::from(roundings) * <$float>::EPSILON / 2.0;
                    low < high * (1.0 - tolerance.copysign(high))
                } else {
                    low + $bare(epsilon) < high
                }
            }

            #[inline]
            fn plus_roundings(self, value: Self, roundings: u8) -> Self {
                let share = <$float>::from(roundings) * <$float>::EPSILON / 2.0;
                $wrap($bare(self) + $bare(value).abs() * share)
            }

            #[inline]
            fn is_precisely_below(
                self,
                residue: Self,
                other: Self,
                other_residue: Self,
                step: Self,
                roundings: u8,
            ) -> bool {
                let share = <$float>::from(roundings) * <$float>::EPSILON / 2.0;
                let residues = $bare(residue) - $bare(other_residue);
                ($bare(self) - $bare(other)) + residues < -($bare(step).abs() * share)
            }

            #[inline]
            fn since(self, earlier: Self) -> Self {
                $wrap($bare(self) - $bare(earlier))
            }

            #[inline]
            fn residue(self, step: Self) -> Self {
                // Kahan's compensation. It is inexact only where a step at least doubles the sum, so
                // all that it misses comes to a rounding or two.
                $wrap($bare(step) - (($bare(self) + $bare(step)) - $bare(self)))
            }

            #[inline]
            fn with_residue(self, residue: Self) -> Self {
                $wrap($bare(self) + $bare(residue))
            }

            #[inline]
            fn is_greatest(self) -> bool {
                $bare(self) == <$float>::INFINITY
            }

            #[inline]
            fn is_closed_road(self) -> bool {
                self.is_greatest()
            }

            #[inline]
            fn as_scalar(self) -> f64 {
                $bare(self) as f64
            }

            #[inline]
            fn rank(self, epsilon: Self) -> u64 {
                if epsilon == Self::DEFAULT_EPSILON {
                    return $bare(self).abs().to_bits().into();
                }
                // The sum has no bits finer than epsilon, so costs that differ
                // only by rounding get one rank, and tie.
                (self.as_scalar() + epsilon.as_scalar().abs() / f64::EPSILON).to_bits()
            }
        }

        scalar!($name, stringify!($float), $wrap(1.0), {
            #[inline]
            fn greatest() -> Self {
                $wrap(<$float>::INFINITY)
            }

            #[inline]
            fn to_code(self) -> Option<u64> {
                Some($bare(self).abs().to_bits().into())
            }

            #[inline]
            fn from_code(code: u64) -> Self {
                $wrap(<$float>::from_bits(code as _))
            }

            #[inline]
            fn from_float(value: f64) -> Self {
                $wrap(value as $float)
            }
        });
    };
}

/// A float that the derive can give an `epsilon`, because `$wrap` works in a constant.
macro_rules! float_with_epsilon {
    ($name:ty, $float:ty, $bare:expr, $wrap:expr, $rare:literal) => {
        // No user would write this exact number, so it can mark that none was written.
        float!($name, $float, $bare, $wrap, zero: $wrap(0.0), no_epsilon: $wrap(<$float>::next_up($rare)));

        #[diagnostic::do_not_recommend]
        impl FloatCost for $name {
            type Epsilon = Epsilon<Self>;
            const CONVERTER: Self::Epsilon = Epsilon(PhantomData);
        }

        impl Epsilon<$name> {
            /// The number as a cost.
            pub const fn cost(self, epsilon: f64) -> $name {
                $wrap(epsilon as $float)
            }
        }
    };
}

macro_rules! floats {
    ($($float:ty: $rare:literal)*) => {$(
        float_with_epsilon!($float, $float, identity::<$float>, identity::<$float>, $rare);
        #[cfg(feature = "ordered-float")]
        float_with_epsilon!(OrderedFloat<$float>, $float, OrderedFloat::into_inner, OrderedFloat, $rare);
        // Zero is the only constant `NotNan` that safe code can make, so zero stands for the
        // default `epsilon`, and the derive cannot set another. The only NaN that is ever wrapped
        // is the residue of an infinite sum, which is not used.
        #[cfg(feature = "ordered-float")]
        float!(
            NotNan<$float>,
            $float,
            NotNan::into_inner,
            |value| NotNan::new(value).unwrap_or(Self::ZERO),
            zero: bytemuck::zeroed(),
            no_epsilon: Self::ZERO
        );
    )*};
}

floats!(f32: 1e-5 f64: 1e-9);

#[diagnostic::do_not_recommend]
impl Cost for Duration {
    const ZERO: Self = Duration::ZERO;
    const SUBTRACTS: bool = true;

    #[inline]
    fn checked_add(self, step: Self) -> Option<Self> {
        Duration::checked_add(self, step)
    }

    #[inline]
    fn since(self, earlier: Self) -> Self {
        self.saturating_sub(earlier)
    }

    #[inline]
    fn as_scalar(self) -> f64 {
        self.as_secs_f64()
    }

    #[inline]
    fn is_greatest(self) -> bool {
        self == Duration::MAX
    }
}

#[diagnostic::do_not_recommend]
impl ScalarCost for Duration {
    const SEAL: Seal = Seal;
    const NAME: &'static str = "Duration";

    fn greatest() -> Self {
        Duration::MAX
    }

    fn to_code(self) -> Option<u64> {
        self.as_nanos().to_code()
    }

    fn from_code(code: u64) -> Self {
        Duration::from_nanos(code)
    }
}
