//! Single promises: how much work a call does, and what bad input gives.

use search_runtime::{
    Cached, Invalid, Limit, Limits, Problem, Replannable, Replanner, Reversible, Search, Stop,
};
use std::cell::Cell;
use std::convert::Infallible;
use std::hash::Hasher;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

/// Places in a row. A step costs the toll of the place that it enters.
struct Road {
    tolls: Vec<f64>,
    /// The estimate for each step between two places.
    estimate: f64,
    /// Each call of the successor hook adds this much more to its costs.
    drift: f64,
    /// `predecessors` adds this to its costs.
    surcharge: f64,
    /// `predecessors` leaves out the steps from these places.
    omitted: Vec<usize>,
    successor_calls: Cell<u32>,
    predecessor_calls: Cell<u32>,
}

impl Road {
    fn new(places: usize) -> Self {
        let (successor_calls, predecessor_calls) = Default::default();
        let tolls = vec![1.0; places];
        Self {
            tolls,
            estimate: 1.0,
            drift: 0.0,
            surcharge: 0.0,
            omitted: Vec::new(),
            successor_calls,
            predecessor_calls,
        }
    }

    fn take_calls(&self) -> (u32, u32) {
        (self.successor_calls.take(), self.predecessor_calls.take())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Search)]
#[search(context = &Road, cost = f64, successors = Self::onward, predecessors = Self::back)]
#[search(heuristic_to = |from, to, road| road.estimate * from.0.abs_diff(to.0) as f64)]
#[search(index = |at, _| at.0, index_len = |road| road.tolls.len())]
struct Place(usize);

impl Place {
    fn beside(&self, road: &Road) -> impl Iterator<Item = Self> {
        [self.0.wrapping_sub(1), self.0 + 1]
            .into_iter()
            .filter(|&at| at < road.tolls.len())
            .map(Self)
    }

    fn onward(&self, road: &Road) -> Vec<(Self, f64)> {
        let calls = road.successor_calls.replace(road.successor_calls.get() + 1);
        self.beside(road).map(|to| (to, road.tolls[to.0] + road.drift * f64::from(calls))).collect()
    }

    fn back(&self, road: &Road) -> Vec<(Self, f64)> {
        road.predecessor_calls.set(road.predecessor_calls.get() + 1);
        let is_listed = |from: &Self| !road.omitted.contains(&from.0);
        self.beside(road)
            .filter(is_listed)
            .map(|from| (from, road.tolls[self.0] + road.surcharge))
            .collect()
    }
}

fn cost(planner: &mut Replanner<Place>, start: usize, road: &Road) -> Result<f64, Stop> {
    planner.path_from(&Place(start), road).map(|path| path.cost())
}

fn set_toll(planner: &mut Replanner<Place>, road: &mut Road, at: usize, toll: f64) {
    road.tolls[at] = toll;
    planner.changed([Place(at - 1), Place(at + 1)]);
}

#[test]
fn a_settled_step_is_one_call_of_the_successor_hook() {
    let (mut planner, road) = (Replanner::new(Place(50)), Road::new(100));
    assert_eq!(planner.next_step(&Place(10), &road), Ok(Some(Place(11))));
    road.take_calls();
    planner.set_limits(Limits::new().expanded(0).time(Duration::ZERO));
    for at in [30, 10, 49] {
        assert_eq!(planner.next_step(&Place(at), &road), Ok(Some(Place(at + 1))));
        assert_eq!(road.take_calls(), (1, 0));
    }
    assert_eq!(planner.next_step(&Place(50), &road), Ok(None));
}

#[test]
fn a_state_that_another_units_search_passed_is_settled_too() {
    let (mut planner, road) = (Replanner::new(Place(50)), Road { estimate: 0.0, ..Road::new(100) });
    assert_eq!(cost(&mut planner, 10, &road), Ok(40.0));
    road.take_calls();
    assert_eq!(planner.next_step(&Place(80), &road), Ok(Some(Place(79))));
    assert_eq!(road.take_calls(), (1, 0));
}

#[test]
fn a_repair_near_the_start_leaves_the_rest_alone() {
    let (mut planner, mut road) = (Replanner::new(Place(999)), Road::new(1000));
    assert_eq!(cost(&mut planner, 0, &road), Ok(999.0));
    let before = planner.stats();
    set_toll(&mut planner, &mut road, 5, 3.0);
    assert_eq!(cost(&mut planner, 1, &road), Ok(1000.0));
    let after = planner.stats();
    assert!(before.expanded >= 999 && after.expanded - before.expanded < 40, "{after}");
    assert_eq!((after.stored, after.iterations), (1000, 1));
    assert!(after.reopened >= 4 && after.bytes >= 1000 * after.node_bytes, "{after}");
}

