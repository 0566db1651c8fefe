//! The checks on the heuristic.

use super::Flaw;
use super::sample::Sample;
use crate::problem::arithmetic::{self, Best, Ordered, Total, is_beyond};
use crate::problem::{Aim, Cost, Link, NONE, Problem};
use alloc::collections::{BTreeMap, BinaryHeap, btree_map::Entry};
use core::cmp::Reverse;

impl<P: Problem, Q: Aim<P>> Sample<'_, '_, P, Q> {
    fn estimate(&self, link: Link) -> P::Cost {
        self.path(link).estimate()
    }

    pub(super) fn check_estimate(&mut self, link: Link, step: P::Cost) {
        let (estimate, parent) = (self.estimate(link), self.tree.parent(link));
        if let Err(cause) = arithmetic::score::<P>(Cost::ZERO, estimate) {
            return self.report(Flaw::Invalid(cause), link, None);
        }
        if !P::MAXIMIZES && is_beyond::<P>(estimate, Cost::ZERO) && self.is_solution(link) {
            self.report(Flaw::NonzeroAtGoal, link, None);
        }
        let is_comparable = parent != NONE && step.is_at_least_zero() && !estimate.is_greatest();
        let through = step.checked_add(estimate).filter(|_| is_comparable);
        if through.is_some_and(|through| is_beyond::<P>(self.estimate(parent), through)) {
            self.report(Flaw::Inconsistent, link, None);
        }
    }

    /// A way to a goal within the sample is a real one, so no estimate may
    /// exceed its cost.
    pub(super) fn find_overestimate(&mut self) {
        let mut remaining: BTreeMap<Link, P::Cost> = BTreeMap::new();
        let mut queue: BinaryHeap<_> = self
            .solutions
            .iter()
            .map(|&link| Reverse((Best::<P>(Cost::ZERO), link, Ordered(Cost::ZERO))))
            .collect();
        while let Some(Reverse((Best(cost), link, Ordered(residue)))) = queue.pop() {
            if let Entry::Vacant(place) = remaining.entry(link) {
                place.insert(cost);
                let arrivals = self.arrivals.get(&link).into_iter().flatten();
                queue.extend(arrivals.filter_map(|&(from, step)| {
                    let total = Total { cost, residue }.plus::<P>(step).ok()??;
                    Some(Reverse((Best(total.cost), from, Ordered(total.residue))))
                }));
            }
        }
        let is_over = |link: &Link| {
            remaining.get(link).is_some_and(|&cost| is_beyond::<P>(self.estimate(*link), cost))
        };
        if let Some(link) = self.kept.iter().copied().find(is_over) {
            self.report(Flaw::Overestimate, link, None);
        }
    }
}
