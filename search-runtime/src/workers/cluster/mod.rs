//! A search whose states are divided among threads and processes.

mod alarm;
mod beam;
mod config;
mod connect;
mod fingerprint;
mod layer;
mod mesh;
mod rounds;
mod shard;
mod socket;
pub(crate) mod wire;

pub use config::{Cluster, Traffic};

use crate::engine::{Counts, Engine, Gauges, Outcome, Proof, Reusable, Run, nearest_path};
use crate::problem::arithmetic::best_of;
use crate::problem::{
    Aim, Fault, Invalid, Limit, Observer, Problem, Query, Solution, Stop, Storage, Visit,
};
use crate::solver::{Solver, Strategy};
use crate::store::table::DefaultTable;
use crate::strategies::{AStar, AnytimeBeam, BreadthFirst, ByScore, Dijkstra, Oldest, runs_on};
use alloc::borrow::ToOwned;
use alloc::vec::Vec;
use beam::BeamShare;
use core::marker::PhantomData;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use layer::Layered;
use rounds::{Halt, Totals};
use serde::Serialize;
use shard::Shard;
use std::sync::{Mutex, PoisonError};
use wire::{Codec, Portable, StateTravels, Travels};

/// The strategy `S` on a [`Cluster`]. It comes from `on_cluster`.
#[derive(Clone, Copy, Debug)]
pub struct Clustered<S>(PhantomData<S>);

macro_rules! clustered {
    ($strategy:ty, $order:ty, $share:expr) => {
        impl<'c, P: Portable<Context<'c>: Serialize + Sync> + 'c, M, Q: Aim<P> + Sync> Strategy<'c, P, M, DefaultTable, Q>
            for Clustered<$strategy>
        {
            runs_on!(Shards<P, $order>);
        }

        impl<'c, P: Problem + 'c, M: Storage<P>, Q: Aim<P> + Sync> Solver<'c, P, $strategy, M, DefaultTable, (), Q> {
            /// Divides the states among the workers of a cluster. A search
            /// under way starts over.
            ///
            /// Every process must make the same calls to `solve`, and each
            /// gets the whole solution and the summed statistics. Summaries
            /// travel with their nodes, so all modes behave as `cached`.
            pub fn on_cluster<Means>(
                self,
                cluster: Cluster,
            ) -> Solver<'c, P, Clustered<$strategy>, M, DefaultTable, (), Q>
            where
                P: Problem<Action: Travels, Cost: Travels, Summary: Travels, Error: Send> + StateTravels<Means>,
                P::Context<'c>: Serialize + Sync,
            {
                let share: fn(&_, usize) -> $order = $share;
                let order = share(&self.engine.order, cluster.threads.saturating_mul(cluster.processes()));
                Solver::new(Shards::new(cluster, order, P::CODEC), self.run.observed_by(()), self.query)
            }
        }

        impl<'c, P: Portable<Context<'c>: Serialize + Sync> + 'c, M, Q: Aim<P> + Sync>
            Solver<'c, P, Clustered<$strategy>, M, DefaultTable, (), Q>
        {
            /// What the workers have exchanged so far.
            pub fn traffic(&self) -> Traffic {
                self.engine.totals.traffic
            }
        }
    };
}

clustered!(BreadthFirst, Oldest, |_, _| Oldest::default());
clustered!(Dijkstra, ByScore<P, false>, |_, _| ByScore::default());
clustered!(AStar, ByScore<P, true>, |_, _| ByScore::default());
clustered!(AnytimeBeam, BeamShare<P>, BeamShare::new);

/// This process's workers. They keep their states between calls, and connect
/// anew for each.
#[derive(Clone)]
pub struct Shards<P: Problem, R> {
    cluster: Cluster,
    /// The open list that each worker begins with.
    order: R,
    codec: Codec<P>,
    shards: Vec<Shard<P, R>>,
    fingerprint: u64,
    totals: Totals<P::Cost>,
    nearest: Option<Solution<P>>,
    last: Option<Solution<P>>,
    /// A hook failed part way through a round.
    is_broken: bool,
}

impl<P: Portable, R: Layered<P>> Shards<P, R> {
    fn new(cluster: Cluster, order: R, codec: Codec<P>) -> Self {
        let (counts, gauges, traffic) = (Counts::default(), Gauges::default(), Traffic::default());
        let totals = Totals { counts, gauges, traffic, least: None, has_skipped: false };
        Self {
            cluster,
            order,
            codec,
            shards: Vec::new(),
            fingerprint: 0,
            totals,
            nearest: None,
            last: None,
            is_broken: false,
        }
    }

    fn begin<'c, O>(
        &mut self,
        run: &Run<P, O>,
        query: &Query<'c, P, impl Aim<P>>,
    ) -> Result<(), Stop<P::Error>>
    where
        P::Context<'c>: Serialize,
        P: 'c,
    {
        let Cluster { threads, process, problem_id, .. } = self.cluster;
        self.cluster.check().map_err(|problem| Stop::Invalid(Invalid::Setting(problem)))?;
        if self.cluster.processes() > 1 {
            self.fingerprint =
                self.codec.fingerprint::<R, O>(run, problem_id, query).map_err(Stop::Cluster)?;
        }
        let workers = threads * self.cluster.processes();
        let shards = (process * threads..).take(threads).map(|index| {
            let mut shard = Shard::new(index, workers, self.order.clone(), self.codec, run.fork());
            shard.begin(query).map(|()| shard)
        });
        self.shards = shards.collect::<Result<_, _>>()?;
        Ok(())
    }
}

