//! Growth that respects the memory limit and survives a refused allocation.

use crate::{Limit, sys};

const HUGE_PAGE: usize = 2 << 20;
/// Left for the allocator's header, so that header and buffer together fill
/// whole huge pages. The kernel then aligns the mapping and keeps it aligned.
const HEADER_ROOM: usize = 128;
/// Past this size a buffer grows by a quarter, so little of it lies unused.
const DOUBLING_ENDS: usize = 8 << 20;
const FIRST_BYTES: usize = 2048;

/// The bytes that a search may still allocate.
pub struct Budget {
    left: usize,
}

impl Budget {
    pub(crate) fn new(limit: Option<usize>, held: usize) -> Result<Self, Limit> {
        let left = limit.unwrap_or(usize::MAX).checked_sub(held);
        left.map(|left| Self { left }).ok_or(Limit::Memory)
    }

    /// For bookkeeping outside a running search.
    pub(crate) fn unlimited() -> Self {
        Self { left: usize::MAX }
    }

    pub(crate) fn spend(&mut self, bytes: usize) -> Result<(), Limit> {
        self.left = self.left.checked_sub(bytes).ok_or(Limit::Memory)?;
        Ok(())
    }

    /// Makes room for one more item in a buffer that will grow large.
    #[inline]
    pub(crate) fn room_for_one<T>(&mut self, buffer: &mut Vec<T>) -> Result<(), Limit> {
        let first = (FIRST_BYTES / size_of::<T>().max(1)).clamp(2, 64);
        self.room_from(buffer, first)
    }

    /// Makes room for one more item, beginning with a capacity of `first`.
    #[inline]
    pub(crate) fn room_from<T>(&mut self, buffer: &mut Vec<T>, first: usize) -> Result<(), Limit> {
        let len = buffer.len();
        if len < buffer.capacity() {
            return Ok(());
        }
        let more = if bytes_of(buffer) < DOUBLING_ENDS { len } else { len / 4 };
        self.reserve(buffer, len.saturating_add(more.max(1)).max(first))
    }

    /// Raises the capacity to at least `capacity`, or changes nothing.
    pub(crate) fn reserve<T>(&mut self, buffer: &mut Vec<T>, capacity: usize) -> Result<(), Limit> {
        if capacity <= buffer.capacity() {
            return Ok(());
        }
        let mut bytes = capacity.checked_mul(size_of::<T>()).ok_or(Limit::Allocation)?;
        let huge = bytes >= HUGE_PAGE;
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
