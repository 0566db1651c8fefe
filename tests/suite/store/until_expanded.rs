//! `until_expanded` makes the calls of `cached` in the memory of `recomputed`.

use crate::strategies::misleading;
use crate::support::*;
use search_runtime::{
    Cached, Event, Limit, Limits, Node, Observer, Recomputed, Search, Stop, UntilExpanded,
};
use std::cell::Cell;

const SIDE: u32 = 100;
const VALUE_BYTES: u64 = 2048;

/// A grid that is crossed diagonally, with a large summary. The context counts its steps.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
#[search(context = &Cell<u64>, goal = |at, _| at.0 + at.1 == 2 * SIDE)]
#[search(successors = |at, _| [Spot(at.0 + 1, at.1), Spot(at.0, at.1 + 1)].into_iter().filter(|to| to.0.max(to.1) <= SIDE))]
#[search(summary(visits: [u32; 512], until_expanded, init = |_, _| [0; 512], step = |mut visits, step, calls| {
    calls.set(calls.get() + 1);
    visits[0] += 1;
    visits[1 + step.to.0 as usize] += 1;
    visits
}))]
struct Spot(u32, u32);

fn key(node: &Node<'_, Spot>) -> u32 {
    node.summary().visits[0]
}

#[test]
fn it_steps_as_often_as_cached_plus_one_walk() {
    let calls = Cell::new(0);
    let query = Spot(0, 0).search(&calls);
    let cached = query.clone().storage::<Cached>().best_first(key).solve().unwrap();
    let cached_calls = calls.replace(0);
    assert_eq!(query.best_first(key).solve().unwrap(), cached);
    assert!((cached_calls..=cached_calls + u64::from(2 * SIDE)).contains(&calls.get()));
}

#[test]
fn it_holds_the_values_of_the_open_nodes_only() {
    let calls = Cell::new(0);
    let query = Spot(0, 0).search(&calls);
    let mut recomputed = query.clone().storage::<Recomputed>().dijkstra();
    let mut pooled = query.dijkstra();
    assert_eq!(pooled.solve(), recomputed.solve());
    let (stats, extra) = (pooled.stats(), pooled.stats().bytes - recomputed.stats().bytes);
    let open = stats.peak_frontier * VALUE_BYTES;
    // The other buffers have less spare room beside a pool.
    assert!(
        (open * 4 / 5..3 * open + 8 * stats.stored).contains(&extra),
        "{extra} bytes for {open}"
    );
}

#[test]
fn the_memory_limit_sees_the_pool() {
    let calls = Cell::new(0);
    let query = Spot(0, 0).search(&calls);
    let mut solver = query.clone().limits(Limits::new().memory(150_000)).dijkstra();
    assert_eq!(solver.solve(), Err(Stop::Limit(Limit::Memory)));
    assert!(solver.stats().frontier * VALUE_BYTES <= 150_000);
    solver.set_limits(Limits::new().memory(2_000_000));
    assert_eq!(solver.solve(), query.dijkstra().solve());
}

/// Notes the summary of each node that it is shown, and of that node's parent.
struct Trails<'a>(&'a mut Vec<(u64, Option<u64>)>);

impl Observer<Place> for Trails<'_> {
    fn observe(&mut self, event: Event<'_, Place>) {
        let trail = |node: &Node<'_, Place>| node.summary().trail;
        self.0.extend(event.node().map(|node| (trail(node), node.parent().as_ref().map(trail))));
    }
}

#[test]
fn an_observer_reads_the_same_values_in_every_event() {
    let world = misleading();
    macro_rules! assert_same_events {
        ($($strategy:ident $arguments:tt),*) => {$(
            let (mut cached, mut pooled) = (Vec::new(), Vec::new());
            let query = Place(0).search(&world);
            query.clone().observe(Trails(&mut cached)).$strategy $arguments.solutions().count();
            let query = query.storage::<UntilExpanded>();
            query.observe(Trails(&mut pooled)).$strategy $arguments.solutions().count();
            assert!(cached.len() > 5 && cached == pooled, stringify!($strategy));
        )*};
    }
    assert_same_events!(astar(), ida_star(), beam(2));
}

/// A binary tree of depth 7, whose leaves are goals. The context counts the calls of `step`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
#[search(context = &Cell<u64>, goal = |at, _| at.0 >= 128, accept = |node, _| node.summary().depth > 7)]
#[search(successors = |at, _| [2 * at.0, 2 * at.0 + 1].into_iter().filter(|&to| to < 256).map(Twig))]
#[search(summary(depth: u32, until_expanded, prefer = any, step = |depth, _, calls| {
    calls.set(calls.get() + 1);
    depth + 1
}))]
struct Twig(u32);

#[test]
fn showing_or_accepting_an_expanded_node_takes_no_walk() {
    let calls = Cell::new(0);
    macro_rules! assert_one_call_a_child {
        ($($strategy:ident $arguments:tt),*) => {$(
            let mut solver = Twig(1).search(&calls).$strategy $arguments;
            assert!(solver.expansions().map(Result::unwrap).all(|visit| visit.summary.depth as usize == visit.depth));
            assert_eq!(calls.take(), solver.stats().generated, stringify!($strategy));
        )*};
    }
    assert_one_call_a_child!(
        astar(),
        breadth_first(),
        depth_first(),
        ida_star(),
        beam(200),
        label_correcting()
    );
}

#[test]
fn a_clone_does_not_count_the_capacity_that_cloning_dropped() {
    #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
    #[search(successors = |at| (1..=if at.0 == 0 { 100 } else { 0 }).map(Leaf))]
    #[search(summary(spare: Vec<u8>, until_expanded, step = |_, _| Vec::with_capacity(10_000), heap_bytes = |spare| spare.capacity()))]
    struct Leaf(u32);

    macro_rules! assert_recounted {
        ($($mode:ty),*) => {$(
            let mut solver = Leaf(0).search().storage::<$mode>().dijkstra();
            assert_eq!(solver.solve_for(1), Err(Stop::Limit(Limit::Expanded)));
            let mut clone = solver.clone();
            assert_eq!(clone.solve_for(1), Err(Stop::Limit(Limit::Expanded)));
            assert!(solver.stats().bytes > 1_000_000 && clone.stats().bytes < 100_000);
        )*};
    }
    assert_recounted!(UntilExpanded, Cached);
}
