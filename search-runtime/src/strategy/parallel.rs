//! IDA* on several threads.
//!
//! Every worker walks the top of the tree in the same order, and the subtrees
//! at one depth go to whoever reaches them first. No node is handed over, so
//! each worker runs the ordinary depth-first loop.

use super::Strategy;
use super::deepening::ScoreBound;
use crate::engine::{
    Engine, Entrance, Gauges, Guide, Outcome, Reported, Run, Stack, Turn, nearest_path,
};
use crate::problem::is_tree;
use crate::{
    Duplicates, Invalid, Limit, Limits, Node, Observer, Problem, Solution, Solver, SolverBuilder,
    Stop, Storage, Visit, cost,
};
use rayon::prelude::*;
use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// Enough subtrees for each thread that the last to finish is a small one.
const SUBTREES: u64 = 512;
const FIRST_SPLIT: u32 = 4;

/// The strategy of [`parallel_ida_star`](SolverBuilder::parallel_ida_star).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ParallelIdaStar;

markers!([] ParallelIdaStar: Exhaustive);

impl<'c, P: 'c, M, T> Strategy<'c, P, M, T> for ParallelIdaStar
where
    P: Problem<Action: Send, Cost: Send, Summary: Send, Error: Send, Context<'c>: Sync> + Send,
    M: Storage<P, Record: Send, Shelves: Send>,
{
    type Engine = Crew<P, M>;
}

impl<'c, P: Problem + 'c, M: Storage<P>, T> SolverBuilder<'c, P, M, T> {
    /// [`ida_star`](Self::ida_star) on the threads of the current rayon pool.
    /// The context must be `Sync`, and the other types `Send`.
    ///
    /// The cost is the same as on one thread. Which of several optimal paths
    /// comes first can vary, and so can the statistics, which count the top of
    /// the tree once for each thread.
    pub fn parallel_ida_star(self) -> Solver<'c, P, ParallelIdaStar, M, T>
    where
        P: Problem<Action: Send, Cost: Send, Summary: Send, Error: Send, Context<'c>: Sync> + Send,
        M: Storage<P, Record: Send, Shelves: Send>,
    {
        self.build(|_| Crew {
            workers: Vec::new(),
            ready: VecDeque::new(),
            reported: Reported::new(),
            tickets: 0,
        })
    }
}

#[derive(Default)]
struct Board {
    tickets: AtomicU64,
    is_halted: AtomicBool,
}

/// One worker's view of an iteration.
#[derive(Clone)]
pub struct Share<C> {
    bound: ScoreBound<C>,
    board: Arc<Board>,
    /// Reports the solutions above the split, which all workers see.
    is_first: bool,
    split: u32,
    above: u64,
    subtrees_seen: u64,
    claimed: Option<u64>,
    was_halted: bool,
}

impl<P: Problem> Guide<P> for Share<P::Cost> {
    fn begin(&mut self, least_score: P::Cost) -> Result<(), Invalid> {
        Guide::<P>::begin(&mut self.bound, least_score)
    }

    #[inline(always)]
    fn admits(
        &mut self,
        node: (&P, P::Cost, u32),
        score: P::Cost,
        context: &P::Context<'_>,
    ) -> bool {
        self.bound.admits(node, score, context)
    }

    #[inline(always)]
    fn entrance(&mut self, depth: u32) -> Entrance {
        if self.board.is_halted.load(Relaxed) {
            self.was_halted = true;
            return Entrance::Pause;
        }
        if depth > self.split {
            return Entrance::Enter;
        }
        if depth < self.split {
            self.above += 1;
            return Entrance::Enter;
        }
        let subtree = self.subtrees_seen;
        self.subtrees_seen += 1;
        if self.claimed.is_none_or(|claimed| claimed < subtree) {
            self.claimed = Some(self.board.tickets.fetch_add(1, Relaxed));
        }
        if self.claimed == Some(subtree) { Entrance::Enter } else { Entrance::Skip }
    }

