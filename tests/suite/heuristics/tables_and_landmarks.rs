//! Tables and landmarks, against enumeration, and their files.

use crate::support::*;
use proptest::prelude::*;
use search_runtime::{Invalid, Limit, Limits, LoadError, Search, Stop};

fn distance(world: &World, from: usize, to: usize) -> Option<u32> {
    world.simple_paths(from).iter().filter(|path| path.end == to).map(Path::cost).min()
}

/// Has no `predecessors`, and costs in any unit.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
#[search(context = (&World, f64), cost = f64, index = |at, _| at.0, index_len = |map| map.0.goals.len())]
#[search(successors = |at, map| map.0.leaving(at.0).map(|arc| (Self(arc.to), f64::from(arc.cost) * map.1)))]
struct Scaled(usize);

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn tables_hold_the_least_costs(world in worlds(8, 18), scale in prop::sample::select(vec![1, 40, 1 << 20])) {
        let mut world = world;
        world.arcs.iter_mut().for_each(|arc| arc.cost *= scale);
        let query = NumberedPlace(0).search(&world);
        let (out, back) = (query.clone().distances().unwrap(), query.clone().distances_back().unwrap());
        let (folded, floats) = (out.clone().fold(3).unwrap(), Scaled(0).search((&world, 0.25)).distances().unwrap());
        let mut file = Vec::new();
        back.save(&mut file, &"key").and_then(|()| folded.save(&mut file, &"key")).unwrap();
        let mut reader = &file[..];
        let [back, folded] = [(); 2].map(|()| query.clone().load_distances(&mut reader, &"key").unwrap());
        let nodes = world.goals.len();
        for node in 0..nodes {
            let (at, context) = (&NumberedPlace(node), &&world);
            prop_assert_eq!(out.get(at, context), distance(&world, 0, node));
            prop_assert_eq!(back.get(at, context), distance(&world, node, 0));
            prop_assert_eq!(floats.get(&Scaled(node), &(&world, 0.25)), distance(&world, 0, node).map(|cost| f64::from(cost) / 4.0));
            let sharers = (0..nodes).filter(|other| other / 3 == node / 3);
            prop_assert_eq!(folded.get(at, context), sharers.filter_map(|other| distance(&world, 0, other)).min());
        }
        let entries = (0..nodes).filter_map(|node| Some((node, distance(&world, 0, node)?)));
        prop_assert!(out.iter().eq(entries));
        prop_assert!(scale > 1 || out.bytes() == nodes);
    }

    #[test]
    fn no_landmark_bound_exceeds_the_true_cost(world in worlds(8, 16), count in 0..4_usize, unit in prop::sample::select(vec![1e-12, 0.1, 1e15])) {
        let mut world = world;
        world.estimates.fill(0);
        let (whole, real) = (NumberedPlace(0).search(&world), Scaled(0).search((&world, unit)));
        let mut file = Vec::new();
        whole.clone().landmarks(count).unwrap().save(&mut file).unwrap();
        let (marks, real_marks) = (whole.load_landmarks(&file[..]).unwrap(), real.landmarks(count).unwrap());
        let nodes = world.goals.len();
        for (from, to) in (0..nodes * nodes).map(|pair| (pair / nodes, pair % nodes)) {
            let truth = distance(&world, from, to);
            let bound = marks.lower_bound(&NumberedPlace(from), &NumberedPlace(to), &&world);
            prop_assert!(truth.is_none_or(|truth| bound.is_some_and(|bound| bound <= truth)));
            let found = NumberedPlace(from).search(&world).toward(NumberedPlace(to), &marks).astar().solve();
            prop_assert_eq!(found.ok().map(|path| path.cost()), truth);
            let found = Scaled(from).search((&world, unit)).toward(Scaled(to), &real_marks).astar().solve();
            prop_assert_eq!(found.ok().map(|path| (path.cost() / unit).round() as u32), truth);
        }
    }
}

#[test]
fn a_file_that_is_cut_damaged_or_foreign_is_refused() {
    let world = crate::strategies::misleading();
    let mut other = world.clone();
    other.arcs[0].cost += 1;
    let query = |world| NumberedPlace(0).search(world);
    let (mut table, mut marks) = (Vec::new(), Vec::new());
    query(&world).distances().unwrap().save(&mut table, &1).unwrap();
    query(&world).landmarks(2).unwrap().save(&mut marks).unwrap();
    for (file, is_table) in [(&table, true), (&marks, false)] {
        let load = |world, file: &[u8]| match is_table {
            true => query(world).load_distances(file, &1).err(),
            false => query(world).load_landmarks(file).err(),
        };
        assert!(load(&world, file).is_none());
        assert!(matches!(load(&other, file), Some(LoadError::OtherProblem)));
        assert!(load(&world, if is_table { &marks } else { &table }).is_some());
        for place in 0..file.len() {
            assert!(matches!(load(&world, &file[..place]), Some(LoadError::Truncated)), "{place}");
            let mut damaged = file.clone();
            damaged[place] ^= 0x10;
            assert!(load(&world, &damaged).is_some(), "{place}");
        }
    }
    assert!(matches!(query(&world).load_distances(&table[..], &2), Err(LoadError::OtherProblem)));
}

