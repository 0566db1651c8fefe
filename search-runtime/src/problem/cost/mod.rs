//! What a path can cost.

mod numbers;
mod tuples;

use core::marker::PhantomData;
use core::ops::Range;

/// The cost of a step or a path: any integer, `f32`, `f64`, [`Duration`](core::time::Duration), a pair or
/// triple of costs, or a type of your own. The feature `ordered-float` adds `OrderedFloat`
/// and `NotNan`, which behave as the floats inside them.
///
/// Tuples are added part by part, and compared by the first part, then by the next. A float
/// in a tuple is added plainly and compared exactly, so `0.1 + 0.2` does not tie with `0.3`.
///
/// For a type of your own, the order must be total on valid values, and adding the same
/// step to two costs must not swap them. Wrap a type from another crate in a struct.
///
/// ```
/// use search_runtime::Cost;
///
/// /// Fewest changes first, then fewest minutes.
/// #[derive(Clone, Copy, PartialEq, PartialOrd)]
/// struct Journey { changes: u8, minutes: u32 }
///
/// impl Cost for Journey {
///     const ZERO: Self = Journey { changes: 0, minutes: 0 };
///
///     fn checked_add(self, step: Self) -> Option<Self> {
///         Some(Journey {
///             changes: self.changes.checked_add(step.changes)?,
///             minutes: self.minutes.checked_add(step.minutes)?,
///         })
///     }
/// }
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be the cost of a search",
    label = "not a cost",
    note = "write an integer type, `f32`, `f64`, `Duration`, or a pair or triple of those; `OrderedFloat` and `NotNan` need the feature `ordered-float` of `search-runtime`",
    note = "implement `search_runtime::Cost` for a type of your own, and wrap a type from another crate first:\n\
            #[derive(Clone, Copy, PartialEq, PartialOrd)]\n\
            struct MyCost({Self});\n\
            impl search_runtime::Cost for MyCost {{\n    \
                const ZERO: Self = MyCost(..);\n    \
                fn checked_add(self, step: Self) -> Option<Self> {{ .. }}\n\
            }}"
)]
pub trait Cost: Copy + PartialOrd {
    /// The cost of the empty path.
    const ZERO: Self;

    /// The sum, or `None` if it overflows.
    fn checked_add(self, step: Self) -> Option<Self>;

    /// How the open list may rank these costs.
    #[doc(hidden)]
    const KIND: Kind = Kind::Opaque;

    /// The value of `Problem::EPSILON` that stands for no `epsilon` at all.
    #[doc(hidden)]
    const DEFAULT_EPSILON: Self = Self::ZERO;

    /// Whether this is a float, or has a part that is.
    #[doc(hidden)]
    const ROUNDS: bool = matches!(Self::KIND, Kind::Float);

    /// Whether `since` gives back the very step that was added.
    #[doc(hidden)]
    const SUBTRACTS: bool = false;

    /// `self - earlier`. It is called only if `SUBTRACTS` is true.
    #[doc(hidden)]
    fn since(self, _earlier: Self) -> Self {
        self
    }

    /// Adds the parts of a tuple that are numbered by `parts`, and gives zero for the rest. Any
    /// other cost is one part. `parts` is cut short at the first sum that is too great, and a sum
    /// that is too small gives `None`.
    #[doc(hidden)]
    fn add_parts(self, step: Self, parts: &mut Range<u8>) -> Option<Self> {
        let Some(part) = parts.next() else { return Some(Self::ZERO) };
        self.checked_add(step).or_else(|| {
            parts.end = part;
            (step >= Self::ZERO).then_some(Self::ZERO)
        })
    }

    /// False for a negative cost and for NaN. `>=` would not do for every type, since
    /// `OrderedFloat` puts NaN above all numbers, and a tuple may not compare its last part.
    #[doc(hidden)]
    #[inline]
    fn is_at_least_zero(self) -> bool {
        self >= Self::ZERO
    }

    /// Whether this is NaN, or has a part that is.
    #[doc(hidden)]
    fn is_undefined(self) -> bool {
        self.partial_cmp(&Self::ZERO).is_none()
    }

    /// Whether this is minus infinity, or has a part that is.
    #[doc(hidden)]
    #[inline]
    fn is_minus_infinity(self) -> bool {
        Self::ROUNDS && self.as_scalar() == f64::NEG_INFINITY
    }

