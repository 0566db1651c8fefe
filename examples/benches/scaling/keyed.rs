//! A `best_first` key that reads a summary of 2 KiB, in each storage mode and by hand.
//!
//! Few nodes are open at once and the paths are long, so caching every summary wastes memory and
//! recomputing each one wastes time.

use crate::support::{collect, mebibytes, medians, report, report_calls, spawn};
use search_examples::sketch::stirred;
use search_runtime::{Cached, Checkpoint, Recomputed, Search, Storage, UntilExpanded};
use std::cell::Cell;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

const CONTENDERS: [&str; 5] =
    ["cached", "recomputed", "checkpoint = 8", "until_expanded", "by hand"];

/// The goals are the points this many steps from the origin.
const RADIUS: u32 = 222;

type Sketch = [u64; 256];

/// A point of the plane. The context counts the calls of `step`.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Search)]
#[search(context = &Cell<u64>, successors = |point, _| point.outward())]
#[search(goal = |point, _| point.distance() == RADIUS)]
#[search(summary(
    sketch: Sketch,
    cached,
    init = |_, _| [0; 256],
    step = |sketch, step, calls| step.to.stir(sketch, calls),
))]
struct Point(i32, i32);

impl Point {
    const ORIGIN: Self = Self(0, 0);

    fn distance(self) -> u32 {
        self.0.unsigned_abs() + self.1.unsigned_abs()
    }

    /// Every step leads away from the origin, so the first path to a point is a cheapest one.
    fn outward(self) -> impl Iterator<Item = Self> {
        let around = [(1, 0), (0, 1), (-1, 0), (0, -1)].map(|(x, y)| Self(self.0 + x, self.1 + y));
        around.into_iter().filter(move |next| next.distance() > self.distance())
    }

    fn stir(self, sketch: Sketch, calls: &Cell<u64>) -> Sketch {
        calls.set(calls.get() + 1);
        stirred(sketch, (self.0 * 1000 + self.1) as u64)
    }

    /// Nearer points come first, but the sketch can delay a point by up to three steps.
    fn key(self, sketch: &Sketch) -> u32 {
        self.distance() * 64 + checksum(sketch) % 192
    }
}

/// The last word depends on all the others, and so on the whole path.
fn checksum(sketch: &Sketch) -> u32 {
    sketch[255] as u32
}

/// Gives the checksum of the solution's sketch, and the number of expansions.
fn by_derive<M: Storage<Point>>(calls: &Cell<u64>) -> (f64, u64) {
    let query = Point::ORIGIN.search(calls).storage::<M>();
    let mut solver = query.best_first(|node| node.state().key(&node.summary().sketch));
    let solution = solver.solve().expect("the plane has no walls");
    (checksum(&solution.summary().sketch).into(), solver.stats().expanded)
}

struct Node {
    point: Point,
    parent: Option<usize>,
    /// It is dropped when the node is expanded.
    sketch: Option<Box<Sketch>>,
}

/// The same search as a loop that keeps a sketch only while its node is open.
fn by_hand(calls: &Cell<u64>) -> (f64, u64) {
    let start = Node { point: Point::ORIGIN, parent: None, sketch: Some(Box::new([0; 256])) };
    let (mut nodes, mut seen) = (vec![start], HashSet::from([Point::ORIGIN]));
    let (mut open, mut expanded) = (BinaryHeap::from([Reverse((0, 0))]), 0);
    while let Some(Reverse((_, index))) = open.pop() {
        let point = nodes[index].point;
        let sketch = nodes[index].sketch.take().expect("an open node has its sketch");
        if point.distance() == RADIUS {
            let backwards = std::iter::successors(Some(index), |&index| nodes[index].parent);
            std::hint::black_box(backwards.map(|index| nodes[index].point).collect::<Vec<_>>());
            return (checksum(&sketch).into(), expanded);
        }
        expanded += 1;
        for point in point.outward().filter(|&point| seen.insert(point)) {
            let sketch = Box::new(point.stir(*sketch, calls));
            open.push(Reverse((point.key(&sketch), nodes.len())));
            nodes.push(Node { point, parent: Some(index), sketch: Some(sketch) });
        }
    }
    unreachable!("the plane has no walls")
}

pub fn run(contender: &str) {
    let search = match contender {
        "cached" => by_derive::<Cached>,
        "recomputed" => by_derive::<Recomputed>,
        "checkpoint = 8" => by_derive::<Checkpoint<8>>,
        "until_expanded" => by_derive::<UntilExpanded>,
        _ => by_hand,
    };
    let calls = Cell::new(0);
    report(|| search(&calls));
    report_calls(calls.get());
}

pub fn show() {
    let samples = medians(CONTENDERS.len(), |index| collect(spawn(&["keyed", CONTENDERS[index]])));
    let by_hand = samples[CONTENDERS.len() - 1];
    println!(
        "\n| A key reads 2 KiB, {} expansions | CPU time, ms | Over by hand | Peak MiB | Calls of `step` |\n|---|--:|--:|--:|--:|",
        by_hand.expanded
    );
    for (contender, sample) in CONTENDERS.iter().zip(samples) {
        assert_eq!((sample.answer, sample.expanded), (by_hand.answer, by_hand.expanded));
        println!(
            "| {contender} | {:.0} | {:.2} | {:.0} | {} |",
            sample.cpu_seconds * 1e3,
            sample.cpu_seconds / by_hand.cpu_seconds,
            mebibytes(sample.peak_bytes),
            sample.calls
        );
    }
}
