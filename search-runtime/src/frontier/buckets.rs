//! A constant-time queue for small integer scores.

use super::Popped;
use super::cost_queue::Ranks;
use crate::Limit;
use crate::memory::{Budget, bytes_of};
use crate::tree::Link;

/// With these bounds the empty buckets take at most 6 MiB.
const SCORES: usize = 1024;
const ESTIMATES: usize = 256;

/// A stack of nodes for each pair of score and estimate.
#[derive(Clone, Default)]
pub(super) struct Buckets {
    levels: Vec<Level>,
    /// No lower level has a node.
    least: usize,
    last_popped: usize,
    /// Counted as they grow, since there may be many.
    bytes: usize,
}

#[derive(Clone, Default)]
struct Level {
    stacks: Vec<Vec<Link>>,
    /// No lower stack has a node.
    least: usize,
}

impl Level {
    /// The next node, and those left beneath it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pop(&mut self) -> Option<(Link, &[Link])> {
        while self.stacks.get(self.least)?.is_empty() {
            self.least += 1;
        }
        let stack = &mut self.stacks[self.least];
        Some((stack.pop()?, stack))
    }
}

impl Buckets {
    pub fn can_hold((score, estimate, _): Ranks) -> bool {
        score < SCORES as u64 && estimate < ESTIMATES as u32
    }

    /// Adds the node if that needs no allocation.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn try_push(&mut self, (score, estimate, link): Ranks) -> bool {
        let (score, estimate) = (usize::try_from(score).unwrap_or(SCORES), estimate as usize);
        let Some(level) = self.levels.get_mut(score) else { return false };
        let Some(stack) = level.stacks.get_mut(estimate) else { return false };
        if stack.len() == stack.capacity() {
            return false;
        }
        stack.push(link);
        level.least = level.least.min(estimate);
        self.least = self.least.min(score);
        true
    }

    /// Adds a node whose score and estimate the buckets can hold.
    pub fn push(
        &mut self,
        (score, estimate, link): Ranks,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let level = element(&mut self.levels, score as usize, &mut self.bytes, budget)?;
        let stack = element(&mut level.stacks, estimate as usize, &mut self.bytes, budget)?;
        let before = bytes_of(stack);
        budget.room_from(stack, 16)?;
        self.bytes += bytes_of(stack) - before;
        self.try_push((score, estimate, link));
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pop(&mut self) -> Option<Popped> {
        loop {
            if let Some((link, stack)) = self.levels.get_mut(self.least)?.pop() {
                let beneath = |depth: usize| {
                    stack.get(stack.len().wrapping_sub(depth)).copied().unwrap_or(link)
                };
                self.last_popped = self.least;
                return Some(Popped { link, soon: beneath(2), later: beneath(5) });
            }
            self.least += 1;
        }
    }

    /// The next node, if it has the score of the last that `pop` gave.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pop_tied(&mut self) -> Option<Link> {
        let level = self.levels.get_mut(self.least).filter(|_| self.least == self.last_popped)?;
        Some(level.pop()?.0)
    }

    pub fn iter(&self) -> impl Iterator<Item = Ranks> {
        (0..).zip(&self.levels).flat_map(|(score, level)| {
            (0..).zip(&level.stacks).flat_map(move |(estimate, stack)| {
                stack.iter().map(move |&link| (score, estimate, link))
            })
        })
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// Visits only the levels that the last query could have left nodes in.
    pub fn clear(&mut self) {
        for level in self.levels.iter_mut().skip(self.least) {
            level.stacks.iter_mut().skip(level.least).for_each(Vec::clear);
            level.least = level.stacks.len();
        }
        self.least = self.levels.len();
    }
}

fn element<'a, T: Default>(
    items: &'a mut Vec<T>,
    index: usize,
    bytes: &mut usize,
    budget: &mut Budget,
) -> Result<&'a mut T, Limit> {
    if index >= items.len() {
        let (before, len) = (bytes_of(items), (index + 1).next_power_of_two());
        budget.reserve(items, len)?;
        items.resize_with(len, T::default);
        *bytes += bytes_of(items) - before;
    }
    Ok(&mut items[index])
}
