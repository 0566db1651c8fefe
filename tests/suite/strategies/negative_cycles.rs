//! The look for a negative cycle finds the endless ones, in linear work and within the budget.

use search_runtime::{Invalid, Limit, Limits, Search, Stop};
use std::cell::Cell;

const NEGATIVE_CYCLE: Stop = Stop::Invalid(Invalid::NegativeCycle);

thread_local!(static KEYS: Cell<u64> = const { Cell::new(0) });

/// A state's key, which every hash and comparison asks for.
fn key(state: u32) -> u32 {
    KEYS.set(KEYS.get() + 1);
    state
}

#[test]
fn a_chain_that_ends_in_many_leaves_takes_linear_work() {
    #[derive(Clone, Debug, Search)]
    #[search(context = u32, key = |at, _| key(at.0))]
    #[search(successors = |at, &len| {
        let count = if at.0 + 1 == len { len } else { u32::from(at.0 < len) };
        (at.0 + 1..=at.0 + count).map(Broom)
    })]
    struct Broom(u32);

    assert_eq!(Broom(0).search(1024).label_correcting().solve().err(), Some(Stop::Exhausted));
    assert!((2048..5 * 2048).contains(&KEYS.take()));
}

#[test]
fn a_loop_that_a_load_bounds_takes_linear_work() {
    #[derive(Clone, Debug, Search)]
    #[search(key = |at| key(at.0), cost = i32, successors = |_| [(Loop(0), -1)], goal = |_| true)]
    #[search(summary(load: u32, cached, step = |load, _| load + 1, prefer = less))]
    #[search(prune = |node| node.summary().load > 2048)]
    struct Loop(u32);

    assert_eq!(Loop(0).search().label_correcting().solve().unwrap().cost(), -2048);
    assert!((2048..12 * 2048).contains(&KEYS.take()));
}

#[test]
fn the_walk_needs_room_under_the_memory_limit() {
    #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
    #[search(successors = |at| [Chain(at.0 + 1)])]
    struct Chain(u32);

    let mut solver = Chain(0).search().label_correcting();
    assert_eq!(solver.solve_for(4095), Err(Stop::Limit(Limit::Expanded)));
    let mut roomy = Chain(0).search().label_correcting();
    assert_eq!(roomy.solve_for(4097), Err(Stop::Limit(Limit::Expanded)));
    // The node after the next has a depth of 4,096, so its expansion is preceded by a walk.
    solver.set_limits(
        Limits::new().memory(roomy.stats().bytes.max(solver.stats().bytes) as usize + 20_000),
    );
    assert_eq!((solver.solve(), solver.stats().expanded), (Err(Stop::Limit(Limit::Memory)), 4096));
}

#[test]
fn accept_hides_no_cycle() {
    #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
    #[search(cost = i32, successors = |at| [(Pair(1 - at.0), -1)], goal = |_| true)]
    #[search(summary(load: u32, cached, step = |load, _| load + 1, prefer = less))]
    #[search(accept = |node| node.summary().load < 9)]
    struct Pair(u8);

    let mut solver = Pair(0).search().label_correcting();
    assert_eq!(solver.solve_for(100), Err(NEGATIVE_CYCLE));
    assert_eq!(solver.negative_cycle(), Some(vec![Pair(0), Pair(1)]));
}

#[test]
fn an_endless_loop_is_found_beside_a_bounded_one_although_its_summary_recurs_slowly() {
    #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
    #[search(action = u32, cost = i32, successors = |_| [(0, Loops, -1), (1, Loops, -5)])]
    #[search(summary(load: u32, cached, step = |load, step| load + step.action, prefer = less))]
    #[search(summary(phase: u8, cached, step = |phase, _| (phase + 1) % 5, prefer = equal))]
    #[search(prune = |node| node.summary().load > 20)]
    struct Loops;

    assert_eq!(Loops.search().label_correcting().solve_for(10_000), Err(NEGATIVE_CYCLE));
}

#[test]
fn a_cycle_is_found_beside_an_endless_tree() {
    #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
    #[search(cost = i32, successors = |at| match at.0 {
        0 => vec![(Twig(0), -1)],
        1 => vec![(Twig(2), 0), (Twig(0), 0), (Twig(3), 0)],
        other => vec![(Twig(2 * other), 0), (Twig(2 * other + 1), 0)],
    })]
    struct Twig(u64);

    let mut solver = Twig(1).search().label_correcting();
    assert_eq!(solver.solve_for(100), Err(NEGATIVE_CYCLE));
    assert_eq!(solver.negative_cycle(), Some(vec![Twig(0)]));
}