impl<'c, P: Portable<Context<'c>: Serialize + Sync> + 'c, R: Layered<P>, Q: Aim<P> + Sync>
    Engine<'c, P, Q> for Shards<P, R>
{
    fn advance<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'c, P, Q>,
    ) -> Result<Outcome<P>, Stop<P::Error>> {
        if self.is_broken {
            return Err(Stop::Cluster("an earlier error ended this search; restart it".to_owned()));
        }
        if self.shards.is_empty() {
            self.begin(run, query)?;
        }
        let (threads, limits) = (self.cluster.threads, run.poller.limits);
        let held: Vec<AtomicUsize> = self.shards.iter().map(|shard| shard.bytes().into()).collect();
        // The totals of the last whole round outlast a lost peer.
        let (start, latest) = (Mutex::new(self.totals), Mutex::new((&mut run.poller, self.totals)));
        // A process that has made other calls is at another point of the search.
        let fingerprint = self.fingerprint ^ self.totals.traffic.barriers;
        let verdicts = mesh::run_workers(
            &self.cluster,
            (fingerprint, self.codec),
            &mut self.shards,
            |shard, mesh| {
                let thread = mesh.index() % threads;
                let poll = |totals: &Totals<P::Cost>, bytes: usize| {
                    held[thread].store(bytes, Relaxed);
                    if limits.memory.is_some_and(|limit| {
                        held.iter().map(|bytes| bytes.load(Relaxed)).sum::<usize>() > limit
                    }) {
                        return Some(Halt::Limit(Limit::Memory));
                    }
                    let (poller, known) =
                        &mut *latest.lock().unwrap_or_else(PoisonError::into_inner);
                    *known = *totals;
                    let bound = totals
                        .least
                        .filter(|_| R::DISCIPLINE.is_best_first())
                        .map(|layer| layer.score);
                    match poller
                        .poll(&totals.counts, false, || (totals.gauges, bound))
                        .and_then(|()| poller.may_generate(&totals.counts))
                    {
                        Ok(()) => None,
                        Err(Fault::Limit(limit)) => Some(Halt::Limit(limit)),
                        Err(_) => Some(Halt::Interrupted),
                    }
                };
                let totals = *start.lock().unwrap_or_else(PoisonError::into_inner);
                shard.search(mesh, (threads, limits, totals), poll, query)
            },
        );
        self.totals = latest.into_inner().unwrap_or_else(PoisonError::into_inner).1;
        (run.counts, self.is_broken) = (self.totals.counts, true);
        let verdict = verdicts
            .map_err(Stop::Cluster)?
            .into_iter()
            .min_by_key(|verdict| !verdict.is_firsthand);
        let Some(verdict) = verdict else { return Err(Stop::Exhausted) };
        (self.totals, run.counts) = (verdict.totals, verdict.totals.counts);
        self.is_broken = verdict.is_firsthand;
        let restored = |path: Solution<P>| {
            let has_travelled = self.cluster.processes() > 1;
            has_travelled
                .then(|| self.codec.retraced(&path, run, &query.context))
                .flatten()
                .unwrap_or(path)
        };
        let outcome = verdict.outcome.map(restored);
        let nearest = verdict.nearest.map(restored).or(outcome.as_ref().ok().cloned());
        self.nearest = nearest_path([self.nearest.take(), nearest], query);
        outcome.iter().for_each(|solution| run.found(solution.cost()));
        let is_proven = match (R::DISCIPLINE.proof::<P>(), &outcome) {
            (Proof::FirstIsOptimal, outcome) => outcome.is_ok(),
            (Proof::FromFrontier, Err(stop)) => stop.is_finished(),
            _ => false,
        };
        run.prove(run.best.filter(|_| is_proven && !self.totals.has_skipped));
        let solution = outcome?;
        self.last = Some(solution);
        Ok(Outcome::Solved)
    }

    fn solution(&self, _: &Query<'c, P, Q>) -> Option<Result<Solution<P>, Invalid>> {
        self.last.clone().map(Ok)
    }

    fn frontier(&self, query: &Query<'c, P, Q>) -> Vec<Visit<P>> {
        self.shards.iter().flat_map(|shard| shard.graph.frontier(query)).collect()
    }

    fn nearest(&self, _: &Query<'c, P, Q>) -> Option<Solution<P>> {
        self.nearest.clone()
    }

    fn bound(&self, best: Option<P::Cost>, _: &Query<'c, P, Q>) -> Option<P::Cost> {
        let least = self.totals.least.filter(|_| {
            R::DISCIPLINE.is_best_first() && !self.totals.has_skipped && !self.is_broken
        })?;
        best_of::<P>(best, Some(least.score))
    }
}

impl<P: Portable, R: Layered<P>> Reusable for Shards<P, R> {
    fn clear(&mut self) {
        *self = Self::new(self.cluster.clone(), self.order.clone(), self.codec);
    }

    fn release(&mut self) {}

    fn gauges(&self) -> Gauges {
        self.totals.gauges
    }
}
