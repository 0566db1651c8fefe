//! One worker's part of the search: the states that it owns.

use super::Traffic;
use super::layer::{Layer, Layered, Owned};
use super::wire::{Address, Codec, Portable, Traveller};
use crate::engine::{Discipline, Graph, Next, Order, Origin, Reusable, Run};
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

/// How far a worker may go in one round.
#[derive(Clone, Copy)]
pub(super) struct Quota<C> {
    pub layer: Layer<C>,
    pub expansions: u64,
    /// Until it has done so many, it goes on beyond the layer.
    pub ahead: u64,
}

/// Every node is a root of the local tree and carries its summary, since its
/// parent may be anywhere.
#[derive(Clone)]
pub struct Shard<P: Problem, R> {
    pub(super) graph: Graph<P, Owned<R>, Cached, DefaultTable>,
    pub(super) run: Run<P, ()>,
    pub(super) parents: Vec<Address>,
    index: usize,
    /// The last state expanded, whose buffers serve again.
    spare: Option<P>,
    pub(super) codec: Codec<P>,
    /// The children for each worker.
    pub(super) outboxes: Vec<Vec<Traveller<P>>>,
    group: Vec<(Traveller<P>, Option<u32>)>,
    /// A solution that waits for its turn to be reported.
    pub(super) goal: Option<Link>,
    /// A solution that has been reported, and waits to be expanded.
    pub(super) reported: Option<Link>,
    pub(super) traffic: Traffic,
}

impl<P: Portable, R: Layered<P>> Shard<P, R> {
    pub(super) const IS_BEAM: bool = matches!(R::DISCIPLINE, Discipline::Layers);

    pub(super) fn new(
        index: usize,
        workers: usize,
        order: R,
        codec: Codec<P>,
        run: Run<P, ()>,
    ) -> Self {
        Self {
            graph: Graph::new(Owned(order), DefaultTable::new()),
            run,
            parents: Vec::new(),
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
        self.run.starts().try_for_each(P::validate_state)?;
        let is_own = |start: &&P| self.owner(start, &query.context) == self.index;
        let starts = self.run.starts().filter(is_own).cloned().collect();
        self.run.begin_iteration();
        Reusable::clear(&mut self.graph);
        self.graph.begin(Some(starts), &self.run, query)?;
        self.graph.settle(&mut self.run, query)?;
        self.parents.clear();
        self.parents.resize(self.graph.tree.len() as usize, (0, NONE));
        Ok(())
    }

    /// The same in every process, and unrelated to the bits that the tables use.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn owner(&self, state: &P, context: &P::Context<'_>) -> usize {
        (((self.codec.hash(state, context) >> 32) * self.outboxes.len() as u64) >> 32) as usize
    }

    pub(super) fn bytes(&self) -> usize {
        self.graph.bytes() + bytes_of(&self.parents)
    }

