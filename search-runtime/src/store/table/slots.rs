//! The open-addressing index behind every hashed lookup.

use crate::problem::{Limit, Link, NONE};
use crate::store::{Budget, bytes_of, sys};
use alloc::vec::Vec;

/// Links lie below this. The dense table uses the numbers above to forget a query.
pub(crate) const LINKS: Link = 3 << 30;

const LANES: usize = 8;
/// A group fills one cache line.
const WORDS: usize = 2 * LANES;
/// Roughly the size of a core's own cache. Lookups in a larger table are prefetched.
const CACHE_BYTES: usize = 512 << 10;
const FIRST_GROUPS: u32 = 16;
/// The table doubles when its groups hold this many links on average.
const MEAN_LOAD: usize = 6;

/// Tags, then their links, the newest first. A free lane has the link `NONE`.
type Group = [u32; WORDS];

/// Links filed under 32-bit tags, in groups that overflow into the next.
///
/// A whole group is compared at once, so no branch of a usual lookup depends on
/// what lies where, and the processor runs on while the group is fetched. The
/// tag's top bits give the home, so growing reads no node and moves through
/// memory in order.
#[derive(Clone, Default)]
pub struct Slots {
    words: Vec<u32>,
    /// The index of the first word that begins a cache line, where the groups start. An aligned
    /// element type would not need this offset, but the allocator grows such a buffer by copying
    /// it.
    first: u32,
    groups: u32,
    vacancies: usize,
}

/// The outcome of a lookup, and the place to file a link.
#[derive(Clone, Copy)]
pub struct Probe {
    pub(crate) place: usize,
    pub(super) tag: u32,
    pub(crate) link: Link,
}

impl Probe {
    pub(crate) const MISS: Self = Self { place: 0, tag: 0, link: NONE };

    /// Stands for a state that was found without a table.
    #[inline]
    pub(crate) fn hit(link: Link) -> Self {
        Self { link, ..Self::MISS }
    }

    #[inline]
    pub(crate) fn found(&self) -> Option<Link> {
        self.found_below(LINKS as usize)
    }

    /// Like `found`, where all links lie below `len`. The compiler can then drop the bounds check
    /// of the node that was found.
    #[inline]
    pub(crate) fn found_below(&self, len: usize) -> Option<Link> {
        if (self.link as usize) < len { Some(self.link) } else { None }
    }
}

#[inline]
fn has_room(group: &Group) -> bool {
    group[WORDS - 1] == NONE
}

/// Puts an entry in a group's first lane, and shifts the others along. The addresses written then
/// do not depend on the group's contents, which may still be on their way from memory.
#[inline]
fn file(group: &mut Group, tag: u32, link: Link) {
    group.copy_within(..WORDS - 1, 1);
    (group[0], group[LANES]) = (tag, link);
}

fn entries_of(group: Group) -> impl Iterator<Item = (u32, Link)> {
    (0..LANES)
        .map(move |lane| (group[lane], group[LANES + lane]))
        .take_while(|entry| entry.1 != NONE)
}

impl Slots {
    #[inline]
    fn home(&self, tag: u32) -> u32 {
        ((u64::from(tag) * u64::from(self.groups)) >> 32) as u32
    }

    #[inline]
    fn place(&self, group: u32) -> usize {
        self.first as usize + group as usize * WORDS
    }

    #[inline]
    fn group(&self, place: usize) -> &Group {
        let words = &self.words.as_slice()[place..place + WORDS];
        let Some(group) = words.first_chunk() else { unreachable!() };
        group
    }

    #[inline]
    fn group_mut(&mut self, place: usize) -> &mut Group {
        let words = &mut self.words.as_mut_slice()[place..place + WORDS];
        let Some(group) = words.first_chunk_mut() else { unreachable!() };
        group
    }

    /// The link under `tag` that `matches`. Needs an earlier `make_room`.
    #[inline(always)]
    pub(crate) fn find(&self, tag: u32, mut matches: impl FnMut(Link) -> bool) -> Probe {
        let mut place = self.place(self.home(tag));
        let group = self.group(place);
        let [tags @ .., _, _, _, _, _, _, _, _] = group;
        let (lanes, mut link) = (sys::equal_lanes(tags, tag), NONE);
        if lanes != 0 {
            let word = LANES + lanes.trailing_zeros() as usize % LANES;
            (place, link) = (place + word, group[word]);
        } else if has_room(group) {
            return Probe { place, tag, link };
        } else {
            place += WORDS - 1;
        }
        while link == NONE || !matches(link) {
            (place, link) = self.find_after(place, tag);
            if link == NONE {
                break;
            }
        }
        Probe { place, tag, link }
    }

