//! A search whose states are divided among threads and processes.

mod config;
mod connect;
mod fingerprint;
mod layer;
mod mesh;
mod outbox;
mod rounds;
mod shard;
mod socket;

pub use config::{Cluster, Traffic};

use crate::engine::{Counts, Engine, Gauges, Outcome, Reusable, Run, nearest_path};
use crate::problem::arithmetic::best_of;
use crate::problem::{
    Aim, Fault, Invalid, Limit, Observer, Problem, Query, Solution, Stop, Storage, Visit,
};
use crate::solver::{Solver, Strategy};
use crate::store::table::DefaultTable;
use crate::strategies::{AStar, BreadthFirst, ByScore, Dijkstra, Oldest, runs_on};
use alloc::borrow::ToOwned;
use alloc::vec::Vec;
use core::marker::PhantomData;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use layer::{Layered, Portable, Travels};
use rounds::{Halt, Totals};
use serde::Serialize;
use shard::Shard;
use std::sync::{Mutex, PoisonError};

/// The strategy `S` on a [`Cluster`]. It comes from `on_cluster`.
#[derive(Clone, Copy, Debug)]
pub struct Clustered<S>(PhantomData<S>);

macro_rules! clustered {
    ($strategy:ty, $order:ty) => {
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
            pub fn on_cluster(
                self,
                cluster: Cluster,
            ) -> Solver<'c, P, Clustered<$strategy>, M, DefaultTable, (), Q>
            where
                P: Problem<Action: Travels, Cost: Travels, Summary: Travels, Error: Send> + Travels,
                P::Context<'c>: Serialize + Sync,
            {
                Solver::new(Shards::new(cluster), self.run.observed_by(()), self.query)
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

clustered!(BreadthFirst, Oldest);
clustered!(Dijkstra, ByScore<P, false>);
clustered!(AStar, ByScore<P, true>);

/// This process's workers. They keep their states between calls, and connect
/// anew for each.
#[derive(Clone)]
pub struct Shards<P: Problem, R> {
    cluster: Cluster,
    shards: Vec<Shard<P, R>>,
    fingerprint: u64,
    totals: Totals<P::Cost>,
    nearest: Option<Solution<P>>,
    last: Option<Solution<P>>,
    /// A hook failed part way through a round.
    is_broken: bool,
}

impl<P: Portable, R: Layered<P>> Shards<P, R> {
    fn new(cluster: Cluster) -> Self {
        let (counts, gauges, traffic) = (Counts::default(), Gauges::default(), Traffic::default());
        let totals = Totals { counts, gauges, traffic, least: None, has_skipped: false };
        Self {
            cluster,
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
            self.fingerprint = fingerprint::fingerprint::<P, R, O>(run, problem_id, query)
                .map_err(Stop::Cluster)?;
        }
        let workers = threads * self.cluster.processes();
        let shards = (process * threads..)
            .take(threads)
            .map(|index| Shard::new(index, workers, run.fork(), query));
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
        let (poller, start) = (Mutex::new(&mut run.poller), Mutex::new(self.totals));
        // A process that has made other calls is at another point of the search.
        let fingerprint = self.fingerprint ^ self.totals.traffic.barriers;
        let verdicts =
            mesh::run_workers(&self.cluster, fingerprint, &mut self.shards, |shard, mesh| {
                let thread = mesh.index() % threads;
                let poll = |totals: &Totals<P::Cost>, bytes: usize| {
                    held[thread].store(bytes, Relaxed);
                    if limits.memory.is_some_and(|limit| {
                        held.iter().map(|bytes| bytes.load(Relaxed)).sum::<usize>() > limit
                    }) {
                        return Some(Halt::Limit(Limit::Memory));
                    }
                    let mut poller = poller.lock().unwrap_or_else(PoisonError::into_inner);
                    let bound = totals
                        .least
                        .filter(|_| !R::DISCIPLINE.is_breadth())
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
            });
        let verdict = verdicts
            .map_err(Stop::Cluster)?
            .into_iter()
            .min_by_key(|verdict| !verdict.is_firsthand);
        let Some(verdict) = verdict else { return Err(Stop::Exhausted) };
        (self.totals, run.counts) = (verdict.totals, verdict.totals.counts);
        self.is_broken = verdict.is_firsthand;
        let nearest = verdict.nearest.or(verdict.outcome.as_ref().ok().cloned());
        self.nearest = nearest_path([self.nearest.take(), nearest], query);
        let solution = verdict.outcome?;
        run.found(solution.cost());
        run.prove(run.best.filter(|_| {
            (!R::DISCIPLINE.is_breadth() || P::UNIFORM_COST) && !self.totals.has_skipped
        }));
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
            !R::DISCIPLINE.is_breadth() && !self.totals.has_skipped && !self.is_broken
        })?;
        best_of::<P>(best, Some(least.score))
    }
}

impl<P: Portable, R: Layered<P>> Reusable for Shards<P, R> {
    fn clear(&mut self) {
        *self = Self::new(self.cluster.clone());
    }

    fn release(&mut self) {}

    fn gauges(&self) -> Gauges {
        self.totals.gauges
    }
}
