//! Owned copies of stored nodes.

use super::{Rows, Tree};
use crate::problem::solution::Successor;
use crate::problem::{Aim, Link, NONE, Problem, Query, Storage, Summary, Visit};
use alloc::collections::BTreeMap;
use alloc::vec::Vec;

impl<P: Problem, M: Storage<P>, R: Rows<P, M>> Tree<P, M, R> {
    /// A copy of one node.
    pub(crate) fn visit(&self, link: Link, query: &Query<'_, P, impl Aim<P>>) -> Visit<P> {
        self.visit_with(link, self.depth(link), self.summary(link, &query.context), query)
    }

    fn visit_with(
        &self,
        link: Link,
        depth: u32,
        summary: P::Summary,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Visit<P> {
        let parent = self.parent(link);
        let mut visit = Visit {
            state: self.states.copy(link),
            action: self.rows.action(link).cloned(),
            cost: self.cost(link),
            estimate: self.with_path(link, query, |path| path.estimate()),
            depth: depth as usize,
            summary,
            number: self.number(link),
            parent: (parent != NONE).then(|| self.number(parent)),
        };
        if R::MAY_LACK_ACTIONS && self.rows.lacks_actions() && parent != NONE {
            let from = self.states.peek(parent);
            if let Ok(step) = Successor::find_again(&*from, &visit.state, &query.context) {
                (visit.action, visit.state) = (Some(step.action), step.state);
            }
        }
        visit
    }

    /// Copies of many nodes, for which each shared ancestor is walked once.
    pub(crate) fn visits(
        &self,
        links: impl Iterator<Item = Link>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Vec<Visit<P>> {
        let context = &query.context;
        let mut known: BTreeMap<Link, (u32, Option<P::Summary>)> = BTreeMap::new();
        let visit = |link: Link| {
            if M::ALL_CACHED && self.knows_depths() {
                return self.visit(link, query);
            }
            let unknown: Vec<Link> =
                self.lineage(link).take_while(|at| !known.contains_key(at)).collect();
            for &at in unknown.iter().rev() {
                let step = |summary: P::Summary| {
                    self.fold_step(at, summary, |summary, step| summary.step(step, context))
                };
                let next = match known.get(&self.parent(at)).cloned() {
                    Some((depth, summary)) => (depth + 1, summary.map(step)),
                    None => (0, (!M::ALL_CACHED).then(|| self.summary(at, context))),
                };
                known.insert(at, next);
            }
            let (depth, summary) = known[&link].clone();
            let summary = summary.unwrap_or_else(|| self.summary(link, context));
            self.visit_with(link, depth, summary, query)
        };
        links.map(visit).collect()
    }
}
