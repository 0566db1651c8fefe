//! The memory limit and refused allocations. Each case is a child process,
//! since it counts and caps the whole heap.

use cap::Cap;
use search_runtime::strategy::Strategy;
use search_runtime::{Limit, Limits, Problem, Search, Solver, Stop};
use std::alloc::System;
use std::process::Command;

#[global_allocator]
static HEAP: Cap<System> = Cap::new(System, usize::MAX);

const LIMIT: usize = 48 << 20;

#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(cost = u64, successors = |n| [(Endless(n.0.wrapping_mul(3) ^ 1), 1), (Endless(n.0.wrapping_mul(5) ^ 2), n.0 % 7)])]
struct Endless(u64);

#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(cost = f64, successors = |n| [(Numbered(n.0 * 2 + 1), 0.5), (Numbered(n.0 * 2 + 2), 0.5)])]
#[search(index = |n| n.0 as usize, index_len = || 1 << 27)]
struct Numbered(u32);

#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(successors = |n| [Descent(n.0 - 1)], heuristic = |n| n.0)]
struct Descent(u32);

#[derive(Clone, Search)]
#[search(tree, successors = |_| [Owning, Owning])]
#[search(summary(bytes: Vec<u8>, cached, init = |_| vec![0; 500], step = |bytes, _| bytes, heap_bytes = Vec::capacity))]
#[search(summary(sum: [u64; 40], checkpoint = 2, init = |_| [0; 40], step = |sum, _| sum))]
struct Owning;

#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(successors = |n| (n.0..).map(Unbounded))]
struct Unbounded(u64);

/// A name, and a search that meets the limit or, given `true`, a refusal.
type Case = (&'static str, fn(bool));

const CASES: &[Case] = &[
    ("astar", |refuses| fill(Endless(1).search().astar(), refuses)),
    ("breadth_first", |refuses| fill(Endless(1).search().breadth_first(), refuses)),
    ("depth_first", |refuses| fill(Endless(1).search().depth_first(), refuses)),
    ("best_first", |refuses| fill(Endless(1).search().best_first(|node| node.state().0), refuses)),
    ("beam", |refuses| fill(Endless(1).search().beam(100), refuses)),
    ("branch_and_bound", |refuses| fill(Endless(1).search().branch_and_bound(), refuses)),
    ("ever nearer", |refuses| fill(Descent(u32::MAX - 1).search().ida_star(), refuses)),
    ("dense", |refuses| fill(Numbered(0).search().dijkstra(), refuses)),
    ("summaries", |refuses| {
        // What a hook allocates is the hook's to survive.
        if !refuses {
            fill(Owning.search().breadth_first(), false);
        }
    }),
    ("endless successors", |refuses| {
        let mut solver = Unbounded(0).search().astar();
        assert_eq!(
            stop_of(&mut solver, refuses),
            Stop::Limit(if refuses { Limit::Allocation } else { Limit::Memory })
        );
    }),
];

fn stop_of<'c, P, S>(solver: &mut Solver<'c, P, S>, refuses: bool) -> Stop
where
    P: Problem<Error = std::convert::Infallible> + 'c,
    S: Strategy<'c, P>,
{
    match refuses {
        true => HEAP.set_limit(LIMIT).unwrap(),
        false => solver.set_limits(Limits::new().memory(LIMIT)),
    }
    solver.solve().err().expect("no state is a goal")
}

fn fill<'c, P, S>(mut solver: Solver<'c, P, S>, refuses: bool)
where
    P: Problem<Error = std::convert::Infallible> + 'c,
    S: Strategy<'c, P>,
{
    let before = HEAP.allocated();
    let stop = stop_of(&mut solver, refuses);
    assert_eq!(stop, Stop::Limit(if refuses { Limit::Allocation } else { Limit::Memory }));
    assert_eq!(solver.can_continue(), !refuses);
    let (seen, counted) = (HEAP.allocated() - before, solver.stats().bytes as usize);
    assert!((LIMIT / 2..=LIMIT + 1024).contains(&counted), "{counted} bytes held");
    assert!(counted.abs_diff(seen) <= seen / 50, "{counted} bytes counted, {seen} allocated");
}

fn main() {
    if let Ok(case) = std::env::var("MEMORY_CASE") {
        let case: usize = case.parse().unwrap();
        return CASES[case / 2].1(case % 2 == 1);
    }
    let program = std::env::current_exe().unwrap();
    for case in 0..2 * CASES.len() {
        let mut child = Command::new(if cfg!(target_os = "linux") {
            "sh".as_ref()
        } else {
            program.as_os_str()
        });
        if cfg!(target_os = "linux") {
            child.args(["-c", "ulimit -v 131072 && exec \"$0\""]).arg(&program);
        }
        let status = child.env("MEMORY_CASE", case.to_string()).status().unwrap();
        assert!(status.success(), "{}, refusing allocations: {}", CASES[case / 2].0, case % 2 == 1);
    }
    println!("memory: {} passed, 0 failed", 2 * CASES.len());
}
