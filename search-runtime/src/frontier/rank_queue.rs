//! A priority queue of nodes by integer ranks, which chooses its own representation.

use super::buckets::Buckets;
use super::calendar::{Calendar, Key};
use crate::problem::{Limit, Link, NONE};
use crate::store::{Budget, bytes_of};
use alloc::vec::Vec;

/// Float scores this many floats apart differ only by rounding, and tie.
const ROUNDING: u64 = 3;
const RECENT: usize = 128;
/// Buckets are used only if this many nodes share one on average.
const NODES_PER_BUCKET: usize = 6;

/// Gives the least rank first, then the least estimate, then the newest node.
///
/// It begins as a calendar queue. Small ranks that crowd together move into buckets, and move
/// back if they grow large. Both keep the same order, so a move cannot change a result.
#[derive(Clone)]
pub(super) struct RankQueue {
    /// While the buckets are in use, it holds only the nodes that they had no place for.
    calendar: Calendar,
    buckets: Buckets,
    uses_buckets: bool,
    /// Whether the calendar holds nodes although the buckets are in use.
    has_misfits: bool,
    /// The rank that was popped last.
    last: u64,
    /// Counts down with each push, so that the newest node wins a tie. Links cannot serve for that,
    /// since a better path may take over an old link.
    push_countdown: u32,
    is_float: bool,
    /// Float ranks that were pushed lately, by a hash of all but their last bits.
    recent: Vec<u64>,
}

