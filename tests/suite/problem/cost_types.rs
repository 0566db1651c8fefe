//! Tuples and wrapped floats as costs.

use search_runtime::{Cost, Invalid, Search, Stop};
use std::marker::PhantomData;

const NODES: usize = 7;

/// A node of a graph whose arcs are `(from, to, cost)`.
#[derive(Clone, Search)]
#[search(context = &[(usize, usize, C)], cost = C, successors = Self::leaving)]
#[search(predecessors = Self::entering, goal = |at, _| at.0 == NODES - 1)]
struct At<C: Cost>(#[search(range = 0..NODES)] usize, #[search(ignore)] PhantomData<C>);

fn at<C: Cost>(node: usize) -> At<C> {
    At(node, PhantomData)
}

impl<C: Cost> At<C> {
    fn leaving(&self, arcs: &[(usize, usize, C)]) -> Vec<(Self, C)> {
        arcs.iter().filter(|arc| arc.0 == self.0).map(|arc| (at(arc.1), arc.2)).collect()
    }

    fn entering(&self, arcs: &[(usize, usize, C)]) -> Vec<(Self, C)> {
        arcs.iter().filter(|arc| arc.1 == self.0).map(|arc| (at(arc.0), arc.2)).collect()
    }
}

fn least_cost<C: Cost>(arcs: &[(usize, usize, C)]) -> Result<C, Stop> {
    at(0).search(arcs).astar().solve().map(|path| path.cost())
}

fn random_arcs<C>(seed: u64, cost: impl Fn(&mut fastrand::Rng) -> C) -> Vec<(usize, usize, C)> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..20).map(|_| (random.usize(..NODES), random.usize(..NODES), cost(&mut random))).collect()
}

type Triple = (u8, i32, f64);

/// The costs of all paths to the goal that visit no node twice.
fn all_costs(arcs: &[(usize, usize, Triple)], path: &[usize], sum: Triple) -> Vec<Triple> {
    let end = path[path.len() - 1];
    if end == NODES - 1 {
        return vec![sum];
    }
    let onward = arcs.iter().filter(|arc| arc.0 == end && !path.contains(&arc.1));
    let follow = |&(_, to, (a, b, c)): &(usize, usize, Triple)| {
        all_costs(arcs, &[path, &[to]].concat(), (sum.0 + a, sum.1 + b, sum.2 + c))
    };
    onward.flat_map(follow).collect()
}

#[test]
fn a_triple_is_minimised_part_by_part() {
    for seed in 0..300 {
        // The second part may be negative where the first is positive.
        let arcs = random_arcs(seed, |random| {
            let first = random.u8(..2);
            (first, random.i32(-i32::from(first)..2), f64::from(random.u8(..9)) / 4.0)
        });
        let costs = all_costs(&arcs, &[0], (0, 0, 0.0));
        let expected = costs.into_iter().min_by(|a, b| a.partial_cmp(b).unwrap());
        assert_eq!(least_cost(&arcs).ok(), expected, "seed {seed}");
        let deepened = at(0).search(&arcs).ida_star().solve();
        assert_eq!(deepened.ok().map(|path| path.cost()), expected, "seed {seed}");
    }
}

#[test]
fn a_bad_part_of_a_pair_is_reported() {
    let over = |step: (u8, f32)| least_cost(&[(0, 1, (200, 1.0)), (1, NODES - 1, step)]);
    assert_eq!(over((55, 0.5)), Ok((255, 1.5)));
    assert_eq!(over((56, 0.5)), Err(Stop::Invalid(Invalid::CostOverflow)));
    assert_eq!(over((1, f32::NAN)), Err(Stop::Invalid(Invalid::NanStep)));
    assert_eq!(over((0, -1.0)), Err(Stop::Invalid(Invalid::NegativeStep)));
    assert_eq!(over((1, f32::INFINITY)), Err(Stop::Exhausted), "the road is closed");
}

#[cfg(feature = "ordered-float")]
mod wrapped {
    use super::*;
    use ordered_float::{NotNan, OrderedFloat};
    use search_runtime::ScalarCost;

    /// The cost and the expansions of a search guided by landmarks.
    fn guided<C: ScalarCost>(arcs: &[(usize, usize, f32)], wrap: fn(f32) -> C) -> Option<(C, u64)> {
        let arcs: Vec<_> = arcs.iter().map(|arc| (arc.0, arc.1, wrap(arc.2))).collect();
        let landmarks = at(0).search(&arcs).landmarks(2).unwrap();
        let mut solver = at(0).search(&arcs).toward(at(NODES - 1), &landmarks).astar();
        match solver.solve() {
            Err(Stop::Exhausted) => None,
            outcome => Some((outcome.unwrap().cost(), solver.stats().expanded)),
        }
    }

    #[test]
    fn a_wrapped_float_searches_as_a_plain_one() {
        for seed in 0..200 {
            let arcs = random_arcs(seed, |random| match random.u8(..12) {
                0 => f32::INFINITY,
                tenths => f32::from(tenths) / 10.0,
            });
            let plain = guided(&arcs, |cost| cost);
            let ordered = guided(&arcs, OrderedFloat);
            let not_nan = guided(&arcs, |cost| NotNan::new(cost).unwrap());
            assert_eq!(ordered.map(|(cost, count)| (*cost, count)), plain, "seed {seed}");
            assert_eq!(not_nan.map(|(cost, count)| (*cost, count)), plain, "seed {seed}");
        }
    }

    #[derive(Clone, PartialEq, Eq, Hash, Search)]
    #[search(cost = NotNan<f32>, goal = |at| at.0 == 100_000)]
    #[search(successors = |at| [(Tenths(at.0 + 1), NotNan::new(0.1).unwrap())])]
    struct Tenths(u32);

    #[test]
    fn a_long_sum_is_compensated() {
        // Plain addition in `f32` gives 9998.557.
        assert_eq!(*Tenths(0).search().astar().solve().unwrap().cost(), 10_000.0);
    }

    #[test]
    fn nan_is_reported_although_it_is_ordered() {
        let outcome = least_cost(&[(0, NODES - 1, OrderedFloat(f32::NAN))]);
        assert_eq!(outcome, Err(Stop::Invalid(Invalid::NanStep)));
    }

    /// Each step costs the default of 1, and changes the sign of the floats.
    #[derive(Clone, Search)]
    #[search(compact, cost = OrderedFloat<f64>, epsilon = 0.25, action = (), actions = |_| [()])]
    #[search(apply = |at, _| Signs(-at.0, -at.1))]
    struct Signs(OrderedFloat<f64>, NotNan<f32>);

    #[test]
    fn equal_floats_are_one_compact_state() {
        assert_eq!(<Signs as search_runtime::Problem>::EPSILON, 0.25);
        for (first, second, states) in [(0.0, 0.0, 1), (f64::NAN, 0.0, 1), (0.0, 1.5, 2)] {
            let start = Signs(OrderedFloat(first), NotNan::new(second).unwrap());
            let mut solver = start.search().astar();
            assert!(matches!(solver.solve(), Err(Stop::Exhausted)));
            assert_eq!(solver.stats().expanded, states);
        }
    }
}
