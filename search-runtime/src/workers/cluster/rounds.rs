//! The rounds that all workers go through together.
//!
//! A round has two barriers. At the first, each worker tells all the others
//! its status, and each draws the same conclusion: stop, report a solution, or
//! expand the least layer. At the second, the children reach their owners.
//!
//! A layer is the waiting nodes of the least depth or score. A large one takes many rounds, and
//! where one is thin, as with float costs, a worker also expands some nodes beyond it.

use super::config::Traffic;
use super::layer::Layer;
use super::mesh::Mesh;
use super::message::{Halt, Message, Status};
use super::shard::{Quota, Shard};
use super::share::{Order, Share};
use super::wire::{Address, Migrant, Portable};
use crate::engine::{Counts, Gauges, Limits};
use crate::problem::{Aim, NONE, Problem, Query, Solution, Stop, arithmetic, is_infallible};
use crate::store::Rows;
use alloc::borrow::ToOwned;
use alloc::format;
use alloc::string::String;
use alloc::string::ToString;
use alloc::vec::Vec;

/// Expansions for each worker in a round. Fewer keep the buffers in the cache, and
/// more spare barriers, which are dearer between processes.
const THREAD_QUOTA: u64 = 2048;
const PROCESS_QUOTA: u64 = 8192;
/// Where a layer is thin, a worker goes on beyond it for up to this many expansions.
const AHEAD: u64 = 512;
/// One in so many nodes for another process has its round trip tested.
const SPOT_CHECKS: usize = 256;

/// The state of the whole search, as every worker sees it.
#[derive(Clone, Copy)]
pub(super) struct Totals<C> {
    pub counts: Counts,
    pub gauges: Gauges,
    pub traffic: Traffic,
    pub least: Option<Layer<C>>,
    pub has_dropped_cheaper: bool,
}

pub(super) struct Verdict<P: Problem> {
    pub outcome: Result<Solution<P>, Stop<P::Error>>,
    /// The error is this worker's own, and so has all its detail.
    pub is_firsthand: bool,
    pub nearest: Option<Solution<P>>,
    pub totals: Totals<P::Cost>,
}

/// What a process was asked to keep to.
#[derive(Clone, Copy)]
pub(super) struct Settings {
    pub threads: usize,
    pub limits: Limits,
}

/// What all workers do next. Each draws the same conclusion from the same statuses.
enum Decision<P: Problem> {
    Fail { worker: usize, cause: String },
    Report { finder: usize },
    Widen,
    Stop(Stop<P::Error>),
    Expand(Layer<P::Cost>),
}

/// Whether a worker has a node in the least layer.
fn is_due<P: Problem>(status: &Status<P::Cost>, least: Option<Layer<P::Cost>>) -> bool {
    status.least.zip(least).is_some_and(|(own, least)| own.is_within::<P>(least))
}

fn decide<P: Problem>(statuses: &[Status<P::Cost>], totals: &Totals<P::Cost>) -> Decision<P> {
    let halts =
        (0..).zip(statuses).filter_map(|(worker, status)| Some((worker, status.halt.clone()?)));
    let halt = halts.min_by_key(|halt| !matches!(halt.1, Halt::Error(_)));
    let finder =
        statuses.iter().position(|status| status.has_goal && is_due::<P>(status, totals.least));
    match (halt, finder, totals.least) {
        (Some((worker, Halt::Error(cause))), ..) => Decision::Fail { worker, cause },
        (_, Some(finder), _) => Decision::Report { finder },
        (_, _, None) if statuses.iter().any(|status| status.is_narrow) => Decision::Widen,
        (_, _, None) if statuses.iter().any(|status| status.has_cut) => {
            Decision::Stop(Stop::CutOff)
        }
        (_, _, None) => Decision::Stop(Stop::Exhausted),
        (Some((_, Halt::Limit(limit))), ..) => Decision::Stop(Stop::Limit(limit)),
        (Some((_, Halt::Interrupted)), ..) => Decision::Stop(Stop::Interrupted),
        (None, None, Some(layer)) => Decision::Expand(layer),
    }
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
        has_dropped_cheaper: statuses.iter().any(|status| status.has_dropped_cheaper),
    }
}

