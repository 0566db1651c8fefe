//! `compare` measures, advises, and refuses to advise on an impure problem.

use crate::strategies::misleading;
use crate::support::*;
use crate::tools::check::Fickle;
use search_runtime::{Cached, Checkpoint, Limit, Limits, Node, Recomputed, Search, Stop, Varies};
use std::cell::Cell;
use std::collections::BTreeMap;

#[test]
fn each_setting_gets_a_row() {
    let world = misleading();
    let comparison = Place(0)
        .search(&world)
        .compare(100)
        .table("ordered\u{1b}", BTreeMap::new())
        .storage::<Checkpoint<3>>()
        .run();
    let rows = |varies| {
        comparison
            .rows
            .iter()
            .filter(move |row| row.varies == varies)
            .map(|row| (row.name.as_str(), row.outcome.clone().unwrap()))
    };
    assert!(rows(Varies::Storage).eq([
        ("checkpoint = 3", 7),
        ("cached", 7),
        ("recomputed", 7),
        ("until_expanded", 7),
        ("checkpoint = 8", 7)
    ]));
    assert!(rows(Varies::Strategy).map(|row| row.0).eq([
        "astar",
        "dijkstra",
        "breadth_first",
        "depth_first",
        "ida_star"
    ]));
    assert!(rows(Varies::Duplicates).map(|row| row.1).eq([7, 7, 9, 7, 9]));
    assert!(rows(Varies::Table).eq([("ordered\u{1b}", 7), ("default", 7)]));

    let table = comparison.to_string();
    assert!(
        table.ends_with(&format!(
            "least memory: #[search({})]\nrecommended:  #[search({})]",
            comparison.for_least_memory().unwrap(),
            comparison.recommended().unwrap()
        )),
        "{table}"
    );
    assert!(
        table.contains("\nleast time:   #[search(summary(trail: u64, ")
            && !table.contains('\u{1b}')
    );
}

#[test]
fn heap_memory_that_a_summary_reports_is_counted() {
    #[derive(Clone, Search)]
    #[search(tree, successors = |_| [Owner, Owner])]
    #[search(summary(log: Vec<u8>, cached, init = |_| vec![0; 5000], step = |log, _| log, heap_bytes = |log| log.capacity()))]
    #[search(summary(steps: u32, cached, step = |steps, _| steps + 1))]
    struct Owner;

    let query = Owner.search();
    let comparison = query
        .compare_best_first(500, |node| node.summary().steps)
        .storage::<(Recomputed, Cached)>()
        .run();
    let row = |name: &str| comparison.rows.iter().find(|row| row.name == name).unwrap();
    assert_eq!(
        (&row("cached").outcome, row("cached").stats.expanded),
        (&Err(Stop::Limit(Limit::Expanded)), 500)
    );
    assert_eq!(row("cached").stats.bytes / 5000 / 100, 1001 / 100);
    assert!(row("recomputed, cached").stats.bytes < 100_000);
    assert!(
        comparison
            .for_least_memory()
            .unwrap()
            .starts_with("summary(log: Vec<u8>, recomputed, ..), summary(steps: u32, ")
    );
}

/// A chain, whose summary orders the search and counts the calls of its `step`.
#[derive(Clone, Search)]
#[search(tree, context = &Cell<u64>, successors = |link, _| [Link(link.0 + 1), Link(u32::MAX / 2)])]
#[search(summary(sums: [u32; 32], cached, step = |mut sums, step, calls| {
    calls.set(calls.get() + 1);
    sums[0] = step.to.0;
    sums
}))]
struct Link(u32);

#[test]
fn the_calls_of_step_are_those_that_the_hook_sees() {
    let (calls, key) = (Cell::new(0), |node: &Node<'_, Link>| node.summary().sums[0]);
    let query = Link(0).search(&calls).limits(Limits::new().expanded(200));
    let comparison = query.compare_best_first(200, key).run();
    let row = |name: &str| comparison.rows.iter().find(|row| row.name == name).unwrap();

    calls.set(0);
    query.clone().best_first(key).solve().err().unwrap();
    assert_eq!([row("cached").step_calls, Some(calls.replace(0))], [Some(400); 2]);
    query.clone().storage::<Recomputed>().best_first(key).solve().err().unwrap();
    assert_eq!(row("recomputed").step_calls, Some(calls.replace(0)));
    query.clone().storage::<Checkpoint<8>>().best_first(key).solve().err().unwrap();
    assert_eq!(row("checkpoint = 8").step_calls, Some(calls.get()));
    assert_eq!((row("until_expanded").step_calls, row("astar").step_calls), (Some(400), None));
}

#[test]
fn the_recommendation_keeps_to_the_budget_and_warns_of_depth() {
    /// Two chains take turns, so that no walk can start from the last one.
    #[derive(Clone, Search)]
    #[search(tree, successors = |n| if n.0 == 0 { 1..3 } else { n.0 + 2..n.0 + 3 }.map(Strand))]
    #[search(summary(sums: [u32; 32], cached, step = |mut sums, _| { sums[0] += 1; sums }))]
    struct Strand(u32);

    let query = Strand(0).search();
    let within = |bytes| {
        query.compare_best_first(2000, |node| node.summary().sums[0]).memory_budget(bytes).run()
    };
    let comparison = within(usize::MAX);
    let growing = comparison.rows.iter().filter(|row| row.grows_with_depth);
    assert!(growing.map(|row| &row.name).eq(["recomputed"]), "{comparison}");
    assert!(comparison.to_string().contains("depth"), "{comparison}");
    assert!(!comparison.recommended().unwrap().contains("recomputed"));

    let bytes = |name| comparison.rows.iter().find(|row| row.name == name).unwrap().stats.bytes;
    let advice = |bytes| within(bytes as usize).recommended().unwrap().to_owned();
    assert!(!advice(bytes("cached") - 1).contains("cached"));
    assert_eq!(advice(bytes("recomputed")), "summary(sums: [u32; 32], recomputed, ..)");
    assert_eq!(advice(0), "summary(sums: [u32; 32], recomputed, ..)");
}

#[test]
fn an_impure_hook_gets_no_advice() {
    for hook in ["summary", "successors"] {
        let calls = Cell::new(0);
        let comparison = Fickle(0).search((hook, &calls)).compare(10).run();
        assert_eq!(
            (comparison.modes_agree, comparison.for_least_time(), comparison.for_least_memory()),
            (false, None, None)
        );
        assert!(
            comparison
                .to_string()
                .contains("no advice: the storage modes disagree, so a hook is impure")
        );
    }
    assert!(Fickle(0).search(("", &Cell::new(0))).compare(10).run().modes_agree);
}

#[test]
fn a_row_tells_the_peak_of_memory_that_is_freed_later() {
    #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
    #[search(successors = |at| (1..=if at.0 == 0 { 200 } else { 0 }).map(Leaf))]
    #[search(summary(blob: Vec<u8>, cached, step = |_, _| vec![0; 10_000], heap_bytes = |blob| blob.capacity()))]
    struct Leaf(u32);

    let comparison = Leaf(0).search().compare(1000).memory_budget(1_000_000).run();
    let bytes = |name| comparison.rows.iter().find(|row| row.name == name).unwrap().stats.bytes;
    assert!((2_000_000..2_200_000).contains(&bytes("until_expanded")), "{comparison}");
    assert!(bytes("ida_star") >= 2_000_000, "{comparison}");
    assert!(!comparison.recommended().unwrap().contains("until_expanded"));
}
