//! The types that name a strategy, as in `Solver<'_, Trip, AStar>`.
//!
//! Each comes from the method of [`SolverBuilder`](crate::SolverBuilder) with
//! its name, where its guarantees are described.

/// Declares the type that names a strategy, and binds it to its engine.
macro_rules! strategy {
    ($name:ident, $method:literal, $engine:ty $(, is $($marker:ident)+)?) => {
        #[doc = concat!("The strategy of [`", $method, "`](crate::SolverBuilder::", $method, ").")]
        #[derive(Clone, Copy, Debug)]
        #[non_exhaustive]
        pub struct $name;

        impl<'c, P, M, T> $crate::strategy::Strategy<'c, P, M, T> for $name
        where
            P: $crate::Problem + 'c,
            M: $crate::Storage<P>,
            T: $crate::table::Lookup<P>,
        {
            type Engine = $engine;
        }

        markers!([] $name: $($($marker)+)?);
    };
}

macro_rules! markers {
    ([$($parameter:ident)*] $name:ty:) => {};
    ([$($parameter:ident)*] $name:ty: $marker:ident $($rest:ident)*) => {
        #[diagnostic::do_not_recommend]
        impl<$($parameter),*> $crate::strategy::$marker for $name {
            const SEAL: $crate::cost::Seal = $crate::cost::Seal;
        }
        markers!([$($parameter)*] $name: $($rest)*);
    };
}

mod beam;
mod bidirectional;
mod blind;
mod by_cost;
mod by_key;
mod deepening;
mod loopless;
mod optimal_paths;
#[cfg(feature = "parallel")]
mod parallel;
pub(crate) mod reach;
mod weighted;

#[cfg(feature = "cluster")]
pub use crate::cluster::Clustered;
pub use beam::{AnytimeBeam, Beam};
pub use bidirectional::{BidirectionalBreadthFirst, BidirectionalDijkstra};
pub use blind::{BreadthFirst, DepthFirst};
pub use by_cost::{AStar, Dijkstra, Greedy};
pub use by_key::{BestFirst, CustomFrontier};
pub use deepening::{BranchAndBound, IdaStar, IterativeDeepening};
pub use loopless::LooplessPaths;
pub use optimal_paths::OptimalPaths;
#[cfg(feature = "parallel")]
pub use parallel::ParallelIdaStar;
pub use weighted::{AnytimeAStar, WeightedAStar};

pub(crate) use {
    blind::{Newest, Oldest},
    by_cost::ByScore,
    by_key::ByKey,
    deepening::ScoreBound,
};

use crate::cost::Seal;
use crate::engine::Engine;
use crate::{DefaultTable, Problem};

/// A way to search `P`. Use it as a bound to write code for any strategy.
/// This trait is sealed.
pub trait Strategy<'c, P: Problem + 'c, M = <P as Problem>::Storage, T = DefaultTable> {
    #[doc(hidden)]
    type Engine: Engine<'c, P>;
}

/// A strategy that can visit every path worth keeping. This trait is sealed.
#[diagnostic::on_unimplemented(
    message = "the strategy `{Self}` passes over some solutions",
    label = "this needs them all",
    note = "use `astar()`, `dijkstra()` or another strategy that searches the whole space"
)]
pub trait Exhaustive {
    #[doc(hidden)]
    const SEAL: Seal;
}

/// A strategy that runs on the caller's thread, so that its nodes can be
/// watched one by one. This trait is sealed.
#[diagnostic::on_unimplemented(
    message = "the strategy `{Self}` expands nodes on several threads",
    label = "this needs them one by one",
    note = "read `stats()` instead, or use the strategy's single-threaded form"
)]
pub trait Observable {
    #[doc(hidden)]
    const SEAL: Seal;
}
