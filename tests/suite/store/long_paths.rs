//! Very long paths.

use search_runtime::{Cached, Checkpoint, Recomputed, Search, Solution, Storage};
use std::cell::Cell;

const STEPS: u32 = 1_000_000;

#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(context = &Cell<u64>, successors = |n, _| (n.0 < STEPS).then_some(Rung(n.0 + 1)))]
#[search(goal = |n, _| n.0 == STEPS, heuristic = |n, _| STEPS - n.0, prune = |node, _| node.summary().sum == u64::MAX)]
#[search(summary(sum: u64, cached, prefer = less, step = |sum, step, calls| {
    calls.set(calls.get() + 1);
    sum + u64::from(step.to.0)
}))]
struct Rung(u32);

fn climb<M: Storage<Rung>>() {
    let calls = Cell::new(0);
    let check = |path: Solution<Rung>| {
        assert_eq!(
            (path.cost(), path.summary().sum),
            (STEPS, u64::from(STEPS) * u64::from(STEPS + 1) / 2)
        );
        assert!(calls.replace(0) <= 4 * u64::from(STEPS));
    };
    let query = Rung(0).search(&calls).storage::<M>();
    check(query.clone().astar().solve().unwrap());
    check(query.clone().depth_first().solve().unwrap());
    let mut deepening = query.ida_star();
    check(deepening.solve().unwrap());
    check(deepening.nearest().unwrap());
}

#[test]
fn a_million_steps_take_linear_work_on_a_small_stack() {
    let thread = std::thread::Builder::new().stack_size(128 << 10);
    thread
        .spawn(|| {
            [climb::<Cached>, climb::<Recomputed>, climb::<Checkpoint<8>>].map(|climb| climb())
        })
        .unwrap()
        .join()
        .unwrap();
}
