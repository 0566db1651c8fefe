//! One worker's part of the search: the states that it owns.

use super::config::Traffic;
use super::layer::Layer;
use super::share::{Order, Share};
use super::wire::{Address, Codec, Migrant, Portable};
use crate::engine::{Duplicates, NearestScan, Relaxed, Run, break_on};
use crate::problem::{
    Aim, Cached, Cost, Fault, Link, NONE, Problem, Query, Stop, is_compact, is_indexed, is_tree,
};
use crate::store::{Budget, Child, MaybeOwned, Origin, Parent, Records, Rows, Tree, bytes_of};
use alloc::vec;
use alloc::vec::Vec;
use std::time::{Duration, Instant};

/// Nodes are admitted in groups of this many, so that their lookups overlap.
const GROUP: usize = 16;
/// A round ends after this long, so that slow hooks do not look like a dead peer.
const LONGEST_ROUND: Duration = Duration::from_millis(100);

/// How far a worker may go in one round.
#[derive(Clone, Copy)]
pub(super) struct Quota<C> {
    pub layer: Layer<C>,
    pub expansions: u64,
    /// The first so many expansions of the round may take nodes beyond `layer`.
    pub ahead: u64,
}

/// The origin of a node whose parent may be in another tree.
struct Remote<P: Problem> {
    parent: Parent<P::Cost>,
    summary: P::Summary,
}

impl<P: Problem> Origin<P, Cached> for Remote<P> {
    #[inline]
    fn parent(&self) -> &Parent<P::Cost> {
        &self.parent
    }

    #[inline]
    fn records<R: Rows<P, Cached>>(
        self,
        _: &Child<P, impl MaybeOwned<P>, impl MaybeOwned<P::Action>>,
        _: &Tree<P, Cached, R>,
        _: &P::Context<'_>,
    ) -> Records<P, Cached> {
        Records { cached: self.summary, pooled: () }
    }
}

#[derive(Clone)]
pub struct Shard<P: Problem, L> {
    pub(super) search: L,
    pub(super) run: Run<P, ()>,
    /// Where each node's parent is.
    pub(super) parents: Vec<Address>,
    pub(super) nearest: NearestScan<P::Cost>,
    index: usize,
    /// The last state expanded, whose buffers are used again.
    spare: Option<P>,
    pub(super) codec: Codec<P>,
    /// The children for each worker.
    pub(super) outboxes: Vec<Vec<Migrant<P>>>,
    /// The nodes whose lookups have been started, with their hashes.
    group: Vec<(Migrant<P>, Option<u32>)>,
    /// A solution that waits for its turn to be reported.
    pub(super) goal: Option<Link>,
    /// A solution that has been reported, and waits to be expanded.
    pub(super) reported: Option<Link>,
    pub(super) traffic: Traffic,
}

impl<P: Portable, L: Share<P>> Shard<P, L> {
    pub(super) fn new(
        index: usize,
        workers: usize,
        search: L,
        codec: Codec<P>,
        run: Run<P, ()>,
    ) -> Self {
        Self {
            search,
            run,
            parents: Vec::new(),
            nearest: NearestScan::from(0),
            index,
            spare: None,
            codec,
            outboxes: vec![Vec::new(); workers],
            group: Vec::new(),
            goal: None,
            reported: None,
            traffic: Traffic::default(),
        }
    }

    /// Begins a pass from the starts that this worker owns.
    pub(super) fn begin(&mut self, query: &Query<'_, P, impl Aim<P>>) -> Result<(), Fault> {
        // A step back cannot be recognised where another worker holds the grandparent, so every
        // policy that drops duplicates looks them up in the table.
        if self.run.options.duplicates.is_some_and(|policy| policy != Duplicates::None) {
            self.run.options.duplicates = Some(Duplicates::AtGeneration);
        }
        self.run.begin_iteration();
        self.search.begin_pass(&self.run, query)?;
        for start in self.run.starts() {
            let start = Child::start(start.clone())?;
            if self.owner(&start.state, &query.context) == self.index {
                self.search.expansion_mut().hold(NONE, start);
            }
        }
        self.search.resume(&mut self.run, query)?;
        self.parents.clear();
        self.parents.resize(self.search.tree().len() as usize, (0, NONE));
        Ok(())
    }

    /// The worker that owns a state. The hash is the same in every process, and unrelated to the
    /// one that the duplicate tables use.
    #[inline]
    fn owner(&self, state: &P, context: &P::Context<'_>) -> usize {
        (((self.codec.hash(state, context) >> 32) * self.outboxes.len() as u64) >> 32) as usize
    }

    pub(super) fn bytes(&self) -> usize {
        self.search.bytes() + bytes_of(&self.parents)
    }

