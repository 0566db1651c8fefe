//! No solution within a bound is lost.

use crate::strategies::judge;
use crate::support::*;
use proptest::prelude::*;
use search_runtime::{Duplicates, Stop};

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn bounds_lose_nothing(
        world in worlds(7, 18),
        max_depth in prop::option::of(0..5_usize),
        max_cost in prop::option::of(0..25_u32),
        policy in prop::sample::select(vec![Duplicates::None, Duplicates::StepBack, Duplicates::AtGeneration, Duplicates::AtExpansion]),
        reopen: bool,
    ) {
        prop_assume!(max_depth.is_some() || (max_cost.is_some() && matches!(policy, Duplicates::AtGeneration | Duplicates::AtExpansion)));
        let is_within = |depth, cost| max_depth.is_none_or(|max| depth <= max) && max_cost.is_none_or(|max| cost <= max);
        let all = world.solutions();
        let expected: Vec<Path> = all.iter().filter(|path| is_within(path.arcs.len(), path.cost())).cloned().collect();
        let mut query = NumberedPlace(0).search(&world).duplicates(policy).reopen(reopen);
        query = max_depth.into_iter().fold(query, |query, max| query.max_depth(max));
        query = max_cost.into_iter().fold(query, |query, max| query.max_cost(max));
        for how in ALL {
            let stop = judge(how, &mut how.on(query.clone()), &world, &expected);
            prop_assert!(stop == Stop::CutOff || !expected.is_empty() || all.is_empty(), "{:?}", how);
            prop_assert!(how.on(query.clone()).drain().0.iter().all(|path| is_within(path.depth(), path.cost())));
        }
    }
}

#[test]
fn a_bound_that_cuts_nothing_ends_as_exhausted() {
    let world = World::of(&[(0, 1, 1, 0), (1, 0, 1, 0)], &[0; 3], 0);
    for how in ALL {
        assert_eq!(
            how.on(Place(0).search(&world).max_depth(5).max_cost(5)).solve(),
            Err(Stop::Exhausted),
            "{how:?}"
        );
        assert_eq!(
            how.on(Place(0).search(&world).max_depth(0)).solve(),
            Err(Stop::CutOff),
            "{how:?}"
        );
    }
}

#[test]
fn a_bound_may_follow_the_strategy_and_starts_the_search_over() {
    let world = World::of(&[(0, 1, 1, 0), (1, 2, 1, 0), (0, 2, 5, 0)], &[0; 3], 0);
    let mut solver = Place(0).search(&world).astar();
    assert_eq!(solver.solve().unwrap().cost(), 2);
    assert_eq!(solver.max_depth(1).solve().unwrap().cost(), 5);
}
