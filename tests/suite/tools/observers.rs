//! Events, the recorded graph, and text that must stay text.

use crate::strategies::misleading;
use crate::support::*;
use proptest::prelude::*;
use search_runtime::{
    Duplicates, Event, Fate, Limits, Observer, Problem, Recorder, Rejection, Search, Trace,
};
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt::{self, Debug, Formatter};

#[derive(Clone, Copy)]
struct Counter<'a>(&'a RefCell<BTreeMap<&'static str, u64>>);

impl<P: Problem> Observer<P> for Counter<'_> {
    fn observe(&mut self, event: Event<'_, P>) {
        if let Some(node) = event.node() {
            assert_eq!(node.path().depth(), node.depth());
            assert!(node.parent().is_none_or(|parent| parent.number() < node.number()));
        }
        let name = match event {
            Event::Start(_) => "start",
            Event::Generated(_) => "generated",
            Event::Added(_) => "added",
            Event::Expanded(_) => "expanded",
            Event::Rejected(_, Rejection::Duplicate { .. }) => "duplicate",
            Event::Rejected(_, Rejection::CutOff) => "cut off",
            Event::Rejected(..) => "pruned",
            Event::Improved { .. } => "improved",
            Event::Goal(_) => "goal",
            Event::Iteration(_) => "iteration",
            Event::Exhausted => "exhausted",
            _ => "taken",
        };
        *self.0.borrow_mut().entry(name).or_default() += 1;
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn counts_add_up_with_the_events(world in worlds(7, 18), is_late: bool, limit in 0..40_u64) {
        let policy = if is_late { Duplicates::AtExpansion } else { Duplicates::AtGeneration };
        for how in ALL {
            let events = RefCell::default();
            let query = Trip(0).search(&world).duplicates(policy).limits(Limits::new().expanded(limit));
            let mut solver = how.on(query.clone().observe(Counter(&events)));
            let transcript = solver.drain();
            prop_assert_eq!(&transcript, &how.on(query).drain());

            let (solutions, stop, stats) = transcript;
            let seen = |name: &str| events.borrow().get(name).copied().unwrap_or(0);
            prop_assert_eq!(
                ["generated", "added", "expanded", "duplicate", "pruned", "cut off", "iteration", "exhausted"].map(seen),
                [stats.generated, stats.added, stats.expanded, stats.duplicates, stats.pruned, stats.cut_off, stats.iterations, stop.is_finished().into()],
                "{:?}", how
            );
            prop_assert_eq!(solver.frontier_len() as u64, stats.frontier, "{:?}", how);
            prop_assert!(stats.frontier <= stats.peak_frontier && seen("taken") >= stats.expanded);
            if stats.iterations == 1 && !matches!(how, How::Loopless | How::OptimalPaths) {
                let placed = stats.expanded + stats.frontier + stats.duplicates + stats.pruned + stats.cut_off + stats.replaced;
                prop_assert_eq!((seen("start") + stats.generated, seen("goal")), (placed, solutions.len() as u64), "{:?}", how);
                prop_assert!(how == How::Beam || how == How::AnytimeBeam || seen("improved") == stats.replaced + stats.reopened);
            }
        }
    }

    #[test]
    fn watching_changes_nothing(world in worlds(7, 18)) {
        for how in ALL {
            let events = RefCell::default();
            prop_assert_eq!(how.on(Place(0).search(&world).observe(Counter(&events))).drain(), how.on(Place(0).search(&world)).drain());
        }
    }

    #[test]
    fn the_recorded_graph_is_the_reachable_one(world in worlds(7, 18)) {
        let mut graph = Recorder::new();
        prop_assert!(NumberedPlace(0).search(&world).breadth_first().observe(&mut graph).reach_all().is_ok());
        for (index, node) in graph.nodes().iter().enumerate() {
            let actions = node.outgoing.iter().map(|&edge| graph.edges()[edge].action);
            prop_assert!(actions.eq(world.leaving(node.visit.state.0)));
            let is_reached = |arc: &Arc| graph.nodes().iter().any(|from| from.visit.state.0 == arc.from);
            prop_assert_eq!(node.incoming.len(), world.entering(node.visit.state.0).filter(is_reached).count());
            prop_assert!(node.incoming.iter().all(|&edge| graph.edges()[edge].to == index));
            prop_assert_eq!(node.position, graph.nodes()[..index].iter().filter(|other| other.visit.depth == node.visit.depth).count());
        }
    }
}

