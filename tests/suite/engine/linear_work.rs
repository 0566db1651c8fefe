//! Work grows with the input and no faster. It is counted in calls of hooks and clones.

use crate::support::*;
use search_runtime::{Cached, Duplicates, Limit, Limits, Search, Stop};
use std::cell::Cell;
use std::time::Duration;

thread_local!(static WORK: Cell<u64> = const { Cell::new(0) });

fn counted<T>(value: T) -> T {
    WORK.set(WORK.get() + 1);
    value
}

fn work_of<T>(run: impl FnOnce() -> T) -> u64 {
    WORK.set(0);
    run();
    WORK.get()
}

/// Ten times the size may take up to fifteen times the work.
#[track_caller]
fn assert_linear<T>(size: u32, run: impl Fn(u32) -> T) {
    let [small, large] = [size, 10 * size].map(|size| work_of(|| run(size)));
    assert!(small > 0 && large <= 15 * small, "{small}, then {large}");
}

/// A comb: a spine of this length, with one tooth at each joint.
#[derive(Debug, Search)]
#[search(context = u32, key = |at, _| counted((at.0, at.1)), goal = |at, len| counted(at.0 == *len))]
#[search(heuristic = |at, len| counted(len - at.0 + if at.1 { *len } else { 0 }))]
#[search(successors = |at, len| counted((!at.1 && at.0 < *len).then_some([Comb(at.0 + 1, false), Comb(at.0, true)])).into_iter().flatten())]
#[search(predecessors = |at, _| counted(at.0.checked_sub(u32::from(!at.1)).map(|joint| Comb(joint, false))))]
#[search(summary(sum: u64, recomputed, step = |sum, step, _| counted(sum + u64::from(step.to.0))))]
struct Comb(u32, bool);

impl Clone for Comb {
    fn clone(&self) -> Self {
        counted(Self(self.0, self.1))
    }
}

const START: Comb = Comb(0, false);

#[test]
fn a_deep_search_and_all_that_it_tells_take_linear_work() {
    // Deepening by one, and a path for each spur, are quadratic by design.
    for how in ALL.into_iter().filter(|&how| how != How::Deepening) {
        assert_linear(100, |len| {
            let mut solver = how.on(START.search(len));
            assert_eq!(solver.solve().unwrap().cost(), len, "{how:?}");
            (
                solver.frontier_len(),
                solver.nearest(),
                solver.lower_bound(),
                solver.snapshot().counts(),
            )
        });
    }
    assert_linear(100, |len| START.search(len).bidirectional_dijkstra(Comb(len, false)).solve());
    assert_linear(100, |len| START.search(len).optimal_paths().count_paths());
    assert_linear(100, |len| START.search(len).count_all_paths());
    assert_linear(100, |len| START.search(len).astar().pareto());
}

#[test]
fn goals_that_no_one_asks_for_are_not_built() {
    let everywhere = |len: u32| START.search(len).goal(|_| true);
    assert_linear(100, |len| everywhere(len).dijkstra().reach_all().unwrap().len());
    assert_linear(100, |len| everywhere(len).breadth_first().reach_all().unwrap().len());
    // Each visit would walk to recompute its summary.
    let everywhere = |len: u32| everywhere(len).storage::<Cached>();
    assert_linear(100, |len| everywhere(len).dijkstra().expansions().count());
    assert_linear(100, |len| everywhere(len).depth_first().expansions().count());
    assert_linear(100, |len| everywhere(len).branch_and_bound().expansions().count());
}

#[test]
fn the_nearest_path_costs_only_its_length_at_each_step() {
    #[derive(Clone, PartialEq, Eq, Hash, Search)]
    #[search(successors = |n| [Twig(2 * n.0), Twig(2 * n.0 + 1)], heuristic = |n| counted(n.0 % 7 + 1))]
    struct Twig(u32);

    for how in [How::AStar, How::BreadthFirst, How::Dijkstra, How::Beam] {
        assert_linear(3, |steps| {
            let mut solver = how.on(Twig(1).search());
            for allowed in 0..steps.into() {
                solver.set_limits(Limits::new().expanded(allowed));
                assert!(solver.solve().is_err() && solver.nearest().is_some());
            }
        });
    }
}

#[test]
fn looking_for_endless_cycles_adds_little_to_check() {
    let query = START.search(500).goal(|_| false);
    let plain = work_of(|| query.check(2000).is_ok());
    assert!(work_of(|| query.duplicates(Duplicates::StepBack).check(2000).is_ok()) <= plain + 5000);
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
#[search(context = u32, cost = u32, goal = |at, side| (at.0, at.1) == (side - 1, side - 1))]
#[search(successors = |at, &side| {
    let cells = [(at.0 + 1, at.1), (at.0, at.1 + 1), (at.0.wrapping_sub(1), at.1), (at.0, at.1.wrapping_sub(1))];
    counted(cells).into_iter().filter(move |cell| cell.0.max(cell.1) < side).map(|(x, y)| (Field(x, y), 1 + (x * 7 + y * y) % 9))
})]
struct Field(u32, u32);

#[test]
fn depth_first_search_of_a_whole_grid_revisits_little() {
    let optimum = Field(0, 0).search(30).dijkstra().solve().unwrap().cost();
    let mut solver = Field(0, 0).search(30).depth_first();
    assert_eq!(solver.best_by(|path| path.cost()).unwrap().cost(), optimum);
    assert!(solver.stats().expanded <= 3 * 30 * 30);
}

