//! Counts instructions with callgrind, and fails if a setting adds more than it is allowed to.

#[path = "support/mod.rs"]
mod support;

use search_runtime::query::Aim;
use search_runtime::{Event, Limits, Observer, Problem, Search, SolverBuilder};
use std::collections::HashMap;
use std::hint::black_box;
use std::process::ExitCode;
use support::callgrind;

/// Moves on a torus. The hooks are cheap, so the solver's own share is large.
macro_rules! torus {
    ($(#[$attribute:meta])* $name:ident($($extra:tt)*), |$at:ident, $to:ident| $next:expr) => {
        #[derive(Clone, Search)]
        #[search(context = u32, cost = u32)]
        #[search(successors = |$at, side| [1, *side, side * side - 1].map(|by| ($at.0 + by) & (side * side - 1)).map(|$to| ($next, 1 + $to % 2)))]
        $(#[$attribute])*
        struct $name(u32, $($extra)*);
    };
}

torus!(
    Bare(
        #[search(ignore)]
        [u8; 0]
    ),
    |at, to| Self(to, at.1)
);
torus!(
    #[search(summary(big: [u64; 128], recomputed, init = |_, _| [0; 128], step = |big, step, _| big.map(|word| word + u64::from(step.to.0))))]
    Unread(
        #[search(ignore)]
        [u8; 0]
    ),
    |at, to| Self(to, at.1)
);
torus!(
    #[search(summary(sum: u32, cached, step = |sum, step, _| sum.wrapping_add(step.to.0)))]
    Summed(
        #[search(ignore)]
        [u8; 0]
    ),
    |at, to| Self(to, at.1)
);
torus!(
    ByHand(
        #[search(ignore)]
        u32
    ),
    |at, to| Self(to, at.1.wrapping_add(to))
);

torus!(
    #[search(goal = |at, _| at.0 == u32::MAX, heuristic = |at, _| at.0 % 2)]
    Aimed(
        #[search(ignore)]
        [u8; 0]
    ),
    |at, to| Self(to, at.1)
);

struct Idle;

impl<P: Problem> Observer<P> for Idle {
    fn observe(&mut self, _: Event<'_, P>) {}
}

/// What is counted, what it is compared with, and the most that it may add.
const CASES: [(&str, &str, Option<f64>); 11] = [
    ("an unread recomputed summary", "nothing", Some(0.02)),
    ("an absent observer", "nothing", Some(0.02)),
    ("unset limits", "nothing", Some(0.02)),
    ("a cached summary", "the field kept by hand", Some(0.03)),
    ("`goal` and `heuristic` for one query", "the attributes", Some(0.02)),
    ("`to` and `heuristic` for one query", "the attributes", Some(0.02)),
    ("limits on expansions and time", "nothing", None),
    // This and the observer keep a search out of the fast loops.
    ("a limit on children", "nothing", Some(0.75)),
    ("a limit on memory", "nothing", Some(0.15)),
    ("a bound on cost", "nothing", Some(0.15)),
    ("an observer that does nothing", "nothing", Some(0.95)),
];

fn exhaust<P: Problem<Context<'static> = u32> + 'static, O: Observer<P>, Q: Aim<P>>(
    query: impl Fn(u32) -> SolverBuilder<'static, P, P::Storage, search_runtime::DefaultTable, O, Q>,
    strategy: &str,
) {
    if strategy == "A*" {
        assert!(query(black_box(512)).astar().solve().is_err());
    } else {
        assert!((0..5).all(|_| query(black_box(4)).ida_star().solve().is_err()));
    }
}

fn run(case: &str, strategy: &str) {
    let bare = |side: u32| Bare(0, []).search(side);
    let guided = |side: u32| bare(side).heuristic(|at| at.0 % 2);
    match case {
        "an unread recomputed summary" => exhaust(|side| Unread(0, []).search(side), strategy),
        "an absent observer" => exhaust(|side| bare(side).observe(()), strategy),
        "unset limits" => exhaust(|side| bare(side).limits(black_box(Limits::new())), strategy),
        "a cached summary" => exhaust(|side| Summed(0, []).search(side), strategy),
        "the field kept by hand" => exhaust(|side| ByHand(0, 0).search(side), strategy),
        "the attributes" => exhaust(|side| Aimed(0, []).search(side), strategy),
        "`goal` and `heuristic` for one query" => {
            exhaust(|side| guided(side).goal(|at| at.0 == u32::MAX), strategy)
        }
        "`to` and `heuristic` for one query" => {
            exhaust(|side| guided(side).to(Bare(u32::MAX, [])), strategy)
        }
        "limits on expansions and time" => {
            let limits = Limits::new().expanded(u64::MAX).time(std::time::Duration::MAX);
            exhaust(|side| bare(side).limits(limits), strategy)
        }
        "a limit on children" => {
            exhaust(|side| bare(side).limits(Limits::new().generated(black_box(1 << 40))), strategy)
        }
        "a limit on memory" => {
            exhaust(|side| bare(side).limits(Limits::new().memory(usize::MAX)), strategy)
        }
        "a bound on cost" => exhaust(|side| bare(side).max_cost(black_box(1 << 30)), strategy),
        "an observer that does nothing" => exhaust(|side| bare(side).observe(Idle), strategy),
        _ => exhaust(bare, strategy),
    }
}

fn main() -> ExitCode {
    if let [_, child, case, strategy] = &std::env::args().collect::<Vec<_>>()[..]
        && child == "--child"
    {
        run(case, strategy);
        return ExitCode::SUCCESS;
    }
    println!("| Instructions added by | Over | Allowed | A* | IDA* |\n|---|---|--:|--:|--:|");
    let program = std::env::current_exe().expect("the program has a path");
    let (mut is_within, mut counts) = (true, HashMap::new());
    let mut count = |case: &'static str, strategy: &'static str| {
        let measure = || callgrind::count(&program, &["--child", case, strategy]).instructions;
        *counts.entry((case, strategy)).or_insert_with(measure) as f64
    };
    for (case, base, allowed) in CASES {
        let [astar, ida] =
            ["A*", "IDA*"].map(|strategy| count(case, strategy) / count(base, strategy) - 1.0);
        is_within &= allowed.is_none_or(|allowed| astar.max(ida) < allowed);
        let allowed =
            allowed.map_or_else(String::new, |allowed| format!("{:.0}%", allowed * 100.0));
        println!("| {case} | {base} | {allowed} | {:+.1}% | {:+.1}% |", astar * 100.0, ida * 100.0);
    }
    if is_within { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
