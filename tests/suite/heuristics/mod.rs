//! Heuristics that the library builds.

mod tables_and_landmarks;
