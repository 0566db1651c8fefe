//! Growth that respects the memory limit and survives a refused allocation.

use super::sys;
use crate::problem::Limit;
use alloc::vec::Vec;
use core::ops::{Deref, DerefMut};

const HUGE_PAGE: usize = 2 << 20;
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

    pub(crate) fn spend(&mut self, bytes: usize) -> Result<(), Limit> {
        self.left = self.left.checked_sub(bytes).ok_or(Limit::Memory)?;
        Ok(())
    }

    pub(crate) fn left(&self) -> usize {
        self.left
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
        self.reserve(buffer, next_capacity(buffer.len(), more, size_of::<T>()))
    }

    #[inline]
    pub(crate) fn push<T>(&mut self, buffer: &mut Vec<T>, item: T) -> Result<(), Limit> {
        self.room_for(buffer, 1).map(|()| buffer.push(item))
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

    fn grow<T>(&mut self, buffer: &mut Vec<T>, capacity: usize) -> Result<(), Limit> {
        let mut bytes = capacity.checked_mul(size_of::<T>()).ok_or(Limit::Allocation)?;
        let huge = bytes >= 2 * HUGE_PAGE;
        if huge {
            let pages = bytes.saturating_add(HEADER_ROOM).div_ceil(HUGE_PAGE);
            bytes = pages.saturating_mul(HUGE_PAGE) - HEADER_ROOM;
        }
        let left = self.left.checked_sub(bytes - bytes_of(buffer)).ok_or(Limit::Memory)?;
        buffer
            .try_reserve_exact(bytes / size_of::<T>() - buffer.len())
            .map_err(|_| Limit::Allocation)?;
        self.left = left;
        if huge {
            sys::advise_huge_pages(buffer);
        }
        Ok(())
    }
}

#[inline]
pub(crate) fn bytes_of<T>(buffer: &Vec<T>) -> usize {
    buffer.capacity() * size_of::<T>()
}

/// The capacity to grow to, for `more` items of this size after `len`.
pub(crate) fn next_capacity(len: usize, more: usize, size: usize) -> usize {
    let growth = if len.saturating_mul(size) < DOUBLING_ENDS { len } else { len / 4 };
    len.saturating_add(growth.max(more)).max((FIRST_BYTES / size.max(1)).clamp(2, FIRST_ITEMS))
}

/// Keeps the marked items.
pub(crate) fn retain<T>(buffer: &mut Vec<T>, is_live: &[bool]) {
    let mut marks = is_live.iter();
    buffer.retain(|_| marks.next() == Some(&true));
}

/// A buffer whose room is made ahead of each push. A clone has as much.
pub(crate) struct Column<T>(Vec<T>);

impl<T> Column<T> {
    pub const fn new() -> Self {
        Self(Vec::new())
    }

    /// With no call that would grow the buffer, the compiler keeps more in registers.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(&mut self, item: T) {
        assert!(self.0.len() != self.0.capacity(), "room was made for this");
        self.0.push(item);
    }
}

impl<T> Default for Column<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Clone> Clone for Column<T> {
    fn clone(&self) -> Self {
        let mut copy = Vec::with_capacity(self.0.capacity());
        copy.extend_from_slice(&self.0);
        Self(copy)
    }
}

impl<T> Deref for Column<T> {
    type Target = Vec<T>;

    #[inline(always)]
    fn deref(&self) -> &Vec<T> {
        &self.0
    }
}

impl<T> DerefMut for Column<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.0
    }
}
