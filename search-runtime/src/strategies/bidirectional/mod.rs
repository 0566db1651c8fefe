//! Two graph searches, from the starts and from the targets, that meet.

mod half;
mod meeting;

use super::{ByScore, Fifo};
use crate::problem::query::{Closure, Goal};
use crate::problem::{Aim, Problem, Reversible, Storage};
use crate::solver::{Solver, SolverBuilder, Strategy};
use crate::store::table::Lookup;
use core::marker::PhantomData;
use half::Blind;
use meeting::Meeting;

/// The strategy of [`bidirectional_astar`](SolverBuilder::bidirectional_astar),
/// with its estimate from the start.
#[derive(Clone, Copy, Debug)]
pub struct BidirectionalAStar<F>(PhantomData<F>);

markers!([F] BidirectionalAStar<F>: Observable);

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, Q: Aim<P>, F: Fn(&P) -> P::Cost>
    Strategy<'c, P, M, T, Q> for BidirectionalAStar<F>
{
    runs_on!(Meeting<P, ByScore<P, true>, M, T, Closure<F>>);
}

strategy!(BidirectionalBreadthFirst, "bidirectional_breadth_first", Meeting<P, Fifo, M, T, Blind>, is Observable);
strategy!(BidirectionalDijkstra, "bidirectional_dijkstra", Meeting<P, ByScore<P, false>, M, T, Blind>, is Observable);

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P> + Clone, O, Q: Aim<P>>
    SolverBuilder<'c, P, M, T, O, Q>
{
    /// Finds the path to `target` with the fewest steps, from both ends. See
    /// [`bidirectional_dijkstra`](Self::bidirectional_dijkstra).
    pub fn bidirectional_breadth_first(
        self,
        target: P,
    ) -> Solver<'c, P, BidirectionalBreadthFirst, M, T, O, Q>
    where
        P: Reversible,
    {
        self.aimed_at(&target).build(|table| Meeting::new(target, table, Blind))
    }

    /// Finds the cheapest path to `target`, from both ends. It ignores `goal`
    /// and `duplicates`, keeps the target across a `restart`, and has one
    /// solution to give. Adding costs must be associative.
    ///
    /// A path back from the target has no summaries or total to judge, so with
    /// `prune`, `accept`, `prefer`, `path_cost` or a bound it searches forwards only.
    ///
    /// The solution's steps all come from `successors`. Where `key` or `ignore`
    /// joins states, it ends in one that is the same as the target.
    pub fn bidirectional_dijkstra(
        self,
        target: P,
    ) -> Solver<'c, P, BidirectionalDijkstra, M, T, O, Q>
    where
        P: Reversible,
    {
        self.aimed_at(&target).build(|table| Meeting::new(target, table, Blind))
    }

    /// Like [`bidirectional_dijkstra`](Self::bidirectional_dijkstra), with an
    /// estimate for each half. The heuristic must never overestimate the way to
    /// the target, nor `from_start` the way from a start. Neither need be consistent.
    /// The landmarks of `toward`, and `heuristic_to`, follow the targets by themselves.
    pub fn bidirectional_astar<F>(
        self,
        target: P,
        from_start: F,
    ) -> Solver<'c, P, BidirectionalAStar<F>, M, T, O, Q>
    where
        P: Reversible,
        F: Fn(&P) -> P::Cost,
    {
        self.aimed_at(&target).build(|table| Meeting::new(target, table, Closure(from_start)))
    }

    /// Makes a target that `to` or `toward` has named agree with the strategy's.
    fn aimed_at(mut self, target: &P) -> Self {
        self.query.aim.goal_mut().retarget(target);
        self
    }
}

macro_rules! targets {
    ($strategy:ty $(, $estimate:ident)?) => {
        impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, O, Q: Aim<P> $(, $estimate: Fn(&P) -> P::Cost)?>
            Solver<'c, P, $strategy, M, T, O, Q>
        {
            /// Adds more targets, of which the search finds the nearest. A search
            /// under way starts over.
            pub fn also_to(mut self, targets: impl IntoIterator<Item = P>) -> Self {
                self.engine.targets().extend(targets);
                self.rewind();
                self
            }

            /// Replaces the targets. A search under way starts over.
            pub fn set_targets(&mut self, targets: impl IntoIterator<Item = P>) {
                *self.engine.targets() = targets.into_iter().collect();
                if let Some(first) = self.engine.targets().first() {
                    self.query.aim.goal_mut().retarget(first);
                }
                self.rewind();
            }
        }
    };
}

targets!(BidirectionalBreadthFirst);
targets!(BidirectionalDijkstra);
targets!(BidirectionalAStar<F>, F);