#[test]
fn a_door_cuts_off_a_cycle_of_free_steps_and_opens_again() {
    let (mut planner, mut road) =
        (Replanner::new(Place(9)), Road { estimate: 0.0, ..Road::new(10) });
    road.tolls[..5].fill(0.0);
    assert_eq!(cost(&mut planner, 0, &road), Ok(5.0));
    set_toll(&mut planner, &mut road, 5, f64::INFINITY);
    assert_eq!(planner.next_step(&Place(1), &road), Err(Stop::Exhausted));
    set_toll(&mut planner, &mut road, 5, 2.0);
    assert_eq!(cost(&mut planner, 0, &road), Ok(6.0));
}

#[test]
fn a_bad_cost_or_estimate_is_an_error_until_it_is_mended() {
    let (mut planner, mut road) = (Replanner::new(Place(9)), Road::new(10));
    for (toll, cause) in [(-1.0, Invalid::NegativeStep), (f64::NAN, Invalid::NanStep)] {
        set_toll(&mut planner, &mut road, 5, toll);
        assert_eq!(cost(&mut planner, 0, &road), Err(Stop::Invalid(cause)));
        set_toll(&mut planner, &mut road, 5, 2.0);
        assert_eq!(cost(&mut planner, 0, &road), Ok(10.0));
    }
    for (estimate, cause) in [(-1.0, Invalid::NegativeEstimate), (f64::NAN, Invalid::NanEstimate)] {
        road.estimate = estimate;
        set_toll(&mut planner, &mut road, 5, 7.0);
        assert_eq!(cost(&mut planner, 0, &road), Err(Stop::Invalid(cause)));
        road.estimate = 1.0;
        set_toll(&mut planner, &mut road, 5, 2.0);
        assert_eq!(cost(&mut planner, 0, &road), Ok(10.0));
    }
}

#[test]
fn an_overflow_is_an_error_only_for_the_starts_beyond_it() {
    let (mut planner, mut road) = (Replanner::new(Place(9)), Road::new(10));
    road.tolls[3..5].fill(f64::MAX);
    assert_eq!(cost(&mut planner, 0, &road), Err(Stop::Invalid(Invalid::CostOverflow)));
    assert_eq!(cost(&mut planner, 4, &road), Ok(5.0));
    set_toll(&mut planner, &mut road, 6, f64::INFINITY);
    assert_eq!(cost(&mut planner, 0, &road), Err(Stop::Exhausted));
}

#[test]
fn a_state_off_the_map_is_an_error_until_the_map_grows() {
    let beyond = Err(Stop::Invalid(Invalid::IndexOutOfRange { index: 12, len: 10 }));
    assert_eq!(cost(&mut Replanner::new(Place(12)), 0, &Road::new(10)), beyond);
    let mut planner = Replanner::new(Place(2));
    assert_eq!(cost(&mut planner, 12, &Road::new(10)), beyond);
    assert_eq!(cost(&mut planner, 9, &Road::new(10)), Ok(7.0));
    assert_eq!(cost(&mut planner, 12, &Road::new(20)), Ok(10.0));
}

#[test]
fn hooks_that_disagree_give_a_real_path_or_an_error() {
    let overstated = Road { surcharge: 0.5, ..Road::new(100) };
    assert_eq!(cost(&mut Replanner::new(Place(99)), 0, &overstated), Ok(99.0));
    let impure = Road { drift: 0.5, ..Road::new(100) };
    let outcome = cost(&mut Replanner::new(Place(99)), 0, &impure);
    assert_eq!(outcome, Err(Stop::Invalid(Invalid::MissingStep)));
}

#[test]
fn predecessors_that_omit_steps_do_not_make_a_repair_endless() {
    let (mut planner, mut road) = (Replanner::new(Place(9)), Road::new(10));
    assert_eq!(cost(&mut planner, 0, &road), Ok(9.0));
    road.omitted = vec![2, 3];
    set_toll(&mut planner, &mut road, 6, f64::INFINITY);
    assert_eq!(cost(&mut planner, 0, &road), Err(Stop::Invalid(Invalid::MissingStep)));
}

#[test]
fn a_time_limit_counts_from_the_beginning_of_each_call() {
    static TICKS: AtomicU64 = AtomicU64::new(0);
    let (mut planner, road) = (Replanner::new(Place(999)), Road::new(1000));
    planner.set_clock(|| Duration::from_millis(2 * TICKS.fetch_add(1, Relaxed)));
    planner.set_limits(Limits::new().time(Duration::from_millis(20)));
    let mut calls = 1;
    while cost(&mut planner, 0, &road) == Err(Stop::Limit(Limit::Time)) {
        calls += 1;
        assert!(planner.stats().expanded <= 10 * calls && calls < 1000);
    }
    assert_eq!(cost(&mut planner, 0, &road), Ok(999.0));
    assert!(calls >= 100 && planner.stats().elapsed >= Duration::from_secs(2));
}

