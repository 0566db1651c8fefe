//! All states of four-peg Hanoi by `layers()`, in memory and in a folder, beside
//! sorted layers written by hand.
//!
//! The first argument is the number of discs, 13 if there is none. A second one
//! selects the contenders whose names contain it.

mod support;

use search_examples::hanoi::{Census, Towers};
use search_runtime::Limits;
use std::cell::Cell;
use std::path::Path;
use support::{Sample, collect, mebibytes, medians, report, spawn};

/// A name, and a search that is given the number of discs and an empty folder.
type Contender = (&'static str, fn(u32, &Path) -> Vec<u64>);

const CONTENDERS: &[Contender] = &[
    ("`layers` in memory", |discs, _| {
        Towers(0).search(discs).layers().undirected().counts().expect("there is no limit")
    }),
    ("`layers` in a folder, under 64 MiB", |discs, folder| {
        let query = Towers(0).search(discs).limits(Limits::new().memory(64 << 20));
        query.layers().undirected().in_folder(folder).counts().expect("the folder is usable")
    }),
    ("by hand, with `sort_unstable`", |discs, _| by_hand(discs, |states| states.sort_unstable())),
    ("by hand, with a radix sort", |discs, _| {
        let mut spare = Vec::new();
        by_hand(discs, |states| radix_sort(states, &mut spare, 2 * discs))
    }),
];

/// Known results, by the number of discs.
const KNOWN: [(u32, Census); 2] = [
    (13, Census { states: 67_108_864, depth: 97, widest: 4_145_196 }),
    (14, Census { states: 268_435_456, depth: 113, widest: 14_368_482 }),
];

/// Keeps two layers as sorted vectors, and sorts all children of the last at once.
fn by_hand(discs: u32, mut sort: impl FnMut(&mut Vec<u32>)) -> Vec<u64> {
    let (mut before, mut last, mut children) = (Vec::new(), vec![0], Vec::new());
    let mut counts = Vec::new();
    while !last.is_empty() {
        counts.push(last.len() as u64);
        children.clear();
        for &state in &last {
            Towers(state).moves(discs).for_each(|(_, child)| children.push(child.0));
        }
        sort(&mut children);
        children.dedup();
        let mut known = [&before[..], &last[..]];
        children.retain(|child| {
            known.iter_mut().all(|layer| {
                while layer.first().is_some_and(|state| state < child) {
                    *layer = &layer[1..];
                }
                layer.first() != Some(child)
            })
        });
        children.clone_into(&mut before);
        std::mem::swap(&mut before, &mut last);
    }
    counts
}

/// Sorts by three digits, which together have at least `bits` bits.
fn radix_sort(states: &mut Vec<u32>, spare: &mut Vec<u32>, bits: u32) {
    let width = bits.div_ceil(3);
    spare.resize(states.len(), 0);
    for shift in [0, width, 2 * width] {
        let digit = |state: u32| (state >> shift) as usize & ((1 << width) - 1);
        let mut places = vec![0; 1 << width];
        states.iter().for_each(|&state| places[digit(state)] += 1);
        places.iter_mut().fold(0, |start, place| start + std::mem::replace(place, start));
        for &state in &*states {
            spare[places[digit(state)]] = state;
            places[digit(state)] += 1;
        }
        std::mem::swap(states, spare);
    }
}

/// Runs one contender in a child process, and notes what it left on the disk.
fn run(name: &str, discs: &str, disk_bytes: &Cell<u64>) -> Sample {
    let folder = tempfile::tempdir().expect("a temporary folder can be made");
    let sample = collect(spawn(&[name, discs, &folder.path().to_string_lossy()]));
    let files = std::fs::read_dir(&folder).expect("the folder is there");
    disk_bytes.set(files.filter_map(|file| Some(file.ok()?.metadata().ok()?.len())).sum());
    sample
}

fn main() {
    let arguments = support::arguments();
    if let [_child, name, discs, folder] = &arguments[..] {
        let search = CONTENDERS.iter().find(|known| known.0 == name).expect("a known name").1;
        let discs = discs.parse().expect("the number of discs");
        return report(|| {
            let counts = search(discs, Path::new(folder));
            let census = Census::of(&counts);
            assert_eq!(census.states, 4_u64.pow(discs));
            assert!(KNOWN.iter().all(|known| known.0 != discs || known.1 == census), "{census:?}");
            let sum_of_depths: u64 = (0..).zip(&counts).map(|(depth, count)| depth * count).sum();
            (sum_of_depths as f64, census.states)
        });
    }
    let discs = arguments.first().map_or("13", String::as_str);
    let names = CONTENDERS.iter().map(|contender| contender.0);
    let names: Vec<_> =
        names.filter(|name| arguments.iter().skip(1).all(|part| name.contains(part))).collect();
    let disk_bytes = vec![Cell::new(0); names.len()];
    let samples = medians(names.len(), |index| run(names[index], discs, &disk_bytes[index]));
    println!(
        "| {discs} discs | Time, s | CPU time, s | CPU time over the first's | Peak MiB | Bytes a state on disk |"
    );
    println!("|---|--:|--:|--:|--:|--:|");
    for ((name, sample), disk_bytes) in names.iter().zip(&samples).zip(&disk_bytes) {
        assert_eq!(sample.answer, samples[0].answer, "{name} has other counts");
        println!(
            "| {name} | {:.2} | {:.2} | {:.2} | {:.1} | {:.2} |",
            sample.seconds,
            sample.cpu_seconds,
            sample.cpu_seconds / samples[0].cpu_seconds,
            mebibytes(sample.peak_bytes),
            disk_bytes.get() as f64 / sample.expanded as f64,
        );
    }
}
