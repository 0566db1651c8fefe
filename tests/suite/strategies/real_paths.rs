//! Each path that is given exists, and is given once.

use crate::support::*;
use proptest::prelude::*;
use search_runtime::{Invalid, Search, Stop};
use std::collections::{BTreeSet, HashSet};

#[derive(Clone, Debug, PartialEq, Search)]
#[search(key = |x| x.0.abs(), action = i32, goal = |x| x.0.abs() == 6)]
#[search(successors = |x| [1, -1].map(|by| (by, Mirrored(x.0 + by))))]
#[search(predecessors = |x| [1, -1].map(|by| (by, Mirrored(x.0 - by))))]
struct Mirrored(i32);

#[test]
fn steps_are_real_where_equal_states_are_joined() {
    let query = || Mirrored(2).search().max_depth(9);
    let mut paths = vec![
        Mirrored(2).search().bidirectional_dijkstra(Mirrored(-6)).solve().unwrap(),
        Mirrored(2).search().bidirectional_breadth_first(Mirrored(-6)).solve().unwrap(),
        Mirrored(2).search().bidirectional_astar(Mirrored(-6), |_| 0).solve().unwrap(),
    ];
    assert!(paths.iter().all(|path| path.cost() == 4));
    paths.extend(query().also_from([Mirrored(-4)]).optimal_paths().drain().0);
    paths.extend(query().also_from([Mirrored(-4)]).loopless_paths().drain().0);
    for path in paths {
        assert!(path.steps().all(|(from, by, to, _)| from.0 + by == to.0), "{path:?}");
    }
}

/// Its successors come in another order at each call.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
#[search(context = &World, cost = u32, goal = |at, world| world.goals[at.0])]
#[search(successors = |at, world| {
    world.leaving(at.0).map(|arc| (Shuffled(arc.to), arc.cost)).collect::<HashSet<_>>()
})]
struct Shuffled(usize);

fn ids(path: &search_runtime::Solution<Place>) -> Vec<usize> {
    path.actions().iter().map(|arc| arc.id).collect()
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_start_given_twice_counts_once(world in worlds(6, 14)) {
        let (once, twice) = (Place(0).search(&world), Place(0).search(&world).also_from([Place(0)]));
        prop_assert_eq!(twice.clone().optimal_paths().count_paths(), once.clone().optimal_paths().count_paths());
        for how in [How::Loopless, How::OptimalPaths] {
            let [once, twice] = [&once, &twice].map(|query| how.on(query.clone()).drain().0.iter().map(ids).collect::<Vec<_>>());
            prop_assert_eq!(once, twice);
        }
    }

    #[test]
    fn no_strategy_relies_on_the_order_of_successors(world in worlds(6, 16)) {
        let steps = |path: &Path| path.arcs.iter().scan(0, |total, arc| { *total += arc.cost; Some((arc.to, *total)) }).collect::<Vec<_>>();
        let all: BTreeSet<_> = world.solutions().iter().map(steps).collect();
        let is_best = |path: &&Vec<(usize, u32)>| Some(path.last().map_or(0, |step| step.1)) == world.optimum();
        for how in ALL {
            let found = how.on(Shuffled(0).search(&world)).drain().0;
            let mut found: Vec<Vec<_>> = found.iter().map(|path| path.steps().map(|step| (step.2.0, step.3)).collect()).collect();
            found.sort();
            match how {
                How::Loopless => prop_assert_eq!(found, Vec::from_iter(all.clone())),
                How::OptimalPaths => prop_assert_eq!(found, Vec::from_iter(all.iter().filter(is_best).cloned())),
                How::Beam => {}
                _ => prop_assert_eq!(found.is_empty(), all.is_empty()),
            }
        }
    }

    #[test]
    fn a_failed_bidirectional_search_is_as_near_as_astar(world in worlds(8, 14)) {
        let mut world = world;
        let last = world.goals.len() - 1;
        world.arcs.retain(|arc| arc.to != last);
        world.goals.fill(false);
        let (mut both, mut forward) = (Place(0).search(&world).bidirectional_dijkstra(Place(last)), Place(0).search(&world).astar());
        prop_assert!(both.solve().is_err() && forward.solve().is_err());
        let distance = |path: search_runtime::Solution<Place>| (world.estimates[path.states()[path.depth()].0], path.cost());
        prop_assert_eq!(both.nearest().map(distance), forward.nearest().map(distance));
    }

    #[test]
    fn all_paths_to_the_first_goal_are_counted(world in worlds(6, 10)) {
        // A path as long as there are nodes holds a cycle, and one need go round only once.
        let nodes = world.goals.len();
        let visits = |path: &Path, node| path.arcs.iter().filter(|arc| arc.to == node).count() + usize::from(node == 0);
        let paths = world.paths(0, |path, arc| !world.goals[path.end] && visits(path, arc.to) < 2 && path.arcs.len() < 2 * nodes);
        let ends: Vec<_> = paths.iter().filter(|path| world.goals[path.end]).collect();
        let is_endless = ends.iter().any(|path| (0..nodes).any(|node| visits(path, node) > 1));
        let expected = if is_endless { Err(Stop::Invalid(Invalid::EndlessPaths)) } else { Ok(ends.len() as u128) };
        prop_assert_eq!(Place(0).search(&world).count_all_paths(), expected);
    }
}

#[test]
fn counting_all_paths_takes_linear_work() {
    #[derive(Clone, PartialEq, Eq, Hash, Search)]
    #[search(successors = |n| (n.0 + 1..=n.0 + 2).filter(|&n| n <= 150).map(Stair), goal = |n| n.0 == 150)]
    struct Stair(u32);

    let fibonacci = (0..150).fold((1_u128, 1), |(a, b), _| (b, a + b)).0;
    assert_eq!(Stair(0).search().count_all_paths(), Ok(fibonacci));
}
