//! Heuristics that the library builds: tables of distances, and landmarks.

mod cells;
mod components;
mod dijkstra;
mod distances;
mod explorer;
mod landmarks;
mod radix_heap;
mod rows;
#[cfg(not(target_os = "none"))]
mod saved;
mod selection;

pub use distances::Distances;
pub use landmarks::{Landmarks, Toward};
