//! Calls each hook twice and compares.

use super::Flaw;
use super::sample::{Sample, Successor};
use crate::problem::{is_indexed, is_tree};
use crate::table::hash_of;
use crate::tree::Link;
use crate::{Problem, Stop, Summary};

/// NaN is invalid, which is another flaw than impurity.
fn differ<C: PartialOrd>(a: C, b: C) -> bool {
    a.partial_cmp(&b).is_some_and(|order| order.is_ne())
}

impl<P: Problem> Sample<'_, '_, P> {
    pub(super) fn check_successors(
        &mut self,
        link: Link,
        first: &[Successor<P>],
    ) -> Result<(), Stop<P::Error>> {
        let second = self.successors(link)?;
        let agree = |(a, b): (&Successor<P>, &Successor<P>)| {
            !differ(a.2, b.2) && (is_tree::<P>() || P::same_state(&a.1, &b.1, self.context))
        };
        if first.len() != second.len() || !first.iter().zip(&second).all(agree) {
            self.report(Flaw::Impure("successors"), link, None);
        }
        Ok(())
    }

    pub(super) fn check_node_hooks(&mut self, link: Link) {
        let (entry, context) = (&self.tree[link], self.context);
        let state = &entry.state;
        let twice = |hook: &dyn Fn() -> u64| differ(hook(), hook());
        let again = match self.tree.step_to(link) {
            Some(step) => {
                let fold = || self.tree.record(entry.parent).clone().step(&step, context);
                fold().equals(&fold())
            }
            None => P::Summary::init(state, context).equals(&entry.record),
        };
        let is_goal_impure = twice(&|| P::is_destination(state, context).into());
        let hooks = [
            (
                "heuristic",
                differ(P::estimate_from(state, context), P::estimate_from(state, context)),
            ),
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