#[test]
fn the_drawing_tells_the_fates_apart() {
    let world = World::of(
        &[(0, 1, 1, 1), (0, 1, 2, 2), (0, 2, 1, 9), (0, 2, 9, 0), (1, 3, 1, 0)],
        &[0; 4],
        5,
    );
    let mut graph = Recorder::new();
    Trip(0).search(&world).astar().observe(&mut graph).solve().unwrap();
    let fates: Vec<_> = graph.nodes().iter().map(|node| (node.fate, node.on_solution)).collect();
    let (on, off) = (|fate| (fate, true), |fate| (fate, false));
    assert_eq!(
        fates,
        [
            on(Fate::Expanded),
            on(Fate::Expanded),
            off(Fate::Dominated),
            off(Fate::Pruned),
            off(Fate::Waiting),
            on(Fate::Waiting)
        ]
    );

    let dot = graph.to_dot(100);
    assert_eq!(
        ["palegreen", "octagon", "gray90", "lightblue"].map(|look| dot.matches(look).count()),
        [3, 1, 1, 1]
    );
    let capped = graph.to_dot(3);
    assert_eq!((capped.matches("palegreen").count(), capped.matches(" -> ").count()), (3, 2));
    assert!(capped.contains("3 of 6 nodes"));
}

#[test]
fn a_bidirectional_solution_is_marked_whole() {
    let (world, mut graph) = (misleading(), Recorder::new());
    let solution = Place(0)
        .search(&world)
        .bidirectional_dijkstra(Place(4))
        .observe(&mut graph)
        .solve()
        .unwrap();
    let marked: Vec<Place> =
        graph.nodes().iter().filter(|node| node.on_solution).map(|node| node.visit.state).collect();
    assert_eq!(marked, solution.states());
}

#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(successors = |_| [], goal = |_| true)]
struct Hostile;

impl Debug for Hostile {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("\"]; x [\\N &lt; \u{1b}[2J\r")
    }
}

#[test]
fn labels_stay_text() {
    let mut solver = Hostile.search().astar().observe((Recorder::new(), Trace::new(Vec::new())));
    let printed = solver.solve().unwrap().to_string();
    let (graph, trace) = solver.into_observer();
    assert!(graph.to_dot(1).contains(r#"[label="\"]; x [\\N &amp;lt; \\u{1b}[2J\\r\ncost 0", "#));
    let trace = String::from_utf8(trace.finish().unwrap()).unwrap();
    assert!(
        [printed, trace]
            .iter()
            .all(|text| text.contains(r"\u{1b}[2J\r") && !text.contains(['\u{1b}', '\r']))
    );
}

#[test]
fn a_trace_reads_as_the_search_went() {
    #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
    #[search(action = char, successors = |bit| [('f', Bit(!bit.0))])]
    struct Bit(bool);

    let mut solver = Bit(false).search().breadth_first().observe(Trace::new(Vec::new()));
    assert!(solver.solve().is_err());
    let expected = "iteration 1
start     #0 Bit(false), depth 0, cost 0
added     #0 Bit(false), depth 0, cost 0
taken     #0 Bit(false), depth 0, cost 0
expanded  #0 Bit(false), depth 0, cost 0
generated #1 Bit(true), depth 1, cost 1, from #0 by 'f'
added     #1 Bit(true), depth 1, cost 1
taken     #1 Bit(true), depth 1, cost 1
expanded  #1 Bit(true), depth 1, cost 1
generated #2 Bit(false), depth 2, cost 2, from #1 by 'f'
rejected  #2 Bit(false), depth 2, cost 2: no better than #0
exhausted
";
    assert_eq!(String::from_utf8(solver.into_observer().finish().unwrap()).unwrap(), expected);
}

#[test]
fn a_failed_write_ends_the_trace_and_not_the_search() {
    let mut full = [0_u8; 8];
    let mut solver = Hostile.search().astar().observe(Trace::new(&mut full[..]));
    assert!(solver.solve().is_ok());
    assert!(solver.into_observer().finish().is_err());
}

#[test]
fn a_long_label_is_cut_into_strings_that_graphviz_reads() {
    #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
    #[search(successors = |_| [], goal = |_| true)]
    struct Wordy(String);

    let mut solver = Wordy("é&".repeat(20_000)).search().astar().observe(Recorder::new());
    solver.solve().unwrap();
    let dot = solver.observer().to_dot(1);
    assert_eq!(dot.matches('é').count(), 20_000);
    assert!(dot.split("\" + \"").all(|piece| piece.len() < 16 << 10));
}
