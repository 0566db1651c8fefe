//! Labels, `maximize`, all optimal paths and built heuristics, each beside the
//! algorithm that a specialist would use.
//!
//! An argument selects the works whose names contain it.

mod guided;
#[path = "../support/inputs.rs"]
mod inputs;
mod labels;
mod objectives;
mod pricing;
#[path = "../support/mod.rs"]
mod support;

use support::table::Work;

const BOA: &[&str] = &["derive", "BOA* by hand"];
const GRID: &[&str] = &["16 landmarks", "octile", "their build"];

const WORKS: &[Work] = &[
    Work {
        name: "Pareto front, near targets",
        contenders: BOA,
        run: |name| labels::run(labels::NEAR, name),
    },
    Work {
        name: "Pareto front, a far target",
        contenders: BOA,
        run: |name| labels::run(labels::FAR, name),
    },
    Work {
        name: "One path under a limit",
        contenders: BOA,
        run: |name| labels::run(labels::LIMITED, name),
    },
    Work {
        name: "Pricing, 50 customers",
        contenders: &["derive", "labeller by hand"],
        run: |name| pricing::run(5, name),
    },
    Work {
        name: "Knapsack",
        contenders: &["`branch_and_bound`", "recursion by hand"],
        run: objectives::knapsack,
    },
    Work {
        name: "Optimal paths, the first",
        contenders: &["derive", "`astar_bag`"],
        run: |name| objectives::maze(1, name),
    },
    Work {
        name: "Optimal paths, 1000",
        contenders: &["derive", "`astar_bag`"],
        run: |name| objectives::maze(1000, name),
    },
    Work {
        name: "Vermont, queries",
        contenders: &["16 landmarks", "Dijkstra", "`fast_paths`"],
        run: guided::roads,
    },
    Work {
        name: "Vermont, all distances",
        contenders: &["`distances`", "`reach_all`"],
        run: guided::all_distances,
    },
    Work {
        name: "Vermont, preprocessing",
        contenders: &["16 landmarks", "`fast_paths`"],
        run: guided::preprocessing,
    },
    Work {
        name: "brc202d, queries",
        contenders: GRID.split_at(2).0,
        run: |name| guided::grid("brc202d", name),
    },
    Work {
        name: "brc202d, preprocessing",
        contenders: GRID.split_at(2).1,
        run: |name| guided::grid("brc202d", name),
    },
    Work {
        name: "maze512-32-0, queries",
        contenders: GRID.split_at(2).0,
        run: |name| guided::grid("maze512-32-0", name),
    },
    Work {
        name: "maze512-32-0, preprocessing",
        contenders: GRID.split_at(2).1,
        run: |name| guided::grid("maze512-32-0", name),
    },
    Work {
        name: "Korf's boards, build included",
        contenders: &["pattern databases"],
        run: guided::boards,
    },
];

fn main() {
    support::table::run(WORKS);
}
