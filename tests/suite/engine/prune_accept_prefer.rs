//! `prune`, `accept` and `prefer` lose no optimum.

use crate::strategies::judge;
use crate::support::*;
use proptest::prelude::*;
use search_runtime::{Duplicates, Limit, Limits, Solution, Stop};
use std::collections::BTreeSet;

fn front(solutions: &[(u32, Ledger)]) -> BTreeSet<(u32, Ledger)> {
    let is_beaten =
        |a: &(u32, Ledger)| solutions.iter().any(|b| b != a && b.0 <= a.0 && b.1.covers(a.1));
    solutions.iter().filter(|solution| !is_beaten(solution)).copied().collect()
}

fn points(solutions: Vec<Solution<Voyage>>) -> Vec<(u32, Ledger)> {
    let mut points: Vec<_> =
        solutions.iter().map(|path| (path.cost(), Ledger::from(path.summary()))).collect();
    points.sort();
    points
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_fuel_limit_loses_no_optimum(world in worlds(7, 18), is_late: bool) {
        let fits = |path: &Path| path.arcs.iter().map(|arc| arc.fuel).sum::<u32>() <= world.tank;
        let expected: Vec<Path> = world.solutions().into_iter().filter(fits).collect();
        let policy = if is_late { Duplicates::AtExpansion } else { Duplicates::AtGeneration };
        for how in ALL {
            judge(how, &mut how.on(Trip(0).search(&world).duplicates(policy)), &world, &expected);
            prop_assert!(how.on(Trip(0).search(&world)).drain().0.iter().all(|path| path.summary().fuel <= world.tank));
        }
    }

    #[test]
    fn every_prefer_agrees_with_the_enumeration_of_walks(world in worlds(4, 8)) {
        let walks = world.paths(0, |path, arc| path.arcs.len() < 5 && Ledger::of(path).after(arc).is_feasible(&world));
        let expected: Vec<Path> = walks.into_iter().filter(|path| Ledger::of(path).is_solution(path.end, &world)).collect();
        let query = Voyage(0).search(&world).max_depth(5);
        // The best walk may have a loop.
        for how in ALL.into_iter().filter(|&how| how != How::Loopless) {
            judge(how, &mut how.on(query.clone()), &world, &expected);
            for solution in how.on(query.clone()).drain().0 {
                let path = world.follow(0, solution.actions());
                prop_assert_eq!(Ledger::from(solution.summary()), Ledger::of(&path));
                prop_assert!(expected.iter().any(|known| known.arcs == path.arcs), "{:?}", how);
            }
        }
        let expected: Vec<_> = expected.iter().map(|path| (path.cost(), Ledger::of(path))).collect();
        prop_assert!(points(query.astar().pareto().unwrap()).into_iter().eq(front(&expected)));
    }

    #[test]
    fn the_pareto_front_is_whole_without_a_bound(world in worlds(4, 8)) {
        let (solutions, query) = (Ledger::solutions(&world), Voyage(0).search(&world));
        let expected = Vec::from_iter(front(&solutions));
        prop_assert_eq!(&points(query.clone().astar().pareto().unwrap()), &expected);
        prop_assert_eq!(&points(query.clone().breadth_first().pareto().unwrap()), &expected);
        prop_assert_eq!(&points(query.clone().depth_first().pareto().unwrap()), &expected);
        prop_assert_eq!(&points(query.clone().greedy().pareto().unwrap()), &expected);
        prop_assert_eq!(&points(query.clone().ida_star().pareto().unwrap()), &expected);
        prop_assert_eq!(&points(query.clone().iterative_deepening(0, 2).pareto().unwrap()), &expected);

        let mut paused = query.dijkstra();
        prop_assert_eq!(paused.solve().ok().map(|path| path.cost()), solutions.iter().map(|point| point.0).min());
        let whole = (0..).find_map(|limit| {
            paused.set_limits(Limits::new().expanded(limit));
            paused.pareto().map_err(|stop| assert_eq!(stop, Stop::Limit(Limit::Expanded))).ok()
        });
        prop_assert_eq!(&points(whole.unwrap()), &expected);
    }

    #[test]
    fn the_best_score_is_found_by_any_exhaustive_strategy(world in worlds(7, 16)) {
        let score = |end: usize, cost: u32| cost + 3 * (end as u32 % 3);
        let expected = world.solutions().iter().map(|path| score(path.end, path.cost())).min().ok_or(Stop::Exhausted);
        let scored = |path: &Solution<Place>| score(path.states().last().unwrap().0, path.cost());
        let query = Place(0).search(&world);
        prop_assert_eq!(&query.clone().breadth_first().best_by(scored).map(|path| scored(&path)), &expected);
        prop_assert_eq!(&query.clone().depth_first().best_by(scored).map(|path| scored(&path)), &expected);
        prop_assert_eq!(&query.iterative_deepening(0, 1).best_by(scored).map(|path| scored(&path)), &expected);
    }
}

#[test]
fn a_dearer_path_arrives_where_the_cheapest_is_pruned_later() {
    // Both reach the junction 2. The cheap one has too little fuel left for the last leg.
    let world = World::of(&[(0, 2, 1, 4), (0, 1, 2, 0), (1, 2, 2, 1), (2, 3, 1, 3)], &[0; 4], 5);
    for how in ALL {
        let solution = how.on(Trip(0).search(&world)).solve().unwrap();
        assert_eq!((solution.cost(), solution.summary().fuel), (5, 4), "{how:?}");
    }
}
