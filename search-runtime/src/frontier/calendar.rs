//! A calendar queue (Brown, 1988). It takes constant time while keys arrive a little ahead
//! of the least, as they do in Dijkstra and A*, and is a heap otherwise.
//!
//! A rank is a score as an integer, and a day is a range of ranks. Each of the coming days is a
//! linked list in a ring, and most keys belong at the head of theirs. Any key that fits no list
//! goes to the heap, so the order is exact.

use super::MinHeap;
use crate::problem::arithmetic::ordering;
use crate::problem::{Limit, Link, NONE, cold_path};
use crate::store::{Budget, bytes_of};
use alloc::vec::Vec;

const DAYS: usize = 4096;
const WORDS: usize = DAYS / 64;
/// How many days ahead the ring reaches. It stops 64 days short of a full turn, so that no coming
/// day wraps round into the word of `occupied` that holds today's bit.
const HORIZON: u64 = DAYS as u64 - 64;
/// The ring is set up only after this many pushes to the heap, so a short search never pays for it.
const FIRST_SLOW_WORK: usize = 192;
/// An insertion passes at most this many entries of a day's list to find its place.
const LONGEST_WALK: usize = 4;
const FIRST_ENTRIES: usize = 64;
/// Sorting a day with more keys than this counts against `slow_work_left`, as a push to the heap
/// does.
const SHORT_DAY: usize = 24;
/// A jump of `today` stops here, so that the wrapping difference from an earlier day is never
/// mistaken for a day within the horizon.
const LAST_DAY: u64 = 1 << 63;
/// Every list ends in this entry, whose key is above all others.
const END: u32 = 0;

/// A node, and its place in the order.
#[derive(Clone, Copy)]
pub(super) struct Key {
    pub rank: u64,
    /// Breaks ties. The high half is the estimate, and the low half falls with each push, so that
    /// the newest key comes first.
    pub tie: u64,
    pub link: Link,
}

impl Key {
    const LAST: Self = Self { rank: u64::MAX, tie: u64::MAX, link: NONE };

    #[inline]
    fn order(&self) -> u128 {
        (self.rank as u128) << 64 | self.tie as u128
    }

    pub fn estimate(&self) -> u32 {
        (self.tie >> 32) as u32
    }
}

ordering!([] Key, |a, b| a.order().cmp(&b.order()));

/// A key's fields, without its padding.
#[derive(Clone, Copy)]
struct ListedKey {
    rank: u64,
    tie: u64,
    link: Link,
    /// The next entry of the day, or the next free one.
    next: u32,
}

impl ListedKey {
    #[inline]
    fn new(Key { rank, tie, link }: Key, next: u32) -> Self {
        Self { rank, tie, link, next }
    }

    #[inline]
    fn order(&self) -> u128 {
        (self.rank as u128) << 64 | self.tie as u128
    }

    #[inline]
    fn key(&self) -> Key {
        Key { rank: self.rank, tie: self.tie, link: self.link }
    }
}

#[derive(Clone)]
struct Ring {
    heads: [u32; DAYS],
    /// A bit for each day after today that has keys. Those of today and
    /// earlier days mean nothing, and are cleared when today leaves their word.
    occupied: [u64; WORDS],
    /// The days whose lists are out of order, and are sorted when they become today. A new key can
    /// go to the head of such a list. Today's list is always in order.
    unsorted: [bool; DAYS],
}

#[derive(Clone)]
pub(super) struct Calendar {
    /// Empty until the ring is set up, and then exactly one ring.
    ring: Vec<Ring>,
    entries: Vec<ListedKey>,
    free: u32,
    in_ring: usize,
    /// The current day. Its list is always in order, and holds the keys of earlier days too.
    today: u64,
    /// A day is `1 << shift` ranks.
    shift: u32,
    heap: MinHeap<Key>,
    /// No key in the heap has a lower rank.
    heap_floor: u64,
    /// Until the ring is set up, the keys that came in falling order.
    early: Vec<Key>,
    /// Room to sort a whole day in, since `pop` cannot fail.
    sorting: Vec<u32>,
    /// How many more keys may go to the heap, or be sorted in long days, before `measure_days`
    /// chooses a new length for the days.
    slow_work_left: usize,
    slow_work_allowed: usize,
}

