//! Behaviour and properties, through the public API alone. The folders follow the runtime's.

mod engine;
mod frontier;
mod heuristics;
mod problem;
mod replan;
mod solver;
mod store;
mod strategies;
mod support;
mod tools;
mod workers;
