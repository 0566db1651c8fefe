//! The count of the bytes that a build holds.

use crate::problem::Limit;
use crate::store::{Budget, bytes_of};
use alloc::vec::Vec;

/// Past this size a buffer grows by a quarter, so that little of it lies unused.
const DOUBLING_ENDS: usize = 1 << 20;

/// Allocates within the memory limit. Unlike a `Budget`, it also takes memory back,
/// because a build frees many buffers on its way.
pub(super) struct Memory {
    limit: Option<usize>,
    held: usize,
}

impl Memory {
    pub fn new(limit: Option<usize>) -> Self {
        Self { limit, held: 0 }
    }

    pub fn held(&self) -> usize {
        self.held
    }

    /// Raises the capacity of `buffer` to at least `capacity`.
    pub fn reserve<T>(&mut self, buffer: &mut Vec<T>, capacity: usize) -> Result<(), Limit> {
        let before = bytes_of(buffer);
        Budget::new(self.limit, self.held)?.reserve(buffer, capacity)?;
        self.held += bytes_of(buffer) - before;
        Ok(())
    }

    /// A buffer of `len` copies of `item`.
    pub fn filled<T: Clone>(&mut self, item: T, len: usize) -> Result<Vec<T>, Limit> {
        let mut buffer = Vec::new();
        self.reserve(&mut buffer, len)?;
        buffer.resize(len, item);
        Ok(buffer)
    }

    #[inline]
    pub fn push<T>(&mut self, buffer: &mut Vec<T>, item: T) -> Result<(), Limit> {
        self.push_within(buffer, item, usize::MAX)
    }

    /// Like `push`, for a buffer that will never hold more than `most` items.
    #[inline]
    pub fn push_within<T>(
        &mut self,
        buffer: &mut Vec<T>,
        item: T,
        most: usize,
    ) -> Result<(), Limit> {
        if buffer.len() == buffer.capacity() {
            self.grow(buffer, most)?;
        }
        buffer.push(item);
        Ok(())
    }

    #[cold]
    fn grow<T>(&mut self, buffer: &mut Vec<T>, most: usize) -> Result<(), Limit> {
        let len = buffer.len();
        let more = if bytes_of(buffer) < DOUBLING_ENDS { len } else { len / 4 };
        self.reserve(buffer, (len + more.max(4)).min(most))
    }

    /// Gives back the capacity that `buffer` does not use.
    #[cold]
    pub fn shrink<T>(&mut self, buffer: &mut Vec<T>) {
        self.held -= bytes_of(buffer);
        buffer.shrink_to_fit();
        self.held += bytes_of(buffer);
    }

    pub fn free<T>(&mut self, buffer: Vec<T>) {
        self.held -= bytes_of(&buffer);
    }

    /// Counts `bytes` that other code allocates, until they are released.
    #[cfg(not(target_os = "none"))]
    pub fn charge(&mut self, bytes: usize) -> Result<(), Limit> {
        Budget::new(self.limit, self.held + bytes).map(|_| self.held += bytes)
    }

    #[cfg(not(target_os = "none"))]
    pub fn release(&mut self, bytes: usize) {
        self.held -= bytes;
    }
}