impl Default for Calendar {
    fn default() -> Self {
        Self {
            ring: Vec::new(),
            entries: Vec::new(),
            free: END,
            in_ring: 0,
            today: 0,
            shift: 0,
            heap: MinHeap::default(),
            heap_floor: u64::MAX,
            early: Vec::new(),
            sorting: Vec::new(),
            slow_work_left: FIRST_SLOW_WORK,
            slow_work_allowed: FIRST_SLOW_WORK,
        }
    }
}

/// The places of the entries in a list.
fn list(entries: &[ListedKey], head: u32) -> impl Iterator<Item = usize> {
    core::iter::successors(Some(head), |&place| Some(entries[place as usize].next))
        .take_while(|&place| place != END)
        .map(|place| place as usize)
}

impl Calendar {
    #[inline(always)]
    pub fn push(&mut self, key: Key) {
        let [ring] = self.ring.as_mut_slice() else {
            cold_path();
            return self.push_early(key.rank, key.tie, key.link);
        };
        let day = key.rank >> self.shift;
        if day.wrapping_sub(self.today) < HORIZON {
            let day = day as usize % DAYS;
            let (head, place) = (ring.heads[day], self.free);
            let entries = self.entries.as_mut_slice();
            if ring.unsorted[day] || key.order() < entries[head as usize].order() {
                self.free = entries[place as usize].next;
                entries[place as usize] = ListedKey::new(key, head);
                ring.heads[day] = place;
                ring.occupied[day / 64] |= 1 << (day % 64);
                self.in_ring += 1;
                return;
            }
        }
        cold_path();
        self.push_slowly(key.rank, key.tie, key.link)
    }

    #[inline(never)]
    fn push_early(&mut self, rank: u64, tie: u64, link: Link) {
        let key = Key { rank, tie, link };
        if self.early.last().is_some_and(|&least| least < key) {
            return self.push_heap(key);
        }
        self.early.push(key);
    }

    /// Adds a key that lies outside the ring, or behind the head of its day.
    /// The key is passed in parts, so that the caller can keep it in registers.
    #[inline(never)]
    fn push_slowly(&mut self, rank: u64, tie: u64, link: Link) {
        let key = Key { rank, tie, link };
        let ahead = (key.rank >> self.shift).saturating_sub(self.today);
        if let Some(ring) = self.ring.first_mut().filter(|_| ahead < HORIZON) {
            let day = (self.today + ahead) as usize % DAYS;
            let (mut before, mut after) = (END, ring.heads[day]);
            for _ in 0..LONGEST_WALK {
                let entry = &self.entries[after as usize];
                if key < entry.key() {
                    break;
                }
                (before, after) = (after, entry.next);
            }
            let is_in_order = key < self.entries[after as usize].key();
            if is_in_order || ahead != 0 {
                let place = self.free;
                let entry = &mut self.entries[place as usize];
                self.free = core::mem::replace(entry, ListedKey::new(key, after)).next;
                match before {
                    END => ring.heads[day] = place,
                    _ => self.entries[before as usize].next = place,
                }
                ring.occupied[day / 64] |= 1 << (day % 64);
                ring.unsorted[day] |= !is_in_order;
                self.in_ring += 1;
                return;
            }
        }
        self.heap_floor = self.heap_floor.min(key.rank);
        self.push_heap(key)
    }

    #[inline]
    fn push_heap(&mut self, key: Key) {
        self.slow_work_left = self.slow_work_left.saturating_sub(1);
        self.heap.push(key);
    }

    /// Removes the least key. Its link is `NONE` if there was none.
    #[inline(always)]
    pub fn pop(&mut self) -> (u64, Link) {
        let [ring] = self.ring.as_mut_slice() else {
            cold_path();
            return self.pop_early();
        };
        let mut day = self.today as usize % DAYS;
        if ring.heads[day] == END {
            if self.in_ring == 0 {
                cold_path();
                return self.pop_heap();
            }
            self.today = ring.next_after(self.today);
            day = self.today as usize % DAYS;
            if ring.unsorted[day] {
                ring.unsorted[day] = false;
                let len = sort(&mut self.entries, &mut ring.heads[day], &mut self.sorting);
                if len > SHORT_DAY {
                    self.slow_work_left = self.slow_work_left.saturating_sub(len);
                }
            }
        }
        let place = ring.heads[day];
        let entry = &mut self.entries.as_mut_slice()[place as usize];
        let key = entry.key();
        if entry.rank >= self.heap_floor {
            cold_path();
            if self.heap.peek().is_some_and(|&other| other < key) {
                return self.pop_heap();
            }
        }
        (ring.heads[day], entry.next, self.free) = (entry.next, self.free, place);
        self.in_ring -= 1;
        (key.rank, key.link)
    }

