//! The checks on the heuristic.

use super::Flaw;
use super::sample::Sample;
use crate::cost::{self, Ordered};
use crate::problem::cheaper;
use crate::tree::Link;
use crate::{Cost, Problem};
use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap, hash_map::Entry};

impl<P: Problem> Sample<'_, '_, P> {
    fn estimate(&self, link: Link) -> P::Cost {
        P::estimate_from(&self.tree[link].state, self.context)
    }

    pub(super) fn check_estimate(&mut self, link: Link, step: P::Cost) {
        let (estimate, parent) = (self.estimate(link), self.tree[link].parent);
        if let Err(cause) = cost::score(Cost::ZERO, estimate) {
            return self.report(Flaw::Invalid(cause), link, None);
        }
        if cheaper::<P>(Cost::ZERO, estimate) && self.is_solution(link) {
            self.report(Flaw::NonzeroAtGoal, link, None);
        }
        let through = self.tree.get(parent).and(step.checked_add(estimate));
        if through.is_some_and(|through| cheaper::<P>(through, self.estimate(parent))) {
            self.report(Flaw::Inconsistent, link, None);
        }
    }

    /// A way to a goal within the sample is a real one, so no estimate may
    /// exceed its cost.
    pub(super) fn find_overestimate(&mut self) {
        let mut remaining: HashMap<Link, P::Cost> = HashMap::new();
        let mut queue: BinaryHeap<_> =
            self.solutions.iter().map(|&link| Reverse((Ordered(P::Cost::ZERO), link))).collect();
        while let Some(Reverse((Ordered(cost), link))) = queue.pop() {
            if let Entry::Vacant(place) = remaining.entry(link) {
                place.insert(cost);
                let arrivals = self.arrivals.get(&link).into_iter().flatten();
                queue.extend(arrivals.filter_map(|&(from, step)| {
                    Some(Reverse((Ordered(cost.checked_add(step)?), from)))
                }));
            }
        }
        let is_over = |link: &Link| {
            remaining.get(link).is_some_and(|&cost| cheaper::<P>(cost, self.estimate(*link)))
        };
        if let Some(link) = self.kept.iter().copied().find(is_over) {
            self.report(Flaw::Overestimate, link, None);
        }
    }
}
