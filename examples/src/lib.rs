//! The domains and file readers behind the example programs and the benchmarks.

pub mod cli;
pub mod grid;
pub mod hanoi;
pub mod input;
pub mod puzzle;
pub mod rcsp;
pub mod roads;
pub mod sketch;
pub mod sokoban;
pub mod tsptw;
