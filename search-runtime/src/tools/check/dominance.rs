//! The check on `prefer`: takes the same steps from a kept and a dropped path.

use super::Flaw;
use super::sample::Sample;
use crate::problem::arithmetic::{is_better, is_beyond};
use crate::problem::summary::depends_on_path;
use crate::problem::{Aim, Link, Problem, Stop, Summary};
use crate::store::table::hash_of;
use alloc::collections::{BTreeSet, BinaryHeap};
use core::cmp::Reverse;

impl<P: Problem, Q: Aim<P>> Sample<'_, '_, P, Q> {
    fn is_alike(&self, a: Link, b: Link) -> bool {
        self.tree.record(a).equals(self.tree.record(b)) == Some(true)
    }

    pub(super) fn note_dropped(&mut self, link: Link, others: &[Link]) {
        if !depends_on_path::<P>() {
            return;
        }
        // The newest paths are enough, and keep the pairs linear in the sample.
        for (kept, dropped) in
            others.iter().rev().take(16).flat_map(|&other| [(other, link), (link, other)])
        {
            let is_as_cheap = !is_better::<P>(self.tree.cost(dropped), self.tree.cost(kept));
            if is_as_cheap && self.covers(kept, dropped) && !self.is_alike(kept, dropped) {
                self.dropped.push((kept, dropped));
            }
        }
    }

    fn fares_worse(&self, kept: Link, dropped: Link) -> bool {
        let ends_dearer =
            || P::HAS_PATH_COST && is_beyond::<P>(self.tree.cost(kept), self.tree.cost(dropped));
        self.is_pruned(kept)
            || !self.covers(kept, dropped)
            || (self.is_solution(dropped) && (!self.is_solution(kept) || ends_dearer()))
    }

    pub(super) fn find_unsound_prefer(&mut self, budget: usize) -> Result<(), Stop<P::Error>> {
        let pairs = self.dropped.iter().enumerate();
        let mut queue: BinaryHeap<_> = pairs
            .map(|(origin, &(kept, dropped))| {
                Reverse((self.tree.depth(dropped), origin, kept, dropped))
            })
            .collect();
        let mut followed = BTreeSet::new();
        while let Some(Reverse((depth, origin, kept, dropped))) = queue.pop() {
            // Paths that have become alike keep the difference in cost that they have.
            let is_dearer =
                P::HAS_PATH_COST && is_beyond::<P>(self.tree.cost(kept), self.tree.cost(dropped));
            if self.is_pruned(dropped) || (self.is_alike(kept, dropped) && !is_dearer) {
                continue;
            }
            if self.fares_worse(kept, dropped) {
                self.report(Flaw::UnsoundPrefer, dropped, Some(kept));
                break;
            }
            let place = (origin, hash_of(self.state(dropped), self.context));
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
