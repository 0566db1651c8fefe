//! One worker's part of the search: the states that it owns.

use super::Traffic;
use super::fingerprint::identity_hash;
use super::layer::{Layer, Layered, Owned, Portable};
use super::mesh::garbled;
use super::outbox::{Outbox, unpack};
use crate::engine::{Graph, Next, Origin, Run};
use crate::problem::arithmetic::Total;
use crate::problem::{Aim, Cached, Cost, Fault, Link, NONE, Problem, Query, Stop};
use crate::store::table::DefaultTable;
use crate::store::{Budget, Child, Parent, bytes_of};
use alloc::vec;
use alloc::vec::Vec;
use core::ops::ControlFlow;
use std::time::{Duration, Instant};

/// Nodes are admitted in groups of this many, so that their lookups overlap.
const GROUP: usize = 16;
/// A round ends after this long, so that slow hooks do not look like a dead peer.
const LONGEST_ROUND: Duration = Duration::from_millis(100);

/// A node on some worker.
pub(super) type Address = (u16, Link);

/// A node to expand, or else the layer of the next one, if there is any.
type Due<C> = Result<Link, Option<Layer<C>>>;

/// A child on its way to its owner: state, action, cost, depth, parent and summary.
type Traveller<P> =
    (P, <P as Problem>::Action, Total<<P as Problem>::Cost>, u32, Link, <P as Problem>::Summary);

/// Every node is a root of the local tree and carries its summary, since its
/// parent may be anywhere.
#[derive(Clone)]
pub struct Shard<P: Problem, R> {
    pub(super) graph: Graph<P, Owned<R>, Cached, DefaultTable>,
    pub(super) run: Run<P, ()>,
    pub(super) parents: Vec<Address>,
    index: usize,
    /// Encoded children for each worker.
    pub(super) outboxes: Vec<Outbox>,
    group: Vec<(Child<P>, Option<u32>, u32, Address, P::Summary)>,
    /// A solution that waits for its turn to be reported.
    pub(super) goal: Option<Link>,
    /// A solution that has been reported, and waits to be expanded.
    pub(super) reported: Option<Link>,
    pub(super) traffic: Traffic,
}

