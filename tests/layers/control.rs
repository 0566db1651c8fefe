//! Limits, interrupts, bounds, failing hooks and broken promises.

use crate::problems::{Corner, Cube, Graph, OnGraph, Vertex, binomials, cube};
use search_runtime::{InterruptHandle, Invalid, Limit, Limits, Search, Stats, Stop};
use std::cell::{Cell, OnceCell};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

/// The counters, without the time and the memory.
fn work(stats: Stats) -> [u64; 5] {
    [stats.expanded, stats.generated, stats.added, stats.duplicates, stats.peak_frontier]
}

#[test]
fn raising_a_limit_gives_what_the_higher_limit_would_have() {
    let mut whole = cube(9).layers();
    assert_eq!(whole.counts(), Ok(binomials(9)));
    for (cause, step) in [(Limit::Expanded, 1), (Limit::Generated, 7)] {
        let mut layers = cube(9).layers();
        for limit in (0..).step_by(step) {
            let limits = Limits::new();
            layers.set_limits(if cause == Limit::Expanded {
                limits.expanded(limit)
            } else {
                limits.generated(limit)
            });
            let outcome = layers.counts();
            let (stats, is_over) = (layers.stats(), outcome.is_ok());
            match cause {
                Limit::Expanded => assert!(stats.expanded == limit && is_over == (limit == 512)),
                _ => assert!(stats.generated <= limit && is_over == (limit >= 9 * 512)),
            }
            if is_over {
                assert_eq!((outcome, work(stats)), (Ok(binomials(9)), work(whole.stats())));
                break;
            }
            assert_eq!(outcome, Err(Stop::Limit(cause)));
        }
    }
}

#[test]
fn short_slices_of_time_reach_the_solution_through_every_phase() {
    static READINGS: AtomicU64 = AtomicU64::new(0);
    let clock = || Duration::from_micros(READINGS.fetch_add(1, Relaxed));
    let folder = tempfile::tempdir().unwrap();
    // The second search finds the layers of the first, and pauses while it tests them.
    for expanded in [4095, 0] {
        let query = cube(12).to(Corner(4095)).clock(clock);
        let (mut layers, mut pauses) = (query.layers().in_folder(&folder), 0);
        let solution = loop {
            let time = layers.stats().elapsed + Duration::from_micros(4);
            layers.set_limits(Limits::new().memory(24 << 10).time(time));
            match layers.solve() {
                Err(Stop::Limit(Limit::Time)) => pauses += 1,
                outcome => break outcome.unwrap(),
            }
        };
        assert!(solution.depth() == 12 && solution.is_optimal() && pauses > 100);
        assert_eq!(layers.stats().expanded, expanded);
    }
}

#[test]
fn an_interrupt_pauses_once_and_loses_nothing() {
    let (handle, calls) = (OnceCell::<InterruptHandle>::new(), Cell::new(0));
    let on_expansion = &|_: &Corner| {
        if calls.replace(calls.get() + 1) == 300 {
            handle.get().unwrap().interrupt();
        }
    };
    let mut query = Corner(0).search(Cube { dimensions: 10, on_expansion });
    handle.set(query.interrupt_handle()).unwrap();
    let mut layers = query.layers();
    assert_eq!(layers.counts(), Err(Stop::Interrupted));
    assert!((300..=320).contains(&layers.stats().expanded));
    assert_eq!((layers.counts(), calls.get()), (Ok(binomials(10)), 1024));
}

#[test]
fn max_depth_bounds_every_answer() {
    let mut layers = cube(6).to(Corner(7)).max_depth(2).layers();
    assert_eq!(layers.counts(), Ok(vec![1, 6, 15]));
    assert_eq!(layers.solve().unwrap_err(), Stop::CutOff);
    assert_eq!(layers.states_at(3).err(), Some(Stop::CutOff));
    assert_eq!(cube(6).to(Corner(7)).max_depth(3).layers().solve().unwrap().depth(), 3);
}

#[test]
fn counting_in_memory_frees_the_old_layers() {
    let [counted, solved] = [false, true].map(|keeps| {
        let mut layers = cube(14).to(Corner(u32::MAX)).layers().undirected();
        assert!(if keeps {
            layers.solve() == Err(Stop::Exhausted)
        } else {
            layers.counts().is_ok()
        });
        layers.stats().bytes
    });
    assert!(solved > 1 << 14 && counted < 2 << 10, "{solved} and {counted}");
}

#[test]
fn too_little_memory_is_a_limit_that_can_be_raised() {
    let folder = tempfile::tempdir().unwrap();
    let mut layers = cube(8).layers().in_folder(&folder);
    for bytes in [0, 100, 4000] {
        layers.set_limits(Limits::new().memory(bytes));
        assert_eq!(layers.counts(), Err(Stop::Limit(Limit::Memory)));
    }
    layers.set_limits(Limits::new().memory(20 << 10));
    assert_eq!(layers.counts(), Ok(binomials(8)));
}

