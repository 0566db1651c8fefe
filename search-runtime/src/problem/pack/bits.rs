//! Writes and reads a stream of bits.
//!
//! The functions that take a number of bits are forced inline. That number is a constant at
//! each call, and only after inlining do the shifts and masks become constants too.

use alloc::vec::Vec;
use core::fmt::{self, Debug, Formatter};

/// Where [`Pack::pack`](super::Pack::pack) writes. Pass it on to the parts of your type.
pub struct Packer<'a> {
    pub(super) bytes: &'a mut Vec<u8>,
    word: u64,
    filled: u32,
}

impl<'a> Packer<'a> {
    #[doc(hidden)]
    #[inline]
    pub fn __new(bytes: &'a mut Vec<u8>) -> Self {
        Self { bytes, word: 0, filled: 0 }
    }

    /// Writes the low `count` bits of a value, at most 64.
    #[inline(always)]
    pub fn bits(&mut self, value: u64, count: u32) {
        let (value, count) = (value & mask(count), count.min(u64::BITS));
        self.word |= value << self.filled;
        self.filled += count;
        if self.filled >= u64::BITS {
            self.bytes.extend_from_slice(&self.word.to_le_bytes());
            self.filled -= u64::BITS;
            self.word = value.checked_shr(count - self.filled).unwrap_or(0);
        }
    }

    /// Writes items of at most `bits` each. Narrow items are first gathered into a separate
    /// word, because each shift within that word is a constant.
    #[inline(always)]
    pub(crate) fn items<T>(
        &mut self,
        items: &[T],
        bits: Option<usize>,
        pack: impl Fn(&T, &mut Packer<'_>),
    ) {
        let Some(bits @ 1..64) = bits else {
            return items.iter().for_each(|item| pack(item, self));
        };
        let words = items.chunks_exact(63 / bits);
        let rest = words.remainder();
        for items in words {
            self.gather(items, &pack);
        }
        self.gather(rest, &pack);
    }

    #[inline(always)]
    fn gather<T>(&mut self, items: &[T], pack: &impl Fn(&T, &mut Packer<'_>)) {
        let mut part = Packer::__new(self.bytes);
        for item in items {
            pack(item, &mut part);
        }
        let Packer { word, filled, .. } = part;
        self.bits(word, filled);
    }

    /// Writes a number seven bits at a time, so that a small number takes one byte.
    #[inline]
    pub(crate) fn number(&mut self, mut value: u64) {
        while value >= 0x80 {
            self.bits(value | 0x80, 8);
            value >>= 7;
        }
        self.bits(value, 8);
    }

    #[inline]
    pub(super) fn raw(&mut self, bytes: &[u8]) {
        self.number(bytes.len() as u64);
        self.__align();
        self.bytes.extend_from_slice(bytes);
    }

    /// Fills the last byte with zeros, and tells how many bytes there are.
    #[doc(hidden)]
    #[inline]
    pub fn __align(&mut self) -> usize {
        let len = self.bytes.len() + self.filled.div_ceil(8) as usize;
        self.bytes.extend_from_slice(&self.word.to_le_bytes());
        self.bytes.truncate(len);
        (self.word, self.filled) = (0, 0);
        len
    }
}

/// Where [`Pack::unpack`](super::Pack::unpack) reads. Past its end it gives zeros.
pub struct Unpacker<'a> {
    bytes: &'a [u8],
    /// The number of bits that have been read.
    position: usize,
}

impl<'a> Unpacker<'a> {
    #[doc(hidden)]
    #[inline]
    pub fn __new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0 }
    }

    /// Reads what [`Packer::bits`] wrote.
    #[inline(always)]
    pub fn bits(&mut self, count: u32) -> u64 {
        if count > 32 {
            return self.few_bits(32) | self.few_bits(count.min(u64::BITS) - 32) << 32;
        }
        self.few_bits(count)
    }

    #[inline]
    fn few_bits(&mut self, count: u32) -> u64 {
        let (first, shift) = (self.position / 8, self.position % 8);
        self.position += count as usize;
        let byte = |offset: usize| u64::from(self.bytes.get(first + offset).copied().unwrap_or(0));
        let word = (0..(count as usize + 7).div_ceil(8))
            .fold(0, |word, offset| word | byte(offset) << (8 * offset));
        word >> shift & mask(count)
    }

    #[inline]
    pub(crate) fn number(&mut self) -> u64 {
        let (mut value, mut shift) = (0, 0);
        loop {
            let byte = self.bits(8);
            value |= (byte & 0x7F).checked_shl(shift).unwrap_or(0);
            if byte < 0x80 {
                return value;
            }
            shift = shift.saturating_add(7);
        }
    }

    /// Reads the length of a collection. The length is capped by the bits that are left, so
    /// that a faulty impl of `Pack` cannot cause a huge allocation.
    #[inline]
    pub(crate) fn len(&mut self, items_have_bits: bool) -> usize {
        let len = usize::try_from(self.number()).unwrap_or(usize::MAX);
        let left = self.bytes.len().saturating_mul(8).saturating_sub(self.position);
        if items_have_bits { len.min(left.max(1 << 16)) } else { len }
    }

    #[inline]
    pub(super) fn raw(&mut self) -> &'a [u8] {
        let len = self.len(true);
        self.__align();
        let rest = self.bytes.get(self.position / 8..).unwrap_or_default();
        self.position += 8 * len;
        &rest[..len.min(rest.len())]
    }

    #[doc(hidden)]
    #[inline]
    pub fn __align(&mut self) {
        self.position = self.position.next_multiple_of(8);
    }
}

#[inline]
fn mask(count: u32) -> u64 {
    1_u64.checked_shl(count).map_or(u64::MAX, |bit| bit - 1)
}

impl Debug for Packer<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Packer").finish_non_exhaustive()
    }
}

impl Debug for Unpacker<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Unpacker").finish_non_exhaustive()
    }
}