impl<P: Portable, R: Layered<P>> Shard<P, R> {
    pub(super) fn new(
        index: usize,
        workers: usize,
        mut run: Run<P, ()>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Self, Fault> {
        let mut graph = Graph::new(Owned::default(), DefaultTable::new());
        run.starts().try_for_each(P::validate_state)?;
        let starts: Vec<P> = run
            .starts()
            .filter(|start| owner(*start, workers, &query.context) == index)
            .cloned()
            .collect();
        run.begin_iteration();
        graph.begin(Some(starts), &run, query)?;
        graph.settle(&mut run, query)?;
        Ok(Self {
            parents: vec![(0, NONE); graph.tree.len() as usize],
            graph,
            run,
            index,
            outboxes: vec![Outbox::default(); workers],
            group: Vec::new(),
            goal: None,
            reported: None,
            traffic: Traffic::default(),
        })
    }

    pub(super) fn bytes(&self) -> usize {
        self.graph.bytes() + bytes_of(&self.parents)
    }

    fn layer_of(&self, link: Link, query: &Query<'_, P, impl Aim<P>>) -> Layer<P::Cost> {
        self.graph.tree.scope(query).peek(link, Layer::of::<P, R>)
    }

    /// The next node, if it lies within `bound`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take<const FAST: bool>(
        &mut self,
        bound: Option<Layer<P::Cost>>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Due<P::Cost>, Fault> {
        let link = loop {
            self.graph.ensure_room(&self.run)?;
            match self.graph.take::<(), FAST>(&mut self.run, query)? {
                Next::Node(link) => break link,
                Next::Blocked => self.graph.make_room(&self.run)?,
                _ => return Ok(Err(None)),
            }
        };
        let layer = self.layer_of(link, query);
        if bound.is_some_and(|bound| layer.is_within::<P>(bound)) {
            return Ok(Ok(link));
        }
        let Graph { tree, order, .. } = &mut self.graph;
        if !tree.scope(query).peek(link, |node| order.0.put_back(link, node)) {
            self.graph.make_room(&self.run)?;
        }
        Ok(Err(Some(layer)))
    }

    /// The first layer in which this worker has anything to do.
    pub(super) fn least_layer(
        &mut self,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Option<Layer<P::Cost>>, Fault> {
        // A path that has arrived since may have displaced either.
        for held in [&mut self.goal, &mut self.reported] {
            held.take_if(|link| !self.graph.tree.status(*link).is_open());
        }
        match self.goal.or(self.reported) {
            Some(link) => Ok(Some(self.layer_of(link, query))),
            None => Ok(self.take::<false>(None, query)?.err().flatten()),
        }
    }

    /// Expands up to `quota` nodes of a layer, and stops at a solution.
    pub(super) fn work(
        &mut self,
        bound: Layer<P::Cost>,
        quota: u64,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Stop<P::Error>> {
        if self.graph.can_run_fast(&self.run) {
            self.work_as::<true>(bound, quota, query)
        } else {
            self.work_as::<false>(bound, quota, query)
        }
    }

    fn work_as<const FAST: bool>(
        &mut self,
        bound: Layer<P::Cost>,
        quota: u64,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Stop<P::Error>> {
        let began = Instant::now();
        for done in 0..quota {
            let is_clock_due = done.is_power_of_two() || done % 256 == 0;
            if self.goal.is_some() || (is_clock_due && done > 0 && began.elapsed() > LONGEST_ROUND)
            {
                break;
            }
            if let Some(link) = self.reported.take() {
                self.expand::<FAST>(link, query)?;
                continue;
            }
            let Ok(link) = self.take::<FAST>(Some(bound), query)? else {
                if self.group.is_empty() {
                    break;
                }
                // The children held back may belong to this layer.
                self.admit_group::<FAST>(query)?;
                continue;
            };
            if self.graph.is_solution(link, &self.run, query) {
                self.goal = Some(link);
            } else {
                self.expand::<FAST>(link, query)?;
            }
        }
        Ok(self.admit_group::<FAST>(query)?)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn expand<const FAST: bool>(
        &mut self,
        link: Link,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Stop<P::Error>> {
        let columns = self.graph.tree.columns;
        self.graph.close(link, columns, &mut self.run, query);
        let tree = &mut self.graph.tree;
        tree.states.forget_reads();
        let from =
            (tree.states.copy(link, None), tree.total_in(link, columns), tree.record(link).clone());
        let depth = tree.as_parent(link, columns).child_depth;
        let mut outcome = Ok(());
        let made = P::for_each_child(
            &from.0,
            &query.context,
            #[inline(always)]
            |action, state, cost| match self.route::<FAST>(
                &from,
                (link, depth),
                (action, state, cost),
                query,
            ) {
                Ok(()) => ControlFlow::Continue(()),
                Err(stop) => {
                    outcome = Err(stop);
                    ControlFlow::Break(())
                }
            },
        );
        made.map_err(Stop::Failed)?;
        outcome?;
        if self.group.len() >= GROUP {
            self.admit_group::<FAST>(query)?;
        }
        Ok(())
    }

    /// Puts a child in its owner's outbox, or in this worker's group.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn route<const FAST: bool>(
        &mut self,
        from: &(P, Total<P::Cost>, P::Summary),
        (link, depth): (Link, u32),
        (action, state, step): (P::Action, P, P::Cost),
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Stop<P::Error>> {
        let context = &query.context;
        let child = self
            .graph
            .tree
            .child((link, from.1), action, state, step, query)
            .map_err(Stop::Invalid)?;
        let Some(child): Option<Child<P>> = child else { return Ok(()) };
        let owner = || owner(&child.state, self.outboxes.len(), context);
        if self.graph.was_sighted::<FAST>(
            &child.state,
            || owner() != self.index,
            &self.run,
            context,
        )? {
            self.run.counts.duplicates += 1;
            return Ok(());
        }
        let (to, summary) = (owner(), child.fold(Some((&from.0, &from.2)), context));
        let Some(action) = child.action else { return Ok(()) };
        let traveller = (child.state, action, child.total, depth, link, summary);
        if to == self.index {
            self.hold(to as u16, traveller, context);
            return Ok(());
        }
        self.traffic.nodes += 1;
        self.outboxes[to].push(&traveller).map_err(|error| Stop::Cluster(garbled(error)))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn hold(&mut self, sender: u16, traveller: Traveller<P>, context: &P::Context<'_>) {
        let (state, action, total, depth, parent, summary) = traveller;
        let key = self.graph.hash_ahead(&state, context);
        let child = Child { state, action: Some(action), total, step: Cost::ZERO };
        self.group.push((child, key, depth, (sender, parent), summary));
    }

    /// Admits the children that another worker sent.
    pub(super) fn receive(
        &mut self,
        sender: u16,
        bytes: &[u8],
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Stop<P::Error>> {
        let admit = |shard: &mut Self, query| match shard.graph.can_run_fast(&shard.run) {
            true => shard.admit_group::<true>(query),
            false => shard.admit_group::<false>(query),
        };
        for traveller in unpack::<Traveller<P>>(bytes) {
            self.hold(sender, traveller.map_err(Stop::Cluster)?, &query.context);
            if self.group.len() == GROUP {
                admit(self, query)?;
            }
        }
        Ok(admit(self, query)?)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn admit_group<const FAST: bool>(
        &mut self,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Fault> {
        for (child, key, child_depth, parent, summary) in self.group.drain(..) {
            let origin = Origin { parent: Parent { link: NONE, child_depth }, ..Origin::START };
            self.graph.ensure_room(&self.run)?;
            self.graph.admit::<(), FAST>(
                child,
                (origin, key, Some(summary)),
                &mut self.run,
                query,
            )?;
            if self.parents.len() < self.graph.tree.len() as usize {
                Budget::unlimited().push(&mut self.parents, parent)?;
            }
        }
        Ok(())
    }
}

/// The same in every process, and unrelated to the bits that the tables use.
#[cfg_attr(not(debug_assertions), inline(always))]
fn owner<P: Portable>(state: &P, workers: usize, context: &P::Context<'_>) -> usize {
    let mixed = identity_hash(state, context).wrapping_mul(0xD6E8_FEB8_6659_FD93) >> 32;
    ((mixed * workers as u64) >> 32) as usize
}
