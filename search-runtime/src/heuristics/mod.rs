//! Heuristics that the library builds: tables of distances, and landmarks.

mod cells;
mod distances;
mod flood;
mod landmarks;
mod rows;
#[cfg(not(target_os = "none"))]
mod saved;

pub use distances::Distances;
pub use landmarks::{Landmarks, Toward};
