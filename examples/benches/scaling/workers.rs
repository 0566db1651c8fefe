//! Two threads or two processes, against one thread.

use crate::inputs;
use crate::support::{Sample, collect, mebibytes, medians, report, spawn};
use search_examples::grid::Trip;
use search_examples::hanoi::Towers;
use search_runtime::{Cluster, Stats, Traffic};
use std::net::TcpListener;

const WORKS: [(&str, &[&str]); 4] = [
    ("15-puzzle IDA*", &["one thread", "two threads"]),
    ("Grid A* batch", &["one thread", "two threads"]),
    ("Hanoi BFS, 12 discs", &["one thread", "cluster of one", "two threads", "two processes"]),
    ("15-puzzle A*", &["one thread", "cluster of one", "two threads", "two processes"]),
];

fn cluster(layout: &[&str]) -> Option<Cluster> {
    match layout {
        ["one thread"] => None,
        ["cluster of one"] => Some(Cluster::new(1)),
        [_, process, ports @ ..] => {
            Some(Cluster::new(1).hosts(ports.iter().copied(), process.parse().expect("a number")))
        }
        _ => Some(Cluster::new(2)),
    }
}

/// The cost, the statistics and the traffic of a search that a cluster can run.
fn layered(work: &str, cluster: Option<Cluster>) -> impl FnOnce() -> (f64, Stats, Traffic) {
    let (board, frame) = inputs::boards(&[2])[0].packed().expect("it has 16 cells");
    macro_rules! solve {
        ($solver:expr) => {
            match (&mut $solver, cluster) {
                (solver, None) => (
                    solver.solve().expect("it is solvable").cost().into(),
                    solver.stats(),
                    Traffic::default(),
                ),
                (_, Some(cluster)) => {
                    let mut solver = $solver.on_cluster(cluster);
                    (
                        solver.solve().expect("it is solvable").cost().into(),
                        solver.stats(),
                        solver.traffic(),
                    )
                }
            }
        };
    }
    move || {
        if work.starts_with("Hanoi") {
            solve!(Towers(0).search(12).breadth_first())
        } else {
            solve!(board.search(&frame).astar())
        }
    }
}

pub fn run(case: &[&str]) {
    let is_alone = case[1] == "one thread";
    rayon::ThreadPoolBuilder::new().num_threads(2).build_global().expect("the threads start");
    match case[0] {
        "15-puzzle IDA*" => {
            let boards = inputs::boards(&[2, 5, 6, 8, 9, 12, 13, 16, 18, 19, 20, 23]);
            let solve = |(board, frame): (search_examples::puzzle::Board, _)| {
                let query = board.search(&frame);
                let solution = if is_alone {
                    query.ida_star().solve()
                } else {
                    query.parallel_ida_star().solve()
                };
                f64::from(solution.expect("it is solvable").cost())
            };
            report(|| (boards.iter().filter_map(|puzzle| puzzle.packed()).map(solve).sum(), 0));
        }
        "Grid A* batch" => {
            let (map, trips) = &inputs::grid("maze512-32-0");
            let queries = trips.iter().map(|&(start, target)| (start, Trip { map, target }));
            let mut solver = trips[0].0.search(Trip { map, target: trips[0].1 }).astar();
            report(|| {
                let cost = |solver: &mut search_runtime::Solver<'_, _, _>| {
                    solver.solve().map_or(0.0, |path| path.cost())
                };
                let costs = match is_alone {
                    true => queries
                        .map(|(start, trip)| (solver.restart(start, trip), cost(&mut solver)).1)
                        .collect(),
                    false => solver.batch(queries, cost),
                };
                (costs.iter().sum(), 0)
            });
        }
        work => {
            let search = layered(work, cluster(&case[1..]));
            report(|| (search().0, 0));
        }
    }
}

fn free_ports() -> [String; 2] {
    let sockets =
        [(); 2].map(|()| TcpListener::bind("127.0.0.1:0").expect("loopback has a free port"));
    sockets.map(|socket| socket.local_addr().expect("it is bound").port().to_string())
}

/// Threads encode nothing, so here each of two stands for a process.
fn traffic(work: &str) -> (Stats, Traffic) {
    let [a, b] = free_ports();
    let [first, second] =
        ["0", "1"].map(|process| layered(work, cluster(&["two processes", process, &a, &b])));
    std::thread::scope(|scope| {
        scope.spawn(second);
        let (_, stats, traffic) = first();
        (stats, traffic)
    })
}

/// For two processes, the longer time and the larger peak.
fn measure(work: &str, layout: &str) -> Sample {
    if layout != "two processes" {
        return collect(spawn(&["workers", work, layout]));
    }
    let [a, b] = free_ports();
    let [first, second] =
        ["0", "1"].map(|process| spawn(&["workers", work, layout, process, &a, &b])).map(collect);
    Sample {
        seconds: first.seconds.max(second.seconds),
        peak_bytes: first.peak_bytes.max(second.peak_bytes),
        ..first
    }
}

pub fn show() {
    println!(
        "\n| Work | Workers | Time, ms | Speed over one thread's | Peak MiB a process |\n|---|---|--:|--:|--:|"
    );
    for (work, layouts) in WORKS {
        let samples = medians(layouts.len(), |layout| measure(work, layouts[layout]));
        for (layout, sample) in layouts.iter().zip(&samples) {
            assert_eq!(sample.answer, samples[0].answer);
            println!(
                "| {work} | {layout} | {:.0} | {:.2} | {:.0} |",
                sample.seconds * 1e3,
                samples[0].seconds / sample.seconds,
                mebibytes(sample.peak_bytes)
            );
        }
    }
    println!(
        "\n| Work, two processes | Nodes stored | Nodes sent | Bytes a node sent | Layers | Barriers | Barriers a layer |\n|---|--:|--:|--:|--:|--:|--:|"
    );
    for (work, _) in &WORKS[2..] {
        let (stats, Traffic { nodes, bytes, layers, barriers, .. }) = traffic(work);
        println!(
            "| {work} | {} | {nodes} | {:.1} | {layers} | {barriers} | {:.0} |",
            stats.stored,
            bytes as f64 / nodes as f64,
            barriers as f64 / layers as f64
        );
    }
}
