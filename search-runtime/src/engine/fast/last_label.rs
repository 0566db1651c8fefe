//! A* and Dijkstra with one ordered summary, such as the fuel used, after BOA* (Hernández et al.,
//! 2020).
//!
//! The labels of a state leave the open list in order of cost, and each is expanded only if its
//! summary beats all those before it. So the label that was expanded last has the best summary, and
//! a path need be compared with that one alone: once as a child, and again when its turn comes.
//! Until then it is `Unchecked`, and in no set. The loop around these comparisons is in `labels`.
//!
//! Under an inconsistent heuristic a cheaper label may come later, and among equally cheap labels
//! a better one may. The general loop then puts it in its place in the set.

use super::FastBestFirst;
use crate::engine::OpenList;
use crate::problem::{Aim, Fault, Link, Observer, Problem, Storage};
use crate::store::labels::Standing;
use crate::store::table::Lookup;
use crate::store::{Child, Entry, MaybeOwned, Parent, Status};

impl<P: Problem, L: OpenList<P>, M: Storage<P>, T: Lookup<P>, O: Observer<P>, Q: Aim<P>>
    FastBestFirst<'_, '_, P, L, M, T, O, Q>
{
    /// Opens a child unless `prune` drops it, or the last label of its state dominates it.
    #[inline]
    pub(super) fn relax_by_last_label(
        &mut self,
        child: Child<P, impl MaybeOwned<P>, impl MaybeOwned<P::Action>>,
        parent: &Parent<P::Cost>,
    ) -> Result<(), Fault> {
        let Self { nodes, open, best_paths, expansion, run, query } = self;
        // The general loop puts the labels of a goal in its set at once, so that a solution can
        // displace an equally cheap one with a worse summary before that is given.
        if expansion.is_full(run) || query.is_goal(child.state()) {
            return expansion.defer(child);
        }
        nodes.stage(child.state());
        let entry = nodes.entry(&child, parent, 0, &query.context);
        let path = nodes.child_path(&child, &entry, query);
        if run.prunes(&path) {
            return Ok(());
        }
        if let (_, Standing::Dominated(_)) = best_paths.compare_with_last(&path)? {
            run.counts.duplicates += 1;
            return Ok(());
        }

        let Some(priority) = run.priority(&path, *open)? else { return Ok(()) };
        run.counts.added += 1;
        open.push(nodes.len(), priority, &path);
        nodes.push(child, Entry { status: Status::Unchecked, ..entry }, &query.context);
        Ok(())
    }

    /// Compares a label that has left the open list with the last of its state, and makes it the
    /// last if it is dearer and has the better summary.
    #[inline]
    pub(super) fn check_by_last_label(&mut self, link: Link) -> Result<Standing, Fault> {
        self.nodes.stage_stored(link);
        let path = self.nodes.path(link, self.query);
        let (probe, standing) = self.best_paths.compare_with_last(&path)?;
        if let Standing::Undominated = standing {
            self.best_paths.record_as_last(probe, link, path.state);
            self.expansion.use_room();
            self.nodes.set_status(link, Status::Open);
        }
        Ok(standing)
    }
}
