//! Bad costs, indices and hooks give an error in every strategy, never an answer.

use crate::support::*;
use search_runtime::{Invalid, Limits, Search, Stop};
use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

/// A line of three states, with the steps and the middle estimate in the context.
macro_rules! line {
    ($name:ident: $cost:ty) => {
        #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
        #[search(context = ([$cost; 2], $cost), cost = $cost, goal = |at, _| at.0 == 2)]
        #[search(successors = |at, (steps, _)| steps.get(at.0).map(|&step| (Self(at.0 + 1), step)))]
        #[search(predecessors = |at, (steps, _)| at.0.checked_sub(1).map(|from| (Self(from), steps[from])))]
        #[search(heuristic = |at, &(_, estimate)| if at.0 == 1 { estimate } else { Default::default() })]
        struct $name(usize);
    };
}

line!(Byte: u8);
line!(Signed: i32);
line!(Float: f64);

macro_rules! assert_invalid {
    ($hows:expr, $query:expr, $cause:expr) => {
        for how in $hows {
            // This limit selects the other compiled form of the loop.
            for limits in [Limits::new(), Limits::new().generated(100_000)] {
                let mut solver = how.on($query.limits(limits));
                assert_eq!(solver.solve().err(), Some(Stop::Invalid($cause)), "{how:?}");
                assert_eq!(
                    (solver.solve().err(), solver.can_continue()),
                    (Some(Stop::Invalid($cause)), false)
                );
            }
        }
    };
}

fn informed() -> impl Iterator<Item = How> {
    ALL.into_iter().filter(|how| how.reads_heuristic())
}

#[test]
fn bad_steps_are_refused() {
    assert_invalid!(ALL, Byte(0).search(([200, 100], 0)), Invalid::CostOverflow);
    let unsigned = || ALL.into_iter().filter(|&how| how != How::LabelCorrecting);
    assert_invalid!(unsigned(), Signed(0).search(([1, -1], 0)), Invalid::NegativeStep);
    assert_invalid!(unsigned(), Float(0).search(([1.0, -1e-30], 0.0)), Invalid::NegativeStep);
    assert_invalid!(ALL, Float(0).search(([1.0, f64::NAN], 0.0)), Invalid::NanStep);
    assert_invalid!(ALL, Float(0).search(([f64::MAX, f64::MAX], 0.0)), Invalid::CostOverflow);
    let meeting = Byte(0).search(([200, 100], 0)).bidirectional_dijkstra(Byte(2)).solve();
    assert_eq!(meeting, Err(Stop::Invalid(Invalid::CostOverflow)));
}

#[test]
fn bad_estimates_are_refused() {
    assert_invalid!(informed(), Byte(0).search(([200, 1], 100)), Invalid::CostOverflow);
    assert_invalid!(informed(), Signed(0).search(([1, 1], -1)), Invalid::NegativeEstimate);
    assert_invalid!(informed(), Float(0).search(([1.0, 1.0], f64::NAN)), Invalid::NanEstimate);
    assert_invalid!(informed(), Float(1).search(([1.0, 1.0], f64::NAN)), Invalid::NanEstimate);
}

#[test]
fn the_largest_cost_and_negative_zero_are_fine() {
    for how in ALL {
        assert_eq!(how.on(Byte(0).search(([200, 55], 55))).solve().unwrap().cost(), 255);
        assert_eq!(how.on(Float(0).search(([-0.0, 1.0], -0.0))).solve().unwrap().cost(), 1.0);
    }
}

#[test]
fn an_infinite_estimate_is_a_dead_end() {
    for (how, start) in informed().flat_map(|how| [(how, 0), (how, 1)]) {
        let (found, stop, stats) = how.on(Float(start).search(([1.0, 1.0], f64::INFINITY))).drain();
        assert_eq!((found.len(), stop, stats.pruned), (0, Stop::Exhausted, 1), "{how:?}");
    }
}

