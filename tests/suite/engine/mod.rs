//! What every search loop must do: keep to bounds, pause, and grow its buffers.

mod bounds;
mod growing_buffers;
mod handover;
mod labels;
mod linear_work;
pub mod pausing;
mod prune_accept_prefer;
mod repeated_goals;
