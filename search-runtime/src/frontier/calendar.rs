//! A priority queue that takes constant time while keys arrive a little ahead
//! of the least, as they do in Dijkstra and A*, and is a heap otherwise.
//!
//! The top half of a key is its rank, and a day is a range of ranks. Keys of
//! the coming days wait unsorted in a ring, and a day is sorted when it comes.
//! Any key that fits neither goes to the heap, so every order is exact.

use super::MinHeap;
use crate::Limit;
use crate::memory::{Budget, bytes_of};
use crate::tree::NONE;

const DAYS: usize = 4096;
const WORDS: usize = DAYS / 64;
/// A search too short to strain the heap this much never sets up the ring.
const FIRST_PATIENCE: usize = 192;
/// A longer day is not sorted by insertion.
const SHORT_DAY: usize = 24;

#[derive(Clone, Copy)]
struct Entry {
    key: [u64; 2],
    /// The next entry of the day, or the next free one.
    next: u32,
}

#[derive(Clone)]
pub(super) struct Calendar {
    /// Keys of today or earlier, the least last.
    due: Vec<u128>,
    heap: MinHeap<u128>,
    /// The newest entry of each day; empty until the ring is set up.
    heads: Vec<u32>,
    occupied: Vec<u64>,
    entries: Vec<Entry>,
    free: u32,
    in_ring: usize,
    today: u64,
    /// A day is `1 << shift` ranks.
    shift: u32,
    /// How much slow work is put up with before the days are measured anew.
    patience: usize,
    last_patience: usize,
}