#[test]
fn unusable_settings_are_refused() {
    let query = Float(0).search(([1.0, 1.0], 0.0));
    let outcomes = [
        query.clone().weighted_astar(0.5).solve(),
        query.clone().anytime_astar(f64::NAN).solve(),
        query.clone().beam(0).solve(),
        query.clone().anytime_beam(0).solve(),
        query.clone().iterative_deepening(0, 0).solve(),
        query.clone().max_cost(f64::NAN).astar().solve(),
        query.max_cost(f64::NAN).ida_star().solve(),
    ];
    assert!(
        outcomes.iter().all(|outcome| matches!(outcome, Err(Stop::Invalid(Invalid::Setting(_)))))
    );
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
#[search(context = usize, successors = |n, _| [Numbered(n.0 + 1)], goal = |n, _| n.0 == 70)]
#[search(index = |n, _| n.0, index_len = |len| *len)]
struct Numbered(usize);

#[test]
fn indices_and_fields_out_of_range_are_refused() {
    #[derive(Clone, Debug, Search)]
    #[search(successors = |at| [Bounded { x: at.x + 1 }], goal = |at| at.x == 4)]
    struct Bounded {
        #[search(range = -2..4)]
        x: i8,
    }

    for len in [0, 5, 64, 70] {
        assert_invalid!(ALL, Numbered(0).search(len), Invalid::IndexOutOfRange { index: len, len });
    }
    #[cfg(target_pointer_width = "64")]
    assert_invalid!(ALL, Numbered(0).search(usize::MAX), Invalid::IndexLenTooLarge(usize::MAX));
    assert_invalid!(ALL, Bounded { x: 0 }.search(), Invalid::FieldOutOfRange("x"));
    assert_invalid!(ALL, Bounded { x: -3 }.search(), Invalid::FieldOutOfRange("x"));
}

#[test]
fn a_short_search_of_a_huge_index_space_allocates_little() {
    let mut solver = Numbered(0).search(u32::MAX as usize).astar();
    assert_eq!(solver.solve().unwrap().depth(), 70);
    assert!(solver.stats().bytes < 100_000);
}

#[test]
fn a_failing_hook_is_reported_and_can_be_retried() {
    #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
    #[search(context = &Cell<u32>, error = String, action = u32, goal = |n, _| n.0 == 4)]
    #[search(actions = |n, _| Ok((1..=2).filter(|by| n.0 + by <= 4)), step_cost = |_, by, _, _| by * by)]
    #[search(apply = |n, by, fuse| match fuse.replace(fuse.get().wrapping_sub(1)) {
        0 => Err("offline".to_owned()),
        _ => Ok(Remote(n.0 + by)),
    })]
    struct Remote(u32);

    for (how, calls) in ALL.into_iter().flat_map(|how| [(how, 0), (how, 1), (how, 3)]) {
        let (fuse, sound) = (Cell::new(calls), Cell::new(u32::MAX));
        let mut solver = how.on(Remote(0).search(&fuse));
        let (mut found, stop, _) = solver.drain();
        assert_eq!((stop, solver.can_continue()), (Stop::Failed("offline".to_owned()), false));
        let (later, stop, counts) = solver.drain();
        found.extend(later);
        assert_eq!((found, stop, counts), how.on(Remote(0).search(&sound)).drain(), "{how:?}");
    }
}

#[test]
fn a_panicking_hook_leaks_nothing_and_poisons_the_search() {
    #[derive(Clone, Search)]
    #[search(context = &Cell<u32>, key = |token, _| token.0, goal = |token, _| token.0 == 6)]
    #[search(successors = |token, fuse| [1, 2].into_iter().filter(|by| token.0 + by <= 6).map(|by| Token(token.0 + by, burn(&token.1, fuse))))]
    #[search(heuristic = |token, fuse| Rc::strong_count(&burn(&token.1, fuse)) as u32 / u32::MAX)]
    #[search(summary(held: Rc<()>, checkpoint = 2, init = |token, _| token.1.clone(), step = |held, _, fuse| burn(&held, fuse)))]
    struct Token(u32, Rc<()>);

    fn burn(token: &Rc<()>, fuse: &Cell<u32>) -> Rc<()> {
        if fuse.replace(fuse.get().wrapping_sub(1)) == 0 {
            std::panic::resume_unwind(Box::new("a hook panics"));
        }
        token.clone()
    }

    for (how, calls) in ALL.into_iter().flat_map(|how| (0..8).map(move |calls| (how, calls))) {
        let (token, fuse) = (Rc::new(()), Cell::new(calls));
        let mut solver = how.on(Token(0, token.clone()).search(&fuse));
        assert!(catch_unwind(AssertUnwindSafe(|| solver.drain())).is_err());
        assert_eq!(solver.solve().err(), Some(Stop::Invalid(Invalid::Panicked)));
        solver.restart(Token(0, token.clone()), &fuse);
        assert!(solver.solve().is_ok());
        drop(solver);
        assert_eq!(Rc::strong_count(&token), 1, "{how:?}");
    }
}

#[test]
fn a_search_can_be_inspected_after_heap_bytes_has_panicked() {
    #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
    #[search(context = &Cell<u32>, goal = |at, _| at.0 == 6, heuristic = |at, _| (6 - at.0) / 2)]
    #[search(successors = |at, _| [at.0 + 1, at.0 + 2].into_iter().filter(|&to| to <= 6).map(Heavy))]
    #[search(summary(load: Vec<u8>, cached, step = |load, _, _| load, heap_bytes = |_, fuse| {
        if fuse.replace(fuse.get().wrapping_sub(1)) == 0 {
            std::panic::resume_unwind(Box::new("a hook panics"));
        }
        0
    }))]
    struct Heavy(u32);

    for (how, calls) in ALL.into_iter().flat_map(|how| (0..7).map(move |calls| (how, calls))) {
        let fuse = Cell::new(calls);
        let mut solver = how.on(Heavy(0).search(&fuse));
        assert!(catch_unwind(AssertUnwindSafe(|| solver.drain())).is_err(), "{how:?}");
        for path in solver.nearest().into_iter().chain(solver.last_solution()) {
            assert_eq!(path.states()[0], Heavy(0), "{how:?}");
        }
        assert!(
            solver.frontier_len() <= calls as usize && solver.lower_bound() <= Some(3),
            "{how:?}"
        );
    }
}
