//! Interrupts, iterators, the nearest path, plans, and parts of the user's own.

use crate::strategies::{judge, misleading};
use crate::support::*;
use proptest::prelude::*;
use search_runtime::{
    Event, Frontier, Limit, Limits, Node, NodeId, Observer, ReplayError, Search, Stop,
};
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::hash::RandomState;
use std::time::Duration;

#[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
#[search(context = u64, action = u64, actions = |_, _| [1, 2], apply = |n, by, _| Count(n.0 + by))]
#[search(goal = |n, target| n.0 == *target)]
struct Count(u64);

#[test]
fn another_thread_interrupts_and_the_search_goes_on() {
    macro_rules! interrupt {
        ($solver:expr) => {
            let mut solver = $solver.yield_every(100);
            let handle = solver.interrupt_handle();
            let worker = std::thread::spawn(move || (solver.solve().unwrap_err(), solver));
            handle.interrupt();
            let (stop, mut solver) = worker.join().unwrap();
            assert_eq!((stop, solver.can_continue()), (Stop::Interrupted, true));

            let more = solver.stats().expanded + 10;
            solver.set_limits(Limits::new().expanded(more));
            let mut snapshot = solver.clone();
            assert_eq!(
                (solver.solve().unwrap_err(), solver.stats().expanded),
                (Stop::Limit(Limit::Expanded), more)
            );
            handle.interrupt();
            assert_eq!(snapshot.solve().unwrap_err(), Stop::Limit(Limit::Expanded));
        };
    }
    interrupt!(Count(0).search(u64::MAX).astar());
    interrupt!(Count(0).search(u64::MAX).ida_star());
}

#[test]
fn a_time_limit_pauses_and_zero_means_zero() {
    for how in ALL {
        let mut solver =
            how.on(Count(0).search(u64::MAX).limits(Limits::new().time(Duration::ZERO)));
        assert_eq!((solver.solve(), solver.counts().expanded), (Err(Stop::Limit(Limit::Time)), 0));
        solver.set_limits(Limits::new().time(Duration::from_millis(5)));
        assert_eq!(solver.solve(), Err(Stop::Limit(Limit::Time)));
        solver.restart(Count(3), 3);
        solver.set_limits(Limits::new().expanded(1000).time(Duration::MAX));
        // These two give no solution before they have searched on, and this space has no end.
        let searches_on = matches!(how, How::OptimalPaths | How::LabelCorrecting);
        assert!(searches_on || solver.solve().is_ok_and(|path| path.depth() == 0));
    }
}

#[test]
fn expansions_come_one_by_one() {
    let mut solver = Count(0).search(3).breadth_first();
    let visits: Vec<_> = solver.expansions().take(30).map(Result::unwrap).collect();
    assert!(
        visits
            .iter()
            .map(|node| (node.state.0, node.depth as u64))
            .eq((0..30_u64).map(|n| (n, n.div_ceil(2))))
    );
    assert_eq!((visits[3].parent, visits[3].action), (Some(visits[1].number), Some(2)));
    assert_eq!((solver.stats().expanded, solver.last_solution().unwrap().depth()), (30, 2));
    assert!(solver.frontier().iter().map(|node| node.state.0).eq([30, 31]));

    let mut deepening =
        Count(0).search(9).iterative_deepening(0, 1).limits(Limits::new().expanded(4));
    let states: Vec<_> = deepening.expansions().map(|node| node.map(|node| node.state.0)).collect();
    assert_eq!(states, [Ok(0), Ok(0), Ok(1), Ok(2), Err(Stop::Limit(Limit::Expanded))]);
}

#[test]
fn solvable_keeps_the_solution_for_solve() {
    let mut solver = Count(0).search(3).astar().max_depth(2);
    assert_eq!(
        (solver.last_solution(), solver.solvable(), solver.solvable()),
        (None, Ok(true), Ok(true))
    );
    assert_eq!(solver.solutions().map(|path| path.unwrap().cost()).collect::<Vec<_>>(), [2]);
    assert_eq!((solver.can_continue(), solver.solvable()), (false, Ok(true)));
    assert_eq!(solver.clone().max_depth(1).solvable(), Ok(false));
    assert_eq!(
        solver.max_depth(1).limits(Limits::new().expanded(0)).solvable(),
        Err(Stop::Limit(Limit::Expanded))
    );
}

