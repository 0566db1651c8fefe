//! Duplicate tables: which node, if any, already stands for a state.

mod array;
mod custom;
mod dense;
mod slots;

pub use array::Array;
pub use custom::{CustomTable, Table};
pub(crate) use dense::checked_len;
pub use slots::{Probe, Slots};

use crate::memory::Budget;
use crate::problem::{is_indexed, is_tree};
use crate::tree::{Link, NONE, Tree};
use crate::{Invalid, Limit, Problem, Storage};
use dense::Dense;
use std::fmt::{self, Debug, Formatter};
use std::hash::{BuildHasher, Hasher};

type FastHasher = foldhash::fast::FixedState;

/// What a solver needs of a table. A key is a state's hash or index.
pub trait Lookup<P: Problem> {
    /// Whether it detects duplicates at all.
    const ENABLED: bool;
    /// Whether a lookup is a likely cache miss, worth starting early.
    const SCATTERS: bool;

    /// With `seen_only`, hits need not give the right link.
    fn begin(&mut self, _seen_only: bool, _context: &P::Context<'_>) -> Result<(), Invalid> {
        Ok(())
    }

    fn key(&self, _state: &P, _context: &P::Context<'_>) -> usize {
        0
    }

    fn prefetch(&self, _key: usize) {}

    /// A guess at what `find` gives, which reads no node.
    fn likely(&self, _key: usize) -> Link {
        NONE
    }

    fn find<M: Storage<P>>(
        &self,
        sought: (usize, &P),
        tree: &Tree<P, M>,
        seen_only: bool,
        context: &P::Context<'_>,
    ) -> Result<Probe, Invalid>;

    /// Files a node at a fresh probe, and tells whether another would fit.
    fn set(&mut self, probe: Probe, link: Link, state: &P, seen_only: bool) -> bool;

    /// Whether a lookup is best made at once: each key has its own slot in
    /// `array` by now, or the table is hashed and still fits the cache.
    fn is_quick(&self) -> bool {
        false
    }

    fn array(&mut self) -> Option<&mut Array> {
        None
    }

    fn make_room(&mut self, _budget: &mut Budget) -> Result<(), Limit> {
        Ok(())
    }

    fn bytes(&self) -> usize;

    /// Forgets a query whose links were below `nodes`.
    fn clear(&mut self, nodes: Link);
}

/// The table that a problem's attributes select: hashed, dense or none.
#[derive(Clone)]
pub struct DefaultTable<H = FastHasher> {
    hasher: H,
    hashed: Slots,
    dense: Dense,
}

impl DefaultTable {
    pub(crate) fn new() -> Self {
        Self::with_hasher(FastHasher::default())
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
    const ENABLED: bool = !is_tree::<P>();
    const SCATTERS: bool = !is_tree::<P>() && !is_indexed::<P>();

    fn begin(&mut self, seen_only: bool, context: &P::Context<'_>) -> Result<(), Invalid> {
        if is_indexed::<P>() {
            self.dense.begin(P::state_count(context), seen_only)
        } else {
            Ok(())
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn key(&self, state: &P, context: &P::Context<'_>) -> usize {
        if is_indexed::<P>() {
            P::state_index(state, context)
        } else {
            tag_with(&self.hasher, state, context) as usize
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
    fn find<M: Storage<P>>(
        &self,
        (key, state): (usize, &P),
        tree: &Tree<P, M>,
        seen_only: bool,
        context: &P::Context<'_>,
    ) -> Result<Probe, Invalid> {
        if is_indexed::<P>() {
            self.dense.find(key, seen_only)
        } else {
            Ok(self
                .hashed
                .find(key as u32, |link| P::same_state(&tree[link].state, state, context)))
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn set(&mut self, probe: Probe, link: Link, _: &P, seen_only: bool) -> bool {
        if is_indexed::<P>() {
            self.dense.set(probe, link, seen_only)
        } else {
            self.hashed.set(probe, link)
        }
    }

    #[inline]
    fn is_quick(&self) -> bool {
        if is_indexed::<P>() { self.dense.array.is_laid_out() } else { self.hashed.is_small() }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn array(&mut self) -> Option<&mut Array> {
        is_indexed::<P>().then_some(&mut self.dense.array)
    }

    fn make_room(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        if is_indexed::<P>() { self.dense.make_room(budget) } else { self.hashed.make_room(budget) }
    }

    fn bytes(&self) -> usize {
        self.hashed.bytes() + self.dense.bytes()
    }

    fn clear(&mut self, nodes: Link) {
        self.hashed.clear();
        self.dense.clear(nodes);
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn hash_with<P: Problem>(hasher: &impl BuildHasher, state: &P, context: &P::Context<'_>) -> u64 {
    let mut hasher = hasher.build_hasher();
    P::hash_state(state, &mut hasher, context);
    hasher.finish()
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn tag_with<P: Problem>(hasher: &impl BuildHasher, state: &P, context: &P::Context<'_>) -> u32 {
    // Every bit of the hash must reach the top of the tag, since a user's
    // hasher may fill only a few.
    (hash_with(hasher, state, context).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as u32
}

/// A state's hash, the same in every run of one program.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn hash_of<P: Problem>(state: &P, context: &P::Context<'_>) -> u64 {
    hash_with(&FastHasher::default(), state, context)
}

/// The tag under which [`Slots`] files a state.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn tag_of<P: Problem>(state: &P, context: &P::Context<'_>) -> u32 {
    tag_with(&FastHasher::default(), state, context)
}

/// A one-to-one mix, so that equal tags mean equal numbers.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn scramble(number: u32) -> u32 {
    number.wrapping_mul(0x9E37_79B9)
}

fn unscramble(tag: u32) -> u32 {
    tag.wrapping_mul(0x144C_BC89)
}
