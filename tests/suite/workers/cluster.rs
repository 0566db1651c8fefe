//! Workers give the answers of one thread, and fail clearly. The tests with
//! real processes are in the examples crate.

use crate::strategies::{judge, misleading};
use crate::support::*;
use proptest::prelude::*;
use search_runtime::{Cluster, Invalid, Limit, Limits, Search, Stop};
use serde::{Deserialize, Serialize};
use std::net::TcpListener;
use std::time::Duration;

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn workers_find_the_single_threaded_optimum(world in worlds(8, 20), small in worlds(4, 8)) {
        let expected = world.solutions();
        for cluster in [1, 2, 4].map(Cluster::new) {
            let (hashed, dense) = (Place(0).search(&world), NumberedPlace(0).search(&world));
            judge(How::AStar, &mut (Box::new(hashed.clone().astar().on_cluster(cluster.clone())) as _), &world, &expected);
            judge(How::Dijkstra, &mut (Box::new(dense.clone().dijkstra().on_cluster(cluster.clone())) as _), &world, &expected);
            judge(How::BreadthFirst, &mut (Box::new(dense.breadth_first().on_cluster(cluster.clone())) as _), &world, &expected);

            judge(How::AnytimeBeam, &mut (Box::new(hashed.clone().anytime_beam(1).on_cluster(cluster.clone())) as _), &world, &expected);

            let within: Vec<Path> = expected.iter().filter(|path| path.arcs.len() <= 2).cloned().collect();
            judge(How::AStar, &mut (Box::new(hashed.max_depth(2).astar().on_cluster(cluster.clone())) as _), &world, &within);

            let steered = Voyage(0).search(&small).astar().on_cluster(cluster).solve().ok();
            prop_assert_eq!(steered.as_ref().map(|path| path.cost()), Ledger::solutions(&small).iter().map(|point| point.0).min());
            prop_assert!(steered.is_none_or(|path| Ledger::from(path.summary()) == Ledger::of(&small.follow(0, path.actions()))));
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Search, Serialize, Deserialize)]
#[search(context = u32, error = u32, goal = |at, side| (at.0, at.1) == (*side, *side))]
#[search(heuristic = |at, side| side.saturating_sub(at.0))]
#[search(successors = |at, side| match (at.0, side) {
    (50, 998) => std::panic::resume_unwind(Box::new("a hook panics")),
    (50, 999) => Err(at.0),
    _ => Ok([Corner(at.0 + 1, at.1), Corner(at.0, at.1 + 1)]),
})]
struct Corner(u32, u32);

#[test]
fn limits_and_interrupts_stop_all_workers_and_the_search_goes_on() {
    let mut solver = Corner(0, 0).search(60).breadth_first().on_cluster(Cluster::new(3));
    for allowed in [0, 1, 500] {
        solver.set_limits(Limits::new().expanded(allowed));
        assert_eq!(
            (solver.solve(), solver.stats().expanded),
            (Err(Stop::Limit(Limit::Expanded)), allowed)
        );
    }
    assert_eq!(solver.stats().generated, 1000);
    assert!(solver.nearest().unwrap().depth() >= 31);
    for (limits, limit) in [
        (Limits::new().memory(100), Limit::Memory),
        (Limits::new().time(Duration::ZERO), Limit::Time),
    ] {
        solver.set_limits(limits);
        assert_eq!(solver.solve(), Err(Stop::Limit(limit)));
    }
    solver.set_limits(Limits::new());
    solver.interrupt_handle().interrupt();
    assert_eq!(solver.solve(), Err(Stop::Interrupted));
    assert_eq!(solver.solve().unwrap().depth(), 120);
    assert!(solver.traffic().nodes > 0 && solver.traffic().barriers >= 240);
}

#[test]
fn an_error_or_a_panic_in_one_worker_ends_them_all() {
    let query = |side: u32| Corner(0, 0).search(side).astar();
    let mut failing = query(999).on_cluster(Cluster::new(4));
    assert_eq!(failing.solve(), Err(Stop::Failed(50)));
    assert!(matches!(failing.solve(), Err(Stop::Cluster(_))));
    assert!(std::panic::catch_unwind(|| query(998).on_cluster(Cluster::new(4)).solve()).is_err());
    assert!(matches!(
        query(1).on_cluster(Cluster::new(0)).solve(),
        Err(Stop::Invalid(Invalid::Setting(_)))
    ));
}

/// Runs one call for each of two processes, as threads that talk over loopback.
fn on_two_hosts<T: Send>(run: impl Fn(usize, Cluster) -> T + Sync) -> [T; 2] {
    let ports = [(); 2]
        .map(|()| TcpListener::bind("127.0.0.1:0").unwrap())
        .map(|socket| socket.local_addr().unwrap().port().to_string());
    let cluster =
        |process| Cluster::new(2).hosts(ports.clone(), process).timeout(Duration::from_secs(20));
    std::thread::scope(|scope| {
        let other = scope.spawn(|| run(1, cluster(1)));
        [run(0, cluster(0)), other.join().unwrap()]
    })
}

