//! Time and memory for each node, as a hashed search grows.

use crate::support::{collect, mebibytes, medians, report, spawn};
use search_examples::sketch::mixed;
use search_runtime::{Duplicates, Limits, Search};

#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(cost = u32, successors = |at| [1, 2, 3].map(|cost| (Scatter(mixed(at.0.wrapping_add(cost.into()))), cost)))]
struct Scatter(u64);

/// The answer is the bytes held at the end.
pub fn run(nodes: &str) {
    // Checking at generation puts every node in the table.
    let query = Scatter(0).search().duplicates(Duplicates::AtGeneration);
    let mut solver =
        query.dijkstra().limits(Limits::new().generated(nodes.parse().expect("a number")));
    report(|| {
        assert!(solver.solve().is_err());
        (solver.stats().bytes as f64, solver.stats().stored)
    });
}

pub fn show() {
    println!(
        "\n| Nodes | ns a node | Peak bytes a node | Peak MiB | Peak over bytes held |\n|--:|--:|--:|--:|--:|"
    );
    // The third is just past a doubling of the table, its worst case.
    for nodes in ["1000000", "10000000", "12600000", "100000000"] {
        let run = |_| collect(spawn(&["growth", nodes]));
        let sample = if nodes.len() > 8 { run(0) } else { medians(1, run)[0] };
        let (stored, peak) = (sample.expanded as f64, sample.peak_bytes as f64);
        println!(
            "| {nodes} | {:.0} | {:.1} | {:.0} | {:.2} |",
            sample.seconds * 1e9 / stored,
            peak / stored,
            mebibytes(sample.peak_bytes),
            peak / sample.answer
        );
    }
}
