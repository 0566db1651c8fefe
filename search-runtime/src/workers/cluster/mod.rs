//! A search whose states are divided among threads and processes.

mod alarm;
mod config;
mod connect;
mod fingerprint;
mod layer;
mod mesh;
mod message;
mod rounds;
mod shard;
mod share;
mod socket;
pub(crate) mod wire;

pub use config::{Cluster, Traffic};

use crate::engine::{self, Counts, Engine, Gauges, Outcome, Reusable, Run, nearest_path};
use crate::problem::arithmetic::best_of;
use crate::problem::{
    Aim, Cached, Fault, Invalid, Limit, Observer, Problem, Query, Solution, Stop, Storage, Visit,
};
use crate::solver::{Solver, Strategy};
use crate::store::table::DefaultTable;
use crate::strategies::{
    AStar, AnytimeBeam, BreadthFirst, ByScore, Dijkstra, Either, Fifo, first_path_wins, on_either,
    runs_on,
};
use alloc::borrow::ToOwned;
use alloc::string::String;
use alloc::vec::Vec;
use core::marker::PhantomData;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use message::Halt;
use rounds::{Settings, Totals, Verdict};
use serde::Serialize;
use shard::Shard;
use share::{Order, Share};
use std::sync::{Mutex, PoisonError};
use wire::{Codec, Portable, StateTravels, Travels};

/// The strategy `S` on a [`Cluster`]. It comes from `on_cluster`. Needs the feature `cluster`.
#[derive(Clone, Copy, Debug)]
pub struct Clustered<S>(PhantomData<S>);

macro_rules! clustered {
    ($strategy:ty, $engine:ty, |$old:pat_param, $cluster:ident, $codec:ident| $new:expr, |$own:ident| $totals:expr) => {
        impl<'c, P: Portable<Context<'c>: Serialize + Sync> + 'c, M, Q: Aim<P> + Sync>
            Strategy<'c, P, M, DefaultTable, Q> for Clustered<$strategy>
        {
            runs_on!($engine);
        }

        impl<'c, P: Problem + 'c, M: Storage<P>, Q: Aim<P> + Sync>
            Solver<'c, P, $strategy, M, DefaultTable, (), Q>
        {
            /// Divides the states among the workers of a cluster. A search
            /// under way starts over. Needs the feature `cluster`.
            ///
            /// Every process must make the same calls to `solve`, and each
            /// gets the whole solution and the summed statistics. Summaries
            /// travel with their nodes, so all modes behave as `cached`.
            pub fn on_cluster<Means>(
                self,
                cluster: Cluster,
            ) -> Solver<'c, P, Clustered<$strategy>, M, DefaultTable, (), Q>
            where
                P: Problem<Action: Travels, Cost: Travels, Summary: Travels, Error: Send>
                    + StateTravels<Means>,
                P::Context<'c>: Serialize + Sync,
            {
                let ($old, $cluster, $codec) = (&self.engine, cluster, P::CODEC);
                let mut run = self.run;
                run.rewind();
                Solver::new($new, run.observed_by(()), self.query)
            }
        }

        impl<'c, P: Portable<Context<'c>: Serialize + Sync> + 'c, M, Q: Aim<P> + Sync>
            Solver<'c, P, Clustered<$strategy>, M, DefaultTable, (), Q>
        {
            /// What the workers have exchanged so far. Needs the feature `cluster`.
            pub fn traffic(&self) -> Traffic {
                let $own = &self.engine;
                $totals.traffic
            }
        }
    };
}

type Uniform<P> = Shards<P, engine::BreadthFirstLoop<P, Cached, DefaultTable>>;
type Ordered<P, L> = Shards<P, engine::BestFirstLoop<P, L, Cached, DefaultTable>>;

fn ordered<P: Portable, L: share::Returnable<P> + Default>(
    cluster: Cluster,
    codec: Codec<P>,
) -> Ordered<P, L> {
    Shards::new(cluster, engine::BestFirstLoop::new(L::default(), DefaultTable::new()), codec)
}

