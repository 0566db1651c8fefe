//! The check that a search which drops only steps straight back will end.

use super::Flaw;
use super::sample::Sample;
use crate::problem::arithmetic::ties;
use crate::problem::{Aim, Cost, Link, Problem, prefers};
use alloc::collections::BTreeSet;
use alloc::vec::Vec;

impl<P: Problem, Q: Aim<P>> Sample<'_, '_, P, Q> {
    /// A cycle of zero cost traps the search. With no solution to find, any does.
    pub(super) fn find_endless_cycle(&mut self, is_complete: bool) {
        let is_hopeless = is_complete && self.solutions.is_empty();
        let mut steps: BTreeSet<(Link, Link)> = BTreeSet::new();
        for (&to, arrivals) in &self.arrivals {
            let trapping =
                arrivals.iter().filter(|arrival| is_hopeless || ties::<P>(Cost::ZERO, arrival.1));
            steps.extend(trapping.map(|arrival| (arrival.0, to)));
        }
        // The steps that no other can follow fall away, until only cycles and
        // the ways into them are left.
        let mut unchecked: Vec<(Link, Link)> = steps.iter().copied().collect();
        while let Some((from, to)) = unchecked.pop() {
            let leaving = |steps: &BTreeSet<_>, node: Link| {
                steps.range((node, 0)..=(node, Link::MAX)).take(2).copied().collect::<Vec<_>>()
            };
            if leaving(&steps, to).iter().any(|next| next.1 != from || prefers::<P>())
                || !steps.remove(&(from, to))
            {
                continue;
            }
            // While two ways lead on, every step into `from` has one to take.
            if leaving(&steps, from).len() < 2 {
                unchecked.extend(
                    self.arrivals.get(&from).into_iter().flatten().map(|arrival| (arrival.0, from)),
                );
            }
        }
        if let Some(&(from, _)) = steps.first() {
            self.report(Flaw::EndlessCycle, from, None);
        }
    }
}
