//! Compact states and moves in place change the memory, and no answer.

use crate::support::*;
use proptest::prelude::*;
use search_runtime::{
    Duplicates, Flaw, Invalid, Pack, Packer, Recomputed, Recorder, Search, Stop, Unpacker,
};
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};

#[derive(Clone, Debug, PartialEq, Eq, Pack)]
enum Shape<T> {
    Empty,
    Pair(T, Option<Box<i64>>),
    Named { name: String, marks: [bool; 3] },
}

type Maps = (HashMap<String, Vec<i8>>, BTreeMap<char, HashSet<u16>>);
type Nested = (Vec<Shape<u8>>, Maps, VecDeque<BTreeSet<(i32, u128)>>, Vec<()>);

/// Leads to the value in the context, and on to itself.
#[derive(Clone, Debug, PartialEq, Search)]
#[search(compact, context = &Nested, successors = |_, next| [Holder(next.clone())])]
struct Holder(Nested);

/// Few values, so that two are often equal in all but one part.
fn nested() -> impl Strategy<Value = Nested> {
    use prop::collection::*;
    let name = || prop::sample::select(vec!["", "a", "é", "a\0"]).prop_map(String::from);
    let shape = prop_oneof![
        Just(Shape::Empty),
        (0..2_u8, prop::option::of(any::<Box<i64>>())).prop_map(|(a, b)| Shape::Pair(a, b)),
        (name(), any::<[bool; 3]>()).prop_map(|(name, marks)| Shape::Named { name, marks }),
    ];
    let maps = (
        hash_map(name(), vec(-1..1_i8, 0..3), 0..3),
        btree_map(any::<char>(), hash_set(any::<u16>(), 0..20), 0..2),
    );
    (
        vec(shape, 0..3),
        maps,
        vec_deque(btree_set(any::<(i32, u128)>(), 0..2), 0..3),
        vec(Just(()), 0..3),
    )
}

fn bits_of(node: usize) -> HashSet<u8> {
    (0..8).filter(|bit| node >> bit & 1 == 1).collect()
}

macro_rules! layouts {
    ($($name:ident($($layout:tt)*) { $($fields:tt)* })*) => {$(
        #[derive(Clone, Debug, PartialEq, Search)]
        #[search(context = &World, action = Arc, cost = u32, $($layout)*)]
        #[search(goal = |at, world| world.goals[at.node()], heuristic = |at, world| world.estimates[at.node()])]
        #[search(summary(fuel: u32, cached, step = |fuel, step, _| fuel + step.action.fuel, prefer = less))]
        #[search(summary(trail: u64, recomputed, prefer = any, step = |trail, step, _| {
            assert_eq!((step.from.node(), step.to.node(), step.to.last), (step.action.from, step.action.to, step.action.id));
            extend_trail(trail, step.action)
        }))]
        #[search(prune = |node, world| node.summary().fuel > world.tank)]
        struct $name { $($fields)* }

        #[allow(dead_code, reason = "each layout uses its own hooks")]
        impl $name {
            fn at(node: usize, last: usize) -> Self {
                Self { bits: bits_of(node).into_iter().collect(), last }
            }

            fn node(&self) -> usize {
                self.bits.iter().map(|bit| 1 << bit).sum()
            }

            fn next(&self, world: &World) -> Vec<(Arc, Self, u32)> {
                world.leaving(self.node()).map(|arc| (arc, Self::at(arc.to, arc.id), arc.cost)).collect()
            }

            /// With one more that is not `legal`.
            fn arcs(&self, world: &World) -> Vec<Arc> {
                [Arc { to: 200, ..world.arcs[0] }].into_iter().chain(world.leaving(self.node())).collect()
            }

            fn go(&mut self, arc: &Arc, _: &World) -> Self {
                std::mem::replace(self, Self::at(arc.to, arc.id))
            }
        }
    )*};
}

