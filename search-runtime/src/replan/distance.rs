//! A state's distance to the target, in a form that D* Lite can rely on.
//!
//! The algorithm assumes that every step makes a path longer, that equally long paths compare
//! equal, and that there is an infinity. A plain [`Cost`] promises none of the three.

use crate::problem::cost::Kind;
use crate::problem::{Cost, Invalid, Problem, arithmetic, cold_path};
use core::cmp::Ordering;

/// Whether a path exists, and how much of its cost the cost type can hold. A part of a tuple that
/// has overflowed is greater than any that fits, but the parts before it still count. An overflow
/// is an error only for a start that has no cheaper path.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) struct Reach(u8);

impl Reach {
    const FINITE: Self = Self(0);
    /// Not even the first part of the cost fits.
    const OVERFLOWED: Self = Self(u8::MAX - 1);
    pub const UNREACHABLE: Self = Self(u8::MAX);

    fn with_fitting_parts(parts: u8) -> Self {
        Self(Self::OVERFLOWED.0 - parts)
    }

    /// How many leading parts of the cost are known.
    #[inline]
    pub fn fitting_parts(self) -> u8 {
        Self::OVERFLOWED.0.saturating_sub(self.0)
    }
}

/// Distances are compared by the parts of the cost that both know, and then field by field.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Distance<C> {
    pub reach: Reach,
    /// The parts that do not fit are zero.
    pub cost: C,
    /// What rounding took from a float `cost`. With it, the same steps have the same sum in any
    /// order, so a detour of equal length does not look like a change that must be passed on.
    residue: C,
    /// How many steps at the beginning of the path added nothing to `cost`. Without this count,
    /// the states on a cycle of free steps would keep each other's outdated distances alive.
    pub free_steps: u32,
}

/// A bad cost is an error even on a step that the plan does not take, as in any other search.
#[inline]
pub(super) fn validate_step(step: impl Cost) -> Result<(), Invalid> {
    match step.is_at_least_zero() {
        true => Ok(()),
        false if step.is_undefined() => Err(Invalid::NanStep),
        false => Err(Invalid::NegativeStep),
    }
}

impl<C: Cost> Distance<C> {
    pub const ZERO: Self =
        Self { reach: Reach::FINITE, cost: C::ZERO, residue: C::ZERO, free_steps: 0 };
    pub const UNREACHABLE: Self = Self { reach: Reach::UNREACHABLE, ..Self::ZERO };

    #[inline]
    pub fn of(cost: C) -> Self {
        Self { cost, ..Self::ZERO }
    }

    #[inline]
    pub fn is_finite(&self) -> bool {
        self.reach == Reach::FINITE
    }

    /// The distance from one step further away, which is greater unless it is unreachable.
    #[inline]
    pub fn plus<P: Problem<Cost = C>>(self, step: C) -> Result<Self, Invalid> {
        let is_valid = step.is_at_least_zero();
        match self.sum(step) {
            Some(sum) if is_valid && self.is_finite() && sum.cost > self.cost => Ok(sum),
            sum => {
                cold_path();
                self.plus_unusual::<P>(step, sum)
            }
        }
    }

    /// Adds a step that is invalid, closed, free or too dear, or extends no finite path.
    fn plus_unusual<P: Problem<Cost = C>>(
        self,
        step: C,
        sum: Option<Self>,
    ) -> Result<Self, Invalid> {
        validate_step(step)?;
        let free_steps = self.free_steps.saturating_add(1);
        match sum {
            _ if self.reach == Reach::UNREACHABLE || arithmetic::is_closed::<P>(step) => {
                Ok(Self::UNREACHABLE)
            }
            Some(sum) if self.is_finite() => {
                Ok(Self { free_steps, ..if sum > self { sum } else { self } })
            }
            _ => {
                let mut parts = 0..self.reach.fitting_parts();
                let cost = self.cost.add_parts(step, &mut parts).ok_or(Invalid::CostOverflow)?;
                let sum = Self { reach: Reach::with_fitting_parts(parts.end), ..Self::of(cost) };
                Ok(if sum > self { sum } else { Self { free_steps, ..self } })
            }
        }
    }

    /// A float sum is kept in two words, `cost` and `residue`. That is exact unless the terms
    /// differ by a factor beyond the type's precision.
    #[inline]
    fn sum(self, step: C) -> Option<Self> {
        let rounded = self.cost.checked_add(step)?;
        if !matches!(C::KIND, Kind::Float) {
            return Some(Self::of(rounded));
        }
        let lost = if step < self.cost { self.cost.residue(step) } else { step.residue(self.cost) };
        let lost = lost.with_residue(self.residue);
        let cost = rounded.checked_add(lost)?;
        Some(Self { cost, residue: rounded.residue(lost), ..Self::ZERO })
    }
}

impl<C: Cost> PartialOrd for Distance<C> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        if matches!(C::KIND, Kind::Opaque) && self.reach != other.reach {
            let parts = self.reach.fitting_parts().min(other.reach.fitting_parts());
            let known = |distance: &Self| distance.cost.add_parts(C::ZERO, &mut (0..parts));
            return (known(self), self.reach).partial_cmp(&(known(other), other.reach));
        }
        let fields = |at: &Self| (at.reach, at.cost, at.residue, at.free_steps);
        fields(self).partial_cmp(&fields(other))
    }
}
