//! A hash that is the same on every platform and in every release, since it is saved and sent.

use core::hash::Hasher;

#[inline]
pub(crate) fn mix(hash: u64, word: u64) -> u64 {
    let product = u128::from(hash ^ word ^ 0x243F_6A88_85A3_08D3) * 0x9E37_79B9_7F4A_7C15;
    (product as u64 ^ (product >> 64) as u64).wrapping_add(hash)
}

#[derive(Default)]
pub(crate) struct Checksum(pub u64);

impl Checksum {
    pub fn of(value: &impl core::hash::Hash) -> u64 {
        let mut checksum = Self::default();
        value.hash(&mut checksum);
        checksum.0
    }
}

macro_rules! words {
    ($($method:ident: $integer:ty),*) => {$(
        #[inline]
        fn $method(&mut self, value: $integer) {
            self.0 = mix(self.0, value as u64);
        }
    )*};
}

impl Hasher for Checksum {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        let (words, rest) = bytes.as_chunks();
        self.0 = words.iter().fold(self.0, |hash, &word| mix(hash, u64::from_le_bytes(word)));
        self.0 = rest.iter().fold(self.0, |hash, &byte| mix(hash, byte.into()));
    }

    words!(write_u16: u16, write_u32: u32, write_u64: u64, write_usize: usize, write_isize: isize);

    #[inline]
    fn write_u128(&mut self, value: u128) {
        self.write(&value.to_le_bytes());
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0
    }
}