    /// The first layer in which this worker has anything to do.
    pub(super) fn least_layer(
        &mut self,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Option<Layer<P::Cost>>, Fault> {
        // A path that has arrived since may have displaced either solution.
        self.reported.take_if(|link| !self.search.is_open(*link));
        self.goal.take_if(|link| !self.search.keeps_goal(*link, &mut self.run, &query.context));
        match self.goal.or(self.reported) {
            Some(link) => Ok(Some(self.search.layer_of(link, query))),
            None => self.search.least_layer(&mut self.run, query),
        }
    }

    /// Expands nodes within the quota, and stops at a solution.
    pub(super) fn work(
        &mut self,
        quota: Quota<P::Cost>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Stop<P::Error>> {
        let began = Instant::now();
        for done in 0..quota.expansions {
            let is_clock_due = done.is_power_of_two() || done % 256 == 0;
            if self.goal.is_some() || (is_clock_due && done > 0 && began.elapsed() > LONGEST_ROUND)
            {
                break;
            }
            let next = match self.reported.take() {
                Some(link) => Some(link),
                None => self.take_due(quota, done < quota.ahead, query)?,
            };
            match next {
                Some(link) => self.expand(link, query)?,
                None if self.goal.is_some() || self.group.is_empty() => break,
                // The children held back may belong to this layer.
                None => self.relax_group(query)?,
            }
        }
        Ok(self.relax_group(query)?)
    }

    /// The next node to expand in this round. A solution is put in `goal` instead.
    #[inline]
    fn take_due(
        &mut self,
        quota: Quota<P::Cost>,
        may_run_ahead: bool,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Option<Link>, Fault> {
        let Self { search, run, .. } = self;
        let Some(link) = search.take(quota.layer.depth, run, query)? else { return Ok(None) };
        let is_due =
            L::ORDER == Order::Beam || search.layer_of(link, query).is_within::<P>(quota.layer);
        if is_due || may_run_ahead {
            if !search.is_goal(link, run, query) {
                return Ok(Some(link));
            } else if is_due {
                self.goal = Some(link);
                return Ok(None);
            }
        }
        search.put_back(link, run, query)?;
        Ok(None)
    }

    #[inline]
    fn expand(
        &mut self,
        link: Link,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Stop<P::Error>> {
        self.search.close(link, &mut self.run, query);
        let (tree, mut outcome) = (self.search.tree(), Ok(()));
        let (parent, summary) = (tree.as_parent(link), tree.record(link).clone());
        let state = tree.states.copy_into(link, self.spare.take());
        let made = P::for_each_child(&state, &query.context, |action, next, cost| {
            let routed = match self.search.tree().child(&parent, action, next, cost, query) {
                Ok(Some(child)) => {
                    let summary = child.fold(Some((&state, &summary)), &query.context);
                    self.route(child, summary, &parent, &query.context)
                }
                Ok(None) => Ok(()),
                Err(cause) => Err(cause.into()),
            };
            break_on(routed, &mut outcome)
        });
        self.spare = Some(state);
        made.map_err(Stop::Failed)?;
        outcome?;
        if self.group.len() >= GROUP {
            self.relax_group(query)?;
        }
        Ok(())
    }

    /// Puts a child in its owner's outbox, or in this worker's group.
    #[inline]
    fn route(
        &mut self,
        Child { state, action, total, .. }: Child<P>,
        summary: P::Summary,
        parent: &Parent<P::Cost>,
        context: &P::Context<'_>,
    ) -> Result<(), Fault> {
        let to = self.owner(&state, context);
        if self.search.was_seen(&state, to != self.index, &self.run, context)? {
            self.run.counts.duplicates += 1;
            return Ok(());
        }
        let (depth, parent) = (parent.child_depth, (self.index as u16, parent.link));
        let node = Migrant { state, action, total, depth, parent, summary };
        if to == self.index {
            self.add_to_group(node, context);
        } else {
            self.traffic.nodes += 1;
            self.outboxes[to].push(node);
        }
        Ok(())
    }

    #[inline]
    fn add_to_group(&mut self, node: Migrant<P>, context: &P::Context<'_>) {
        let is_hashed_whole = const { !is_tree::<P>() && !is_indexed::<P>() && !is_compact::<P>() };
        let hash = is_hashed_whole.then(|| self.search.start_lookup(&node.state, context));
        self.group.push((node, hash));
    }

    /// Relaxes the children that another worker sent.
    pub(super) fn receive(
        &mut self,
        nodes: &mut Vec<Migrant<P>>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Fault> {
        let mut nodes = nodes.drain(..);
        while nodes.len() > 0 {
            nodes.by_ref().take(GROUP).for_each(|node| self.add_to_group(node, &query.context));
            self.relax_group(query)?;
        }
        Ok(())
    }

    #[inline(never)]
    fn relax_group(&mut self, query: &Query<'_, P, impl Aim<P>>) -> Result<(), Fault> {
        for (Migrant { state, action, total, depth, parent, summary }, hash) in self.group.drain(..)
        {
            let child: Child<P> = Child { state, action, total, step: Cost::ZERO, hash };
            let origin = Remote { parent: Parent { child_depth: depth, ..Parent::NONE }, summary };
            self.search.make_room(&self.run)?;
            if let Relaxed::Added(_) = self.search.relax(child, origin, &mut self.run, query)? {
                Budget::unlimited().push(&mut self.parents, parent)?;
            }
        }
        Ok(())
    }
}
