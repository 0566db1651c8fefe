//! A fast loop and the general loop behind it give what the general loop gives alone.
//!
//! Each search runs twice, once with an observer, which keeps it out of the fast loops. Only a fast
//! loop judges a child while the successor hook is still running, so a count of the hooks that are
//! called at such times shows that it ran.

use crate::support::maze::{Maze, scramble};
use crate::support::*;
use proptest::prelude::*;
use search_runtime::{
    Event, Limits, Observer, Problem, Recomputed, Search, SolverBuilder, Stats, UntilExpanded,
};
use std::cell::Cell;
use std::time::Duration;

/// A maze that watches the calls of the hooks.
struct Watched {
    maze: Maze,
    is_listing: Cell<bool>,
    listings: Cell<u64>,
    calls_while_listing: Cell<u64>,
}

impl Watched {
    fn new(maze: Maze) -> Self {
        let (is_listing, listings, calls_while_listing) = Default::default();
        Self { maze, is_listing, listings, calls_while_listing }
    }

    fn arcs(&self, from: u32) -> impl Iterator<Item = (u32, u32)> {
        self.listings.set(self.listings.get() + 1);
        let mut arcs = self.maze.arcs(from);
        std::iter::from_fn(move || {
            let arc = arcs.next();
            self.is_listing.set(arc.is_some());
            arc
        })
    }

    fn note<T>(&self, value: T) -> T {
        self.calls_while_listing.update(|calls| calls + u64::from(self.is_listing.get()));
        value
    }

    /// The calls of the successor hook, and of other hooks meanwhile, since this was last asked.
    fn take_calls(&self) -> (u64, u64) {
        (self.listings.take(), self.calls_while_listing.take())
    }
}

#[derive(Clone)]
struct Idle;

