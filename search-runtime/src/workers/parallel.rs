//! IDA* on several threads.
//!
//! Each worker runs the ordinary depth-first loop. When one runs out of nodes,
//! all stop, and it gets a copy of another's stack with half of the nodes that
//! wait there. No node is made twice, so successors may come in any order.

use crate::engine::{
    CANNOT_MAXIMIZE, Counts, DepthFirstLoop, Duplicates, Ending, Engine, Expand, Gauges, Limits,
    Outcome, Reported, Reusable, Run, SearchLoop, Textbook, Threshold, Turn, nearest_path,
};
use crate::problem::arithmetic::{self, best_of};
use crate::problem::cost::Seal;
use crate::problem::{
    Aim, Invalid, Limit, Link, Observer, Problem, Query, Solution, Stop, Storage, Visit, is_tree,
};
use crate::solver::{Exhaustive, Solver, SolverBuilder, Strategy};
use crate::store::table::FastHasher;
use crate::strategies::{Deepening, ScoreBound, least_start_score, runs_on};
use alloc::collections::VecDeque;
use alloc::vec;
use alloc::vec::Vec;
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};
use rayon::prelude::*;

/// While a worker is idle, the others stop after this many expansions, to share.
const UNTIL_SHARING: u64 = 256;
/// After this many expansions, a worker checks whether another has asked all to stop.
const UNTIL_LOOKING: u64 = 32;

/// The strategy of [`parallel_ida_star`](SolverBuilder::parallel_ida_star).
/// Needs the feature `parallel`.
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
    M: Storage<P, Record: Send, Aside: Storage<P, Record: Send>, Pooled: Storage<P, Record: Send>>,
{
    runs_on!(Coordinator<P, M>);
}

impl<'c, P: Problem + 'c, M: Storage<P>, T, Q: Aim<P> + Sync> SolverBuilder<'c, P, M, T, (), Q> {
    /// [`ida_star`](Self::ida_star) on the threads of the current rayon pool.
    /// The context must be `Sync`, and the other types `Send`.
    /// Needs the feature `parallel`.
    ///
    /// The cost is the same as on one thread. Which of several optimal paths
    /// comes first can vary, and so can the statistics. A [`hasher`](Self::hasher) need not be
    /// `Sync`: it only gives the threads a seed for the default one.
    pub fn parallel_ida_star(self) -> Solver<'c, P, ParallelIdaStar, M, T, (), Q>
    where
        P: Problem<Action: Send, Cost: Send, Summary: Send, Error: Send, Context<'c>: Sync> + Send,
        M: Storage<
                P,
                Record: Send,
                Aside: Storage<P, Record: Send>,
                Pooled: Storage<P, Record: Send>,
            >,
    {
        let hasher = self.run.options.hasher.unwrap_or_default();
        self.build(|_| Coordinator {
            workers: Vec::new(),
            ready: VecDeque::new(),
            reported: Reported::new(hasher),
            last: None,
        })
    }
}

type Stack<P, M> = DepthFirstLoop<P, ScoreBound<<P as Problem>::Cost>, M, FastHasher>;

/// Work that one thread gives to another.
struct StolenWork<P: Problem, M: Storage<P>> {
    stack: Stack<P, M>,
    /// How many nodes wait in the stack.
    nodes: usize,
}

/// Aligned so that no two threads write to one cache line.
#[derive(Clone)]
#[repr(align(128))]
pub struct Worker<P: Problem, M: Storage<P>> {
    stack: Stack<P, M>,
    run: Run<P, ()>,
    is_idle: bool,
    /// The nearest path of the stacks that it had before.
    nearest: Option<Solution<P>>,
}

type Report<P> = Result<Option<Solution<P>>, Stop<<P as Problem>::Error>>;

