//! Best-first search with labels, which are several paths to a state that are all worth keeping.
//!
//! A summary is a value of a path, such as the fuel used, and its `prefer` says which values are
//! better. A dearer path may then be worth keeping for its summaries. So each state has a set of
//! labels. A child is compared with them all, and displaces those that it beats in the cost and in
//! every summary. This serves A* and Dijkstra, and `label_correcting`, whose steps may be negative.

use super::{DUPLICATE, FastBestFirst, Handover};
use crate::engine::OpenList;
use crate::problem::{Aim, Fault, Link, Observer, Problem, Rejection, Storage};
use crate::store::labels::Standing;
use crate::store::table::Lookup;
use crate::store::{Child, MaybeOwned, Parent, Status};

impl<P: Problem, L: OpenList<P>, M: Storage<P>, T: Lookup<P>, O: Observer<P>, Q: Aim<P>>
    FastBestFirst<'_, '_, P, L, M, T, O, Q>
{
    /// Expands the label `link`, and then the best open label again and again, until `stop_at`
    /// have been expanded in all. With `BY_LAST`, labels are compared as in `last_label`.
    #[inline]
    pub fn search_labels<const IS_SIGNED: bool, const BY_LAST: bool>(
        &mut self,
        mut link: Link,
        stop_at: u64,
    ) -> Result<Handover, Fault> {
        loop {
            let parent = self.close(link);
            for_each_child!(self, parent, signed: IS_SIGNED, |child| match BY_LAST {
                true => self.relax_by_last_label(child, &parent),
                false => self.relax_label(child, &parent),
            });
            if self.expansion.has_deferred() || self.run.counts.expanded >= stop_at {
                return Ok(Handover::Children(link));
            }
            self.finish(link);

            link = loop {
                // Checking a label may begin a new set, so there must be room for one.
                let best = if self.expansion.is_full(self.run) { None } else { self.open.pop() };
                let Some(best) = best else { return Ok(Handover::Idle) };
                let standing = match self.nodes.status(best) {
                    Status::Open => Standing::Undominated,
                    Status::Unchecked if BY_LAST => self.check_by_last_label(best)?,
                    Status::Unchecked => Standing::Undecided,
                    _ => continue,
                };
                self.nodes.load(best);
                let reason = match standing {
                    Standing::Undecided => return Ok(Handover::Popped(best)),
                    Standing::Dominated(_) => DUPLICATE,
                    Standing::Undominated if self.is_outdone(best) => Rejection::Outdone,
                    Standing::Undominated => break best,
                };
                self.reject_taken(best, reason)?;
            };
            if self.run.is_solution(&self.nodes.path(link, self.query), L::CEILING) {
                return Ok(Handover::Goal(link));
            }
        }
    }

    /// Keeps a child unless `prune` drops it, or a label of its state dominates it.
    #[inline]
    fn relax_label(
        &mut self,
        child: Child<P, impl MaybeOwned<P>, impl MaybeOwned<P::Action>>,
        parent: &Parent<P::Cost>,
    ) -> Result<(), Fault> {
        let Self { nodes, open, best_paths, expansion, run, query } = self;
        if expansion.is_full(run) {
            return expansion.defer(child);
        }
        nodes.stage(child.state());
        let entry = nodes.entry(&child, parent, 0, &query.context);
        let path = nodes.child_path(&child, &entry, query);
        if run.prunes(&path) {
            return Ok(());
        }
        let known = best_paths.find(&path, None, &mut run.counts)?;
        if known.is_dominated() {
            run.counts.duplicates += 1;
            return Ok(());
        }

        let Some(priority) = run.priority(&path, *open)? else { return Ok(()) };
        run.counts.added += 1;
        let link = nodes.len();
        best_paths.record(&known, link, &path);
        open.push(link, priority, &path);
        nodes.push(child, entry, &query.context);
        Ok(best_paths.retire_displaced(link, nodes, run, query)?)
    }
}
