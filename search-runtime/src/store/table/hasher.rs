//! The default hasher.
//!
//! A derived `Hash` writes a state field by field, and in a loop foldhash spends several
//! times as much on each small integer as the one multiplication here. Bytes go to foldhash.

use core::hash::{BuildHasher, Hasher};
use foldhash::SharedSeed;
use foldhash::fast::FoldHasher;

const MULTIPLIER: u64 = 0xD1B5_4A32_D192_ED03;
const LANES: usize = 4;
const LANE_MULTIPLIER: u64 = MULTIPLIER.wrapping_pow(LANES as u32);

/// Builds a quick hasher whose seed is known at compile time.
#[derive(Clone, Copy, Debug, Default)]
pub struct FixedHasher;

impl BuildHasher for FixedHasher {
    type Hasher = Accumulator;

    #[inline]
    fn build_hasher(&self) -> Accumulator {
        FastHasher::default().build_hasher()
    }
}

/// The same, with a seed.
#[derive(Clone, Copy, Debug, Default)]
pub struct FastHasher(u64);

impl FastHasher {
    pub(crate) fn with_seed(seed: u64) -> Self {
        Self(seed)
    }
}

impl BuildHasher for FastHasher {
    type Hasher = Accumulator;

    #[inline]
    fn build_hasher(&self) -> Accumulator {
        Accumulator::of(self.0 ^ 0x243F_6A88_85A3_08D3)
    }
}

/// A polynomial in the small integers. They take turns in the lanes, so that no
/// multiplication waits for the last. It leaves the last integer unmixed, since every
/// table mixes what a hasher gives.
pub struct Accumulator([u64; LANES]);

impl Accumulator {
    #[inline]
    fn of(hash: u64) -> Self {
        Self([0, 0, 0, hash])
    }
}

macro_rules! small_integers {
    ($($method:ident: $integer:ty),*) => {$(
        #[inline]
        fn $method(&mut self, value: $integer) {
            let [a, b, c, d] = self.0;
            self.0 = [b, c, d, a.wrapping_mul(LANE_MULTIPLIER) ^ u64::from(value)];
        }
    )*};
}

impl Hasher for Accumulator {
    #[inline(always)]
    fn write(&mut self, bytes: &[u8]) {
        let mut hasher = FoldHasher::with_seed(self.finish(), SharedSeed::global_fixed());
        hasher.write(bytes);
        *self = Self::of(hasher.finish());
    }

    small_integers!(write_u8: u8, write_u16: u16, write_u32: u32);

    /// The high half of the product keeps an earlier word's top bits from being lost.
    #[inline]
    fn write_u64(&mut self, value: u64) {
        let product = u128::from(self.finish()) * u128::from(MULTIPLIER);
        *self = Self::of(product as u64 ^ (product >> 64) as u64 ^ value);
    }

    #[inline]
    fn write_u128(&mut self, value: u128) {
        self.write_u64(value as u64);
        self.write_u64((value >> 64) as u64);
    }

    #[inline]
    fn write_usize(&mut self, value: usize) {
        self.write_u64(value as u64);
    }

    /// Most often it is an enum's discriminant, which the compiler knows to be small.
    #[inline]
    fn write_isize(&mut self, value: isize) {
        match i32::try_from(value) {
            Ok(small) => self.write_i32(small),
            Err(_) => self.write_u64(value as u64),
        }
    }

    #[inline]
    fn finish(&self) -> u64 {
        let [a, b, c, d] = self.0;
        let hash = a.wrapping_mul(MULTIPLIER) ^ b;
        let hash = hash.wrapping_mul(MULTIPLIER) ^ c;
        hash.wrapping_mul(MULTIPLIER) ^ d
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::collections::BTreeSet;

    /// Fields a turn of the lanes apart, or on both sides of a word, must not cancel.
    #[test]
    fn small_changes_give_distinct_hashes() {
        let hash = |digits: u64| {
            let digit = |place: u64| digits >> (2 * place) & 3;
            let mut hasher = FixedHasher.build_hasher();
            (0..6).for_each(|place| hasher.write_u8(digit(place) as u8));
            hasher.write_u64(digit(6) << 62);
            hasher.write_u8(0);
            hasher.write_u64(digit(7) << 62);
            hasher.finish()
        };
        assert_eq!((0..1 << 16).map(hash).collect::<BTreeSet<_>>().len(), 1 << 16);
    }
}