    #[inline(never)]
    fn pop_early(&mut self) -> (u64, Link) {
        let key = match (self.early.last(), self.heap.peek()) {
            (Some(least), other) if other.is_none_or(|other| least < other) => self.early.pop(),
            _ => self.heap.pop(),
        };
        key.map_or((0, NONE), |key| (key.rank, key.link))
    }

    #[inline(never)]
    fn pop_heap(&mut self) -> (u64, Link) {
        let Some(key) = self.heap.pop() else { return (0, NONE) };
        self.heap_floor = self.heap.peek().map_or(u64::MAX, |&next| next.rank);
        // While the ring is empty, `today` can jump to this key's day, so that later keys fit.
        if let Some(ring) = self.ring.first_mut().filter(|_| self.in_ring == 0) {
            ring.vacate(self.today);
            self.today = LAST_DAY.min(key.rank >> self.shift);
        }
        (key.rank, key.link)
    }

    /// Whether the least key has this rank.
    pub fn is_next(&self, wanted: u64) -> bool {
        let in_ring = self.ring.first().filter(|_| self.in_ring != 0).map(|ring| {
            let last_day = (wanted >> self.shift).clamp(self.today, self.today + HORIZON);
            let head = (self.today..=last_day)
                .map(|day| ring.heads[day as usize % DAYS])
                .find(|&head| head != END)
                .unwrap_or(END);
            let is_in_order = head == ring.heads[self.today as usize % DAYS];
            list(&self.entries, head)
                .take(if is_in_order { 1 } else { usize::MAX })
                .map(|place| self.entries[place].rank)
                .min()
        });
        let others = self.early.last().into_iter().chain(self.heap.peek()).map(|&key| key.rank);
        others.chain(in_ring.flatten()).min() == Some(wanted)
    }

    /// A guess at what `pop` gives next.
    #[inline]
    pub fn upcoming(&self) -> Option<Link> {
        let head = self.ring.first()?.heads[self.today as usize % DAYS];
        self.entries.get(head as usize).map(|entry| entry.link)
    }

    /// The least key of a calendar whose ring has not been set up.
    pub fn least_without_ring(&self) -> Option<Key> {
        self.early.last().into_iter().chain(self.heap.peek()).min().copied()
    }

    /// Makes room for `more` keys, wherever they go.
    pub fn reserve(&mut self, more: usize, budget: &mut Budget) -> Result<(), Limit> {
        if self.ring.is_empty() {
            budget.reserve(&mut self.early, more)?;
            budget.room_for(&mut self.early, more)?;
        } else if self.entries.len() - 1 - self.in_ring < more {
            self.add_entries((self.entries.len() / 2).max(more), budget)?;
        }
        self.heap.reserve(more, budget)
    }

    fn reserve_entries(&mut self, len: usize, budget: &mut Budget) -> Result<(), Limit> {
        budget.reserve(&mut self.sorting, len)?;
        budget.reserve(&mut self.entries, len)
    }

    fn add_entries(&mut self, count: usize, budget: &mut Budget) -> Result<(), Limit> {
        let len = (self.entries.len() + count).min(u32::MAX as usize);
        self.reserve_entries(len, budget)?;
        let (first, last) = (self.entries.len() as u32, len as u32 - 1);
        self.entries.extend((first..last).map(|place| ListedKey::new(Key::LAST, place + 1)));
        self.entries.push(ListedKey::new(Key::LAST, core::mem::replace(&mut self.free, first)));
        Ok(())
    }

