//! Random graphs whose steps may leave a range, overflow a tuple cost or fail.

use crate::properties::seeded;
use proptest::prelude::*;
use search_runtime::requires::Packable;
use search_runtime::{Invalid, Limits, Problem, Search, SolverBuilder, Stop};
use std::cell::RefCell;

type Cost = (u8, u8);

#[derive(Debug)]
struct Map {
    arcs: Vec<(i8, i8, Cost)>,
    /// For each of the next calls of the hook, whether it fails.
    failures: RefCell<Vec<bool>>,
}

impl Map {
    /// An action is the position of an arc, and an error is the vertex that was being expanded.
    fn steps<P>(&self, from: i8, state: fn(i8) -> P) -> Result<Vec<(usize, P, Cost)>, i8> {
        if self.failures.borrow_mut().pop() == Some(true) {
            return Err(from);
        }
        let arcs = self.arcs.iter().enumerate().filter(|(_, arc)| arc.0 == from);
        Ok(arcs.map(|(position, arc)| (position, state(arc.1), arc.2)).collect())
    }

    /// The vertices at each depth from 0, without the library.
    fn layers(&self) -> Vec<Vec<i8>> {
        let (mut layers, mut next) = (Vec::new(), vec![0]);
        while !next.is_empty() {
            let heads = self.arcs.iter().filter(|arc| next.contains(&arc.0)).map(|arc| arc.1);
            let heads: std::collections::BTreeSet<i8> = heads.collect();
            layers.push(next);
            next = heads.into_iter().filter(|head| !layers.concat().contains(head)).collect();
        }
        layers
    }
}

macro_rules! state {
    ($name:ident, [$($keys:tt)*], $($field:meta)?) => {
        #[derive(Clone, Debug, PartialEq, Search)]
        #[search(context = &Map, action = usize, cost = Cost, error = i8)]
        #[search(successors = |at, map| map.steps(at.0, $name), $($keys)*)]
        struct $name($(#[$field])? i8);
    };
}

/// The one vertex that lies outside the range of `Ranged`.
const OUTSIDE: i8 = 9;

state!(Compact, [compact],);
state!(Ranged, [], search(range = -8..OUTSIDE));
state!(Indexed, [compact, index = |at, _| (at.0 + 8) as usize, index_len = |_| 18],);

/// Calls again after each failure of the hook.
fn patiently<A>(mut call: impl FnMut() -> Result<A, Stop<i8>>) -> Result<A, Stop<i8>> {
    loop {
        match call() {
            Err(Stop::Failed(_)) => {}
            outcome => return outcome,
        }
    }
}

/// `outside` is the vertex that the state cannot hold, if there is one.
fn agrees<'c, P>(state: fn(i8) -> P, outside: Option<i8>, map: &'c Map, goal: i8, in_folder: bool)
where
    P: Packable + Problem<Context<'c> = &'c Map, Action = usize, Cost = Cost, Error = i8> + 'c,
{
    let (expected, folder) = (map.layers(), tempfile::tempdir().unwrap());
    let depth_of = |vertex| expected.iter().position(|layer| layer.contains(&vertex));
    let (fewest, invalid_depth) = (depth_of(goal), outside.and_then(depth_of));
    let out_of_range = Stop::Invalid(Invalid::FieldOutOfRange("0"));
    let counts: Vec<u64> = expected.iter().map(|layer| layer.len() as u64).collect();
    let query = SolverBuilder::new(state(0), map).to(state(goal));
    let query = query.limits(Limits::new().memory(64 << 10));
    // In a folder, the second search takes up the layers of the first.
    for _ in 0..2 {
        let layers = query.clone().layers();
        let mut layers = if in_folder { layers.in_folder(&folder) } else { layers };
        let counted = patiently(|| layers.counts());
        assert_eq!(counted.as_ref(), invalid_depth.map_or(Ok(&counts), |_| Err(&out_of_range)));
        let solution = patiently(|| layers.solve());
        if invalid_depth.is_some_and(|depth| fewest.is_none_or(|fewest| depth <= fewest)) {
            assert_eq!(solution.err().as_ref(), Some(&out_of_range));
        } else if let Ok(solution) = solution {
            let (mut at, mut cost) = (0, (0, 0));
            for &(from, to, step) in solution.actions().iter().map(|&arc| &map.arcs[arc]) {
                assert_eq!(from, at);
                (at, cost) = (to, (cost.0 + step.0, cost.1 + step.1));
            }
            assert_eq!((at, Some(solution.depth()), solution.cost()), (goal, fewest, cost));
        } else if let Some(fewest) = fewest {
            let dearest = map.arcs.iter().map(|arc| arc.2.0.max(arc.2.1)).max().unwrap();
            assert!(fewest * usize::from(dearest) > u8::MAX.into());
            assert_eq!(solution.err(), Some(Stop::Invalid(Invalid::CostOverflow)));
        } else {
            assert_eq!(solution.err(), Some(Stop::Exhausted));
        }
    }
}

fn arcs() -> impl Strategy<Value = Vec<(i8, i8, Cost)>> {
    prop_oneof![Just(9_u8), Just(200)].prop_flat_map(|dearest| {
        prop::collection::vec((-8..OUTSIDE, -8..=OUTSIDE, (0..dearest, 0..dearest)), 0..60)
    })
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_search_gives_the_answer_or_names_the_fault(
        arcs in arcs(),
        failures in prop::collection::vec(prop::bool::weighted(0.2), 0..100),
        goal in -8..OUTSIDE,
        in_folder in prop::bool::weighted(0.2),
        kind in 0..3,
    ) {
        let map = Map { arcs, failures: failures.into() };
        match kind {
            0 => agrees(Compact, None, &map, goal, in_folder),
            1 => agrees(Ranged, Some(OUTSIDE), &map, goal, in_folder),
            _ => agrees(Indexed, None, &map, goal, in_folder),
        }
    }
}