    /// The place of the next link under `tag` after the one at `place`, and that link. If there is
    /// none, it gives the place of a group with room, and `NONE`.
    #[cold]
    #[inline(never)]
    fn find_after(&self, place: usize, tag: u32) -> (usize, Link) {
        let offset = place - self.first as usize;
        let (mut number, mut passed) = ((offset / WORDS) as u32, offset % LANES + 1);
        loop {
            let group = self.group(self.place(number));
            let [tags @ .., _, _, _, _, _, _, _, _] = group;
            let lanes = sys::equal_lanes(tags, tag) >> passed << passed;
            let word = LANES + lanes.trailing_zeros() as usize % LANES;
            if lanes != 0 && group[word] != NONE {
                return (self.place(number) + word, group[word]);
            }
            if has_room(group) {
                return (self.place(number), NONE);
            }
            (number, passed) = ((number + 1) & (self.groups - 1), 0);
        }
    }

    #[inline]
    pub(crate) fn get(&self, tag: u32, matches: impl FnMut(Link) -> bool) -> Option<Link> {
        if self.groups == 0 { None } else { self.find(tag, matches).found() }
    }

    /// Like `get`, for a set that is seldom asked. It is compiled once, and not in each solver.
    pub(crate) fn get_rarely(
        &self,
        tag: u32,
        matches: &mut dyn FnMut(Link) -> bool,
    ) -> Option<Link> {
        self.get(tag, matches)
    }

    /// Stores a link where a lookup has just ended. There must be room for it.
    #[inline]
    pub(crate) fn set(&mut self, probe: Probe, link: Link) {
        if probe.link == NONE {
            file(self.group_mut(probe.place), probe.tag, link);
            self.vacancies -= 1;
        } else {
            self.words[probe.place] = link;
        }
    }

    /// Adds a link, even if its tag has others. There must be room for it.
    pub(crate) fn insert(&mut self, tag: u32, link: Link) {
        self.set(self.find(tag, |_| false), link);
    }

    #[inline]
    pub(crate) fn prefetch(&self, tag: u32) {
        sys::prefetch(&self.words, self.place(self.home(tag)));
    }

    pub(crate) fn len(&self) -> usize {
        self.groups as usize * MEAN_LOAD - self.vacancies
    }

    #[inline]
    pub(crate) fn is_small(&self) -> bool {
        self.groups as usize * size_of::<Group>() <= CACHE_BYTES
    }

    pub(crate) fn entries(&self) -> impl Iterator<Item = (u32, Link)> {
        (0..self.groups).flat_map(|number| entries_of(*self.group(self.place(number))))
    }

    /// Makes room for one more link.
    #[inline]
    pub(crate) fn make_room(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        if self.vacancies == 0 { self.double(budget) } else { Ok(()) }
    }

    /// Makes room for `more` links.
    pub(crate) fn reserve(&mut self, more: usize, budget: &mut Budget) -> Result<(), Limit> {
        if self.groups == 0 && more > 0 {
            let groups = more.div_ceil(MEAN_LOAD).next_power_of_two().max(FIRST_GROUPS as usize);
            return self.add_groups(u32::try_from(groups).map_err(|_| Limit::Allocation)?, budget);
        }
        while self.vacancies < more {
            self.double(budget)?;
        }
        Ok(())
    }

    /// Doubles in place, so that the old and the new table never coexist.
    fn double(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        let old_groups = self.groups;
        self.add_groups(old_groups.max(FIRST_GROUPS), budget)?;
        // Going down from the top, each group splits into two that have been emptied already.
        // An entry that had overflowed from a lower group waits until that one has split.
        let mut waiting = Vec::new();
        for from in (0..old_groups).rev() {
            self.split(from, &mut waiting);
            if !waiting.is_empty() {
                waiting.retain(|&(tag, link)| !self.file_from(2 * from, tag, link));
            }
        }
        for (tag, link) in waiting {
            file(self.group_mut(self.find(tag, |_| false).place), tag, link);
        }
        Ok(())
    }

