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
}

/// A map from nodes to their summaries.
#[derive(Clone)]
pub(in crate::store) struct Checkpoints<T> {
    places: Slots,
    saved: Vec<Saved<T>>,
}

impl<T> Default for Checkpoints<T> {
    fn default() -> Self {
        Self { places: Slots::default(), saved: Vec::new() }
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

    pub fn take(&mut self, node: Link) -> Option<T> {
        let place = self.places.get(scramble(node), |_| true)?;
        self.saved[place as usize].value.take()
    }

    /// Saves a value for a node that has none.
    pub fn put(&mut self, node: Link, value: T) {
        let probe = self.places.find(scramble(node), |_| true);
        if let Some(place) = probe.found() {
            self.saved[place as usize].value = Some(value);
        } else {
            self.places.set(probe, self.saved.len() as Link);
            self.saved.push(Saved { node, value: Some(value) });
        }
    }

    pub fn values(&self) -> impl Iterator<Item = &T> {
        self.saved.iter().filter_map(|saved| saved.value.as_ref())
    }

    /// Follows the nodes to their new links, and drops the entries of nodes that are gone.
    pub fn relink(&mut self, links: &[Link]) {
        self.saved.retain_mut(|saved| {
            saved.node = links.get(saved.node as usize).copied().unwrap_or(NONE);
            saved.node != NONE
        });
        self.places.vacate();
        for (place, saved) in (0..).zip(&self.saved) {
            self.places.set(self.places.find(scramble(saved.node), |_| false), place);
        }
    }

    pub fn bytes(&self) -> usize {
        self.places.bytes() + bytes_of(&self.saved)
    }

    pub fn clear(&mut self) {
        self.places.clear();
        self.saved.clear();
    }
}
