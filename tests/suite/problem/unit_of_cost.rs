//! No answer depends on the unit of cost, and a dead end is no error.

use crate::support::*;
use search_runtime::{Invalid, Search, Stop};

/// Arcs, and each node's estimate. The last node is the goal.
type Net<C> = (Vec<(usize, usize, C)>, Vec<C>);

macro_rules! on_net {
    ($name:ident, $cost:ty $(, $($extra:tt)*)?) => {
        #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
        #[search(context = &Net<$cost>, cost = $cost $(, $($extra)*)?)]
        #[search(successors = |at, net| net.0.iter().filter(|arc| arc.0 == at.0).map(|arc| (Self(arc.1), arc.2)))]
        #[search(goal = |at, net| at.0 + 1 == net.1.len(), heuristic = |at, net| net.1[at.0])]
        struct $name(usize);
    };
}

on_net!(Real, f64);
on_net!(Coarse, f64, epsilon = 0.5);
on_net!(Whole, u64);

#[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
#[search(context = (f32, u32, u32), cost = f32, goal = |at, end| (at.0, at.1) == (end.1, end.2))]
#[search(successors = |at, &(unit, width, height)| {
    let steps = [(Cell(at.0 + 1, at.1), unit), (Cell(at.0 + 1, at.1 + 1), unit * std::f32::consts::SQRT_2)];
    steps.into_iter().filter(move |step| step.0.0 <= width && step.0.1 <= height)
})]
#[search(heuristic = |at, &(unit, width, height)| {
    let (dx, dy) = ((width - at.0) as f32, (height - at.1) as f32);
    unit * (dx.max(dy) + (std::f32::consts::SQRT_2 - 1.0) * dx.min(dy))
})]
struct Cell(u32, u32);

#[test]
fn ties_are_counted_in_any_unit_and_at_any_length() {
    for unit in [1e-12, 1e-3, 1.0, 32.0, 1e15] {
        // The diagonals are any 3 of the steps.
        for (steps, paths) in [(7, 35), (2000, 2000 * 1999 * 1998 / 6)] {
            let query = Cell(0, 0).search((unit, steps, 3));
            assert!(query.check(500).unwrap().is_clean(), "{unit}");
            assert_eq!(query.optimal_paths().count_paths(), Ok(paths), "{unit}");
        }
    }
}

#[test]
fn large_sums_that_differ_by_rounding_tie() {
    let net = (vec![(0, 1, 10000000.1), (1, 2, 20000000.2), (0, 2, 30000000.3)], vec![0.0; 3]);
    assert_eq!(Real(0).search(&net).optimal_paths().count_paths(), Ok(2));
    let bounded = Real(0).search(&net).max_cost(30000000.3).loopless_paths().drain();
    assert_eq!(bounded.0.len(), 2);
}

#[test]
fn tiny_costs_are_told_apart() {
    let net = (vec![(0, 2, 9e-10), (0, 1, 1e-10), (1, 2, 1e-10)], vec![0.0; 3]);
    for how in ALL.into_iter().filter(|how| how.is_first_optimal() || how.is_last_optimal()) {
        let solutions = how.on(Real(0).search(&net)).drain().0;
        let best = if how.is_first_optimal() { solutions.first() } else { solutions.last() };
        assert_eq!(best.map(|path| path.cost()), Some(2e-10), "{how:?}");
    }
}

#[test]
fn an_explicit_epsilon_stays_absolute() {
    let net = (vec![(0, 2, 1.2), (0, 1, 0.5), (1, 2, 0.5)], vec![0.0; 3]);
    assert_eq!(Coarse(0).search(&net).optimal_paths().count_paths(), Ok(2));
    assert_eq!(Real(0).search(&net).optimal_paths().count_paths(), Ok(1));
}

#[test]
fn an_infinite_step_is_a_closed_road() {
    let net = (vec![(0, 1, f64::INFINITY), (1, 2, 0.0), (0, 2, 1.0)], vec![0.0; 3]);
    for how in ALL {
        let (solutions, stop, _) = how.on(Real(0).search(&net)).drain();
        assert_eq!((solutions.len(), solutions[0].cost()), (1, 1.0), "{how:?}");
        assert!(stop.is_finished(), "{how:?}");
    }
}

#[test]
fn the_greatest_estimate_is_a_dead_end_but_an_overflow_is_an_error() {
    let dead_end = (vec![(0, 1, 1), (0, 2, 1)], vec![0, u64::MAX, 0]);
    let overflow = (vec![(0, 1, u64::MAX - 1), (1, 2, 2)], vec![0; 3]);
    for how in ALL {
        assert_eq!(how.on(Whole(0).search(&dead_end)).solve().map(|path| path.cost()), Ok(1));
        let outcome = how.on(Whole(0).search(&overflow)).solve();
        assert_eq!(outcome, Err(Stop::Invalid(Invalid::CostOverflow)), "{how:?}");
    }
}

#[test]
fn a_weight_of_one_is_optimal_where_floats_run_out() {
    let large = 1 << 60;
    for (direct, by_way) in [(large + 2, large), (large, large + 2)] {
        let net = (vec![(0, 2, direct), (0, 1, 1), (1, 2, by_way)], vec![0, by_way, 0]);
        let path = Whole(0).search(&net).weighted_astar(1.0).solve().unwrap();
        assert_eq!(path.cost(), direct.min(by_way + 1));
    }
}
