//! The values that `checkpoint` keeps aside.

use crate::Limit;
use crate::memory::{Budget, bytes_of};
use crate::table::{Slots, scramble};
use crate::tree::Link;

/// A map from nodes to one summary's value there.
#[derive(Clone)]
pub struct Shelf<T> {
    places: Slots,
    /// Each value, with the heap memory that it owns.
    values: Vec<(T, usize)>,
    heap_bytes: usize,
}

impl<T> Default for Shelf<T> {
    fn default() -> Self {
        Self { places: Slots::default(), values: Vec::new(), heap_bytes: 0 }
    }
}

impl<T> Shelf<T> {
    pub(super) fn get(&self, node: Link) -> Option<&T> {
        let place = self.places.get(scramble(node), |_| true)?;
        Some(&self.values[place as usize].0)
    }

    pub(super) fn make_room(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        self.places.make_room(budget)?;
        budget.room_for_one(&mut self.values)
    }

    /// Overwrites, because a depth-first search uses its links again.
    pub(super) fn put(&mut self, node: Link, value: T, heap_bytes: usize) {
        let probe = self.places.find(scramble(node), |_| true);
        self.heap_bytes += heap_bytes;
        if let Some(place) = probe.found() {
            let old = std::mem::replace(&mut self.values[place as usize], (value, heap_bytes));
            self.heap_bytes -= old.1;
        } else {
            self.places.set(probe, self.values.len() as Link);
            self.values.push((value, heap_bytes));
        }
    }

    /// The memory held.
    pub fn bytes(&self) -> usize {
        self.places.bytes() + bytes_of(&self.values) + self.heap_bytes
    }

    /// Forgets the values and keeps the memory.
    pub fn clear(&mut self) {
        self.places.clear();
        self.values.clear();
        self.heap_bytes = 0;
    }
}
