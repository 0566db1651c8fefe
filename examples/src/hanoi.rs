//! The towers of Hanoi with four pegs.

use search_runtime::Search;
use std::fmt::{self, Debug, Formatter};

/// One more has more states than a search can number.
pub const MAX_DISCS: u32 = 15;

/// Moves the top disc from one peg to another.
#[derive(Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "cluster", derive(serde::Serialize, serde::Deserialize))]
pub struct Move(u8, u8);

/// The peg of each disc in two bits, the smallest disc lowest. The context is
/// the number of discs; all begin on peg 0 and end on peg 3. The `range` is
/// what lets `layers()` pack the state.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Search)]
#[cfg_attr(feature = "cluster", derive(serde::Serialize, serde::Deserialize))]
#[search(context = u32, action = Move, successors = |towers, discs| towers.moves(*discs))]
#[search(goal = |towers, discs| *towers == Towers::solved(*discs))]
#[search(index = |towers, _| towers.0 as usize, index_len = |discs| 4_usize.saturating_pow(*discs))]
pub struct Towers(#[search(range = 0..=u32::MAX)] pub u32);

impl Towers {
    /// All of 1 to 16 discs on the last peg.
    #[inline]
    pub fn solved(discs: u32) -> Self {
        Self(u32::MAX >> (32 - 2 * discs))
    }

    /// Between two pegs there is one legal move, unless both are empty.
    #[inline]
    pub fn moves(self, discs: u32) -> impl Iterator<Item = (Move, Self)> {
        let low_bits = Self::solved(discs).0 & 0x5555_5555;
        let tops: [u32; 4] = std::array::from_fn(|peg| {
            let differs = self.0 ^ (peg as u32 * 0x5555_5555);
            (!(differs | differs >> 1) & low_bits).trailing_zeros()
        });
        const PAIRS: &[(u8, u8); 6] = &[(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)];
        PAIRS.iter().filter_map(move |&(a, b)| {
            let (on_a, on_b) = (tops[usize::from(a % 4)], tops[usize::from(b % 4)]);
            let next = Self(self.0 ^ u32::from(a ^ b).checked_shl(on_a.min(on_b))?);
            Some((if on_a < on_b { Move(a, b) } else { Move(b, a) }, next))
        })
    }
}

/// The figures by which complete searches of a puzzle are published.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Census {
    /// The number of states.
    pub states: u64,
    /// The most moves that any state is from the start.
    pub depth: usize,
    /// The most states at one depth.
    pub widest: u64,
}

impl Census {
    /// From the number of states at each depth.
    pub fn of(counts: &[u64]) -> Self {
        let widest = counts.iter().copied().max().unwrap_or(0);
        Self { states: counts.iter().sum(), depth: counts.len().saturating_sub(1), widest }
    }
}

impl Debug for Move {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}>{}", self.0, self.1)
    }
}

/// The peg of each disc, from the largest that has left peg 0 to the smallest.
impl Debug for Towers {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        (0..=self.0.max(1).ilog2() / 2)
            .rev()
            .try_for_each(|disc| write!(f, "{}", self.0 >> (2 * disc) & 3))
    }
}
