//! What keeps a planner usable: repairs of bounded cost, and errors that do not stay.

use search_runtime::{Invalid, Limit, Limits, Replanner, Search, Stop};
use std::collections::HashSet;

struct Floor {
    width: i32,
    height: i32,
    walls: HashSet<Tile>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Search)]
#[search(context = &Floor, successors = Self::beside, predecessors = Self::beside)]
#[search(legal = |at, floor| floor.is_open(at))]
#[search(index = |at, floor| (at.1 * floor.width + at.0) as usize)]
#[search(index_len = |floor| (floor.width * floor.height) as usize)]
struct Tile(i32, i32);

impl Tile {
    fn beside(&self, _: &Floor) -> [Self; 4] {
        [(1, 0), (0, 1), (-1, 0), (0, -1)].map(|(x, y)| Self(self.0 + x, self.1 + y))
    }
}

impl Floor {
    fn new(width: i32, height: i32) -> Self {
        Self { width, height, walls: HashSet::new() }
    }

    fn is_open(&self, at: &Tile) -> bool {
        (0..self.width).contains(&at.0)
            && (0..self.height).contains(&at.1)
            && !self.walls.contains(at)
    }

    /// Opens or closes a tile, and reports it with its neighbours.
    fn toggle(&mut self, tile: Tile, planner: &mut Replanner<Tile>) {
        if !self.walls.remove(&tile) {
            self.walls.insert(tile);
        }
        planner.changed(tile.beside(self).into_iter().chain([tile]));
    }

    fn cost(&self, start: Tile, planner: &mut Replanner<Tile>) -> Result<u32, Stop> {
        planner.path_from(&start, self).map(|path| path.cost())
    }
}

#[test]
fn a_neighbour_off_the_map_is_harmless_to_report() {
    let (mut floor, mut planner) = (Floor::new(3, 4), Replanner::new(Tile(0, 0)));
    floor.walls.insert(Tile(0, 1));
    assert_eq!(floor.cost(Tile(0, 3), &mut planner), Ok(5));
    floor.toggle(Tile(0, 1), &mut planner);
    floor.toggle(Tile(2, 0), &mut planner);
    planner.changed([Tile(i32::MAX, i32::MAX), Tile(i32::MIN, 0)]);
    assert_eq!(floor.cost(Tile(0, 3), &mut planner), Ok(3));
    assert_eq!(planner.stats().iterations, 1);
}

#[test]
fn a_repair_is_given_up_at_a_fifth_of_the_plan() {
    for is_in_frames in [false, true] {
        let (mut floor, mut planner) = (Floor::new(202, 202), Replanner::new(Tile(0, 0)));
        assert_eq!(floor.cost(Tile(201, 201), &mut planner), Ok(402));
        let plan = planner.stats().expanded;
        floor.toggle(Tile(0, 0), &mut planner);
        planner.set_limits(Limits::new().expanded(if is_in_frames { 100 } else { u64::MAX }));
        while floor.cost(Tile(201, 201), &mut planner) == Err(Stop::Limit(Limit::Expanded)) {
            planner.changed([Tile(100, 100)]);
        }
        assert_eq!(floor.cost(Tile(201, 201), &mut planner), Err(Stop::Exhausted));
        assert!(planner.stats().expanded - plan <= plan / 4, "{}", planner.stats());
    }
}

#[test]
fn a_start_beyond_the_plan_is_no_repair() {
    let (mut floor, mut planner) = (Floor::new(100, 100), Replanner::new(Tile(0, 0)));
    assert_eq!(floor.cost(Tile(10, 10), &mut planner), Ok(20));
    floor.toggle(Tile(10, 9), &mut planner);
    assert_eq!(floor.cost(Tile(99, 99), &mut planner), Ok(198));
    assert_eq!(planner.stats().iterations, 1);
}

#[test]
fn a_near_start_is_answered_after_a_far_one_has_met_the_memory_limit() {
    let (floor, mut planner) = (Floor::new(200, 200), Replanner::new(Tile(0, 0)));
    planner.set_limits(Limits::new().memory(100_000));
    for near in 1..5 {
        for _ in 0..3 {
            assert_eq!(floor.cost(Tile(199, 199), &mut planner), Err(Stop::Limit(Limit::Memory)));
        }
        assert_eq!(floor.cost(Tile(near, 0), &mut planner), Ok(near as u32));
    }
    // A limit that is lowered below what the plan holds is no different.
    planner.set_limits(Limits::new());
    assert_eq!(floor.cost(Tile(199, 199), &mut planner), Ok(398));
    planner.set_limits(Limits::new().memory(100_000));
    assert_eq!(floor.cost(Tile(1, 0), &mut planner), Ok(1));
}

#[test]
fn a_start_that_met_the_memory_limit_keeps_its_plan() {
    let (floor, mut planner) = (Floor::new(200, 200), Replanner::new(Tile(0, 0)));
    planner.set_limits(Limits::new().memory(100_000));
    for _ in 0..3 {
        assert_eq!(floor.cost(Tile(199, 199), &mut planner), Err(Stop::Limit(Limit::Memory)));
    }
    planner.set_limits(Limits::new());
    assert_eq!(floor.cost(Tile(199, 199), &mut planner), Ok(398));
    assert_eq!(planner.stats().iterations, 1);
}

