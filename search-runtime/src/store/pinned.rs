//! Keeps unpacked states alive for as long as a hook may hold them.

use crate::problem::{Problem, is_compact};
use alloc::boxed::Box;
use core::cell::{Cell, OnceCell};
use core::mem::ManuallyDrop;

/// The chunk at index `n` has `2^n` cells.
type Chunk<T> = OnceCell<Box<[OnceCell<T>]>>;

type Chunks<T> = [Chunk<T>; usize::BITS as usize];

/// A list that grows through a shared reference, and moves nothing that it holds.
pub(super) struct Pinned<T: Problem> {
    /// Only compact states are ever pushed. For others the compiler must see that there is
    /// nothing to drop, or it keeps the whole path in memory in case a hook unwinds.
    chunks: ManuallyDrop<OnceCell<Box<Chunks<T>>>>,
    len: Cell<usize>,
}

impl<T: Problem> Default for Pinned<T> {
    fn default() -> Self {
        Self { chunks: ManuallyDrop::default(), len: Cell::new(0) }
    }
}

impl<T: Problem> Drop for Pinned<T> {
    #[inline]
    fn drop(&mut self) {
        if const { is_compact::<T>() } {
            self.chunks.take();
        }
    }
}

impl<T: Problem> Pinned<T> {
    pub fn push(&self, value: T) -> &T {
        debug_assert!(is_compact::<T>());
        self.len.set(self.len.get() + 1);
        let (place, chunk) = (self.len.get(), self.len.get().ilog2());
        let chunks =
            self.chunks.get_or_init(|| Box::new([const { OnceCell::new() }; usize::BITS as usize]));
        let cells = || (0..1_usize << chunk).map(|_| OnceCell::new()).collect();
        chunks[chunk as usize].get_or_init(cells)[place - (1 << chunk)].get_or_init(|| value)
    }
}
