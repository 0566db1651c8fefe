//! The layers in which all workers advance together.

use crate::problem::arithmetic::is_beyond;
use crate::problem::{Cost, Problem};
use serde::{Deserialize, Serialize};

/// A depth or a score, whichever the strategy orders by. The other is zero.
#[derive(Clone, Copy, PartialEq, PartialOrd, Serialize, Deserialize)]
pub struct Layer<C> {
    pub depth: u32,
    pub score: C,
}

impl<C: Cost> Layer<C> {
    pub fn at(depth: u32) -> Self {
        Self { depth, score: C::ZERO }
    }

    #[inline]
    pub fn is_within<P: Problem<Cost = C>>(self, bound: Self) -> bool {
        self.depth <= bound.depth && !is_beyond::<P>(self.score, bound.score)
    }
}
