//! Random graphs, their oracle, and one handle for every strategy.

mod driver;
pub mod maze;
mod problems;
mod world;

pub use driver::*;
pub use problems::*;
pub use world::*;

use proptest::test_runner::{Config, RngSeed};

/// `PROPTEST_CASES` raises the number of cases for a longer run.
pub fn seeded(cases: u32) -> Config {
    let cases =
        if std::env::var_os("PROPTEST_CASES").is_some() { Config::default().cases } else { cases };
    Config { cases, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() }
}
