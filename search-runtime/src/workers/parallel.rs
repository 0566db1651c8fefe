//! IDA* on several threads.
//!
//! Each worker runs the ordinary depth-first loop. When one runs out of nodes,
//! all stop, and it gets a copy of another's stack with half of the nodes that
//! wait there. No node is made twice, so successors may come in any order.

use crate::engine::{
    Counts, Duplicates, Engine, Gauges, Guide, Limits, Outcome, Reported, Reports, Reusable, Run,
    Stack, Turn, nearest_path,
};
use crate::problem::arithmetic::{self, best_of};
use crate::problem::cost::Seal;
use crate::problem::{
    Aim, Invalid, Limit, Node, Observer, Problem, Query, Solution, Stop, Storage, Visit, is_tree,
    prefers,
};
use crate::solver::{Exhaustive, Solver, SolverBuilder, Strategy};
use crate::store::table::FastHasher;
use crate::strategies::{ScoreBound, runs_on};
use alloc::collections::VecDeque;
use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};
use rayon::prelude::*;

/// While a worker is idle, the others stop after this many expansions, to share.
const UNTIL_SHARING: u64 = 256;

/// The strategy of [`parallel_ida_star`](SolverBuilder::parallel_ida_star).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ParallelIdaStar;

#[diagnostic::do_not_recommend]
impl Exhaustive for ParallelIdaStar {
    const SEAL: Seal = Seal;
}

impl<'c, P: 'c, M, T, Q: Aim<P> + Sync> Strategy<'c, P, M, T, Q> for ParallelIdaStar
where
    P: Problem<Action: Send, Cost: Send, Summary: Send, Error: Send, Context<'c>: Sync> + Send,
    M: Storage<P, Record: Send, Aside: Storage<P, Record: Send>>,
{
    runs_on!(Crew<P, M>);
}

impl<'c, P: Problem + 'c, M: Storage<P>, T, Q: Aim<P> + Sync> SolverBuilder<'c, P, M, T, (), Q> {
    /// [`ida_star`](Self::ida_star) on the threads of the current rayon pool.
    /// The context must be `Sync`, and the other types `Send`.
    ///
    /// The cost is the same as on one thread. Which of several optimal paths
    /// comes first can vary, and so can the statistics.
    pub fn parallel_ida_star(self) -> Solver<'c, P, ParallelIdaStar, M, T, (), Q>
    where
        P: Problem<Action: Send, Cost: Send, Summary: Send, Error: Send, Context<'c>: Sync> + Send,
        M: Storage<P, Record: Send, Aside: Storage<P, Record: Send>>,
    {
        self.build(|_| Crew {
            workers: Vec::new(),
            ready: VecDeque::new(),
            reported: Reported::new(),
            last: None,
        })
    }
}

/// One worker's view of an iteration.
#[derive(Clone)]
pub struct Share<C> {
    bound: ScoreBound<C>,
    is_halted: Arc<AtomicBool>,
    was_halted: bool,
}

impl<P: Problem> Guide<P> for Share<P::Cost> {
    const REPORTS: Reports = Reports::Every;
    const IS_SHARED: bool = true;

    fn begin(&mut self, least_score: P::Cost) -> Result<(), Invalid> {
        Guide::<P>::begin(&mut self.bound, least_score)
    }

    #[inline(always)]
    fn admits(&mut self, depth: u32, score: P::Cost) -> bool {
        Guide::<P>::admits(&mut self.bound, depth, score)
    }

    #[inline(always)]
    fn is_halted(&mut self) -> bool {
        self.was_halted = self.is_halted.load(Relaxed);
        self.was_halted
    }

    fn is_old(&self, goal: &Node<'_, P>) -> bool {
        self.bound.is_old(goal)
    }

    fn threshold(&self) -> Option<P::Cost> {
        Guide::<P>::threshold(&self.bound)
    }
}

/// Aligned so that no two threads write to one cache line.
#[derive(Clone)]
#[repr(align(128))]
pub struct Worker<P: Problem, M: Storage<P>> {
    stack: Stack<P, Share<P::Cost>, M, FastHasher>,
    run: Run<P, ()>,
    is_idle: bool,
    /// The nearest path of the stacks that it had before.
    nearest: Option<Solution<P>>,
}

type Report<P> = Result<Option<Solution<P>>, Stop<<P as Problem>::Error>>;

