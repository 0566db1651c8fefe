//! Driving a solver: queries, interrupts, iterators and reuse.

mod control;
mod game_frames;
mod per_query_hooks;
mod reuse;
