//! One worker's part of the search: the states that it owns.

use super::Traffic;
use super::fingerprint::identity_hash;
use super::layer::{Layer, Layered, Portable};
use super::mesh::garbled;
use super::outbox::{Outbox, unpack};
use crate::engine::{Child, Fault, Graph, Run};
use crate::memory::{Budget, bytes_of};
use crate::node::Scope;
use crate::tree::{Entry, Link, NONE};
use crate::{Cached, Cost, DefaultTable, Duplicates, Problem, Step, Stop, Summary, cost};
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

/// Nodes are admitted in groups of this many, so that their lookups overlap.
const GROUP: usize = 16;
/// A round ends after this long, so that slow hooks do not look like a dead peer.
const LONGEST_ROUND: Duration = Duration::from_millis(100);

/// A node on some worker.
pub(super) type Address = (u16, Link);

/// A node to expand, or else the layer of the next one, if there is any.
type Next<C> = Result<Link, Option<Layer<C>>>;

/// A child on its way to its owner: state, action, cost, depth, parent and summary.
type Traveller<P> =
    (P, <P as Problem>::Action, <P as Problem>::Cost, u32, Link, <P as Problem>::Summary);

/// Every node is a root of the local tree and carries its summary, since its
/// parent may be anywhere.
#[derive(Clone)]
pub struct Shard<P: Problem, R> {
    pub(super) graph: Graph<P, R, Cached, DefaultTable>,
    pub(super) run: Run<P, ()>,
    pub(super) parents: Vec<Address>,
    index: usize,
    /// Encoded children for each worker.
    pub(super) outboxes: Vec<Outbox>,
    group: Vec<(Child<P>, u32, Address, P::Summary)>,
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
        context: &P::Context<'_>,
    ) -> Result<Self, Fault> {
        if run.options.duplicates != Some(Duplicates::None) {
            run.options.duplicates = Some(Duplicates::AtGeneration);
        }
        let mut graph = Graph::new(R::default(), DefaultTable::new());
        run.starts().try_for_each(P::validate_state)?;
        let starts: Vec<P> = run
            .starts()
            .filter(|start| owner(*start, workers, context) == index)
            .cloned()
            .collect();
        run.begin_iteration();
        graph.begin(Some(&starts), &run, context)?;
        graph.settle(&mut run, context)?;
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

    fn layer_of(&self, link: Link, context: &P::Context<'_>) -> Layer<P::Cost> {
        Layer::of::<P, R>(&Scope { tree: &self.graph.tree, context }.node(link))
    }

    /// The next node, if it lies within `bound`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take<const PLAIN: bool>(
        &mut self,
        bound: Option<Layer<P::Cost>>,
        context: &P::Context<'_>,
    ) -> Result<Next<P::Cost>, Fault> {
        let Some(link) = self.graph.take::<(), PLAIN>(None, &mut self.run, context)? else {
            return Ok(Err(None));
        };
        let layer = self.layer_of(link, context);
        if bound.is_some_and(|bound| layer.is_within::<P>(bound)) {
            return Ok(Ok(link));
        }
        if !self.graph.order.put_back(&Scope { tree: &self.graph.tree, context }.node(link)) {
            self.graph.make_room(&self.run)?;
        }
        Ok(Err(Some(layer)))
    }

    /// The first layer in which this worker has anything to do.
    pub(super) fn least_layer(
        &mut self,
        context: &P::Context<'_>,
    ) -> Result<Option<Layer<P::Cost>>, Fault> {
        // A path that has arrived since may have displaced either.
        for held in [&mut self.goal, &mut self.reported] {
            held.take_if(|link| !self.graph.tree[*link].is_waiting());
        }
        match self.goal.or(self.reported) {
            Some(link) => Ok(Some(self.layer_of(link, context))),
            None => Ok(self.take::<false>(None, context)?.err().flatten()),
        }
    }

    /// Expands up to `quota` nodes of a layer, and stops at a solution.
    pub(super) fn work(
        &mut self,
        bound: Layer<P::Cost>,
        quota: u64,
        context: &P::Context<'_>,
    ) -> Result<(), Stop<P::Error>> {
        if self.graph.is_plain(&self.run) {
            self.work_as::<true>(bound, quota, context)
        } else {
            self.work_as::<false>(bound, quota, context)
        }
    }

    fn work_as<const PLAIN: bool>(
        &mut self,
        bound: Layer<P::Cost>,
        quota: u64,
        context: &P::Context<'_>,
    ) -> Result<(), Stop<P::Error>> {
        let began = Instant::now();
        for done in 0..quota {
            let is_clock_due = done.is_power_of_two() || done % 256 == 0;
            if self.goal.is_some() || (is_clock_due && done > 0 && began.elapsed() > LONGEST_ROUND)
            {
                break;
            }
            if let Some(link) = self.reported.take() {
                self.expand::<PLAIN>(link, context)?;
                continue;
            }
            let Ok(link) = self.take::<PLAIN>(Some(bound), context)? else {
                if self.group.is_empty() {
                    break;
                }
                // The children held back may belong to this layer.
                self.admit_group::<PLAIN>(context)?;
                continue;
            };
            if self.graph.is_solution(link, &mut self.run, context) {
                self.goal = Some(link);
            } else {
                self.expand::<PLAIN>(link, context)?;
            }
        }
        Ok(self.admit_group::<PLAIN>(context)?)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn expand<const PLAIN: bool>(
        &mut self,
        link: Link,
        context: &P::Context<'_>,
    ) -> Result<(), Stop<P::Error>> {
        self.run.close(link, &self.graph.tree, context);
        let from = self.graph.tree[link].clone();
        let depth =
            if self.graph.tree.columns.depths { self.graph.tree.depth(link) + 1 } else { 0 };
        let mut outcome = Ok(());
        let made = P::for_each_child(
            &from.state,
            context,
            #[inline(always)]
            |action, state, cost| match self.route::<PLAIN>(
                &from,
                (link, depth),
                (action, state, cost),
                context,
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
            self.admit_group::<PLAIN>(context)?;
        }
        Ok(())
    }

    /// Puts a child in its owner's outbox, or in this worker's group.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn route<const PLAIN: bool>(
        &mut self,
        from: &Entry<P, P::Summary>,
        (link, depth): (Link, u32),
        (action, state, step): (P::Action, P, P::Cost),
        context: &P::Context<'_>,
    ) -> Result<(), Stop<P::Error>> {
        let cost =
            P::validate_state(&state).and(cost::extend(from.cost, step)).map_err(Stop::Invalid)?;
        let owner = || owner(&state, self.outboxes.len(), context);
        if self.graph.was_sighted::<PLAIN>(&state, || owner() != self.index, &self.run, context)? {
            self.run.counts.duplicates += 1;
            return Ok(());
        }
        let to = owner();
        let summary = from
            .record
            .clone()
            .step(&Step { from: &from.state, action: &action, to: &state, cost: step }, context);
        let traveller = (state, action, cost, depth, link, summary);
        if to == self.index {
            self.hold(to as u16, traveller, context);
            return Ok(());
        }
        self.traffic.nodes += 1;
        self.outboxes[to].push(&traveller).map_err(|error| Stop::Cluster(garbled(error)))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn hold(&mut self, sender: u16, traveller: Traveller<P>, context: &P::Context<'_>) {
        let (state, action, cost, depth, parent, summary) = traveller;
        let mut child = Child { state, action: Some(action), cost, step: Cost::ZERO, key: 0 };
        self.graph.hash_ahead(&mut child, context);
        self.group.push((child, depth, (sender, parent), summary));
    }

    /// Admits the children that another worker sent.
    pub(super) fn receive(
        &mut self,
        sender: u16,
        bytes: &[u8],
        context: &P::Context<'_>,
    ) -> Result<(), Stop<P::Error>> {
        let admit = if self.graph.is_plain(&self.run) {
            Self::admit_group::<true>
        } else {
            Self::admit_group::<false>
        };
        for traveller in unpack::<Traveller<P>>(bytes) {
            self.hold(sender, traveller.map_err(Stop::Cluster)?, context);
            if self.group.len() == GROUP {
                admit(self, context)?;
            }
        }
        Ok(admit(self, context)?)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn admit_group<const PLAIN: bool>(&mut self, context: &P::Context<'_>) -> Result<(), Fault> {
        for (child, depth, parent, summary) in self.group.drain(..) {
            self.graph.admit::<(), PLAIN>(
                child,
                (NONE, depth),
                Some(summary),
                &mut self.run,
                context,
            )?;
            if self.parents.len() < self.graph.tree.len() as usize {
                Budget::unlimited().room_for_one(&mut self.parents)?;
                self.parents.push(parent);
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