impl<P: Problem, M: Storage<P>> Worker<P, M> {
    /// Searches until something happens that all workers must stop for, here or elsewhere.
    fn work(&mut self, is_halted: &AtomicBool, query: &Query<'_, P, impl Aim<P>>) -> Report<P> {
        let Self { stack, run, .. } = self;
        let last = run.poller.limits.expanded.unwrap_or(u64::MAX);
        run.poller.reset();
        run.poller.resume();
        let report = loop {
            run.poller.limits.expanded = Some(last.min(run.counts.expanded + UNTIL_LOOKING));
            run.poller.poll_at = run.poller.poll_at.min(run.counts.expanded);
            match stack.next_turn(&mut Textbook, false, run, query) {
                Ok(Turn::Goal(link))
                    if stack.threshold.was_reached(link, 0, &stack.tree, query) => {}
                Ok(Turn::Goal(link)) => {
                    break stack
                        .tree
                        .solution(link, &query.context)
                        .map(Some)
                        .map_err(Stop::Invalid);
                }
                Ok(_) => {
                    self.is_idle = true;
                    break Ok(None);
                }
                Err(Stop::Limit(Limit::Expanded))
                    if run.counts.expanded < last && !is_halted.load(Relaxed) => {}
                // This thread has used its part of a limit. The coordinator checks whether the
                // total is reached.
                Err(Stop::Limit(Limit::Expanded | Limit::Generated | Limit::Time)) => {
                    return Ok(None);
                }
                Err(stop) => break Err(stop),
            }
        };
        is_halted.store(true, Relaxed);
        report
    }

    fn begin_pass(&mut self, query: &Query<'_, P, impl Aim<P>>) -> Result<(), Invalid> {
        self.run.begin_iteration();
        self.stack.begin(self.run.options.duplicates, &self.run, query)?;
        self.is_idle = false;
        self.stack.expansion.hold_starts(&self.run)
    }

    /// The position of the first node that waits. The lower it is, the larger its subtree is
    /// likely to be.
    fn shallowest(&self) -> Link {
        self.stack.siblings().next().unwrap_or(Link::MAX)
    }

    /// Moves every other waiting node to a copy of the stack.
    fn split(&mut self, context: &P::Context<'_>) -> Result<Option<StolenWork<P, M>>, Limit> {
        if self.stack.expansion.is_unfinished() || self.stack.open_nodes().count() < 2 {
            return Ok(None);
        }
        let siblings: Vec<Link> = self.stack.siblings().collect();
        let mut copy = self.stack.clone();
        copy.tree.recount_heap(context);
        copy.current = crate::problem::NONE;
        copy.remove_siblings(siblings.iter().copied().skip(1).step_by(2), context)?;
        self.stack.remove_siblings(siblings.iter().copied().step_by(2), context)?;
        Ok(Some(StolenWork { stack: copy, nodes: siblings.len().div_ceil(2) }))
    }
}

#[derive(Clone)]
pub struct Coordinator<P: Problem, M: Storage<P>> {
    workers: Vec<Worker<P, M>>,
    ready: VecDeque<Solution<P>>,
    reported: Reported<P>,
    last: Option<Solution<P>>,
}

