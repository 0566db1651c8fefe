//! A hashed list of states, for the small sets that strategies keep beside their nodes.

use super::states::States;
use super::table::{FastHasher, Slots, tag_of};
use super::{Budget, bytes_of};
use crate::problem::{Limit, Link, Problem};
use alloc::vec::Vec;

/// States, each with a value. One state may be inserted many times. A compact state is stored
/// packed, so that the set can count its memory.
#[derive(Clone)]
pub(crate) struct StateSet<P, V> {
    hasher: FastHasher,
    places: Slots,
    states: States<P>,
    values: Vec<V>,
}

impl<P: Problem, V> StateSet<P, V> {
    pub fn new(hasher: FastHasher) -> Self {
        Self { hasher, places: Slots::default(), states: States::default(), values: Vec::new() }
    }

    /// Whether the state was inserted with a value that passes `test`.
    #[inline]
    pub fn any(
        &self,
        state: &P,
        context: &P::Context<'_>,
        mut test: impl FnMut(&V) -> bool,
    ) -> bool {
        self.find(state, context, &mut |place| test(&self.values[place as usize])).is_some()
    }

    /// The value of a state that has been inserted once.
    pub fn get_mut(&mut self, state: &P, context: &P::Context<'_>) -> Option<&mut V> {
        let place = self.find(state, context, &mut |_| true)?;
        Some(&mut self.values[place as usize])
    }

    #[inline]
    fn find(
        &self,
        state: &P,
        context: &P::Context<'_>,
        test: &mut dyn FnMut(Link) -> bool,
    ) -> Option<Link> {
        if self.values.is_empty() {
            return None;
        }
        let matches =
            &mut |place| P::same_state(&self.states.peek(place), state, context) && test(place);
        self.places.get_rarely(tag_of(&self.hasher, state, context), matches)
    }

    #[inline]
    pub fn insert(
        &mut self,
        state: P,
        value: V,
        budget: &mut Budget,
        context: &P::Context<'_>,
    ) -> Result<(), Limit> {
        self.states.stage(&state);
        self.reserve(1, budget)?;
        self.places.insert(tag_of(&self.hasher, &state, context), self.len() as Link);
        self.states.push(state);
        self.values.push(value);
        Ok(())
    }

    /// Makes room for `more` entries.
    pub fn reserve(&mut self, more: usize, budget: &mut Budget) -> Result<(), Limit> {
        self.places.reserve(more, budget)?;
        budget.room_for(&mut self.values, more)?;
        let capacity = (self.len() + more).next_power_of_two();
        self.states.reserve(capacity, more, budget)
    }

    pub fn len(&self) -> usize {
        self.values.len()
    }

    /// The states in the order of their insertion.
    pub fn into_states(self) -> impl Iterator<Item = P> {
        (0..self.len() as Link).map(move |place| self.states.copy(place))
    }

    pub fn bytes(&self) -> usize {
        self.places.bytes() + self.states.bytes() + bytes_of(&self.values)
    }

    /// Forgets the states and keeps the memory.
    pub fn clear(&mut self) {
        self.places.clear();
        self.states.clear();
        self.values.clear();
    }

    pub fn release(&mut self) {
        *self = Self::new(self.hasher);
    }
}
