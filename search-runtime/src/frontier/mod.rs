//! The priority queues behind the open lists.
//!
//! A queue never grows while a node is pushed. The search calls `reserve` ahead for a batch of
//! nodes, so a memory limit cannot strike half way through an insertion.

mod buckets;
mod calendar;
mod cost_queue;
mod custom;
mod heap;
mod rank_queue;

pub(crate) use cost_queue::CostQueue;
pub use custom::Frontier;
pub(crate) use heap::MinHeap;
