//! The default hasher.
//!
//! A derived `Hash` writes a state field by field, and in a loop foldhash spends several
//! times as much on each small integer as the one multiplication here. Bytes go to foldhash.

use core::hash::{BuildHasher, Hasher};
use foldhash::SharedSeed;
use foldhash::fast::FoldHasher;

const MULTIPLIER: u64 = 0xD1B5_4A32_D192_ED03;

/// Builds a quick hasher whose seed is known at compile time.
#[derive(Clone, Copy, Debug, Default)]
pub struct FixedHasher;

impl BuildHasher for FixedHasher {
    type Hasher = Accumulator;

    #[inline(always)]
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

    #[inline(always)]
    fn build_hasher(&self) -> Accumulator {
        Accumulator(self.0 ^ 0x243F_6A88_85A3_08D3)
    }
}

/// It leaves the last integer unmixed, since every table mixes what a hasher gives.
pub struct Accumulator(u64);

macro_rules! small_integers {
    ($($method:ident: $integer:ty),*) => {$(
        #[inline(always)]
        fn $method(&mut self, value: $integer) {
            self.0 = self.0.wrapping_mul(MULTIPLIER) ^ u64::from(value);
        }
    )*};
}

impl Hasher for Accumulator {
    #[inline(always)]
    fn write(&mut self, bytes: &[u8]) {
        let mut hasher = FoldHasher::with_seed(self.0, SharedSeed::global_fixed());
        hasher.write(bytes);
        self.0 = hasher.finish();
    }

    small_integers!(write_u8: u8, write_u16: u16, write_u32: u32);

    /// The high half of the product keeps an earlier word's top bits from being lost.
    #[inline(always)]
    fn write_u64(&mut self, value: u64) {
        let product = u128::from(self.0) * u128::from(MULTIPLIER);
        self.0 = product as u64 ^ (product >> 64) as u64 ^ value;
    }

    #[inline(always)]
    fn write_u128(&mut self, value: u128) {
        self.write_u64(value as u64);
        self.write_u64((value >> 64) as u64);
    }

    #[inline(always)]
    fn write_usize(&mut self, value: usize) {
        self.write_u64(value as u64);
    }

    #[inline(always)]
    fn finish(&self) -> u64 {
        self.0
    }
}
