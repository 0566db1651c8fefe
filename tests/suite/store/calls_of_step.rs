//! What each mode stores, and how often it calls `step`.

use search_runtime::{Cached, Checkpoint, Limits, Recomputed, Search, Stats, Storage};
use std::cell::Cell;

#[derive(Default)]
struct Meter {
    steps: Cell<u64>,
    reads: bool,
}

/// An endless tree with four children to a node.
#[derive(Clone, Search)]
#[search(tree, context = &Meter, successors = |n, _| (1..=4).map(|turn| Fork(n.0.wrapping_mul(4).wrapping_add(turn))))]
#[search(summary(big: [u64; 128], recomputed, init = |_, _| [0; 128], step = |big, _, meter| {
    meter.steps.set(meter.steps.get() + 1);
    big
}))]
#[search(prune = |node, meter| meter.reads && node.summary().big[0] + node.summary().big[1] > 0)]
struct Fork(u64);

/// Expands the full tree of depth 6, and gives the calls of `step`.
fn steps<M: Storage<Fork>>(reads: bool) -> (u64, Stats) {
    let meter = Meter { reads, ..Meter::default() };
    let expansions = (0..=6).map(|depth| 4_u64.pow(depth)).sum();
    let mut solver = Fork(0)
        .search(&meter)
        .storage::<M>()
        .breadth_first()
        .limits(Limits::new().expanded(expansions));
    assert!(solver.solve().is_err());
    (meter.steps.get(), solver.stats())
}

/// The sum, over the expanded nodes, of a function of their depth.
fn over_expanded(steps: impl Fn(u64) -> u64) -> u64 {
    (0..=6).map(|depth| 4_u64.pow(depth) * steps(depth.into())).sum()
}

#[test]
fn cached_steps_once_for_each_child() {
    for reads in [false, true] {
        let (steps, stats) = steps::<Cached>(reads);
        assert_eq!(steps, stats.generated);
    }
}

#[test]
fn recomputed_does_not_walk_while_nothing_reads() {
    assert_eq!(steps::<Recomputed>(false).0, 0);
}

#[test]
fn recomputed_walks_once_for_an_expansion() {
    let (steps, stats) = steps::<Recomputed>(true);
    assert_eq!(steps, stats.generated + over_expanded(|depth| depth));
}

#[test]
fn a_checkpoint_bounds_each_walk() {
    let (steps, stats) = steps::<Checkpoint<2>>(true);
    let keeping = over_expanded(|depth| if depth > 0 && depth % 2 == 0 { 2 } else { 0 });
    assert_eq!(self::steps::<Checkpoint<2>>(false).0, keeping);
    assert_eq!(steps, stats.generated + keeping + over_expanded(|depth| depth % 2));
}

#[test]
fn a_recomputed_kibibyte_adds_nothing_to_a_node() {
    #[derive(Clone, Search)]
    #[search(tree, successors = |n| [Bare(n.0)])]
    struct Bare(u64);

    let bare = Bare(0).search().breadth_first().stats().node_bytes;
    assert_eq!(steps::<Recomputed>(true).1.node_bytes, bare);
    assert_eq!(steps::<Checkpoint<8>>(true).1.node_bytes, bare);
    // Its alignment may add padding.
    assert!((1024..1032).contains(&(steps::<Cached>(true).1.node_bytes - bare)));
}

#[test]
fn comparing_a_cached_summary_walks_no_other() {
    #[derive(Clone, PartialEq, Eq, Hash, Search)]
    #[search(context = &Cell<u64>, successors = |n, _| [Ring((n.0 + 1) % 9), Ring((n.0 + 2) % 9)])]
    #[search(summary(sum: u32, cached, step = |sum, step, _| sum + step.to.0, prefer = less))]
    #[search(summary(calls: (), recomputed, step = |(), _, calls| calls.set(calls.get() + 1), prefer = any))]
    struct Ring(u32);

    let calls = Cell::new(0);
    let mut solver = Ring(0).search(&calls).dijkstra();
    assert!(solver.solve().is_err() && solver.stats().duplicates > 0);
    assert_eq!(calls.get(), 0);
}