impl RankQueue {
    #[inline(never)]
    pub fn new(is_float: bool) -> Self {
        Self {
            calendar: Calendar::default(),
            buckets: Buckets::default(),
            uses_buckets: false,
            has_misfits: false,
            last: 0,
            push_countdown: u32::MAX,
            is_float,
            recent: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn push(&mut self, rank: u64, estimate: u32, link: Link) {
        if self.uses_buckets {
            if self.buckets.push(rank, estimate, link) {
                return;
            }
            self.has_misfits = true;
        }
        self.push_to_calendar(rank, estimate, link);
    }

    #[inline]
    fn push_to_calendar(&mut self, rank: u64, estimate: u32, link: Link) {
        self.push_countdown = self.push_countdown.wrapping_sub(1);
        self.calendar.push(Key {
            rank,
            tie: (estimate as u64) << 32 | self.push_countdown as u64,
            link,
        });
    }

    /// Pushes a float's rank. Scores that differ only by rounding get one rank, so that the
    /// newest of them goes first.
    #[inline(always)]
    pub fn push_rounded(&mut self, rank: u64, link: Link) {
        let hash = (rank.wrapping_add(2 * ROUNDING) >> 7).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let recent = &mut self.recent[(hash >> (u64::BITS - RECENT.ilog2())) as usize];
        let is_close = rank.wrapping_sub(*recent).wrapping_add(ROUNDING) <= 2 * ROUNDING;
        *recent = if is_close { *recent } else { rank };
        let rank = *recent;
        self.push_to_calendar(rank, 0, link);
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<Link> {
        let link;
        if self.uses_buckets && !(self.has_misfits && self.is_misfit_next()) {
            (self.last, link) = self.buckets.pop()?;
        } else {
            (self.last, link) = self.calendar.pop();
        }
        if link == NONE { None } else { Some(link) }
    }

    #[cold]
    fn is_misfit_next(&mut self) -> bool {
        let Some(misfit) = self.calendar.least_without_ring() else { return false };
        self.buckets.least().is_none_or(|least| (misfit.rank, misfit.estimate()) < least)
    }

    /// The next node, if it has the same rank as the last.
    #[inline]
    pub fn pop_tied(&mut self) -> Option<Link> {
        let is_tied = if self.uses_buckets && !(self.has_misfits && self.is_misfit_next()) {
            self.buckets.least().is_some_and(|(rank, _)| rank == self.last)
        } else {
            self.calendar.is_next(self.last)
        };
        if is_tied { self.pop() } else { None }
    }

    /// A node that will soon be popped.
    #[inline]
    pub fn upcoming(&self) -> Option<Link> {
        if self.uses_buckets { self.buckets.upcoming() } else { self.calendar.upcoming() }
    }

    /// Makes room for `more` nodes, and changes the representation if that is due.
    pub fn reserve(&mut self, more: usize, budget: &mut Budget) -> Result<(), Limit> {
        if self.is_float && self.recent.is_empty() {
            self.recent = budget.filled(0, RECENT)?;
        }
        if self.has_misfits && !self.calendar.keys().all(Buckets::can_hold) {
            self.leave_buckets(budget)?;
        } else if self.has_misfits || (!self.is_float && self.calendar.needs_resizing()) {
            self.move_to_buckets(budget)?;
        }
        if self.uses_buckets {
            self.buckets.reserve(more, budget)?;
        } else if self.calendar.needs_resizing() {
            self.calendar.measure_days(budget)?;
        }
        self.calendar.reserve(more, budget)
    }

    /// Moves the calendar's nodes into the buckets, if they fit and that pays.
    fn move_to_buckets(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        if !self.calendar.keys().all(Buckets::can_hold) {
            return Ok(());
        }
        let mut keys = Vec::new();
        budget.reserve(&mut keys, self.calendar.len())?;
        keys.extend(self.calendar.keys());
        keys.sort_unstable();
        let buckets =
            keys.chunk_by(|a, b| (a.rank, a.estimate()) == (b.rank, b.estimate())).count();
        if !self.uses_buckets && buckets > keys.len() / NODES_PER_BUCKET {
            return Ok(());
        }
        self.buckets.insert_sorted(&keys, buckets, budget)?;
        (self.calendar, self.uses_buckets, self.has_misfits) = (Calendar::default(), true, false);
        Ok(())
    }

    fn leave_buckets(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        self.calendar.reserve(self.buckets.len(), budget)?;
        // No misfit shares its rank and estimate with a node in a bucket, so their ages
        // need not be compared.
        for (rank, estimate, link) in core::mem::take(&mut self.buckets).oldest_first() {
            self.push_to_calendar(rank, estimate, link);
        }
        (self.uses_buckets, self.has_misfits) = (false, false);
        Ok(())
    }

    pub fn bytes(&self) -> usize {
        self.calendar.bytes() + self.buckets.bytes() + bytes_of(&self.recent)
    }

    pub fn clear(&mut self) {
        self.calendar.clear();
        self.buckets.clear();
        self.recent.fill(0);
        (self.has_misfits, self.last, self.push_countdown) = (false, 0, u32::MAX);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::store::table::scramble;
    use alloc::collections::BTreeSet;
    use core::cmp::Reverse;

    /// Scores that rise a little, leap, fall and tie, against a sorted set.
    #[test]
    fn every_queue_keeps_the_one_order() {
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
            let (mut queue, mut oracle) = (RankQueue::new(false), BTreeSet::new());
            let mut random = (1..)
                .map(|n: u32| u64::from(scramble(scramble(n + seed).rotate_left(13) ^ n)) >> 1);
            let mut roll = |below: u64| random.next().unwrap() % below;
            let mut least: u64 = first;
            for link in 0..60_000 {
                if link % 20_000 == 0 {
                    queue.clear();
                    oracle.clear();
                    least = first;
                }
                if link % 100 == 0 {
                    queue.reserve(100, &mut Budget::unlimited()).unwrap();
                }
                let score = match roll(3000) {
                    0 => least.saturating_add(leap),
                    1..40 => least.saturating_sub(roll(spread)),
                    _ => least.saturating_add(roll(spread)),
                };
                let estimate = if seed == 1 { roll(4 + u64::from(link) / 5000) } else { roll(4) };
                oracle.insert((score, estimate, Reverse(link)));
                queue.push(score, estimate as u32, scramble(link));
                while roll(100) < 45 {
                    if roll(2) == 0 && queue.last == least {
                        let is_tied = oracle.first().is_some_and(|key| key.0 == least);
                        assert_eq!(
                            queue.pop_tied(),
                            is_tied.then(|| scramble(oracle.pop_first().unwrap().2.0))
                        );
                    }
                    let expected = oracle.pop_first();
                    assert_eq!(queue.pop(), expected.map(|key| scramble(key.2.0)));
                    least = expected.map_or(least, |key| key.0);
                }
            }
        }
    }
}
