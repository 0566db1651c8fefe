//! Duplicate tables: which node, if any, already stands for a state.

mod array;
mod checksum;
mod custom;
mod dense;
mod hasher;
mod slots;

use array::Array;
pub(crate) use checksum::Checksum;
pub(crate) use checksum::mix;
pub use custom::{CustomTable, NodeId, Table};
pub(crate) use dense::checked_len;
pub use hasher::{FastHasher, FixedHasher};
pub(crate) use slots::LINKS;
pub use slots::{Probe, Slots};

use super::states::{States, compares_bytes};
use super::{Budget, Child};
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
    /// Whether it allocates outside the budget, so that a memory limit is checked for every node.
    const GROWS_ITSELF: bool = false;

    fn into_hasher(self) -> Self::Hasher;

    /// A hasher for a strategy's other tables, seeded from this one's so that it is as hard to
    /// attack.
    fn side_hasher(&self) -> FastHasher {
        FastHasher::default()
    }

    /// Prepares a query. With `seen_only`, `find` tells only whether a state was seen, so a
    /// dense table needs one bit for it.
    fn begin(&mut self, seen_only: bool, context: &P::Context<'_>) -> Result<(), Invalid>;

    /// The state's hash or index. `bytes` identify the state if it is compact.
    fn key(&self, _state: &P, _bytes: &[u8], _context: &P::Context<'_>) -> usize {
        0
    }

    fn prefetch(&self, _key: usize) {}

    /// Hashes a state that is stored whole, and starts to fetch its place in a hashed table.
    #[inline]
    fn start_lookup(&self, state: &P, context: &P::Context<'_>) -> u32 {
        let key = self.key(state, &[], context);
        self.prefetch(key);
        key as u32
    }

    /// Starts the lookups of children that have been set aside, so that their cache misses overlap.
    #[inline]
    fn start_lookups(&self, children: &mut [Option<Child<P>>], context: &P::Context<'_>) {
        for child in children {
            let Some(child) = child else { return };
            child.hash = Some(self.start_lookup(&child.state, context));
        }
    }

    /// A guess at what `find` gives, which reads no node.
    fn likely(&self, _key: usize) -> Link {
        NONE
    }

    /// Looks a state up. Valid values lie below `len`, and `is_same` tells whether one stands for
    /// the state. `None` is an error, which `fault` describes.
    fn find(
        &self,
        key: usize,
        state: &P,
        len: Link,
        seen_only: bool,
        is_same: impl FnMut(Link) -> bool,
    ) -> Option<Probe>;

    /// Looks up a staged state in a table of the library's own, whose values are links to `states`.
    #[inline(always)]
    fn look_up(
        &self,
        state: &P,
        states: &States<P>,
        seen_only: bool,
        context: &P::Context<'_>,
    ) -> Result<Probe, Invalid> {
        if !Self::ENABLED {
            return Ok(Probe::MISS);
        }
        let key = self.key(state, states.identity(), context);
        let is_same = |link| states.equals_staged(link, state, context);
        match self.find(key, state, LINKS, seen_only, is_same) {
            Some(probe) => Ok(probe),
            None => Err(self.fault(key, context)),
        }
    }

    /// Why `find` gave `None`. It is a call of its own so that `find` can return in registers.
    fn fault(&self, key: usize, context: &P::Context<'_>) -> Invalid;

    /// Stores a value where a lookup has just ended. There must be room for it.
    fn set(&mut self, probe: Probe, value: Link, state: &P, seen_only: bool);

    /// Whether it has outgrown the cache.
    fn is_large(&self) -> bool {
        false
    }

    /// Makes room for `more` states.
    fn make_room(&mut self, _more: usize, _budget: &mut Budget) -> Result<(), Limit> {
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
        if const { is_indexed::<P>() } {
            self.dense.begin(P::state_count(context), seen_only)
        } else {
            Ok(())
        }
    }

    #[inline(always)]
    fn key(&self, state: &P, bytes: &[u8], context: &P::Context<'_>) -> usize {
        if const { is_indexed::<P>() } {
            P::state_index(state, context)
        } else {
            tag_of_packed(&self.hasher, state, bytes, context) as usize
        }
    }

    #[inline]
    fn prefetch(&self, key: usize) {
        self.hashed.prefetch(key as u32);
    }

    #[inline]
    fn likely(&self, key: usize) -> Link {
        self.hashed.find(key as u32, |_| true).found().unwrap_or(0)
    }

    #[inline(always)]
    fn find(
        &self,
        key: usize,
        _: &P,
        _: Link,
        seen_only: bool,
        is_same: impl FnMut(Link) -> bool,
    ) -> Option<Probe> {
        if const { is_indexed::<P>() } {
            self.dense.find(key, seen_only)
        } else {
            Some(self.hashed.find(key as u32, is_same))
        }
    }

    #[cold]
    #[inline(never)]
    fn fault(&self, key: usize, context: &P::Context<'_>) -> Invalid {
        Invalid::IndexOutOfRange { index: key, len: P::state_count(context) }
    }

    #[inline]
    fn set(&mut self, probe: Probe, value: Link, _: &P, seen_only: bool) {
        if const { is_indexed::<P>() } {
            self.dense.set(probe, value, seen_only)
        } else {
            self.hashed.set(probe, value)
        }
    }

    #[inline]
    fn is_large(&self) -> bool {
        <Self as Lookup<P>>::IS_HASHED && !self.hashed.is_small()
    }

    fn make_room(&mut self, more: usize, budget: &mut Budget) -> Result<(), Limit> {
        if const { is_indexed::<P>() } {
            self.dense.make_room(more, budget)
        } else {
            self.hashed.reserve(more, budget)
        }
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
#[inline]
pub(crate) fn tag_from(hash: u64) -> u32 {
    (hash.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as u32
}

/// The tag under which [`Slots`] files a state.
#[inline]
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
#[inline]
pub(crate) fn tag_of_packed<P: Problem>(
    hasher: &impl BuildHasher,
    state: &P,
    bytes: &[u8],
    context: &P::Context<'_>,
) -> u32 {
    if const { !compares_bytes::<P>() } {
        return tag_of(hasher, state, context);
    }
    let mut hasher = hasher.build_hasher();
    hasher.write(bytes);
    tag_from(hasher.finish())
}

/// A state's hash, the same in every run of one program.
#[inline]
pub(crate) fn hash_of<P: Problem>(state: &P, context: &P::Context<'_>) -> u64 {
    let mut hasher = FastHasher::default().build_hasher();
    P::hash_state(state, &mut hasher, context);
    hasher.finish()
}

/// A one-to-one mix, so that equal tags mean equal numbers.
#[inline]
pub(crate) fn scramble(number: u32) -> u32 {
    number.wrapping_mul(0x9E37_79B9)
}

fn unscramble(tag: u32) -> u32 {
    tag.wrapping_mul(0x144C_BC89)
}
