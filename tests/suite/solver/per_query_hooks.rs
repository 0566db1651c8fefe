//! A query owes nothing to the one before it, and can bring its own goal and heuristic.

use crate::support::*;
use proptest::prelude::*;
use search_runtime::strategy::AStar;
use search_runtime::{Limit, Limits, Search, SolverTo, Stop};
use std::cell::Cell;
use std::hash::{BuildHasher, DefaultHasher};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
#[search(context = u32, successors = |n, len| (n.0 < *len).then_some(Line(n.0 + 1)))]
#[search(goal = |n, len| n.0 == *len, index = |n, _| n.0 as usize, index_len = |_| 1 << 18)]
struct Line(u32);

#[test]
fn more_memory_never_fails_where_less_succeeds() {
    let solves = |kibibytes: usize| {
        let limits = Limits::new().memory(kibibytes << 10);
        Line(0).search(12_500).limits(limits).dijkstra().solve().is_ok()
    };
    let outcomes: Vec<bool> = (1..40).map(|step| solves(64 * step)).collect();
    assert!(outcomes.is_sorted() && !outcomes[0] && outcomes[38], "{outcomes:?}");
}

#[test]
fn a_node_too_wide_for_the_memory_limit_only_pauses_the_search() {
    fn fan(at: u32) -> std::ops::Range<u32> {
        match at {
            0..40 => at + 1..at + 2,
            40 => 41..400_041,
            _ => 0..0,
        }
    }
    #[derive(Clone, PartialEq, Eq, Hash, Search)]
    #[search(successors = |at| fan(at.0).map(Self), goal = |at| at.0 % 200_000 == 42)]
    struct Graph(u32);
    #[derive(Clone, Search)]
    #[search(tree, successors = |at| fan(at.0).map(Self), goal = |at| at.0 % 200_000 == 42)]
    struct Tree(u32);

    macro_rules! resumes {
        ($($state:ident $strategy:ident),*) => {$(
            let mut solver = $state(0).search().$strategy().limits(Limits::new().memory(2 << 20));
            let ends = solver.solutions().map(|found| found.map(|path| path.states()[41].0));
            let mut ends: Vec<_> = ends.collect();
            assert_eq!(ends.pop(), Some(Err(Stop::Limit(Limit::Memory))));
            solver.set_limits(Limits::new());
            ends.extend(solver.solutions().map(|found| found.map(|path| path.states()[41].0)));
            ends.sort_by_key(|end| end.clone().ok());
            assert_eq!((ends, solver.stats().frontier), (vec![Ok(42), Ok(200_042)], 0));
        )*};
    }
    resumes!(Graph astar, Graph breadth_first, Graph ida_star, Tree astar, Tree ida_star);
}

#[test]
fn what_an_earlier_query_left_does_not_count() {
    let mut solver = Line(0).search(100_000).dijkstra();
    solver.solve().unwrap();
    solver.restart(Line(0), 10);
    solver.set_limits(Limits::new().memory(64 << 10));
    assert_eq!(solver.solve().unwrap().cost(), 10);
}

#[test]
fn reaching_all_keeps_the_memory_limit() {
    let mut solver = Line(0).search(200_000).limits(Limits::new().memory(1 << 20)).dijkstra();
    assert_eq!(solver.reach_all().err(), Some(Stop::Limit(Limit::Memory)));
    assert!(solver.stats().bytes <= 1 << 20);
}

#[test]
fn a_late_interrupt_does_not_stop_the_next_query() {
    let mut solver = Line(0).search(3).astar();
    let handle = solver.interrupt_handle();
    solver.solve().unwrap();
    handle.interrupt();
    solver.restart(Line(1), 3);
    assert_eq!(solver.solve().unwrap().cost(), 2);
}

#[test]
fn the_start_waits_in_the_frontier() {
    let world = crate::strategies::misleading();
    for how in ALL {
        let mut solver = how.on(Place(0).search(&world).limits(Limits::new().expanded(0)));
        assert_eq!(solver.frontier_len(), 1, "{how:?}");
        assert_eq!(solver.solve(), Err(Stop::Limit(Limit::Expanded)));
        assert_eq!(solver.frontier_len(), 1, "{how:?}");
    }
}

#[test]
fn ida_star_hashes_with_the_given_hasher() {
    struct Counting<'a>(&'a Cell<u32>);

    impl BuildHasher for Counting<'_> {
        type Hasher = DefaultHasher;

        fn build_hasher(&self) -> DefaultHasher {
            self.0.set(self.0.get() + 1);
            DefaultHasher::new()
        }
    }

    let (world, calls) = (crate::strategies::misleading(), Cell::new(0));
    Place(0).search(&world).hasher(Counting(&calls)).ida_star().solve().unwrap();
    assert!(calls.get() > 3);
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
#[search(context = &World, action = Arc, cost = u32)]
#[search(successors = |at, world| world.leaving(at.0).map(|arc| (arc, Self(arc.to), arc.cost)))]
struct Aimless(usize);

#[test]
fn check_says_that_there_is_no_goal() {
    let world = crate::strategies::misleading();
    let report = Aimless(0).search(&world).check(100).unwrap();
    assert!(!report.has_goal && report.to_string().contains("`goal`"));
    assert!(Aimless(0).search(&world).to(Aimless(1)).check(100).unwrap().has_goal);
}

fn cost_between(world: &World, from: usize, to: usize) -> Option<u32> {
    world.simple_paths(from).iter().filter(|path| path.end == to).map(Path::cost).min()
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn closures_do_what_the_attributes_do(world in worlds(7, 16)) {
        let query = Aimless(0).search(&world).goal(|at| world.goals[at.0]).heuristic(|at| world.estimates[at.0]);
        for how in ALL {
            let (declared, given) = (how.on(Place(0).search(&world)).drain(), how.on(query.clone()).drain());
            prop_assert!(declared.0.into_iter().map(|path| path.into_actions()).eq(given.0.into_iter().map(|path| path.into_actions())));
            prop_assert_eq!((declared.1, declared.2), (given.1, given.2));
        }
    }

    #[test]
    fn one_solver_serves_every_target(world in worlds(7, 16)) {
        let mut solver: SolverTo<'_, Aimless, AStar> = Aimless(0).search(&world).to(Aimless(0)).astar();
        for target in 0..world.goals.len() {
            solver.restart(Aimless(1), &world);
            solver.retarget(Aimless(target));
            let path = solver.solve().ok();
            prop_assert_eq!(path.as_ref().map(|path| path.cost()), cost_between(&world, 1, target));
            if let Some((states, actions)) = path.map(|path| path.into_states_and_actions()) {
                prop_assert_eq!(&states[actions.len()], &Aimless(world.follow(1, &actions).end));
            }
        }
    }

    #[test]
    fn bidirectional_search_finds_the_nearest_of_several_targets(world in worlds(8, 18), share in 0..=4_u32) {
        let mut targets = (0..world.goals.len()).filter(|&node| world.goals[node]).map(Place);
        let (first, query) = (targets.next().unwrap(), Place(0).search(&world));
        // Admissible, and inconsistent.
        let from_start = |at: &Place| cost_between(&world, 0, at.0).unwrap_or(99) * ((share + at.0 as u32) % 5) / 4;
        let blind = query.clone().bidirectional_dijkstra(first).also_to(targets.clone()).solve();
        let guided = query.bidirectional_astar(first, from_start).also_to(targets).solve();
        for path in [blind, guided] {
            prop_assert_eq!(path.ok().map(|path| world.follow(0, path.actions()).cost()), world.optimum());
        }
    }
}