#[test]
fn a_memory_limit_pauses_until_it_is_raised() {
    let (mut planner, road) = (Replanner::new(Place(0)), Road::new(5000));
    for bytes in [0, 1000, 20_000, 200_000] {
        planner.set_limits(Limits::new().memory(bytes));
        assert_eq!(cost(&mut planner, 4999, &road), Err(Stop::Limit(Limit::Memory)));
        assert!(planner.stats().bytes <= bytes as u64);
    }
    planner.set_limits(Limits::new());
    assert_eq!(cost(&mut planner, 4999, &road), Ok(4999.0));
}

#[test]
fn changes_far_from_the_plan_do_not_pile_up() {
    let (mut planner, road) = (Replanner::new(Place(9)), Road::new(10_000));
    assert_eq!(cost(&mut planner, 0, &road), Ok(9.0));
    let before = planner.stats();
    planner.changed((100..1000).map(Place));
    assert_eq!(cost(&mut planner, 0, &road), Ok(9.0));
    assert_eq!((planner.stats().stored, planner.stats().iterations), (before.stored, 1));
    planner.changed((0..10_000).map(Place));
    assert_eq!(cost(&mut planner, 0, &road), Ok(9.0));
    assert_eq!(planner.stats().iterations, 2);
}

#[test]
fn a_clone_plans_on_another_thread() {
    fn shared<T: Send + Sync + 'static>(value: &T) -> &T {
        value
    }
    let mut planner = Replanner::new(Place(9));
    assert_eq!(cost(&mut planner, 5, &Road::new(10)), Ok(4.0));
    let mut clone = shared(&planner).clone();
    let thread = std::thread::spawn(move || cost(&mut clone, 0, &Road::new(10)));
    assert_eq!(thread.join().unwrap(), Ok(9.0));
}

/// A number line that is the same on both sides of zero.
#[derive(Clone, Debug, PartialEq, Search)]
#[search(key = |at| at.0.abs(), successors = Self::beside, predecessors = Self::beside)]
struct Mirrored(i32);

impl Mirrored {
    fn beside(&self) -> [Self; 2] {
        [Self(self.0 - 1), Self(self.0 + 1)]
    }
}

#[test]
fn a_path_is_real_where_a_key_joins_states() {
    let mut planner = Replanner::new(Mirrored(3));
    assert_eq!(planner.path_from(&Mirrored(1), ()).unwrap().states(), [1, 2, 3].map(Mirrored));
    assert_eq!(planner.path_from(&Mirrored(-1), ()).unwrap().states(), [-1, -2, -3].map(Mirrored));
    assert_eq!(planner.next_step(&Mirrored(-5), ()), Ok(Some(Mirrored(-4))));
}

/// Counts up by one at a cost of 2, or by three at the cost in the context.
#[derive(Clone)]
struct ByHand(i32);

impl Problem for ByHand {
    type Context<'c> = u32;
    type Action = i32;
    type Cost = u32;
    type Error = Infallible;
    type Summary = ();
    type Storage = Cached;

    fn for_each_child(
        state: &Self,
        leap: &u32,
        mut visit: impl FnMut(i32, Self, u32) -> ControlFlow<()>,
    ) -> Result<(), Infallible> {
        let mut steps = [(1, 2), (3, *leap)].into_iter();
        let _ = steps.try_for_each(|(by, cost)| visit(by, Self(state.0 + by), cost));
        Ok(())
    }

    fn for_each_parent(
        state: &Self,
        leap: &u32,
        mut visit: impl FnMut(i32, Self, u32) -> ControlFlow<()>,
    ) -> Result<(), Infallible> {
        Self::for_each_child(state, leap, |by, _, cost| visit(by, Self(state.0 - by), cost))
    }

    fn is_destination(_: &Self, _: &u32) -> bool {
        false
    }

    fn same_state(a: &Self, b: &Self, _: &u32) -> bool {
        a.0 == b.0
    }

    fn hash_state(state: &Self, hasher: &mut impl Hasher, _: &u32) {
        hasher.write_i32(state.0);
    }
}

impl Reversible for ByHand {}
impl Replannable for ByHand {}

#[test]
fn a_problem_by_hand_in_an_endless_space_is_replanned() {
    let mut planner = Replanner::new(ByHand(6));
    assert_eq!(planner.path_from(&ByHand(0), 5).unwrap().actions(), [3, 3]);
    planner.changed((-20..20).map(ByHand));
    assert_eq!(planner.path_from(&ByHand(0), 7).unwrap().actions(), [1; 6]);
}