clustered!(
    BreadthFirst,
    Either<P, Uniform<P>, Ordered<P, Fifo>>,
    |_, cluster, codec| if first_path_wins::<P>() {
        let search = engine::BreadthFirstLoop::new(DefaultTable::new());
        Either::Uniform(Shards::new(cluster, search, codec), PhantomData)
    } else {
        Either::General(ordered(cluster, codec))
    },
    |engine| on_either!(engine, |shards| shards.totals)
);
clustered!(Dijkstra, Ordered<P, ByScore<P, false>>, |_, cluster, codec| ordered(cluster, codec), |shards| shards.totals);
clustered!(AStar, Ordered<P, ByScore<P, true>>, |_, cluster, codec| ordered(cluster, codec), |shards| shards.totals);
clustered!(
    AnytimeBeam,
    Shards<P, engine::BeamLoop<P, Cached, DefaultTable, true>>,
    |whole, cluster, codec| {
        let workers = cluster.threads.saturating_mul(cluster.processes()).max(1);
        let search = engine::BeamLoop::new(whole.first_width.div_ceil(workers), DefaultTable::new());
        Shards::new(cluster, search, codec)
    },
    |shards| shards.totals
);

/// This process's workers. They keep their states between calls, and connect
/// anew for each.
#[derive(Clone)]
pub struct Shards<P: Problem, L> {
    cluster: Cluster,
    /// The empty search loop that each worker begins with.
    blank: L,
    codec: Codec<P>,
    shards: Vec<Shard<P, L>>,
    fingerprint: u64,
    totals: Totals<P::Cost>,
    nearest: Option<Solution<P>>,
    last: Option<Solution<P>>,
    /// A hook failed part way through a round.
    is_broken: bool,
}

impl<P: Portable, L: Share<P>> Shards<P, L> {
    fn new(cluster: Cluster, blank: L, codec: Codec<P>) -> Self {
        let (counts, gauges, traffic) = (Counts::default(), Gauges::default(), Traffic::default());
        let totals = Totals { counts, gauges, traffic, least: None, has_dropped_cheaper: false };
        Self {
            cluster,
            blank,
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
        if P::MAXIMIZES {
            let problem = "`on_cluster` cannot `maximize`; run this search on one thread";
            return Err(Stop::Invalid(Invalid::Setting(problem)));
        }
        let Cluster { threads, process, problem_id, .. } = self.cluster;
        self.cluster.check().map_err(|problem| Stop::Invalid(Invalid::Setting(problem)))?;
        if self.cluster.processes() > 1 {
            self.fingerprint =
                self.codec.fingerprint(L::ORDER, run, problem_id, query).map_err(Stop::Cluster)?;
        }
        let workers = threads * self.cluster.processes();
        let shards = (process * threads..).take(threads).map(|index| {
            let mut shard = Shard::new(index, workers, self.blank.clone(), self.codec, run.fork());
            shard.begin(query).map(|()| shard)
        });
        self.shards = shards.collect::<Result<_, _>>()?;
        Ok(())
    }
}

impl<P: Portable, L: Share<P> + Send> Shards<P, L> {
    /// Lets this process's workers search until the cluster has a solution or stops.
    fn run_workers<'c, O, Q: Aim<P> + Sync>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'c, P, Q>,
    ) -> Result<Vec<Verdict<P>>, String>
    where
        P: Problem<Context<'c>: Sync> + 'c,
    {
        let (threads, limits) = (self.cluster.threads, run.poller.limits);
        let held: Vec<AtomicUsize> = self.shards.iter().map(|shard| shard.bytes().into()).collect();
        // The workers poll a run of their own, because the observer need not be `Send`.
        let mut control = run.fork();
        core::mem::swap(&mut control.poller, &mut run.poller);
        control.show_cost = run.show_cost;
        // The totals of the last whole round outlast a lost peer.
        let (start, latest) = (Mutex::new(self.totals), Mutex::new((&mut control, self.totals)));
        // A process that has made other calls is at another point of the search.
        let fingerprint = self.fingerprint ^ self.totals.traffic.barriers;
        let verdicts = mesh::run_workers(
            &self.cluster,
            (fingerprint, self.codec),
            &mut self.shards,
            |shard, mesh| {
                let thread = mesh.index() % threads;
                let before_round = |totals: &Totals<P::Cost>, bytes: usize| {
                    held[thread].store(bytes, Relaxed);
                    if limits.memory.is_some_and(|limit| {
                        held.iter().map(|bytes| bytes.load(Relaxed)).sum::<usize>() > limit
                    }) {
                        return Some(Halt::Limit(Limit::Memory));
                    }
                    let (control, known) =
                        &mut *latest.lock().unwrap_or_else(PoisonError::into_inner);
                    *known = *totals;
                    poll(control, totals, L::ORDER)
                };
                let totals = *start.lock().unwrap_or_else(PoisonError::into_inner);
                shard.search(mesh, Settings { threads, limits }, totals, before_round, query)
            },
        );
        self.totals = latest.into_inner().unwrap_or_else(PoisonError::into_inner).1;
        (run.counts, self.is_broken) = (self.totals.counts, true);
        core::mem::swap(&mut control.poller, &mut run.poller);
        verdicts
    }
}

