//! The values that `until_expanded` keeps for the open nodes.

use crate::problem::{Limit, Link, NONE};
use crate::store::memory::retain;
use crate::store::{Budget, bytes_of};
use alloc::vec::Vec;

/// A node holds only the place of its value, so an expanded node costs four bytes however
/// large the value was.
#[derive(Clone)]
pub(in crate::store) struct Pool<T> {
    /// For each node, an index into `values`, or `NONE`.
    places: Vec<u32>,
    values: Vec<Option<T>>,
    free: Vec<u32>,
}

impl<T> Pool<T> {
    pub fn new() -> Self {
        Self { places: Vec::new(), values: Vec::new(), free: Vec::new() }
    }

    #[inline]
    pub fn get(&self, link: Link) -> Option<&T> {
        self.values.get(self.places[link as usize] as usize)?.as_ref()
    }

    pub fn values(&self) -> impl Iterator<Item = &T> {
        self.values.iter().flatten()
    }

    /// `link` is the next new link, or an old one whose value was removed.
    #[inline]
    pub fn insert(&mut self, link: Link, value: T) {
        let place = self.free.pop().unwrap_or_else(|| {
            self.values.push(None);
            self.values.len() as u32 - 1
        });
        self.values[place as usize] = Some(value);
        match self.places.get_mut(link as usize) {
            Some(old) => *old = place,
            None => self.places.push(place),
        }
    }

    #[inline]
    pub fn remove(&mut self, link: Link) {
        let place = core::mem::replace(&mut self.places[link as usize], NONE);
        if let Some(value) = self.values.get_mut(place as usize) {
            *value = None;
            self.free.push(place);
        }
    }

    /// Follows the removal of the unmarked nodes, whose values are gone already.
    pub fn retain(&mut self, is_live: &[bool]) {
        retain(&mut self.places, is_live);
    }

    /// Makes room for `nodes` nodes in all, and for `more` values.
    pub fn reserve(&mut self, nodes: usize, more: usize, budget: &mut Budget) -> Result<(), Limit> {
        budget.reserve(&mut self.places, nodes)?;
        budget.room_for(&mut self.values, more.saturating_sub(self.free.len()))?;
        budget.reserve(&mut self.free, self.values.capacity())
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.places) + bytes_of(&self.values) + bytes_of(&self.free)
    }

    pub fn clear(&mut self) {
        self.places.clear();
        self.values.clear();
        self.free.clear();
    }
}
