//! Negative steps, against the method of Bellman and Ford and against enumeration.

use crate::engine::pausing::assert_pauses_are_unseen;
use crate::support::*;
use proptest::prelude::*;
use search_runtime::{Flaw, Invalid, Limit, Limits, Search, Stop};
use std::collections::BTreeSet;

const NEGATIVE_CYCLE: Stop = Stop::Invalid(Invalid::NegativeCycle);

/// A [`World`]'s cost less a prize, which makes about a third of the steps negative.
fn signed(arc: &Arc) -> i32 {
    arc.cost as i32 - 2 * arc.charge.max(0)
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
#[search(context = &World, action = Arc, cost = i32, goal = |at, world| world.goals[at.0])]
#[search(successors = |at, world| world.leaving(at.0).map(|arc| (arc, Self(arc.to), signed(&arc))))]
struct Free(usize);

#[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
#[search(context = &World, action = Arc, cost = f64, goal = |at, world| world.goals[at.0])]
#[search(successors = |at, world| world.leaving(at.0).map(|arc| (arc, Self(arc.to), f64::from(signed(&arc)) * 0.1)))]
struct Tenths(usize);

/// Each step adds to the load, so the tank bounds every cycle.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
#[search(context = &World, action = Arc, cost = i32, goal = |at, world| world.goals[at.0])]
#[search(successors = |at, world| world.leaving(at.0).map(|arc| (arc, Self(arc.to), signed(&arc))))]
#[search(summary(load: u32, until_expanded, step = |load, step, _| load + 2 + step.action.fuel, prefer = less))]
#[search(summary(is_odd: bool, cached, step = |is_odd, _, _| !is_odd, prefer = equal))]
#[search(prune = |node, world| node.summary().load > world.tank)]
#[search(accept = |node, world| !(world.wants_even && node.summary().is_odd))]
struct Loaded(usize);

/// What two solutions of [`Loaded`] are compared by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Label {
    cost: i32,
    end: usize,
    load: u32,
    is_odd: bool,
}

impl Label {
    fn of(path: &search_runtime::Solution<Loaded>) -> Self {
        let (end, summary) = (path.states().last().unwrap().0, path.summary());
        Self { cost: path.cost(), end, load: summary.load, is_odd: summary.is_odd }
    }

    fn dominates(self, other: Self) -> bool {
        (self.end, self.is_odd) == (other.end, other.is_odd)
            && self.cost <= other.cost
            && self.load <= other.load
    }
}

fn cost_of(path: &Path) -> i32 {
    path.arcs.iter().map(signed).sum()
}

fn load_of(path: &Path) -> u32 {
    path.arcs.iter().map(|arc| 2 + arc.fuel).sum()
}

