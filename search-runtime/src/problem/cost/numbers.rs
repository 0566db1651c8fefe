//! `Cost` for the integers, the floats and `Duration`.

use super::{Cost, Epsilon, FloatCost, Kind, ScalarCost, Seal, UnitCost};
use core::marker::PhantomData;
use core::time::Duration;

macro_rules! scalar {
    ($name:ty, $one:literal, { $($coding:item)* }) => {
        #[diagnostic::do_not_recommend]
        impl ScalarCost for $name {
            const SEAL: Seal = Seal;
            const NAME: &'static str = stringify!($name);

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

        scalar!($name, 1, {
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

macro_rules! floats {
    ($($name:ty: $epsilon:literal)*) => {$(
        #[diagnostic::do_not_recommend]
        impl Cost for $name {
            const ZERO: Self = 0.0;
            const KIND: Kind = Kind::Float;
            // No user would write this exact number, so it can mark that none was written.
            const DEFAULT_EPSILON: Self = <$name>::next_up($epsilon);

            #[inline]
            fn checked_add(self, step: Self) -> Option<Self> {
                Some(self + step).filter(|sum| *sum < <$name>::INFINITY)
            }

            #[inline]
            fn is_below(self, other: Self, epsilon: Self, roundings: u8) -> bool {
                if epsilon == Self::DEFAULT_EPSILON {
                    // Subtracting a tolerance would turn an infinite `other` into NaN.
                    let tolerance = Self::from(roundings) * <$name>::EPSILON / 2.0;
                    self < other * (1.0 - tolerance.copysign(other))
                } else {
                    self + epsilon < other
                }
            }

            #[inline]
            fn plus_roundings(self, value: Self, roundings: u8) -> Self {
                self + value.abs() * (Self::from(roundings) * <$name>::EPSILON / 2.0)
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
                let tolerance = step.abs() * (Self::from(roundings) * <$name>::EPSILON / 2.0);
                (self - other) + (residue - other_residue) < -tolerance
            }

            #[inline]
            fn since(self, earlier: Self) -> Self {
                self - earlier
            }

            #[inline]
            fn residue(self, step: Self) -> Self {
                // Kahan's compensation. It is inexact only where a step at least doubles the sum, so
                // all that it misses comes to a rounding or two.
                step - ((self + step) - self)
            }

            #[inline]
            fn with_residue(self, residue: Self) -> Self {
                self + residue
            }

            #[inline]
            fn is_greatest(self) -> bool {
                self == <$name>::INFINITY
            }

            #[inline]
            fn is_closed_road(self) -> bool {
                self.is_greatest()
            }

            #[inline]
            fn as_scalar(self) -> f64 {
                self as f64
            }

            #[inline]
            fn rank(self, epsilon: Self) -> u64 {
                if epsilon == Self::DEFAULT_EPSILON {
                    return self.abs().to_bits().into();
                }
                // The sum has no bits finer than epsilon, so costs that differ
                // only by rounding get one rank, and tie.
                (f64::from(self) + f64::from(epsilon).abs() / f64::EPSILON).to_bits()
            }
        }

        #[diagnostic::do_not_recommend]
        impl FloatCost for $name {
            type Epsilon = Epsilon<Self>;
            const CONVERTER: Self::Epsilon = Epsilon(PhantomData);
        }

        impl Epsilon<$name> {
            /// The number as a cost.
            pub const fn cost(self, epsilon: f64) -> $name {
                epsilon as $name
            }
        }

        scalar!($name, 1.0, {
            #[inline]
            fn greatest() -> Self {
                <$name>::INFINITY
            }

            #[inline]
            fn to_code(self) -> Option<u64> {
                Some(self.abs().to_bits().into())
            }

            #[inline]
            fn from_code(code: u64) -> Self {
                Self::from_bits(code as _)
            }

            #[inline]
            fn from_float(value: f64) -> Self {
                value as Self
            }
        });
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
