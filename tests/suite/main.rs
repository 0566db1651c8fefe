//! Behaviour and properties, through the public API alone.
#![cfg_attr(not(feature = "full"), allow(dead_code, reason = "the other tests use the rest"))]

#[cfg(feature = "full")]
mod bounds;
mod check;
#[cfg(feature = "cluster")]
mod cluster;
#[cfg(feature = "full")]
mod compact;
mod compare;
#[cfg(feature = "full")]
mod control;
mod cost_types;
#[cfg(feature = "full")]
mod costs;
mod features;
mod field_types;
#[cfg(feature = "full")]
mod fresh_queries;
mod game;
#[cfg(feature = "full")]
mod growth;
mod heuristic_to;
mod heuristics;
#[cfg(feature = "full")]
mod identity;
#[cfg(feature = "full")]
mod invalid;
mod legal;
#[cfg(feature = "full")]
mod loops;
mod many_paths;
#[cfg(feature = "full")]
mod modes;
#[cfg(feature = "full")]
mod objectives;
mod observing;
#[cfg(feature = "parallel")]
mod parallel;
#[cfg(feature = "full")]
mod pausing;
mod reads;
#[cfg(feature = "full")]
mod real_paths;
mod replanning;
#[cfg(feature = "full")]
mod scale;
#[cfg(feature = "full")]
mod steering;
mod strategies;
mod support;
#[cfg(feature = "full")]
mod units;
mod walks;