/// The cost of each goal that can be reached, in order, or `None` if there is a negative cycle.
fn bellman_ford(world: &World) -> Option<Vec<i32>> {
    let mut costs = vec![None; world.goals.len()];
    costs[0] = Some(0);
    for _ in 0..=costs.len() {
        let before = costs.clone();
        for arc in &world.arcs {
            let through = costs[arc.from].map(|cost| cost + signed(arc));
            costs[arc.to] = costs[arc.to].into_iter().chain(through).min();
        }
        if costs == before {
            let mut goals: Vec<i32> = costs
                .iter()
                .zip(&world.goals)
                .filter_map(|(cost, &is)| cost.filter(|_| is))
                .collect();
            goals.sort_unstable();
            return Some(goals);
        }
    }
    None
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn it_agrees_with_bellman_ford(world in worlds(8, 18)) {
        let mut solver = Free(0).search(&world).label_correcting();
        let (paths, stop, _) = solver.drain();
        let (tenths, float_stop, _) = Tenths(0).search(&world).label_correcting().drain();
        let Some(expected) = bellman_ford(&world) else {
            prop_assert_eq!((paths.len(), stop, float_stop), (0, NEGATIVE_CYCLE, NEGATIVE_CYCLE));
            let cycle = solver.negative_cycle().unwrap();
            let least = |from: &Free, to: &Free| world.leaving(from.0).filter(|arc| arc.to == to.0).map(|arc| signed(&arc)).min();
            let steps = cycle.iter().zip(cycle.iter().cycle().skip(1));
            prop_assert!(steps.map(|(from, to)| least(from, to).unwrap()).sum::<i32>() < 0);
            prop_assert_eq!(BTreeSet::from_iter(cycle.iter().map(|at| at.0)).len(), cycle.len());
            solver.restart(Free(0), &world);
            prop_assert_eq!(solver.negative_cycle(), None);
            prop_assert_eq!(solver.as_found().last(), Some(Err(NEGATIVE_CYCLE)));
            return Ok(());
        };
        prop_assert_eq!(solver.negative_cycle(), None);
        prop_assert_eq!((stop, float_stop), (Stop::Exhausted, Stop::Exhausted));
        prop_assert!(paths.iter().all(|path| cost_of(&world.follow(0, path.actions())) == path.cost()));
        prop_assert!(paths.iter().map(|path| path.cost()).eq(expected.iter().copied()));
        prop_assert!(tenths.iter().map(|path| (path.cost() * 10.0).round() as i32).eq(expected));
    }

    #[test]
    fn a_load_makes_negative_cycles_legal(world in worlds(5, 10)) {
        let mut solutions = world.paths(0, |path, arc| load_of(path) + 2 + arc.fuel <= world.tank);
        solutions.retain(|path| world.goals[path.end] && !(world.wants_even && path.arcs.len() % 2 == 1));
        let all: BTreeSet<_> = solutions.iter().map(|path| (cost_of(path), load_of(path), path.arcs.len() % 2 == 1)).collect();
        let is_beaten = |a: &(i32, u32, bool)| all.iter().any(|b| b != a && b.0 <= a.0 && b.1 <= a.1 && b.2 == a.2);

        let mut solver = Loaded(0).search(&world).label_correcting();
        prop_assert_eq!(solver.solve().ok().map(|path| path.cost()), all.first().map(|best| best.0));
        let mut front: Vec<_> = solver.pareto().unwrap().iter().map(|path| (path.cost(), path.summary().load, path.summary().is_odd)).collect();
        front.sort_unstable();
        prop_assert!(front.iter().eq(all.iter().filter(|path| !is_beaten(path))));
    }

    #[test]
    fn bounds_lose_no_solution(world in worlds(5, 9), max_cost in -4..8) {
        let paths = world.paths(0, |path, _| path.arcs.len() < 4);
        let best = paths.iter().filter(|path| world.goals[path.end]).map(cost_of).min();
        let found = Free(0).search(&world).max_depth(4).max_cost(max_cost).label_correcting().solve();
        prop_assert_eq!(found.ok().map(|path| path.cost()), best.filter(|&cost| cost <= max_cost));
    }

    #[test]
    fn max_depth_gives_no_dominated_goal(world in worlds(5, 9)) {
        let paths = world.paths(0, |path, _| path.arcs.len() < 4);
        let best_at = |goal| paths.iter().filter(|path| path.end == goal && world.goals[goal]).map(cost_of).min();
        let mut expected: Vec<i32> = (0..world.goals.len()).filter_map(best_at).collect();
        expected.sort_unstable();
        let found = Free(0).search(&world).max_depth(4).label_correcting().drain().0;
        prop_assert_eq!(Vec::from_iter(found.iter().map(|path| path.cost())), expected);

        let [free, bounded] = [None, Some(100)].map(|max_depth| {
            let query = max_depth.into_iter().fold(Loaded(0).search(&world), |query, max| query.max_depth(max));
            let mut labels = Vec::from_iter(query.label_correcting().drain().0.iter().map(Label::of));
            labels.sort_unstable();
            labels
        });
        prop_assert_eq!(free, bounded);
    }

    #[test]
    fn as_found_gives_what_no_earlier_solution_dominates(world in worlds(5, 10), max_cost in -6..10, max_depth in prop::option::of(0..5_usize)) {
        let fits = |path: &Path, arc: &Arc| load_of(path) + 2 + arc.fuel <= world.tank && max_depth.is_none_or(|max| path.arcs.len() < max);
        let label = |path: &Path| Label { cost: cost_of(path), end: path.end, load: load_of(path), is_odd: path.arcs.len() % 2 == 1 };
        let mut all = Vec::from_iter(world.paths(0, fits).iter().map(label));
        all.retain(|label| world.goals[label.end] && !(world.wants_even && label.is_odd) && label.cost <= max_cost);

        let query = max_depth.into_iter().fold(Loaded(0).search(&world).max_cost(max_cost), |query, max| query.max_depth(max));
        let mut solver = query.clone().label_correcting();
        let paths: Vec<_> = solver.as_found().map(Result::unwrap).collect();
        let found = Vec::from_iter(paths.iter().map(Label::of));
        for (place, path) in paths.iter().enumerate() {
            prop_assert_eq!(label(&world.follow(0, path.actions())), found[place]);
            prop_assert!(all.contains(&found[place]) && !path.is_optimal());
            prop_assert!(!found[..place].iter().any(|earlier| earlier.dominates(found[place])));
        }
        prop_assert!(all.iter().all(|&label| found.iter().any(|found| found.dominates(label))));
        prop_assert_eq!(solver.as_found().count(), 0);
        prop_assert_eq!(solver.drain(), query.label_correcting().drain());
    }

    #[test]
    fn check_and_replay_follow_negative_steps(world in worlds(5, 10)) {
        let query = Loaded(0).search(&world);
        let check = query.clone().label_correcting().check(1000).unwrap();
        prop_assert!(check.is_clean() && check.is_complete, "{}", check);

        let strict = query.check(1000).unwrap();
        let walks = world.paths(0, |path, arc| load_of(path) + 2 + arc.fuel <= world.tank);
        let is_met = walks.iter().flat_map(|path| world.leaving(path.end)).any(|arc| signed(&arc) < 0);
        let flaws = Vec::from_iter(strict.findings.iter().map(|finding| finding.flaw));
        prop_assert_eq!(flaws, Vec::from_iter(is_met.then_some(Flaw::Invalid(Invalid::NegativeStep))));
        prop_assert_eq!(strict.expanded, check.expanded);

        let replayed = |path: &Path| query.replay(&path.arcs).unwrap().path.cost();
        prop_assert!(walks.iter().take(50).all(|path| replayed(path) == cost_of(path)));
        for path in Tenths(0).search(&world).max_depth(9).label_correcting().drain().0 {
            if path.actions().iter().any(|arc| signed(arc) < 0) {
                let replay = Tenths(0).search(&world).replay(path.actions()).unwrap();
                prop_assert_eq!(replay.path.costs(), path.costs());
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn pauses_change_nothing(world in worlds(5, 10)) {
        assert_pauses_are_unseen(&(Box::new(Free(0).search(&world).label_correcting()) as _), 1);
        assert_pauses_are_unseen(&(Box::new(Loaded(0).search(&world).label_correcting()) as _), 1);
        assert_pauses_are_unseen(&(Box::new(Loaded(0).search(&world).max_depth(3).label_correcting()) as _), 1);
    }

    #[test]
    fn as_found_goes_on_after_a_pause(world in worlds(5, 10)) {
        let fresh = Loaded(0).search(&world).label_correcting();
        let expected: Vec<_> = fresh.clone().as_found().collect();
        for kind in 0..3 {
            let (mut solver, mut found) = (fresh.clone(), Vec::new());
            for allowed in 0.. {
                let limits = [Limits::new().expanded(allowed), Limits::new().generated(allowed), Limits::new().memory(allowed as usize * 400)];
                solver.set_limits(limits[kind]);
                found.extend(std::iter::from_fn(|| solver.as_found().next().filter(Result::is_ok)));
                match solver.as_found().next() {
                    Some(pause) => prop_assert!(matches!(pause, Err(Stop::Limit(_)))),
                    None => break,
                }
            }
            prop_assert_eq!(&found, &expected);
        }
    }
}

#[test]
fn a_slightly_negative_cycle_is_found_without_wearing_it_down() {
    const LEN: i64 = 300;

    /// A ring whose steps add up to -1, far above the least integer.
    #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
    #[search(cost = i64, successors = |at| [(Ring((at.0 + 1) % LEN), if at.0 == 0 { -LEN } else { 1 })])]
    struct Ring(i64);

    let query = Ring(0).search().limits(Limits::new().expanded(3 * LEN as u64));
    assert_eq!(query.clone().label_correcting().solve(), Err(NEGATIVE_CYCLE));
    let refusal = query.dijkstra().solve().unwrap_err();
    assert_eq!(refusal, Stop::Invalid(Invalid::NegativeStep));
    assert!(refusal.to_string().contains("`label_correcting`"));
}

#[test]
fn as_found_does_not_wait_for_the_search_or_even_the_expansion() {
    #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
    #[search(cost = i32, successors = |at| [1, 2].map(|by| (Endless(2 * at.0 + by), -1)), goal = |at| at.0 % 2 == 1)]
    struct Endless(u64);

    let mut solver = Endless(0).search().label_correcting().limits(Limits::new().generated(1));
    let costs: Vec<_> = solver.as_found().map(|path| path.map(|path| path.cost())).collect();
    assert_eq!(costs, [Ok(-1), Err(Stop::Limit(Limit::Generated))]);
    solver.set_limits(Limits::new());
    assert_eq!(solver.as_found().nth(1).unwrap().unwrap().cost(), -2);
    assert_eq!((solver.stats().expanded, solver.upper_bound()), (3, Some(-2)));
}

#[test]
fn as_found_leaves_solve_the_optimum_that_solvable_found() {
    let world = World::of(&[(0, 2, 10, 0), (0, 1, 1, 0), (1, 2, 1, 0)], &[0; 3], 0);
    let mut solver = Free(0).search(&world).label_correcting();
    assert_eq!(solver.solvable(), Ok(true));
    assert_eq!(solver.as_found().next().unwrap().unwrap().cost(), 10);
    assert_eq!(solver.solve().unwrap().cost(), 2);
}

#[test]
fn a_counterexample_shows_its_costs_and_summaries() {
    const ARCS: [&[(u32, usize, i32)]; 3] = [&[(4, 1, -2), (1, 1, -1)], &[(3, 2, -1)], &[]];

    #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
    #[search(action = u32, cost = i32, goal = |at| at.0 == 2)]
    #[search(successors = |at| ARCS[at.0].iter().map(|&(load, to, cost)| (load, Van(to), cost)))]
    #[search(summary(load: u32, cached, step = |load, step| load + step.action, prefer = greater))]
    #[search(prune = |node| node.summary().load > 5)]
    struct Van(usize);

    assert_eq!(
        Van(0).search().label_correcting().check(100).unwrap().findings[0].to_string(),
        "`prefer` drops the first of these paths for the second, which fares worse:
  [Van(0), Van(1), Van(2)]
    Van(0), cost 0, VanSummary { load: 0 }
    Van(1), cost -1, VanSummary { load: 1 }
    Van(2), cost -2, VanSummary { load: 4 }
  [Van(0), Van(1), Van(2)]
    Van(0), cost 0, VanSummary { load: 0 }
    Van(1), cost -2, VanSummary { load: 4 }
    Van(2), cost -3, VanSummary { load: 7 }"
    );
}
