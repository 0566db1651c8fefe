//! The open-addressing index behind every hashed lookup.

use crate::memory::{Budget, bytes_of};
use crate::tree::{LINKS, Link, NONE};
use crate::{Limit, sys};

const EMPTY: u64 = u64::MAX;
const FIRST_LEN: usize = 128;

/// Links filed under 32-bit tags, with linear probing.
///
/// The tag lies beside the link and its top bits give the home slot, so
/// growing reads no node and moves through memory in order.
#[derive(Clone, Default)]
pub struct Slots {
    slots: Vec<u64>,
    vacancies: usize,
}

/// The outcome of a lookup, and the place to file a link.
#[derive(Clone, Copy)]
pub struct Probe {
    pub(super) place: usize,
    pub(super) tag: u32,
    pub(super) link: Link,
}

impl Probe {
    pub(crate) const MISS: Self = Self { place: 0, tag: 0, link: NONE };

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn found(self) -> Option<Link> {
        (self.link < LINKS).then_some(self.link)
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn home(tag: u32, len: usize) -> usize {
    ((u64::from(tag) * len as u64) >> 32) as usize
}

fn capacity(len: usize) -> usize {
    len - len / 4
}

impl Slots {
    /// The link under `tag` that `matches`. Needs an earlier `make_room`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn find(&self, tag: u32, mut matches: impl FnMut(Link) -> bool) -> Probe {
        let mask = self.slots.len().wrapping_sub(1);
        let mut place = home(tag, self.slots.len());
        loop {
            let slot = self.slots[place];
            let link = slot as Link;
            if link == NONE || ((slot >> 32) as u32 == tag && matches(link)) {
                return Probe { place, tag, link };
            }
            place = (place + 1) & mask;
        }
    }

    #[inline]
    pub(crate) fn get(&self, tag: u32, matches: impl FnMut(Link) -> bool) -> Option<Link> {
        if self.slots.is_empty() { None } else { self.find(tag, matches).found() }
    }

    /// Files a link at a fresh probe, and tells whether another would fit.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn set(&mut self, probe: Probe, link: Link) -> bool {
        self.slots[probe.place] = u64::from(probe.tag) << 32 | u64::from(link);
        self.vacancies -= usize::from(probe.link == NONE);
        self.vacancies != 0
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn prefetch(&self, tag: u32) {
        sys::prefetch(&self.slots, home(tag, self.slots.len()));
    }

    pub(crate) fn len(&self) -> usize {
        capacity(self.slots.len()) - self.vacancies
    }

    #[inline]
    pub(crate) fn vacancies(&self) -> usize {
        self.vacancies
    }

    pub(crate) fn is_full(&self) -> bool {
        self.vacancies == 0
    }

    pub(crate) fn entries(&self) -> impl Iterator<Item = (u32, Link)> {
        let filled = self.slots.iter().filter(|&&slot| slot != EMPTY);
        filled.map(|&slot| ((slot >> 32) as u32, slot as Link))
    }

    #[inline]
    pub(crate) fn make_room(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        if self.is_full() { self.double(budget) } else { Ok(()) }
    }

    /// Doubles in place, so that the old and the new table never coexist.
    fn double(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        let old_len = self.slots.len();
        let len = (old_len * 2).max(FIRST_LEN);
        budget.reserve(&mut self.slots, len)?;
        self.slots.resize(len, EMPTY);
        self.vacancies = capacity(len) - capacity(old_len);
        // Going down from the top, an entry lands among those already moved.
        // The few at either end that would not are filed last.
        let mut misfits = Vec::new();
        for from in (0..old_len).rev() {
            let slot = std::mem::replace(&mut self.slots[from], EMPTY);
            if slot == EMPTY {
                continue;
            }
            let to = home((slot >> 32) as u32, len);
            match self.slots[to..].iter_mut().find(|place| **place == EMPTY) {
                Some(place) if to >= from => *place = slot,
                _ => misfits.push(slot),
            }
        }
        for slot in misfits {
            let place = self.find((slot >> 32) as u32, |_| false).place;
            self.slots[place] = slot;
        }
        Ok(())
    }

    pub(crate) fn bytes(&self) -> usize {
        bytes_of(&self.slots)
    }

    /// Takes constant time: the table starts small again in the same memory.
    pub(crate) fn clear(&mut self) {
        self.slots.clear();
        self.vacancies = 0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn growth_keeps_entries_that_crowd_either_end() {
        let tag =
            |link: u32| [link, u32::MAX - link, crate::table::scramble(link)][link as usize % 3];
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
}
