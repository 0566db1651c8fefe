//! Runs each library on the same domain code.

/// Declares a domain once for each layout of its `State`. The shared code gives
/// `queries`, and the state's `successors`, `is_goal` and, for A*, `estimate`.
macro_rules! domain {
    ($method:ident, $($(#[$condition:meta])* $layout:ident $state:tt)* ; $shared:tt) => {$(
        $(#[$condition])*
        #[allow(dead_code, reason = "each layout uses its own part of the shared code")]
        pub mod $layout {
            use super::*;

            domain!(@items $state);
            domain!(@items $shared);

            pub fn run(contender: &str) {
                let queries = queries();
                if contender == "hooks" {
                    return hooks_alone!($layout, $method, queries);
                }
                let queries = queries.iter().map(std::hint::black_box);
                let costs = queries.map(|(start, world)| contender!($layout, $method, contender, start, world));
                crate::heap::report(|| costs.map(|cost: u32| f64::from(cost)).sum());
            }
        }
    )*};
    (@items { $($item:item)* }) => { $($item)* };
}

/// The cost of one query.
macro_rules! contender {
    (plain, $method:ident, $name:ident, $start:ident, $world:ident) => {
        match $name {
            "pathfinding" => by_closures!(pathfinding::prelude::$method, $method, $start, $world),
            "closures" => by_closures!(search_runtime::closures::$method, $method, $start, $world),
            _ => contender!(derived, $method, $name, $start, $world),
        }
    };
    ($layout:ident, bfs, $name:ident, $start:ident, $world:ident) => {
        contender!($layout, breadth_first, $name, $start, $world)
    };
    (shared, $method:ident, $name:ident, $start:ident, $world:ident) => {{
        let _ = $name;
        let solver = $start.search($world).$method();
        solver.on_cluster(search_runtime::Cluster::new(2)).solve().map_or(0, |path| path.cost())
    }};
    ($layout:ident, $method:ident, $name:ident, $start:ident, $world:ident) => {{
        let _ = $name;
        std::hint::black_box($start.search($world).$method().solve()).map_or(0, |path| path.cost())
    }};
}

/// The cost of one query, by a function that takes `pathfinding`'s arguments.
macro_rules! by_closures {
    ($function:path, $method:ident, $start:ident, $world:ident) => {
        by_closures!(
            $function,
            $method,
            $start,
            |state: &State| state.successors($world),
            |state: &State| state.estimate($world),
            |state: &State| state.is_goal($world)
        )
    };
    ($function:path, bfs, $start:ident, $successors:expr, $estimate:expr, $is_goal:expr) => {
        std::hint::black_box($function($start, $successors, $is_goal))
            .map_or(0, |path| path.len() as u32 - 1)
    };
    ($function:path, dijkstra, $start:ident, $successors:expr, $estimate:expr, $is_goal:expr) => {
        std::hint::black_box($function($start, $successors, $is_goal)).map_or(0, |found| found.1)
    };
    ($function:path, astar, $start:ident, $successors:expr, $estimate:expr, $is_goal:expr) => {
        std::hint::black_box($function($start, $successors, $estimate, $is_goal))
            .map_or(0, |found| found.1)
    };
}

/// Records the hook calls that `pathfinding` makes in each query, and then times their replay.
macro_rules! hooks_alone {
    (plain, $method:ident, $queries:ident) => {{
        let mut recordings = Vec::new();
        for (start, world) in &$queries {
            let calls = std::cell::RefCell::new(crate::replay::Recording::new());
            let _cost = by_closures!(
                pathfinding::prelude::$method,
                $method,
                start,
                |state: &State| calls.borrow_mut().successors(state, state.successors(world)),
                |state: &State| calls.borrow_mut().estimate(state, state.estimate(world)),
                |state: &State| calls.borrow_mut().is_goal(state, state.is_goal(world))
            );
            recordings.push((calls.into_inner(), world));
        }
        crate::heap::report(|| {
            for (recording, world) in &recordings {
                recording.replay(
                    |state| state.successors(world),
                    hooks_alone!(@estimate $method, world),
                    |state| state.is_goal(world),
                );
            }
            0.0
        })
    }};
    ($layout:ident, $method:ident, $queries:ident) => {
        eprintln!("only the plain layout is replayed")
    };
    (@estimate astar, $world:ident) => {
        |state| state.estimate($world)
    };
    (@estimate $method:ident, $world:ident) => {
        |_| unreachable!("only A* has a heuristic")
    };
}
