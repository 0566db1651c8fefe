//! A hashed list of states, for the small sets that strategies keep beside their nodes.

use super::table::{FastHasher, Slots, tag_of};
use super::{Budget, bytes_of};
use crate::problem::{Limit, Link, Problem};
use alloc::vec::Vec;

/// States, each with a value. One state may be inserted many times.
#[derive(Clone)]
pub(crate) struct StateSet<P, V> {
    hasher: FastHasher,
    places: Slots,
    entries: Vec<(P, V)>,
}

impl<P: Problem, V> StateSet<P, V> {
    pub fn new(hasher: FastHasher) -> Self {
        Self { hasher, places: Slots::default(), entries: Vec::new() }
    }

    /// Whether the state was inserted with a value that passes `test`.
    #[inline]
    pub fn any(
        &self,
        state: &P,
        context: &P::Context<'_>,
        mut test: impl FnMut(&V) -> bool,
    ) -> bool {
        let matches = |place: Link| {
            let (known, value) = &self.entries[place as usize];
            P::same_state(known, state, context) && test(value)
        };
        !self.entries.is_empty()
            && self.places.find(tag_of(&self.hasher, state, context), matches).found().is_some()
    }

    #[inline]
    pub fn insert(
        &mut self,
        state: P,
        value: V,
        budget: &mut Budget,
        context: &P::Context<'_>,
    ) -> Result<(), Limit> {
        self.make_room(budget)?;
        self.places.insert(tag_of(&self.hasher, &state, context), self.entries.len() as Link);
        self.entries.push((state, value));
        Ok(())
    }

    /// Makes room for one more entry.
    pub fn make_room(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        self.places.make_room(budget)?;
        budget.room_for(&mut self.entries, 1)
    }

    /// Makes room for `more` entries at once, which spares growing the table step by step.
    pub fn reserve(&mut self, more: usize, budget: &mut Budget) -> Result<(), Limit> {
        self.places.reserve(more, budget)?;
        budget.room_for(&mut self.entries, more)
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// The states in the order of their insertion.
    pub fn into_states(self) -> impl Iterator<Item = P> {
        self.entries.into_iter().map(|entry| entry.0)
    }

    pub fn bytes(&self) -> usize {
        self.places.bytes() + bytes_of(&self.entries)
    }

    /// Forgets the states and keeps the memory.
    pub fn clear(&mut self) {
        self.places.clear();
        self.entries.clear();
    }

    pub fn release(&mut self) {
        *self = Self::new(self.hasher);
    }
}
