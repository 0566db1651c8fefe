//! The derive beside its peers, and beside solvers tuned by hand.
//!
//! An argument selects the works whose names contain it.

mod by_hand;
#[path = "../support/inputs.rs"]
mod inputs;
mod rivals;
#[path = "../support/mod.rs"]
mod support;
mod works;

use support::chart::{self, Panel};
use support::{Sample, collect, mebibytes, medians, spawn};
use works::WORKS;

fn main() {
    let arguments = support::arguments();
    if let [child, work, contender] = &arguments[..]
        && child == "--child"
    {
        let work = WORKS.iter().find(|known| known.name == work).expect("a known work");
        return (work.run)(contender);
    }
    if support::data_folder().is_none() {
        println!("The public data was not found, so these are seeded, generated instances.\n");
    }
    println!(
        "| Work | Solver | Time, ms | Time over the derive's | ns an expansion | Peak MiB |\n|---|---|--:|--:|--:|--:|"
    );
    let mut groups = Vec::new();
    for work in
        WORKS.iter().filter(|work| arguments.iter().all(|filter| work.name.contains(filter)))
    {
        let samples = medians(work.contenders.len(), |index| {
            collect(spawn(&[work.name, work.contenders[index]]))
        });
        for (index, (contender, sample)) in work.contenders.iter().zip(&samples).enumerate() {
            print_row(if index == 0 { work.name } else { "" }, contender, sample, &samples[0]);
        }
        let speed = |name: &str| {
            Some(
                samples[1].seconds
                    / samples[work.contenders.iter().position(|known| *known == name)?].seconds,
            )
        };
        groups.push((work.name.to_owned(), vec![speed("derive"), speed("by hand")]));
    }
    let title = "Speed as a multiple of pathfinding's (for TSPTW, rpid's)".to_owned();
    chart::save("peers.svg", &["derive", "tuned by hand"], &[Panel { title, groups }]);
}

fn print_row(work: &str, contender: &str, sample: &Sample, derive: &Sample) {
    let tolerance = 1e-9 * derive.answer;
    assert!(
        (sample.answer - derive.answer).abs() <= tolerance,
        "{contender} answers {}, the derive {}",
        sample.answer,
        derive.answer
    );
    println!(
        "| {work} | {contender} | {:.1} | {:.2} | {:.0} | {:.1} |",
        sample.seconds * 1e3,
        sample.seconds / derive.seconds,
        sample.seconds * 1e9 / sample.expanded as f64,
        mebibytes(sample.peak_bytes),
    );
}
