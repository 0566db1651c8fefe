//! A goal never comes again by a dominated path, and a cycle that gains for ever is reported.

use crate::support::*;
use proptest::prelude::*;
use search_runtime::{Invalid, Limits, Search, Stop};

/// Gains along a [`World`]'s arcs, with two summaries to prefer.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
#[search(maximize, context = &World, action = Arc, cost = u32)]
#[search(successors = |at, world| world.leaving(at.0).map(|arc| (arc, Self(arc.to), arc.cost)))]
#[search(goal = |at, world| world.goals[at.0], heuristic = |at, world| world.estimates[at.0])]
#[search(summary(fuel: u32, cached, step = |fuel, step, _| fuel + step.action.fuel, prefer = less))]
#[search(summary(charge: i32, cached, step = |charge, step, _| charge + step.action.charge, prefer = greater))]
struct Haul(usize);

#[test]
fn a_beam_finds_a_gaining_ring_that_it_enters_at_two_places() {
    let ring = [(0, 1, 0, 0), (0, 3, 0, 0), (1, 2, 1, 0), (2, 3, 1, 0), (3, 4, 1, 0), (4, 1, 1, 0)];
    let world = World::of(&ring, &[u32::MAX; 6], 0);
    for width in [1, 2, 3, 100] {
        let query = Haul(0).search(&world).limits(Limits::new().expanded(100_000));
        assert_eq!(query.clone().beam(width).solve(), Err(Stop::Invalid(Invalid::GainingCycle)));
        assert_eq!(query.anytime_beam(width).solve(), Err(Stop::Invalid(Invalid::GainingCycle)));
    }
}

#[test]
fn a_beam_remembers_a_goal_while_it_frees_nodes() {
    const GOAL: (u32, u32) = (u32::MAX, 0);

    /// A long strip of fresh states, whose first and last rows lead to the goal.
    #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
    #[search(goal = |at| at.0 == GOAL, heuristic = |at| if at.0 == GOAL { 0 } else { 1 })]
    #[search(successors = |at| {
        let (row, column) = at.0;
        let onward = (0..if row < 3000 { 3 } else { 0 }).map(move |turn| (row + 1, (column * 3 + turn) % 1000));
        onward.chain((row == 0 || row == 3000).then_some(GOAL)).map(Strip)
    })]
    struct Strip((u32, u32));

    let mut solver = Strip((0, 0)).search().beam(8);
    assert!(solver.solutions().map_while(Result::ok).map(|path| path.depth()).eq([1]));
    assert!(solver.stats().stored < solver.stats().added, "no node was freed");
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn no_gain_comes_after_one_that_dominates_it(mut world in worlds(7, 22)) {
        world.arcs.retain(|arc| arc.from < arc.to);
        // The greatest gain that is left, and some slack that makes the bound inconsistent.
        world.estimates = (0..world.goals.len())
            .map(|node| world.simple_paths(node).iter().map(Path::cost).max().unwrap() + world.estimates[node] % 7)
            .collect();
        let found = Haul(0).search(&world).astar().drain().0;
        for (place, later) in found.iter().enumerate() {
            for earlier in found[..place].iter().filter(|earlier| earlier.states().last() == later.states().last()) {
                let (old, new) = (earlier.summary(), later.summary());
                let is_covered = old.fuel <= new.fuel && old.charge >= new.charge;
                prop_assert!(!(is_covered && earlier.cost() >= later.cost()));
            }
        }
        prop_assert_eq!(found.first().map(|path| path.cost()), world.solutions().iter().map(Path::cost).max());
    }
}
