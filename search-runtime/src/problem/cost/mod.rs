//! What a path can cost.

mod numbers;

/// The cost of a step or a path: any integer, `f32`, `f64`, [`Duration`](core::time::Duration), or
/// a type of your own.
///
/// The order must be total on valid values, and adding the same step to two
/// costs must not swap them.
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
    note = "write an integer type, `f32`, `f64` or `Duration`, or implement `search_runtime::Cost` for `{Self}`"
)]
pub trait Cost: Copy + PartialOrd {
    /// The cost of the empty path.
    const ZERO: Self;

    /// The sum, or `None` if it overflows.
    fn checked_add(self, step: Self) -> Option<Self>;

    #[doc(hidden)]
    const KIND: Kind = Kind::Opaque;

    #[doc(hidden)]
    const DEFAULT_EPSILON: Self = Self::ZERO;

    /// Whether `since` gives back the very step that was added.
    #[doc(hidden)]
    const SUBTRACTS: bool = false;

    #[doc(hidden)]
    fn since(self, _earlier: Self) -> Self {
        self
    }

    /// Whether `self` is less than `other` by more than `epsilon`. With the default
    /// `epsilon`, the tolerance is `roundings` rounding errors of `other`.
    #[doc(hidden)]
    #[inline]
    fn is_below(self, other: Self, _epsilon: Self, _roundings: u8) -> bool {
        self < other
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

    /// Infinity, or the greatest value of a type that has none.
    #[doc(hidden)]
    #[inline]
    fn is_greatest(self) -> bool {
        false
    }

    /// What rounding takes from `self + step`.
    #[doc(hidden)]
    fn residue(self, _step: Self) -> Self {
        Self::ZERO
    }

    /// A step with the residue of the path before it.
    #[doc(hidden)]
    fn with_residue(self, _residue: Self) -> Self {
        self
    }

    /// Only a [`ScalarCost`] is asked.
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
    const GREATEST: Self;

    /// A number below `u64::MAX` that rises with a valid cost, for tables.
    #[doc(hidden)]
    fn to_code(self) -> Option<u64>;

    #[doc(hidden)]
    fn from_code(code: u64) -> Self;

    /// Only a float is asked.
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
    const ONE: Self;
}

/// A cost that rounds.
#[diagnostic::on_unimplemented(
    message = "`epsilon` is for `f32` and `f64` costs, and `{Self}` is exact",
    label = "remove `epsilon`"
)]
pub trait FloatCost {
    /// The type itself.
    type Epsilon;
}