#[test]
fn the_memory_limit_can_be_lowered_to_what_a_new_search_needs() {
    let mut layers = cube(13).limits(Limits::new().expanded(3000)).layers().undirected();
    assert_eq!(layers.counts(), Err(Stop::Limit(Limit::Expanded)));
    layers.set_limits(Limits::new().memory(96 << 10));
    assert_eq!(layers.counts(), Ok(binomials(13)));
}

#[test]
fn a_one_way_step_stops_an_undirected_search() {
    let mut graph = Graph::random(300, 3, true, 1);
    let layers = graph.layers(1);
    let (from, to) = (layers[3][0], layers[0][0]);
    graph.arcs.get_mut(&from).unwrap().push((to, 4.0));
    // A closed road is no way back.
    graph.arcs.get_mut(&to).unwrap().push((from, f64::INFINITY));
    let mut layers = graph.search::<Vertex>(1).layers().undirected();
    for _ in 0..2 {
        assert_eq!(layers.counts(), Err(Stop::Invalid(Invalid::OneWayStep { depth: 3 })));
    }
    let step = layers.one_way_step().unwrap();
    assert_eq!((step.from.label(), step.to.label(), step.cost), (from, to, 4.0));
    assert_eq!(*step.action, graph.arcs[&from].len() - 1);
    assert_eq!(graph.search::<Vertex>(1).layers().counts(), Ok(graph.counts()));
}

#[test]
fn invalid_steps_and_states_are_errors() {
    for (length, cause) in [(-1.0, Invalid::NegativeStep), (f64::NAN, Invalid::NanStep)] {
        let graph = Graph { labels: vec![0], arcs: [(0, vec![(0, length)])].into() };
        assert_eq!(graph.search::<Vertex>(1).layers().counts(), Err(Stop::Invalid(cause)));
    }
    let out_of_range = Err(Stop::Invalid(Invalid::FieldOutOfRange("0")));
    assert_eq!(cube(25).layers().counts(), out_of_range);
    assert_eq!(cube(1).also_from([Corner(1 << 24)]).layers().counts(), out_of_range);
}

#[test]
fn a_failed_hook_is_called_again() {
    #[derive(Clone, Search)]
    #[search(compact, context = &Cell<bool>, error = u8)]
    #[search(successors = |n, fails| if n.0 == 5 && fails.take() { Err(n.0) } else { Ok([Flaky((n.0 + 1) % 9)]) })]
    struct Flaky(u8);

    let fails = Cell::new(true);
    let mut layers = Flaky(0).search(&fails).layers();
    assert_eq!(layers.counts(), Err(Stop::Failed(5)));
    assert_eq!(layers.counts(), Ok(vec![1; 9]));
}

#[test]
fn endless_successors_meet_the_limits() {
    #[derive(Clone, Search)]
    #[search(compact, successors = |n| (n.0..).map(Endless))]
    struct Endless(u64);

    for (limits, cause) in [
        (Limits::new().memory(1 << 16), Limit::Memory),
        (Limits::new().generated(1000), Limit::Generated),
        (Limits::new().time(Duration::from_millis(20)), Limit::Time),
    ] {
        assert_eq!(Endless(0).search().limits(limits).layers().counts(), Err(Stop::Limit(cause)));
    }
}

#[test]
fn what_depends_on_more_than_the_state_is_refused_with_its_cause() {
    macro_rules! refused {
        ($word:literal, $($keys:tt)*) => {{
            #[derive(Clone, Search)]
            #[search(compact, successors = |n| [State(n.0 / 2)], $($keys)*)]
            struct State(u8);

            let outcome = State(9).search().layers().counts();
            assert!(matches!(outcome, Err(Stop::Invalid(Invalid::Setting(cause))) if cause.contains($word)));
        }};
    }
    refused!("`key`", key = |n| n.0 % 2);
    refused!("`tree`", tree);
    refused!("`prune`", prune = |node| node.state().0 == 3);
    refused!("`prefer`", summary(steps: u32, cached, step = |steps, _| steps + 1, prefer = less));
    refused!("`maximize`", maximize, heuristic = |_| 9);
    let outcome = cube(2).max_cost(1).layers().counts();
    assert!(
        matches!(outcome, Err(Stop::Invalid(Invalid::Setting(cause))) if cause.contains("`max_cost`"))
    );
}

#[test]
fn a_search_goes_on_after_a_hook_has_panicked() {
    let calls = Cell::new(0);
    let on_expansion = &|_: &Corner| assert_ne!(calls.replace(calls.get() + 1), 100);
    let mut layers = Corner(0).search(Cube { dimensions: 8, on_expansion }).layers();
    assert!(catch_unwind(AssertUnwindSafe(|| layers.counts())).is_err());
    assert_eq!((layers.counts(), layers.stats().expanded), (Ok(binomials(8)), 256));
}
