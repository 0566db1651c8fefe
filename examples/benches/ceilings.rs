//! Counts the instructions of the derive and of a solver tuned by hand, and fails if their ratio
//! exceeds its ceiling. The works are small, seeded versions of those in `peers` and `specialists`.

#[allow(dead_code, reason = "only some of the solvers have a ceiling")]
#[path = "peers/by_hand/mod.rs"]
mod by_hand;
#[path = "support/inputs.rs"]
mod inputs;
#[allow(dead_code, reason = "the large queries would take minutes under callgrind")]
#[path = "specialists/labels.rs"]
mod labels;
#[path = "specialists/pricing.rs"]
mod pricing;
#[path = "support/mod.rs"]
mod support;

use search_examples::grid::Trip;
use search_examples::hanoi::Towers;
use std::process::ExitCode;
use support::callgrind;
use support::table::{answer, measure};

const FRONT: labels::Queries = labels::Queries { rank: 30_000, count: 2, ..labels::FAR };
const LIMITED: labels::Queries = labels::Queries { rank: 70_000, count: 4, ..labels::LIMITED };

/// A work, the most instructions that the derive may take for one of the hand solver's, and a
/// function that runs the named contender.
type Ceiling = (&'static str, f64, fn(&str));

const CEILINGS: [Ceiling; 7] = [
    ("Grid A*", 1.86, grid),
    ("Roads", 2.86, roads),
    ("Hanoi BFS", 2.64, hanoi),
    ("15-puzzle IDA*", 2.32, puzzle),
    ("Pareto front", 1.36, |contender| labels::run(FRONT, contender)),
    ("One path under a limit", 1.17, |contender| labels::run(LIMITED, contender)),
    ("Pricing", 1.18, |contender| pricing::run(1, contender)),
];

fn grid(contender: &str) {
    let (map, queries) = &inputs::grid("ceiling");
    let mut solver = queries[0].0.search(Trip { map, target: queries[0].1 }).astar();
    let mut tuned = by_hand::grid::Solver::default();
    measure(&queries[..20], |&(start, target)| match contender {
        "derive" => {
            solver.restart(start, Trip { map, target });
            answer(&mut solver, |cost| cost)
        }
        _ => tuned.solve(map, start, target),
    });
}

fn roads(contender: &str) {
    let (network, queries) = &inputs::roads();
    let mut solver = queries[0].0.search((network, queries[0].1)).dijkstra();
    let mut tuned = by_hand::roads::Solver::new(network);
    measure(&queries[..10], |&(start, target)| match contender {
        "derive" => {
            solver.restart(start, (network, target));
            answer(&mut solver, |cost| cost as f64)
        }
        _ => tuned.solve(network, start, target),
    });
}

fn hanoi(contender: &str) {
    measure([9], |discs| match contender {
        "derive" => answer(&mut Towers(0).search(discs).breadth_first(), f64::from),
        _ => by_hand::hanoi::solve(discs),
    });
}

fn puzzle(contender: &str) {
    let boards: Vec<_> = (0..3).filter_map(|seed| inputs::scrambled(seed, 50).packed()).collect();
    measure(&boards, |(board, frame)| match contender {
        "derive" => answer(&mut board.search(frame).ida_star(), f64::from),
        _ => by_hand::puzzle::ida_star(*board, frame),
    });
}

fn main() -> ExitCode {
    if let [child, work, contender] = &support::arguments()[..]
        && child == "--child"
    {
        CEILINGS.iter().find(|known| known.0 == work).expect("a known work").2(contender);
        return ExitCode::SUCCESS;
    }
    println!(
        "| Work | Derive, M instructions | By hand | Ratio | Ceiling |\n|---|--:|--:|--:|--:|"
    );
    let program = std::env::current_exe().expect("the program has a path");
    let mut is_within = true;
    for (work, ceiling, _) in CEILINGS {
        let [(ours, our_cost), (theirs, their_cost)] = ["derive", "by hand"].map(|contender| {
            let counted = callgrind::count_reported(&program, &["--child", work, contender]);
            let cost = counted.printed.split(' ').next().and_then(|word| word.parse::<f64>().ok());
            (counted.instructions as f64 / 1e6, cost.expect("a run prints its answer"))
        });
        assert!((our_cost - their_cost).abs() <= 1e-9 * our_cost, "the answers of {work} differ");
        is_within &= ours / theirs <= ceiling;
        println!("| {work} | {ours:.1} | {theirs:.1} | {:.2} | {ceiling:.2} |", ours / theirs);
    }
    if is_within { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
