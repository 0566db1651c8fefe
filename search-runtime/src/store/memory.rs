//! Growth that respects the memory limit and survives a refused allocation.

use super::sys;
use crate::problem::Limit;
use alloc::vec::Vec;

/// Room is made for at most this many nodes at a time.
pub(super) const LARGEST_BATCH: usize = 1024;
const HUGE_PAGE: usize = 2 << 20;
/// From this size on, a buffer is made of whole huge pages.
const HUGE_BUFFER: usize = 2 * HUGE_PAGE;
/// Left for the allocator's header, so that header and buffer together fill
/// whole huge pages. The kernel then aligns the mapping and keeps it aligned.
const HEADER_ROOM: usize = 128;
/// Past this size a buffer grows by a quarter, so little of it lies unused.
const DOUBLING_ENDS: usize = 1 << 20;
const FIRST_BYTES: usize = 4096;
const FIRST_ITEMS: usize = 128;

/// The bytes that a search may still allocate.
pub struct Budget {
    left: usize,
    limit: Option<usize>,
}

impl Budget {
    pub(crate) fn new(limit: Option<usize>, held: usize) -> Result<Self, Limit> {
        let left = limit.unwrap_or(usize::MAX).checked_sub(held);
        left.map(|left| Self { left, limit }).ok_or(Limit::Memory)
    }

    /// For work that no memory limit covers.
    pub(crate) fn unlimited() -> Self {
        Self { left: usize::MAX, limit: None }
    }

    /// A budget of which `held` bytes are spent, and `left` are not.
    pub(crate) fn with_left(held: usize, left: usize) -> Self {
        Self { left, limit: Some(held + left) }
    }

    pub(crate) fn left(&self) -> usize {
        self.left
    }

    /// The bytes that are spent, with or without a limit.
    pub(crate) fn held(&self) -> usize {
        self.limit.unwrap_or(usize::MAX) - self.left
    }

    /// The limit, and how much of it is spent.
    pub(crate) fn usage(&self) -> Option<(usize, usize)> {
        self.limit.map(|limit| (limit, limit - self.left))
    }

    /// Makes room for `more` items in a buffer that may grow large.
    #[inline]
    pub(crate) fn room_for<T>(&mut self, buffer: &mut Vec<T>, more: usize) -> Result<(), Limit> {
        if buffer.capacity() - buffer.len() >= more {
            return Ok(());
        }
        self.grow(buffer, next_capacity(buffer.len(), more, size_of::<T>()))
    }

    #[inline]
    pub(crate) fn push<T>(&mut self, buffer: &mut Vec<T>, item: T) -> Result<(), Limit> {
        self.room_for(buffer, 1)?;
        buffer.push(item);
        Ok(())
    }

    /// Like `push`, but the buffer starts with room for four items and never gets room for more
    /// than `most`. That suits one of many small buffers, or one whose final length is known.
    #[inline]
    pub(crate) fn push_within<T>(
        &mut self,
        buffer: &mut Vec<T>,
        item: T,
        most: usize,
    ) -> Result<(), Limit> {
        let len = buffer.len();
        if len == buffer.capacity() {
            self.grow(buffer, (len + growth(len, size_of::<T>()).max(4)).min(most))?;
        }
        buffer.push(item);
        Ok(())
    }

    /// Takes back the capacity that `buffer` does not use.
    #[cold]
    pub(crate) fn shrink<T>(&mut self, buffer: &mut Vec<T>) {
        let before = bytes_of(buffer);
        buffer.shrink_to_fit();
        self.release(before - bytes_of(buffer));
    }

    /// Takes back a buffer that grew within this budget.
    pub(crate) fn free<T>(&mut self, buffer: Vec<T>) {
        self.release(bytes_of(&buffer));
    }

    /// Spends bytes that are allocated elsewhere.
    pub(crate) fn spend(&mut self, bytes: usize) -> Result<(), Limit> {
        self.left = self.left.checked_sub(bytes).ok_or(Limit::Memory)?;
        Ok(())
    }

    /// Takes back bytes that were spent.
    pub(crate) fn release(&mut self, bytes: usize) {
        self.left += bytes;
    }

    /// A buffer of `len` copies.
    pub(crate) fn filled<T: Clone>(&mut self, item: T, len: usize) -> Result<Vec<T>, Limit> {
        let mut buffer = Vec::new();
        self.reserve(&mut buffer, len)?;
        buffer.resize(len, item);
        Ok(buffer)
    }

    /// Raises the capacity to at least `capacity`, or changes nothing.
    #[inline]
    pub(crate) fn reserve<T>(&mut self, buffer: &mut Vec<T>, capacity: usize) -> Result<(), Limit> {
        if capacity <= buffer.capacity() { Ok(()) } else { self.grow(buffer, capacity) }
    }

    #[cold]
    fn grow<T>(&mut self, buffer: &mut Vec<T>, capacity: usize) -> Result<(), Limit> {
        let held = bytes_of(buffer);
        let bytes = self.size_to_grow_to(capacity, size_of::<T>(), held)?;
        if buffer.try_reserve_exact(bytes / size_of::<T>() - buffer.len()).is_err() {
            return Err(Limit::Allocation);
        }
        self.note_growth(buffer.as_ptr().addr(), held, bytes);
        Ok(())
    }

    /// The bytes to allocate for `capacity` items, if the budget allows a buffer of `held`
    /// bytes to grow to that. It is not generic, so that it is compiled only once.
    fn size_to_grow_to(&self, capacity: usize, size: usize, held: usize) -> Result<usize, Limit> {
        let mut bytes = capacity.checked_mul(size).ok_or(Limit::Allocation)?;
        if bytes >= HUGE_BUFFER {
            let pages = bytes.saturating_add(HEADER_ROOM).div_ceil(HUGE_PAGE);
            bytes = pages.saturating_mul(HUGE_PAGE) - HEADER_ROOM;
        }
        if bytes - held > self.left { Err(Limit::Memory) } else { Ok(bytes) }
    }

    fn note_growth(&mut self, address: usize, old_bytes: usize, new_bytes: usize) {
        self.left -= new_bytes - old_bytes;
        if new_bytes >= HUGE_BUFFER {
            sys::advise_huge_pages(address, new_bytes);
        }
    }
}

/// Adds an item to a buffer that has room for it. Unlike `Vec::push` it has no call that may grow
/// the buffer, around which the compiler would have to save and reload a loop's registers.
#[inline]
pub(crate) fn push_reserved<T>(buffer: &mut Vec<T>, item: T) {
    assert!(buffer.len() != buffer.capacity(), "room was made for the item");
    buffer.push(item);
}

#[inline]
pub(crate) fn bytes_of<T>(buffer: &Vec<T>) -> usize {
    buffer.capacity() * size_of::<T>()
}

/// The capacity to grow to, for `more` items of this size after `len`.
pub(crate) fn next_capacity(len: usize, more: usize, size: usize) -> usize {
    let first = (FIRST_BYTES / size.max(1)).clamp(2, FIRST_ITEMS);
    len.saturating_add(growth(len, size).max(more)).max(first)
}

/// How many items a full buffer of `len` items of this size grows by.
#[inline]
fn growth(len: usize, size: usize) -> usize {
    if len.saturating_mul(size) < DOUBLING_ENDS { len } else { len / 4 }
}

/// Keeps the items whose mark is set.
pub(crate) fn retain<T>(buffer: &mut Vec<T>, is_live: &[bool]) {
    let mut marks = is_live.iter();
    buffer.retain(|_| marks.next() == Some(&true));
}
