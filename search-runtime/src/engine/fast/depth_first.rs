//! One depth-first pass of IDA*, of iterative deepening, or of branch and bound.
//!
//! The tree is a stack that holds the current path and the siblings along it. Expanding a node
//! pushes its children, and a frame that remembers where they begin. Once they have all been
//! searched, backtracking pops both, and goes on with the node's next sibling.

use super::{DUPLICATE, Handover};
use crate::engine::depth_first::{Bookmarks, CycleCheck, Frames, within};
use crate::engine::expansion::Expansion;
use crate::engine::{DepthFirstLoop, Distance, Run, Threshold};
use crate::problem::summary::depends_on_path;
use crate::problem::{Aim, Cost, Fault, Link, Observer, Problem, Query, Rejection, Storage};
use crate::store::{Child, MaybeOwned, Nodes, Parent};
use core::hash::BuildHasher;

/// The parts of a [`DepthFirstLoop`], borrowed for as long as the fast loop runs.
pub struct FastDepthFirst<'a, 'c, P: Problem + 'c, G, M: Storage<P>, H, O, Q> {
    pub nodes: Nodes<'a, P, M>,
    pub frames: &'a mut Frames,
    pub threshold: &'a mut G,
    pub cycles: &'a mut CycleCheck<H>,
    pub bookmarks: &'a mut Bookmarks<P>,
    pub expansion: &'a mut Expansion<P>,
    pub run: &'a mut Run<P, O>,
    pub query: &'a Query<'c, P, Q>,
}

impl<P: Problem, G: Threshold<P>, M: Storage<P>, H: BuildHasher, O: Observer<P>, Q: Aim<P>>
    FastDepthFirst<'_, '_, P, G, M, H, O, Q>
{
    /// Expands the node `link`, and then the nodes that follow it in depth-first order, until
    /// `stop_at` nodes have been expanded in all.
    #[inline]
    pub fn search(&mut self, mut link: Link, stop_at: u64) -> Result<Handover, Fault> {
        loop {
            let first_child = self.nodes.len();
            let parent = Parent {
                grandparent: self.cycles.step_back::<P>(self.nodes.parent(link)),
                child_depth: self.frames.depth() + 1,
                total: self.nodes.total(link),
                link,
            };
            self.run.counts.expanded += 1;
            for_each_child!(self, parent, signed: false, |child| self.relax(child, &parent));
            if self.expansion.has_deferred() || self.run.counts.expanded >= stop_at {
                self.frames.first_child = first_child;
                return Ok(Handover::Children(link));
            }
            self.nodes.release_pooled(link, &self.query.context);
            if self.nodes.len() > first_child {
                self.frames.descend(link, first_child, self.cycles.tag::<P>());
                self.run.counts.note_peak();
            }

            let Some(next) = self.take_next()? else { return Ok(Handover::Idle) };
            link = next;
            if self.run.is_solution(&self.nodes.path(link, self.query), G::CEILING) {
                return Ok(Handover::Goal(link));
            }
        }
    }

    /// Pushes a child unless it is a step straight back, or lies beyond the threshold.
    #[inline]
    fn relax(
        &mut self,
        child: Child<P, impl MaybeOwned<P>, impl MaybeOwned<P::Action>>,
        parent: &Parent<P::Cost>,
    ) -> Result<(), Fault> {
        let Self { nodes, threshold, bookmarks, expansion, run, query, .. } = self;
        let (cost, depth) = (child.total.cost, parent.child_depth);
        nodes.stage(child.state());
        if nodes.states.is_staged_at(parent.grandparent, child.state(), &query.context) {
            run.counts.duplicates += 1;
            return Ok(());
        }
        if expansion.is_full(run) {
            return expansion.defer(child);
        }

        // Unless `prune` or the heuristic reads the path, a child is judged before its summaries
        // are computed.
        let mut estimate = Cost::ZERO;
        if const { !depends_on_path::<P>() } {
            estimate = query.estimate_from(child.state());
            let counted = G::USES_ESTIMATE.then_some(estimate);
            let priority = run.evaluate_cost(cost, counted, depth, G::CEILING)?;
            if let Err(reason) = within(*threshold, priority, depth, estimate) {
                run.counts.reject(reason);
                return Ok(());
            }
        }
        let entry = nodes.entry(&child, parent, 0, &query.context);
        if const { depends_on_path::<P>() } {
            let path = nodes.child_path(&child, &entry, query);
            if run.prunes(&path) {
                return Ok(());
            }
            estimate = path.estimate();
            let priority = run.evaluate(&path, G::USES_ESTIMATE.then_some(estimate), G::CEILING)?;
            if let Err(reason) = within(*threshold, priority, depth, estimate) {
                run.counts.reject(reason);
                return Ok(());
            }
        }
        run.counts.added += 1;
        nodes.push(child, entry, &query.context);
        bookmarks.offer_nearest(nodes.len() - 1, Distance { estimate, cost });
        Ok(())
    }

    /// Takes the next node in depth-first order that closes no cycle, and that no solution has
    /// ruled out. `None` leaves the next move to the general loop.
    #[inline]
    fn take_next(&mut self) -> Result<Option<Link>, Fault> {
        let Self { nodes, frames, cycles, bookmarks, run, query, .. } = self;
        loop {
            while frames.next >= nodes.len() {
                // The last solution and the node nearest to a goal are bookmarked. Their paths must
                // be copied before they are popped, which is left to the general loop.
                let len = frames.last().map(|frame| frame.first_child);
                let Some(len) = len.filter(|&len| len >= bookmarks.marked_len) else {
                    return Ok(None);
                };
                frames.ascend(
                    cycles.checks_path::<P>(),
                    DepthFirstLoop::<P, G, M, H>::MAY_BE_OUTDONE,
                );
                nodes.truncate(len, &query.context);
            }
            let link = frames.next;
            frames.next += 1;
            nodes.load(link);
            // A node that was pushed before the last solution was found may have lost to it.
            let is_stale = DepthFirstLoop::<P, G, M, H>::MAY_BE_OUTDONE && link < frames.stale_len;
            let reason = match cycles.repeated_ancestor(link, nodes, frames, run, query)? {
                Some(_) => DUPLICATE,
                None if is_stale
                    && run.has_outdone(&nodes.path(link, query), G::CEILING, G::USES_ESTIMATE) =>
                {
                    Rejection::Outdone
                }
                None => return Ok(Some(link)),
            };
            run.count_late_rejection(reason)?;
        }
    }
}
