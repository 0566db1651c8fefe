//! Open lists: the queues of nodes that wait to be expanded.
//!
//! Each keeps room for one more node. `push` returns `false` once that no
//! longer holds, and the engine then calls `make_room`, which may fail. So a
//! memory limit never interrupts an insertion half way.

mod buckets;
mod calendar;
mod cost_queue;
mod custom;
mod heap;

pub(crate) use cost_queue::CostQueue;
pub use custom::Frontier;
pub(crate) use heap::MinHeap;
