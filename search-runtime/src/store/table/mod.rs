//! Duplicate tables: which node, if any, already stands for a state.

mod array;
mod checksum;
mod custom;
mod dense;
mod hasher;
mod slots;

use array::Array;
#[cfg(not(target_os = "none"))]
pub(crate) use checksum::Checksum;
pub(crate) use checksum::mix;
pub use custom::{CustomTable, NodeId, Table};
pub(crate) use dense::checked_len;
pub use hasher::{FastHasher, FixedHasher};
pub use slots::{Probe, Slots};

use super::Budget;
use super::states::compares_bytes;
use crate::problem::{Invalid, Limit, Link, NONE, Problem, is_indexed, is_tree};
use core::fmt::{self, Debug, Formatter};
use core::hash::{BuildHasher, Hasher};
use dense::Dense;

/// What a solver needs of a table. A key is a state's hash or index, and a
/// value is a node or a set of labels.
pub trait Lookup<P: Problem> {
    /// For a strategy that keeps no table, and hashes its path.
    type Hasher: BuildHasher;
    /// Whether it detects duplicates at all.
    const ENABLED: bool;
    /// Whether a lookup is a likely cache miss, worth starting early.
    const IS_HASHED: bool;
    /// Whether it allocates outside the budget, so that the memory limit must look.
    const GROWS_ITSELF: bool = false;

    fn into_hasher(self) -> Self::Hasher;

    /// A hasher for the lesser tables of a strategy, as hard to attack as this one's.
    fn side_hasher(&self) -> FastHasher {
        FastHasher::default()
    }

    /// With `seen_only`, hits need not give the right value.
    fn begin(&mut self, seen_only: bool, context: &P::Context<'_>) -> Result<(), Invalid>;

    /// `bytes` identify a compact state.
    fn key(&self, _state: &P, _bytes: &[u8], _context: &P::Context<'_>) -> usize {
        0
    }

    fn prefetch(&self, _key: usize) {}

    /// A guess at what `find` gives, which reads no node.
    fn likely(&self, _key: usize) -> Link {
        NONE
    }

    /// Values lie below `len`, and `is_same` tells whether one stands for the state.
    fn find(
        &self,
        key: usize,
        state: &P,
        len: Link,
        seen_only: bool,
        is_same: impl FnMut(Link) -> bool,
    ) -> Option<Probe>;

    /// Why `find` gave `None`. Apart from it, a probe stays in registers.
    fn fault(&self, state: &P, context: &P::Context<'_>) -> Invalid;

    /// Files a value at a fresh probe, and tells whether another would fit.
    fn set(&mut self, probe: Probe, value: Link, state: &P, seen_only: bool) -> bool;

    /// Whether it has outgrown the cache.
    fn is_large(&self) -> bool {
        false
    }

    fn make_room(&mut self, _budget: &mut Budget) -> Result<(), Limit> {
        Ok(())
    }

    fn bytes(&self) -> usize;

    /// Forgets a query whose values were below `len`.
    fn clear(&mut self, len: Link);

    /// Frees the memory that `clear` kept.
    fn release(&mut self) {}
}

/// The table that a problem's attributes select: hashed, dense or none.
#[derive(Clone)]
pub struct DefaultTable<H = FixedHasher> {
    hasher: H,
    hashed: Slots,
    dense: Dense,
}

impl DefaultTable {
    pub(crate) fn new() -> Self {
        Self::with_hasher(FixedHasher)
    }
}

impl<H> DefaultTable<H> {
    pub(crate) fn with_hasher(hasher: H) -> Self {
        Self { hasher, hashed: Slots::default(), dense: Dense::default() }
    }
}

impl<H> Debug for DefaultTable<H> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("DefaultTable").finish_non_exhaustive()
    }
}

impl<P: Problem, H: BuildHasher> Lookup<P> for DefaultTable<H> {
    type Hasher = H;
    const ENABLED: bool = !is_tree::<P>();
    const IS_HASHED: bool = !is_tree::<P>() && !is_indexed::<P>();

