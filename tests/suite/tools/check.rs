//! `check` finds each flaw, by its shortest example, and raises no false alarm.

use crate::strategies::misleading;
use crate::support::*;
use proptest::prelude::*;
use search_runtime::{Check, Duplicates, Flaw, Invalid, Limit, Limits, Problem, Search, Stop};
use std::cell::Cell;
use std::hash::{Hash, Hasher};

fn flaws<P: Problem>(check: &Check<P>) -> Vec<(Flaw, usize)> {
    check.findings.iter().map(|finding| (finding.flaw, finding.path.depth())).collect()
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_sound_problem_is_at_worst_inconsistent(world in worlds(5, 10)) {
        let found = [flaws(&NumberedPlace(0).search(&world).check(300).unwrap()), flaws(&Voyage(0).search(&world).check(300).unwrap())];
        prop_assert!(found.concat().iter().all(|found| found.0 == Flaw::Inconsistent), "{:?}", found);
    }

    #[test]
    fn the_shallowest_overestimate_is_found(mut world in worlds(7, 14), extra in prop::collection::vec(0..8_u32, 7)) {
        world.estimates.iter_mut().zip(extra).for_each(|(estimate, extra)| *estimate += extra / 5 * extra);
        let is_over = |node: usize| world.simple_paths(node).iter().any(|path| world.goals[path.end] && path.cost() < world.estimates[node]);
        let expected = world.simple_paths(0).iter().filter(|path| is_over(path.end)).map(|path| path.arcs.len()).min();
        let check = Place(0).search(&world).check(100).unwrap();
        prop_assert_eq!(flaws(&check).into_iter().find(|found| found.0 == Flaw::Overestimate).map(|found| found.1), expected);
        prop_assert!(check.is_complete);
    }
}

#[test]
fn flaws_of_the_heuristic_are_told_apart() {
    let check = Place(0).search(&misleading()).check(100).unwrap();
    assert_eq!(
        check.to_string(),
        "flaws in the whole space (5 nodes expanded): 1\n\
         the heuristic falls by more than the cost of this path's last step:\n  [Place(0), Place(1), Place(3)]"
    );
    let world = World::of(&[(0, 1, 5, 0)], &[1, 1], 0);
    assert_eq!(
        flaws(&Place(0).search(&world).check(100).unwrap()),
        [(Flaw::NonzeroAtGoal, 1), (Flaw::Overestimate, 1)]
    );
}