/// Checks the limits against the totals of all workers.
fn poll<P: Problem>(run: &mut Run<P, ()>, totals: &Totals<P::Cost>, order: Order) -> Option<Halt> {
    let bound = totals.least.filter(|_| order.is_by_score()).map(|layer| layer.score);
    run.counts = totals.counts;
    let polled = run.poll(false, || (totals.gauges, bound));
    match polled.and_then(|()| run.poller.may_generate(&totals.counts)) {
        Ok(_) => None,
        Err(Fault::Limit(limit)) => Some(Halt::Limit(limit)),
        Err(_) => Some(Halt::Interrupted),
    }
}

impl<'c, P: Portable<Context<'c>: Serialize + Sync> + 'c, L: Share<P> + Send, Q: Aim<P> + Sync>
    Engine<'c, P, Q> for Shards<P, L>
{
    fn advance<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'c, P, Q>,
    ) -> Result<Outcome, Stop<P::Error>> {
        if self.is_broken {
            return Err(Stop::Cluster("an earlier error ended this search; restart it".to_owned()));
        }
        if self.shards.is_empty() {
            self.begin(run, query)?;
        }
        let verdicts = self.run_workers(run, query);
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
        let is_proven = match L::ORDER {
            Order::Beam => outcome.as_ref().is_err_and(Stop::is_finished),
            order => outcome.is_ok() && (order.is_by_score() || P::UNIFORM_COST),
        };
        run.prove(run.best.filter(|_| is_proven && !self.totals.has_dropped_cheaper));
        let solution = outcome?;
        self.last = Some(solution);
        Ok(Outcome::Solved)
    }

    fn solution(&self, _: &Query<'c, P, Q>) -> Option<Result<Solution<P>, Invalid>> {
        self.last.clone().map(Ok)
    }

    fn recount(&mut self, query: &Query<'c, P, Q>) {
        self.shards
            .iter_mut()
            .for_each(|shard| shard.search.tree_mut().recount_heap(&query.context));
    }

    fn frontier(&self, query: &Query<'c, P, Q>) -> Vec<Visit<P>> {
        self.shards.iter().flat_map(|shard| shard.search.frontier(query)).collect()
    }

    fn nearest(&self, _: &Query<'c, P, Q>) -> Option<Solution<P>> {
        self.nearest.clone()
    }

    fn bound(&self, best: Option<P::Cost>, _: &Query<'c, P, Q>) -> Option<P::Cost> {
        let least = self.totals.least.filter(|_| {
            L::ORDER.is_by_score() && !self.totals.has_dropped_cheaper && !self.is_broken
        })?;
        best_of::<P>(best, Some(least.score))
    }
}

impl<P: Portable, L: Share<P>> Reusable for Shards<P, L> {
    fn clear(&mut self) {
        *self = Self::new(self.cluster.clone(), self.blank.clone(), self.codec);
    }

    fn release(&mut self) {}

    fn gauges(&self) -> Gauges {
        self.totals.gauges
    }
}
