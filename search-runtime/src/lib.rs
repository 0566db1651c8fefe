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
//! - [`Search`] lists every attribute.
//! - [`SolverBuilder`] has the strategies, and `check`, `compare` and `replay`.
//! - [`Solver`] runs, pauses and inspects a search.
//!
//! # Features
//!
//! All are off by default.
//!
//! | Feature | Adds |
//! |---|---|
//! | `serde` | `Serialize` and `Deserialize` for [`Solution`], [`Stats`] and summary structs |
//! | `tracing` | The observer `Tracing` |
//! | `progress` | `progress()`, a status line on a terminal |
//! | `parallel` | `parallel_ida_star()` and `batch()`, on rayon |
//! | `cluster` | `on_cluster()`, a search across threads and machines, on timely dataflow |

#[path = "solver/builder.rs"]
mod builder;
#[path = "tools/check/mod.rs"]
mod check;
#[cfg(feature = "cluster")]
#[path = "workers/cluster/mod.rs"]
mod cluster;
#[path = "tools/compare/mod.rs"]
mod compare;
#[path = "problem/cost.rs"]
mod cost;
mod engine;
mod frontier;
#[path = "problem/guarded.rs"]
mod guarded;
#[path = "engine/limits.rs"]
mod limits;
#[path = "store/memory.rs"]
mod memory;
#[path = "problem/node.rs"]
mod node;
#[path = "tools/observer/mod.rs"]
mod observer;
#[path = "engine/options.rs"]
mod options;
mod problem;
#[cfg(feature = "progress")]
#[path = "tools/progress.rs"]
mod progress;
#[path = "tools/replay.rs"]
mod replay;
#[cfg(feature = "serde")]
#[path = "problem/serialize.rs"]
mod serialize;
#[path = "problem/solution.rs"]
mod solution;
mod solver;
#[path = "problem/stats.rs"]
mod stats;
#[path = "problem/stop.rs"]
mod stop;
#[path = "problem/storage/mod.rs"]
mod storage;
pub mod strategy;
#[path = "store/sys.rs"]
mod sys;
#[path = "store/table/mod.rs"]
mod table;
#[path = "problem/text.rs"]
mod text;
#[path = "store/tree.rs"]
mod tree;

#[doc(hidden)]
#[path = "private/mod.rs"]
pub mod __private;

pub use builder::SolverBuilder;
pub use check::{Check, Finding, Flaw};
#[cfg(feature = "cluster")]
pub use cluster::{Cluster, Traffic};
pub use compare::{Comparer, Comparison, Row, Varies};
pub use cost::{Cost, ScalarCost};
pub use frontier::{Frontier, NodeId};
pub use guarded::GuardedNode;
pub use limits::{InterruptHandle, Limits};
pub use node::{Node, Visit};
#[cfg(feature = "tracing")]
pub use observer::Tracing;
pub use observer::{Event, Fate, Observer, RecordedEdge, RecordedNode, Recorder, Rejection, Trace};
pub use options::Duplicates;
pub use problem::{Identity, Problem, Reversible, Step, Summary};
pub use replay::{Replay, ReplayError};
pub use search_macros::Search;
pub use solution::Solution;
pub use solver::Solver;
pub use stats::Stats;
pub use stop::{Invalid, Limit, Stop};
pub use storage::{Cached, Checkpoint, Recomputed, Storage};
pub use strategy::reach::Reached;
pub use table::{CustomTable, DefaultTable, Table};