#[test]
fn broken_identities_are_found() {
    #[derive(Clone, Eq, Search)]
    #[search(successors = |at| [Sloppy((at.0 + 1) % 3, at.1 + 1)])]
    struct Sloppy(u8, u32);
    impl PartialEq for Sloppy {
        fn eq(&self, other: &Self) -> bool {
            self.0 == other.0
        }
    }
    impl Hash for Sloppy {
        fn hash<H: Hasher>(&self, hasher: &mut H) {
            (self.0, self.1).hash(hasher);
        }
    }

    #[derive(Clone, PartialEq, Eq, Hash, Search)]
    #[search(context = usize, successors = |at, _| [Folded((at.0 + 1) % 9)], index = |at, _| at.0 % 4, index_len = |len| *len)]
    struct Folded(usize);

    #[derive(Clone, Search)]
    #[search(successors = |at| [Split(0, at.1 + 1)], index = |at| at.1, index_len = || 9)]
    struct Split(u8, #[search(ignore)] usize);

    assert_eq!(flaws(&Sloppy(0, 0).search().check(20).unwrap()), [(Flaw::HashDisagrees, 3)]);
    assert_eq!(flaws(&Folded(0).search(4).check(20).unwrap()), [(Flaw::IndexCollides, 4)]);
    assert_eq!(
        flaws(&Folded(0).search(2).check(3).unwrap()),
        [(Flaw::Invalid(Invalid::IndexOutOfRange { index: 2, len: 2 }), 2)]
    );
    assert_eq!(flaws(&Split(0, 0).search().check(20).unwrap()), [(Flaw::IndexDisagrees, 1)]);
}

/// The hook that the context names gives another answer each time.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
#[search(context = (&str, &Cell<u32>), successors = |at, coin| [Fickle(at.0 + 1 + toss("successors", coin))])]
#[search(goal = |_, coin| toss("goal", coin) % 2 == 1, heuristic = |_, coin| toss("heuristic", coin))]
#[search(summary(noise: u32, cached, step = |noise, _, coin| noise + toss("summary", coin)))]
pub struct Fickle(pub u32);

fn toss(hook: &str, (fickle, calls): &(&str, &Cell<u32>)) -> u32 {
    if hook == *fickle { calls.replace(calls.get() + 1) } else { 0 }
}

#[test]
fn an_impure_hook_is_named() {
    for (hook, depth) in [("successors", 0), ("goal", 0), ("heuristic", 0), ("summary", 1)] {
        let check = Fickle(0).search((hook, &Cell::new(0))).check(5).unwrap();
        let impure: Vec<_> =
            flaws(&check).into_iter().filter(|found| matches!(found.0, Flaw::Impure(_))).collect();
        assert_eq!(impure, [(Flaw::Impure(hook), depth)]);
    }
    let check = Fickle(0).search(("", &Cell::new(0))).check(5).unwrap();
    assert!(check.is_clean() && !check.is_complete);
}

#[test]
fn a_prefer_that_drops_the_better_path_is_found() {
    macro_rules! trip {
        ($name:ident, $prefer:ident) => {
            #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
            #[search(context = &World, action = Arc, cost = u32, goal = |at, world| world.goals[at.0])]
            #[search(successors = |at, world| world.leaving(at.0).map(|arc| (arc, Self(arc.to), arc.cost)))]
            #[search(summary(fuel: u32, cached, step = |fuel, step, _| fuel + step.action.fuel, prefer = $prefer))]
            #[search(prune = |node, world| node.summary().fuel > world.tank)]
            struct $name(usize);
        };
    }
    trip!(Careless, any);
    trip!(Backwards, greater);

    let world = World::of(&[(0, 1, 1, 4), (0, 1, 2, 1), (1, 2, 1, 0), (2, 3, 1, 3)], &[0; 4], 5);
    assert_eq!(flaws(&Backwards(0).search(&world).check(50).unwrap()), [(Flaw::UnsoundPrefer, 3)]);
    let check = Careless(0).search(&world).check(50).unwrap();
    let finding = &check.findings[0];
    assert_eq!(
        (finding.flaw, finding.path.summary().fuel, finding.other.as_ref().unwrap().summary().fuel),
        (Flaw::UnsoundPrefer, 4, 7)
    );
    assert!(Trip(0).search(&world).check(50).unwrap().is_clean());
}

#[test]
fn dropping_only_steps_back_is_checked_for_cycles_that_trap_it() {
    let ring = |cost| [(0, 1, 1, 0), (1, 2, cost, 0), (2, 3, cost, 0), (3, 1, cost, 0)];
    let to_and_fro = vec![(0, 1, 0, 0), (1, 0, 0, 0), (1, 2, 0, 0), (2, 1, 0, 0)];
    let exit = [(3, 4, 5, 0)];
    for (arcs, trapped_at) in [
        ([&ring(1)[..], &exit].concat(), None),
        (to_and_fro, None),
        ([&ring(0)[..], &exit].concat(), Some(1)),
        (ring(1).to_vec(), Some(0)),
    ] {
        let world = World::of(&arcs, &[0; 5], 0);
        let query = Place(0)
            .search(&world)
            .duplicates(Duplicates::StepBack)
            .limits(Limits::new().expanded(2000));
        assert_eq!(
            flaws(&query.check(50).unwrap()),
            Vec::from_iter(trapped_at.map(|depth| (Flaw::EndlessCycle, depth)))
        );
        for how in [How::IdaStar, How::AStar] {
            let expected = trapped_at.map_or(world.optimum().ok_or(Stop::Exhausted), |_| {
                Err(Stop::Limit(Limit::Expanded))
            });
            assert_eq!(how.on(query.clone()).solve().map(|path| path.cost()), expected);
        }
    }
}

#[test]
fn an_example_over_parallel_steps_shows_the_costs_that_can_be_printed() {
    #[derive(Clone, Default)]
    struct Secret;

    #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
    #[search(cost = u8, successors = |_| [(Fork(1), 5), (Fork(1), 1)], heuristic = |at| 3 - 3 * at.0)]
    #[search(summary(secret: Secret, cached, step = |secret, _| secret))]
    struct Fork(u8);

    let report = Fork(0).search().check(10).unwrap().to_string();
    assert!(
        report.ends_with("[Fork(0), Fork(1)]\n    Fork(0), cost 0\n    Fork(1), cost 1"),
        "{report}"
    );
}