    fn layer_of(&self, link: Link, query: &Query<'_, P, impl Aim<P>>) -> Layer<P::Cost> {
        self.graph.tree.scope(query).peek(link, Layer::of::<P, R>)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take<const FAST: bool>(
        &mut self,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Option<Link>, Fault> {
        loop {
            self.graph.ensure_room(&self.run)?;
            match self.graph.take::<(), FAST>(&mut self.run, query)? {
                Next::Node(link) => return Ok(Some(link)),
                Next::Blocked => self.graph.make_room(&self.run)?,
                _ => return Ok(None),
            }
        }
    }

    fn put_back(&mut self, link: Link, query: &Query<'_, P, impl Aim<P>>) -> Result<(), Fault> {
        self.graph.ensure_room(&self.run)?;
        let Graph { tree, order, .. } = &mut self.graph;
        let has_room = tree.scope(query).peek(link, |node| order.0.put_back(link, node));
        if has_room { Ok(()) } else { self.graph.make_room(&self.run) }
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
        // So may another worker's solution have outdone this one.
        if let Some(goal) = self
            .goal
            .take_if(|goal| self.run.is_outdone(R::CEILING, || self.graph.tree.cost(*goal)))
        {
            self.graph.tree.close(goal, self.graph.tree.columns);
            self.run.counts.abandon(1);
        }
        if let Some(link) = self.goal.or(self.reported) {
            return Ok(Some(self.layer_of(link, query)));
        } else if Self::IS_BEAM {
            return Ok(self.graph.order.0.least_depth().map(Layer::at));
        }
        let Some(link) = self.take::<false>(query)? else { return Ok(None) };
        self.put_back(link, query).map(|()| Some(self.layer_of(link, query)))
    }

    /// Expands nodes within the quota, and stops at a solution.
    pub(super) fn work(
        &mut self,
        quota: Quota<P::Cost>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Stop<P::Error>> {
        self.graph.order.0.open_layer(quota.layer.depth);
        if self.graph.can_run_fast(&self.run) {
            self.work_as::<true>(quota, query)
        } else {
            self.work_as::<false>(quota, query)
        }
    }

    fn work_as<const FAST: bool>(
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
            if let Some(link) = self.reported.take() {
                self.expand::<FAST>(link, query)?;
                continue;
            }
            if let Some(link) = self.take::<FAST>(query)? {
                let is_due =
                    Self::IS_BEAM || self.layer_of(link, query).is_within::<P>(quota.layer);
                if is_due || done < quota.ahead {
                    if !self.graph.is_solution(link, &self.run, query) {
                        self.expand::<FAST>(link, query)?;
                        continue;
                    } else if is_due {
                        self.goal = Some(link);
                        break;
                    }
                }
                self.put_back(link, query)?;
            }
            if self.group.is_empty() {
                break;
            }
            // The children held back may belong to this layer.
            self.admit_group::<FAST>(query)?;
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
        let state = tree.states.copy(link, self.spare.take());
        let from = (state, tree.total_in(link, columns), tree.record(link).clone());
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
        self.spare = Some(from.0);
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
        let (to, summary) =
            (self.owner(&child.state, context), child.fold(Some((&from.0, &from.2)), context));
        if self.graph.was_sighted::<FAST>(&child.state, || to != self.index, &self.run, context)? {
            self.run.counts.duplicates += 1;
            return Ok(());
        }
        let Child { state, action, total, .. } = child;
        let node =
            Traveller { state, action, total, depth, parent: (self.index as u16, link), summary };
        if to == self.index {
            self.hold(node, context);
        } else {
            self.traffic.nodes += 1;
            self.outboxes[to].push(node);
        }
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn hold(&mut self, node: Traveller<P>, context: &P::Context<'_>) {
        let key = self.graph.hash_ahead(&node.state, context);
        self.group.push((node, key));
    }

    /// Admits the children that another worker sent.
    pub(super) fn receive(
        &mut self,
        nodes: &mut Vec<Traveller<P>>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Fault> {
        let (is_fast, mut nodes) = (self.graph.can_run_fast(&self.run), nodes.drain(..));
        while nodes.len() > 0 {
            nodes.by_ref().take(GROUP).for_each(|node| self.hold(node, &query.context));
            if is_fast {
                self.admit_group::<true>(query)?
            } else {
                self.admit_group::<false>(query)?
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn admit_group<const FAST: bool>(
        &mut self,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Fault> {
        for (Traveller { state, action, total, depth, parent, summary }, key) in
            self.group.drain(..)
        {
            let child: Child<P> = Child { state, action, total, step: Cost::ZERO };
            let origin =
                Origin { parent: Parent { link: NONE, child_depth: depth }, ..Origin::START };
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

    /// Whether a beam has left out nodes, so that a wider pass is due.
    pub(super) fn is_narrow(&self) -> bool {
        self.graph.order.best_left_out().is_some()
    }
}
