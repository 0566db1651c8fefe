//! A constant-time queue for small integer scores.

use super::calendar::Key;
use crate::problem::{Limit, Link};
use crate::store::{Budget, bytes_of};
use alloc::vec::Vec;

/// With these bounds the empty buckets take at most 1 MiB.
const SCORES: usize = 1024;
const ESTIMATES: usize = 256;

/// A stack is a list of chunks of one cache line each. A chunk's first word is the top that the
/// stack had before it, and the other words are links.
const CHUNK: usize = 16;
/// The top of an empty stack. It looks like the top of a full chunk, so a push tests only that.
const EMPTY: u32 = u32::MAX;

/// A stack of nodes for each pair of score and estimate.
#[derive(Clone, Default)]
pub(super) struct Buckets {
    /// The place of each stack's newest link in `words`, by score and then by estimate.
    tops: Vec<u32>,
    /// Each score has `1 << estimate_bits` stacks.
    estimate_bits: u32,
    /// For each score, an estimate below which its stacks are empty.
    least_estimates: Vec<u32>,
    /// No lower score has a node.
    least_score: usize,
    words: Vec<u32>,
    /// The free chunks form a list through their first words.
    free: u32,
    free_chunks: usize,
}

impl Buckets {
    pub fn can_hold(key: Key) -> bool {
        key.rank < SCORES as u64 && key.estimate() < ESTIMATES as u32
    }

    /// Adds a node, and tells whether there is a bucket for it.
    #[inline(always)]
    pub fn push(&mut self, score: u64, estimate: u32, link: Link) -> bool {
        let least_estimates = self.least_estimates.as_mut_slice();
        if score >= least_estimates.len() as u64 || estimate >> self.estimate_bits != 0 {
            return false;
        }
        let score = score as usize;
        if estimate < least_estimates[score] {
            least_estimates[score] = estimate;
        }
        if score < self.least_score {
            self.least_score = score;
        }
        let bucket = score << self.estimate_bits | estimate as usize;
        let mut top = self.tops.as_slice()[bucket];
        if top as usize % CHUNK == CHUNK - 1 {
            top = self.add_chunk(top);
        }
        self.words.as_mut_slice()[top as usize + 1] = link;
        self.tops.as_mut_slice()[bucket] = top + 1;
        true
    }

    /// Takes a chunk to go on the stack with this top, and gives the chunk's place.
    fn add_chunk(&mut self, top: u32) -> u32 {
        let mut chunk = self.free;
        if self.free_chunks == 0 {
            chunk = self.words.len() as u32;
            self.words.extend_from_slice(&[0; CHUNK]);
        } else {
            (self.free, self.free_chunks) = (self.words[chunk as usize], self.free_chunks - 1);
        }
        self.words[chunk as usize] = top;
        chunk
    }

    /// The score and the estimate of the first stack that has a node.
    #[inline]
    pub fn least(&mut self) -> Option<(u64, u32)> {
        let (tops, least_estimates) = (self.tops.as_slice(), self.least_estimates.as_mut_slice());
        while self.least_score < least_estimates.len() {
            let estimate = least_estimates[self.least_score];
            if estimate >> self.estimate_bits != 0 {
                self.least_score += 1;
            } else if tops[self.least_score << self.estimate_bits | estimate as usize] == EMPTY {
                least_estimates[self.least_score] += 1;
            } else {
                return Some((self.least_score as u64, estimate));
            }
        }
        None
    }

    /// Removes the next node, and gives its score too.
    #[inline]
    pub fn pop(&mut self) -> Option<(u64, Link)> {
        let (score, estimate) = self.least()?;
        let bucket = (score as usize) << self.estimate_bits | estimate as usize;
        let (top, words) = (&mut self.tops.as_mut_slice()[bucket], self.words.as_mut_slice());
        let link = words[*top as usize];
        *top -= 1;
        if (*top as usize).is_multiple_of(CHUNK) {
            let chunk = *top;
            (*top, words[chunk as usize]) = (words[chunk as usize], self.free);
            (self.free, self.free_chunks) = (chunk, self.free_chunks + 1);
            // The chunks of a stack lie apart, so the next but one is fetched ahead.
            if let Some(&below) = words.get((*top as usize) & !(CHUNK - 1)) {
                crate::store::sys::prefetch(words, below as usize);
            }
        }
        Some((score, link))
    }

