//! The derive beside its peers, and beside solvers tuned by hand.
//!
//! An argument selects the works whose names contain it.

mod by_hand;
#[path = "../support/inputs.rs"]
mod inputs;
mod others;
#[path = "../support/mod.rs"]
mod support;
mod works;

use support::chart::{self, Panel};

fn main() {
    let speeds = |(work, samples): (&support::table::Work, Vec<support::Sample>)| {
        let speed = |name: &str| {
            Some(
                samples[1].seconds
                    / samples[work.contenders.iter().position(|known| *known == name)?].seconds,
            )
        };
        (work.name.to_owned(), vec![speed("derive"), speed("by hand")])
    };
    let groups: Vec<_> = support::table::run(works::WORKS).into_iter().map(speeds).collect();
    if !groups.is_empty() {
        let title = "Speed as a multiple of pathfinding's (for TSPTW, rpid's)".to_owned();
        chart::save("peers.svg", &["derive", "tuned by hand"], &[Panel { title, groups }]);
    }
}