impl<P: Problem> Observer<P> for Idle {
    fn observe(&mut self, _: Event<'_, P>) {}
}

macro_rules! room {
    ($name:ident, $cost:ident, $($keys:tt)*) => {
        #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
        #[search(context = &Watched, cost = $cost, $($keys)*)]
        #[search(goal = |at, map| map.note(at.0 >= map.maze.first_goal))]
        #[search(successors = |at, map| map.arcs(at.0).map(|(to, cost)| (Self(to), cost as $cost * 3 as $cost / 2 as $cost)))]
        #[search(heuristic = |at, map| map.note(map.maze.estimate(at.0) as $cost))]
        struct $name(u32);
    };
}

room!(Hashed, u32,);
room!(Indexed, u64, index = |at, _| at.0 as usize, index_len = |map| map.maze.len as usize);
room!(Float, f64, summary(trail: u32, recomputed, step = |trail, step, _| scramble(trail ^ step.to.0)));
room!(Packed, u32, compact);
room!(
    Filtered,
    u32,
    summary(trail: u32, cached, step = |trail, step, map| map.note(scramble(trail ^ step.to.0)), prefer = any),
    prune = |node, _| node.summary().trail % 23 == 1,
    accept = |node, _| node.summary().trail % 3 != 1
);
room!(
    OneOrder,
    u32,
    index = |at, _| at.0 as usize,
    index_len = |map| map.maze.len as usize,
    summary(toll: u32, cached, step = |toll, step, map| map.note(toll + scramble(step.from.0 ^ step.to.0) % 50), prefer = less)
);
room!(
    HashedOrder,
    f64,
    summary(toll: u32, cached, step = |toll, step, map| map.note(toll + scramble(step.from.0 ^ step.to.0) % 50), prefer = less)
);
room!(
    ThreeOrders,
    u32,
    summary(toll: u32, cached, step = |toll, step, map| map.note(toll + scramble(step.from.0 ^ step.to.0) % 50), prefer = less),
    summary(wear: u32, cached, step = |wear, step, _| wear + step.to.0 % 7, prefer = less),
    summary(hops: u32, cached, step = |hops, _, _| hops + 1, prefer = less)
);

/// Every step costs the same, as the breadth-first loop needs.
macro_rules! hall {
    ($name:ident, $($keys:tt)*) => {
        #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
        #[search(context = &Watched, goal = |at, map| map.note(at.0 >= map.maze.first_goal), $($keys)*)]
        #[search(successors = |at, map| map.arcs(at.0).map(|(to, _)| Self(to)))]
        struct $name(u32);
    };
}

hall!(HashedHall,);
hall!(IndexedHall, index = |at, _| at.0 as usize, index_len = |map| map.maze.len as usize);
hall!(PackedHall, compact);
hall!(
    FilteredHall,
    summary(trail: u32, cached, step = |trail, step, _| scramble(trail ^ step.to.0), prefer = any),
    prune = |node, _| node.summary().trail % 23 == 1
);

/// Moves in place. Between a move and its undoing, the successor hook counts as running.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
#[search(context = &Watched, cost = u32, action = (u32, u32, u32))]
#[search(actions = |at, map| { let from = at.0; map.arcs(from).map(move |(to, cost)| (from, to, cost)) })]
#[search(apply_mut = |at, arc, map| { map.is_listing.set(true); at.0 = arc.1; arc.2 })]
#[search(undo = |at, arc, _, map| { map.is_listing.set(false); at.0 = arc.0 })]
#[search(goal = |at, map| map.note(at.0 >= map.maze.first_goal))]
#[search(heuristic = |at, map| map.note(map.maze.estimate(at.0)))]
struct InPlace(u32);

/// Drains a search with and without an observer, and gives its counts.
#[track_caller]
fn assert_exact<'c, P: Comparable + 'c>(
    name: &str,
    map: &Watched,
    mut plain: Driven<'c, P>,
    mut observed: Driven<'c, P>,
) -> Stats {
    map.take_calls();
    let (transcript, (listings, calls_in_fast_loop)) = (plain.drain(), map.take_calls());
    assert_eq!(transcript, observed.drain(), "{name}");
    assert_eq!(map.take_calls(), (listings, 0));
    assert_eq!(plain.nearest(), observed.nearest());
    assert!(calls_in_fast_loop > 0, "no fast loop ran for {name}");
    transcript.2
}

macro_rules! assert_exact {
    ($map:expr, $query:expr, $($strategy:ident $arguments:tt),+) => {[$({
        let query: SolverBuilder<'_, _, _, _, _, _> = $query;
        let observed = Box::new(query.clone().observe(Idle).$strategy $arguments);
        assert_exact(stringify!($strategy, $query), $map, Box::new(query.$strategy $arguments), observed)
    }),+]};
}

/// Under a memory limit, beams and compact states of varying width stay in the general loop.
const FEW: Limits = Limits::new().expanded(3000);

/// A maze, and limits that end its searches at some node.
fn mazes() -> impl Strategy<Value = (u32, u32, u32, Limits)> {
    let limits = (1500..6000_u64, any::<bool>()).prop_map(|(expansions, has_others)| {
        let limits = Limits::new().expanded(expansions);
        if has_others { limits.memory(1 << 30).time(Duration::from_secs(3600)) } else { limits }
    });
    (1000..4000_u32, 2..9_u32, prop::sample::select(vec![4, 60, 100_000]), limits)
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    fn the_best_first_and_depth_first_loops_hand_over_exactly((len, degree, dearest, limits) in mazes()) {
        let map = &Watched::new(Maze::new(len, degree, dearest, 3));
        let most = 2 * map.maze.to_goal[0] + dearest;
        assert_exact!(map, Hashed(0).search(map).limits(limits), astar(), ida_star(), branch_and_bound(), greedy(), anytime_astar(2.0));
        assert_exact!(map, Hashed(0).search(map).limits(limits).max_cost(most), astar(), ida_star());
        assert_exact!(map, Hashed(0).search(map).limits(limits).to(Hashed(len - 1)).heuristic(|at| map.note(at.0 % 2)), astar());
        assert_exact!(map, Hashed(0).search(map).limits(FEW), beam(200), anytime_beam(1));
        assert_exact!(map, Indexed(0).search(map).limits(limits), astar(), ida_star());
        assert_exact!(map, Float(0).search(map).limits(limits), astar(), ida_star());
        assert_exact!(map, Packed(0).search(map).limits(FEW), astar(), ida_star());
        assert_exact!(map, InPlace(0).search(map).limits(limits), astar(), ida_star());
        assert_exact!(map, Filtered(0).search(map).limits(limits), astar(), dijkstra(), ida_star());
        assert_exact!(map, Filtered(0).search(map).limits(limits).storage::<UntilExpanded>(), astar(), ida_star());
    }

    #[test]
    fn the_breadth_first_loop_hands_over_exactly((len, degree, dearest, limits) in mazes()) {
        let map = &Watched::new(Maze::new(len, degree, dearest, 3));
        assert_exact!(map, HashedHall(0).search(map).limits(limits), breadth_first());
        assert_exact!(map, IndexedHall(0).search(map).limits(limits), breadth_first());
        assert_exact!(map, PackedHall(0).search(map).limits(FEW), breadth_first());
        assert_exact!(map, FilteredHall(0).search(map).limits(limits), breadth_first());
    }

    #[test]
    fn the_loops_for_labels_hand_over_exactly((len, degree, dearest, limits) in mazes()) {
        let map = &Watched::new(Maze::new(len / 8, degree, dearest, 3));
        assert_exact!(map, OneOrder(0).search(map).limits(limits), astar(), dijkstra(), label_correcting());
        assert_exact!(map, OneOrder(0).search(map).limits(limits).storage::<Recomputed>(), astar());
        assert_exact!(map, HashedOrder(0).search(map).limits(limits), astar());
        assert_exact!(map, ThreeOrders(0).search(map).limits(limits), astar(), label_correcting());
    }
}

#[test]
fn reopened_and_replaced_nodes_are_handed_over_exactly() {
    let map = &Watched::new(Maze::new(9000, 4, 1000, 3));
    let [hashed] = assert_exact!(map, Hashed(0).search(map), astar());
    let [indexed] = assert_exact!(map, Indexed(0).search(map), astar());
    let [float] = assert_exact!(map, Float(0).search(map), astar());
    let [packed] = assert_exact!(map, Packed(0).search(map), astar());
    for stats in [hashed, indexed, float, packed] {
        assert!(stats.reopened > 100 && stats.replaced > 100 && stats.stored >= 9000, "{stats:?}");
    }
}

/// A hashed search turns to comparing with the last label only after 16,384 expansions.
#[test]
fn a_hashed_search_changes_its_comparison_of_labels_at_the_same_node() {
    let map = &Watched::new(Maze::new(6000, 4, 60, 3));
    let [stats] = assert_exact!(map, HashedOrder(0).search(map), dijkstra());
    assert!(stats.expanded > 20_000, "{stats:?}");
}
