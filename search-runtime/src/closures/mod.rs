//! Searches written as closures, with the names and arguments of the `pathfinding` crate.
//!
//! A state is any `Clone + Eq + Hash` value, and a cost any [`Cost`](crate::Cost),
//! floats included. Each function is a thin adapter over the engine that
//! [`derive(Search)`](crate::Search) uses; derive to get summaries, limits and layout.
//!
//! ```
//! use search_runtime::closures::astar;
//!
//! let end = (4_i32, 6_i32);
//! let jumps = [(1, 2), (2, 1), (-1, 2), (-2, 1), (1, -2), (2, -1), (-1, -2), (-2, -1)];
//! let (path, cost) = astar(
//!     &(1, 1),
//!     |&(x, y)| jumps.map(|(dx, dy)| ((x + dx, y + dy), 1)),
//!     |&(x, y)| (end.0.abs_diff(x) + end.1.abs_diff(y)) / 3,
//!     |&at| at == end,
//! )?;
//! assert_eq!((path.len(), cost), (5, 4));
//! # Ok::<(), search_runtime::Stop>(())
//! ```
//!
//! # Errors and panics
//!
//! Where `pathfinding` returns `None`, these return
//! [`Stop::Exhausted`](crate::Stop::Exhausted). A negative, NaN or overflowing
//! cost is another [`Stop`](crate::Stop). The functions that return no `Option`
//! there have no error to give, and panic with that `Stop`'s message instead.

mod adapter;
mod bag;
mod paths;
mod reach;

pub use adapter::NodeRefs;
pub use bag::AstarSolution;
pub use paths::{
    astar, astar_bag, astar_bag_collect, bfs, bfs_bidirectional, bfs_loop, count_paths, dfs,
    dijkstra, idastar, iddfs, yen,
};
pub use reach::{DijkstraReachableItem, bfs_reach, dfs_reach, dijkstra_reach};
#[cfg(not(target_os = "none"))]
pub use reach::{build_path, dijkstra_all, dijkstra_partial};