    fn into_hasher(self) -> H {
        self.hasher
    }

    fn side_hasher(&self) -> FastHasher {
        side_hasher(&self.hasher)
    }

    fn begin(&mut self, seen_only: bool, context: &P::Context<'_>) -> Result<(), Invalid> {
        match is_indexed::<P>() {
            true => self.dense.begin(P::state_count(context), seen_only),
            false => Ok(()),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn key(&self, state: &P, bytes: &[u8], context: &P::Context<'_>) -> usize {
        match is_indexed::<P>() {
            true => P::state_index(state, context),
            false => tag_of_packed(&self.hasher, state, bytes, context) as usize,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn prefetch(&self, key: usize) {
        self.hashed.prefetch(key as u32);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn likely(&self, key: usize) -> Link {
        self.hashed.find(key as u32, |_| true).found().unwrap_or(0)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn find(
        &self,
        key: usize,
        _: &P,
        _: Link,
        seen_only: bool,
        is_same: impl FnMut(Link) -> bool,
    ) -> Option<Probe> {
        match is_indexed::<P>() {
            true => self.dense.find(key, seen_only),
            false => Some(self.hashed.find(key as u32, is_same)),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fault(&self, state: &P, context: &P::Context<'_>) -> Invalid {
        Invalid::IndexOutOfRange {
            index: P::state_index(state, context),
            len: P::state_count(context),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn set(&mut self, probe: Probe, value: Link, _: &P, seen_only: bool) -> bool {
        match is_indexed::<P>() {
            true => self.dense.set(probe, value, seen_only),
            false => self.hashed.set(probe, value),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_large(&self) -> bool {
        <Self as Lookup<P>>::IS_HASHED && !self.hashed.is_small()
    }

    fn make_room(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        if is_indexed::<P>() { self.dense.make_room(budget) } else { self.hashed.make_room(budget) }
    }

    fn bytes(&self) -> usize {
        self.hashed.bytes() + self.dense.bytes()
    }

    fn clear(&mut self, len: Link) {
        self.hashed.clear();
        self.dense.clear(len);
    }

    fn release(&mut self) {
        (self.hashed, self.dense) = Default::default();
    }
}

pub(crate) fn side_hasher(hasher: &impl BuildHasher) -> FastHasher {
    FastHasher::with_seed(hasher.hash_one(0_u64))
}

/// Every bit of a hash must reach the top of its tag, since a user's hasher may
/// fill only a few.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn tag_from(hash: u64) -> u32 {
    (hash.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as u32
}

/// The tag under which [`Slots`] files a state.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn tag_of<P: Problem>(
    hasher: &impl BuildHasher,
    state: &P,
    context: &P::Context<'_>,
) -> u32 {
    let mut hasher = hasher.build_hasher();
    P::hash_state(state, &mut hasher, context);
    tag_from(hasher.finish())
}

/// A tag like `tag_of`, from the bytes that identify a compact state.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn tag_of_packed<P: Problem>(
    hasher: &impl BuildHasher,
    state: &P,
    bytes: &[u8],
    context: &P::Context<'_>,
) -> u32 {
    if !compares_bytes::<P>() {
        return tag_of(hasher, state, context);
    }
    let mut hasher = hasher.build_hasher();
    hasher.write(bytes);
    tag_from(hasher.finish())
}

/// A state's hash, the same in every run of one program.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn hash_of<P: Problem>(state: &P, context: &P::Context<'_>) -> u64 {
    let mut hasher = FastHasher::default().build_hasher();
    P::hash_state(state, &mut hasher, context);
    hasher.finish()
}

/// A one-to-one mix, so that equal tags mean equal numbers.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn scramble(number: u32) -> u32 {
    number.wrapping_mul(0x9E37_79B9)
}

fn unscramble(tag: u32) -> u32 {
    tag.wrapping_mul(0x144C_BC89)
}
