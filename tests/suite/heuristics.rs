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
        include_bytes!("../stored/tokens-1.distances"),
        include_bytes!("../stored/tokens-1.landmarks"),
    );
    let table = query.clone().load_distances(&table[..], &"tokens").unwrap();
    assert_eq!(table.get(&Tokens([1, 0, 5]), &()), Some(4));
    assert_eq!(query.load_landmarks(&marks[..]).unwrap().len(), 2);
}
