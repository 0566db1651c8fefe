//! `compare` measures, advises, and refuses to advise on an impure problem.

use crate::check::Fickle;
use crate::strategies::misleading;
use crate::support::*;
use search_runtime::{Cached, Checkpoint, Limit, Recomputed, Search, Stop, Varies};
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