    fn is_old(&self, goal: &Node<'_, P>) -> bool {
        (!self.is_first && goal.depth() < self.split as usize) || self.bound.is_old(goal)
    }

    fn threshold(&self) -> Option<P::Cost> {
        Guide::<P>::threshold(&self.bound)
    }
}

impl<C> Share<C> {
    /// Moves the split towards the depth where the tree is wide enough.
    fn next_split(&self, threads: u64) -> u32 {
        let wanted = SUBTREES * threads;
        if self.above > 32 * wanted {
            (self.split * 2 / 3).max(1)
        } else {
            self.split
                + (wanted / self.subtrees_seen.max(1))
                    .checked_ilog2()
                    .map_or(0, |doublings| doublings.min(4))
        }
    }
}

/// Aligned so that no two threads write to one cache line.
#[derive(Clone)]
#[repr(align(128))]
pub struct Worker<P: Problem, M: Storage<P>> {
    stack: Stack<P, Share<P::Cost>, M>,
    run: Run<P, ()>,
    is_drained: bool,
}

type Report<P> = Result<Option<Solution<P>>, Stop<<P as Problem>::Error>>;

impl<P: Problem, M: Storage<P>> Worker<P, M> {
    fn work(&mut self, context: &P::Context<'_>) -> Report<P> {
        self.run.pace.reset();
        self.run.pace.resume();
        let report = match self.stack.turn(&mut self.run, context) {
            Ok(Turn::Goal(link)) => Ok(self.stack.solution(link, context)),
            Ok(_) => {
                self.is_drained = true;
                return Ok(None);
            }
            Err(Stop::Interrupted) if std::mem::take(&mut self.stack.guide.was_halted) => {
                return Ok(None);
            }
            // Its share is spent. Whether the whole is, the crew decides.
            Err(Stop::Limit(Limit::Expanded | Limit::Generated | Limit::Time)) => return Ok(None),
            Err(stop) => Err(stop),
        };
        self.stack.guide.board.is_halted.store(true, Relaxed);
        report
    }
}

#[derive(Clone)]
pub struct Crew<P: Problem, M: Storage<P>> {
    workers: Vec<Worker<P, M>>,
    ready: VecDeque<Solution<P>>,
    reported: Reported<P>,
    tickets: u64,
}

impl<P: Problem, M: Storage<P>> Crew<P, M> {
    fn hire<O>(&mut self, run: &Run<P, O>, context: &P::Context<'_>) -> Result<(), Stop<P::Error>> {
        for index in 0..rayon::current_num_threads() {
            let share = Share {
                bound: ScoreBound::new(),
                board: Arc::default(),
                is_first: index == 0,
                split: FIRST_SPLIT,
                above: 0,
                subtrees_seen: 0,
                claimed: None,
                was_halted: false,
            };
            let mut worker =
                Worker { stack: Stack::new(share), run: run.fork(), is_drained: false };
            worker.stack.begin(&mut worker.run, context)?;
            self.workers.push(worker);
        }
        Ok(())
    }

    /// Raises every worker's threshold to the least score that any cut off.
    fn next_iteration(&mut self) -> Result<bool, Stop<P::Error>> {
        let next = self
            .workers
            .iter()
            .filter_map(|worker| worker.stack.guide.bound.next)
            .min_by(cost::order);
        let split = self.workers[0].stack.guide.next_split(self.workers.len() as u64);
        for worker in self.workers.iter_mut().filter(|_| next.is_some()) {
            let share = &mut worker.stack.guide;
            share.bound.next = next;
            Guide::<P>::next_iteration(&mut share.bound);
            (share.split, share.above, share.subtrees_seen, share.claimed) = (split, 0, 0, None);
            worker.stack.begin_iteration(&mut worker.run)?;
            worker.is_drained = false;
        }
        self.tickets = 0;
        Ok(next.is_some())
    }

