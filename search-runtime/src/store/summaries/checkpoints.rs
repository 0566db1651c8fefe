//! The values that `checkpoint` keeps aside.

use crate::problem::{Limit, Link, NONE};
use crate::store::table::{Slots, scramble};
use crate::store::{Budget, bytes_of};
use alloc::vec::Vec;

#[derive(Clone)]
struct Saved<T> {
    node: Link,
    /// `None` once the node is gone, until its link is used again.
    value: Option<T>,
    heap_bytes: usize,
}

/// A map from nodes to their summaries.
#[derive(Clone)]
pub(in crate::store) struct Checkpoints<T> {
    places: Slots,
    saved: Vec<Saved<T>>,
    heap_bytes: usize,
}

impl<T> Default for Checkpoints<T> {
    fn default() -> Self {
        Self { places: Slots::default(), saved: Vec::new(), heap_bytes: 0 }
    }
}

impl<T> Checkpoints<T> {
    pub fn get(&self, node: Link) -> Option<&T> {
        let place = self.places.get(scramble(node), |_| true)?;
        self.saved[place as usize].value.as_ref()
    }

    pub fn make_room(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        self.places.make_room(budget)?;
        budget.room_for(&mut self.saved, 1)
    }

    pub fn forget(&mut self, node: Link) {
        if let Some(place) = self.places.get(scramble(node), |_| true) {
            let saved = &mut self.saved[place as usize];
            self.heap_bytes -= core::mem::take(&mut saved.heap_bytes);
            saved.value = None;
        }
    }

    pub fn put(&mut self, node: Link, value: T, heap_bytes: usize) {
        let (probe, saved) = (
            self.places.find(scramble(node), |_| true),
            Saved { node, value: Some(value), heap_bytes },
        );
        self.heap_bytes += heap_bytes;
        if let Some(place) = probe.found() {
            self.heap_bytes -=
                core::mem::replace(&mut self.saved[place as usize], saved).heap_bytes;
        } else {
            self.places.set(probe, self.saved.len() as Link);
            self.saved.push(saved);
        }
    }

    pub fn recount(&mut self, heap_bytes: impl Fn(&T) -> usize) {
        for saved in &mut self.saved {
            saved.heap_bytes = saved.value.as_ref().map_or(0, &heap_bytes);
        }
        self.heap_bytes = self.saved.iter().map(|saved| saved.heap_bytes).sum();
    }

    /// Follows the nodes to their new links, and drops those of nodes that are gone.
    pub fn relink(&mut self, links: &[Link]) {
        self.saved.retain_mut(|saved| {
            saved.node = links.get(saved.node as usize).copied().unwrap_or(NONE);
            saved.node != NONE
        });
        self.heap_bytes = self.saved.iter().map(|saved| saved.heap_bytes).sum();
        self.places.vacate();
        for (place, saved) in (0..).zip(&self.saved) {
            self.places.set(self.places.find(scramble(saved.node), |_| false), place);
        }
    }

    pub fn bytes(&self) -> usize {
        self.places.bytes() + bytes_of(&self.saved) + self.heap_bytes
    }

    pub fn clear(&mut self) {
        self.places.clear();
        self.saved.clear();
        self.heap_bytes = 0;
    }
}
