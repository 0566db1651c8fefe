//! A binary heap that grows within the memory budget.

use crate::problem::Limit;
use crate::store::Budget;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

#[derive(Clone)]
pub(crate) struct MinHeap<K>(BinaryHeap<Reverse<K>>);

impl<K: Ord> Default for MinHeap<K> {
    fn default() -> Self {
        Self(BinaryHeap::new())
    }
}

impl<K: Ord> MinHeap<K> {
    #[inline(always)]
    pub fn push(&mut self, key: K) -> bool {
        self.0.push(Reverse(key));
        self.0.len() < self.0.capacity()
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<K> {
        self.0.pop().map(|key| key.0)
    }

    #[inline(always)]
    pub fn peek(&self) -> Option<&K> {
        self.0.peek().map(|key| &key.0)
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn make_room(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        if self.0.len() < self.0.capacity() {
            return Ok(());
        }
        let mut keys = std::mem::take(&mut self.0).into_vec();
        // Many heaps serve a rare case, and stay empty.
        let outcome = if keys.is_empty() {
            budget.reserve(&mut keys, 2)
        } else {
            budget.room_for(&mut keys, 1)
        };
        self.0 = keys.into();
        outcome
    }

    pub fn bytes(&self) -> usize {
        self.0.capacity() * size_of::<K>()
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }
}