impl<P: Portable, L: Share<P>> Shard<P, L> {
    /// Runs rounds to the next solution or stop. `poll` is asked before each
    /// round, with the last totals and this worker's bytes.
    pub(super) fn search(
        &mut self,
        mesh: &mut Mesh<'_, P>,
        settings: Settings,
        mut totals: Totals<P::Cost>,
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
            let (outcome, is_firsthand, nearest) = match decide::<P>(&statuses, &totals) {
                Decision::Fail { worker, cause } => {
                    let process = worker / settings.threads;
                    let secondhand = Stop::Cluster(format!("process {process} stopped: {cause}"));
                    let is_firsthand = error.is_some();
                    (Err(error.unwrap_or(secondhand)), is_firsthand, None)
                }
                Decision::Report { finder } => {
                    if finder == mesh.index() {
                        self.reported = self.goal.take();
                    }
                    let path = self.trace(mesh, (finder as u16, self.reported.unwrap_or(NONE)))?;
                    self.run.found(path.cost());
                    (Ok(path), false, None)
                }
                Decision::Widen => {
                    self.search.widen();
                    error = self.begin(query).err().map(Stop::from);
                    continue;
                }
                Decision::Stop(stop) => (Err(stop), false, self.nearest(mesh, query)?),
                Decision::Expand(layer) => {
                    self.traffic.layers += u64::from(previous != Some(layer));
                    let quota = self.quota(layer, &statuses, mesh.index(), settings);
                    error = self.work(quota, query).err();
                    self.deliver(mesh, &mut error, query)?;
                    continue;
                }
            };
            return Ok(Verdict { outcome, is_firsthand, nearest, totals });
        }
    }

    /// How much the worker `own` may do in a round that expands `layer`.
    fn quota(
        &self,
        layer: Layer<P::Cost>,
        statuses: &[Status<P::Cost>],
        own: usize,
        Settings { threads, limits }: Settings,
    ) -> Quota<P::Cost> {
        let is_due = |status: &&Status<P::Cost>| is_due::<P>(status, Some(layer));
        let rank = statuses[..own].iter().filter(is_due).count() as u64;
        let busy = statuses.iter().filter(is_due).count() as u64;
        let expanded: u64 = statuses.iter().map(|status| status.counts.expanded).sum();
        let share =
            |limit: u64| limit.saturating_sub(expanded).saturating_add(busy - 1 - rank) / busy;
        let ahead = if limits.expanded.is_none() { self.lead() } else { 0 };
        let expansions = match is_due(&&statuses[own]) {
            true => limits.expanded.map_or(u64::MAX, share).min(self.most_expansions(threads)),
            false => ahead,
        };
        Quota { layer, expansions, ahead }
    }

    /// A* dives through its last layer, and each step of a dive may wait a round for its
    /// owner. A quota in proportion to the work so far bounds what is wasted meanwhile.
    fn most_expansions(&self, threads: usize) -> u64 {
        let most = if self.outboxes.len() > threads { PROCESS_QUOTA } else { THREAD_QUOTA };
        let dives = L::ORDER == Order::Score;
        if dives { (self.run.counts.expanded / 64).clamp(4, most) } else { most }
    }

    /// How many expansions may run ahead of the least score. Few enough that little is
    /// wasted when a cheaper path or a solution turns up.
    fn lead(&self) -> u64 {
        let may_lead = L::ORDER.is_by_score()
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
            is_narrow: self.search.is_narrow(),
            least,
            has_goal: self.goal.is_some(),
            halt,
            has_cut: self.run.has_cut,
            has_dropped_cheaper: self.search.has_dropped_cheaper(),
            counts: self.run.counts,
            gauges: Gauges { bytes: self.bytes(), ..self.search.gauges() },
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
        let own = Status {
            nearest: self.search.nearest_node(&self.nearest, query),
            ..self.status(None, None)
        };
        let offers = (0..)
            .zip(mesh.gather(own)?)
            .filter_map(|(worker, offer)| Some((worker, offer.nearest?)));
        let best = offers.reduce(|a, b| if b.1.1.beats::<P>(Some(a.1.1)) { b } else { a });
        best.map(|(worker, offer)| self.trace(mesh, (worker, offer.0))).transpose()
    }

    /// Gives every worker the path to a node. Each owner in turn adds the
    /// stretch that it holds. Only the first owner needs the right link.
    fn trace(&self, mesh: &mut Mesh<'_, P>, mut at: Address) -> Result<Solution<P>, String> {
        let (tree, own, mut path) = (self.search.tree(), mesh.index() as u16, None);
        loop {
            let mut stretch = Vec::new();
            while at.0 == own
                && let Some(&parent) = self.parents.get(at.1 as usize)
            {
                stretch.push(Migrant {
                    state: tree.states.copy(at.1),
                    action: tree.rows.action(at.1).cloned(),
                    total: tree.total(at.1),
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
