//! The strategies that list or count many paths.

mod all_paths;
mod graph;
mod loopless;
mod optimal;
mod witness;

pub use loopless::LooplessPaths;
pub use optimal::OptimalPaths;
pub(crate) use optimal::OptimalSteps;
