//! One table of strategies behind one type, so that each test runs on them all.

use search_runtime::query::Aim;
use search_runtime::strategy::Strategy;
use search_runtime::{
    DefaultTable, Frontier, Limits, Node, NodeId, Observer, Problem, ScalarCost, Solution, Solver,
    SolverBuilder, Stats, Stop, Storage,
};
use std::collections::VecDeque;
use std::convert::Infallible;
use std::fmt::Debug;

/// A problem whose transcripts `assert_eq!` can compare.
pub trait Comparable:
    Problem<Error = Infallible, Cost: Debug, Action: Debug + PartialEq, Summary: Debug + PartialEq>
    + Debug
    + PartialEq
{
}

impl<P> Comparable for P where
    P: Problem<
            Error = Infallible,
            Cost: Debug,
            Action: Debug + PartialEq,
            Summary: Debug + PartialEq,
        > + Debug
        + PartialEq
{
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum How {
    BreadthFirst,
    DepthFirst,
    Dijkstra,
    AStar,
    IdaStar,
    BestFirst,
    Greedy,
    Weighted,
    Anytime,
    Beam,
    AnytimeBeam,
    Deepening,
    BranchAndBound,
    Loopless,
    OptimalPaths,
    LabelCorrecting,
    CustomFrontier,
}

use How::*;

/// The bidirectional strategies need a target, and the workers need threads, so they are not here.
pub const ALL: [How; 17] = [
    BreadthFirst,
    DepthFirst,
    Dijkstra,
    AStar,
    IdaStar,
    BestFirst,
    Greedy,
    Weighted,
    Anytime,
    Beam,
    AnytimeBeam,
    Deepening,
    BranchAndBound,
    Loopless,
    OptimalPaths,
    LabelCorrecting,
    CustomFrontier,
];

impl How {
    pub fn is_first_optimal(self) -> bool {
        matches!(self, Dijkstra | AStar | IdaStar | Loopless | OptimalPaths | LabelCorrecting)
    }

    pub fn is_last_optimal(self) -> bool {
        matches!(self, Anytime | AnytimeBeam | BranchAndBound)
    }

    pub fn is_first_shortest(self) -> bool {
        matches!(self, BreadthFirst | Deepening)
    }

    pub fn reads_heuristic(self) -> bool {
        !matches!(
            self,
            BreadthFirst
                | DepthFirst
                | Dijkstra
                | BestFirst
                | Deepening
                | LabelCorrecting
                | CustomFrontier
        )
    }

    pub fn on<'c, P, M, O, Q>(
        self,
        query: SolverBuilder<'c, P, M, DefaultTable, O, Q>,
    ) -> Driven<'c, P>
    where
        P: Problem<Cost: ScalarCost, Context<'c>: Clone> + 'c,
        M: Storage<P> + 'c,
        O: Observer<P> + Clone + 'c,
        Q: Aim<P> + Clone + 'c,
    {
        match self {
            BreadthFirst => Box::new(query.breadth_first()),
            DepthFirst => Box::new(query.depth_first()),
            Dijkstra => Box::new(query.dijkstra()),
            AStar => Box::new(query.astar()),
            IdaStar => Box::new(query.ida_star()),
            BestFirst => Box::new(query.best_first(|node| node.depth() * 7 % 3)),
            Greedy => Box::new(query.greedy()),
            Weighted => Box::new(query.weighted_astar(2.0)),
            Anytime => Box::new(query.anytime_astar(3.0)),
            Beam => Box::new(query.beam(2)),
            AnytimeBeam => Box::new(query.anytime_beam(1)),
            Deepening => Box::new(query.iterative_deepening(0, 1)),
            BranchAndBound => Box::new(query.branch_and_bound()),
            Loopless => Box::new(query.loopless_paths()),
            OptimalPaths => Box::new(query.optimal_paths()),
            LabelCorrecting => Box::new(query.label_correcting()),
            CustomFrontier => Box::new(query.custom_frontier(Queue::default())),
        }
    }
}

/// A frontier that gives the oldest node first.
#[derive(Clone, Default)]
struct Queue(VecDeque<NodeId>);

impl<P: Problem> Frontier<P> for Queue {
    fn push(&mut self, id: NodeId, _: &Node<'_, P>) {
        self.0.push_back(id);
    }

    fn pop(&mut self) -> Option<NodeId> {
        self.0.pop_front()
    }

    fn clear(&mut self) {
        self.0.clear();
    }
}

pub type Driven<'c, P> = Box<dyn Driver<'c, P> + 'c>;
pub type Transcript<P> = (Vec<Solution<P>>, Stop<<P as Problem>::Error>, Stats);

pub trait Driver<'c, P: Problem + 'c> {
    fn solve(&mut self) -> Result<Solution<P>, Stop<P::Error>>;
    fn counts(&self) -> Stats;
    fn set_limits(&mut self, limits: Limits);
    fn restart(&mut self, start: P, context: P::Context<'c>);
    fn snapshot(&self) -> Driven<'c, P>;
    fn last_solution(&self) -> Option<Solution<P>>;
    fn nearest(&self) -> Option<Solution<P>>;
    fn lower_bound(&self) -> Option<P::Cost>;
    fn frontier_len(&self) -> usize;
    fn can_continue(&self) -> bool;

    /// The remaining solutions, the stop after them, and the counts.
    fn drain(&mut self) -> Transcript<P> {
        let mut solutions = Vec::new();
        loop {
            match self.solve() {
                Ok(solution) => solutions.push(solution),
                Err(stop) => return (solutions, stop, self.counts()),
            }
        }
    }
}

/// Without time and memory, which are all that may differ between equal searches.
pub fn counts(mut stats: Stats) -> Stats {
    (stats.elapsed, stats.bytes, stats.node_bytes) = Default::default();
    stats
}

impl<'c, P, S, M, T, O, Q> Driver<'c, P> for Solver<'c, P, S, M, T, O, Q>
where
    P: Problem + 'c,
    S: Strategy<'c, P, M, T, Q>,
    O: Observer<P>,
    Self: Clone + 'c,
{
    fn solve(&mut self) -> Result<Solution<P>, Stop<P::Error>> {
        Solver::solve(self)
    }

    fn counts(&self) -> Stats {
        counts(self.stats())
    }

    fn set_limits(&mut self, limits: Limits) {
        Solver::set_limits(self, limits);
    }

    fn restart(&mut self, start: P, context: P::Context<'c>) {
        Solver::restart(self, start, context);
    }

    fn snapshot(&self) -> Driven<'c, P> {
        Box::new(self.clone())
    }

    fn last_solution(&self) -> Option<Solution<P>> {
        Solver::last_solution(self)
    }

    fn nearest(&self) -> Option<Solution<P>> {
        Solver::nearest(self)
    }

    fn lower_bound(&self) -> Option<P::Cost> {
        Solver::lower_bound(self)
    }

    fn frontier_len(&self) -> usize {
        self.frontier().len()
    }

    fn can_continue(&self) -> bool {
        Solver::can_continue(self)
    }
}
