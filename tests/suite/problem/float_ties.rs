//! Floats that nearly tie at each step must not add up to a wrong answer.

use search_runtime::{Search, Stop};

/// A chain of stages. The context gives their number, and the two parallel steps of each.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
#[search(context = (u32, [f32; 2]), cost = f32, goal = |at, chain| at.0 == chain.0)]
#[search(successors = |at, chain| (at.0 < chain.0).then(|| chain.1.map(|cost| (Stage(at.0 + 1), cost))).into_iter().flatten())]
#[search(predecessors = |at, chain| (at.0 > 0).then(|| chain.1.map(|cost| (Stage(at.0 - 1), cost))).into_iter().flatten())]
struct Stage(u32);

#[test]
fn the_cheaper_of_two_close_steps_wins_at_every_stage() {
    for steps in [[1.01, 1.0], [1.0, 1.01]] {
        let query = Stage(0).search((100_000, steps));
        for path in [
            query.clone().dijkstra().solve(),
            query.clone().astar().solve(),
            query.clone().optimal_paths().solve(),
            query.clone().label_correcting().solve(),
            query.clone().bidirectional_dijkstra(Stage(100_000)).solve(),
        ] {
            assert_eq!(path.map(|path| (path.cost(), path.is_optimal())), Ok((100_000.0, true)));
        }
        assert_eq!(query.optimal_paths().count_paths(), Ok(1));
    }
}

#[test]
fn a_bound_that_a_path_meets_exactly_keeps_that_path() {
    for steps in [[1.0001, 1.0], [1.0, 1.0001]] {
        let within = |max| Stage(0).search((1000, steps)).max_cost(max);
        assert_eq!(within(1000.0).dijkstra().solve().map(|path| path.cost()), Ok(1000.0));
        assert_eq!(within(1000.0).astar().solve().map(|path| path.cost()), Ok(1000.0));
        assert_eq!(within(999.9).dijkstra().solve().err(), Some(Stop::CutOff));
    }
}
