//! The memory limit and refused allocations. Each case is a child process,
//! since it counts and caps the whole heap.

use cap::Cap;
use search_runtime::strategy::Strategy;
use search_runtime::{Limit, Limits, LoadError, Problem, Search, Solver, Stop};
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

/// Spokes of as many different costs as the context says, which lead back to the hub.
#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(context = u32, cost = u64, index = |at, _| at.0 as usize, index_len = |spokes| *spokes as usize + 1)]
#[search(successors = Self::spokes, predecessors = Self::spokes)]
struct Hub(u32);

impl Hub {
    fn spokes(&self, spokes: &u32) -> impl Iterator<Item = (Self, u64)> + use<> {
        let from = self.0;
        let ends = if from == 0 { 1..=*spokes } else { 0..=0 };
        ends.map(move |to| (Self(to), 1000 * u64::from(from + to)))
    }
}

/// The context is the number of indices.
#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(context = usize, cost = f32, index = |at, _| at.0 as usize, index_len = |len| *len)]
#[search(successors = |at, _| Hub(at.0).spokes(&30_000).map(|(to, cost)| (Self(to.0), cost as f32)))]
struct FloatHub(u32);

#[derive(Clone, Search)]
#[search(compact, successors = |n| [1, 2].map(|by| Self([n.0[0] * 2 + by, n.0[0], 7])), goal = |n| n.0[0] == 30_000)]
struct FixedWidth([u32; 3]);

#[derive(Clone, Search)]
#[search(compact, successors = |n| [1, 2].map(|by| Self::new(n.0 * 2 + by)), goal = |n| n.0 == 30_000)]
struct VaryingWidth(u32, Vec<u64>);

impl VaryingWidth {
    fn new(number: u32) -> Self {
        Self(number, vec![u64::MAX; number as usize % 9])
    }
}

/// A tree of depth 15, whose leaves are all goals.
#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(successors = |n| (n.0 < 1 << 15).then_some([Leaves(n.0 * 2), Leaves(n.0 * 2 + 1)]).into_iter().flatten())]
#[search(goal = |n| n.0 >= 1 << 15)]
struct Leaves(u32);

/// A tree of 511 states that pack into 2 kB each, and are all goals.
#[derive(Clone, Search)]
#[search(compact, goal = |_| true)]
#[search(successors = |n| [0, 1].map(|turn| Self([n.0[0] * 2 + turn; 256])).into_iter().filter(|to| to.0[0] < 512))]
struct Bulky([u64; 256]);

/// 4,000 goals, each cheaper or quicker than every other.
#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(cost = u32, successors = |n| (1..=if n.0 == 0 { 4000 } else { 0 }).map(|to| (Front(to), to)), goal = |n| n.0 > 0)]
#[search(summary(time: u32, cached, step = |_, step| 4000 - step.to.0, prefer = less))]
struct Front(u32);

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
    ("compact, fixed width", |refuses| {
        sweep(refuses, |limits| {
            FixedWidth([0; 3]).search().limits(limits).astar().solve().map(drop)
        });
    }),
    ("compact, varying width", |refuses| {
        // These states allocate in the hook, which must survive that by itself.
        if !refuses {
            sweep(false, |limits| {
                VaryingWidth::new(0).search().limits(limits).astar().solve().map(drop)
            });
        }
    }),
    ("hub", |refuses| {
        let query = |limits| Hub(0).search(30_000).to(Hub(30_000)).limits(limits);
        sweep(refuses, |limits| query(limits).dijkstra().solve().map(drop));
    }),
    ("many goals, ida_star", |refuses| {
        sweep(refuses, |limits| drain(Leaves(1).search().limits(limits).ida_star()));
    }),
    ("many large goals, ida_star", |refuses| {
        // Each solution holds its states unpacked, and is the caller's to survive.
        if !refuses {
            let mut solver =
                Bulky([1; 256]).search().limits(Limits::new().memory(300_000)).ida_star();
            HEAP.set_limit(HEAP.allocated() + 350_000).unwrap();
            let stop = solver.solutions().find_map(Result::err);
            assert_eq!(stop, Some(Stop::Limit(Limit::Memory)));
        }
    }),
    ("many goals, breadth_first", |refuses| {
        sweep(refuses, |limits| drain(Leaves(1).search().limits(limits).breadth_first()));
    }),
    ("many goals, pareto", |refuses| {
        // A solution is the caller's value, and is allocated as any `Vec` is.
        if !refuses {
            sweep(false, |limits| Front(0).search().limits(limits).astar().pareto().map(drop));
        }
    }),
    ("distances", |refuses| {
        sweep(refuses, |limits| Hub(0).search(30_000).limits(limits).distances().map(drop));
        sweep(refuses, |limits| FloatHub(0).search(30_001).limits(limits).distances().map(drop));
        // Past 2²⁰ indices, the children wait in a batch.
        sweep(refuses, |limits| FloatHub(0).search(1 << 21).limits(limits).distances().map(drop));
    }),
    ("landmarks", |refuses| {
        sweep(refuses, |limits| Hub(0).search(30_000).limits(limits).landmarks(4).map(drop));
    }),
    ("loading", |refuses| {
        let (query, mut table, mut marks) = (Hub(0).search(30_000), Vec::new(), Vec::new());
        query.clone().distances().unwrap().save(&mut table, &()).unwrap();
        query.clone().landmarks(4).unwrap().save(&mut marks).unwrap();
        let stop = |error| match error {
            LoadError::Stopped(stop) => stop,
            error => panic!("{error}"),
        };
        let within = |limits| query.clone().limits(limits);
        sweep(refuses, |limits| {
            within(limits).load_distances(&table[..], &()).map(drop).map_err(stop)
        });
        sweep(refuses, |limits| within(limits).load_landmarks(&marks[..]).map(drop).map_err(stop));

        // The whole files hold 120,000 and 960,000 bytes.
        HEAP.set_limit(HEAP.allocated() + 80_000).unwrap();
        let table = query.clone().load_distances(&table[..100], &());
        assert!(matches!(table, Err(LoadError::Truncated)), "{table:?}");
        let marks = query.load_landmarks(&marks[..100]);
        assert!(matches!(marks, Err(LoadError::Truncated)), "{marks:?}");
    }),
];

fn drain<'c, S: Strategy<'c, Leaves>>(mut solver: Solver<'c, Leaves, S>) -> Result<(), Stop> {
    solver.solutions().try_for_each(|solution| solution.map(drop))
}

/// Runs `work` under limits that rise until it succeeds. The allocator refuses whatever would
/// pass the limit, so the peak is checked too. Unless `refuses`, the search is told the limit.
fn sweep(refuses: bool, work: impl Fn(Limits) -> Result<(), Stop>) {
    const FIRST: usize = 80_000;
    for limit in std::iter::successors(Some(FIRST), |limit| Some(limit + limit / 2)) {
        assert!(limit < 2 * LIMIT, "no limit was enough");
        HEAP.set_limit(HEAP.allocated() + limit + limit / 50 + 4096).unwrap();
        let outcome = work(if refuses { Limits::new() } else { Limits::new().memory(limit) });
        HEAP.set_limit(usize::MAX).unwrap();
        if outcome.is_ok() {
            return assert!(limit > FIRST, "no limit was met");
        }
        let expected = if refuses { Limit::Allocation } else { Limit::Memory };
        assert_eq!(outcome, Err(Stop::Limit(expected)), "within {limit} bytes");
    }
}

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
