//! The rounds that all workers go through together.
//!
//! A round has two barriers. At the first, each worker tells all the others
//! its status, and each draws the same conclusion: stop, report a solution, or
//! expand the least layer. At the second, the children reach their owners.

use super::Traffic;
use super::layer::{Layer, Layered};
use super::mesh::{Mesh, Message};
use super::shard::{Quota, Shard};
use super::wire::{Address, Portable, Traveller};
use crate::engine::{Counts, Distance, Gauges, Limits, Order, Reusable};
use crate::problem::{
    Aim, Limit, Link, NONE, Problem, Query, Solution, Stop, arithmetic, is_infallible,
};
use alloc::borrow::ToOwned;
use alloc::format;
use alloc::string::String;
use alloc::string::ToString;
use alloc::vec::Vec;
use serde::{Deserialize, Serialize};

/// Expansions for each worker in a round. Fewer keep the buffers in the cache, and
/// more spare barriers, which are dearer between processes.
const THREAD_QUOTA: u64 = 2048;
const PROCESS_QUOTA: u64 = 8192;
/// Where a layer is thin, a worker goes on beyond it for up to this many expansions.
const AHEAD: u64 = 512;
/// One in so many nodes for another process has its round trip tested.
const SPOT_CHECKS: usize = 256;

/// Why one worker wants all to stop.
#[derive(Clone, Serialize, Deserialize)]
pub(super) enum Halt {
    Limit(Limit),
    Interrupted,
    Error(String),
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Status<C> {
    /// Only once the search has stopped.
    nearest: Option<(Link, Distance<C>)>,
    is_narrow: bool,
    least: Option<Layer<C>>,
    has_goal: bool,
    halt: Option<Halt>,
    has_cut: bool,
    has_skipped: bool,
    counts: Counts,
    gauges: Gauges,
    traffic: Traffic,
}

/// The state of the whole search, as every worker sees it.
#[derive(Clone, Copy)]
pub(super) struct Totals<C> {
    pub counts: Counts,
    pub gauges: Gauges,
    pub traffic: Traffic,
    pub least: Option<Layer<C>>,
    pub has_skipped: bool,
}

pub(super) struct Verdict<P: Problem> {
    pub outcome: Result<Solution<P>, Stop<P::Error>>,
    /// The error is this worker's own, and so has all its detail.
    pub is_firsthand: bool,
    pub nearest: Option<Solution<P>>,
    pub totals: Totals<P::Cost>,
}

fn total<C: PartialOrd + Copy>(statuses: &[Status<C>]) -> Totals<C> {
    let traffic = statuses.iter().map(|status| status.traffic);
    Totals {
        counts: statuses.iter().map(|status| status.counts).fold(Counts::default(), Counts::plus),
        gauges: statuses.iter().map(|status| status.gauges).fold(Gauges::default(), Gauges::plus),
        traffic: traffic
            .reduce(|a, b| Traffic { nodes: a.nodes + b.nodes, bytes: a.bytes + b.bytes, ..a })
            .unwrap_or_default(),
        least: statuses.iter().filter_map(|status| status.least).min_by(arithmetic::order),
        has_skipped: statuses.iter().any(|status| status.has_skipped),
    }
}

impl<P: Portable, R: Layered<P>> Shard<P, R> {
    /// Runs rounds to the next solution or stop. `poll` is asked before each
    /// round, with the last totals and this worker's bytes.
    pub(super) fn search(
        &mut self,
        mesh: &mut Mesh<'_, P>,
        (threads, limits, mut totals): (usize, Limits, Totals<P::Cost>),
        mut poll: impl FnMut(&Totals<P::Cost>, usize) -> Option<Halt>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Verdict<P>, String> {
        let (mut error, earlier_barriers) = (None, self.traffic.barriers);
        loop {
            let least = self.least_layer(query).unwrap_or_else(|fault| {
                error.get_or_insert(fault.into());
                None
            });
            let halt = poll(&totals, self.bytes());
            let halt = error.as_ref().map(|stop| Halt::Error(describe(stop))).or(halt);
            self.traffic.barriers = earlier_barriers + mesh.barriers() + 1;
            let statuses = mesh.gather(self.status(least, halt))?;
            let previous = core::mem::replace(&mut totals, total(&statuses)).least;
            let is_due = |status: &Status<P::Cost>| {
                status.least.zip(totals.least).is_some_and(|(own, least)| own.is_within::<P>(least))
            };

            let halts = statuses
                .iter()
                .enumerate()
                .filter_map(|(worker, status)| Some((worker / threads, status.halt.clone()?)));
            let halt = halts.min_by_key(|halt| !matches!(halt.1, Halt::Error(_)));
            let finder = statuses.iter().position(|status| status.has_goal && is_due(status));
            let stop = match (halt, finder, totals.least) {
                (Some((process, Halt::Error(cause))), ..) => {
                    let is_firsthand = error.is_some();
                    let stop = error
                        .unwrap_or(Stop::Cluster(format!("process {process} stopped: {cause}")));
                    return Ok(Verdict { outcome: Err(stop), is_firsthand, nearest: None, totals });
                }
                (_, Some(finder), _) => {
                    if finder == mesh.index() {
                        self.reported = self.goal.take();
                    }
                    let path = self.trace(mesh, (finder as u16, self.reported.unwrap_or(NONE)))?;
                    self.run.found(path.cost());
                    return Ok(Verdict {
                        outcome: Ok(path),
                        is_firsthand: false,
                        nearest: None,
                        totals,
                    });
                }
                (_, _, None) if statuses.iter().any(|status| status.is_narrow) => {
                    self.graph.order.next_iteration();
                    error = self.begin(query).err().map(Stop::from);
                    continue;
                }
                (_, _, None) if statuses.iter().any(|status| status.has_cut) => Stop::CutOff,
                (_, _, None) => Stop::Exhausted,
                (Some((_, Halt::Limit(limit))), ..) => Stop::Limit(limit),
                (Some((_, Halt::Interrupted)), ..) => Stop::Interrupted,
                (None, None, Some(bound)) => {
                    self.traffic.layers += u64::from(previous != Some(bound));
                    let rank =
                        statuses[..mesh.index()].iter().filter(|status| is_due(status)).count()
                            as u64;
                    let busy = statuses.iter().filter(|status| is_due(status)).count() as u64;
                    let share = |limit: u64| {
                        (limit
                            .saturating_sub(totals.counts.expanded)
                            .saturating_add(busy - 1 - rank))
                            / busy
                    };
                    let ahead = if limits.expanded.is_none() { self.lead() } else { 0 };
                    let expansions = match is_due(&statuses[mesh.index()]) {
                        true => limits.expanded.map_or(u64::MAX, share).min(self.quota(threads)),
                        false => ahead,
                    };
                    error = self.work(Quota { layer: bound, expansions, ahead }, query).err();
                    self.deliver(mesh, &mut error, query)?;
                    continue;
                }
            };
            let nearest = self.nearest(mesh, query)?;
            return Ok(Verdict { outcome: Err(stop), is_firsthand: false, nearest, totals });
        }
    }

    /// A* dives through its last layer, and each step of a dive may wait a round for its
    /// owner. A quota in proportion to the work so far bounds what is wasted meanwhile.
    fn quota(&self, threads: usize) -> u64 {
        let most = if self.outboxes.len() > threads { PROCESS_QUOTA } else { THREAD_QUOTA };
        let dives = R::DISCIPLINE.is_informed() && !Self::IS_BEAM;
        if dives { (self.run.counts.expanded / 64).clamp(4, most) } else { most }
    }

    /// How many expansions may run ahead of the least score. Few enough that little is
    /// wasted when a cheaper path or a solution turns up.
    fn lead(&self) -> u64 {
        let may_lead = R::DISCIPLINE.is_best_first()
            && is_infallible::<P>()
            && self.run.options.reopen != Some(false)
            && self.goal.or(self.reported).is_none();
        let counts = &self.run.counts;
        if may_lead { AHEAD.min(counts.frontier() / 8).min(counts.expanded / 64) } else { 0 }
    }

    fn status(&mut self, least: Option<Layer<P::Cost>>, halt: Option<Halt>) -> Status<P::Cost> {
        self.run.counts.note_peak();
        Status {
            nearest: None,
            is_narrow: self.is_narrow(),
            least,
            has_goal: self.goal.is_some(),
            halt,
            has_cut: self.run.has_cut,
            has_skipped: self.graph.has_skipped(),
            counts: self.run.counts,
            gauges: Gauges { bytes: self.bytes(), ..self.graph.gauges() },
            traffic: self.traffic,
        }
    }

    fn deliver(
        &mut self,
        mesh: &mut Mesh<'_, P>,
        error: &mut Option<Stop<P::Error>>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), String> {
        let sent = mesh.sent;
        for (to, outbox) in
            self.outboxes.iter_mut().enumerate().filter(|outbox| !outbox.1.is_empty())
        {
            for node in outbox.iter().step_by(SPOT_CHECKS).filter(|_| !mesh.is_near(to)) {
                self.codec.check_round_trip(node, query)?;
            }
            mesh.send(to, Message::Nodes(core::mem::take(outbox)))?;
        }
        self.traffic.bytes += mesh.sent - sent;
        for mut nodes in mesh.deliveries()? {
            let sender = nodes.first().map_or(0, |node| usize::from(node.parent.0));
            if error.is_none() {
                *error = self.receive(&mut nodes, query).err().map(Stop::from);
            }
            nodes.clear();
            self.outboxes
                .get_mut(sender)
                .into_iter()
                .for_each(|outbox| core::mem::swap(outbox, &mut nodes));
        }
        Ok(())
    }

    fn nearest(
        &mut self,
        mesh: &mut Mesh<'_, P>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Option<Solution<P>>, String> {
        let own = Status { nearest: self.graph.nearest_node(query), ..self.status(None, None) };
        let offers = (0..)
            .zip(mesh.gather(own)?)
            .filter_map(|(worker, offer)| Some((worker, offer.nearest?)));
        let best = offers.reduce(|a, b| if b.1.1.beats::<P>(Some(a.1.1)) { b } else { a });
        best.map(|(worker, offer)| self.trace(mesh, (worker, offer.0))).transpose()
    }

    /// Gives every worker the path to a node. Each owner in turn adds the
    /// stretch that it holds. Only the first owner needs the right link.
    fn trace(&self, mesh: &mut Mesh<'_, P>, mut at: Address) -> Result<Solution<P>, String> {
        let (tree, own, mut path) = (&self.graph.tree, mesh.index() as u16, None);
        loop {
            let mut stretch = Vec::new();
            while at.0 == own
                && let Some(&parent) = self.parents.get(at.1 as usize)
            {
                stretch.push(Traveller {
                    state: tree.states.copy(at.1, None),
                    action: tree.action(at.1).cloned(),
                    total: tree.total_in(at.1, tree.columns),
                    depth: 0,
                    parent,
                    summary: tree.record(at.1).clone(),
                });
                at = parent;
            }
            if !stretch.is_empty() {
                mesh.broadcast(&Message::Nodes(stretch))?;
            }
            let stretch =
                mesh.deliveries()?.next().ok_or("a worker did not send its part of the path")?;
            for node in stretch {
                let path = path.get_or_insert_with(|| Solution::with_capacity(0, node.summary));
                path.push(node.action, node.state, node.total.cost);
                at = node.parent;
            }
            if let Some(mut path) = path.take_if(|_| at.1 == NONE) {
                path.reverse();
                return Ok(path);
            }
        }
    }
}

/// What other processes are told, who cannot be sent the user's error.
fn describe<E>(stop: &Stop<E>) -> String {
    stop.without_error::<core::convert::Infallible>()
        .map_or_else(|| "a hook failed".to_owned(), |stop| stop.to_string())
}
