//! Frees the nodes that no open path needs.

use super::seen::looked_up;
use super::{Graph, LastSolution, Order};
use crate::engine::Run;
use crate::problem::{Aim, Fault, Link, Observer, Problem, Query, Storage};
use crate::store::Budget;
use crate::store::table::Lookup;
use alloc::vec::Vec;

impl<P: Problem, R: Order<P>, M: Storage<P>, T: Lookup<P>> Graph<P, R, M, T> {
    /// Only between two expansions. A failure changes nothing.
    #[cold]
    pub(super) fn sweep<O: Observer<P>>(
        &mut self,
        run: &Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Fault> {
        let (len, mut budget, mut links) = (self.tree.len(), run.budget(self.bytes())?, Vec::new());
        let mut is_live = budget.filled(false, len as usize)?;
        budget.reserve(&mut links, len as usize)?;
        let last = if let LastSolution::InTree(link) = self.last { Some(link) } else { None };
        for end in self.open_nodes().chain(last).chain(self.nearest.best().map(|best| best.0)) {
            for link in self.tree.lineage(end) {
                if core::mem::replace(&mut is_live[link as usize], true) {
                    break;
                }
            }
        }
        self.tree.retain(&is_live, &mut links, &query.context);
        self.order.relink(&links, self.tree.len());
        self.nearest.relink(&links);
        if let LastSolution::InTree(link) = &mut self.last {
            *link = links[*link as usize];
        }
        self.seen.clear(len);
        self.seen.table.begin(false, &query.context)?;
        self.is_blocked = true;
        (0..self.tree.len()).try_for_each(|link| self.refile::<O>(link, query))
    }

    /// The table and the labels once held more, so they find room in what they have.
    fn refile<O: Observer<P>>(
        &mut self,
        link: Link,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Fault> {
        let form = self.form::<O, false>();
        if !form.policy.uses_table() || self.tree.status(link) == crate::store::Status::Unchecked {
            return Ok(());
        }
        self.seen.make_room(form, &mut Budget::unlimited())?;
        self.scratch.load(link, &mut self.tree);
        if let Some(state) = &self.scratch.state {
            self.tree.states.stage(state);
        }
        let scope = self.tree.scope(query);
        let view = scope.view_of(link, self.scratch.state_of(link, &self.tree));
        let verdict = self.seen.contest_stored(&view, &scope, form);
        let verdict = looked_up!(self, view.node.state(), &query.context, verdict);
        if verdict.winner.is_none() {
            self.seen.file((link, verdict), &view, &scope, form);
        }
        Ok(())
    }
}
