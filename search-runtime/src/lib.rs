//! State-space search on your own state type: derive [`Search`], name a few
//! hooks, and choose a strategy.
//!
//! ```
//! use search_runtime::Search;
//!
//! /// Litres in a 3-litre and a 5-litre jug.
//! #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
//! #[search(successors = Self::pour, goal = |jugs| jugs.1 == 4)]
//! struct Jugs(u8, u8);
//!
//! impl Jugs {
//!     fn pour(&self) -> [Self; 6] {
//!         let Jugs(a, b) = *self;
//!         let (right, left) = (a.min(5 - b), b.min(3 - a));
//!         let poured = [Jugs(a - right, b + right), Jugs(a + left, b - left)];
//!         let [one, other] = poured;
//!         [Jugs(3, b), Jugs(a, 5), Jugs(0, b), Jugs(a, 0), one, other]
//!     }
//! }
//!
//! let solution = Jugs(0, 0).search().breadth_first().solve()?;
//! assert_eq!(solution.depth(), 6);
//! # Ok::<(), search_runtime::Stop>(())
//! ```
//!
//! - The [`tutorial`] is the place to begin, or [`closures`] if you use `pathfinding`.
//! - [`Search`] lists every attribute.
//! - [`SolverBuilder`] has the strategies, and `check`, `compare` and `replay`.
//! - [`Solver`] runs, pauses and inspects a search.
//! - [`Replanner`] repairs paths when the map changes.
//!
//! # The manual
//!
//! | Page | Covers |
//! |---|---|
//! | [Strategies](manual::strategies) | Which algorithm to choose, and what each guarantees |
//! | [Objectives](manual::objectives) | Several costs, negative steps, gains and timetables |
//! | [Heuristics](manual::heuristics) | Landmarks and pattern databases |
//! | [Control](manual::control) | Searching in a game's frames, limits, bounds and errors |
//! | [Replanning](manual::replanning) | Maps that change |
//! | [Watching](manual::watching) | Statistics, observers and stored formats |
//! | [Storage](manual::storage) | Cached or recomputed summaries |
//! | [Large spaces](manual::large_spaces) | Spaces larger than memory |
//! | [Workers](manual::workers) | Several cores and several machines |
//! | [From `pathfinding`](manual::from_pathfinding) | What replaces each of its functions |
//! | [Programs](manual::programs), [Benchmarks](manual::benchmarks) | What the repository runs and measures |
//!
//! The pages include six short programs: a [maze][maze.rs], a [river crossing][river.rs], an
//! [electric car][electric_car.rs], a [chase][chase.rs], [arbitrage][arbitrage.rs] and a
//! [heuristic in batches][batched_heuristic.rs].
//!
//! # Features
//!
//! All are off by default.
//!
//! | Feature | Adds |
//! |---|---|
//! | `serde` | `Serialize` and `Deserialize` for [`Solution`], [`Stats`] and summary structs |
//! | `ordered-float` | [`Cost`] and [`Pack`] for `OrderedFloat` and `NotNan`, of `ordered-float` 5 |
//! | `tracing` | The observer `Tracing` |
//! | `progress` | `progress()`, a status line on a terminal |
//! | `parallel` | `parallel_ida_star()` and `batch()`, on rayon |
//! | `cluster` | `on_cluster()`, a search across threads and machines, on timely dataflow |
//!
#![cfg_attr(doc, doc = include_str!("../docs/rustdoc/links.txt"))]
#![warn(clippy::too_many_lines)]
#![no_std]
#![cfg_attr(target_os = "none", allow(dead_code, reason = "nothing is saved or sent there"))]

extern crate alloc;
#[cfg(not(target_os = "none"))]
extern crate std;

pub mod closures;
mod engine;
#[cfg(not(target_os = "none"))]
mod file;
mod frontier;
mod heuristics;
mod layers;
mod problem;
mod replan;
mod solver;
mod store;
mod strategies;
mod tools;
#[cfg(any(feature = "cluster", feature = "parallel"))]
mod workers;

#[doc(hidden)]
#[path = "private/mod.rs"]
pub mod __private;
#[doc(hidden)]
#[path = "private/requires.rs"]
pub mod requires;

pub use engine::{Duplicates, InterruptHandle, Limits};
#[cfg(not(target_os = "none"))]
pub use file::LoadError;
pub use frontier::Frontier;
pub use heuristics::{Distances, Landmarks};
pub use layers::Layers;
pub use problem::pack::{Pack, Packer, Unpacker};
pub use problem::{
    Cached, Checkpoint, Cost, Event, FolderError, GuardedNode, Identity, Invalid, Limit, Node,
    Observer, Problem, Recomputed, Rejection, Reversible, ScalarCost, Solution, Stats, Step, Stop,
    Storage, Summary, UntilExpanded, Visit,
};
pub use replan::{Replannable, Replanner};
pub use search_macros::{Pack, Search};
pub use solver::{Solver, SolverBuilder, SolverTo};
pub use store::table::{CustomTable, DefaultTable, NodeId, Table};
pub use strategies::Reached;
pub use tools::check::{Check, Finding, Flaw};
pub use tools::compare::{Comparer, Comparison, Row, Varies};
#[cfg(not(target_os = "none"))]
pub use tools::observers::Trace;
#[cfg(feature = "tracing")]
pub use tools::observers::Tracing;
pub use tools::observers::{Fate, RecordedEdge, RecordedNode, Recorder};
pub use tools::replay::{Replay, ReplayError};
#[cfg(feature = "cluster")]
pub use workers::cluster::{Cluster, Traffic};

#[cfg(any(doc, doctest))]
#[doc = include_str!("../docs/rustdoc/links.txt")]
#[doc = include_str!("../tutorial.md")]
pub mod tutorial {}

#[cfg(any(doc, doctest))]
pub mod manual;

pub mod query {
    //! The types that name a query's goal and heuristic, as the last parameter of
    //! a [`Solver`](crate::Solver): `(Target<Tile>, Declared)` after `to`.

    pub use crate::heuristics::Toward;
    pub use crate::problem::query::{Aim, AsDeclared, Closure, Declared, Target};
}

pub mod strategy {
    //! The types that name a strategy, as in `Solver<'_, Trip, AStar>`.
    //!
    //! Each comes from the method of [`SolverBuilder`](crate::SolverBuilder) with
    //! its name, where its guarantees are described.

    pub use crate::solver::{Exhaustive, Observable, Strategy};
    pub use crate::strategies::{
        AStar, AnytimeAStar, AnytimeBeam, Beam, BestFirst, BidirectionalAStar,
        BidirectionalBreadthFirst, BidirectionalDijkstra, BranchAndBound, BreadthFirst,
        CustomFrontier, DepthFirst, Dijkstra, Greedy, IdaStar, IterativeDeepening, LabelCorrecting,
        LooplessPaths, OptimalPaths, WeightedAStar,
    };
    #[cfg(feature = "cluster")]
    pub use crate::workers::cluster::Clustered;
    #[cfg(feature = "parallel")]
    pub use crate::workers::parallel::ParallelIdaStar;
}
