//! Keeps unpacked states alive for as long as a hook may hold them.

use alloc::boxed::Box;
use core::cell::{Cell, OnceCell};

/// The chunk at index `n` has `2^n` cells.
type Chunk<T> = OnceCell<Box<[OnceCell<T>]>>;

/// A list that grows through a shared reference, and moves nothing that it holds.
pub(super) struct Pinned<T> {
    chunks: OnceCell<Box<[Chunk<T>; usize::BITS as usize]>>,
    len: Cell<usize>,
}

impl<T> Default for Pinned<T> {
    fn default() -> Self {
        Self { chunks: OnceCell::new(), len: Cell::new(0) }
    }
}

impl<T> Pinned<T> {
    pub fn push(&self, value: T) -> &T {
        self.len.set(self.len.get() + 1);
        let (place, chunk) = (self.len.get(), self.len.get().ilog2());
        let chunks =
            self.chunks.get_or_init(|| Box::new([const { OnceCell::new() }; usize::BITS as usize]));
        let cells = || (0..1_usize << chunk).map(|_| OnceCell::new()).collect();
        chunks[chunk as usize].get_or_init(cells)[place - (1 << chunk)].get_or_init(|| value)
    }
}