    /// Sets the length of a day so that most keys fill a quarter of the ring,
    /// and inserts them all again.
    #[cold]
    pub fn measure_days(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        let (len, mut keys) = (self.len(), Vec::new());
        budget.reserve(&mut keys, len)?;
        budget.reserve(&mut self.ring, 1)?;
        self.reserve_entries(len + FIRST_ENTRIES, budget)?;
        self.heap.reserve(len + 1 - self.heap.len(), budget)?;
        keys.extend(self.keys());
        self.clear();
        self.early = Vec::new();
        self.ring.resize_with(1, Ring::new);
        self.entries.resize(1, ListedKey::new(Key::LAST, END));
        self.add_entries(len + FIRST_ENTRIES - 1, budget)?;

        keys.sort_unstable();
        let [least, most] =
            [0, len * 7 / 8].map(|place| keys.get(place).copied().map_or(0, |key| key.rank));
        self.shift =
            ((most - least) / (DAYS as u64 / 4)).checked_ilog2().map_or(0, |bits| bits + 1);
        self.today = LAST_DAY.min(least >> self.shift);
        for &key in keys.iter().rev() {
            self.push(key);
        }
        // The allowance at least doubles, so that keys which fit no length of day are seldom
        // inserted again.
        self.slow_work_allowed = self.slow_work_allowed.saturating_mul(2).max(8 * len);
        self.slow_work_left = self.slow_work_allowed;
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.early.len() + self.heap.len() + self.in_ring
    }

    pub fn keys(&self) -> impl Iterator<Item = Key> {
        let heads = self.ring.iter().flat_map(Ring::heads);
        let filed = heads.flat_map(|head| list(&self.entries, head));
        filed
            .map(|place| self.entries[place].key())
            .chain(self.early.iter().chain(self.heap.iter()).copied())
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.ring)
            + bytes_of(&self.entries)
            + bytes_of(&self.early)
            + bytes_of(&self.sorting)
            + self.heap.bytes()
    }

    /// Takes constant time. The entries are linked anew as they are needed, so
    /// that those of the next search lie together.
    pub fn clear(&mut self) {
        if let Some(ring) = self.ring.first_mut() {
            for (word, bits) in ring.occupied.iter_mut().enumerate().filter(|word| *word.1 != 0) {
                *bits = 0;
                ring.heads[64 * word..][..64].fill(END);
                ring.unsorted[64 * word..][..64].fill(false);
            }
            self.entries.truncate(1);
            (self.free, self.in_ring) = (END, 0);
        }
        self.early.clear();
        self.heap.clear();
        (self.today, self.heap_floor) = (0, u64::MAX);
    }

    /// Whether so many keys have missed the ring that the days should be measured anew.
    pub fn needs_resizing(&self) -> bool {
        self.slow_work_left == 0
    }
}

impl Ring {
    fn new() -> Self {
        Self { heads: [END; DAYS], occupied: [0; WORDS], unsorted: [false; DAYS] }
    }

    /// The first entry of each day that has one.
    fn heads(&self) -> impl Iterator<Item = u32> {
        let words = self.heads.chunks_exact(64).zip(self.occupied);
        words
            .filter(|word| word.1 != 0)
            .flat_map(|word| word.0)
            .copied()
            .filter(|&head| head != END)
    }

    #[inline]
    fn vacate(&mut self, today: u64) {
        self.occupied[(today / 64) as usize % WORDS] = 0;
    }

    /// The first day after an empty one that has keys. There must be one.
    #[inline]
    fn next_after(&mut self, mut day: u64) -> u64 {
        let word = |day: u64| (day / 64) as usize % WORDS;
        let mut bits = self.occupied[word(day)] >> (day % 64) & !1;
        if bits == 0 {
            self.vacate(day);
            while bits == 0 {
                day = (day | 63) + 1;
                bits = self.occupied[word(day)];
            }
        }
        day + u64::from(bits.trailing_zeros())
    }
}

/// Puts the keys of a list in order, and gives its length.
#[cold]
#[inline(never)]
fn sort(entries: &mut [ListedKey], head: &mut u32, places: &mut Vec<u32>) -> usize {
    places.clear();
    places.extend(list(entries, *head).map(|place| place as u32));
    places.sort_unstable_by_key(|&place| entries[place as usize].order());
    *head = END;
    for &place in places.iter().rev() {
        entries[place as usize].next = core::mem::replace(head, place);
    }
    places.len()
}
