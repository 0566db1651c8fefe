//! One word changes, and the answers do not.

use crate::strategies::misleading;
use crate::support::*;
use proptest::prelude::*;
use search_runtime::{Cached, Checkpoint, Recomputed, Search, UntilExpanded};

fn assert_modes_agree(world: &World) {
    for how in ALL {
        let query = Place(0).search(world);
        let cached = how.on(query.clone()).drain();
        assert!(
            cached
                .0
                .iter()
                .all(|path| path.summary().trail == path.actions().iter().fold(0, extend_trail))
        );
        assert_eq!(how.on(query.clone().storage::<Recomputed>()).drain(), cached, "{how:?}");
        assert_eq!(how.on(query.clone().storage::<UntilExpanded>()).drain(), cached, "{how:?}");
        assert_eq!(how.on(query.storage::<Checkpoint<2>>()).drain(), cached, "{how:?}");
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn modes_give_the_same_solutions_and_counts(world in worlds(8, 20)) {
        assert_modes_agree(&world);
    }

    #[test]
    fn modes_agree_when_the_summary_orders_the_search(world in worlds(8, 20)) {
        let key = |node: &search_runtime::Node<'_, Place>| node.summary().trail % 5;
        let query = Place(0).search(&world);
        let cached = query.clone().best_first(key).drain();
        prop_assert_eq!(&query.clone().storage::<Recomputed>().best_first(key).drain(), &cached);
        prop_assert_eq!(&query.clone().storage::<UntilExpanded>().best_first(key).drain(), &cached);
        prop_assert_eq!(&query.storage::<Checkpoint<3>>().best_first(key).drain(), &cached);
    }

    #[test]
    fn mixed_modes_agree_with_uniform_ones(world in worlds(4, 8)) {
        for how in ALL {
            let query = Voyage(0).search(&world);
            prop_assert_eq!(how.on(query.clone()).drain(), how.on(query.storage::<Cached>()).drain());
        }
        let query = Voyage(0).search(&world);
        let mixed = query.clone().astar().drain();
        prop_assert_eq!(&query.clone().storage::<Recomputed>().astar().drain(), &mixed);
        prop_assert_eq!(&query.clone().storage::<UntilExpanded>().astar().drain(), &mixed);
        prop_assert_eq!(&query.clone().storage::<Checkpoint<1>>().astar().drain(), &mixed);
        prop_assert_eq!(&query.storage::<(Recomputed, Cached, Cached, Checkpoint<2>, Cached)>().astar().drain(), &mixed);
    }
}

#[test]
fn modes_agree_when_a_state_is_reopened() {
    assert_eq!(How::AStar.on(Place(0).search(&misleading())).drain().2.reopened, 1);
    assert_modes_agree(&misleading());
}

#[test]
fn a_walk_sees_the_exact_cost_of_each_float_step() {
    const STEPS: [f64; 4] = [0.1, 1e17, 0.3, 0.7];

    #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
    #[search(cost = f64, successors = |n| STEPS.get(n.0).map(|&cost| (Leg(n.0 + 1), cost)), goal = |n| n.0 == 4)]
    #[search(summary(costs: Vec<f64>, recomputed, step = |costs, step| [costs, vec![step.cost]].concat()))]
    struct Leg(usize);

    assert_eq!(Leg(0).search().astar().solve().unwrap().summary().costs, STEPS);
    assert_eq!(
        Leg(0).search().storage::<Checkpoint<2>>().ida_star().solve().unwrap().summary().costs,
        STEPS
    );
}
