//! The children that a worker has for one other worker.

use super::mesh::{encoding, garbled};
use alloc::string::String;
use alloc::vec::Vec;
use serde::{Serialize, de::DeserializeOwned};

/// Encoded values, one after another. Sealing appends their number.
#[derive(Clone, Default)]
pub(super) struct Outbox {
    bytes: Vec<u8>,
    count: u64,
}

impl Outbox {
    #[inline(always)]
    pub fn push(&mut self, value: &impl Serialize) -> bincode::Result<()> {
        let len = self.bytes.len();
        let encoded = value.serialize(&mut bincode::Serializer::new(&mut self.bytes, encoding()));
        match encoded {
            Ok(()) => self.count += 1,
            Err(_) => self.bytes.truncate(len),
        }
        encoded
    }

    /// The parcel, unless there is nothing to send.
    pub fn seal(&mut self) -> Option<Vec<u8>> {
        let count = Some(core::mem::take(&mut self.count)).filter(|&count| count > 0)?;
        self.bytes.extend(count.to_le_bytes());
        let next = Vec::with_capacity(self.bytes.len());
        Some(core::mem::replace(&mut self.bytes, next))
    }
}

/// The values in a parcel.
pub(super) fn unpack<T: DeserializeOwned>(
    parcel: &[u8],
) -> impl Iterator<Item = Result<T, String>> {
    let (bytes, count) = parcel
        .split_last_chunk()
        .map_or((parcel, 1), |(bytes, count)| (bytes, u64::from_le_bytes(*count)));
    let mut decoder = bincode::Deserializer::from_slice(bytes, encoding());
    (0..count).map(move |_| T::deserialize(&mut decoder).map_err(garbled))
}
