//! Every strategy against the enumeration of all paths.

use crate::support::*;
use proptest::prelude::*;
use search_runtime::{Duplicates, Problem, Stop};
use std::collections::BTreeSet;

/// Checks a whole search against the solutions that lie within its bounds.
pub fn judge<'c, P>(how: How, solver: &mut Driven<'c, P>, world: &World, expected: &[Path]) -> Stop
where
    P: Problem<Action = Arc, Cost = u32, Error = std::convert::Infallible> + 'c,
{
    let (found, stop, _) = solver.drain();
    let optimum = expected.iter().map(Path::cost).min();
    for solution in &found {
        let path = world.follow(0, solution.actions());
        assert!(world.goals[path.end], "{how:?}");
        assert_eq!(
            (solution.cost(), solution.states().len()),
            (path.cost(), path.arcs.len() + 1),
            "{how:?}"
        );
        assert!(solution.lower_bound() <= optimum && optimum <= Some(solution.cost()), "{how:?}");
    }
    assert!(stop.is_finished(), "{how:?}: {stop}");
    assert!(optimum.is_none() || solver.lower_bound() <= optimum, "{how:?}");
    if how == How::Beam && stop == Stop::CutOff {
        return stop;
    }
    assert_eq!(found.is_empty(), expected.is_empty(), "{how:?}");
    let Some(first) = found.first() else { return stop };
    if how.is_first_optimal() {
        assert_eq!((Some(first.cost()), first.is_optimal()), (optimum, true), "{how:?}");
        assert!(found.is_sorted_by_key(|solution| solution.cost()), "{how:?}");
    }
    if how.is_last_optimal() {
        let last = solver.last_solution().unwrap();
        assert_eq!((Some(last.cost()), last.is_optimal()), (optimum, true), "{how:?}");
        assert!(found.is_sorted_by(|a, b| a.cost() > b.cost()), "{how:?}");
    }
    if how.is_first_shortest() {
        assert_eq!(
            Some(first.depth()),
            expected.iter().map(|path| path.arcs.len()).min(),
            "{how:?}"
        );
    }
    if how == How::Weighted {
        assert!(first.cost() <= 2 * first.lower_bound().unwrap());
    }
    stop
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn each_strategy_keeps_its_promise(world in worlds(8, 18)) {
        let expected = world.solutions();
        for how in ALL {
            let stop = judge(how, &mut how.on(Place(0).search(&world)), &world, &expected);
            prop_assert!(stop == Stop::Exhausted || how == How::Beam);
            judge(how, &mut how.on(Place(0).search(&world).duplicates(Duplicates::AtExpansion)), &world, &expected);
            judge(how, &mut how.on(Place(0).search(&world).duplicates(Duplicates::AtGeneration)), &world, &expected);
        }
    }

    #[test]
    fn a_dense_table_searches_as_a_hashed_one(world in worlds(8, 18)) {
        for how in ALL {
            let query = NumberedPlace(0).search(&world).duplicates(Duplicates::AtGeneration);
            let (dense, _, dense_counts) = how.on(query).drain();
            let (hashed, _, hashed_counts) = how.on(Place(0).search(&world).duplicates(Duplicates::AtGeneration)).drain();
            prop_assert!(dense.iter().map(|path| path.actions()).eq(hashed.iter().map(|path| path.actions())));
            prop_assert_eq!(dense_counts, hashed_counts);
            judge(how, &mut how.on(NumberedPlace(0).search(&world)), &world, &world.solutions());
        }
    }

    #[test]
    fn solving_again_gives_each_goal_once_even_behind_goals(world in worlds(8, 18)) {
        let paths = world.solutions();
        let goals: BTreeSet<usize> = paths.iter().map(|path| path.end).collect();
        for how in [How::BreadthFirst, How::DepthFirst, How::Dijkstra, How::AStar, How::IdaStar, How::Deepening] {
            let found = how.on(Place(0).search(&world)).drain().0;
            let mut ends: Vec<usize> = found.iter().map(|path| path.states().last().unwrap().0).collect();
            for (solution, end) in found.iter().zip(&ends).filter(|_| how.is_first_optimal()) {
                prop_assert_eq!(Some(solution.cost()), paths.iter().filter(|path| path.end == *end).map(Path::cost).min());
            }
            ends.sort();
            prop_assert!(ends.iter().eq(&goals), "{:?}", how);
        }
    }

    #[test]
    fn blind_searches_expand_each_state_once(world in worlds(8, 18)) {
        let reachable: BTreeSet<usize> = world.simple_paths(0).iter().map(|path| path.end).collect();
        for how in [How::BreadthFirst, How::DepthFirst, How::Dijkstra, How::Greedy] {
            prop_assert_eq!(how.on(Place(0).search(&world)).drain().2.expanded, reachable.len() as u64);
        }
    }

    #[test]
    fn a_restarted_solver_is_as_good_as_new(first in worlds(8, 18), second in worlds(8, 18), solves in 0..3) {
        for how in ALL {
            let mut dense = how.on(NumberedPlace(0).search(&first).also_from([NumberedPlace(1)]));
            let mut labelled = how.on(Trip(0).search(&first));
            for _ in 0..solves {
                let _ = (dense.solve(), labelled.solve());
            }
            dense.restart(NumberedPlace(0), &second);
            labelled.restart(Trip(0), &second);
            prop_assert_eq!(dense.drain(), how.on(NumberedPlace(0).search(&second)).drain());
            prop_assert_eq!(labelled.drain(), how.on(Trip(0).search(&second)).drain());
        }
    }

    #[test]
    fn several_starts_give_the_best_of_each(world in worlds(8, 14)) {
        let paths = [world.simple_paths(0), world.simple_paths(1)].concat();
        let optimum = paths.iter().filter(|path| world.goals[path.end]).map(Path::cost).min();
        for how in ALL.into_iter().filter(|how| how.is_first_optimal() || how.is_last_optimal()) {
            let found = how.on(Place(0).search(&world).also_from([Place(1)])).drain().0;
            prop_assert_eq!(found.iter().map(|path| path.cost()).min(), optimum, "{:?}", how);
        }
    }

    #[test]
    fn deepening_is_complete_with_any_stride(world in worlds(8, 18), first in 0..5_usize, increment in 1..4_usize) {
        let shortest = world.solutions().iter().map(|path| path.arcs.len()).min();
        let found = Place(0).search(&world).iterative_deepening(first, increment).solve().ok();
        prop_assert_eq!(found.is_some(), shortest.is_some());
        prop_assert!(found.is_none_or(|path| path.depth() <= first.max(shortest.unwrap() + increment - 1)));
    }

    #[test]
    fn two_searches_meet_on_a_best_path(world in worlds(8, 20), target in 0..2_usize, max_depth in 0..5_usize) {
        let target = target * (world.goals.len() - 1);
        let paths: Vec<Path> = world.simple_paths(0).into_iter().filter(|path| path.end == target).collect();
        let mut cheapest = Place(0).search(&world).bidirectional_dijkstra(Place(target));
        let found = cheapest.solve().ok();
        prop_assert_eq!(found.as_ref().map(|path| path.cost()), paths.iter().map(Path::cost).min());
        prop_assert_eq!(cheapest.solve().err(), Some(Stop::Exhausted));
        if let Some(found) = found {
            let path = world.follow(0, found.actions());
            prop_assert_eq!((path.end, path.cost(), found.is_optimal()), (target, found.cost(), true));
            prop_assert_eq!(found.summary().trail, path.arcs.iter().fold(0, extend_trail));
        }
        let shortest = NumberedPlace(0).search(&world).bidirectional_breadth_first(NumberedPlace(target)).solve();
        prop_assert_eq!(shortest.ok().map(|path| path.depth()), paths.iter().map(|path| path.arcs.len()).min());

        let fits = |path: &&Path| path.arcs.len() <= max_depth && path.arcs.iter().map(|arc| arc.fuel).sum::<u32>() <= world.tank;
        let steered = Trip(0).search(&world).max_depth(max_depth).bidirectional_dijkstra(Trip(target)).solve();
        prop_assert_eq!(steered.ok().map(|path| path.cost()), paths.iter().filter(fits).map(Path::cost).min());
    }
}

