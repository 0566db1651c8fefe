//! Each kind of cost, on graphs large enough to use each kind of queue.

use crate::support::*;
use search_runtime::{Cost, Duplicates, Limits, Search, Stop};
use std::time::Duration;

const NODES: usize = 3000;

fn arcs(node: usize) -> impl Iterator<Item = (usize, u32)> {
    (1..=4).map(move |turn| {
        ((node * (turn * 6 + 1) + turn * turn * 37) % NODES, ((node * 31 + turn * 17) % 9) as u32)
    })
}

/// Bellman and Ford.
fn distances<C: Cost>(price: fn(u32) -> C) -> Vec<Option<C>> {
    let mut distances = vec![None; NODES];
    distances[0] = Some(C::ZERO);
    loop {
        let before = distances.clone();
        for (from, (to, size)) in (0..NODES).flat_map(|from| arcs(from).map(move |arc| (from, arc)))
        {
            let through = distances[from].and_then(|known: C| known.checked_add(price(size)));
            if through.is_some() && (distances[to].is_none() || through < distances[to]) {
                distances[to] = through;
            }
        }
        if distances == before {
            return distances;
        }
    }
}

#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(context = fn(u32) -> C, cost = C, successors = |at, price| arcs(at.0).map(|(to, size)| (Self(to, at.1), price(size))))]
struct Priced<C: Cost>(
    #[search(range = 0..NODES)] usize,
    #[search(ignore)] std::marker::PhantomData<C>,
);

fn assert_distances<C: Cost + std::fmt::Debug>(price: fn(u32) -> C) {
    let mut solver = Priced(0, std::marker::PhantomData).search(price).dijkstra();
    for _ in 0..2 {
        let reached = solver.reach_all().unwrap();
        let found: Vec<_> = (0..NODES)
            .map(|node| reached.cost_to(&Priced(node, std::marker::PhantomData)))
            .collect();
        assert_eq!(found, distances(price));
        assert_eq!(solver.stats().reopened, 0);
        solver.restart(Priced(0, std::marker::PhantomData), price);
    }
}

#[test]
fn every_kind_of_cost_gives_the_true_distances() {
    #[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
    struct Pair(u32, u32);
    impl Cost for Pair {
        const ZERO: Self = Pair(0, 0);
        fn checked_add(self, step: Self) -> Option<Self> {
            Some(Pair(self.0.checked_add(step.0)?, self.1.checked_add(step.1)?))
        }
    }

    assert_distances(|size| size as u8);
    assert_distances(|size| size as i16 * 100);
    assert_distances(|size| if size == 8 { 1 << 40 } else { u64::from(size) });
    assert_distances(|size| u128::from(size) << 100);
    assert_distances(|size| size as f32 / 8.0);
    assert_distances(|size| f64::from(size) * 2_f64.powi(200));
    assert_distances(|size| 4_f64.powi(size as i32 - 6));
    assert_distances(|size| Duration::from_millis(size.into()));
    assert_distances(|size| Pair(size / 4, size));
}

#[test]
fn float_costs_within_epsilon_are_equal() {
    macro_rules! diamond {
        ($name:ident $(, $epsilon:expr)?) => {
            #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
            #[search(cost = f64, goal = |at| at.0 == 2 $(, epsilon = $epsilon)?)]
            #[search(successors = |at| [vec![(Self(1), 0.1), (Self(2), 0.3)], vec![(Self(2), 0.2)], vec![]][at.0].clone())]
            struct $name(usize);
        };
    }
    diamond!(Tolerant);
    diamond!(Exact, 0.0);

    assert_eq!(Tolerant(0).search().optimal_paths().count_paths(), Ok(2));
    assert_eq!(Exact(0).search().optimal_paths().count_paths(), Ok(1));
    assert_eq!(Tolerant(0).search().max_cost(0.3).loopless_paths().solutions().count(), 2);
    assert_eq!(Exact(0).search().max_cost(0.3).loopless_paths().solutions().count(), 1);
}

/// Few paths meet here, so a long search moves its duplicate check by itself.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
#[search(cost = u32, goal = |at| at.0 % 40_000 == 39_999, heuristic = |at| if at.0 % 40_000 == 39_999 { 0 } else { at.0 % 2 })]
#[search(successors = |at| [(1, 1), (2, 2), (3, 3)].map(|(turn, cost)| (Scatter(at.0.wrapping_mul(2_654_435_761).wrapping_add(turn * 977) % 300_007), cost)))]
struct Scatter(u32);

#[test]
fn moving_the_duplicate_check_changes_no_cost_and_survives_pauses() {
    let costs = |transcript: &Transcript<Scatter>| {
        transcript.0.iter().map(|path| path.cost()).collect::<Vec<_>>()
    };
    let moved = Scatter(1).search().astar().drain();
    let fixed = Scatter(1).search().astar().duplicates(Duplicates::AtGeneration).drain();
    assert!(moved.2.added > fixed.2.added && moved.0.len() > 1);
    assert_eq!((costs(&moved), &moved.1), (costs(&fixed), &Stop::Exhausted));
    assert_eq!(
        Scatter(1).search().astar().limits(Limits::new().generated(u64::MAX)).drain(),
        moved
    );
    crate::engine::pausing::assert_pauses_are_unseen(&How::AStar.on(Scatter(1).search()), 50_021);
}

/// On an empty map every cell between the corners has the same score. A* must run straight
/// through them, however large the costs are.
#[test]
fn ties_among_large_integer_scores_do_not_flood_an_empty_map() {
    #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
    #[search(context = u32, cost = u32, goal = |at, _| (at.0, at.1) == (200, 200))]
    #[search(successors = |at, &unit| {
        let cells = [Self(at.0 + 1, at.1), Self(at.0, at.1 + 1), Self(at.0 - 1, at.1), Self(at.0, at.1 - 1)];
        cells.map(|cell| (cell, unit))
    })]
    #[search(heuristic = |at, unit| unit * (at.0.abs_diff(200) + at.1.abs_diff(200)))]
    struct Open(i32, i32);

    for unit in [1, 10, 58_854] {
        let mut solver = Open(0, 0).search(unit).astar();
        assert_eq!(solver.solve().unwrap().cost(), 400 * unit);
        assert_eq!(solver.stats().expanded, 400, "{unit}");
    }
}