impl Default for Calendar {
    fn default() -> Self {
        Self {
            due: Vec::new(),
            heap: MinHeap::default(),
            heads: Vec::new(),
            occupied: Vec::new(),
            entries: Vec::new(),
            free: NONE,
            in_ring: 0,
            today: u64::MAX,
            shift: 0,
            patience: FIRST_PATIENCE,
            last_patience: FIRST_PATIENCE,
        }
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn rank(key: u128) -> u64 {
    (key >> 64) as u64
}

impl Calendar {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(&mut self, key: u128) -> bool {
        let day = rank(key) >> self.shift;
        if day > self.today && day - self.today < DAYS as u64 {
            self.file(day as usize % DAYS, key)
        } else if day <= self.today && self.due.last().is_none_or(|&least| key < least) {
            self.due.push(key);
            self.due.len() < self.due.capacity()
        } else {
            self.patience = self.patience.saturating_sub(1);
            self.heap.push(key) && self.patience != 0
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn file(&mut self, day: usize, key: u128) -> bool {
        let place = self.free;
        let next = std::mem::replace(&mut self.heads[day], place);
        let entry = Entry { key: [key as u64, rank(key)], next };
        self.free = std::mem::replace(&mut self.entries[place as usize], entry).next;
        self.occupied[day / 64] |= 1 << (day % 64);
        self.in_ring += 1;
        self.free != NONE
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pop(&mut self) -> Option<u128> {
        if self.due.is_empty() && self.in_ring != 0 {
            self.open_next_day();
        }
        let key = match (self.due.last(), self.heap.peek()) {
            (Some(due), Some(other)) if other < due => self.heap.pop(),
            (Some(_), _) => self.due.pop(),
            (None, _) => self.heap.pop(),
        }?;
        if self.in_ring == 0 && !self.heads.is_empty() {
            // An empty ring can follow the search wherever it has gone.
            self.today =
                self.due.first().map_or(rank(key), |&greatest| rank(greatest)) >> self.shift;
        }
        Some(key)
    }

    /// A guess at the next key.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn peek(&self) -> Option<u128> {
        self.due.last().or(self.heap.peek()).copied()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn open_next_day(&mut self) {
        let from = self.today as usize % DAYS;
        let (mut word, mut bits) = (from / 64, self.occupied[from / 64] & u64::MAX << (from % 64));
        while bits == 0 {
            word = (word + 1) % WORDS;
            bits = self.occupied[word];
        }
        let day = word * 64 + bits.trailing_zeros() as usize;
        self.occupied[word] &= !(1 << (day % 64));
        self.today += (day.wrapping_sub(from) % DAYS) as u64;

        let (mut next, mut is_sorted, mut last) =
            (std::mem::replace(&mut self.heads[day], NONE), true, 0);
        while let Some(entry) = self.entries.get_mut(next as usize) {
            let key = u128::from(entry.key[1]) << 64 | u128::from(entry.key[0]);
            (is_sorted, last) = (is_sorted & (last <= key), key);
            self.due.push(key);
            next = std::mem::replace(&mut entry.next, std::mem::replace(&mut self.free, next));
        }
        self.in_ring -= self.due.len();
        // Keys of one rank come newest first, which is most often their order.
        if is_sorted {
            self.due.reverse();
        } else {
            self.sort_due();
        }
    }

    #[inline(never)]
    fn sort_due(&mut self) {
        if self.due.len() > SHORT_DAY {
            self.patience = self.patience.saturating_sub(self.due.len());
        }
        self.due.sort_unstable_by(|a, b| b.cmp(a));
    }

    pub fn make_room(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        if self.patience == 0 {
            self.measure_days(budget)?;
        }
        if !self.heads.is_empty() && self.free == NONE {
            self.add_entries(self.entries.len() / 2, budget)?;
        }
        // A whole day must fit, since `pop` cannot fail.
        budget.reserve(&mut self.due, self.entries.len() + 1)?;
        budget.room_from(&mut self.due, 32)?;
        self.heap.make_room(budget)
    }

    fn add_entries(&mut self, count: usize, budget: &mut Budget) -> Result<(), Limit> {
        let len = (self.entries.len() + count).min(NONE as usize);
        budget.reserve(&mut self.entries, len)?;
        for place in self.entries.len()..len {
            self.entries
                .push(Entry { key: [0; 2], next: std::mem::replace(&mut self.free, place as u32) });
        }
        Ok(())
    }

    /// Sets the length of a day so that most keys fill a quarter of the ring,
    /// and files them all again.
    #[cold]
    fn measure_days(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        let (len, mut keys) = (self.len(), Vec::new());
        budget.reserve(&mut keys, len)?;
        budget.reserve(&mut self.heads, DAYS)?;
        budget.reserve(&mut self.occupied, WORDS)?;
        self.add_entries((len + 64).saturating_sub(self.entries.len()), budget)?;
        budget.reserve(&mut self.due, self.entries.len() + 1)?;
        self.heap.reserve(len + 1 - self.heap.len(), budget)?;
        keys.extend(self.keys());
        self.clear();
        self.heads.resize(DAYS, NONE);
        self.occupied.resize(WORDS, 0);

        keys.sort_unstable();
        let [least, most] = [0, len * 7 / 8].map(|place| keys.get(place).copied().map_or(0, rank));
        self.shift =
            ((most - least) / (DAYS as u64 / 4)).checked_ilog2().map_or(0, |bits| bits + 1);
        self.today = least >> self.shift;
        for &key in keys.iter().rev() {
            self.push(key);
        }
        // Where measuring does not help, it grows rarer.
        self.last_patience = self.last_patience.saturating_mul(2).max(8 * len);
        self.patience = self.last_patience;
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.due.len() + self.heap.len() + self.in_ring
    }

    fn days(&self) -> impl Iterator<Item = usize> {
        let words = self.occupied.iter().enumerate().filter(|word| *word.1 != 0);
        words.flat_map(|(word, bits)| {
            (0..64).filter(move |bit| bits >> bit & 1 == 1).map(move |bit| word * 64 + bit)
        })
    }

    pub fn keys(&self) -> impl Iterator<Item = u128> {
        let entry = |place: u32| self.entries.get(place as usize);
        let filed = self.days().flat_map(move |day| {
            std::iter::successors(entry(self.heads[day]), move |last| entry(last.next))
        });
        let filed = filed.map(|entry| u128::from(entry.key[1]) << 64 | u128::from(entry.key[0]));
        filed.chain(self.due.iter().chain(self.heap.iter()).copied())
    }

    pub fn bytes(&self) -> usize {
        let ring = bytes_of(&self.heads) + bytes_of(&self.occupied) + bytes_of(&self.entries);
        ring + bytes_of(&self.due) + self.heap.bytes()
    }

    /// Takes time in proportion to the keys left.
    pub fn clear(&mut self) {
        for (word, bits) in self.occupied.iter_mut().enumerate() {
            while *bits != 0 {
                let mut next = std::mem::replace(
                    &mut self.heads[word * 64 + bits.trailing_zeros() as usize],
                    NONE,
                );
                while let Some(entry) = self.entries.get_mut(next as usize) {
                    next =
                        std::mem::replace(&mut entry.next, std::mem::replace(&mut self.free, next));
                }
                *bits &= *bits - 1;
            }
        }
        self.due.clear();
        self.heap.clear();
        (self.in_ring, self.today) = (0, u64::MAX);
    }

    /// Whether the heap is being worked hard enough to look for a better way.
    pub fn is_strained(&self) -> bool {
        self.patience == 0
    }
}
