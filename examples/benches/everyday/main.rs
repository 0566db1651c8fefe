//! Searches written the way people write them, beside `pathfinding`.
//!
//! Every contender calls the same domain code, builds a new solver for each
//! query, and builds its path. An argument selects the works whose names contain it.
//! Times are CPU times. The last column replays the hook calls of `pathfinding`'s search with no
//! search, so it is the speed of a library that would cost nothing.
//! With the feature `cluster`, the argument `threads` compares two threads with one.

#[macro_use]
mod contenders;
mod collections;
mod graphs;
mod heap;
mod puzzles;
mod replay;
#[path = "../support/mod.rs"]
mod support;

use support::chart::{self, Panel};
use support::{Sample, collect, mebibytes, medians, spawn};

/// Runs one contender on one layout of a domain's state.
type Run = fn(&str);

/// A name, the plain layout, and the others by their attributes, the best fit last.
struct Work(&'static str, Run, &'static [(&'static str, Run)]);

macro_rules! work {
    ($name:literal, $file:ident::$domain:ident $(, $layout:ident)*) => {
        Work($name, $file::$domain::plain::run, &[$((stringify!($layout), $file::$domain::$layout::run)),*])
    };
}

const WORKS: &[Work] = &[
    work!("Pancakes, `Vec<u8>`, A*", collections::pancakes, compact, in_place),
    work!("Rewriting, `String`, BFS", collections::rewriting, compact),
    work!("Crafting, `BTreeMap`, A*", collections::crafting, compact, in_place),
    work!("Lift, `Vec` of sets, BFS", puzzles::lift, compact, in_place),
    work!("Crates, a set, BFS", puzzles::crates, compact, in_place),
    work!("Rush Hour, BFS", puzzles::rush_hour, compact, in_place),
    work!("Burrow, `[u8; 27]`, Dijkstra", graphs::burrow, compact),
    work!("Heading and run, Dijkstra", graphs::cart, ranges),
    work!("Short `(i32, i32)` queries, A*", graphs::short_trips),
    work!("Costs 1000 and 1414, A*", graphs::long_trips, ranges),
    work!("60 arcs a node, Dijkstra", graphs::flights, ranges),
    work!("A dear heuristic, A*", graphs::tour, ranges),
];

/// Plain states again, on two threads.
#[cfg(feature = "cluster")]
const SHARED: &[(&str, Run)] = &[
    (WORKS[0].0, collections::pancakes::shared::run),
    (WORKS[1].0, collections::rewriting::shared::run),
    (WORKS[3].0, puzzles::lift::shared::run),
    (WORKS[6].0, graphs::burrow::shared::run),
    (WORKS[11].0, graphs::tour::shared::run),
];
#[cfg(not(feature = "cluster"))]
const SHARED: &[(&str, Run)] = &[];

fn show_threads() {
    println!("| Work | Two threads' speed over one's |\n|---|--:|");
    for (name, _) in SHARED {
        let samples = medians(2, |index| collect(spawn(&[name, ["derive", "shared"][index]])));
        assert_eq!(samples[0].answer, samples[1].answer);
        println!("| {name} | {:.2} |", samples[0].seconds / samples[1].seconds);
    }
}

fn main() {
    let arguments = support::arguments();
    if let [child, work, contender, ..] = &arguments[..]
        && child == "--child"
    {
        let Work(_, plain, layouts) =
            WORKS.iter().find(|known| known.0 == work).expect("a known work");
        let shared = SHARED.iter().find(|shared| shared.0 == work && contender == "shared");
        return match layouts.iter().find(|layout| layout.0 == contender).or(shared) {
            Some((_, run)) => run("derive"),
            None => plain(contender),
        };
    } else if arguments == ["threads"] {
        return show_threads();
    }
    println!(
        "| Work | `pathfinding`, CPU ms and MiB | Derive | `closures` | `compact` or `range` | In place | Hooks alone |\n|---|--:|--:|--:|--:|--:|--:|"
    );
    let (mut groups, mut ratios, mut hooks_speeds) = (Vec::new(), Vec::new(), Vec::new());
    for Work(name, _, layouts) in
        WORKS.iter().filter(|work| arguments.iter().all(|filter| work.0.contains(filter)))
    {
        let contenders: Vec<&str> = ["pathfinding", "derive", "closures"]
            .into_iter()
            .chain(layouts.iter().map(|layout| layout.0))
            .chain(["hooks"])
            .collect();
        let mut samples =
            medians(contenders.len(), |index| collect(spawn(&[name, contenders[index]])));
        let hooks = samples.pop().expect("the hooks are the last contender");
        for (sample, contender) in samples.iter_mut().zip(&contenders) {
            sample.peak_bytes = collect(spawn(&[name, contender, heap::FLAG])).peak_bytes;
        }
        let (peer, others) = (samples[0], &samples[1..]);
        assert!(
            others.iter().all(|sample| sample.answer == peer.answer),
            "the answers to {name} differ"
        );
        let ratio = |sample: &Sample| {
            (
                peer.cpu_seconds / sample.cpu_seconds,
                sample.peak_bytes as f64 / peer.peak_bytes as f64,
            )
        };
        let cells =
            (0..4).map(|column| others.get(column).map(ratio).map_or_else(String::new, cell));
        let hooks_speed = ratio(&hooks).0;
        hooks_speeds.push(hooks_speed);
        println!(
            "| {name} | {:.0}, {:.2} | {} | {hooks_speed:.2} |",
            peer.cpu_seconds * 1e3,
            mebibytes(peer.peak_bytes),
            cells.collect::<Vec<_>>().join(" | ")
        );
        let fitted = if layouts.is_empty() { &others[0] } else { &others[others.len() - 1] };
        ratios.push([&others[0], &others[1], fitted].map(ratio));
        groups
            .push((name.replace('`', ""), vec![Some(ratio(&others[0]).0), Some(ratio(fitted).0)]));
    }
    let mean = |part: &dyn Fn(&[Ratios; 3]) -> f64| geometric_mean(ratios.iter().map(part));
    let hooks = geometric_mean(hooks_speeds.into_iter());
    let [derive, closures, fitted] =
        [0, 1, 2].map(|column| cell((mean(&|row| row[column].0), mean(&|row| row[column].1))));
    println!(
        "| Geometric mean | | {derive} | {closures} | each row's last: | {fitted} | {hooks:.2} |"
    );
    let title = "Speed as a multiple of pathfinding's".to_owned();
    chart::save(
        "everyday.svg",
        &["plain derive", "with layout attributes"],
        &[Panel { title, groups }],
    );
}

fn geometric_mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    (values.map(f64::ln).sum::<f64>() / count).exp()
}

/// Speed and peak heap, as multiples of the peer's.
type Ratios = (f64, f64);

fn cell((speed, heap): Ratios) -> String {
    format!("{speed:.2} in {heap:.2}")
}
