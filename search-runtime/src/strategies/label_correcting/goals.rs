//! Chooses the solutions among the nodes of a label-correcting search.

use super::Corrector;
use crate::engine::{Expand, Rules, Run};
use crate::problem::arithmetic::{Best, is_beyond};
use crate::problem::{Aim, Fault, Link, Problem, Query, Storage};
use crate::store::Status;
use crate::store::table::Lookup;
use core::cmp::Reverse;

impl<P: Problem, M: Storage<P>, T: Lookup<P>> Corrector<P, M, T> {
    fn is_too_dear(&self, link: Link) -> bool {
        self.max_cost.is_some_and(|max| is_beyond::<P>(self.search.tree.cost(link), max))
    }

    /// The oldest stored solution that `as_found` has not given. No older node dominates it, not
    /// even under `max_depth`, because an older node is never deeper.
    pub(super) fn next_offer(&mut self, query: &Query<'_, P, impl Aim<P>>) -> Option<Link> {
        let tree = &self.search.tree;
        let found = (self.offered..tree.len()).find(|&link| {
            !self.is_too_dear(link) && tree.with_path(link, query, |path| path.is_solution())
        });
        self.offered = found.map_or(tree.len(), |link| link + 1);
        found
    }

    /// Leaves in `goals` those within `max_cost` that no other path dominates, the cheapest last.
    pub(super) fn rank_goals<O>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Fault> {
        if T::ENABLED && run.options.max_depth.is_some() {
            self.compare_goals_without_depth(run, query)?;
        }
        let (tree, mut goals) = (&self.search.tree, core::mem::take(&mut self.watch.goals));
        goals.retain(|&link| tree.status(link) == Status::Closed);
        goals.sort_unstable_by_key(|&link| Reverse((Best::<P>(tree.cost(link)), link)));
        run.has_cut |= goals.extract_if(.., |link| self.is_too_dear(*link)).count() != 0;
        self.watch.goals = goals;
        Ok(())
    }

    /// Under `max_depth` the search keeps a dearer path if it is shorter, because it can go
    /// further. That makes it no better as a solution, so the goals enter the emptied table again.
    fn compare_goals_without_depth<O>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Fault> {
        let mut budget = run.budget(self.search.bytes())?;
        let (tree, best_paths) = (&mut self.search.tree, &mut self.search.best_paths);
        self.watch.goals.retain(|&link| tree.status(link) == Status::Closed);
        best_paths.clear(tree.len());
        best_paths.begin(Rules::DEFAULT, &query.context)?;
        best_paths.reserve(tree.len(), self.watch.goals.len(), &mut budget)?;
        for &link in &self.watch.goals {
            tree.states.stage_stored(link);
            let path = tree.path(link, query);
            let known = best_paths.find(&path, None, &mut run.counts)?;
            if known.is_dominated() {
                tree.set_status(link, Status::Superseded);
                continue;
            }
            best_paths.record(&known, link, &path);
            best_paths.displaced.iter().for_each(|&old| tree.set_status(old, Status::Superseded));
        }
        Ok(())
    }
}