impl<P: Problem, M: Storage<P>> Coordinator<P, M> {
    fn start_workers<O>(
        &mut self,
        run: &Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Stop<P::Error>> {
        if P::MAXIMIZES {
            return Err(Stop::Invalid(CANNOT_MAXIMIZE));
        }
        let stack = DepthFirstLoop::new(ScoreBound::new(), run.options.hasher.unwrap_or_default());
        let worker = Worker { stack, run: run.fork(), is_idle: true, nearest: None };
        let mut workers = vec![worker; rayon::current_num_threads()];
        workers[0].begin_pass(query).map_err(Stop::Invalid)?;
        Deepening::<P>::begin(&mut workers[0].stack.threshold, least_start_score(run, query))
            .map_err(Stop::Invalid)?;
        self.workers = workers;
        Ok(())
    }

    /// Raises the threshold to the least score that any worker cut off.
    fn next_iteration(
        &mut self,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<bool, Stop<P::Error>> {
        let nexts = self.workers.iter_mut().filter_map(|worker| worker.stack.threshold.next.take());
        let Some(next) = nexts.min_by(arithmetic::order) else { return Ok(false) };
        self.workers.iter_mut().for_each(|worker| worker.run.has_cut = false);
        let first = &mut self.workers[0];
        first.stack.threshold.next = Some(next);
        Deepening::<P>::deepen(&mut first.stack.threshold);
        first.begin_pass(query).map_err(Stop::Invalid)?;
        Ok(true)
    }

    /// Gives each idle worker half of the stack that has the most left, as far as can be told.
    fn share_out(&mut self, query: &Query<'_, P, impl Aim<P>>) -> Result<(), Limit> {
        for idle in 0..self.workers.len() {
            if !self.workers[idle].is_idle {
                continue;
            }
            let busy = self.workers.iter_mut().filter(|worker| !worker.is_idle);
            let Some(donor) = busy.min_by_key(|worker| worker.shallowest()) else { break };
            let Some(StolenWork { mut stack, nodes }) = donor.split(&query.context)? else { break };
            donor.run.counts.left_unexpanded += nodes as i64;
            let worker = &mut self.workers[idle];
            let nexts = stack.threshold.next.into_iter().chain(worker.stack.threshold.next);
            stack.threshold.next = nexts.min_by(arithmetic::order);
            worker.nearest =
                nearest_path([worker.nearest.take(), worker.stack.nearest(query)], query);
            worker.run.counts.left_unexpanded -= nodes as i64;
            (worker.stack, worker.is_idle) = (stack, false);
        }
        Ok(())
    }

    /// Gives each busy worker its part of what is left of the limits.
    fn divide_limits<O>(&mut self, run: &Run<P, O>) {
        let (limits, threads) = (run.poller.limits, self.workers.len());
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
        }
    }
}

impl<'c, P: Problem + 'c, M: Storage<P>, Q: Aim<P> + Sync> Engine<'c, P, Q> for Coordinator<P, M>
where
    P::Context<'c>: Sync,
    Worker<P, M>: Send,
    Report<P>: Send,
{
    fn advance<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'c, P, Q>,
    ) -> Result<Outcome, Stop<P::Error>> {
        if self.workers.is_empty() {
            self.start_workers(run, query)?;
        }
        let merges_goals = !is_tree::<P>() && run.options.duplicates != Some(Duplicates::None);
        loop {
            while let Some(solution) = self.ready.pop_front() {
                let ending = Ending::of_solution(&solution);
                if merges_goals && self.reported.covers(&ending, true, &query.context) {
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
            run.poll(false, || (self.gauges(), self.bound(None, query)))?;
            run.poller.may_generate(&run.counts)?;

            self.share_out(query).map_err(Stop::Limit)?;
            self.divide_limits(run);
            let busy: Vec<_> = self.workers.iter_mut().filter(|worker| !worker.is_idle).collect();
            let is_halted = AtomicBool::new(false);
            let work = |worker: &mut Worker<P, M>| worker.work(&is_halted, query);
            let reports: Vec<Report<P>> = busy.into_par_iter().with_max_len(1).map(work).collect();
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
            // Only one stop can be returned. An error goes first, because a limit will be met again
            // by the next call.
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

    fn recount(&mut self, query: &Query<'c, P, Q>) {
        self.workers.iter_mut().for_each(|worker| worker.stack.tree.recount_heap(&query.context));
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
        best_of::<P>(
            best,
            Some(Threshold::<P>::least_cost(&self.workers.first()?.stack.threshold)?),
        )
    }
}

impl<P: Problem, M: Storage<P>> Reusable for Coordinator<P, M> {
    fn clear(&mut self) {
        self.workers.clear();
        self.ready.clear();
        self.reported.clear();
        self.last = None;
    }

    fn release(&mut self) {
        self.reported.release();
    }

    fn gauges(&self) -> Gauges {
        self.workers
            .iter()
            .map(|worker| worker.stack.gauges())
            .fold(Gauges::default(), Gauges::plus)
    }
}
