//! A state's distance to the target, in a form that D* Lite can rely on.
//!
//! The algorithm assumes that every step makes a path longer, that equally long paths compare
//! equal, and that there is an infinity. A plain [`Cost`] promises none of the three.

use crate::problem::cost::Kind;
use crate::problem::{Cost, Invalid, Problem, arithmetic, cold_path};

/// Whether a path exists, and whether the cost type can hold its cost.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Reach {
    Finite,
    /// An overflow is an error only for a start that has no cheaper path.
    Overflowed,
    Unreachable,
}

/// Distances are compared field by field, in this order.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) struct Distance<C> {
    pub reach: Reach,
    pub cost: C,
    /// What rounding took from a float `cost`. With it, the same steps have the same sum in any
    /// order, so a detour of equal length does not look like a change that must be passed on.
    residue: C,
    /// How many steps at the beginning of the path added nothing to `cost`. Without this count,
    /// the states on a cycle of free steps would keep each other's outdated distances alive.
    pub free_steps: u32,
}

impl<C: Cost> Distance<C> {
    pub const ZERO: Self =
        Self { reach: Reach::Finite, cost: C::ZERO, residue: C::ZERO, free_steps: 0 };
    pub const UNREACHABLE: Self = Self { reach: Reach::Unreachable, ..Self::ZERO };

    #[inline]
    pub fn is_finite(&self) -> bool {
        self.reach == Reach::Finite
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
        let free_steps = self.free_steps.saturating_add(1);
        match sum {
            _ if step.is_undefined() => Err(Invalid::NanStep),
            _ if !step.is_at_least_zero() => Err(Invalid::NegativeStep),
            _ if self.reach == Reach::Unreachable || arithmetic::is_closed::<P>(step) => {
                Ok(Self::UNREACHABLE)
            }
            Some(sum) if self.is_finite() && sum > self => Ok(Self { free_steps, ..sum }),
            Some(_) => Ok(Self { free_steps, ..self }),
            None => Ok(Self { reach: Reach::Overflowed, free_steps, ..self }),
        }
    }

    /// A float sum is kept in two words, `cost` and `residue`. That is exact unless the terms
    /// differ by a factor beyond the type's precision.
    #[inline]
    fn sum(self, step: C) -> Option<Self> {
        let rounded = self.cost.checked_add(step)?;
        if !matches!(C::KIND, Kind::Float) {
            return Some(Self { cost: rounded, ..Self::ZERO });
        }
        let lost = if step < self.cost { self.cost.residue(step) } else { step.residue(self.cost) };
        let lost = lost.with_residue(self.residue);
        let cost = rounded.checked_add(lost)?;
        Some(Self { cost, residue: rounded.residue(lost), ..Self::ZERO })
    }
}
