//! One summary's share of a node, where the summaries have different modes.

use super::{Fold, Mode, Value};
use crate::Step;

/// What a node stores of the fold `F` in the mode `M`: the value, or nothing.
pub struct Part<P: Fold<F>, F, M: Mode>(M::Slot<Value<P, F>>);

impl<P: Fold<F>, F, M: Mode> Clone for Part<P, F, M> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<P: Fold<F>, F, M: Mode> Part<P, F, M> {
    /// At a start.
    #[inline(always)]
    pub fn first(start: &P, context: &P::Context<'_>) -> Self {
        Self(M::fill(|| Value(P::__init(start, context))))
    }

    /// At a child.
    #[inline(always)]
    pub fn next(&self, step: &Step<'_, P>, context: &P::Context<'_>) -> Self {
        Self(M::carry(&self.0, |value| Value(P::__step(value.0, step, context))))
    }

    /// The value, if it is stored.
    #[inline(always)]
    pub fn stored(&self) -> Option<&P::Folded> {
        M::peek(&self.0).map(|value| &value.0)
    }

    /// The value: stored, or out of the whole summary.
    #[inline(always)]
    pub fn or_from<'a>(&'a self, whole: impl Fn() -> &'a P::Summary) -> &'a P::Folded
    where
        P::Summary: 'a,
    {
        self.stored().unwrap_or_else(|| P::__pick(whole()))
    }

    /// The heap memory that the stored value owns.
    #[inline(always)]
    pub fn heap_bytes(&self, context: &P::Context<'_>) -> usize {
        self.stored().map_or(0, |value| P::__heap_bytes(value, context))
    }
}
