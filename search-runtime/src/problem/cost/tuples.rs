//! `Cost` for pairs and triples, which are compared by the first part, then by the next.
//!
//! A float part gets no compensation, and no tolerance of its own. The open list orders tuples
//! exactly, so a tolerance in the first part could not hand the decision to the second. Only
//! `label_correcting`, which orders no open list, passes one to `is_below`.

use super::Cost;
use core::ops::Range;

macro_rules! tuple {
    ($($part:ident $place:tt),*) => {
        #[diagnostic::do_not_recommend]
        impl<$($part: Cost),*> Cost for ($($part,)*) {
            const ZERO: Self = ($($part::ZERO,)*);
            const ROUNDS: bool = $($part::ROUNDS)||*;
            const SUBTRACTS: bool = $($part::SUBTRACTS)&&*;

            #[inline]
            fn checked_add(self, step: Self) -> Option<Self> {
                Some(($(self.$place.checked_add(step.$place)?,)*))
                    .filter(|sum| !sum.is_minus_infinity())
            }

            fn add_parts(self, step: Self, parts: &mut Range<u8>) -> Option<Self> {
                Some(($(self.$place.add_parts(step.$place, parts)?,)*))
            }

            #[inline]
            fn since(self, earlier: Self) -> Self {
                ($(self.$place.since(earlier.$place),)*)
            }

            #[inline]
            fn is_at_least_zero(self) -> bool {
                self >= Self::ZERO && !self.is_undefined() && !self.is_minus_infinity()
            }

            #[inline]
            fn is_undefined(self) -> bool {
                $(self.$place.is_undefined())||*
            }

            #[inline]
            fn is_minus_infinity(self) -> bool {
                $(self.$place.is_minus_infinity())||*
            }

            #[inline]
            fn is_below(self, other: Self, epsilon: Self, _: u8) -> bool {
                if !Self::ROUNDS {
                    return self < other;
                }
                $(
                    let is_less = self.$place.is_below(other.$place, epsilon.$place, 0);
                    if is_less || other.$place.is_below(self.$place, epsilon.$place, 0) {
                        return is_less;
                    }
                )*
                false
            }

            #[inline]
            fn plus_roundings(self, value: Self, roundings: u8) -> Self {
                ($(self.$place.plus_roundings(value.$place, roundings),)*)
            }

            #[inline]
            fn is_closed_road(self) -> bool {
                $(self.$place.is_closed_road())||*
            }

            #[inline]
            fn is_greatest(self) -> bool {
                self.0.is_greatest()
            }
        }
    };
}

tuple!(A 0, B 1);
tuple!(A 0, B 1, C 2);
