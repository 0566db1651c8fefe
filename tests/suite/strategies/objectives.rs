//! Fronts, gains and costs that depend on the path, against enumeration.

use crate::support::*;
use proptest::prelude::*;
use search_runtime::{
    Checkpoint, Cost, Duplicates, Flaw, Invalid, Limits, Recomputed, Search, Stop,
};
use std::collections::BTreeSet;

macro_rules! on_world {
    ($(#[$attribute:meta])* $name:ident) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Search)]
        #[search(context = &World, action = Arc, cost = u32, goal = |at, world| world.goals[at.0])]
        #[search(successors = |at, world| world.leaving(at.0).map(|arc| (arc, Self(arc.to), arc.cost)))]
        $(#[$attribute])*
        struct $name(usize);
    };
}

fn drain(arc: &Arc) -> u32 {
    (arc.charge + 2) as u32
}

on_world!(
    #[search(heuristic = |at, world| world.estimates[at.0])]
    #[search(summary(fuel: u32, cached, step = |fuel, step, _| fuel + step.action.fuel, prefer = less, best_case = |fuel, _, _| *fuel))]
    OneMore
);
on_world!(
    #[search(heuristic = |at, world| world.estimates[at.0])]
    #[search(summary(fuel: u32, cached, step = |fuel, step, _| fuel + step.action.fuel, prefer = less, best_case = |fuel, _, _| *fuel))]
    #[search(summary(left: i32, cached, step = |left, step, _| left - drain(step.action) as i32, prefer = greater, best_case = |left, _, _| *left))]
    TwoMore
);
on_world!(
    /// Only its parity at the end is known to match, so its `best_case` alone may drop nothing.
    #[search(summary(fuel: u32, cached, step = |fuel, step, _| fuel + step.action.fuel, prefer = less, best_case = |fuel, _, _| *fuel))]
    #[search(summary(is_odd: bool, cached, step = |is_odd, _, _| !is_odd, prefer = equal))]
    Parity
);
on_world!(
    /// Ferries leave when the time is a multiple of five.
    #[search(summary(time: u32, cached, step = |time, step, _| time + step.cost, prefer = less))]
    #[search(path_cost = |summary, step, _| crossing(summary.time, step.action))]
    #[search(path_heuristic = |node, world| match world.goals[node.state().0] {
        true => 0,
        false => node.summary().time.next_multiple_of(5) - node.summary().time,
    })]
    Ferry
);
on_world!(
    /// A heavier load makes each step cheaper, against its `prefer`.
    #[search(summary(load: u32, cached, step = |load, step, _| load + step.action.fuel, prefer = less))]
    #[search(path_cost = |summary, _, _| 20_u32.saturating_sub(summary.load))]
    Perverse
);

fn crossing(time: u32, arc: &Arc) -> u32 {
    time.next_multiple_of(5) - time + arc.cost
}

fn fuel(path: &Path) -> u32 {
    path.arcs.iter().map(|arc| arc.fuel).sum()
}

fn front(points: impl Iterator<Item = [u32; 3]>) -> Vec<[u32; 3]> {
    let points: BTreeSet<_> = points.collect();
    let covers = |a: &[u32; 3], b: &[u32; 3]| a != b && (0..3).all(|part| a[part] <= b[part]);
    points.iter().copied().filter(|b| !points.iter().any(|a| covers(a, b))).collect()
}

/// Arcs lead only upward, so no cycle gains.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
#[search(maximize, context = &World, action = Arc, cost = u32, goal = |at, world| world.goals[at.0])]
#[search(successors = |at, world| world.leaving(at.0).filter(|arc| arc.to > arc.from).map(|arc| (arc, Self(arc.to), arc.cost)))]
#[search(heuristic = |at, world| most_gained(world, at.0, u32::MAX).unwrap_or(0) + world.estimates[at.0] % 7)]
#[search(summary(fuel: u32, cached, step = |fuel, step, _| fuel + step.action.fuel, prefer = less))]
#[search(prune = |node, world| node.summary().fuel > world.tank)]
struct Harvest(usize);

