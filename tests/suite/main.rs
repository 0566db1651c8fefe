//! Behaviour and properties, through the public API alone.

mod bounds;
mod check;
#[cfg(feature = "cluster")]
mod cluster;
mod compare;
mod control;
mod costs;
mod features;
mod identity;
mod invalid;
mod loops;
mod many_paths;
mod modes;
mod observing;
#[cfg(feature = "parallel")]
mod parallel;
mod pausing;
mod scale;
mod steering;
mod strategies;
mod support;
mod walks;