#[test]
fn a_reported_state_may_have_successors_outside_a_range() {
    #[derive(Clone, Debug, PartialEq, Search)]
    #[search(successors = |at| [Rung(at.0 - 1), Rung(at.0 + 1)])]
    #[search(predecessors = |at| [Rung(at.0 - 1), Rung(at.0 + 1)])]
    struct Rung(#[search(range = 0..10)] i8);

    let mut planner = Replanner::new(Rung(5));
    for reported in -1..11 {
        planner.changed([Rung(reported)]);
        assert_eq!(planner.next_step(&Rung(3), ()), Ok(Some(Rung(4))));
        let outside = Err(Stop::Invalid(Invalid::FieldOutOfRange("0")));
        assert_eq!(planner.next_step(&Rung(0), ()), outside);
        assert_eq!(planner.next_step(&Rung(7), ()), Ok(Some(Rung(6))));
    }
}

/// A directed graph whose estimates are from its only start.
struct Net<C> {
    leaving: Vec<Vec<(usize, C)>>,
    entering: Vec<Vec<(usize, C)>>,
    estimates: Vec<C>,
}

impl<C: Copy + Default> Net<C> {
    fn new(len: usize, arcs: impl IntoIterator<Item = (usize, usize, C)>) -> Self {
        let (mut leaving, mut entering) = (vec![Vec::new(); len], vec![Vec::new(); len]);
        for (from, to, cost) in arcs {
            leaving[from].push((to, cost));
            entering[to].push((from, cost));
        }
        Self { leaving, entering, estimates: vec![C::default(); len] }
    }
}

macro_rules! node {
    ($name:ident, $cost:ty) => {
        #[derive(Clone, PartialEq, Eq, Hash, Search)]
        #[search(context = &Net<$cost>, cost = $cost, heuristic_to = |_, to, net| net.estimates[to.0])]
        #[search(successors = |at, net| net.leaving[at.0].iter().map(|&(to, cost)| (Self(to), cost)))]
        #[search(predecessors = |at, net| net.entering[at.0].iter().map(|&(to, cost)| (Self(to), cost)))]
        struct $name(usize);

        impl $name {
            /// The cost from the first node to the last.
            fn cost(net: &Net<$cost>) -> Result<$cost, Stop> {
                let mut planner = Replanner::new(Self(net.leaving.len() - 1));
                planner.path_from(&Self(0), net).map(|path| path.cost())
            }
        }
    };
}

node!(Whole, u64);
node!(Pair, (i8, i8));
node!(Mixed, (u8, f64));

#[test]
fn a_tuple_that_overflows_in_its_second_part_is_still_ordered_by_its_first() {
    let mut net = Net::new(3, [(0, 1, (1, 0)), (1, 2, (0, 100)), (0, 2, (2, 0))]);
    net.estimates[1] = (0, 100);
    assert_eq!(Pair::cost(&net), Ok((1, 100)));

    let overflow = Err(Stop::Invalid(Invalid::CostOverflow));
    let beside = |step, direct| Net::new(3, [(0, 1, step), (1, 2, step), (0, 2, direct)]);
    assert_eq!(Pair::cost(&beside((1, 100), (2, 127))), Ok((2, 127)));
    assert_eq!(Pair::cost(&beside((1, 100), (3, 0))), overflow);
    assert_eq!(Pair::cost(&beside((1, -100), (2, 0))), overflow);
}

#[test]
fn a_bad_cost_beside_the_path_is_an_error() {
    let bad = [((1, f64::NAN), Invalid::NanStep), ((0, f64::NEG_INFINITY), Invalid::NegativeStep)];
    for (from, (cost, cause)) in (0..3).flat_map(|from| bad.map(|bad| (from, bad))) {
        let step = (1, 0.0);
        let net = Net::new(5, [(0, 1, step), (1, 2, step), (2, 4, step), (from, 3, cost)]);
        assert_eq!(Mixed::cost(&net), Err(Stop::Invalid(cause)), "from {from}");
    }
}

#[test]
fn a_start_with_many_successors_takes_linear_work() {
    const WAYS: usize = 2000;
    // Each way that the search reaches is cheaper for the start than the one before.
    let ways = (1..=WAYS)
        .flat_map(|way| [(0, way, (4 * WAYS - 2 * way) as u64), (way, WAYS + 1, way as u64)]);
    let (net, mut planner) = (Net::new(WAYS + 2, ways), Replanner::new(Whole(WAYS + 1)));
    assert_eq!(planner.path_from(&Whole(0), &net).map(|path| path.cost()), Ok(3 * WAYS as u64));
    assert!(planner.stats().generated < 10 * WAYS as u64, "{}", planner.stats());
}

#[test]
fn an_inconsistent_estimate_does_not_make_a_repair_exponential() {
    const LEN: usize = 20;
    // Each node has a step to every later one. When the last is cut off from the target, the
    // estimates let the early nodes try all their outdated ways before a later one is corrected.
    let cost = |to: usize| if to == LEN { 1 } else { 1 << to };
    let steps = (1..LEN).flat_map(|from| (from + 1..=LEN).map(move |to| (from, to, cost(to))));
    let mut net = Net::new(LEN + 2, steps.chain([(0, 1, 1 << 50), (LEN, LEN + 1, 1)]));
    assert_eq!(Whole::cost(&net), Ok((1 << 50) + 2));
    let mut planner = Replanner::new(Whole(LEN + 1));
    assert_eq!(planner.next_step(&Whole(0), &net).map(|next| next.map(|at| at.0)), Ok(Some(1)));

    (net.leaving[LEN], net.entering[LEN + 1]) = Default::default();
    (1..=LEN).for_each(|at| net.estimates[at] = (at as u64) << 30);
    planner.changed([Whole(LEN)]);
    planner.set_limits(Limits::new().expanded(100 * LEN as u64));
    assert_eq!(planner.path_from(&Whole(0), &net).err(), Some(Stop::Exhausted));
}
