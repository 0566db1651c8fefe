//! Each strategy: a policy for one of the two loops, or a driver of them.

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

/// The methods of an order that has another for its open list.
macro_rules! forwards_to {
    ($inner:tt) => {
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn push(
            &mut self,
            link: $crate::problem::Link,
            node: &$crate::problem::Node<'_, P>,
            weight: $crate::engine::Weight<P::Cost>,
        ) -> bool {
            self.$inner.push(link, node, weight)
        }

        #[cfg_attr(not(debug_assertions), inline(always))]
        fn pop<M: $crate::problem::Storage<P>>(
            &mut self,
            tree: &$crate::store::Tree<P, M>,
        ) -> Option<$crate::problem::Link> {
            self.$inner.pop(tree)
        }

        fn make_room(
            &mut self,
            budget: &mut $crate::store::Budget,
        ) -> Result<(), $crate::problem::Limit> {
            self.$inner.make_room(budget)
        }

        fn bytes(&self) -> usize {
            self.$inner.bytes()
        }

        fn clear(&mut self) {
            self.$inner.clear();
        }

        fn release(&mut self) {
            self.$inner.release();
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
#[cfg(feature = "cluster")]
pub(crate) use {beam::Layers, forwards_to};

mod all_paths;
mod beam;
mod bidirectional;
mod blind;
mod by_cost;
mod by_key;
mod counting;
mod deepening;
mod loopless;
mod optimal_paths;
mod reach;
mod script;
mod weighted;

pub use beam::{AnytimeBeam, Beam};
pub use bidirectional::{BidirectionalAStar, BidirectionalBreadthFirst, BidirectionalDijkstra};
pub use blind::{BreadthFirst, DepthFirst};
pub use by_cost::{AStar, Dijkstra, Greedy};
pub use by_key::{BestFirst, CustomFrontier};
pub use deepening::{BranchAndBound, IdaStar, IterativeDeepening};
pub use loopless::LooplessPaths;
pub use optimal_paths::OptimalPaths;
pub use reach::Reached;
pub use weighted::{AnytimeAStar, WeightedAStar};

pub(crate) use {
    blind::{Newest, Oldest},
    by_cost::ByScore,
    by_key::ByKey,
    deepening::ScoreBound,
};