layouts! {
    Flat(compact, successors = Self::next) { bits: HashSet<u8>, #[search(ignore)] last: usize }
    Keyed(compact, key = |at, _| at.node(), successors = Self::next) { bits: Vec<u8>, last: usize }
    Undone(
        compact, actions = Self::arcs, apply_mut = Self::go, undo = |at, _, before, _| *at = before,
        legal = |at, _| at.node() < 200, step_cost = |_, arc, _, _| arc.cost
    ) { bits: BTreeSet<u8>, #[search(ignore)] last: usize }
    Copied(
        actions = Self::arcs, apply_mut = Self::go,
        legal = |at, _| at.node() < 200, step_cost = |_, arc, _, _| arc.cost
    ) { bits: BTreeSet<u8>, #[search(ignore)] last: usize }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn values_come_back_whole_and_are_the_same_only_if_equal(start in nested(), other in nested(), part in 0..6) {
        let mut next = start.clone();
        match part {
            0 => next.0 = other.0,
            1 => next.1.0 = other.1.0,
            2 => next.1.1 = other.1.1,
            3 => next.2 = other.2,
            4 => next.3 = other.3,
            // The same sets, in another order.
            _ => next.1.1.values_mut().for_each(|set| *set = set.iter().copied().collect()),
        }
        let mut solver = Holder(start.clone()).search(&next).breadth_first();
        let mut states: Vec<Nested> = solver.reach_all().unwrap().iter().map(|found| found.0.0.clone()).collect();
        prop_assert_eq!(states.len(), if start == next { 1 } else { 2 });
        prop_assert_eq!(states.last(), Some(&next));
        prop_assert_eq!(states.remove(0), start);
    }

    #[test]
    fn every_layout_gives_the_same_paths_in_every_strategy(world in worlds(7, 14)) {
        macro_rules! paths {
            ($solver:expr) => {
                $solver.drain().0.into_iter().map(|path| (path.cost(), path.summary().fuel)).collect::<Vec<_>>()
            };
        }
        for how in ALL {
            let whole = paths!(how.on(Copied::at(0, 0).search(&world)));
            prop_assert_eq!(&paths!(how.on(Flat::at(0, 0).search(&world))), &whole, "{:?}", how);
            prop_assert_eq!(&paths!(how.on(Undone::at(0, 0).search(&world))), &whole, "{:?}", how);
            prop_assert_eq!(&paths!(how.on(Trip(0).search(&world))), &whole, "{:?}", how);
        }
        let expected = paths!(Trip(0).search(&world).astar());
        let mut observed = Keyed::at(0, 0).search(&world).storage::<Recomputed>().observe(Recorder::new()).astar();
        prop_assert_eq!(&paths!(observed), &expected);
        observed.restart(Keyed::at(0, 0), &world);
        prop_assert_eq!(&paths!(observed), &expected);
        prop_assert_eq!(&paths!(Undone::at(0, 0).search(&world).astar().duplicates(Duplicates::AtExpansion)), &expected);
        prop_assert!(Undone::at(0, 0).search(&world).check(200).unwrap().findings.iter().all(|finding| matches!(finding.flaw, Flaw::Inconsistent)));
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Pack)]
enum Heading {
    North,
    East,
    South,
}

#[test]
fn bounded_fields_pack_into_bits_and_index_a_table() {
    #[derive(Clone, Debug, Search)]
    #[search(compact, successors = |dial| [Dial { turns: dial.turns.map(|turn| (turn + 1) % 4), ..*dial }, Dial { heading: Heading::South, is_on: true, ..*dial }])]
    struct Dial {
        #[search(range = 0..4)]
        turns: [u64; 2],
        heading: Heading,
        is_on: bool,
    }

    let query = Dial { turns: [0, 1], heading: Heading::North, is_on: false }.search();
    let mut solver = query.clone().breadth_first();
    assert_eq!(solver.reach_all().unwrap().len(), 8);
    assert_eq!(solver.stats().node_bytes, 1 + 4);
    let table = query.distances().unwrap();
    assert_eq!(table.len(), 4 * 4 * 3 * 2);
    assert_eq!(
        table.get(&Dial { turns: [2, 3], heading: Heading::South, is_on: true }, &()),
        Some(3)
    );
    assert_eq!(table.get(&Dial { turns: [2, 3], heading: Heading::East, is_on: true }, &()), None);
}

#[test]
fn a_range_bounds_the_elements_of_a_vec() {
    #[derive(Clone, Debug, PartialEq, Search)]
    #[search(compact, successors = |row| [Row([&row.0[..], &[row.0.len() as i8]].concat())])]
    struct Row(#[search(range = -1..5)] Vec<i8>);

    let query = Row(vec![-1]).search();
    assert_eq!(query.clone().goal(|row| row.0.len() == 5).astar().solve().unwrap().depth(), 4);
    assert_eq!(query.astar().solve(), Err(Stop::Invalid(Invalid::FieldOutOfRange("0"))));
}

#[test]
fn a_duplicate_that_is_made_in_place_is_never_cloned() {
    thread_local!(static CLONES: std::cell::Cell<u64> = const { std::cell::Cell::new(0) });

    #[derive(Debug, Search)]
    #[search(compact, action = usize, actions = |_| 0..8, goal = |lamps| lamps.0.iter().all(|&is_on| is_on))]
    #[search(apply_mut = |lamps, &lamp| lamps.0[lamp] ^= true, undo = |lamps, &lamp, ()| lamps.0[lamp] ^= true)]
    #[search(heuristic = |lamps| lamps.0.iter().filter(|&&is_on| !is_on).count() as u32 * 4 / 5)]
    struct Lamps(Vec<bool>);

    impl Clone for Lamps {
        fn clone(&self) -> Self {
            CLONES.set(CLONES.get() + 1);
            Self(self.0.clone())
        }
    }

    for how in [How::BreadthFirst, How::AStar, How::IdaStar] {
        CLONES.set(0);
        let mut solver = how.on(Lamps(vec![false; 8]).search());
        assert_eq!(solver.solve().unwrap().cost(), 8);
        // The few there are serve the start, the path, and buffers that grow.
        assert!(20 * CLONES.get() < solver.counts().generated, "{how:?}: {}", CLONES.get());
    }
}

#[test]
fn check_finds_a_wrong_undo_and_a_wrong_pack() {
    #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
    #[search(action = u8, actions = |_| [1, 2], apply_mut = |n, by| n.0 = (n.0 + by) % 9, undo = |n, by, ()| n.0 = n.0.saturating_sub(*by))]
    struct Leaky(u8);

    #[derive(Clone, Debug, PartialEq)]
    struct Halved(u8);

    impl Pack for Halved {
        fn pack(&self, packer: &mut Packer<'_>) {
            self.0.pack(packer);
        }

        fn unpack(unpacker: &mut Unpacker<'_>) -> Self {
            Self(u8::unpack(unpacker) / 2)
        }
    }

    #[derive(Clone, Debug, Search)]
    #[search(compact, successors = |n| [Lossy(Halved((n.0.0 + 1) % 9))])]
    struct Lossy(Halved);

    let report = Leaky(0).search().check(50).unwrap();
    assert!(report.findings.iter().any(|finding| matches!(finding.flaw, Flaw::UndoDiffers)));
    let report = Lossy(Halved(0)).search().check(50).unwrap();
    assert!(report.findings.iter().any(|finding| matches!(finding.flaw, Flaw::PackDiffers)));
}

#[test]
fn compare_tells_when_compact_would_pay() {
    #[derive(Clone, PartialEq, Eq, Hash, Search)]
    #[search(successors = |word| ["a", "b"].map(|letter| Whole(word.0.clone() + letter)))]
    struct Whole(String);

    #[derive(Clone, Search)]
    #[search(compact, successors = |word| ["a", "b"].map(|letter| Packed(word.0.clone() + letter)))]
    struct Packed(String);

    assert!(Whole(String::new()).search().compare(6000).run().compact_would_pay());
    assert!(!Whole(String::new()).search().compare(5).run().compact_would_pay());
    assert!(!Packed(String::new()).search().compare(6000).run().compact_would_pay());
}