    /// Moves the entries of a group to the two that take its place in the doubled table. Those
    /// whose home was another group go to `strays`.
    fn split(&mut self, from: u32, strays: &mut Vec<(u32, Link)>) {
        let old = *self.group(self.place(from));
        let (mut halves, mut lens) = ([[NONE; WORDS]; 2], [0; 2]);
        let mut lane = 0;
        while lane < LANES && old[LANES + lane] != NONE {
            let (tag, link) = (old[lane], old[LANES + lane]);
            let half = self.home(tag).wrapping_sub(2 * from) as usize;
            if half < 2 {
                let free = lens[half] % LANES;
                (halves[half][free], halves[half][LANES + free]) = (tag, link);
                lens[half] += 1;
            } else {
                strays.push((tag, link));
            }
            lane += 1;
        }
        *self.group_mut(self.place(2 * from)) = halves[0];
        *self.group_mut(self.place(2 * from + 1)) = halves[1];
    }

    /// Files an entry if that touches no group below `lowest`, and tells whether it did.
    fn file_from(&mut self, lowest: u32, tag: u32, link: Link) -> bool {
        let mut number = self.home(tag);
        while lowest <= number && number < self.groups {
            let group = self.group_mut(self.place(number));
            if has_room(group) {
                file(group, tag, link);
                return true;
            }
            number += 1;
        }
        false
    }

    /// Appends empty groups, and keeps all of them on cache lines.
    fn add_groups(&mut self, count: u32, budget: &mut Budget) -> Result<(), Limit> {
        let groups = self.groups.checked_add(count).ok_or(Limit::Allocation)?;
        let len = (groups as usize + 1).checked_mul(WORDS).ok_or(Limit::Allocation)?;
        budget.reserve(&mut self.words, len)?;
        self.words.resize(len, NONE);
        let gap = self.words.as_ptr().addr().wrapping_neg() % size_of::<Group>();
        let (first, held) = (gap / size_of::<u32>(), self.place(0)..self.place(self.groups));
        if first != held.start && !held.is_empty() {
            let end = first + held.len();
            self.words.copy_within(held, first);
            self.words[end..end + WORDS].fill(NONE);
        }
        (self.first, self.groups) = (first as u32, groups);
        self.vacancies += count as usize * MEAN_LOAD;
        Ok(())
    }

    pub(crate) fn bytes(&self) -> usize {
        bytes_of(&self.words)
    }

    /// Forgets the links and keeps the groups.
    pub(crate) fn vacate(&mut self) {
        self.words.fill(NONE);
        self.vacancies = self.groups as usize * MEAN_LOAD;
    }

    /// Takes constant time: the table starts small again in the same memory.
    pub(crate) fn clear(&mut self) {
        self.words.clear();
        (self.groups, self.vacancies) = (0, 0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn growth_keeps_entries_that_crowd_either_end() {
        let tag = |link: u32| {
            [link, u32::MAX - link, crate::store::table::scramble(link)][link as usize % 3]
        };
        let mut slots = Slots::default();
        for link in 0..2000 {
            slots.make_room(&mut Budget::unlimited()).unwrap();
            slots.set(slots.find(tag(link), |_| false), link);
        }
        assert_eq!(slots.len(), 2000);
        for link in 0..2000 {
            assert_eq!(slots.get(tag(link), |found| found == link), Some(link));
        }
    }

    /// A clone, or a buffer that the allocator moved, may start anywhere in a line.
    #[test]
    fn growth_realigns_the_groups_from_any_offset() {
        let tag = crate::store::table::scramble;
        for first in 0..WORDS {
            let mut slots = Slots::default();
            slots.make_room(&mut Budget::unlimited()).unwrap();
            slots.first = first as u32;
            for link in 0..500 {
                slots.make_room(&mut Budget::unlimited()).unwrap();
                slots.set(slots.find(tag(link), |_| false), link);
            }
            assert_eq!(slots.group(slots.place(0)).as_ptr().addr() % size_of::<Group>(), 0);
            let mut entries: Vec<_> = slots.entries().collect();
            entries.sort_by_key(|entry| entry.1);
            assert_eq!(entries, (0..500).map(|link| (tag(link), link)).collect::<Vec<_>>());
            assert!((0..500).all(|link| slots.get(tag(link), |_| true) == Some(link)));
        }
    }
}