fn most_gained(world: &World, from: usize, tank: u32) -> Option<u32> {
    let paths = world.paths(from, |path, arc| arc.to > arc.from && fuel(path) + arc.fuel <= tank);
    paths.iter().filter(|path| world.goals[path.end]).map(Path::cost).max()
}

/// The narrowest arc of a path. A wider one is cheaper.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
struct Width(std::cmp::Reverse<u32>);

impl Cost for Width {
    const ZERO: Self = Self(std::cmp::Reverse(u32::MAX));

    fn checked_add(self, other: Self) -> Option<Self> {
        Some(Self(self.0.max(other.0)))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
#[search(context = &World, cost = Width, goal = |at, world| world.goals[at.0])]
#[search(successors = |at, world| world.leaving(at.0).map(|arc| (Self(arc.to), Width(std::cmp::Reverse(arc.cost)))))]
struct Pipe(usize);

proptest! {
    #![proptest_config(seeded(250))]

    #[test]
    fn best_cases_lose_no_point_of_the_front(world in worlds(7, 18)) {
        macro_rules! assert_front {
            ($start:expr, $expected:expr, |$summary:ident| $parts:expr) => {
                let query = $start.search(&world);
                for found in [
                    query.clone().astar().pareto(),
                    query.clone().dijkstra().pareto(),
                    query.clone().breadth_first().pareto(),
                    query.clone().astar().duplicates(Duplicates::AtGeneration).pareto(),
                    query.clone().storage::<Recomputed>().astar().pareto(),
                    query.storage::<Checkpoint<2>>().depth_first().pareto(),
                ] {
                    let mut found: Vec<[u32; 3]> = found.unwrap().iter().map(|path| { let $summary = path.summary(); [path.cost(), $parts.0, $parts.1] }).collect();
                    found.sort();
                    prop_assert_eq!(&found, &$expected);
                }
            };
        }
        let paths = world.solutions();
        let one = front(paths.iter().map(|path| [path.cost(), fuel(path), 0]));
        let two = front(paths.iter().map(|path| [path.cost(), fuel(path), path.arcs.iter().map(drain).sum()]));
        assert_front!(OneMore(0), one, |summary| (summary.fuel, 0));
        assert_front!(TwoMore(0), two, |summary| (summary.fuel, -summary.left as u32));
    }

    #[test]
    fn each_value_of_an_equal_summary_has_its_own_front(world in worlds(4, 7)) {
        let arrivals = |path: &Path| -> Vec<_> { [(0, 0)].into_iter().chain(path.arcs.iter().zip(1..).map(|(arc, steps)| (arc.to, steps % 2))).collect() };
        let paths = world.paths(0, |path, arc| !arrivals(path).contains(&(arc.to, (path.arcs.len() + 1) % 2)));
        let found = Parity(0).search(&world).astar().pareto().unwrap();
        for parity in [0, 1] {
            let ends = paths.iter().filter(|path| world.goals[path.end] && path.arcs.len() % 2 == parity);
            let found = found.iter().filter(|path| path.depth() % 2 == parity).map(|path| [path.cost(), path.summary().fuel, 0]);
            prop_assert_eq!(found.collect::<Vec<_>>(), front(ends.map(|path| [path.cost(), fuel(path), 0])));
        }
    }

    #[test]
    fn a_timetable_gives_the_earliest_arrival(world in worlds(7, 16)) {
        let arrival = |arcs: &[Arc]| arcs.iter().fold(0, |time, arc| time + crossing(time, arc));
        let earliest = world.solutions().iter().map(|path| arrival(&path.arcs)).min();
        for how in ALL {
            let found = how.on(Ferry(0).search(&world)).drain().0;
            prop_assert!(found.iter().all(|path| [path.cost(), path.summary().time] == [arrival(path.actions()); 2]));
            if how.is_first_optimal() || how.is_last_optimal() {
                prop_assert_eq!(found.iter().map(|path| path.cost()).min(), earliest, "{:?}", how);
            }
        }
        let recomputed = Ferry(0).search(&world).storage::<Recomputed>().astar().solve();
        prop_assert_eq!(recomputed.ok().map(|path| path.summary().time), earliest);
    }

    #[test]
    fn the_greatest_gain_is_found_and_bounded_the_right_way_round(world in worlds(8, 30), pause in 0..6_u64) {
        let (best, query) = (most_gained(&world, 0, world.tank), Harvest(0).search(&world));
        let solvers: [Driven<'_, Harvest>; 5] = [
            Box::new(query.clone().astar()),
            Box::new(query.clone().storage::<Recomputed>().astar()),
            Box::new(query.clone().branch_and_bound()),
            Box::new(query.clone().anytime_beam(1)),
            Box::new(query.clone().beam(1000)),
        ];
        for (place, mut solver) in solvers.into_iter().enumerate() {
            let found = solver.drain().0;
            prop_assert_eq!(found.iter().map(|path| path.cost()).max(), best);
            prop_assert!(place > 1 || found.first().is_none_or(|path| path.is_optimal()));
            for path in found.iter().chain(&solver.last_solution()) {
                prop_assert!(!path.is_optimal() || Some(path.cost()) == best || place < 2);
                prop_assert!(path.upper_bound().is_none_or(|bound| Some(bound) >= best));
                prop_assert!(path.lower_bound() <= best);
            }
        }
        let mut paused = query.limits(Limits::new().expanded(pause)).astar();
        let _ = paused.solve();
        prop_assert!(paused.lower_bound() <= best && paused.upper_bound().is_none_or(|bound| Some(bound) >= best));
    }

    #[test]
    fn a_cost_need_not_be_a_sum(world in worlds(7, 16)) {
        let widest = world.solutions().iter().map(|path| path.arcs.iter().map(|arc| arc.cost).min().unwrap_or(u32::MAX)).max();
        prop_assert_eq!(Pipe(0).search(&world).dijkstra().solve().ok().map(|path| path.cost().0.0), widest);
    }
}

#[test]
fn a_gaining_cycle_is_named() {
    #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
    #[search(maximize, cost = u64, goal = |n| n.0 == 9, heuristic = |_| 1000)]
    #[search(successors = |n| [(Round((n.0 + 1) % 3), 1), (Round(9), 0)].into_iter().filter(|_| n.0 != 9))]
    struct Round(u8);

    for how in [How::AStar, How::BranchAndBound, How::Beam, How::AnytimeBeam] {
        let query = Round(0).search().limits(Limits::new().expanded(10_000));
        assert_eq!(how.on(query).drain().1, Stop::Invalid(Invalid::GainingCycle), "{how:?}");
    }
    assert!(matches!(
        Round(0).search().dijkstra().solve(),
        Err(Stop::Invalid(Invalid::Setting(_)))
    ));
}

#[test]
fn check_finds_a_better_value_that_makes_a_path_dearer() {
    let world = World::of(&[(0, 1, 1, 0), (0, 1, 1, 4), (1, 2, 1, 0)], &[0; 3], 9);
    let report = Perverse(0).search(&world).check(100).unwrap();
    assert!(report.findings.iter().any(|finding| !matches!(finding.flaw, Flaw::Inconsistent)));
    assert!(Ferry(0).search(&world).check(100).unwrap().is_clean());
}

#[test]
fn a_beam_frees_old_layers_and_keeps_its_answer() {
    /// Layers of 400 states, each with arcs to three of the next.
    #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
    #[search(cost = u32, goal = |at| at.0 == 100)]
    #[search(successors = |at| (1..4).filter(|_| at.0 < 100).map(|way| (Rank(at.0 + 1, (at.1 * 7 + way * way) % 400), (at.1 ^ (at.0 * way)) % 23)))]
    #[search(summary(sum: u32, checkpoint = 3, step = |sum, step| sum + step.cost))]
    struct Rank(u32, u32);

    let optimum = Rank(0, 0).search().dijkstra().solve().unwrap().cost();
    for how in [How::AnytimeBeam, How::Beam] {
        let mut solver: Driven<'_, Rank> = match how {
            How::Beam => Box::new(Rank(0, 0).search().beam(400)),
            _ => how.on(Rank(0, 0).search()),
        };
        let (found, _, stats) = solver.drain();
        assert_eq!(found.iter().map(|path| path.summary().sum).min(), Some(optimum));
        assert!(stats.expanded > 20_000 && stats.stored < 10_000, "{stats:?}");
    }
}
