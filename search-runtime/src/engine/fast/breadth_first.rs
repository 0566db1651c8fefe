//! Breadth-first search.
//!
//! Nodes are expanded in the order of their creation, so the list of nodes is also the queue. The
//! first path to a state is the best, so the table need only tell whether a state has been seen.

use super::Handover;
use crate::engine::expansion::Expansion;
use crate::engine::{Ceiling, Run};
use crate::problem::{Aim, Fault, Link, Observer, Problem, Query, Storage, cold_path};
use crate::store::table::Lookup;
use crate::store::{Child, LayeredRows, MaybeOwned, Nodes, Parent};
use alloc::vec::Vec;

/// The parts of a [`BreadthFirstLoop`](crate::engine::BreadthFirstLoop), borrowed for as long
/// as the fast loop runs.
pub struct FastBreadthFirst<'a, 'c, P: Problem + 'c, M: Storage<P>, T, O, Q> {
    pub nodes: Nodes<'a, P, M, LayeredRows<P, M>>,
    /// The head of the queue.
    pub next: &'a mut Link,
    pub table: &'a mut T,
    pub goals: &'a mut Vec<Link>,
    pub expansion: &'a mut Expansion<P>,
    pub run: &'a mut Run<P, O>,
    pub query: &'a Query<'c, P, Q>,
}

impl<P: Problem, M: Storage<P>, T: Lookup<P>, O: Observer<P>, Q: Aim<P>>
    FastBreadthFirst<'_, '_, P, M, T, O, Q>
{
    /// Expands the queue's nodes, until one has a solution among its children or `stop_at` nodes
    /// have been expanded in all.
    #[inline]
    pub fn search(&mut self, stop_at: u64) -> Handover {
        while *self.next < self.nodes.len() {
            // The nodes of one depth have one cost, so they share most of what their children need.
            let mut parent = self.nodes.layered_parent(*self.next);
            let layer_end = self.nodes.rows.layer_end(*self.next);
            while *self.next < layer_end {
                parent.link = *self.next;
                *self.next += 1;
                self.run.counts.expanded += 1;
                self.nodes.load(parent.link);
                let mut duplicates = 0;
                for_each_child!(self, parent, signed: false, |child| self.relax(
                    child,
                    &parent,
                    &mut duplicates
                ));
                self.run.counts.duplicates += duplicates;
                if self.expansion.has_deferred()
                    || !self.goals.is_empty()
                    || self.run.counts.expanded >= stop_at
                {
                    return Handover::Children(parent.link);
                }
                self.nodes.release_pooled(parent.link, &self.query.context);
                self.run.counts.note_peak();
            }
        }
        Handover::Idle
    }

    /// Appends a child to the queue, unless its state has been seen.
    #[inline]
    fn relax(
        &mut self,
        child: Child<P, impl MaybeOwned<P>, impl MaybeOwned<P::Action>>,
        parent: &Parent<P::Cost>,
        duplicates: &mut u64,
    ) -> Result<(), Fault> {
        let Self { nodes, table, goals, expansion, run, query, .. } = self;
        nodes.stage(child.state());
        let probe = table.look_up(child.state(), &nodes.states, true, &query.context)?;
        if probe.found().is_some() {
            *duplicates += 1;
            return Ok(());
        }
        if expansion.is_full(run) {
            return expansion.defer(child);
        }

        let (link, entry) = (nodes.len(), nodes.entry(&child, parent, 0, &query.context));
        let path = nodes.child_path(&child, &entry, query);
        if run.prunes(&path) || run.admit(&path, None, Ceiling::None)?.is_none() {
            return Ok(());
        }
        run.counts.added += 1;
        if T::ENABLED {
            table.set(probe, link, child.state(), true);
        }
        // No later path can be shorter, so the goal test need not wait for the child's turn.
        if path.is_solution() {
            cold_path();
            goals.push(link);
        }
        nodes.push(child, entry, &query.context);
        Ok(())
    }
}
