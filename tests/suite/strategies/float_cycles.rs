//! Under `label_correcting`, rounding is no improvement, and a small real gain is one.

use search_runtime::{Cost, Invalid, Search, Stop};
use std::fmt::Debug;
use std::marker::PhantomData;

/// For each node, the steps that leave it. The last node is the goal.
type Graph<C> = Vec<Vec<(usize, C)>>;

#[derive(Clone, Search)]
#[search(context = &Graph<C>, cost = C, goal = |at, graph| at.0 + 1 == graph.len())]
#[search(successors = |at, graph| graph[at.0].iter().map(|&(to, cost)| (Self(to, PhantomData), cost)))]
struct At<C: Cost>(usize, #[search(ignore)] PhantomData<C>);

macro_rules! on_floats {
    ($name:ident, $($extra:tt)*) => {
        #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
        #[search(context = &Graph<f64>, cost = f64, goal = |at, graph| at.0 + 1 == graph.len(), $($extra)*)]
        #[search(successors = |at, graph| graph[at.0].iter().map(|&(to, cost)| (Self(to), cost)))]
        struct $name(usize);
    };
}

on_floats!(Exact, epsilon = 0.0);
on_floats!(Coarse, epsilon = 1e-3);
on_floats!(Labelled, summary(steps: u32, cached, step = |steps, _, _| steps + 1, prefer = less));

/// A square grid, on which a step costs the difference in height.
fn hills<C>(heights: &[f64], wrap: fn(f64) -> C) -> Graph<C> {
    let side = heights.len().isqrt();
    let leaving = |from: usize| {
        let is_beside = |&to: &usize| {
            (from / side).abs_diff(to / side) + (from % side).abs_diff(to % side) == 1
        };
        (0..heights.len())
            .filter(is_beside)
            .map(|to| (to, wrap(heights[to] - heights[from])))
            .collect()
    };
    (0..heights.len()).map(leaving).collect()
}

/// Heights of about 1 for an even seed, and of very different sizes for an odd one.
fn heights(seed: u64) -> Vec<f64> {
    let mut random = fastrand::Rng::with_seed(seed);
    let spread = seed as i32 % 2 * 18;
    (0..100).map(|_| random.f64() * 10_f64.powi(random.i32(-spread..=spread))).collect()
}

/// The cost, and the number of nodes that the search stored.
fn solve<C: Cost>(graph: &Graph<C>) -> Result<(C, u64), Stop> {
    let mut solver = At(0, PhantomData).search(graph).label_correcting();
    Ok((solver.solve()?.cost(), solver.stats().added))
}

#[test]
fn four_heights_make_no_negative_cycle() {
    let (cost, _) = solve(&hills(&[0.8, 0.2, 0.7, 0.7], |step| step)).unwrap();
    assert!((cost + 0.1).abs() < 1e-15);
}

#[test]
fn no_path_over_hills_improves_on_another() {
    fn assert_ties<C: Cost + Debug>(heights: &[f64], wrap: fn(f64) -> C) {
        assert_eq!(solve(&hills(heights, wrap)).map(|found| found.1), Ok(100), "{:?}", wrap(0.0));
    }

    for heights in (0..60).map(heights) {
        assert_ties(&heights, |step| step);
        assert_ties(&heights, |step| step as f32);
        assert_ties(&heights, |step| (step, 1_u32));
        assert_ties(&heights, |step| (0_i8, step, -step as f32));
        #[cfg(feature = "ordered-float")]
        assert_ties(&heights, |step| ordered_float::NotNan::new(step).unwrap());

        let graph = hills(&heights, |step| step);
        let highest = heights.iter().copied().fold(0.0, f64::max);
        for path in [
            Exact(0)
                .search(&graph)
                .label_correcting()
                .solve()
                .map(|path| (path.depth(), path.cost())),
            Labelled(0)
                .search(&graph)
                .label_correcting()
                .solve()
                .map(|path| (path.depth(), path.cost())),
            Labelled(0)
                .search(&graph)
                .max_depth(30)
                .label_correcting()
                .solve()
                .map(|path| (path.depth(), path.cost())),
        ] {
            let (depth, cost) = path.unwrap();
            assert!(depth == 18 && (cost - (heights[99] - heights[0])).abs() <= 1e-14 * highest);
        }
    }
}

#[test]
fn a_tie_by_rounding_leaves_the_decision_to_the_next_part() {
    let graph = vec![vec![(2, (0.3, 5)), (1, (0.1, 1))], vec![(2, (0.2, 1))], vec![]];
    assert_eq!(solve(&graph).unwrap().0, (0.1 + 0.2, 2));
}

/// One step into a ring of three that gains a millionth, and a far larger one past it.
fn ring<C>(entry: f64, wrap: fn(f64) -> C) -> Graph<C> {
    let steps = [
        vec![(4, 1e30), (1, entry)],
        vec![(2, 1.0)],
        vec![(3, -0.5)],
        vec![(1, -0.500001)],
        vec![],
    ];
    steps.map(|steps| steps.into_iter().map(|(to, cost)| (to, wrap(cost))).collect()).into()
}

#[test]
fn a_small_gain_is_a_negative_cycle_even_among_large_steps() {
    const NEGATIVE_CYCLE: Option<Stop> = Some(Stop::Invalid(Invalid::NegativeCycle));
    for entry in [1.0, -1e6, 1e12, 1e18] {
        assert_eq!(solve(&ring(entry, |step| step)).err(), NEGATIVE_CYCLE, "{entry}");
    }
    assert_eq!(solve(&ring(1.0, |step| step as f32)).err(), NEGATIVE_CYCLE);
    assert_eq!(solve(&ring(1e6, |step| (step, 1_u32))).err(), NEGATIVE_CYCLE);
    let graph = ring(1.0, |step| step);
    assert_eq!(Exact(0).search(&graph).label_correcting().solve().err(), NEGATIVE_CYCLE);
    assert_eq!(Coarse(0).search(&graph).label_correcting().solve().unwrap().cost(), 1e30);
}
