//! Numbers the states that a planner has met, and finds a state's number again.

use crate::problem::{
    Fault, Invalid, Layout, Limit, Link, NONE, Problem, cold_path, is_compact, is_indexed,
};
use crate::store::table::{FastHasher, Slots, checked_len, tag_of};
use crate::store::{Budget, bytes_of};
use alloc::borrow::Cow;
use alloc::vec::Vec;

/// The most states that `Slots` can number.
const MOST_STATES: Link = 1 << 31;
/// The dense index is built once it takes no more than this many bytes for each state met, so
/// a short plan in a huge space does not pay for it.
const DENSE_BYTES_PER_STATE: usize = 512;

#[derive(Clone)]
pub(super) struct States<P> {
    len: Link,
    /// The states, unless they are compact.
    whole: Vec<P>,
    /// The compact states, one after another.
    packed: Vec<u8>,
    /// Where each compact state ends, unless all have one width.
    ends: Vec<usize>,
    /// The bytes of the compact state that was looked up last.
    scratch: Vec<u8>,
    /// The links by hash, until there is a dense index.
    hashed: Slots,
    /// The link for each index of an indexed type, or `NONE`. It is empty at first.
    dense: Vec<Link>,
    /// What `index_len` returned, for an indexed type.
    index_len: usize,
}

impl<P: Problem> States<P> {
    const WIDTH: Option<usize> = match P::LAYOUT {
        Layout::Packed { width, .. } => width,
        Layout::Whole => None,
    };

    /// The bytes of one state, apart from those whose number varies.
    pub const FIXED_BYTES: usize = match Self::WIDTH {
        Some(width) => width,
        None if is_compact::<P>() => size_of::<usize>(),
        None => size_of::<P>(),
    };

    pub fn new(index_len: usize) -> Self {
        Self {
            len: 0,
            whole: Vec::new(),
            packed: Vec::new(),
            ends: Vec::new(),
            scratch: Vec::new(),
            hashed: Slots::default(),
            dense: Vec::new(),
            index_len,
        }
    }

    /// The number of indices in this context, which is zero for a hashed type.
    pub fn index_len_in(context: &P::Context<'_>) -> Result<usize, Invalid> {
        if is_indexed::<P>() { checked_len(P::state_count(context)) } else { Ok(0) }
    }

    pub fn len(&self) -> Link {
        self.len
    }

    pub fn index_len(&self) -> usize {
        self.index_len
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.whole)
            + bytes_of(&self.packed)
            + bytes_of(&self.ends)
            + bytes_of(&self.dense)
            + self.hashed.bytes()
    }

    #[inline]
    pub fn get(&self, link: Link) -> Cow<'_, P> {
        if is_compact::<P>() {
            Cow::Owned(P::__unpack(self.packed_state(link), None))
        } else {
            Cow::Borrowed(&self.whole[link as usize])
        }
    }

    #[inline]
    fn packed_state(&self, link: Link) -> &[u8] {
        let start_of = |link: usize| match Self::WIDTH {
            Some(width) => width * link,
            None => link.checked_sub(1).map_or(0, |before| self.ends[before]),
        };
        &self.packed[start_of(link as usize)..start_of(link as usize + 1)]
    }

    /// Validates a state, and gives its link if it has one.
    #[inline]
    pub fn find(&mut self, state: &P, context: &P::Context<'_>) -> Result<Option<Link>, Invalid> {
        P::validate_state(state)?;
        if !is_indexed::<P>() {
            return Ok(self.find_hashed(state, context));
        }
        let (index, len) = (P::state_index(state, context), self.index_len);
        if let Some(&link) = self.dense.get(index) {
            return Ok((link != NONE).then_some(link));
        }
        cold_path();
        if index >= len {
            return Err(Invalid::IndexOutOfRange { index, len });
        }
        Ok(self.hashed.get(tag_of_index(index), |_| true))
    }

    #[inline]
    fn find_hashed(&mut self, state: &P, context: &P::Context<'_>) -> Option<Link> {
        let tag = tag_of(&FastHasher::default(), state, context);
        if !matches!(P::LAYOUT, Layout::Packed { is_identity: true, .. }) {
            return self.hashed.get(tag, |link| P::same_state(&self.get(link), state, context));
        }
        // Comparing bytes spares unpacking. The ignored fields come after the identity.
        self.scratch.clear();
        let identity_len = P::__pack(state, &mut self.scratch);
        let identity = &self.scratch[..identity_len];
        self.hashed.get(tag, |link| self.packed_state(link).starts_with(identity))
    }

    /// Gives the next link to a state that `find` did not find. An error adds nothing.
    pub fn insert(
        &mut self,
        state: &P,
        context: &P::Context<'_>,
        budget: &mut Budget,
    ) -> Result<(), Fault> {
        let link = self.len;
        if link == MOST_STATES {
            return Err(Invalid::TooManyNodes.into());
        }
        if is_indexed::<P>() && self.dense.is_empty() {
            self.build_dense_index_if_due(context, budget);
        }
        let index = P::state_index(state, context);
        if self.dense.is_empty() {
            let tag = match is_indexed::<P>() {
                true => tag_of_index(index),
                false => tag_of(&FastHasher::default(), state, context),
            };
            self.hashed.make_room(budget)?;
            self.store(state, budget)?;
            self.hashed.set(self.hashed.find(tag, |_| false), link);
        } else {
            self.store(state, budget)?;
            self.dense[index] = link;
        }
        self.len += 1;
        Ok(())
    }

    fn store(&mut self, state: &P, budget: &mut Budget) -> Result<(), Limit> {
        if !is_compact::<P>() {
            return budget.push(&mut self.whole, state.clone());
        }
        self.scratch.clear();
        P::__pack(state, &mut self.scratch);
        self.scratch.resize(Self::WIDTH.unwrap_or(self.scratch.len()), 0);
        budget.room_for(&mut self.packed, self.scratch.len())?;
        if Self::WIDTH.is_none() {
            budget.push(&mut self.ends, self.packed.len() + self.scratch.len())?;
        }
        self.packed.extend_from_slice(&self.scratch);
        Ok(())
    }

    /// The hash table can always go on, so the index never takes much of a memory limit.
    fn build_dense_index_if_due(&mut self, context: &P::Context<'_>, budget: &mut Budget) {
        let bytes = self.index_len.saturating_mul(size_of::<Link>());
        if bytes / DENSE_BYTES_PER_STATE > self.len as usize || bytes > budget.left() / 4 {
            return;
        }
        let Ok(mut dense) = budget.filled(NONE, self.index_len) else { return };
        for link in 0..self.len {
            if let Some(slot) = dense.get_mut(P::state_index(&self.get(link), context)) {
                *slot = link;
            }
        }
        (self.dense, self.hashed) = (dense, Slots::default());
    }
}

/// An odd multiplier maps different indices to different tags, so equal tags need no other test.
#[inline]
fn tag_of_index(index: usize) -> u32 {
    (index as u32).wrapping_mul(0x9E37_79B9)
}