#[test]
fn each_process_gets_every_solution_and_the_summed_counts() {
    let mut world = misleading();
    (world.goals[2], world.estimates[0]) = (true, 0);
    let [first, second] =
        on_two_hosts(|_, cluster| Trip(0).search(&world).astar().on_cluster(cluster).drain());
    assert_eq!(first.0, Trip(0).search(&world).astar().drain().0);
    assert_eq!(first, second);
}

#[test]
fn another_context_is_refused_however_deep_the_difference_lies() {
    let outcomes = on_two_hosts(|process, cluster| {
        let mut world = misleading();
        world.tank += process as u32;
        Trip(0).search(&world).astar().on_cluster(cluster).solve()
    });
    assert!(outcomes.iter().all(
        |outcome| matches!(outcome, Err(Stop::Cluster(cause)) if cause.contains("another problem"))
    ));
}

/// Counts to 100 by adding one or doubling, and keeps the double where serde does not look.
#[derive(Clone, Debug, PartialEq, Search, Serialize, Deserialize)]
#[search(successors = |n| [n.value + 1, n.double].map(Forgetful::new), goal = |n| n.value == 100)]
struct Forgetful {
    value: u32,
    #[search(ignore)]
    #[serde(skip)]
    double: u32,
}

impl Forgetful {
    fn new(value: u32) -> Self {
        Self { value, double: 2 * value }
    }
}

fn assert_refused<T>(outcomes: [Result<T, Stop>; 2], words: [&str; 2]) {
    for outcome in outcomes {
        let cause = outcome.err().expect("it is refused").to_string();
        assert!(words.iter().all(|word| cause.contains(word)), "{cause}");
    }
}

#[test]
fn a_step_back_is_dropped_whoever_holds_the_grandparent() {
    let there_and_back = [(0, 1, 1, 0), (1, 0, 1, 0), (1, 2, 1, 0), (2, 1, 1, 0)];
    #[derive(Clone, Debug, PartialEq, Eq, Hash, Search, Serialize, Deserialize)]
    #[search(context = &World, successors = |at, world| world.leaving(at.0).map(|arc| Self(arc.to)))]
    struct Stroll(usize);

    let world = World::of(&there_and_back, &[0; 3], 0);
    let query = Stroll(0).search(&world).duplicates(search_runtime::Duplicates::StepBack);
    let query = || query.clone().limits(search_runtime::Limits::new().expanded(100));
    for stop in [
        query().breadth_first().on_cluster(Cluster::new(2)).solve(),
        query().astar().on_cluster(Cluster::new(2)).solve(),
        query().anytime_beam(4).on_cluster(Cluster::new(2)).solve(),
    ] {
        assert_eq!(stop, Err(Stop::Exhausted));
    }
}

#[test]
fn the_refusal_of_maximize_names_the_cluster() {
    #[derive(Clone, Debug, PartialEq, Eq, Hash, Search, Serialize, Deserialize)]
    #[search(maximize, successors = |n| (n.0 < 3).then(|| Climb(n.0 + 1)), heuristic = |n| 3 - n.0)]
    struct Climb(u32);

    let stop = Climb(0).search().astar().on_cluster(Cluster::new(2)).solve().unwrap_err();
    assert!(stop.to_string().contains("`on_cluster` cannot `maximize`"), "{stop}");
}

#[test]
fn a_state_arrives_as_it_left_or_is_refused() {
    let solver = || Forgetful::new(1).search().astar();
    for threads in [2, 3] {
        let path = solver().on_cluster(Cluster::new(threads)).solve().unwrap();
        assert_eq!(path.depth(), 8);
        assert!(path.states().iter().all(|n| n.double == 2 * n.value));
    }
    let outcomes = on_two_hosts(|_, cluster| solver().on_cluster(cluster).solve());
    assert_refused(outcomes, ["Forgetful", "serde(skip)"]);
}

#[test]
fn a_part_that_is_lost_only_far_from_the_start_is_refused_too() {
    #[derive(Clone, Debug, Search, Serialize, Deserialize)]
    #[search(successors = |n| [Late(n.0 + 1 + n.1, u32::from(n.0 > 200))], goal = |n| n.0 > 400)]
    struct Late(
        u32,
        #[search(ignore)]
        #[serde(skip)]
        u32,
    );

    let outcomes =
        on_two_hosts(|_, cluster| Late(0, 0).search().astar().on_cluster(cluster).solve());
    assert_refused(outcomes, ["Late", "serde(skip)"]);
}

