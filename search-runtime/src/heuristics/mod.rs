//! Heuristics that the library builds: tables of distances, and landmarks.

mod cells;
mod dijkstra;
mod distances;
mod landmarks;
mod rows;
#[cfg(not(target_os = "none"))]
mod saved;

pub use distances::Distances;
pub use landmarks::{Landmarks, Toward};
