//! One summary: its hooks, and its share of a node whose summaries have different modes.

use crate::problem::storage::Mode;
use crate::problem::{Problem, Step};

/// The hooks of one summary. The user's closures are expanded inside these functions, so the
/// names begin with underscores to keep clear of the user's own.
pub trait Fold<Which>: Problem {
    /// The summary's type.
    type Folded;

    /// Stands in for a `Clone` bound, so that its absence is reported once.
    fn __clone(value: &Self::Folded) -> Self::Folded;

    /// Picks this value out of the struct.
    fn __pick(summary: &Self::Summary) -> &Self::Folded;

    /// The value of the empty path.
    fn __init(start: &Self, context: &Self::Context<'_>) -> Self::Folded;

    /// The value after one more step.
    fn __step(
        value: Self::Folded,
        step: &Step<'_, Self>,
        context: &Self::Context<'_>,
    ) -> Self::Folded;

    /// Whether `a` is at least as good as `b`.
    fn __covers(_a: &Self::Folded, _b: &Self::Folded, _context: &Self::Context<'_>) -> bool {
        true
    }

    /// Whether `a` is at least as good as the `best_case` of `b`.
    fn __covers_best_case(
        _a: &Self::Folded,
        _b: &Self::Folded,
        _state: &Self,
        _context: &Self::Context<'_>,
    ) -> bool {
        false
    }

    /// The heap memory that the value owns.
    fn __heap_bytes(_value: &Self::Folded, _context: &Self::Context<'_>) -> usize {
        0
    }
}

pub struct Value<P: Fold<F>, F>(P::Folded);

impl<P: Fold<F>, F> Clone for Value<P, F> {
    #[inline]
    fn clone(&self) -> Self {
        Self(P::__clone(&self.0))
    }
}

/// What a node stores of the fold `F` in the mode `M`: the value, or nothing.
pub struct Part<P: Fold<F>, F, M: Mode>(M::Slot<Value<P, F>>);

impl<P: Fold<F>, F, M: Mode> Clone for Part<P, F, M> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<P: Fold<F>, F, M: Mode> Part<P, F, M> {
    /// What a start node stores.
    #[inline]
    pub fn first(start: &P, context: &P::Context<'_>) -> Self {
        Self(M::fill(|| Value(P::__init(start, context))))
    }

    /// What a child of this node stores.
    #[inline]
    pub fn next(&self, step: &Step<'_, P>, context: &P::Context<'_>) -> Self {
        Self(M::carry(&self.0, |value| Value(P::__step(value.0, step, context))))
    }

    /// The value, if it is stored.
    #[inline]
    pub fn stored(&self) -> Option<&P::Folded> {
        M::peek(&self.0).map(|value| &value.0)
    }

    /// What a node stores, taken from the struct of all summaries.
    pub fn of(summary: &P::Summary) -> Self {
        Self(M::fill(|| Value(P::__clone(P::__pick(summary)))))
    }

    /// Copies the value, and tells whether it is stored.
    #[inline]
    pub fn copy_into(&self, target: &mut P::Folded) -> bool {
        self.stored().map(|value| *target = P::__clone(value)).is_some()
    }

    /// Compares the values, if they are stored.
    #[inline]
    pub fn covers(&self, other: &Self, context: &P::Context<'_>) -> Option<bool> {
        Some(P::__covers(self.stored()?, other.stored()?, context))
    }

    /// The heap memory that the stored value owns.
    #[inline]
    pub fn heap_bytes(&self, context: &P::Context<'_>) -> usize {
        self.stored().map_or(0, |value| P::__heap_bytes(value, context))
    }
}
