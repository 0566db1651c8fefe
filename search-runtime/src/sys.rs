//! Hints to the processor and the kernel. All of the crate's `unsafe` is here,
//! and none of it reads or writes memory.
#![allow(unsafe_code)]

/// Starts loading `items[index]` into the cache. Any index is harmless.
#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T], index: usize) {
    let address = items.as_ptr().wrapping_add(index);
    #[cfg(all(target_arch = "x86_64", target_feature = "sse"))]
    // SAFETY: the `cfg` guarantees SSE, and a prefetch cannot fault, whatever
    // the address.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(address.cast());
    }
    let _ = address;
}

/// Asks for huge pages behind a large buffer, which spares most page faults
/// and address translations.
pub(crate) fn advise_huge_pages<T>(buffer: &Vec<T>) {
    let range = (buffer.as_ptr().addr(), buffer.capacity() * size_of::<T>());
    #[cfg(all(target_os = "linux", not(miri)))]
    // SAFETY: `sysconf` takes no pointer. `MADV_HUGEPAGE` changes neither the
    // contents nor the protection of any page, so it is sound on any range; a
    // refusal only leaves the pages small.
    unsafe {
        let page = usize::try_from(libc::sysconf(libc::_SC_PAGESIZE)).unwrap_or(1);
        // Advising whole pages keeps the allocator's mapping in one piece,
        // which it needs to grow the buffer without a copy.
        let slack = range.0 % page.max(1);
        let start = std::ptr::without_provenance_mut(range.0 - slack);
        libc::madvise(start, range.1 + slack, libc::MADV_HUGEPAGE);
    }
    let _ = range;
}
