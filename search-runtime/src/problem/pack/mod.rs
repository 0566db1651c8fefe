//! Values as flat bytes, for `compact` states.

use alloc::vec::Vec;

mod bits;
mod collections;
mod pointers;
mod scalars;
mod standard;
#[cfg(feature = "ordered-float")]
mod wrapped;

pub use bits::{Packer, Unpacker};

/// A type that can be a field of a `compact` state. Derive it for a struct or
/// an enum whose fields have it. A field from another crate is converted with
/// `#[search(pack_as(..))]`.
///
/// Two values must write the same bits exactly when they are equal, and
/// `unpack` must read just what `pack` wrote. [`check`](crate::SolverBuilder::check)
/// tests that. The bits are not meant for files of your own. Folders of
/// [`Layers`](crate::Layers) do hold them, so their format version fixes the bits of the
/// library's own impls.
///
/// ```
/// use search_runtime::{Pack, Packer, Unpacker};
/// use std::net::Ipv4Addr;
///
/// struct Host(Ipv4Addr);
///
/// impl Pack for Host {
///     fn pack(&self, packer: &mut Packer<'_>) {
///         self.0.octets().pack(packer);
///     }
///
///     fn unpack(unpacker: &mut Unpacker<'_>) -> Self {
///         Host(<[u8; 4]>::unpack(unpacker).into())
///     }
/// }
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be stored in a `compact` state",
    label = "not `Pack`",
    note = "add `#[derive(Pack)]` to a type of your own, or convert a field from another crate with `#[search(pack_as(T))]` or `#[search(pack_as(T, to = .., from = ..))]`",
    note = "keep a float as an integer or mark it `#[search(ignore)]`; move what is borrowed to the `context`"
)]
pub trait Pack: Sized {
    /// Writes the value.
    fn pack(&self, packer: &mut Packer<'_>);

    /// Reads a value back.
    fn unpack(unpacker: &mut Unpacker<'_>) -> Self;

    /// The most bits that a value takes, or `None` if values differ much in size.
    #[doc(hidden)]
    const __BITS: Option<usize> = None;

    /// How many values there are, if `__ordinal` numbers them; otherwise zero.
    #[doc(hidden)]
    const __VALUES: u64 = 0;

    #[doc(hidden)]
    fn __ordinal(&self) -> u64 {
        0
    }

    /// Like `unpack`, but reuses the heap memory that the value already owns.
    #[doc(hidden)]
    #[inline]
    fn __unpack_into(&mut self, unpacker: &mut Unpacker<'_>) {
        *self = Self::unpack(unpacker);
    }

    /// Whether the two values write the same bits.
    #[doc(hidden)]
    fn __same(&self, other: &Self) -> bool {
        let bytes = |value: &Self| {
            let mut bytes = Vec::new();
            let packer = &mut Packer::__new(&mut bytes);
            value.pack(packer);
            packer.__align();
            bytes
        };
        bytes(self) == bytes(other)
    }

    #[doc(hidden)]
    #[inline]
    fn __pack_all(items: &[Self], packer: &mut Packer<'_>) {
        packer.number(items.len() as u64);
        packer.items(items, Self::__BITS, |item, packer| item.pack(packer));
    }

    #[doc(hidden)]
    #[inline]
    fn __unpack_all(items: &mut Vec<Self>, unpacker: &mut Unpacker<'_>) {
        let len = unpacker.len(Self::__BITS != Some(0));
        items.truncate(len);
        items.iter_mut().for_each(|item| item.__unpack_into(unpacker));
        items.reserve_exact(len - items.len());
        items.resize_with(len, || Self::unpack(unpacker));
    }
}

/// The most bits that some parts take together, or `None` if any part has no limit.
pub const fn sum_of_bits(mut parts: &[Option<usize>]) -> Option<usize> {
    let mut sum: usize = 0;
    while let [part, rest @ ..] = parts {
        let Some(bits) = part else { return None };
        (sum, parts) = (sum.saturating_add(*bits), rest);
    }
    Some(sum)
}

/// The most bits that any of some variants takes, or `None` if any has no limit.
pub const fn most_bits(mut variants: &[Option<usize>]) -> Option<usize> {
    let mut most = 0;
    while let [variant, rest @ ..] = variants {
        let Some(bits) = variant else { return None };
        (most, variants) = (if *bits > most { *bits } else { most }, rest);
    }
    Some(most)
}
