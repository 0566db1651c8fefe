//! Adds and compares costs as a problem asks: which way is better, and how
//! close two floats must be to tie.
//!
//! Without an `epsilon`, float sums are compensated, so their error does not
//! grow with the path, and the tolerance is a few roundings at any scale.

use super::cost::Kind;
use super::{Cost, Invalid, Problem, cold_path};
use core::cmp::Ordering;

/// What two compensated sums of the same length can differ by.
const SUM_ROUNDINGS: u8 = 4;
/// A score also has the heuristic's own error.
const SCORE_ROUNDINGS: u8 = 8;

/// Whether costs are floats, whose sums round.
pub(crate) const fn is_float<P: Problem>() -> bool {
    matches!(P::Cost::KIND, Kind::Float)
}

/// Whether sums carry their rounding error along, which they do unless there is an `epsilon`.
#[inline]
pub(crate) fn is_compensated<P: Problem>() -> bool {
    is_float::<P>() && P::EPSILON == P::Cost::DEFAULT_EPSILON
}

/// The cost of a path, and what rounding has taken from it.
#[derive(Clone, Copy)]
#[cfg_attr(feature = "cluster", derive(serde::Serialize, serde::Deserialize))]
pub struct Total<C> {
    pub cost: C,
    pub residue: C,
}

impl<C: Cost> Total<C> {
    pub const ZERO: Self = Self { cost: C::ZERO, residue: C::ZERO };

    /// After one more step; `None` if that is infinite, and so a closed road.
    #[inline(always)]
    pub fn plus<P: Problem<Cost = C>>(self, mut step: C) -> Result<Option<Self>, Invalid> {
        if !step.is_at_least_zero() {
            return Err(fault_of_step(step));
        }
        let mut residue = C::ZERO;
        if const { is_float::<P>() } && is_compensated::<P>() {
            step = step.with_residue(self.residue);
            residue = self.cost.residue(step);
        }
        if let Some(cost) = self.cost.checked_add(step) {
            return Ok(Some(Self { cost, residue }));
        }
        cold_path();
        if is_closed::<P>(step) { Ok(None) } else { Err(fault_of_step(step)) }
    }

    /// Like `plus`, for a step that may be negative.
    #[inline]
    pub fn plus_signed<P: Problem<Cost = C>>(self, step: C) -> Result<Option<Self>, Invalid> {
        if step.is_undefined() {
            return Err(Invalid::NanStep);
        }
        let Some(sum) = self.cost.checked_add(step).filter(|sum| !sum.is_minus_infinity()) else {
            let is_closed = is_closed::<P>(step) && !step.is_minus_infinity();
            return if is_closed { Ok(None) } else { Err(Invalid::CostOverflow) };
        };
        if !is_compensated::<P>() {
            return Ok(Some(Self { cost: sum, residue: C::ZERO }));
        }
        // Terms may cancel, so the residue must be exact, which takes the larger term first.
        // Otherwise a cycle of zero cost could come out negative.
        let is_larger = step.as_scalar().abs() > self.cost.as_scalar().abs();
        let lost = if is_larger { step.residue(self.cost) } else { self.cost.residue(step) };
        let lost = lost.with_residue(self.residue);
        Ok(Some(Self { cost: sum.with_residue(lost), residue: sum.residue(lost) }))
    }
}

/// Why a step could not be added.
///
/// An error that is made in a loop leaves most of its bytes unwritten, and the compiler then wastes
/// registers on carrying them round. One that comes from a call does not.
#[cold]
#[inline(never)]
fn fault_of_step<C: Cost>(step: C) -> Invalid {
    if step.is_at_least_zero() {
        Invalid::CostOverflow
    } else if step.is_undefined() {
        Invalid::NanStep
    } else {
        Invalid::NegativeStep
    }
}

/// Like `fault_of_step`, for an estimate.
#[cold]
#[inline(never)]
fn fault_of_estimate<C: Cost>(estimate: C) -> Invalid {
    match fault_of_step(estimate) {
        Invalid::NegativeStep => Invalid::NegativeEstimate,
        Invalid::NanStep => Invalid::NanEstimate,
        overflow => overflow,
    }
}

#[inline]
pub(crate) fn is_closed<P: Problem>(step: P::Cost) -> bool {
    !P::MAXIMIZES && step.is_closed_road()
}

/// Cost plus estimate, or `None` at a dead end. Under `maximize` the greatest
/// estimate says that nothing is known.
#[inline(always)]
pub(crate) fn score<P: Problem>(
    cost: P::Cost,
    estimate: P::Cost,
) -> Result<Option<P::Cost>, Invalid> {
    if estimate.is_at_least_zero() {
        match cost.checked_add(estimate) {
            // A float sum that is finite has no infinite term.
            Some(score) if matches!(P::Cost::KIND, Kind::Float) => Ok(Some(score)),
            Some(score) if !estimate.is_greatest() => Ok(Some(score)),
            _ => {
                cold_path();
                if estimate.is_greatest() {
                    Ok(P::MAXIMIZES.then_some(estimate))
                } else {
                    Err(fault_of_estimate(estimate))
                }
            }
        }
    } else {
        Err(fault_of_estimate(estimate))
    }
}