    /// A node that will soon be popped.
    pub fn upcoming(&self) -> Option<Link> {
        let estimate = *self.least_estimates.get(self.least_score)? as usize;
        let top = *self.tops.get((self.least_score << self.estimate_bits) + estimate)?;
        self.words.get((top as usize).saturating_sub(2)).copied()
    }

    /// Adds sorted keys that the buckets can hold, and that fall into `stacks` stacks.
    /// A failure adds none.
    pub fn insert_sorted(
        &mut self,
        keys: &[Key],
        stacks: usize,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let scores = keys.last().map_or(1, |key| 2 * key.rank as usize + 2).min(SCORES);
        let estimates = keys.iter().map(|key| key.estimate() as usize + 1).max().unwrap_or(1);
        self.widen(scores, estimates.next_power_of_two().ilog2(), budget)?;
        self.reserve(stacks + keys.len() / (CHUNK - 1), budget)?;
        for key in keys.iter().rev() {
            self.push(key.rank, key.estimate(), key.link);
        }
        Ok(())
    }

    /// Lays the stacks out for at least so many scores and bits of estimate.
    fn widen(&mut self, scores: usize, bits: u32, budget: &mut Budget) -> Result<(), Limit> {
        let (scores, bits) = (scores.max(self.least_estimates.len()), bits.max(self.estimate_bits));
        let mut tops = budget.filled(EMPTY, scores << bits)?;
        budget.reserve(&mut self.least_estimates, scores)?;
        for (score, old) in self.tops.chunks(1 << self.estimate_bits).enumerate() {
            tops[score << bits..][..old.len()].copy_from_slice(old);
        }
        self.least_estimates.resize(scores, 1 << bits);
        (self.tops, self.estimate_bits) = (tops, bits);
        Ok(())
    }

    /// Makes room for `more` nodes, each of which may need a chunk.
    pub fn reserve(&mut self, more: usize, budget: &mut Budget) -> Result<(), Limit> {
        let words = more.saturating_sub(self.free_chunks) * CHUNK;
        if self.words.len() + words >= EMPTY as usize {
            return Err(Limit::Allocation);
        }
        budget.room_for(&mut self.words, words)
    }

    /// The links of one stack, newest first.
    fn stack(&self, top: u32) -> impl Iterator<Item = Link> {
        let exists = |top: u32| (top != EMPTY).then_some(top as usize);
        let below = move |&top: &usize| match top - 1 {
            chunk if chunk.is_multiple_of(CHUNK) => exists(self.words[chunk]),
            below => Some(below),
        };
        core::iter::successors(exists(top), below).map(|top| self.words[top])
    }

    pub fn len(&self) -> usize {
        self.tops.iter().map(|&top| self.stack(top).count()).sum()
    }

    /// Each node's score, estimate and link. Within a stack the oldest comes first.
    pub fn oldest_first(&self) -> impl Iterator<Item = (u64, u32, Link)> {
        (0_u32..).zip(&self.tops).flat_map(|(bucket, &top)| {
            let (score, estimate) =
                (bucket >> self.estimate_bits, bucket % (1 << self.estimate_bits));
            let links: Vec<Link> = self.stack(top).collect();
            links.into_iter().rev().map(move |link| (score.into(), estimate, link))
        })
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.tops) + bytes_of(&self.least_estimates) + bytes_of(&self.words)
    }

    /// Visits only the stacks that the last query could have left nodes in.
    pub fn clear(&mut self) {
        let stacks = self.tops.chunks_mut(1 << self.estimate_bits);
        for (tops, least) in stacks.zip(&mut self.least_estimates).skip(self.least_score) {
            tops[*least as usize..].fill(EMPTY);
            *least = tops.len() as u32;
        }
        self.words.clear();
        (self.least_score, self.free_chunks) = (self.least_estimates.len(), 0);
    }
}
