//! All optimal paths, the cheapest loopless ones, and paths to every state.

use crate::support::*;
use proptest::prelude::*;
use search_runtime::{Invalid, Problem, Search, Solution, Stop};

fn ids<'a>(paths: impl IntoIterator<Item = &'a [Arc]>) -> Vec<Vec<usize>> {
    let mut ids: Vec<Vec<usize>> =
        paths.into_iter().map(|arcs| arcs.iter().map(|arc| arc.id).collect()).collect();
    ids.sort();
    ids
}

fn assert_same_paths<P: Problem<Action = Arc>>(found: &[Solution<P>], expected: &[Path]) {
    assert_eq!(
        ids(found.iter().map(Solution::actions)),
        ids(expected.iter().map(|path| &path.arcs[..]))
    );
}

fn cheapest(mut paths: Vec<Path>) -> Vec<Path> {
    let optimum = paths.iter().map(Path::cost).min();
    paths.retain(|path| Some(path.cost()) == optimum);
    paths
}

/// Few distinct costs make many ties.
fn tied_worlds() -> impl Strategy<Value = World> {
    worlds(7, 20).prop_map(|mut world| {
        world.arcs.iter_mut().for_each(|arc| arc.cost = arc.cost.min(1));
        world.estimates.iter_mut().for_each(|estimate| *estimate = (*estimate).min(1));
        world
    })
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn optimal_paths_are_listed_and_counted(world in tied_worlds()) {
        let expected = cheapest(world.solutions());
        let mut solver = Place(0).search(&world).optimal_paths();
        assert_same_paths(&solver.clone().drain().0, &expected);
        prop_assert_eq!(solver.count_paths(), Ok(expected.len() as u128));
        prop_assert_eq!(solver.count_paths(), Ok(expected.len() as u128));

        let fits = |path: &Path| path.arcs.len() <= 3 && path.arcs.iter().map(|arc| arc.fuel).sum::<u32>() <= world.tank;
        let expected = cheapest(world.solutions().into_iter().filter(fits).collect());
        let mut solver = Trip(0).search(&world).max_depth(3).optimal_paths();
        assert_same_paths(&solver.clone().drain().0, &expected);
        prop_assert_eq!(solver.count_paths(), Ok(expected.len() as u128));
    }

    #[test]
    fn loopless_paths_are_all_listed(world in worlds(6, 14)) {
        assert_same_paths(&How::Loopless.on(Place(0).search(&world)).drain().0, &world.solutions());
    }

    #[test]
    fn loopless_paths_stay_loopless_where_a_loop_would_pay(world in worlds(5, 10)) {
        let is_new = |path: &Path, arc: &Arc| arc.to != 0 && path.arcs.iter().all(|earlier| earlier.to != arc.to);
        let paths = world.paths(0, |path, arc| is_new(path, arc) && Ledger::of(path).after(arc).is_feasible(&world));
        let expected: Vec<Path> = paths.into_iter().filter(|path| Ledger::of(path).is_solution(path.end, &world)).collect();
        let found = How::Loopless.on(Voyage(0).search(&world)).drain().0;
        assert_same_paths(&found, &expected);
        prop_assert!(found.is_sorted_by_key(Solution::cost));
    }

    #[test]
    fn every_state_gets_its_best_path(world in worlds(8, 18)) {
        let paths = world.simple_paths(0);
        let (mut cheapest, mut shortest) = (Place(0).search(&world).dijkstra(), NumberedPlace(0).search(&world).breadth_first());
        let (cheapest, shortest) = (cheapest.reach_all().unwrap(), shortest.reach_all().unwrap());
        for node in 0..world.goals.len() {
            let arriving = || paths.iter().filter(move |path| path.end == node);
            prop_assert_eq!(cheapest.cost_to(&Place(node)), arriving().map(Path::cost).min());
            let path = cheapest.path_to(&Place(node)).map(|path| world.follow(0, path.actions()));
            prop_assert_eq!(path.map(|path| (path.end, path.cost())), arriving().map(|path| (node, path.cost())).min());
            prop_assert_eq!(shortest.path_to(&NumberedPlace(node)).map(|path| path.depth()), arriving().map(|path| path.arcs.len()).min());
        }
        prop_assert!(cheapest.iter().all(|(place, cost)| cheapest.cost_to(place) == Some(cost)));
        prop_assert_eq!(cheapest.len(), shortest.len());
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
#[search(context = i32, successors = |at, _| [(1, 0), (0, 1), (-1, 0), (0, -1)].map(|(x, y)| Corner(at.0 + x, at.1 + y)))]
#[search(goal = |at, side| (at.0, at.1) == (*side, *side), heuristic = |at, side| at.0.abs_diff(*side) + at.1.abs_diff(*side))]
struct Corner(i32, i32);

#[test]
fn lattice_paths_are_counted_without_being_listed() {
    let binomial = (1..=40).fold(1_u128, |product, step| product * (40 + step) / step);
    let mut solver = Corner(0, 0).search(40).optimal_paths();
    assert_eq!(solver.count_paths(), Ok(binomial));
    assert!(solver.solutions().take(5).all(|path| path.unwrap().depth() == 80));
    assert_eq!(
        Corner(0, 0).search(70).optimal_paths().count_paths(),
        Err(Stop::Invalid(Invalid::TooManyPaths))
    );
}

#[test]
fn a_tree_lists_its_paths_too() {
    #[derive(Clone, Search)]
    #[search(tree, successors = |n| [1, 2].map(|coin| Change(n.0 + coin)), goal = |n| n.0 == 5, prune = |node| node.state().0 > 5)]
    struct Change(u32);

    assert_eq!(Change(0).search().optimal_paths().count_paths(), Ok(3));
    let depths: Vec<usize> =
        Change(0).search().loopless_paths().solutions().map(|path| path.unwrap().depth()).collect();
    assert_eq!(depths, [3, 3, 3, 4, 4, 4, 4, 5]);
    assert_eq!(Change(0).search().ida_star().solutions().count(), 8);
    assert_eq!(Change(0).search().iterative_deepening(1, 2).solutions().count(), 8);
}
