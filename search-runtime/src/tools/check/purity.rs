//! Calls each hook twice and compares.

use super::Flaw;
use super::sample::Sample;
use crate::problem::solution::Successor;
use crate::problem::{Aim, Link, NONE, Problem, Stop, Summary, is_indexed, is_tree};
use crate::store::table::hash_of;
use alloc::vec::Vec;

/// Whether two results differ. NaN does not count, since it is reported as an invalid cost.
pub(super) fn differ<C: PartialOrd>(a: C, b: C) -> bool {
    a.partial_cmp(&b).is_some_and(|order| order.is_ne())
}

impl<P: Problem, Q: Aim<P>> Sample<'_, '_, P, Q> {
    pub(super) fn check_successors(
        &mut self,
        link: Link,
        first: &[Successor<P>],
    ) -> Result<(), Stop<P::Error>> {
        if !self.are_alike(first, &self.successors(link)?) {
            self.report(Flaw::Impure("successors"), link, None);
        }
        Ok(())
    }

    /// Whether two lists have the same steps, in any order.
    pub(super) fn are_alike(&self, first: &[Successor<P>], second: &[Successor<P>]) -> bool {
        let agree = |a: &Successor<P>, b: &Successor<P>| {
            !differ(a.cost, b.cost)
                && (is_tree::<P>() || P::same_state(&a.state, &b.state, self.context))
        };
        let mut unmatched: Vec<&Successor<P>> = second.iter().rev().collect();
        let mut take = |step| {
            unmatched
                .iter()
                .rposition(|other| agree(step, other))
                .map(|place| unmatched.remove(place))
        };
        first.len() == second.len() && first.iter().all(|step| take(step).is_some())
    }

    pub(super) fn check_node_hooks(&mut self, link: Link) {
        let (state, parent, context) = (self.state(link), self.tree.parent(link), self.context);
        let twice = |hook: &dyn Fn() -> u64| differ(hook(), hook());
        let child = self.tree.child_at(link);
        let fold = || {
            child.fold(
                (parent != NONE).then(|| (self.state(parent), self.tree.record(parent))),
                context,
            )
        };
        let again = fold().equals(&fold());
        let is_goal_impure = twice(&|| self.query.is_goal(state).into());
        let estimate = || self.query.estimate_from(state);
        let hooks = [
            ("heuristic", !self.is_correcting && differ(estimate(), estimate())),
            ("goal", is_goal_impure),
            ("prune", twice(&|| self.is_pruned(link).into())),
            ("accept", twice(&|| self.is_solution(link).into()) && !is_goal_impure),
            ("index", is_indexed::<P>() && twice(&|| P::state_index(state, context) as u64)),
            ("Hash", !is_tree::<P>() && twice(&|| hash_of(state, context))),
            ("summary", again == Some(false)),
        ];
        for (name, _) in hooks.into_iter().filter(|hook| hook.1) {
            self.report(Flaw::Impure(name), link, None);
        }
    }
}