    /// Whether this is an infinite float, or has a part that is. Such a step cannot be taken.
    #[doc(hidden)]
    #[inline]
    fn is_closed_road(self) -> bool {
        false
    }

    /// Whether `self` is less than `other` by more than `epsilon`. With the default
    /// `epsilon`, the tolerance is `roundings` rounding errors of `other`.
    #[doc(hidden)]
    #[inline]
    fn is_below(self, other: Self, _epsilon: Self, _roundings: u8) -> bool {
        self < other
    }

    /// This tolerance, widened by `roundings` rounding errors of `value`.
    #[doc(hidden)]
    fn plus_roundings(self, _value: Self, _roundings: u8) -> Self {
        self
    }

    /// Compares two compensated sums, each with its residue. The tolerance is `roundings`
    /// rounding errors of the last `step` alone, so ties cannot add up along a path.
    #[doc(hidden)]
    #[inline]
    fn is_precisely_below(
        self,
        _residue: Self,
        other: Self,
        _other_residue: Self,
        _step: Self,
        _roundings: u8,
    ) -> bool {
        self < other
    }

    /// Whether this is infinity, or the greatest value of a type that has no infinity. Such an
    /// estimate marks a dead end.
    #[doc(hidden)]
    #[inline]
    fn is_greatest(self) -> bool {
        false
    }

    /// The rounding error of `self + step`, which the next step adds back.
    #[doc(hidden)]
    fn residue(self, _step: Self) -> Self {
        Self::ZERO
    }

    /// This step plus the rounding error of the path before it.
    #[doc(hidden)]
    fn with_residue(self, _residue: Self) -> Self {
        self
    }

    /// The cost as a float. It is called only on a [`ScalarCost`].
    #[doc(hidden)]
    fn as_scalar(self) -> f64 {
        f64::NAN
    }

    /// An integer that rises with the cost, unless the kind is opaque.
    #[doc(hidden)]
    fn rank(self, _epsilon: Self) -> u64 {
        0
    }
}

/// Selects the priority queue.
#[derive(Clone, Copy)]
pub enum Kind {
    Integer,
    Float,
    Opaque,
}

/// A built-in [`Cost`], which a weight can multiply and a table can hold. This trait is sealed.
#[diagnostic::on_unimplemented(
    message = "a weight cannot multiply the cost `{Self}`",
    label = "this strategy weights the heuristic",
    note = "write `cost = ` an integer type, `f32`, `f64` or `Duration`, or call `astar()`"
)]
pub trait ScalarCost: Cost {
    #[doc(hidden)]
    const SEAL: Seal;

    #[doc(hidden)]
    const NAME: &'static str;

    /// The estimate that marks a dead end.
    #[doc(hidden)]
    fn greatest() -> Self;

    /// A number below `u64::MAX` that rises with a valid cost, for tables.
    #[doc(hidden)]
    fn to_code(self) -> Option<u64>;

    #[doc(hidden)]
    fn from_code(code: u64) -> Self;

    /// The nearest cost to `value`. It is called only on a float.
    #[doc(hidden)]
    fn from_float(_value: f64) -> Self {
        Self::ZERO
    }
}

/// Cannot be named outside the crate, so it seals what mentions it.
pub struct Seal;

/// A cost with a natural step of one.
#[diagnostic::on_unimplemented(
    message = "a step has no default cost of type `{Self}`",
    label = "only integers and floats default to 1 a step",
    note = "add `step_cost = |from, action, to| ..`"
)]
pub trait UnitCost {
    /// One step.
    fn one() -> Self;
}

/// A cost that rounds, and so can have an `epsilon`.
#[diagnostic::on_unimplemented(
    message = "a cost of type `{Self}` cannot have an `epsilon`",
    label = "remove `epsilon`",
    note = "`epsilon` is for `f32`, `f64` and `OrderedFloat` costs"
)]
pub trait FloatCost {
    /// The `Epsilon` of this type.
    type Epsilon;

    /// The only value of that type.
    const CONVERTER: Self::Epsilon;
}

/// Turns the value of `epsilon` into a cost of type `C`. That happens in a constant, where
/// no method of a trait can be called, so each float type has an inherent `cost` method.
pub struct Epsilon<C>(PhantomData<C>);
