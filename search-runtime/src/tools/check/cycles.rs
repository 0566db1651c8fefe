//! The check that a search which drops only steps straight back will end.

use super::Flaw;
use super::sample::Sample;
use crate::problem::{cheaper, prefers};
use crate::tree::Link;
use crate::{Cost, Problem};
use std::collections::BTreeSet;

impl<P: Problem> Sample<'_, '_, P> {
    /// A cycle of zero cost traps the search. With no solution to find, any does.
    pub(super) fn find_endless_cycle(&mut self, is_complete: bool) {
        let is_hopeless = is_complete && self.solutions.is_empty();
        let mut steps: BTreeSet<(Link, Link)> = BTreeSet::new();
        for (&to, arrivals) in &self.arrivals {
            let trapping = arrivals
                .iter()
                .filter(|arrival| is_hopeless || !cheaper::<P>(Cost::ZERO, arrival.1));
            steps.extend(trapping.map(|arrival| (arrival.0, to)));
        }
        // The steps that no other can follow fall away, until only cycles and
        // the ways into them are left.
        let mut before = usize::MAX;
        while steps.len() < before {
            before = steps.len();
            for (from, to) in steps.clone().into_iter().rev() {
                if !steps
                    .range((to, 0)..=(to, Link::MAX))
                    .any(|next| next.1 != from || prefers::<P>())
                {
                    steps.remove(&(from, to));
                }
            }
        }
        if let Some(&(from, _)) = steps.first() {
            self.report(Flaw::EndlessCycle, from, None);
        }
    }
}