#[test]
fn a_bound_that_never_binds_costs_no_expansion() {
    for how in [How::Dijkstra, How::AStar, How::BreadthFirst, How::DepthFirst, How::Greedy] {
        let query = Field(0, 0).search(30);
        let bounded = query.clone().max_depth(1 << 20).max_cost(1 << 30);
        let [free, bounded] = [query, bounded].map(|query| work_of(|| how.on(query).solve()));
        assert!(bounded <= free + free / 10, "{how:?}: {free}, then {bounded}");
    }
}

#[test]
fn the_first_optimal_path_comes_at_once() {
    #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
    #[search(cost = u32, goal = |n| n.0 == 14)]
    #[search(successors = |n| counted((0..14).map(|to| (Clique(to), 0)).chain((n.0 == 0).then_some((Clique(14), 1)))))]
    struct Clique(u32);

    #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
    #[search(cost = u32, goal = |n| n.0 == 80)]
    #[search(successors = |n| counted((1..=2 - n.0 % 2).map(|by| (Stage(n.0 + by), by))))]
    struct Stage(u32);

    let mut clique = Clique(0).search().optimal_paths().limits(Limits::new().expanded(500));
    assert!(work_of(|| assert_eq!(clique.drain().0.len(), 1)) < 500);
    let mut stages = Stage(0).search().max_depth(40).optimal_paths();
    assert!(work_of(|| assert_eq!(stages.solve().unwrap().cost(), 80)) < 5000);
    assert!(stages.solve().unwrap_err().is_finished());
}

#[test]
fn a_few_loopless_paths_take_work_linear_in_their_length() {
    /// A two-way corridor with a dearer way round four of its steps.
    #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
    #[search(context = u32, cost = u32, goal = |at, len| at.0 == *len)]
    #[search(successors = |at, &len| {
        let bypass = (at.0 % (len / 4) == 1).then_some((at.0 + 2, 3));
        let steps = [(at.0 + 1, 1), (at.0.wrapping_sub(1), 1)].into_iter().chain(bypass);
        counted(steps).filter(move |step| step.0 <= len).map(|(to, cost)| (Corridor(to), cost))
    })]
    struct Corridor(u32);

    assert_linear(100, |len| {
        let mut solver = Corridor(0).search(len).loopless_paths();
        let costs = solver.solutions().take(5).map(|path| path.unwrap().cost() - len);
        assert!(costs.eq([0, 1, 1, 1, 1]));
    });
}

/// A summary that counts its comparisons.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Toll(u32);

impl Ord for Toll {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        counted(self.0.cmp(&other.0))
    }
}

impl PartialOrd for Toll {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

#[test]
fn eight_times_the_labels_take_about_eight_times_the_work() {
    /// Stage `i` adds `2^i` to either the cost or the toll, so no path dominates another.
    #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
    #[search(context = u32, cost = u32, action = u32, goal = |at, stages| at.0 == *stages)]
    #[search(successors = |at, stages| {
        let ways = [(0, Stage(at.0 + 1), 1 << at.0), (1 << at.0, Stage(at.0 + 1), 0)];
        (at.0 < *stages).then_some(ways).into_iter().flatten()
    })]
    #[search(summary(toll: Toll, cached, step = |toll, step, _| Toll(toll.0 + step.action), prefer = less))]
    struct Stage(u32);

    for bound in ["none", "cost", "depth"] {
        let [few, many] = [9, 12].map(|stages| {
            let mut solver = Stage(0).search(stages).dijkstra();
            solver = match bound {
                "cost" => solver.max_cost(1 << 20),
                "depth" => solver.max_depth(20),
                _ => solver,
            };
            work_of(|| assert_eq!(solver.pareto().unwrap().len(), 1 << stages))
        });
        assert!(many <= 12 * few, "{bound}: {few}, then {many}");
    }
}

#[test]
fn a_time_limit_is_heard_soon_after_a_hook_slows_down() {
    thread_local!(static NOW: Cell<Duration> = const { Cell::new(Duration::ZERO) });

    /// Takes no time at first, and then 10 ms a call.
    #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
    #[search(successors = |n| {
        NOW.set(NOW.get() + Duration::from_millis(if counted(WORK.get()) < 20_000 { 0 } else { 10 }));
        [Slowing(n.0.wrapping_mul(3) ^ 1), Slowing(n.0.wrapping_mul(5) ^ 2)]
    })]
    struct Slowing(u64);

    for how in ALL {
        NOW.set(Duration::ZERO);
        let limits = Limits::new().time(Duration::from_millis(50));
        let mut solver = how.on(Slowing(1).search().clock(|| NOW.get()).limits(limits));
        work_of(|| assert_eq!(solver.solve(), Err(Stop::Limit(Limit::Time))));
        assert!(NOW.get() <= Duration::from_millis(400), "{how:?}: {:?}", NOW.get());
    }
}

#[test]
fn many_solutions_at_one_state_take_no_more_work_under_an_unreached_max_depth() {
    /// As above, no path dominates another.
    #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
    #[search(cost = u32, action = u32, goal = |at| at.0 == 11)]
    #[search(successors = |at| {
        let ways = [(0, Stage(at.0 + 1), 1 << at.0), (1 << at.0, Stage(at.0 + 1), 0)];
        (at.0 < 11).then_some(ways).into_iter().flatten()
    })]
    #[search(summary(toll: Toll, cached, step = |toll, step| Toll(toll.0 + step.action), prefer = less))]
    struct Stage(u32);

    let query = Stage(0).search().duplicates(Duplicates::AtExpansion);
    let [free, bounded] = [query.clone(), query.max_depth(1000)]
        .map(|query| work_of(|| assert_eq!(query.dijkstra().solutions().count(), 1 << 11)));
    assert!(bounded <= 4 * free, "{free}, then {bounded}");
}
