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
