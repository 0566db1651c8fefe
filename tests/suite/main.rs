//! Behaviour and properties, through the public API alone.

mod bounds;
mod check;
#[cfg(feature = "cluster")]
mod cluster;
mod compact;
mod compare;
mod control;
mod costs;
mod features;
mod fresh_queries;
mod growth;
mod heuristics;
mod identity;
mod invalid;
mod loops;
mod many_paths;
mod modes;
mod objectives;
mod observing;
#[cfg(feature = "parallel")]
mod parallel;
mod pausing;
mod reads;
mod real_paths;
mod scale;
mod steering;
mod strategies;
mod support;
mod units;
mod walks;
