//! A radix heap whose least few entries are kept sorted.
//!
//! An entry above the horizon lies in the bucket of the first digit in which it
//! differs from the horizon, so filing it takes constant time. When the sorted
//! entries run out, the least bucket is sorted if it is small, and is otherwise
//! spread over the digits below. The order depends on no buffer's capacity.

use super::MinHeap;
use crate::problem::{Limit, Link, NONE};
use crate::store::sys::cold_path;
use crate::store::{Budget, bytes_of};

const DIGIT_BITS: u32 = 6;
const BUCKETS: usize = 1 << DIGIT_BITS;
const LEVELS: usize = u64::BITS.div_ceil(DIGIT_BITS) as usize;
/// A bucket of at most this many is sorted whole, and an insertion passes at most this many.
const FEW: usize = 24;

/// Key, tie-breaker and inverted link, so that the least is the best and then the newest.
type Rank = u128;

#[cfg_attr(not(debug_assertions), inline(always))]
fn rank(key: u64, tie: u32, link: Link) -> Rank {
    u128::from(key) << 64 | u128::from(tie) << 32 | u128::from(!link)
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn key_of(rank: Rank) -> u64 {
    (rank >> 64) as u64
}

#[derive(Clone, Copy)]
struct Cell {
    key: u64,
    link: Link,
    next: u32,
}

#[derive(Clone, Default)]
pub(super) struct RadixHeap {
    /// Entries up to the horizon, the best last.
    sorted: Vec<Rank>,
    /// Those that would lie deep within `sorted`, as under an inconsistent heuristic.
    stragglers: MinHeap<Rank>,
    horizon: u64,
    last_key: u64,
    cells: Vec<Cell>,
    /// The head of each bucket's list. Only those marked in `occupied` are valid.
    heads: Vec<u32>,
    occupied: [u64; LEVELS],
    occupied_levels: u32,
    /// One more than the first free cell.
    free: u32,
    /// The room that `sorted` needs before the next bucket can be opened.
    wanted: usize,
}

impl RadixHeap {
    /// The key of the last entry popped.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn last_key(&self) -> u64 {
        self.last_key
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(&mut self, key: u64, tie: u32, link: Link) -> bool {
        if key <= self.horizon {
            return self.insert(rank(key, tie, link));
        }
        let place = self.free.wrapping_sub(1);
        if let Some(cell) = self.cells.get(place as usize) {
            self.free = cell.next.wrapping_add(1);
            self.cells[place as usize] = Cell { key, link, next: self.file(key, place) };
            return true;
        }
        let next = self.file(key, self.cells.len() as u32);
        self.cells.push(Cell { key, link, next });
        self.cells.len() < self.cells.capacity()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn insert(&mut self, rank: Rank) -> bool {
        let mut place = self.sorted.len();
        if self.sorted.get(place.wrapping_sub(FEW)).is_some_and(|&deep| deep < rank) {
            cold_path();
            return self.stragglers.push(rank);
        }
        self.sorted.push(rank);
        let sorted = &mut self.sorted[..];
        while let Some(&better) = sorted.get(place.wrapping_sub(1)).filter(|&&other| other < rank) {
            sorted[place] = better;
            place -= 1;
        }
        sorted[place] = rank;
        self.sorted.len() < self.sorted.capacity()
    }

    /// Puts a cell at the head of its bucket, and gives the former head.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn file(&mut self, key: u64, place: u32) -> u32 {
        let level = ((key ^ self.horizon) | 1).ilog2() / DIGIT_BITS;
        let digit = (key >> (level * DIGIT_BITS)) as usize % BUCKETS;
        let was_occupied = self.occupied[level as usize] >> digit & 1 == 1;
        self.occupied[level as usize] |= 1 << digit;
        self.occupied_levels |= 1 << level;
        let head = std::mem::replace(&mut self.heads[level as usize * BUCKETS + digit], place);
        if was_occupied { head } else { NONE }
    }

    /// `tie` gives back what `push` was told. `None` may also mean `is_stalled`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pop(&mut self, tie: impl Fn(u64, Link) -> u32) -> Option<Link> {
        let best = if !self.stragglers.is_empty() {
            self.pop_either()?
        } else if let Some(best) = self.sorted.pop() {
            best
        } else {
            self.open_bucket(tie);
            self.sorted.pop()?
        };
        self.last_key = key_of(best);
        Some(!(best as Link))
    }

    #[cold]
    fn pop_either(&mut self) -> Option<Rank> {
        let straggler = *self.stragglers.peek()?;
        self.sorted.pop_if(|best| *best < straggler).or_else(|| self.stragglers.pop())
    }

    /// The next entry, if it has the key of the last.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pop_tied(&mut self) -> Option<Link> {
        let is_tied =
            |best: &mut Rank| key_of(*best) == self.last_key && self.stragglers.is_empty();
        self.sorted.pop_if(is_tied).map(|best| !(best as Link))
    }

    /// A guess at the entry after the next.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn upcoming(&self) -> Option<Link> {
        self.sorted.get(self.sorted.len().saturating_sub(2)).map(|&rank| !(rank as Link))
    }

    #[inline(never)]
    fn open_bucket(&mut self, tie: impl Fn(u64, Link) -> u32) {
        let level = self.occupied_levels.trailing_zeros() as usize;
        let Some(&digits) = self.occupied.get(level) else { return };
        let head = self.heads[level * BUCKETS + digits.trailing_zeros() as usize];
        let (mut next, mut tail) = (head, head);
        while let Some(cell) = self.cells.get(next as usize).filter(|_| self.sorted.len() < FEW) {
            let (rank, mut place) =
                (rank(cell.key, tie(cell.key, cell.link), cell.link), self.sorted.len());
            self.sorted.push(rank);
            while place > 0 && self.sorted[place - 1] < rank {
                self.sorted.swap(place - 1, place);
                place -= 1;
            }
            (tail, next) = (next, cell.next);
        }
        if next != NONE {
            return self.spread(level, head, tie);
        }
        self.vacate_least_bucket(level);
        self.horizon = key_of(self.sorted[0]);
        self.cells[tail as usize].next =
            std::mem::replace(&mut self.free, head + 1).wrapping_sub(1);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn vacate_least_bucket(&mut self, level: usize) {
        self.occupied[level] &= self.occupied[level] - 1;
        self.occupied_levels &= !(u32::from(self.occupied[level] == 0) << level);
    }

    /// Moves the horizon to a large bucket's least key, and files the rest anew.
    #[inline(never)]
    fn spread(&mut self, level: usize, head: u32, tie: impl Fn(u64, Link) -> u32) {
        self.sorted.clear();
        let (mut least, mut count, mut next) = (u64::MAX, 0, head);
        while let Some(cell) = self.cells.get(next as usize) {
            count = if cell.key < least { 1 } else { count + usize::from(cell.key == least) };
            (least, next) = (least.min(cell.key), cell.next);
        }
        if count >= self.sorted.capacity() {
            self.wanted = count + 1;
            return;
        }
        self.vacate_least_bucket(level);
        (self.horizon, next) = (least, head);
        while let Some(&cell) = self.cells.get(next as usize) {
            self.cells[next as usize].next = if cell.key == least {
                self.sorted.push(rank(least, tie(least, cell.link), cell.link));
                std::mem::replace(&mut self.free, next + 1).wrapping_sub(1)
            } else {
                self.file(cell.key, next)
            };
            next = cell.next;
        }
        self.sorted.sort_unstable_by(|a, b| b.cmp(a));
    }

    /// Whether `pop` needs `make_room` first.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_stalled(&self) -> bool {
        self.wanted != 0
    }

    /// Keys have at most `bits` bits.
    pub fn make_room(&mut self, bits: u32, budget: &mut Budget) -> Result<(), Limit> {
        if self.heads.is_empty() {
            self.heads = budget.filled(NONE, bits.div_ceil(DIGIT_BITS) as usize * BUCKETS)?;
            budget.reserve(&mut self.sorted, 2 * FEW)?;
            budget.reserve(&mut self.cells, BUCKETS)?;
        }
        if self.cells.len() >= NONE as usize - 1 {
            return Err(Limit::Allocation);
        }
        budget.room_for(&mut self.sorted, self.wanted.max(FEW + 1))?;
        self.wanted = 0;
        budget.room_for(&mut self.cells, 1)?;
        self.stragglers.make_room(budget)
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.sorted)
            + self.stragglers.bytes()
            + bytes_of(&self.cells)
            + bytes_of(&self.heads)
    }

    pub fn clear(&mut self) {
        self.sorted.clear();
        self.stragglers.clear();
        self.cells.clear();
        (self.occupied, self.occupied_levels) = Default::default();
        (self.horizon, self.last_key, self.free, self.wanted) = Default::default();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::store::table::scramble;
    use std::cmp::Reverse;
    use std::collections::BTreeSet;

    /// Keys that rise a little, leap, fall and tie, against a sorted set.
    #[test]
    fn entries_come_in_the_order_of_a_sorted_set() {
        for (seed, first, spread, leap) in [
            (1, 0, 3, 0),
            (2, 0, 3, 1 << 40),
            (3, 0, 5000, 0),
            (4, 0, 1 << 30, 1 << 50),
            (5, 0, 40, 900),
            (6, 1 << 20, 1, 0),
            (7, 1 << 20, 200, 1 << 62),
            (8, (1 << 63) - 3000, 3000, 0),
            (9, u64::MAX - 3000, 900, 900),
            (10, 0, 3000, u64::MAX),
        ] {
            let (mut heap, mut oracle) = (RadixHeap::default(), BTreeSet::new());
            let mut random = (1..)
                .map(|n: u32| u64::from(scramble(scramble(n + seed).rotate_left(13) ^ n)) >> 1);
            let mut roll = |below: u64| random.next().unwrap() % below;
            let (mut least, tie) = (first, |_, link| scramble(link) >> 30);
            let make_room =
                |heap: &mut RadixHeap| heap.make_room(64, &mut Budget::unlimited()).unwrap();
            for link in 0..60_000 {
                if link % 20_000 == 0 {
                    heap.clear();
                    oracle.clear();
                    least = first;
                    make_room(&mut heap);
                }
                let key: u64 = match roll(3000) {
                    0 => least.saturating_add(leap),
                    1..40 => least.saturating_sub(roll(spread)),
                    _ => least.saturating_add(roll(spread)),
                };
                oracle.insert((key, tie(key, link), Reverse(link)));
                if !heap.push(key, tie(key, link), link) {
                    make_room(&mut heap);
                }
                while roll(100) < 45 {
                    let (expected, mut popped) = (oracle.pop_first(), heap.pop(tie));
                    if heap.is_stalled() {
                        make_room(&mut heap);
                        popped = heap.pop(tie);
                    }
                    assert_eq!(popped, expected.map(|entry| entry.2.0));
                    least = expected.map_or(least, |entry| entry.0);
                }
            }
        }
    }
}