/// Three of six tokens, any of which can move to a free place.
#[derive(Clone, Debug, Search)]
#[search(successors = Self::moves)]
struct Tokens(#[search(range = 0..6, distinct)] [u8; 3]);

impl Tokens {
    fn moves(&self) -> Vec<Self> {
        let free = (0..6).filter(|place| !self.0.contains(place));
        let moved = |token: usize, place| {
            Self(std::array::from_fn(|at| if at == token { place } else { self.0[at] }))
        };
        free.flat_map(|place| (0..3).map(move |token| moved(token, place))).collect()
    }
}

#[test]
fn distinct_elements_take_one_entry_for_each_arrangement() {
    let table = Tokens([0, 1, 2]).search().distances().unwrap();
    assert_eq!(table.len(), 6 * 5 * 4);
    let mut solver = Tokens([0, 1, 2]).search().breadth_first();
    let reached = solver.reach_all().unwrap();
    assert_eq!(reached.len(), 120);
    assert!(reached.iter().all(|(tokens, cost)| table.get(tokens, &()) == Some(cost)));
    assert_eq!(table.get(&Tokens([1, 0, 5]), &()), Some(4));
    assert_eq!(table.get(&Tokens([1, 1, 5]), &()), None);
    let repeated = Tokens([1, 1, 5]).search().distances();
    assert_eq!(repeated.err(), Some(Stop::Invalid(Invalid::FieldNotDistinct("0"))));
}

#[test]
fn a_build_keeps_limits_and_hears_an_interrupt() {
    let query = Tokens([0, 1, 2]).search();
    for (limits, limit) in
        [(Limits::new().expanded(9), Limit::Expanded), (Limits::new().memory(99), Limit::Memory)]
    {
        assert_eq!(query.clone().limits(limits).distances().err(), Some(Stop::Limit(limit)));
        assert_eq!(query.clone().limits(limits).landmarks(2).err(), Some(Stop::Limit(limit)));
    }
    let mut query = query;
    query.interrupt_handle().interrupt();
    assert_eq!(query.distances().err(), Some(Stop::Interrupted));
}

/// Users have stored these. They must open in every later release.
#[test]
fn files_of_version_one_open() {
    let query = Tokens([0, 1, 2]).search();
    let (table, marks) = (
        include_bytes!("../../stored/tokens-1.distances"),
        include_bytes!("../../stored/tokens-1.landmarks"),
    );
    let table = query.clone().load_distances(&table[..], &"tokens").unwrap();
    assert_eq!(table.get(&Tokens([1, 0, 5]), &()), Some(4));
    let marks = query.load_landmarks(&marks[..]).unwrap();
    assert_eq!(marks.len(), 2);
    let mut solver = Tokens([0, 1, 2]).search().breadth_first();
    let bound = |from| marks.lower_bound(from, &Tokens([0, 1, 2]), &()).unwrap();
    let reached = solver.reach_all().unwrap();
    assert!(reached.iter().all(|(tokens, cost)| bound(tokens) <= cost));
    assert!(reached.iter().any(|(tokens, _)| bound(tokens) > 0));
}

/// Over 2²⁰ places, with steps whose sums tie but for rounding.
#[derive(Clone, Copy, Search)]
#[search(cost = f64, successors = Self::steps)]
struct Field(#[search(range = 0..1100)] i32, #[search(range = 0..1000)] i32);

impl Field {
    fn steps(&self) -> Vec<(Self, f64)> {
        let steps = [(1, 0, 0.1), (0, 1, 0.3), (1, 1, 0.4), (2, 1, 0.5)];
        let steps = steps.map(|(x, y, cost)| (Self(self.0 + x, self.1 + y), cost));
        steps.into_iter().filter(|(to, _)| to.0 < 1100 && to.1 < 1000).collect()
    }
}

/// Its digest covers only the states near the start, and rounding decides which those are.
#[test]
fn a_large_float_table_of_version_one_opens() {
    let file = include_bytes!("../../stored/field-1.distances");
    let table = Field(0, 0).search().load_distances(&file[..], &"field").unwrap();
    assert_eq!((table.len(), table.get(&Field(0, 0), &())), (2, Some(0.0)));
}

/// The arcs that leave each place, and those that enter it.
#[derive(Clone, Default)]
struct Roads {
    leaving: Vec<Vec<(usize, f32)>>,
    entering: Vec<Vec<(usize, f32)>>,
}

impl Roads {
    fn one_way(&mut self, from: usize, to: usize, cost: f32) {
        let places = self.leaving.len().max(from.max(to) + 1);
        self.leaving.resize(places, Vec::new());
        self.entering.resize(places, Vec::new());
        self.leaving[from].push((to, cost));
        self.entering[to].push((from, cost));
    }

    fn two_way(&mut self, a: usize, b: usize, cost: f32) {
        self.one_way(a, b, cost);
        self.one_way(b, a, cost);
    }

    /// 30 by 30 places, with seeded costs from 1 to 9.
    fn grid() -> Self {
        let (mut roads, mut rng) = (Self::default(), fastrand::Rng::with_seed(7));
        for place in 0..900 {
            for next in [place + 1, place + 30] {
                if next < 900 && (next % 30 != 0 || next == place + 30) {
                    roads.two_way(place, next, rng.u8(1..10).into());
                }
            }
        }
        roads
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Search)]
#[search(context = &Roads, cost = f32, index = |at, _| at.0, index_len = |roads| roads.leaving.len())]
#[search(successors = |at, roads| roads.leaving[at.0].iter().map(|&(to, cost)| (Self(to), cost)))]
#[search(predecessors = |at, roads| roads.entering[at.0].iter().map(|&(to, cost)| (Self(to), cost)))]
struct BothWays(usize);

/// Has no `predecessors`, and an `epsilon`, under which a solver adds plainly.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Search)]
#[search(context = &Roads, cost = f32, index = |at, _| at.0, index_len = |roads| roads.leaving.len())]
#[search(successors = |at, roads| roads.leaving[at.0].iter().map(|&(to, cost)| (Self(to), cost)))]
#[search(epsilon = 1e-6)]
struct Onward(usize);

/// The expansions of 40 queries within the grid, under 8 landmarks.
macro_rules! expansions {
    ($place:ident, $roads:expr, $start:expr) => {{
        let roads: &Roads = $roads;
        let marks = $place($start).search(roads).landmarks(8).unwrap();
        let solve = |query: usize| {
            let (from, to) = ($place(query * 131 % 900), $place(query * 577 % 900));
            let mut solver = from.search(roads).toward(to, &marks).astar();
            let truth = from.search(roads).distances().unwrap().get(&to, &roads);
            assert_eq!(solver.solve().ok().map(|path| path.cost()), truth);
            solver.stats().expanded
        };
        (1..=40).map(solve).sum::<u64>()
    }};
}

#[test]
fn exits_and_remote_places_do_not_weaken_landmarks() {
    let count = |roads: &Roads, start: usize| {
        [expansions!(BothWays, roads, start), expansions!(Onward, roads, start)]
    };
    let plain = count(&Roads::grid(), 0);
    assert!(plain.iter().all(|&expanded| expanded < 40 * 900 / 8), "{plain:?}");
    type Addition = fn(&mut Roads, usize, usize);
    let additions: [(usize, Addition); 5] = [
        (30, |roads, at, new| roads.one_way(at, new, 5.0)),
        (30, |roads, at, new| {
            roads.one_way(at, new, 50.0);
            roads.two_way(new, new + 1, 50.0);
        }),
        (1, |roads, at, new| roads.two_way(at, new, 1e9)),
        (1, |roads, at, new| roads.one_way(at, new, 1e9)),
        (30, |roads, at, new| roads.two_way(at, new, 10_f32.powi(4 + at as i32 % 9))),
    ];
    for (case, (times, add)) in additions.into_iter().enumerate() {
        let mut roads = Roads::grid();
        for time in 0..times {
            let new = roads.leaving.len();
            add(&mut roads, (465 + 211 * time) % 900, new);
        }
        // The last map is also built from the far end of a side road.
        for start in if case == 4 { vec![0, 900] } else { vec![0] } {
            let counts = count(&roads, start);
            let is_as_good = counts.iter().zip(plain).all(|(&now, plain)| now <= plain * 5 / 4);
            assert!(is_as_good, "case {case} from {start}: {counts:?} against {plain:?}");
        }
    }
}

#[test]
fn a_clamped_distance_is_no_dead_end() {
    let mut roads = Roads::grid();
    roads.two_way(465, 900, 1e9);
    roads.two_way(900, 901, 1e38);
    roads.one_way(0, 902, 1.0);
    let marks = BothWays(0).search(&roads).landmarks(8).unwrap();
    for from in [0, 899, 900, 901, 902] {
        let table = BothWays(from).search(&roads).distances().unwrap();
        for to in (0..903).map(BothWays) {
            let bound = marks.lower_bound(&BothWays(from), &to, &&roads);
            let truth = table.get(&to, &&roads);
            assert!(bound.is_some() == truth.is_some() && bound <= truth, "{from} to {}", to.0);
        }
    }
}

#[test]
fn a_small_part_with_a_start_gets_a_landmark() {
    let mut roads = Roads::grid();
    (900..904).for_each(|place| roads.two_way(place, place + 1, 1.0));
    let marks = BothWays(0).search(&roads).also_from([BothWays(900)]).landmarks(4).unwrap();
    assert!(marks.lower_bound(&BothWays(900), &BothWays(904), &&roads) > Some(3.9));
}

#[test]
fn a_distance_of_the_greatest_cost_is_no_dead_end() {
    #[derive(Clone, Search)]
    #[search(cost = u8, successors = |at| (at.0 < 3).then(|| (Line(at.0 + 1), 85)))]
    #[search(predecessors = |at| (1..4).contains(&at.0).then(|| (Line(at.0 - 1), 85)))]
    struct Line(#[search(range = 0..5)] u8);

    let marks = Line(0).search().landmarks(2).unwrap();
    assert_eq!(Line(0).search().toward(Line(3), &marks).astar().solve().unwrap().cost(), 255);
    let table = Line(3).search().distances_back().unwrap();
    assert_eq!(table.get(&Line(0), &()), Some(255));
    assert_eq!([0, 1, 4].map(|at| table.estimate(&Line(at), &())), [254, 170, 255]);
}

#[test]
fn float_ties_do_not_add_up_in_a_table() {
    const STAGES: usize = 100_000;
    // The cheap way through a stage is a parallel step, or a step and then a free one.
    for (dear, is_first, is_detour) in [
        (1.01, true, false),
        (1.01, false, false),
        (1.001, true, false),
        (1.001, false, true),
        (1.001, true, true),
    ] {
        let mut roads = Roads::default();
        for at in (0..2 * STAGES).step_by(2) {
            let steps = [(at + 2, dear), (if is_detour { at + 1 } else { at + 2 }, 1.0)];
            for (to, cost) in if is_first { steps } else { [steps[1], steps[0]] } {
                roads.one_way(at, to, cost);
            }
            roads.one_way(at + 1, at + 2, 0.0);
        }
        let (first, last, roads) = (BothWays(0), BothWays(2 * STAGES), &roads);
        let out = first.search(roads).distances().unwrap().get(&last, &roads);
        let back = last.search(roads).distances_back().unwrap().get(&first, &roads);
        assert_eq!([out, back], [Some(1e5); 2], "{dear} {is_first} {is_detour}");
        if is_first && is_detour {
            let marks = first.search(roads).landmarks(1).unwrap();
            let bound = marks.lower_bound(&first, &last, &roads).unwrap();
            assert!((99_999.9..=1e5).contains(&bound), "{bound}");
        }
    }
}

/// Costs of every size pass through all the levels of the open list. Bellman and Ford are the oracle.
#[test]
fn a_table_of_widely_spread_costs_is_exact() {
    type Arcs = Vec<Vec<(usize, u64)>>;

    #[derive(Clone, PartialEq, Eq, Hash, Search)]
    #[search(context = (&Arcs, usize), cost = u64, index = |at, _| at.0, index_len = |map| map.1)]
    #[search(successors = |at, map| map.0[at.0].iter().map(|&(to, cost)| (Self(to), cost)))]
    struct Vertex(usize);

    let mut rng = fastrand::Rng::with_seed(7);
    for (bits, len) in [(3, 500), (14, 500), (14, 100_000), (50, 500), (20, 1 << 21)] {
        let mut arc = || (rng.usize(..500), rng.u64(..1 << bits) >> rng.u32(..bits));
        let arcs: Arcs = (0..500).map(|_| vec![arc(), arc(), arc()]).collect();
        let mut least = vec![u64::MAX; 500];
        least[0] = 0;
        for from in (0..500).cycle().take(500 * 500) {
            for &(to, cost) in &arcs[from] {
                least[to] = least[to].min(least[from].saturating_add(cost));
            }
        }
        let table = Vertex(0).search((&arcs, len)).distances().unwrap();
        assert!(table.iter().eq(least.into_iter().enumerate().filter(|entry| entry.1 != u64::MAX)));
    }
}

#[test]
fn a_bad_step_beside_a_good_one_is_an_error() {
    for (cost, cause) in [(f32::NAN, Invalid::NanStep), (f32::NEG_INFINITY, Invalid::NegativeStep)]
    {
        let mut roads = Roads::default();
        roads.two_way(0, 1, 1.0);
        roads.one_way(0, 1, cost);
        let (query, expected) = (BothWays(0).search(&roads), Some(Stop::Invalid(cause)));
        assert_eq!(query.clone().distances().err(), expected);
        assert_eq!(query.clone().distances_back().err(), expected);
        assert_eq!(query.landmarks(1).err(), expected);
    }
}
