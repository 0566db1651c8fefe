//! A*, and Dijkstra's algorithm, which is A* without an estimate. Begin reading here.
//!
//! A node is a path: a state, its cost and its parent. It is named by its link, which is its index
//! in the tree. The table gives the cheapest known node of each state, and the open list holds the
//! nodes that wait to be expanded. Another order of that list makes another best-first search.

use super::Handover;
use crate::engine::best_paths::BestPaths;
use crate::engine::expansion::Expansion;
use crate::engine::{BestFirstLoop, OpenList, Run};
use crate::problem::arithmetic::improves_on;
use crate::problem::{Aim, Fault, Link, Observer, Problem, Query, Rejection, Storage};
use crate::store::table::Lookup;
use crate::store::{Child, MaybeOwned, Nodes, Parent, Status};

/// The parts of a [`BestFirstLoop`], borrowed for as long as a fast loop runs.
pub struct FastBestFirst<'a, 'c, P: Problem + 'c, L, M: Storage<P>, T, O, Q> {
    pub nodes: Nodes<'a, P, M>,
    pub open: &'a mut L,
    pub best_paths: &'a mut BestPaths<P, M, T>,
    pub expansion: &'a mut Expansion<P>,
    pub run: &'a mut Run<P, O>,
    pub query: &'a Query<'c, P, Q>,
}

impl<P: Problem, L: OpenList<P>, M: Storage<P>, T: Lookup<P>, O: Observer<P>, Q: Aim<P>>
    FastBestFirst<'_, '_, P, L, M, T, O, Q>
{
    /// Expands the node `link`, and then the best open node again and again, until `stop_at`
    /// nodes have been expanded in all.
    #[inline]
    pub fn search(&mut self, mut link: Link, stop_at: u64) -> Result<Handover, Fault> {
        loop {
            let (parent, mut duplicates) = (self.close(link), 0);
            for_each_child!(self, parent, signed: false, |child| self.relax(
                child,
                &parent,
                &mut duplicates
            ));
            self.run.counts.duplicates += duplicates;
            if self.expansion.has_deferred() || self.run.counts.expanded >= stop_at {
                return Ok(Handover::Children(link));
            }
            self.finish(link);

            let Some(best) = self.pop()? else { return Ok(Handover::Idle) };
            link = best;
            if self.run.is_solution(&self.nodes.path(link, self.query), L::CEILING) {
                return Ok(Handover::Goal(link));
            }
        }
    }

    /// Keeps a child if it is the cheapest known path to its state.
    #[inline]
    fn relax(
        &mut self,
        child: Child<P, impl MaybeOwned<P>, impl MaybeOwned<P::Action>>,
        parent: &Parent<P::Cost>,
        duplicates: &mut u64,
    ) -> Result<(), Fault> {
        let Self { nodes, open, best_paths, expansion, run, query } = self;
        let (table, context) = (&mut best_paths.table, &query.context);
        nodes.stage(child.state());
        let probe = table.look_up(child.state(), &nodes.states, false, context)?;
        let earlier = nodes.found(probe);
        if let Some(old) = earlier {
            // A search that does not care for costs keeps the first path to a state.
            if !improves_on::<P>(child.total, nodes.total(old), child.step)
                || !best_paths.rules.by_cost
            {
                *duplicates += 1;
                return Ok(());
            }
            // The state has been expanded by way of a dearer path, and may need to be reopened.
            if nodes.status(old) != Status::Open {
                return expansion.defer(child);
            }
        }
        if expansion.is_full(run) {
            return expansion.defer(child);
        }

        let entry = nodes.entry(&child, parent, 0, context);
        let path = nodes.child_path(&child, &entry, query);
        if run.prunes(&path) {
            return Ok(());
        }
        // There is no priority for a dead end, or for a path that a bound has cut off.
        let Some(priority) = run.priority(&path, *open)? else { return Ok(()) };
        run.counts.added += 1;
        if earlier.is_some() {
            run.counts.note_replaced();
        }
        // Where the cheaper path is sure to come out first, it takes over the dearer one's node.
        // Either way the old link stays in the open list, and `pop` skips it as no longer open.
        let taken_over = earlier.filter(|_| BestFirstLoop::<P, L, M, T>::REPLACES_IN_PLACE);
        let link = taken_over.unwrap_or(nodes.len());
        open.push(link, priority, &path);
        if taken_over.is_some() {
            nodes.replace(link, child, entry, context);
            return Ok(());
        }
        if T::ENABLED {
            table.set(probe, link, child.state(), false);
        }
        nodes.push(child, entry, context);
        if let Some(old) = earlier {
            nodes.discard(old, context);
        }
        Ok(())
    }

    /// Takes the best node that is still open.
    #[inline]
    pub(super) fn pop(&mut self) -> Result<Option<Link>, Fault> {
        while let Some(link) = self.open.pop() {
            if !self.nodes.status(link).is_open() {
                continue;
            }
            self.nodes.load(link);
            if !self.is_outdone(link) {
                return Ok(Some(link));
            }
            self.reject_taken(link, Rejection::Outdone)?;
        }
        Ok(None)
    }

    /// Whether a solution that was found after a node was added rules the node out. That can happen
    /// only in a search for ever better solutions, or for a Pareto front.
    #[inline]
    pub(super) fn is_outdone(&self, link: Link) -> bool {
        BestFirstLoop::<P, L, M, T>::MAY_BE_OUTDONE
            && self.run.has_outdone(
                &self.nodes.path(link, self.query),
                L::CEILING,
                L::USES_ESTIMATE,
            )
    }

    /// Drops a node that has left the open list. The fault is a limit that pauses the search.
    #[inline]
    pub(super) fn reject_taken(&mut self, link: Link, reason: Rejection) -> Result<(), Fault> {
        self.nodes.discard(link, &self.query.context);
        self.run.count_late_rejection(reason)
    }

    /// Marks a node as expanded, and gives what its children share.
    #[inline]
    pub(super) fn close(&mut self, link: Link) -> Parent<P::Cost> {
        self.nodes.set_status(link, Status::Closed);
        self.run.counts.expanded += 1;
        self.nodes.as_parent(link)
    }

    /// Ends the expansion of a node.
    #[inline]
    pub(super) fn finish(&mut self, link: Link) {
        self.nodes.release_pooled(link, &self.query.context);
        self.run.counts.note_peak();
    }
}
