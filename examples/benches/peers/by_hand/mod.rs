//! A solver for each domain that knows all about it, checks nothing, and uses
//! nothing of the runtime.
#![allow(unsafe_code, reason = "a tuned solver would use the same hints")]

pub mod grid;
pub mod hanoi;
pub mod puzzle;
pub mod roads;
#[cfg(feature = "peers")]
pub mod tsptw;

/// An empty buffer that asks for huge pages.
fn huge_vec<T>(capacity: usize) -> Vec<T> {
    let buffer = Vec::<T>::with_capacity(capacity);
    #[cfg(target_os = "linux")]
    if capacity * size_of::<T>() >= 2 << 20 {
        // SAFETY: the advice changes no contents, on any range.
        unsafe {
            let start = buffer.as_ptr().map_addr(|address| address & !4095);
            libc::madvise(start.cast_mut().cast(), capacity * size_of::<T>(), libc::MADV_HUGEPAGE);
        }
    }
    buffer
}

#[inline(always)]
fn prefetch<T>(item: &T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 has SSE, and a prefetch cannot fault.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(item).cast());
    }
    let _ = item;
}

/// Builds the path back from `end`, as every contender must.
fn trace<T: Copy>(end: T, parent: impl FnMut(&T) -> Option<T>) -> usize {
    let mut path: Vec<T> = std::iter::successors(Some(end), parent).collect();
    path.reverse();
    std::hint::black_box(path).len() - 1
}
