//! A constant-time queue for small integer scores.

use crate::problem::{Limit, Link};
use crate::store::{Budget, bytes_of};
use alloc::vec::Vec;

/// Score, estimate and link.
pub(super) type Ranks = (u64, u32, Link);

/// With these bounds the empty buckets take at most 6 MiB.
const SCORES: usize = 1024;
const ESTIMATES: usize = 256;

/// A stack of nodes for each pair of score and estimate.
#[derive(Clone, Default)]
pub(super) struct Buckets {
    levels: Vec<Level>,
    /// No lower level has a node.
    least: usize,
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
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pop(&mut self) -> Option<Link> {
        while self.stacks.get(self.least)?.is_empty() {
            self.least += 1;
        }
        self.stacks[self.least].pop()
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
        if stack.len() == stack.capacity() {
            budget.reserve(stack, (stack.len() + stack.len() / 2).max(16))?;
        }
        self.bytes += bytes_of(stack) - before;
        self.try_push((score, estimate, link));
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pop(&mut self) -> Option<(u64, Link)> {
        loop {
            if let Some(link) = self.levels.get_mut(self.least)?.pop() {
                return Some((self.least as u64, link));
            }
            self.least += 1;
        }
    }

    /// The next node, if it has this score.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pop_tied(&mut self, score: u64) -> Option<Link> {
        while (self.least as u64) < score {
            let level = self.levels.get(self.least)?;
            if level.stacks.iter().skip(level.least).any(|stack| !stack.is_empty()) {
                return None;
            }
            self.least += 1;
        }
        self.levels.get_mut(self.least).filter(|_| self.least as u64 == score)?.pop()
    }

    /// A node that will soon be popped.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn upcoming(&self) -> Option<Link> {
        let level = self.levels.get(self.least)?;
        let stack = level.stacks.get(level.least)?;
        stack.get(stack.len().wrapping_sub(3)).copied()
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
