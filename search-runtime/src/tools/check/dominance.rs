//! The check on `prefer`: takes the same steps from a kept and a dropped path.

use super::Flaw;
use super::sample::Sample;
use crate::problem::{cheaper, prefers};
use crate::table::hash_of;
use crate::tree::Link;
use crate::{Problem, Stop, Summary};
use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

impl<P: Problem> Sample<'_, '_, P> {
    fn is_alike(&self, a: Link, b: Link) -> bool {
        self.tree.record(a).equals(self.tree.record(b)) == Some(true)
    }

    pub(super) fn note_dropped(&mut self, link: Link, rivals: &[Link]) {
        if !P::FILTERS_PATHS && !prefers::<P>() {
            return;
        }
        // The newest rivals are enough, and keep the pairs linear in the sample.
        for (kept, dropped) in
            rivals.iter().rev().take(16).flat_map(|&rival| [(rival, link), (link, rival)])
        {
            let is_as_cheap = !cheaper::<P>(self.tree[dropped].cost, self.tree[kept].cost);
            if is_as_cheap && self.covers(kept, dropped) && !self.is_alike(kept, dropped) {
                self.dropped.push((kept, dropped));
            }
        }
    }

    fn fares_worse(&self, kept: Link, dropped: Link) -> bool {
        self.is_pruned(kept)
            || !self.covers(kept, dropped)
            || (self.is_solution(dropped) && !self.is_solution(kept))
    }

    pub(super) fn find_unsound_prefer(&mut self, budget: usize) -> Result<(), Stop<P::Error>> {
        let pairs = self.dropped.iter().enumerate();
        let mut queue: BinaryHeap<_> = pairs
            .map(|(origin, &(kept, dropped))| {
                Reverse((self.tree.depth(dropped), origin, kept, dropped))
            })
            .collect();
        let mut followed = HashSet::new();
        while let Some(Reverse((depth, origin, kept, dropped))) = queue.pop() {
            if self.is_pruned(dropped) || self.is_alike(kept, dropped) {
                continue;
            }
            if self.fares_worse(kept, dropped) {
                self.report(Flaw::UnsoundPrefer, dropped, Some(kept));
                break;
            }
            let place = (origin, hash_of(&self.tree[dropped].state, self.context));
            if followed.len() >= budget.saturating_mul(8) || !followed.insert(place) {
                continue;
            }
            for step in self.successors(dropped)? {
                if let (Some(kept), Some(dropped)) =
                    (self.extend(kept, step.clone())?, self.extend(dropped, step)?)
                {
                    queue.push(Reverse((depth + 1, origin, kept, dropped)));
                }
            }
        }
        Ok(())
    }
}
