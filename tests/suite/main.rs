//! Behaviour and properties, through the public API alone.

mod bounds;
mod check;
#[cfg(feature = "cluster")]
mod cluster;
mod compact;
mod compare;
mod control;
mod cost_types;
mod costs;
mod features;
mod field_types;
mod float_ties;
mod fresh_queries;
mod game;
mod goals;
mod growth;
mod heuristic_to;
mod heuristics;
mod identity;
mod invalid;
mod label_correcting;
mod legal;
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
mod replanning;
mod reuse;
mod scale;
mod steering;
mod strategies;
mod support;
mod units;
mod until_expanded;
mod walks;
