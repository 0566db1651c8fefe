//! A summary costs only what is read of it.

use search_runtime::{Cached, Checkpoint, GuardedNode, Recomputed, Search, Storage};
use std::cell::Cell;

const SIDE: u32 = 25;
const LENGTH: u32 = 2 * SIDE;

/// The calls of `step` for the log, which only the solution reads, and for the wear.
#[derive(Default)]
struct Calls {
    log: Cell<u32>,
    wear: Cell<u32>,
}

thread_local!(static LOG_CLONES: Cell<u32> = const { Cell::new(0) });

#[derive(Debug, Default, PartialEq)]
struct Log(String);

impl Clone for Log {
    fn clone(&self) -> Self {
        LOG_CLONES.set(LOG_CLONES.get() + 1);
        Self(self.0.clone())
    }
}

macro_rules! rover {
    ($name:ident, $($prune:tt)*) => {
        #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
        #[search(context = &Calls, goal = |at, _| at.0 + at.1 == LENGTH, prune = $($prune)*)]
        #[search(successors = |at, _| [Self(at.0 + 1, at.1), Self(at.0, at.1 + 1)].into_iter().filter(|to| to.0.max(to.1) <= SIDE))]
        #[search(summary(wear: u32, cached, prefer = less, step = |wear, step, calls| {
            calls.wear.set(calls.wear.get() + 1);
            wear + (step.to.0 ^ step.from.1) % 3
        }))]
        #[search(summary(log: Log, recomputed, prefer = any, step = |log, _, calls| {
            calls.log.set(calls.log.get() + 1);
            Log(log.0 + ".")
        }))]
        struct $name(u32, u32);
    };
}

rover!(ByClosure, |node, _| node.summary().wear > 600);
rover!(ByFunction, is_worn);

fn is_worn(node: &GuardedNode<'_, ByFunction>, _: &Calls) -> bool {
    *ByFunctionSummary::wear_of(node) > 600
}

/// The steps of the log and the wear, the clones of the log, and the nodes generated.
fn work<M: Storage<ByClosure> + Storage<ByFunction>>() -> [u32; 4] {
    let (calls, other) = (Calls::default(), Calls::default());
    LOG_CLONES.set(0);
    let mut solver = ByClosure(0, 0).search(&calls).storage::<M>().astar();
    assert_eq!(solver.solve().unwrap().summary().log.0.len() as u32, LENGTH);
    let work =
        [calls.log.get(), calls.wear.get(), LOG_CLONES.get(), solver.stats().generated as u32];
    ByFunction(0, 0).search(&other).storage::<M>().astar().solve().unwrap();
    assert_eq!([other.log.get(), other.wear.get()], work[..2]);
    work
}

#[test]
fn a_recomputed_summary_that_only_the_solution_reads_is_stepped_along_it_alone() {
    let mixes = [
        work::<(Cached, Recomputed)>(),
        work::<(Checkpoint<4>, Recomputed)>(),
        work::<(Recomputed, Recomputed)>(),
    ];
    for [log, _, clones, _] in mixes {
        assert_eq!(log, LENGTH);
        assert!(clones <= 2, "{clones}");
    }
    let [cached, checkpointed, _] = mixes;
    assert!(cached[1] <= cached[3] && checkpointed[1] <= 10 * checkpointed[3]);
}

#[test]
fn a_stored_summary_is_stepped_once_a_node_however_another_is_read() {
    let mixes = [
        work::<(Cached, Cached)>(),
        work::<(Checkpoint<4>, Cached)>(),
        work::<(Recomputed, Cached)>(),
        work::<(Cached, Checkpoint<4>)>(),
        work::<(Checkpoint<3>, Checkpoint<4>)>(),
        work::<(Recomputed, Checkpoint<4>)>(),
    ];
    for [log, _, clones, generated] in mixes {
        assert!(log.max(clones) <= generated + LENGTH, "{log} and {clones} of {generated}");
    }
}
