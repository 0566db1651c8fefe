//! The answers of each strategy.

mod against_enumeration;
mod float_cycles;
mod label_correcting;
mod many_paths;
mod negative_cycles;
mod objectives;
mod real_paths;

pub use against_enumeration::{judge, misleading};
