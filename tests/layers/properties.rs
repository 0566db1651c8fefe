//! Layers agree with `breadth_first` on random graphs.

use crate::problems::{Graph, Name, OnGraph, Vertex};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use search_runtime::requires::Packable;
use search_runtime::{Limit, Limits, Problem, Solution, Stop};
use std::convert::Infallible;

/// In a folder this leaves a buffer for some hundreds of children, and merges of two to four runs.
const TINY: usize = 24 << 10;

#[derive(Clone, Copy, Debug)]
enum Place {
    Memory,
    /// Under a limit that begins too low and is doubled whenever it is reached.
    TightMemory,
    Folder,
}

#[derive(Clone, Copy, Debug)]
struct Case {
    vertices: usize,
    degree: usize,
    is_undirected: bool,
    starts: usize,
    place: Place,
    seed: u64,
}

fn cases() -> impl Strategy<Value = Case> {
    let vertices = prop_oneof![1..40_usize, 500..2500_usize];
    let places = prop::sample::select(&[Place::Memory, Place::TightMemory, Place::Folder][..]);
    (vertices, 1..6_usize, any::<bool>(), 1..4_usize, places, any::<u64>()).prop_map(
        |(vertices, degree, is_undirected, starts, place, seed)| Case {
            vertices,
            degree,
            is_undirected,
            starts,
            place,
            seed,
        },
    )
}

/// Compares the counts, the states of one depth and a solution, and gives that solution.
fn agrees<'c, P>(case: Case, graph: &'c Graph) -> Option<Solution<P>>
where
    P: OnGraph + Packable + Problem<Context<'c> = &'c Graph, Error = Infallible>,
{
    let expected = graph.layers(case.starts);
    let goal = graph.labels[case.seed as usize % case.vertices];
    let folder = tempfile::tempdir().unwrap();
    let mut layers = graph.search::<P>(case.starts).to(P::at(goal)).layers();
    if case.is_undirected {
        layers = layers.undirected();
    }
    let mut memory = TINY;
    layers = match case.place {
        Place::Memory => layers,
        Place::TightMemory => layers.limits(Limits::new().memory(memory)),
        Place::Folder => layers.limits(Limits::new().memory(memory)).in_folder(&folder),
    };
    macro_rules! patiently {
        ($call:expr) => {
            loop {
                match $call {
                    Err(Stop::Limit(Limit::Memory)) if matches!(case.place, Place::TightMemory) => {
                        assert!(layers.stats().bytes <= memory as u64);
                        memory *= 2;
                        layers.set_limits(Limits::new().memory(memory));
                    }
                    outcome => break outcome,
                }
            }
        };
    }

    let counts = patiently!(layers.counts()).unwrap();
    assert_eq!(counts, expected.iter().map(|layer| layer.len() as u64).collect::<Vec<_>>());
    let stats = layers.stats();
    let arcs = expected.iter().flatten().flat_map(|label| &graph.arcs[label]);
    assert_eq!(stats.generated, arcs.filter(|arc| arc.1.is_finite()).count() as u64);
    assert_eq!((stats.expanded, stats.frontier), (counts.iter().sum(), 0));

    let depth = (case.seed >> 32) as usize % (expected.len() + 1);
    let states = patiently!(layers.states_at(depth)).unwrap();
    let mut labels: Vec<_> = states.map(|state| state.unwrap().label()).collect();
    labels.sort_unstable();
    assert_eq!(labels, expected.get(depth).cloned().unwrap_or_default());

    let solution = patiently!(layers.solve());
    let fewest = expected.iter().position(|layer| layer.contains(&goal));
    assert_eq!(solution.as_ref().map(Solution::depth), fewest.ok_or(&Stop::Exhausted));
    let solution = solution.ok()?;
    assert!(expected[0].contains(&solution.states()[0].label()));
    assert_eq!(solution.states()[solution.depth()].label(), goal);
    let mut cost = 0.0;
    for (from, &action, to, total) in solution.steps() {
        let (head, length) = graph.arcs[&from.label()][action];
        cost += length;
        assert!(head == to.label() && total == cost && cost.is_finite());
    }
    Some(solution)
}

pub fn seeded(cases: u32) -> Config {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |_| Config::default().cases);
    Config { cases, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn states_of_fixed_width_agree_with_breadth_first(case in cases()) {
        let graph = Graph::random(case.vertices, case.degree, case.is_undirected, case.seed);
        if let Some(solution) = agrees::<Vertex>(case, &graph) {
            let trail: Vec<_> = solution.states()[1..].iter().map(Vertex::label).collect();
            prop_assert_eq!(&solution.summary().trail, &trail);
        }
    }

    #[test]
    fn states_of_varying_width_agree_with_breadth_first(case in cases()) {
        let graph = Graph::random(case.vertices, case.degree, case.is_undirected, case.seed);
        for (from, _, to, _) in agrees::<Name>(case, &graph).iter().flat_map(Solution::steps) {
            prop_assert_eq!(to.came_from, Some(from.label()));
        }
    }
}
