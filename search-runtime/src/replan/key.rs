//! The order in which inconsistent states are expanded.

use super::distance::Distance;
use crate::problem::cost::Kind;
use crate::problem::{Cost, Invalid, Problem, arithmetic};

/// The band of a key whose score does not fit the cost type.
const OVERFLOWED: u64 = u64::MAX - 1;
/// The band of a state that the start cannot reach, according to `heuristic_to`.
const DEAD_END: u64 = u64::MAX;

/// D* Lite's key: the distance plus the estimate from the start, and then the distance alone.
#[derive(Clone, Copy)]
pub(super) struct Key<C> {
    /// For floats, the score without its last bits, so that scores which differ only by rounding
    /// tie. The tie then puts a state after those that its distance depends on. For exact costs
    /// it is zero, unless it is one of the two constants above.
    band: u64,
    pub score: C,
    cost: C,
    free_steps: u32,
}

impl<C: Cost> Key<C> {
    const IS_FLOAT: bool = matches!(C::KIND, Kind::Float);
    /// A band is 8 neighbouring values of an `f32`, or 256 of an `f64`.
    const DROPPED_BITS: u32 = if size_of::<C>() < 8 { 3 } else { 8 };

    #[inline]
    pub fn new<P: Problem<Cost = C>>(distance: Distance<C>, estimate: C) -> Result<Self, Invalid> {
        let Distance { cost, free_steps, .. } = distance;
        let is_known = distance.reach.fitting_parts() > 0;
        let (band, score) = match arithmetic::score::<P>(cost, estimate) {
            Ok(Some(score)) if is_known => (Self::band_of(score), score),
            // A tuple can overflow in its last part and still be small, so it must not go last.
            // The sum is at least as great as each of its terms.
            Err(Invalid::CostOverflow) if is_known && matches!(C::KIND, Kind::Opaque) => {
                (0, if cost < estimate { estimate } else { cost })
            }
            Ok(Some(_)) | Err(Invalid::CostOverflow) => (OVERFLOWED, C::ZERO),
            Ok(None) => (DEAD_END, C::ZERO),
            Err(cause) => return Err(cause),
        };
        Ok(Self { band, score, cost, free_steps })
    }

    #[inline]
    fn band_of(score: C) -> u64 {
        // Rounding to the nearest band keeps whole numbers away from the borders between bands.
        let half = 1 << (Self::DROPPED_BITS - 1);
        if Self::IS_FLOAT {
            (score.rank(C::DEFAULT_EPSILON) + half) >> Self::DROPPED_BITS
        } else {
            0
        }
    }

    /// Whether the score is a cost, and so neither an overflow nor a dead end.
    #[inline]
    pub fn is_finite(&self) -> bool {
        self.band < OVERFLOWED
    }

    #[inline]
    pub fn has_overflowed(&self) -> bool {
        self.band == OVERFLOWED
    }

    #[inline]
    pub fn precedes(&self, other: &Self) -> bool {
        if self.band != other.band {
            self.band < other.band
        } else if !Self::IS_FLOAT && self.score != other.score {
            self.score < other.score
        } else {
            (self.cost, self.free_steps) < (other.cost, other.free_steps)
        }
    }
}
