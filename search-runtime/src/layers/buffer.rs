//! Collects children until there are enough to sort into a run.

use super::Halt;
use super::record::{Form, Record};
use super::sizes::Sizes;
use super::sorted_run::Writer;
use crate::problem::Limit;
use alloc::borrow::ToOwned;
use alloc::vec::Vec;
use core::hint::select_unpredictable;

/// Below this many numbers, the counters of a radix sort cost more than it saves.
const RADIX_SORT_FROM: usize = 1 << 10;
const DIGIT_BITS: u32 = 10;
/// The table of recent numbers fits the first cache.
const RECENT_SLOTS: usize = 1 << 12;

/// Where a record of [`Form::Bytes`] lies in the buffer.
struct Extent {
    word: u64,
    start: u32,
    identity_end: u32,
    end: u32,
}

/// Parents come in sorted order, so many duplicates are made in close succession.
/// A small table of recent numbers drops those, which is cheaper than sorting them.
#[derive(Default)]
pub(super) struct Buffer {
    numbers: Vec<u64>,
    /// The radix sort moves the numbers here and back.
    spare: Vec<u64>,
    /// For each hash, where the last number that had it lies. Empty while the buffer is small.
    recent: Vec<u32>,
    extents: Vec<Extent>,
    bytes: Vec<u8>,
}

impl Buffer {
    pub fn is_empty(&self) -> bool {
        self.numbers.is_empty() && self.extents.is_empty()
    }

    pub fn bytes(&self) -> usize {
        2 * size_of::<u64>() * self.numbers.capacity()
            + size_of::<Extent>() * self.extents.capacity()
            + self.bytes.capacity()
            + size_of::<u32>() * self.recent.capacity()
    }

    /// Adds the record if that needs no allocation.
    #[inline]
    pub fn try_push(&mut self, record: &Record, form: Form) -> bool {
        match form {
            Form::Number => self.try_push_number(record.word),
            Form::Bytes => self.try_push_bytes(record),
        }
    }

    #[inline]
    fn try_push_number(&mut self, number: u64) -> bool {
        let len = self.numbers.len();
        if len == self.numbers.capacity() {
            return false;
        }
        // Whether a number is a repeat cannot be predicted, so nothing branches on it.
        let mut is_new = true;
        if let Some(place) = self.recent.get_mut(slot_of(number)) {
            is_new = self.numbers.get(*place as usize) != Some(&number);
            *place = select_unpredictable(is_new, len as u32, *place);
        }
        self.numbers.push(number);
        self.numbers.truncate(len + usize::from(is_new));
        true
    }

    #[inline]
    fn try_push_bytes(&mut self, record: &Record) -> bool {
        if self.extents.len() == self.extents.capacity()
            || record.bytes.len() > self.bytes.capacity() - self.bytes.len()
        {
            return false;
        }
        let start = self.bytes.len() as u32;
        self.bytes.extend_from_slice(&record.bytes);
        let (identity_end, end) = (start + record.identity_len as u32, self.bytes.len() as u32);
        self.extents.push(Extent { word: record.word, start, identity_end, end });
        true
    }

    /// Makes room for the record, and tells whether its share of the memory allowed that.
    pub fn grow(&mut self, record: &Record, form: Form, sizes: &Sizes) -> Result<bool, Limit> {
        let mut share = sizes.buffer;
        if self.is_empty() {
            // Writing out an empty buffer would free nothing, so it starts afresh for this record.
            *self = Self::default();
            let needed = record.bytes.len() + 2 * size_of::<Extent>();
            share = share.max(needed).min(sizes.largest_buffer).min(u32::MAX as usize);
        }
        let left = |buffer: &Self| share.saturating_sub(buffer.bytes());
        let is_large = self.numbers.len() >= RECENT_SLOTS / 4;
        if is_large && self.recent.is_empty() && left(self) >= 2 * size_of::<u32>() * RECENT_SLOTS {
            reserve(&mut self.recent, RECENT_SLOTS, RECENT_SLOTS)?;
            self.recent.resize(RECENT_SLOTS, 0);
        }
        if form == Form::Number {
            let most = left(self) / (2 * size_of::<u64>());
            return reserve(&mut self.numbers, 1, most);
        }
        let most = left(self) / size_of::<Extent>();
        if !reserve(&mut self.extents, 1, most)? {
            return Ok(false);
        }
        let most = left(self);
        reserve(&mut self.bytes, record.bytes.len(), most)
    }

    /// Sorts the records and moves them to `writer`.
    pub fn drain_into(&mut self, writer: &mut Writer) -> Result<(), Halt> {
        let mut record = Record::default();
        sort_numbers(&mut self.numbers, &mut self.spare)?;
        self.numbers.dedup();
        for number in self.numbers.drain(..) {
            record.word = number;
            writer.push(&record)?;
        }
        let part = |start: u32, end: u32| &self.bytes[start as usize..end as usize];
        let parts = |extent: &Extent| {
            (part(extent.start, extent.identity_end), part(extent.identity_end, extent.end))
        };
        self.extents
            .sort_unstable_by(|a, b| a.word.cmp(&b.word).then_with(|| parts(a).cmp(&parts(b))));
        for extent in self.extents.drain(..) {
            part(extent.start, extent.end).clone_into(&mut record.bytes);
            (record.word, record.identity_len) =
                (extent.word, (extent.identity_end - extent.start) as usize);
            writer.push(&record)?;
        }
        self.bytes.clear();
        Ok(())
    }
}

#[inline]
fn slot_of(word: u64) -> usize {
    (word.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (u64::BITS - RECENT_SLOTS.ilog2())) as usize
}

/// Makes room for `more` items by doubling, but adds at most `most` to the capacity.
fn reserve<T>(items: &mut Vec<T>, more: usize, most: usize) -> Result<bool, Limit> {
    let needed = items.len() + more;
    if needed > items.capacity() {
        let capacity = needed.max(2 * items.capacity()).min(items.capacity() + most);
        items.try_reserve_exact(capacity - items.len()).map_err(|_| Limit::Allocation)?;
    }
    Ok(needed <= items.capacity())
}

/// A radix sort from the lowest digit, over the bits in which the numbers differ.
fn sort_numbers(numbers: &mut [u64], spare: &mut Vec<u64>) -> Result<(), Limit> {
    if numbers.len() < RADIX_SORT_FROM {
        numbers.sort_unstable();
        return Ok(());
    }
    spare.clear();
    spare.try_reserve_exact(numbers.len()).map_err(|_| Limit::Allocation)?;
    spare.resize(numbers.len(), 0);
    let mut unsorted_bits = numbers.iter().fold(0, |bits, number| bits | (number ^ numbers[0]));
    let (mut from, mut to, mut is_in_spare) = (numbers, &mut spare[..], false);
    while unsorted_bits != 0 {
        let (shift, mask) = (unsorted_bits.trailing_zeros(), (1 << DIGIT_BITS) - 1);
        let digit = |number: u64| (number >> shift & mask) as usize;
        let mut places = [0_u32; 1 << DIGIT_BITS];
        from.iter().for_each(|&number| places[digit(number)] += 1);
        places.iter_mut().fold(0, |start, place| start + core::mem::replace(place, start));
        for &number in &*from {
            let place = &mut places[digit(number)];
            to[*place as usize] = number;
            *place += 1;
        }
        (from, to, is_in_spare) = (to, from, !is_in_spare);
        unsorted_bits &= !(mask << shift);
    }
    if is_in_spare {
        to.copy_from_slice(from);
    }
    Ok(())
}
