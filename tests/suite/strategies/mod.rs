//! The answers of each strategy.

mod against_enumeration;
mod label_correcting;
mod many_paths;
mod objectives;
mod real_paths;

pub use against_enumeration::{judge, misleading};