#[inline]
fn wins<P: Problem>(a: P::Cost, b: P::Cost, roundings: u8) -> bool {
    let (low, high) = if P::MAXIMIZES { (b, a) } else { (a, b) };
    low.is_below(high, P::EPSILON, roundings)
}

/// Whether `a` is cheaper than `b` or, under `maximize`, a greater gain.
#[inline]
pub(crate) fn is_better<P: Problem>(a: P::Cost, b: P::Cost) -> bool {
    wins::<P>(a, b, SUM_ROUNDINGS)
}

/// Whether the path `new`, whose last step costs `step`, is better than another path to its
/// state.
///
/// A search asks this at every state along a path. If floats tied within a few roundings of
/// the whole sum, each tie could lose that much, and the losses would add up. So they tie only
/// within a few roundings of the step, which all together come to a few roundings of the sum.
#[inline(always)]
pub(crate) fn improves_on<P: Problem>(
    new: Total<P::Cost>,
    old: Total<P::Cost>,
    step: P::Cost,
) -> bool {
    if const { is_float::<P>() } && is_compensated::<P>() {
        let (low, high) = if P::MAXIMIZES { (old, new) } else { (new, old) };
        low.cost.is_precisely_below(low.residue, high.cost, high.residue, step, SUM_ROUNDINGS)
    } else {
        wins::<P>(new.cost, old.cost, SUM_ROUNDINGS)
    }
}

/// Whether a score is worse than a bound by more than rounding can explain.
#[inline]
pub(crate) fn is_beyond<P: Problem>(score: P::Cost, bound: P::Cost) -> bool {
    wins::<P>(bound, score, SCORE_ROUNDINGS)
}

#[inline]
pub(crate) fn ties<P: Problem>(a: P::Cost, b: P::Cost) -> bool {
    !is_better::<P>(a, b) && !is_better::<P>(b, a)
}

/// The total order of values that have been validated.
#[inline]
pub(crate) fn order<C: PartialOrd>(a: &C, b: &C) -> Ordering {
    a.partial_cmp(b).unwrap_or(Ordering::Equal)
}

/// The order of steps or estimates that have not been validated, for choosing the least. An invalid
/// one comes first, so that it is reported, and a closed road comes last.
#[inline]
pub(crate) fn unchecked_order<C: Cost>(a: C, b: C) -> Ordering {
    let class =
        |cost: C| (!cost.is_undefined() && !cost.is_minus_infinity(), cost.is_closed_road());
    class(a).cmp(&class(b)).then_with(|| order(&a, &b))
}

/// The better of two costs, either of which may be missing.
pub(crate) fn best_of<P: Problem>(a: Option<P::Cost>, b: Option<P::Cost>) -> Option<P::Cost> {
    match (a, b) {
        (Some(a), Some(b)) if (if P::MAXIMIZES { b > a } else { b < a }) => Some(b),
        (None, b) => b,
        (a, _) => a,
    }
}

/// The tighter of two bounds on the optimum, or of two estimates.
#[inline]
pub(crate) fn tighter<P: Problem>(a: P::Cost, b: P::Cost) -> P::Cost {
    // What is invalid must get through, to be reported.
    let is_valid = P::Cost::is_at_least_zero;
    let is_tighter = if P::MAXIMIZES { b < a } else { b > a };
    if is_valid(a) && (!is_valid(b) || is_tighter) { b } else { a }
}

/// `Ord` and the traits below it, from one comparison.
macro_rules! ordering {
    ([$($generics:tt)*] $name:ty, |$a:ident, $b:ident| $order:expr) => {
        impl<$($generics)*> Ord for $name {
            #[inline]
            fn cmp(&self, other: &Self) -> core::cmp::Ordering {
                let ($a, $b) = (self, other);
                $order
            }
        }

        impl<$($generics)*> PartialOrd for $name {
            #[inline]
            fn partial_cmp(&self, other: &Self) -> Option<core::cmp::Ordering> {
                Some(self.cmp(other))
            }
        }

        impl<$($generics)*> PartialEq for $name {
            fn eq(&self, other: &Self) -> bool {
                self.cmp(other).is_eq()
            }
        }

        impl<$($generics)*> Eq for $name {}
    };
}

pub(crate) use ordering;

/// Gives a validated number `Ord`.
#[derive(Clone, Copy)]
pub(crate) struct Ordered<C>(pub C);

ordering!([C: PartialOrd] Ordered<C>, |a, b| order(&a.0, &b.0));

/// Orders validated costs so that the best is the least.
#[derive(Clone)]
pub(crate) struct Best<P: Problem>(pub P::Cost);

ordering!([P: Problem] Best<P>, |a, b| if P::MAXIMIZES { order(&b.0, &a.0) } else { order(&a.0, &b.0) });
