//! What the derive and the user see: problems, costs, nodes and solutions.

pub(crate) mod arithmetic;
pub(crate) mod cost;
mod definition;
mod event;
mod folder_error;
mod guarded;
pub(crate) mod node;
pub(crate) mod pack;
pub(crate) mod query;
#[cfg(feature = "serde")]
mod serialize;
pub(crate) mod solution;
mod stats;
mod stop;
pub(crate) mod storage;
pub(crate) mod summary;
pub(crate) mod text;

pub use cost::{Cost, ScalarCost};
pub use definition::{Identity, Layout, Moves, Problem, Reversible, Step};
pub(crate) use definition::{
    is_compact, is_indexed, is_infallible, is_small, is_tree, moves_in_place,
};
pub use event::{Event, Observer, Rejection};
pub use folder_error::FolderError;
pub use guarded::{GuardedNode, ReadsSummaries};
pub(crate) use node::{Link, NONE};
pub use node::{Node, Visit};
pub(crate) use query::{Aim, Query};
pub use solution::Solution;
pub(crate) use stats::ByteSize;
pub use stats::Stats;
pub(crate) use stop::{Fault, cold_path};
pub use stop::{Invalid, Limit, Stop};
pub use storage::{Cached, Checkpoint, Recomputed, Storage, UntilExpanded};
pub use summary::Summary;
pub(crate) use summary::prefers;
