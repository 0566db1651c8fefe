//! A packed state, its order, and how it is coded after its predecessor in a sorted run.
//!
//! Codes use LEB128, and a block's first record follows zero or no bytes. A number is the packed
//! bytes read as little-endian. Bytes are the identity and then the ignored fields. Their code is
//! twice the length of the shared prefix, plus 1 if either part's length has changed; in that case
//! the two lengths; and then the bytes after the prefix.

use crate::requires::Packable;
use crate::store::table::Checksum;
use alloc::vec::Vec;
use core::cmp::Ordering;
use core::hash::Hasher;

/// The most bytes that a record's code takes beyond the record's own bytes.
pub(super) const CODE_OVERHEAD: usize = 16;

/// How the states of one problem are kept.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// As one number, whose code is its distance from the number before.
    Number,
    /// As bytes, whose code leaves out the prefix that the record before has too.
    Bytes,
}

impl Form {
    /// A state is a number if it always fits 64 bits, all of which are its identity.
    pub const fn of<P: Packable>() -> Self {
        match P::__WIDTH {
            Some(..=8) if !P::__HAS_IGNORED => Self::Number,
            _ => Self::Bytes,
        }
    }
}

/// A packed state. Records are ordered by their identity, and then by their ignored fields.
#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct Record {
    /// The whole state, or the first eight bytes of its identity, which decide most comparisons.
    pub word: u64,
    /// The identity and then the ignored fields; empty for a [`Form::Number`].
    pub bytes: Vec<u8>,
    pub identity_len: usize,
}

impl Record {
    pub fn of<P: Packable>(state: &P) -> Self {
        let mut record = Self::default();
        record.pack(state);
        record
    }

    #[inline]
    pub fn pack<P: Packable>(&mut self, state: &P) {
        self.bytes.clear();
        let identity_len = P::__to_bytes(state, &mut self.bytes);
        if const { matches!(Form::of::<P>(), Form::Bytes) } {
            self.identity_len = identity_len;
            self.word = prefix(self.identity());
            return;
        }
        // Only some enums and options are shorter than the width. Copying a constant
        // number of bytes, as the others allow, is a plain load.
        let width = const { if let Some(width @ ..=8) = P::__WIDTH { width } else { 0 } };
        if self.bytes.len() < width {
            self.bytes.resize(width, 0);
        }
        let mut word = [0; 8];
        word[..width].copy_from_slice(&self.bytes[..width]);
        self.word = u64::from_le_bytes(word);
        self.bytes.clear();
    }

    /// The state, in the buffers of `spare` if there is one.
    #[inline]
    pub fn unpack<P: Packable>(&self, spare: Option<P>) -> P {
        match const { Form::of::<P>() } {
            Form::Number => P::__from_bytes(&self.word.to_le_bytes(), spare),
            Form::Bytes => P::__from_bytes(&self.bytes, spare),
        }
    }

    #[inline]
    fn identity(&self) -> &[u8] {
        &self.bytes[..self.identity_len]
    }

    /// `Equal` says that the two are the same state.
    #[inline]
    pub fn cmp_identity(&self, other: &Self) -> Ordering {
        match self.word.cmp(&other.word) {
            Ordering::Equal if self.identity_len | other.identity_len != 0 => {
                self.identity().cmp(other.identity())
            }
            order => order,
        }
    }

    pub fn is_before(&self, other: &Self) -> bool {
        self.cmp_identity(other).then_with(|| self.bytes.cmp(&other.bytes)).is_lt()
    }

    /// The same on every platform, since it is saved.
    pub fn checksum(&self) -> u64 {
        let mut checksum = Checksum::default();
        checksum.write_u64(self.word);
        checksum.write(&self.bytes);
        checksum.finish()
    }

    /// Becomes the empty record, which the first one of each block is coded against.
    pub fn clear(&mut self) {
        self.bytes.clear();
        (self.word, self.identity_len) = (0, 0);
    }

    /// Appends the code that leads from this record to `next`, and becomes `next`.
    #[inline]
    pub fn encode(&mut self, next: &Self, form: Form, block: &mut Vec<u8>) {
        match form {
            Form::Number => write_varint(next.word - self.word, block),
            Form::Bytes => self.encode_bytes(next, block),
        }
        self.word = next.word;
    }

    #[inline(never)]
    fn encode_bytes(&mut self, next: &Self, block: &mut Vec<u8>) {
        let shared = self.bytes.iter().zip(&next.bytes).take_while(|(a, b)| a == b).count();
        let is_resized =
            self.identity_len != next.identity_len || self.bytes.len() != next.bytes.len();
        write_varint(2 * shared as u64 + u64::from(is_resized), block);
        if is_resized {
            write_varint(next.identity_len as u64, block);
            write_varint((next.bytes.len() - next.identity_len) as u64, block);
        }
        block.extend_from_slice(&next.bytes[shared..]);
        self.bytes.clone_from(&next.bytes);
        self.identity_len = next.identity_len;
    }

    /// Becomes the record whose code begins at `position`, and moves that past the
    /// code. `None` says that no whole code begins there, and leaves the record as it was.
    #[inline]
    pub fn decode(&mut self, form: Form, block: &[u8], position: &mut usize) -> Option<()> {
        match form {
            Form::Number => self.word = self.word.checked_add(read_varint(block, position)?)?,
            Form::Bytes => self.decode_bytes(block, position)?,
        }
        Some(())
    }

    #[inline(never)]
    fn decode_bytes(&mut self, block: &[u8], position: &mut usize) -> Option<()> {
        let mut read_len = || usize::try_from(read_varint(block, position)?).ok();
        let (header, mut identity_len, mut len) =
            (read_len()?, self.identity_len, self.bytes.len());
        if header % 2 == 1 {
            identity_len = read_len()?;
            len = identity_len.checked_add(read_len()?)?;
        }
        let shared = self.bytes.get(..header / 2)?.len();
        let suffix = block.get(*position..)?.get(..len.checked_sub(shared)?)?;
        *position += suffix.len();
        self.bytes.truncate(shared);
        self.bytes.extend_from_slice(suffix);
        self.identity_len = identity_len;
        self.word = prefix(self.identity());
        Some(())
    }
}

/// The first eight bytes as a number that sorts as the bytes do.
#[inline]
fn prefix(bytes: &[u8]) -> u64 {
    match bytes.first_chunk() {
        Some(&first) => u64::from_be_bytes(first),
        None => (1..).zip(bytes).map(|(place, &byte)| u64::from(byte) << (64 - 8 * place)).sum(),
    }
}

/// Writes LEB128: seven bits to a byte, the lowest first.
#[inline]
fn write_varint(mut value: u64, block: &mut Vec<u8>) {
    while value >= 0x80 {
        block.push(value as u8 | 0x80);
        value >>= 7;
    }
    block.push(value as u8);
}

#[inline]
fn read_varint(block: &[u8], position: &mut usize) -> Option<u64> {
    // Most distances in a dense layer take one byte.
    if let Some(&byte @ ..0x80) = block.get(*position) {
        *position += 1;
        return Some(byte.into());
    }
    let (mut value, mut shift) = (0, 0);
    loop {
        let byte = *block.get(*position)?;
        *position += 1;
        value |= u64::from(byte & 0x7F).checked_shl(shift)?;
        if byte < 0x80 {
            return Some(value);
        }
        shift += 7;
    }
}
