//! `Cost` for the floats of `ordered-float`. Every item forwards to the float inside, so
//! these get the same open list, compensation and tolerance.

use super::{Cost, Epsilon, FloatCost, Kind, ScalarCost, Seal, UnitCost};
use core::marker::PhantomData;
use ordered_float::{NotNan, OrderedFloat};

/// `$wrap` wraps a float, and `$unwrap_epsilon` gives the plain float's `epsilon`.
macro_rules! wrapped {
    ($name:ty, $float:ty, $wrap:expr, $unwrap_epsilon:expr, { $($constant:item)* }) => {
        #[diagnostic::do_not_recommend]
        impl Cost for $name {
            $($constant)*
            const KIND: Kind = Kind::Float;

            #[inline]
            fn checked_add(self, step: Self) -> Option<Self> {
                Cost::checked_add(*self, *step).map($wrap)
            }

            #[inline]
            fn is_at_least_zero(self) -> bool {
                (*self).is_at_least_zero()
            }

            #[inline]
            fn is_undefined(self) -> bool {
                (*self).is_undefined()
            }

            #[inline]
            fn is_closed_road(self) -> bool {
                (*self).is_closed_road()
            }

            #[inline]
            fn is_below(self, other: Self, epsilon: Self, roundings: u8) -> bool {
                (*self).is_below(*other, $unwrap_epsilon(epsilon), roundings)
            }

            #[inline]
            fn plus_roundings(self, value: Self, roundings: u8) -> Self {
                $wrap((*self).plus_roundings(*value, roundings))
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
                (*self).is_precisely_below(*residue, *other, *other_residue, *step, roundings)
            }

            #[inline]
            fn is_greatest(self) -> bool {
                (*self).is_greatest()
            }

            #[inline]
            fn since(self, earlier: Self) -> Self {
                $wrap((*self).since(*earlier))
            }

            #[inline]
            fn residue(self, step: Self) -> Self {
                $wrap((*self).residue(*step))
            }

            #[inline]
            fn with_residue(self, residue: Self) -> Self {
                $wrap((*self).with_residue(*residue))
            }

            #[inline]
            fn as_scalar(self) -> f64 {
                (*self).as_scalar()
            }

            #[inline]
            fn rank(self, epsilon: Self) -> u64 {
                (*self).rank($unwrap_epsilon(epsilon))
            }
        }

        #[diagnostic::do_not_recommend]
        impl ScalarCost for $name {
            const SEAL: Seal = Seal;
            const NAME: &'static str = <$float>::NAME;

            #[inline]
            fn greatest() -> Self {
                $wrap(<$float>::greatest())
            }

            #[inline]
            fn to_code(self) -> Option<u64> {
                (*self).to_code()
            }

            #[inline]
            fn from_code(code: u64) -> Self {
                $wrap(<$float>::from_code(code))
            }

            #[inline]
            fn from_float(value: f64) -> Self {
                $wrap(<$float>::from_float(value))
            }
        }

        #[diagnostic::do_not_recommend]
        impl UnitCost for $name {
            #[inline]
            fn one() -> Self {
                $wrap(1.0)
            }
        }
    };
}

macro_rules! wrappers_of {
    ($float:ty) => {
        wrapped!(OrderedFloat<$float>, $float, OrderedFloat, OrderedFloat::into_inner, {
            const ZERO: Self = OrderedFloat(0.0);
            const DEFAULT_EPSILON: Self = OrderedFloat(<$float>::DEFAULT_EPSILON);
        });

        #[diagnostic::do_not_recommend]
        impl FloatCost for OrderedFloat<$float> {
            type Epsilon = Epsilon<Self>;
            const CONVERTER: Self::Epsilon = Epsilon(PhantomData);
        }

        impl Epsilon<OrderedFloat<$float>> {
            /// The number as a cost.
            pub const fn cost(self, epsilon: f64) -> OrderedFloat<$float> {
                OrderedFloat(epsilon as $float)
            }
        }

        // Zero is the only constant `NotNan` that safe code can make, so zero stands for the
        // default `epsilon`, and the derive cannot set another. The only NaN that is ever wrapped
        // is the residue of an infinite sum, which is not used.
        wrapped!(
            NotNan<$float>,
            $float,
            |value| NotNan::new(value).unwrap_or(Self::ZERO),
            |epsilon: Self| if *epsilon == 0.0 { <$float>::DEFAULT_EPSILON } else { *epsilon },
            {
                const ZERO: Self = bytemuck::zeroed();
            }
        );
    };
}

wrappers_of!(f32);
wrappers_of!(f64);
