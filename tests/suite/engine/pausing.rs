//! Pausing and cloning change neither results nor counts.

use crate::support::*;
use proptest::prelude::*;
use search_runtime::{Limit, Limits, Stop};

/// Raises a limit step by step, and goes on in a clone after each pause.
pub fn assert_pauses_are_unseen<'c, P: Comparable + 'c>(solver: &Driven<'c, P>, stride: u64) {
    let expected = solver.snapshot().drain();
    for limit in [Limit::Expanded, Limit::Generated, Limit::Memory] {
        let (mut solver, mut solutions) = (solver.snapshot(), Vec::new());
        for allowed in (0..).step_by(stride as usize) {
            solver.set_limits(match limit {
                Limit::Expanded => Limits::new().expanded(allowed),
                Limit::Generated => Limits::new().generated(allowed),
                _ => Limits::new().memory(allowed as usize * 400),
            });
            let (found, stop, counts) = solver.drain();
            solutions.extend(found);
            if stop != Stop::Limit(limit) {
                assert_eq!((solutions, stop, counts), expected, "{limit:?}");
                break;
            }
            assert!(solver.can_continue());
            match limit {
                Limit::Expanded => assert_eq!(counts.expanded, allowed),
                Limit::Generated => assert_eq!(counts.generated, allowed),
                _ => {}
            }
            solver = solver.snapshot();
        }
    }
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn pauses_and_clones_change_nothing(world in worlds(7, 14), small in worlds(4, 7)) {
        for how in ALL {
            assert_pauses_are_unseen(&how.on(Place(0).search(&world)), 1);
            assert_pauses_are_unseen(&how.on(NumberedPlace(0).search(&world).also_from([NumberedPlace(1)])), 1);
            assert_pauses_are_unseen(&how.on(Voyage(0).search(&small)), 1);
        }
        let target = Place(world.goals.len() - 1);
        assert_pauses_are_unseen(&(Box::new(Place(0).search(&world).bidirectional_dijkstra(target)) as _), 1);
        assert_pauses_are_unseen(&(Box::new(Place(0).search(&world).bidirectional_breadth_first(target)) as _), 1);
    }

    #[test]
    fn lifting_a_limit_changes_nothing(world in worlds(7, 14), limit in 0..12_u64) {
        for how in ALL {
            let mut solver = how.on(NumberedPlace(0).search(&world).limits(Limits::new().generated(limit)));
            let (mut solutions, ..) = solver.drain();
            prop_assert!(world.optimum().is_none() || solver.lower_bound() <= world.optimum(), "{:?}", how);
            solver.set_limits(Limits::new());
            let (later, stop, counts) = solver.drain();
            solutions.extend(later);
            prop_assert_eq!((solutions, stop, counts), how.on(NumberedPlace(0).search(&world)).drain());
        }
    }
}
