//! Negative steps, against the method of Bellman and Ford and against enumeration.

use crate::engine::pausing::assert_pauses_are_unseen;
use crate::support::*;
use proptest::prelude::*;
use search_runtime::{Invalid, Limits, Search, Stop};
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
        let (paths, stop, _) = Free(0).search(&world).label_correcting().drain();
        let (tenths, float_stop, _) = Tenths(0).search(&world).label_correcting().drain();
        let Some(expected) = bellman_ford(&world) else {
            prop_assert_eq!((paths.len(), stop, float_stop), (0, NEGATIVE_CYCLE, NEGATIVE_CYCLE));
            return Ok(());
        };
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
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn pauses_change_nothing(world in worlds(5, 10)) {
        assert_pauses_are_unseen(&(Box::new(Free(0).search(&world).label_correcting()) as _), 1);
        assert_pauses_are_unseen(&(Box::new(Loaded(0).search(&world).label_correcting()) as _), 1);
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
