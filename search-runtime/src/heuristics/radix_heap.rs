//! The open list of the tables' search: a radix heap.
//!
//! Dijkstra's algorithm never queues a key below the least one so far. A key that differs from
//! that least key only in its low bits goes to a *near* bucket, of which each key has its own.
//! Any other key goes to a *far* bucket, chosen by the highest digit in which it differs. When
//! the near buckets are empty, the first far bucket is spread over the buckets before it.
//!
//! Road networks need it: with a binary heap, a table of distances or landmarks for one takes
//! about a sixth more instructions. The digest of a large saved table also depends on its order
//! of ties.

use crate::problem::Limit;
use crate::store::{Budget, bytes_of};
use alloc::vec::Vec;

const DIGIT_BITS: u32 = 6;
const RADIX: usize = 1 << DIGIT_BITS;
/// An empty bucket keeps a buffer of up to this size for its next entries.
const KEPT_NEAR_BYTES: usize = 256;
const KEPT_FAR_BYTES: usize = 8 << 10;
/// A bucket that is being drained is shrunk only if that frees at least this much.
const SHRINK_BYTES: usize = 2 << 20;

/// `u64` or `u128`.
pub(super) trait Key: Copy + Ord + Into<u128> {
    /// The low bits of `bits`.
    fn truncated(bits: u128) -> Self;
}

impl Key for u64 {
    #[inline]
    fn truncated(bits: u128) -> Self {
        bits as u64
    }
}

impl Key for u128 {
    #[inline]
    fn truncated(bits: u128) -> Self {
        bits
    }
}

/// A set of numbers below 4,096 whose least member is found in two steps.
struct Occupied {
    words: [u64; 64],
    /// A bit for each word that is not zero.
    summary: u64,
}

impl Occupied {
    const EMPTY: Self = Self { words: [0; 64], summary: 0 };

    #[inline]
    fn insert(&mut self, number: usize) {
        self.words[number / 64 % 64] |= 1 << (number % 64);
        self.summary |= 1 << (number / 64 % 64);
    }

    #[inline]
    fn remove(&mut self, number: usize) {
        let word = &mut self.words[number / 64 % 64];
        *word &= !(1 << (number % 64));
        self.summary &= !(u64::from(*word == 0) << (number / 64 % 64));
    }

    #[inline]
    fn first(&self) -> Option<usize> {
        let word = self.summary.trailing_zeros() as usize;
        self.words.get(word).map(|bits| word * 64 + bits.trailing_zeros() as usize)
    }
}

/// A priority queue for keys that never fall. Items with equal keys leave last in, first out.
pub(super) struct RadixHeap<K, T> {
    least: K,
    /// Their number is a power of two. A near bucket has one key, so it stores none.
    near: Vec<Vec<T>>,
    near_bits: u32,
    /// `RADIX` buckets for each digit above the near bits, up to the highest that has been used.
    far: Vec<Vec<(K, T)>>,
    near_occupied: Occupied,
    far_occupied: Occupied,
}

impl<K: Key, T> RadixHeap<K, T> {
    /// A queue with about `near` near buckets, but at most 4,096.
    pub fn new(near: usize, memory: &mut Budget) -> Result<Self, Limit> {
        let (near_bits, mut near) = (near.clamp(1, 4096).ilog2(), Vec::new());
        memory.reserve(&mut near, 1 << near_bits)?;
        near.resize_with(1 << near_bits, Vec::new);
        Ok(Self {
            least: K::truncated(0),
            near,
            near_bits,
            far: Vec::new(),
            near_occupied: Occupied::EMPTY,
            far_occupied: Occupied::EMPTY,
        })
    }

    /// The key of the items that `pop` gives.
    #[inline]
    pub fn least(&self) -> K {
        self.least
    }

    #[inline]
    fn near_bucket(&self, key: K) -> usize {
        key.into() as usize & (self.near.len() - 1)
    }

    /// `key` must not be below `least()`.
    #[inline(always)]
    pub fn push(&mut self, key: K, item: T, memory: &mut Budget) -> Result<(), Limit> {
        let difference = key.into() ^ self.least.into();
        if difference < self.near.len() as u128 {
            let bucket = self.near_bucket(key);
            self.near_occupied.insert(bucket);
            return memory.push_within(&mut self.near[bucket], item, usize::MAX);
        }
        let level = (difference.ilog2() - self.near_bits) / DIGIT_BITS;
        let digit = (key.into() >> (self.near_bits + level * DIGIT_BITS)) as usize % RADIX;
        let bucket = level as usize * RADIX + digit;
        if bucket >= self.far.len() {
            self.add_far_buckets((level as usize + 1) * RADIX, memory)?;
        }
        self.far_occupied.insert(bucket);
        memory.push_within(&mut self.far[bucket], (key, item), usize::MAX)
    }

    #[cold]
    fn add_far_buckets(&mut self, len: usize, memory: &mut Budget) -> Result<(), Limit> {
        memory.reserve(&mut self.far, len)?;
        self.far.resize_with(len, Vec::new);
        Ok(())
    }

    /// An item whose key is `least()`, if one is left.
    #[inline]
    pub fn pop(&mut self, memory: &mut Budget) -> Option<T> {
        let bucket = self.near_bucket(self.least);
        let bucket = &mut self.near[bucket];
        if bytes_of(bucket) > KEPT_NEAR_BYTES {
            // One cost can have millions of states, whose children need the memory.
            let used = size_of_val(bucket.as_slice());
            if used == 0 || bytes_of(bucket) > used + used / 4 + SHRINK_BYTES {
                memory.shrink(bucket);
            }
        }
        bucket.pop()
    }

    /// Raises `least()` to the next key, once `pop` has given `None`. Tells whether there is one.
    #[inline]
    pub fn advance(&mut self, memory: &mut Budget) -> Result<bool, Limit> {
        let drained = self.near_bucket(self.least);
        self.near_occupied.remove(drained);
        let Some(next) = self.near_occupied.first() else { return self.spread(memory) };
        self.least = K::truncated(self.least.into() ^ (drained ^ next) as u128);
        Ok(true)
    }

    /// Advances to the least key of the first far bucket, and files that bucket's entries anew.
    fn spread(&mut self, memory: &mut Budget) -> Result<bool, Limit> {
        let Some(bucket) = self.far_occupied.first() else { return Ok(false) };
        self.far_occupied.remove(bucket);
        let mut entries = core::mem::take(&mut self.far[bucket]);
        self.least = entries.iter().map(|entry| entry.0).min().unwrap_or(self.least);
        for (key, item) in entries.drain(..) {
            self.push(key, item, memory)?;
        }
        if bytes_of(&entries) > KEPT_FAR_BYTES {
            memory.shrink(&mut entries);
        }
        self.far[bucket] = entries;
        Ok(true)
    }

    pub fn free(mut self, memory: &mut Budget) {
        self.near.drain(..).for_each(|bucket| memory.free(bucket));
        self.far.drain(..).for_each(|bucket| memory.free(bucket));
        memory.free(self.near);
        memory.free(self.far);
    }
}
