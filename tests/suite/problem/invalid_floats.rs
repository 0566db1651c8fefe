//! NaN and minus infinity are reported in any wrapping, also beside a valid step.

use search_runtime::closures::{astar_bag_collect, dijkstra};
use search_runtime::{Cost, Flaw, Invalid, ReplayError, Search, Stop};
use std::fmt::Debug;
use std::marker::PhantomData;

/// Two parallel steps from 0 to 1, with one action.
#[derive(Clone, Search)]
#[search(context = [C; 2], action = (), cost = C, goal = |at, _| at.0 == 1)]
#[search(successors = |at, steps| steps.map(|step| ((), Self(1, PhantomData), step)).into_iter().filter(|_| at.0 == 0))]
struct At<C: Cost>(u8, #[search(ignore)] PhantomData<C>);

fn leaving<C: Cost>(steps: [C; 2]) -> impl Fn(&u8) -> Vec<(u8, C)> {
    move |&at| steps.iter().filter(|_| at == 0).map(|&step| (1, step)).collect()
}

fn assert_reported<C: Cost + Debug>(wrap: fn(f64) -> C) {
    let causes = [
        (f64::NAN, Invalid::NanStep, Invalid::NanStep),
        (f64::NEG_INFINITY, Invalid::NegativeStep, Invalid::CostOverflow),
    ];
    for (bad, cause, signed_cause) in causes {
        for steps in [[wrap(bad), C::ZERO], [C::ZERO, wrap(bad)]] {
            let (stop, signed_stop) = (Stop::Invalid(cause), Stop::Invalid(signed_cause));
            let bag = astar_bag_collect(&0, leaving(steps), |_| C::ZERO, |&at| at == 1);
            assert_eq!(bag.err(), Some(stop.clone()), "{steps:?}");
            assert_eq!(dijkstra(&0, leaving(steps), |&at| at == 1).err(), Some(stop), "{steps:?}");

            let query = At(0, PhantomData).search(steps);
            assert_eq!(
                query.replay([()]).err(),
                Some(ReplayError::Stopped(0, signed_stop.clone()))
            );
            assert_eq!(query.check(9).unwrap().findings[0].flaw, Flaw::Invalid(cause));
            let mut solver = query.label_correcting();
            assert_eq!(solver.check(9).unwrap().findings[0].flaw, Flaw::Invalid(signed_cause));
            assert_eq!(solver.solve().err(), Some(signed_stop), "{steps:?}");
        }
    }
    for (bad, cause) in
        [(f64::NAN, Invalid::NanEstimate), (f64::NEG_INFINITY, Invalid::NegativeEstimate)]
    {
        let query = At(0, PhantomData).search([C::ZERO; 2]).heuristic(|_| wrap(bad));
        assert_eq!(query.astar().solve().err(), Some(Stop::Invalid(cause)));
    }
}

#[test]
fn a_plain_float_or_a_part_of_a_tuple_is_checked() {
    assert_reported(|value| value);
    assert_reported(|value| (1_u8, value));
}

#[cfg(feature = "ordered-float")]
#[test]
fn a_wrapped_float_is_checked() {
    assert_reported(ordered_float::OrderedFloat);
    assert_reported(|value| (1.0_f32, (0_u8, ordered_float::OrderedFloat(value))));
}

#[test]
fn a_closed_road_does_not_hide_the_step_beside_it() {
    let steps = [(0_u8, f64::INFINITY), (1, 1.0)];
    let bag = astar_bag_collect(&0, leaving(steps), |_| (0, 0.0), |&at| at == 1);
    assert_eq!(bag, Ok((vec![vec![0, 1]], (1, 1.0))));
    assert_eq!(At(0, PhantomData).search(steps).replay([()]).ok().unwrap().path.cost(), (1, 1.0));
}
