//! The open list: a binary heap in which any entry can be changed or removed.

use super::key::Key;
use crate::problem::{Cost, Invalid, Limit, Link, NONE};
use crate::store::{Budget, bytes_of};
use alloc::vec::Vec;

#[derive(Clone, Copy)]
pub(super) struct Queued<C> {
    pub key: Key<C>,
    pub link: Link,
}

#[derive(Clone)]
pub(super) struct OpenList<C> {
    heap: Vec<Queued<C>>,
    /// For each node, its position in the heap, or `NONE`.
    positions: Vec<u32>,
}

impl<C: Cost> OpenList<C> {
    pub const fn new() -> Self {
        Self { heap: Vec::new(), positions: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.heap.len()
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.heap) + bytes_of(&self.positions)
    }

    /// Lets the list hold the node `link`, which is the newest. A second call does no harm.
    #[inline]
    pub fn register(&mut self, link: Link, budget: &mut Budget) -> Result<(), Limit> {
        self.positions.truncate(link as usize);
        budget.push(&mut self.positions, NONE)
    }

    #[inline]
    pub fn contains(&self, link: Link) -> bool {
        self.positions[link as usize] != NONE
    }

    #[inline]
    pub fn first(&self) -> Option<Queued<C>> {
        self.heap.first().copied()
    }

    /// Inserts an entry, or changes the key of the one that has its link.
    #[inline]
    pub fn set(&mut self, entry: Queued<C>, budget: &mut Budget) -> Result<(), Limit> {
        match self.positions[entry.link as usize] {
            NONE => {
                budget.push(&mut self.heap, entry)?;
                self.sift_up(self.heap.len() - 1, entry);
            }
            position => self.replace(position as usize, entry),
        }
        Ok(())
    }

    #[inline]
    pub fn remove(&mut self, link: Link) {
        let position = core::mem::replace(&mut self.positions[link as usize], NONE);
        if position != NONE
            && let Some(last) = self.heap.pop()
            && last.link != link
        {
            self.replace(position as usize, last);
        }
    }

    /// Gives every entry a new key, in linear time. After an error the list still has the same
    /// links, but it must be reordered again before its order is used.
    pub fn reorder(
        &mut self,
        mut key_of: impl FnMut(Link) -> Result<Key<C>, Invalid>,
    ) -> Result<(), Invalid> {
        for entry in &mut self.heap {
            entry.key = key_of(entry.link)?;
        }
        for position in (0..self.heap.len() / 2).rev() {
            self.sift_down(position, self.heap[position]);
        }
        Ok(())
    }

    fn replace(&mut self, position: usize, entry: Queued<C>) {
        if entry.key.precedes(&self.heap[position].key) {
            self.sift_up(position, entry);
        } else {
            self.sift_down(position, entry);
        }
    }

    #[inline]
    fn sift_up(&mut self, mut hole: usize, entry: Queued<C>) {
        while hole > 0 && entry.key.precedes(&self.heap[(hole - 1) / 2].key) {
            self.put(hole, self.heap[(hole - 1) / 2]);
            hole = (hole - 1) / 2;
        }
        self.put(hole, entry);
    }

    #[inline]
    fn sift_down(&mut self, mut hole: usize, entry: Queued<C>) {
        while let Some(left) = self.heap.get(2 * hole + 1) {
            let right = self.heap.get(2 * hole + 2);
            let child = 2 * hole
                + 1
                + usize::from(right.is_some_and(|right| right.key.precedes(&left.key)));
            if !self.heap[child].key.precedes(&entry.key) {
                break;
            }
            self.put(hole, self.heap[child]);
            hole = child;
        }
        self.put(hole, entry);
    }

    #[inline]
    fn put(&mut self, position: usize, entry: Queued<C>) {
        self.heap[position] = entry;
        self.positions[entry.link as usize] = position as u32;
    }
}
