//! Heuristics that the library builds: tables of distances, and landmarks.

mod cells;
mod distances;
#[cfg(not(target_os = "none"))]
mod file;
mod flood;
mod landmarks;
mod rows;
#[cfg(not(target_os = "none"))]
mod saved;

pub use distances::Distances;
#[cfg(not(target_os = "none"))]
pub use file::LoadError;
pub use landmarks::{Landmarks, Toward};