#[test]
fn a_compact_state_needs_no_serde_and_an_action_is_restored() {
    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
    struct Named(bool, #[serde(skip)] String);

    #[derive(Clone, Debug, Search)]
    #[search(compact, action = Named, goal = |n| n.value == [100])]
    #[search(successors = |n| [(false, n.value[0] + 1), (true, n.double)].map(|(doubles, value)| {
        (Named(doubles, value.to_string()), Bare { value: vec![value], double: 2 * value })
    }))]
    struct Bare {
        value: Vec<u32>,
        #[search(ignore)]
        double: u32,
    }

    /// Its serde form is not the one that travels.
    #[derive(Clone, Debug, Search, Serialize, Deserialize)]
    #[search(compact, successors = |n| [Both(n.0 + 1), Both(n.0 * 2)], goal = |n| n.0 == 100)]
    struct Both(#[serde(skip)] u32);

    let start = Bare { value: vec![1], double: 2 };
    for path in
        on_two_hosts(|_, cluster| start.search().astar().on_cluster(cluster).solve().unwrap())
    {
        assert_eq!((path.depth(), path.actions()[7].1.as_str()), (8, "100"));
    }
    let paths = on_two_hosts(|_, cluster| Both(1).search().astar().on_cluster(cluster).solve());
    assert!(paths.into_iter().all(|path| path.unwrap().depth() == 8));
}

#[test]
fn serde_attributes_that_need_field_names_are_refused_by_name() {
    macro_rules! assert_unfit {
        ($($start:expr => $state:item)*) => {$({
            #[derive(Clone, Debug, PartialEq, Eq, Hash, Search, Serialize, Deserialize)]
            #[search(successors = |state| [state.clone()])]
            $state

            let mut threads = $start.search().astar().on_cluster(Cluster::new(2));
            assert_eq!(threads.solve(), Err(Stop::Exhausted));
            let outcomes = on_two_hosts(|_, cluster| {
                let mut solver = $start.search().astar().on_cluster(cluster);
                (solver.solve(), assert_eq!(solver.stats().expanded, 0)).0
            });
            assert_refused(outcomes, ["::Odd`", "`untagged`"]);
        })*};
    }

    #[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
    struct Inner {
        value: u8,
    }

    assert_unfit! {
        Odd { maybe: None, after: 0 } => struct Odd { #[serde(skip_serializing_if = "Option::is_none")] maybe: Option<u8>, after: u8 }
        Odd { inner: Inner { value: 1 } } => struct Odd { #[serde(flatten)] inner: Inner }
        Odd::Only { value: 1 } => #[serde(tag = "kind")] enum Odd { Only { value: u8 } }
        Odd::Only(1) => #[serde(untagged)] enum Odd { Only(u8) }
    }
}

#[test]
fn a_panic_in_one_process_unwinds_and_the_other_keeps_its_statistics() {
    let outcomes = on_two_hosts(|_, cluster| {
        let mut solver = Corner(0, 0).search(998).astar().on_cluster(cluster);
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| solver.solve()));
        outcome.ok().map(|outcome| (outcome, solver.stats().expanded))
    });
    assert!(outcomes.iter().any(Option::is_none));
    for (outcome, expanded) in outcomes.into_iter().flatten() {
        assert!(matches!(outcome, Err(Stop::Cluster(cause)) if cause.contains("a hook panicked")));
        assert!(expanded > 20);
    }
}

#[test]
fn workers_run_ahead_of_thin_layers_and_stay_optimal() {
    #[derive(Clone, Debug, PartialEq, Eq, Hash, Search, Serialize, Deserialize)]
    #[search(cost = f64, goal = |at| at.0 % 9000 == 8999, heuristic = |at| f64::from(at.0 % 9000 < 4000) * 0.5)]
    #[search(successors = |at| [3, 5, 11].map(|by| (Spread((at.0 * by + 1) % 30_011), 0.5 + f64::from((at.0 * by) % 997).sqrt())))]
    #[search(summary(steps: u32, recomputed, step = |steps, _| steps + 1))]
    struct Spread(u32);

    let costs = |found: Vec<search_runtime::Solution<Spread>>| {
        found.iter().map(|path| path.cost()).collect::<Vec<_>>()
    };
    let expected = costs(Spread(0).search().astar().drain().0);
    let mut solver = Spread(0).search().astar().on_cluster(Cluster::new(2));
    assert_eq!(costs(solver.drain().0), expected);
    assert!(solver.traffic().barriers < solver.stats().expanded / 2);
    let mut beam = Spread(0).search().anytime_beam(1).on_cluster(Cluster::new(3));
    assert_eq!(costs(beam.drain().0).last(), expected.first());
    assert!(beam.last_solution().unwrap().is_optimal());
}