/// The estimate at 1 hides the cheap way to 3 until 3 has been expanded.
pub fn misleading() -> World {
    World::of(
        &[(0, 1, 1, 0), (0, 2, 1, 0), (1, 3, 1, 0), (2, 3, 3, 0), (3, 4, 5, 0)],
        &[0, 6, 0, 0, 0],
        9,
    )
}

#[test]
fn astar_reopens_and_counts_cheaper_paths_either_way() {
    let world = misleading();
    for policy in [Duplicates::AtGeneration, Duplicates::AtExpansion] {
        for (reopen, cost, reopened) in [(true, 7, 1), (false, 9, 0)] {
            let mut solver = Place(0).search(&world).astar().duplicates(policy).reopen(reopen);
            let (solution, stats) = (solver.solve().unwrap(), solver.stats());
            assert_eq!((solution.cost(), solution.is_optimal()), (cost, reopen));
            assert_eq!((stats.reopened, stats.cheaper_to_closed), (reopened, 1));
        }
    }
}

#[test]
fn depth_first_follows_the_first_successor_all_the_way() {
    let world = World::of(
        &[(0, 1, 1, 0), (0, 2, 1, 0), (0, 3, 1, 0), (1, 2, 1, 0), (2, 3, 1, 0)],
        &[0; 4],
        0,
    );
    assert_eq!(
        Place(0).search(&world).depth_first().solve().unwrap().states(),
        [0, 1, 2, 3].map(Place)
    );
}

#[test]
fn a_beam_keeps_its_width() {
    let arcs = [(0, 1, 1, 0), (0, 2, 2, 0), (0, 3, 3, 0), (3, 4, 1, 0)];
    let world = World::of(&arcs, &[0; 5], 0);
    assert_eq!(Place(0).search(&world).beam(2).solve(), Err(Stop::CutOff));
    assert_eq!(Place(0).search(&world).beam(3).solve().unwrap().cost(), 4);
    let mut widening = Place(0).search(&world).anytime_beam(1);
    assert_eq!((widening.solve().unwrap().cost(), widening.stats().iterations), (4, 3));
}

#[test]
fn huge_costs_on_side_roads_do_not_end_a_meeting_by_steps_early() {
    let huge = u32::MAX / 2 + 9;
    let mut rng = 7_u32;
    let mut roll = |below: u32| {
        rng = rng.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (rng >> 16) % below
    };
    for _ in 0..3000 {
        let arcs: Vec<_> = (0..16)
            .map(|_| (roll(9) as usize, roll(9) as usize, if roll(5) == 0 { huge } else { 1 }, 0))
            .collect();
        let world = World::of(&arcs, &[0; 9], 0);
        let shortest = world.solutions().iter().map(|path| path.arcs.len()).min();
        match Place(0).search(&world).bidirectional_breadth_first(Place(8)).solve() {
            Err(Stop::Invalid(cause)) => assert_eq!(cause, search_runtime::Invalid::CostOverflow),
            found => assert_eq!(found.ok().map(|path| path.depth()), shortest),
        }
    }
}
