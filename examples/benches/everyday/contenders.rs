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

macro_rules! by_closures {
    ($function:path, bfs, $start:ident, $world:ident) => {
        std::hint::black_box($function(
            $start,
            |state: &State| state.successors($world),
            |state: &State| state.is_goal($world),
        ))
        .map_or(0, |path| path.len() as u32 - 1)
    };
    ($function:path, dijkstra, $start:ident, $world:ident) => {
        std::hint::black_box($function(
            $start,
            |state: &State| state.successors($world),
            |state: &State| state.is_goal($world),
        ))
        .map_or(0, |found| found.1)
    };
    ($function:path, astar, $start:ident, $world:ident) => {
        std::hint::black_box($function(
            $start,
            |state: &State| state.successors($world),
            |state: &State| state.estimate($world),
            |state: &State| state.is_goal($world),
        ))
        .map_or(0, |found| found.1)
    };
}