#[test]
fn a_solution_prints_and_reads_both_ways() {
    let mut solver = Count(0).search(4).breadth_first();
    let solution = solver.solve().unwrap();
    assert_eq!(
        solution.to_string(),
        "start at Count(0)\n1. 2 to Count(2), cost 1\n2. 2 to Count(4), cost 2"
    );
    assert!(
        solution
            .steps()
            .rev()
            .map(|(from, _, to, cost)| (to.0, from.0, cost))
            .eq([(4, 2, 2), (2, 0, 1)])
    );
    let line = solver.stats().to_string();
    assert!(
        line.starts_with("expanded 3, generated 6, added 5, duplicates 2, ")
            && !line.contains('\n'),
        "{line}"
    );
    assert_eq!(solver.stats().branching_factor(), 2.0);
}

#[test]
fn a_plan_is_checked_step_by_step() {
    let world = World::of(&[(0, 1, 2, 3), (1, 2, 4, 1), (1, 2, 1, 3)], &[0; 3], 5);
    let (query, [first, frugal, thirsty]) =
        (Trip(0).search(&world), world.arcs[..].try_into().unwrap());
    let replay = query.replay([first, frugal]).unwrap();
    assert_eq!((replay.is_solution, replay.path.cost(), replay.path.summary().fuel), (true, 6, 4));
    assert!(!query.replay([first]).unwrap().is_solution);
    assert_eq!(query.replay([first, thirsty]).unwrap_err(), ReplayError::Pruned(1));
    assert_eq!(query.replay([first, first]).unwrap_err(), ReplayError::Unavailable(1));

    #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
    #[search(successors = |n| [Unlabelled(n.0 + 1), Unlabelled(n.0 + 2)])]
    struct Unlabelled(u8);
    assert_eq!(Unlabelled(0).search().replay([()]).unwrap_err(), ReplayError::Ambiguous(0));
}

#[derive(Clone, Default)]
struct Cheapest(BTreeSet<(u32, NodeId)>);

impl Frontier<Place> for Cheapest {
    fn push(&mut self, id: NodeId, node: &Node<'_, Place>) {
        self.0.insert((node.score().unwrap(), id));
    }

    fn pop(&mut self) -> Option<NodeId> {
        self.0.pop_first().map(|entry| entry.1)
    }

    fn clear(&mut self) {
        self.0.clear();
    }
}

#[test]
fn a_frontier_that_gives_a_stranger_is_an_error() {
    /// Keeps the last search's nodes.
    struct Stale(Vec<NodeId>);
    impl Frontier<Place> for Stale {
        fn push(&mut self, id: NodeId, _: &Node<'_, Place>) {
            self.0.insert(0, id);
        }
        fn pop(&mut self) -> Option<NodeId> {
            self.0.pop()
        }
        fn clear(&mut self) {}
    }
    let world = misleading();
    let mut solver = Place(0)
        .search(&world)
        .custom_frontier(Stale(Vec::new()))
        .limits(Limits::new().expanded(1));
    assert!(solver.solve().is_err());
    solver.restart(Place(0), &world);
    assert_eq!(solver.solve(), Err(Stop::Invalid(search_runtime::Invalid::UnknownNode)));
}

#[derive(Clone, Copy)]
struct Distances<'a>(&'a RefCell<BTreeSet<(u32, u32)>>);

impl Observer<Place> for Distances<'_> {
    fn observe(&mut self, event: Event<'_, Place>) {
        if let Event::Added(node) = event {
            self.0.borrow_mut().insert((node.estimate(), node.cost()));
        }
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn own_tables_hashers_and_frontiers_find_the_same(world in worlds(8, 18)) {
        let (query, expected) = (Trip(0).search(&world), Trip(0).search(&world).astar().drain());
        prop_assert_eq!(&query.clone().table(BTreeMap::new()).astar().drain(), &expected);
        prop_assert_eq!(&query.hasher(RandomState::new()).astar().drain(), &expected);
        let mut custom: Driven<'_, Place> = Box::new(Place(0).search(&world).custom_frontier(Cheapest::default()));
        prop_assert_eq!(custom.snapshot().solve().ok().map(|path| path.cost()), world.optimum());
        judge(How::BestFirst, &mut custom, &world, &world.solutions());
    }

    #[test]
    fn nearest_is_the_least_estimate_and_then_the_cheapest(world in worlds(8, 18), limit in 0..25_u64) {
        for how in ALL {
            let (added, query) = (RefCell::default(), Place(0).search(&world).limits(Limits::new().expanded(limit)));
            how.on(query.clone().observe(Distances(&added))).drain();
            let mut solver = how.on(query.storage::<search_runtime::Recomputed>());
            prop_assert_eq!(solver.nearest(), None);
            solver.drain();
            let nearest = solver.nearest().unwrap();
            let path = world.follow(0, nearest.actions());
            prop_assert_eq!(Some((world.estimates[path.end], path.cost())), added.take().pop_first(), "{:?}", how);
            prop_assert_eq!(nearest.summary().trail, path.arcs.iter().fold(0, extend_trail));
        }
    }
}
