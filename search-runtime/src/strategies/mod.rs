//! The strategies. Each chooses a loop of the engine, and calls it from outside.

/// Declares the type that names a strategy, and binds it to its engine.
macro_rules! strategy {
    ($name:ident, $method:literal, $engine:ty $(, is $($marker:ident)+)?) => {
        #[doc = concat!("The strategy of [`", $method, "`](crate::SolverBuilder::", $method, ").")]
        #[derive(Clone, Copy, Debug)]
        #[non_exhaustive]
        pub struct $name;

        impl<'c, P, M, T, Q> $crate::solver::Strategy<'c, P, M, T, Q> for $name
        where
            P: $crate::problem::Problem + 'c,
            M: $crate::problem::Storage<P>,
            Q: $crate::problem::Aim<P>,
            T: $crate::store::table::Lookup<P>,
        {
            runs_on!($engine);
        }

        markers!([] $name: $($($marker)+)?);
    };
}

/// The items of an impl of `Strategy`.
macro_rules! runs_on {
    ($engine:ty) => {
        type Engine = $engine;

        fn estimate(state: &P, query: &$crate::problem::Query<'c, P, Q>) -> P::Cost {
            query.estimate_from(state)
        }
    };
}

/// The methods of `Engine` that the loop in the field `search` answers by itself.
macro_rules! answered_by_search {
    () => {
        fn solution(
            &self,
            query: &Query<'c, P, Q>,
        ) -> Option<Result<$crate::problem::Solution<P>, Invalid>> {
            self.search.last_solution(&query.context)
        }

        fn recount(&mut self, query: &Query<'c, P, Q>) {
            self.search.tree.recount_heap(&query.context);
        }

        fn last_expanded(&mut self, query: &Query<'c, P, Q>) -> Option<$crate::problem::Visit<P>> {
            Some(self.search.last_expanded(query))
        }

        fn frontier(&self, query: &Query<'c, P, Q>) -> alloc::vec::Vec<$crate::problem::Visit<P>> {
            self.search.frontier(query)
        }

        fn nearest(&self, query: &Query<'c, P, Q>) -> Option<$crate::problem::Solution<P>> {
            self.search.nearest(query)
        }
    };
}

macro_rules! markers {
    ([$($parameter:ident)*] $name:ty:) => {};
    ([$($parameter:ident)*] $name:ty: $marker:ident $($rest:ident)*) => {
        #[diagnostic::do_not_recommend]
        impl<$($parameter),*> $crate::solver::$marker for $name {
            const SEAL: $crate::problem::cost::Seal = $crate::problem::cost::Seal;
        }
        markers!([$($parameter)*] $name: $($rest)*);
    };
}

#[cfg(any(feature = "cluster", feature = "parallel"))]
pub(crate) use runs_on;

mod beam;
mod best_first;
mod bidirectional;
mod breadth_first;
mod deepening;
mod label_correcting;
mod paths;
mod reach;

pub use beam::{AnytimeBeam, Beam};
pub use best_first::{
    AStar, AnytimeAStar, BestFirst, CustomFrontier, DepthFirst, Dijkstra, Greedy, WeightedAStar,
};
pub use bidirectional::{BidirectionalAStar, BidirectionalBreadthFirst, BidirectionalDijkstra};
pub use breadth_first::BreadthFirst;
pub use deepening::{BranchAndBound, IdaStar, IterativeDeepening};
pub use label_correcting::LabelCorrecting;
pub(crate) use paths::OptimalSteps;
pub use paths::{LooplessPaths, OptimalPaths};
pub use reach::Reached;

pub(crate) use best_first::{BestFirstEngine, ByKey, ByScore, Fifo, Lifo};
#[cfg(feature = "cluster")]
pub(crate) use breadth_first::on_either;
pub(crate) use breadth_first::{BreadthFirstEngine, Either, first_path_wins};
#[cfg(feature = "parallel")]
pub(crate) use deepening::{Deepening, least_start_score};
pub(crate) use deepening::{DeepeningEngine, ScoreBound};
