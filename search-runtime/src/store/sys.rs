//! Hints to the processor and the kernel, one vector comparison and a lock on a file. All
//! of the crate's `unsafe` is here, and none of it reads or writes memory.
#![allow(unsafe_code)]

/// Starts loading `items[index]` into the cache. Any index is harmless.
#[inline]
pub(crate) fn prefetch<T>(items: &[T], index: usize) {
    let address = items.as_ptr().wrapping_add(index);
    #[cfg(all(target_arch = "x86_64", target_feature = "sse"))]
    // SAFETY: the `cfg` guarantees SSE, and a prefetch cannot fault, whatever
    // the address.
    unsafe {
        use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(address.cast());
    }
    let _ = address;
}

/// A bit for each of eight lanes that holds `value`. The compiler does not find the vector
/// form by itself.
#[inline]
pub(crate) fn equal_lanes(lanes: &[u32; 8], value: u32) -> u32 {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    // SAFETY: the `cfg` guarantees SSE2, and these take values, not pointers.
    unsafe {
        use core::arch::x86_64::*;
        let ([a, b, c, d, e, f, g, h], value) = (*lanes, _mm_set1_epi32(value as i32));
        let low = _mm_cmpeq_epi32(_mm_setr_epi32(a as i32, b as i32, c as i32, d as i32), value);
        let high = _mm_cmpeq_epi32(_mm_setr_epi32(e as i32, f as i32, g as i32, h as i32), value);
        _mm_movemask_epi8(_mm_packs_epi16(_mm_packs_epi32(low, high), _mm_setzero_si128())) as u32
    }
    #[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
    equal_lanes_one_by_one(lanes, value)
}

#[allow(dead_code, reason = "where there is a vector form, only its test calls this")]
#[inline]
fn equal_lanes_one_by_one(lanes: &[u32; 8], value: u32) -> u32 {
    lanes.iter().rfold(0, |bits, &lane| bits << 1 | u32::from(lane == value))
}

/// Asks for huge pages behind a large buffer, which spares most page faults
/// and address translations.
pub(crate) fn advise_huge_pages(address: usize, bytes: usize) {
    #[cfg(all(target_os = "linux", not(miri)))]
    // SAFETY: `sysconf` takes no pointer. `MADV_HUGEPAGE` changes neither the
    // contents nor the protection of any page, so it is sound on any range; a
    // refusal only leaves the pages small.
    unsafe {
        let page = usize::try_from(libc::sysconf(libc::_SC_PAGESIZE)).unwrap_or(1);
        // Advising whole pages keeps the allocator's mapping in one piece,
        // which it needs to grow the buffer without a copy.
        let slack = address % page.max(1);
        let start = core::ptr::without_provenance_mut(address - slack);
        libc::madvise(start, bytes + slack, libc::MADV_HUGEPAGE);
    }
    let _ = (address, bytes);
}

/// Takes or releases the exclusive lock on a file, without waiting. `File::try_lock` does
/// the same from Rust 1.89.
#[cfg(unix)]
#[allow(unreachable_code, unused_variables, reason = "some systems have no `flock`")]
pub(crate) fn set_lock(file: &std::fs::File, is_held: bool) -> std::io::Result<()> {
    #[cfg(not(any(
        target_env = "newlib",
        target_os = "l4re",
        target_os = "nuttx",
        target_os = "solaris",
        target_os = "vxworks",
    )))]
    {
        let operation = if is_held { libc::LOCK_EX | libc::LOCK_NB } else { libc::LOCK_UN };
        // SAFETY: `flock` takes no pointer, and the borrow keeps the descriptor open.
        let status = unsafe { libc::flock(std::os::fd::AsRawFd::as_raw_fd(file), operation) };
        return if status == 0 { Ok(()) } else { Err(std::io::Error::last_os_error()) };
    }
    Err(std::io::ErrorKind::Unsupported.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_comparisons_find_exactly_the_equal_lanes() {
        for value in [0, 1, 0x8000, 0x8000_0000, u32::MAX] {
            for (equal, bit) in (0..256).flat_map(|equal| (0..32).map(move |bit| (equal, bit))) {
                let lanes = core::array::from_fn(|lane| value ^ (!equal >> lane & 1) << bit);
                assert_eq!(equal_lanes(&lanes, value), equal);
                assert_eq!(equal_lanes_one_by_one(&lanes, value), equal);
            }
        }
    }
}
