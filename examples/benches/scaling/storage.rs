//! The storage modes, against the size of a summary and the depth of the paths.

use crate::support::chart::{self, Panel};
use crate::support::{Sample, collect, mebibytes, medians, report, spawn};
use search_examples::sketch::{Branch, Shape};
use search_runtime::{Cached, Checkpoint, Limit, Limits, Recomputed, Stop, Storage, UntilExpanded};

const MODES: [&str; 4] = ["cached", "recomputed", "checkpoint = 8", "until_expanded"];

pub fn run(case: &[&str]) {
    let [mode, bytes, fork_every, nodes, reads] = case else {
        panic!("five arguments are expected")
    };
    let shape = Shape {
        fork_every: fork_every.parse().expect("a number"),
        reads_summary: *reads == "read",
    };
    let search = match *bytes {
        "8" => search::<1>,
        "128" => search::<16>,
        "1024" => search::<128>,
        _ => search::<512>,
    };
    search(mode, shape, nodes.parse().expect("a number"));
}

/// The answer is the number of pruned nodes, which depends on every summary.
fn search<const WORDS: usize>(mode: &str, shape: Shape, nodes: u64) {
    fn stored_as<const WORDS: usize, M: Storage<Branch<WORDS>>>(shape: Shape, nodes: u64) {
        let mut solver = Branch::ROOT
            .search(shape)
            .storage::<M>()
            .breadth_first()
            .limits(Limits::new().generated(nodes));
        report(|| {
            assert_eq!(solver.solve().err(), Some(Stop::Limit(Limit::Generated)));
            (solver.stats().pruned as f64, solver.stats().expanded)
        });
    }
    match mode {
        "cached" => stored_as::<WORDS, Cached>(shape, nodes),
        "recomputed" => stored_as::<WORDS, Recomputed>(shape, nodes),
        "until_expanded" => stored_as::<WORDS, UntilExpanded>(shape, nodes),
        _ => stored_as::<WORDS, Checkpoint<8>>(shape, nodes),
    }
}

fn measure(case: [&str; 4]) -> Vec<Sample> {
    let samples = medians(MODES.len(), |mode| {
        collect(spawn(&[&["storage", MODES[mode]], &case[..]].concat()))
    });
    assert!(
        samples
            .iter()
            .all(|sample| (sample.answer, sample.expanded)
                == (samples[0].answer, samples[0].expanded))
    );
    samples
}

/// How deep the chart's search goes.
fn depth(fork_every: u32) -> usize {
    let query = Branch::<128>::ROOT.search(Shape { fork_every, reads_summary: true });
    let mut solver = query.breadth_first().limits(Limits::new().generated(200_000));
    solver.expansions().map_while(Result::ok).last().map_or(0, |node| node.depth + 1)
}

pub fn show() {
    println!(
        "\n| A million nodes, 1 KiB | Mode | Time, ms | Over cached | Peak MiB | Over cached |\n|---|---|--:|--:|--:|--:|"
    );
    for reads in ["read", "unread"] {
        let samples = measure(["1024", "1", "1000000", reads]);
        for (mode, sample) in MODES.iter().zip(&samples) {
            let (time, memory) = (
                sample.seconds / samples[0].seconds,
                sample.peak_bytes as f64 / samples[0].peak_bytes as f64,
            );
            println!(
                "| {reads} | {mode} | {:.0} | {time:.2} | {:.0} | {memory:.2} |",
                sample.seconds * 1e3,
                mebibytes(sample.peak_bytes)
            );
        }
    }
    let by_size = ["8", "128", "1024", "4096"]
        .map(|bytes| (format!("{bytes} bytes"), measure([bytes, "1", "200000", "read"])));
    let by_depth = [1, 4, 16, 64].map(|fork_every: u32| {
        (
            format!("depth {}", depth(fork_every)),
            measure(["1024", &fork_every.to_string(), "200000", "read"]),
        )
    });
    let mut panels = Vec::new();
    for (against, cases) in
        [("by summary size, at depth 17", by_size), ("by path depth, with 1 KiB", by_depth)]
    {
        let panel = |title: &str, value: &dyn Fn(&Sample, &Sample) -> f64| {
            let group = |(label, samples): &(String, Vec<Sample>)| {
                (
                    label.clone(),
                    samples.iter().map(|sample| Some(value(sample, &samples[0]))).collect(),
                )
            };
            Panel {
                title: format!("{title}, {against}"),
                groups: cases.iter().map(group).collect(),
            }
        };
        panels.push(panel("Time over cached's", &|sample, cached| sample.seconds / cached.seconds));
        panels.push(panel("Peak MiB", &|sample, _| mebibytes(sample.peak_bytes)));
    }
    panels.iter().for_each(|panel| println!("\n{}: {:.1?}", panel.title, panel.groups));
    chart::save("storage.svg", &MODES, &panels);
}