impl<P: Problem, M: Storage<P>> Worker<P, M> {
    fn work(&mut self, query: &Query<'_, P, impl Aim<P>>) -> Report<P> {
        self.run.poller.reset();
        self.run.poller.resume();
        let report = match self.stack.turn(&mut self.run, query) {
            Ok(Turn::Goal(_)) => self.stack.solution(query).transpose().map_err(Stop::Invalid),
            Ok(_) => {
                self.is_idle = true;
                Ok(None)
            }
            Err(Stop::Interrupted) if core::mem::take(&mut self.stack.guide.was_halted) => {
                return Ok(None);
            }
            // Its share is spent. Whether the whole is, the crew decides.
            Err(Stop::Limit(Limit::Expanded | Limit::Generated | Limit::Time)) => return Ok(None),
            Err(stop) => Err(stop),
        };
        self.stack.guide.is_halted.store(true, Relaxed);
        report
    }
}

#[derive(Clone)]
pub struct Crew<P: Problem, M: Storage<P>> {
    workers: Vec<Worker<P, M>>,
    ready: VecDeque<Solution<P>>,
    reported: Reported<P>,
    last: Option<Solution<P>>,
}

impl<P: Problem, M: Storage<P>> Crew<P, M> {
    fn hire<O>(
        &mut self,
        run: &Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Stop<P::Error>> {
        let share =
            Share { bound: ScoreBound::new(), is_halted: Arc::default(), was_halted: false };
        let stack = Stack::new(share, FastHasher::default());
        let mut first = Worker { stack, run: run.fork(), is_idle: true, nearest: None };
        let others = vec![first.clone(); rayon::current_num_threads() - 1];
        first.run.begin_iteration();
        first.stack.begin(&mut first.run, query)?;
        self.workers = [Worker { is_idle: false, ..first }].into_iter().chain(others).collect();
        Ok(())
    }

    /// Raises the threshold to the least score that any worker cut off.
    fn next_iteration(
        &mut self,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<bool, Stop<P::Error>> {
        let nexts =
            self.workers.iter_mut().filter_map(|worker| worker.stack.guide.bound.next.take());
        let Some(next) = nexts.min_by(arithmetic::order) else { return Ok(false) };
        self.workers.iter_mut().for_each(|worker| worker.run.has_cut = false);
        let first = &mut self.workers[0];
        first.stack.guide.bound.next = Some(next);
        Guide::<P>::next_iteration(&mut first.stack.guide.bound);
        first.run.begin_iteration();
        first.stack.begin_pass(&first.run, query)?;
        first.is_idle = false;
        Ok(true)
    }

    /// Gives each idle worker half of the stack that has the most left, as far as can be told.
    fn share_out(&mut self, query: &Query<'_, P, impl Aim<P>>) {
        for idle in 0..self.workers.len() {
            if !self.workers[idle].is_idle {
                continue;
            }
            let busy = self.workers.iter_mut().filter(|worker| !worker.is_idle);
            let Some(donor) =
                busy.min_by_key(|worker| worker.stack.shallowest().unwrap_or(u32::MAX))
            else {
                return;
            };
            let Some((mut stack, nodes)) = donor.stack.split() else { return };
            donor.run.counts.gone += nodes as i64;
            let worker = &mut self.workers[idle];
            let nexts = stack.guide.bound.next.into_iter().chain(worker.stack.guide.bound.next);
            stack.guide.bound.next = nexts.min_by(arithmetic::order);
            worker.nearest =
                nearest_path([worker.nearest.take(), worker.stack.nearest(query)], query);
            worker.run.counts.gone -= nodes as i64;
            (worker.stack, worker.is_idle) = (stack, false);
        }
    }

    /// Deals out what is left of the limits.
    fn brief<O>(&mut self, run: &Run<P, O>) {
        let (limits, threads, is_halted) = (run.poller.limits, self.workers.len(), Arc::default());
        let busy = self.workers.iter().filter(|worker| !worker.is_idle).count() as u64;
        for (index, worker) in (0..).zip(self.workers.iter_mut().filter(|worker| !worker.is_idle)) {
            let share = |limit: u64, spent: u64| {
                limit.saturating_sub(spent).saturating_add(busy - 1 - index) / busy
            };
            let own = &worker.run.counts;
            let expansions = limits.expanded.map(|limit| share(limit, run.counts.expanded));
            let expansions = expansions
                .into_iter()
                .chain((busy < threads as u64).then_some(UNTIL_SHARING))
                .min();
            worker.run.poller.limits = Limits {
                expanded: expansions.map(|more| own.expanded.saturating_add(more)),
                generated: limits.generated.map(|limit| {
                    own.generated().saturating_add(share(limit, run.counts.generated()))
                }),
                time: run.poller.slice(),
                memory: limits.memory.map(|limit| limit / threads),
            };
            worker.run.poller.interrupt = run.poller.interrupt.clone();
            worker.run.poller.yield_every = run.poller.yield_every;
            worker.stack.guide.is_halted = Arc::clone(&is_halted);
        }
    }
}

impl<'c, P: Problem + 'c, M: Storage<P>, Q: Aim<P> + Sync> Engine<'c, P, Q> for Crew<P, M>
where
    P::Context<'c>: Sync,
    Worker<P, M>: Send,
    Report<P>: Send,
{
    fn advance<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'c, P, Q>,
    ) -> Result<Outcome<P>, Stop<P::Error>> {
        if self.workers.is_empty() {
            self.hire(run, query)?;
        }
        let merges_goals = !is_tree::<P>() && run.options.duplicates != Some(Duplicates::None);
        loop {
            while let Some(solution) = self.ready.pop_front() {
                let ending =
                    (solution.end(), solution.cost(), prefers::<P>().then(|| solution.summary()));
                if merges_goals && self.reported.covers(ending, true, &query.context) {
                    continue;
                }
                if merges_goals {
                    self.reported.insert(ending, &query.context).map_err(Stop::Limit)?;
                }
                run.found(solution.cost());
                run.prove(run.best);
                self.last = Some(solution);
                return Ok(Outcome::Solved);
            }
            if self.workers.iter().all(|worker| worker.is_idle) && !self.next_iteration(query)? {
                run.has_cut = self.workers.iter().any(|worker| worker.run.has_cut);
                return Err(run.finish());
            }
            run.poller.poll(&run.counts, false, || (self.gauges(), self.bound(None, query)))?;
            run.poller.may_generate(&run.counts)?;

            self.share_out(query);
            self.brief(run);
            let busy: Vec<_> = self.workers.iter_mut().filter(|worker| !worker.is_idle).collect();
            let reports: Vec<Report<P>> =
                busy.into_par_iter().with_max_len(1).map(|worker| worker.work(query)).collect();
            run.counts = self
                .workers
                .iter()
                .map(|worker| worker.run.counts)
                .fold(Counts::default(), Counts::plus);

            let mut stops = Vec::new();
            for report in reports {
                match report {
                    Ok(solution) => self.ready.extend(solution),
                    Err(stop) => stops.push(stop),
                }
            }
            // A pause recurs on the next call; an error must not be lost behind one.
            if let Some(stop) = stops
                .into_iter()
                .min_by_key(|stop| (stop.is_pause(), matches!(stop, Stop::Failed(_))))
            {
                return Err(stop);
            }
        }
    }

    fn solution(&self, _: &Query<'c, P, Q>) -> Option<Result<Solution<P>, Invalid>> {
        self.last.clone().map(Ok)
    }

    fn frontier(&self, query: &Query<'c, P, Q>) -> Vec<Visit<P>> {
        self.workers.iter().flat_map(|worker| worker.stack.frontier(query)).collect()
    }

    fn nearest(&self, query: &Query<'c, P, Q>) -> Option<Solution<P>> {
        nearest_path(
            self.workers
                .iter()
                .flat_map(|worker| [worker.nearest.clone(), worker.stack.nearest(query)]),
            query,
        )
    }

    fn bound(&self, best: Option<P::Cost>, _: &Query<'c, P, Q>) -> Option<P::Cost> {
        best_of::<P>(best, Some(Guide::<P>::threshold(&self.workers.first()?.stack.guide)?))
    }
}

impl<P: Problem, M: Storage<P>> Reusable for Crew<P, M> {
    fn clear(&mut self) {
        self.workers.clear();
        self.ready.clear();
        self.reported.clear();
        self.last = None;
    }

    fn release(&mut self) {
        self.reported = Reported::new();
    }

    fn gauges(&self) -> Gauges {
        self.workers
            .iter()
            .map(|worker| worker.stack.gauges())
            .fold(Gauges::default(), Gauges::plus)
    }
}
