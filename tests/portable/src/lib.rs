//! Runs every strategy with nothing but `core` and `alloc`. `.ci/targets` builds it for
//! other machines.
#![no_std]

extern crate alloc;

use alloc::vec::Vec;
use core::sync::atomic::{AtomicU32, Ordering::Relaxed};
use core::time::Duration;
use search_runtime::{Invalid, Limit, Limits, Replanner, Search, Stop, closures};

/// From 1, adding one or doubling reaches 100 in eight steps.
#[derive(Clone, Debug, PartialEq, Search)]
#[search(goal = |n| n.0 == 100, successors = |n| next(&n.0).map(Count))]
#[search(predecessors = |n| (1..n.0).filter(|from| next(from).any(|to| to == n.0)).map(Count))]
#[search(summary(trail: Vec<u8>, recomputed, step = |trail, step| [trail, [step.to.0].into()].concat()))]
struct Count(#[search(range = 1..=100)] u8);

#[derive(Clone, Debug, PartialEq, Search)]
#[search(compact, cost = f32, goal = |word| word.0.len() == 3)]
#[search(successors = |word| [0, 1].map(|letter| (Word([&word.0[..], &[letter]].concat()), 0.5)))]
struct Word(Vec<u64>);

fn next(n: &u8) -> impl Iterator<Item = u8> + use<> {
    [n * 2, n + 1].into_iter().filter(|&n| n <= 100)
}

/// # Panics
/// An answer is wrong.
pub fn run_every_strategy() {
    let query = || Count(1).search().max_depth(9);
    let landmarks = Count(1).search().landmarks(2).expect("there is no limit");
    for solution in [
        query().breadth_first().solve(),
        query().dijkstra().solve(),
        query().astar().solve(),
        query().ida_star().solve(),
        query().iterative_deepening(0, 1).solve(),
        query().best_first(|node| node.depth()).solve(),
        query().weighted_astar(2.0).solve(),
        query().anytime_astar(2.0).solve(),
        query().beam(100).solve(),
        query().label_correcting().solve(),
        query().layers().solve(),
        query().optimal_paths().solve(),
        query().loopless_paths().solve(),
        query().max_depth(8).depth_first().solve(),
        query().max_depth(8).greedy().solve(),
        query().max_depth(8).anytime_beam(1).solve(),
        query().max_depth(8).branch_and_bound().solve(),
        query().toward(Count(100), &landmarks).astar().solve(),
        Count(1).search().bidirectional_breadth_first(Count(100)).solve(),
        Count(1).search().bidirectional_dijkstra(Count(100)).solve(),
        Count(1).search().bidirectional_astar(Count(100), |_| 0).solve(),
    ] {
        assert_eq!(solution.map(|path| path.summary().trail.len()), Ok(8));
    }
    assert_eq!(closures::bfs(&1, next, |&n| n == 100).map(|path| path.len()), Ok(9));
    assert_eq!(Word(Vec::new()).search().optimal_paths().count_paths(), Ok(8));
    assert_eq!(Count(1).search().distances().map(|table| table.get(&Count(100), &())), Ok(Some(8)));
    assert!(query().check(100).is_ok_and(|report| report.is_clean()));
    assert!(query().compare(100).run().for_least_memory().is_some());
    hear_a_time_limit();
    replan();
}

/// A `Count` that must avoid the number in the context.
#[derive(Clone, Debug, PartialEq, Search)]
#[search(context = u8, successors = |n, _| next(&n.0).map(Detour), legal = |n, closed| n.0 != *closed)]
#[search(predecessors = |n, _| (1..n.0).filter(|from| next(from).any(|to| to == n.0)).map(Detour))]
struct Detour(#[search(range = 1..=100)] u8);

fn replan() {
    let mut planner = Replanner::new(Detour(100));
    planner.set_limits(Limits::new().expanded(3));
    assert_eq!(planner.next_step(&Detour(1), 0), Err(Stop::Limit(Limit::Expanded)));
    planner.set_limits(Limits::new());
    assert_eq!(planner.path_from(&Detour(1), 0).map(|path| path.cost()), Ok(8));
    planner.changed([Detour(25), Detour(49)]);
    let afresh = Detour(1).search(50).to(Detour(100)).dijkstra().solve().map(|path| path.cost());
    assert_eq!(planner.path_from(&Detour(1), 50).map(|path| path.cost()), afresh);
    assert_ne!(afresh, Ok(8));
}

fn hear_a_time_limit() {
    static TICKS: AtomicU32 = AtomicU32::new(0);
    let query = || Word(Vec::new()).search().goal(|_| false);
    let limits = Limits::new().time(Duration::from_millis(5));
    let ticking = || Duration::from_millis(TICKS.fetch_add(1, Relaxed).into());
    assert_eq!(
        query().limits(limits).clock(ticking).astar().solve(),
        Err(Stop::Limit(Limit::Time))
    );
    match query().limits(limits).astar().solve() {
        Err(Stop::Invalid(Invalid::Setting(cause))) if cfg!(target_family = "wasm") => {
            assert!(cause.contains("clock"));
        }
        outcome => assert_eq!(outcome, Err(Stop::Limit(Limit::Time))),
    }
}

#[test]
fn every_strategy_runs_here() {
    run_every_strategy();
}
