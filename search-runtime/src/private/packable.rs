//! States that `layers()` can turn into bytes and back.

use crate::problem::{Layout, Problem};
use alloc::vec::Vec;

/// A state that is `compact`, or has bounded fields. The defaults serve a compact one.
#[diagnostic::on_unimplemented(
    message = "`layers()` keeps states as bytes, and `{Self}` cannot be packed",
    label = "needs a state that is `compact`, or whose fields are all bounded",
    note = "add `#[search(compact)]` to `{Self}`, or give each of its fields a `range`"
)]
pub trait Packable: Problem {
    /// The most bytes that a state takes, if that is known.
    const __WIDTH: Option<usize> = match Self::LAYOUT {
        Layout::Packed { width, .. } => width,
        Layout::Whole => None,
    };

    /// Whether the bytes of ignored fields follow those of the identity.
    const __HAS_IGNORED: bool;

    /// Appends the state's bytes, and tells how many make its identity.
    #[inline]
    fn __to_bytes(state: &Self, bytes: &mut Vec<u8>) -> usize {
        Self::__pack(state, bytes)
    }

    /// Reads a state back, in the buffers of `spare` if there is one.
    #[inline]
    fn __from_bytes(bytes: &[u8], spare: Option<Self>) -> Self {
        Self::__unpack(bytes, spare)
    }
}