    /// Deals out what is left of the limits.
    fn brief<O>(&mut self, run: &Run<P, O>, board: &Arc<Board>) {
        let (limits, threads) = (run.pace.limits, self.workers.len());
        let busy = self.workers.iter().filter(|worker| !worker.is_drained).count() as u64;
        for (index, worker) in
            (0..).zip(self.workers.iter_mut().filter(|worker| !worker.is_drained))
        {
            let share = |limit: u64, spent: u64, own: u64| {
                own + limit.saturating_sub(spent).saturating_add(busy - 1 - index) / busy
            };
            let own = &worker.run.counts;
            worker.run.pace.limits = Limits {
                expanded: limits
                    .expanded
                    .map(|limit| share(limit, run.counts.expanded, own.expanded)),
                generated: limits
                    .generated
                    .map(|limit| share(limit, run.counts.generated(), own.generated())),
                time: run.pace.slice(),
                memory: limits.memory.map(|limit| limit / threads),
            };
            worker.run.pace.interrupt = run.pace.interrupt.clone();
            worker.run.pace.yield_every = run.pace.yield_every;
            worker.stack.guide.board = Arc::clone(board);
        }
    }
}

impl<'c, P: Problem + 'c, M: Storage<P>> Engine<'c, P> for Crew<P, M>
where
    P::Context<'c>: Sync,
    Worker<P, M>: Send,
    Report<P>: Send,
{
    fn advance<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        context: &P::Context<'c>,
    ) -> Result<Outcome<P>, Stop<P::Error>> {
        if self.workers.is_empty() {
            self.hire(run, context)?;
        }
        let merges_goals = !is_tree::<P>() && run.options.duplicates != Some(Duplicates::None);
        loop {
            while let Some(solution) = self.ready.pop_front() {
                let goal = (solution.end(), solution.cost());
                if !merges_goals
                    || self
                        .reported
                        .insert(goal, || solution.summary(), true, context)
                        .map_err(Stop::Limit)?
                {
                    run.found(solution.cost());
                    run.prove(run.best);
                    return Ok(Outcome::Solved(
                        Solution { lower_bound: run.proven, ..solution },
                        None,
                    ));
                }
            }
            if self.workers.iter().all(|worker| worker.is_drained) && !self.next_iteration()? {
                run.has_cut = self.workers.iter().any(|worker| worker.run.has_cut);
                return Err(run.finish());
            }
            run.pace.poll_all(&run.counts, || (self.gauges(), self.lower_bound(None, context)))?;

            let board = Arc::new(Board { tickets: self.tickets.into(), ..Board::default() });
            self.brief(run, &board);
            let busy =
                self.workers.par_iter_mut().with_max_len(1).filter(|worker| !worker.is_drained);
            let reports: Vec<Report<P>> = busy.map(|worker| worker.work(context)).collect();
            self.tickets = board.tickets.load(Relaxed);
            run.counts = self
                .workers
                .iter()
                .map(|worker| worker.run.counts)
                .fold(Default::default(), crate::engine::Counts::plus);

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

    fn clear(&mut self) {
        self.workers.clear();
        self.ready.clear();
        self.reported.clear();
        self.tickets = 0;
    }

    fn gauges(&self) -> Gauges {
        self.workers
            .iter()
            .map(|worker| worker.stack.gauges())
            .fold(Gauges::default(), Gauges::plus)
    }

    fn frontier(&self, context: &P::Context<'c>) -> Vec<Visit<P>> {
        self.workers.iter().flat_map(|worker| worker.stack.frontier(context)).collect()
    }

    fn nearest(&self, context: &P::Context<'c>) -> Option<Solution<P>> {
        nearest_path(self.workers.iter().map(|worker| worker.stack.nearest(context)), context)
    }

    fn lower_bound(&self, best: Option<P::Cost>, _: &P::Context<'c>) -> Option<P::Cost> {
        Some(cost::least(best, Guide::<P>::threshold(&self.workers.first()?.stack.guide)?))
    }
}
