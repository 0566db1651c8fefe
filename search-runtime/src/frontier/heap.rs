//! A binary heap that grows within the memory budget.

use crate::problem::Limit;
use crate::store::Budget;
use alloc::collections::BinaryHeap;
use core::cmp::Reverse;

#[derive(Clone)]
pub(crate) struct MinHeap<K>(BinaryHeap<Reverse<K>>);

impl<K: Ord> Default for MinHeap<K> {
    fn default() -> Self {
        Self(BinaryHeap::new())
    }
}

impl<K: Ord> MinHeap<K> {
    #[inline]
    pub fn push(&mut self, key: K) {
        self.0.push(Reverse(key));
    }

    #[inline]
    pub fn pop(&mut self) -> Option<K> {
        self.0.pop().map(|key| key.0)
    }

    #[inline]
    pub fn peek(&self) -> Option<&K> {
        self.0.peek().map(|key| &key.0)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &K> {
        self.0.iter().map(|key| &key.0)
    }

    /// Makes room for `more` keys.
    pub fn reserve(&mut self, more: usize, budget: &mut Budget) -> Result<(), Limit> {
        if self.0.capacity() - self.0.len() >= more {
            return Ok(());
        }
        let mut keys = core::mem::take(&mut self.0).into_vec();
        let outcome = match keys.is_empty() {
            true => budget.reserve(&mut keys, more),
            false => budget.room_for(&mut keys, more),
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
