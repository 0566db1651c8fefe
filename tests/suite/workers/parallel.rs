//! Threads give the answers of one thread.

use crate::strategies::judge;
use crate::support::*;
use proptest::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use search_runtime::{Invalid, Limit, Limits, Search, Stop};
use std::sync::LazyLock;

static POOLS: LazyLock<[ThreadPool; 3]> = LazyLock::new(|| {
    [1, 2, 4].map(|threads| ThreadPoolBuilder::new().num_threads(threads).build().unwrap())
});

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn parallel_ida_star_finds_the_optimum(world in worlds(9, 22), small in worlds(4, 8)) {
        let costs = |found: Vec<search_runtime::Solution<Place>>| found.iter().map(|path| path.cost()).collect::<Vec<_>>();
        for pool in &*POOLS {
            pool.install(|| {
                let solver = Place(0).search(&world).parallel_ida_star();
                judge(How::IdaStar, &mut (Box::new(solver.clone()) as _), &world, &world.solutions());
                assert_eq!(costs(solver.clone().drain().0), costs(Place(0).search(&world).dijkstra().drain().0));
                let steered = Voyage(0).search(&small).parallel_ida_star().solve().ok().map(|path| path.cost());
                assert_eq!(steered, Ledger::solutions(&small).iter().map(|point| point.0).min());
            });
        }
    }

    #[test]
    fn a_batch_answers_each_query_in_order(worlds in prop::collection::vec(worlds(7, 16), 1..8)) {
        let expected: Vec<_> = worlds.iter().map(|world| Trip(0).search(world).astar().solve()).collect();
        for pool in &*POOLS {
            let queries = worlds.iter().map(|world| (Trip(0), world));
            prop_assert_eq!(&pool.install(|| Trip(0).search(&worlds[0]).astar().batch(queries, |solver| solver.solve())), &expected);
        }
    }
}

/// Every binary string is a path, and the context is the longest.
#[derive(Clone, Debug, Search)]
#[search(tree, context = u32, cost = u8, goal = |n, _| n.0 % 1000 == 999)]
#[search(successors = |n, bits| (0..2).filter(move |_| n.0 >> bits == 0).map(|bit| (Bits(n.0 * 2 + bit), if *bits > 20 { 30 } else { 1 })))]
struct Bits(u32);

#[test]
fn the_subtrees_are_shared_out_once_each_across_pauses() {
    for pool in &*POOLS {
        pool.install(|| {
            let (mut solver, mut ends) = (Bits(1).search(14).parallel_ida_star(), Vec::new());
            for allowed in (0..).step_by(977) {
                solver.set_limits(Limits::new().expanded(allowed));
                let (found, stop, counts) = solver.drain();
                ends.extend(found.iter().map(|path| path.states().last().unwrap().0));
                if stop == Stop::Exhausted {
                    break;
                }
                assert_eq!((stop, counts.expanded), (Stop::Limit(Limit::Expanded), allowed));
                solver = solver.clone();
            }
            ends.sort();
            assert!(ends.into_iter().eq((999..1 << 15).step_by(1000)));
        });
    }
}

#[test]
fn an_interrupt_or_an_error_stops_every_thread() {
    POOLS[2].install(|| {
        let mut solver = Bits(1).search(14).parallel_ida_star();
        solver.interrupt_handle().interrupt();
        assert_eq!(solver.solve().err(), Some(Stop::Interrupted));
        assert_eq!(solver.solve().unwrap().depth(), 9);
        assert_eq!(
            Bits(1).search(30).parallel_ida_star().solve().err(),
            Some(Stop::Invalid(Invalid::CostOverflow))
        );
    });
}

#[test]
fn the_given_hasher_seeds_the_hashes_of_the_threads() {
    use std::hash::{Hash, Hasher, RandomState};
    use std::sync::Mutex;

    static HASHES: Mutex<Vec<u64>> = Mutex::new(Vec::new());

    /// Notes the hashes that it is given.
    #[derive(Clone, PartialEq, Eq, Search)]
    #[search(successors = |at| [Spy(at.0 + 1)], goal = |at| at.0 == 5, heuristic = |at| 5 - at.0)]
    struct Spy(u32);

    impl Hash for Spy {
        fn hash<H: Hasher>(&self, hasher: &mut H) {
            hasher.write_u32(self.0);
            HASHES.lock().unwrap().push(hasher.finish());
        }
    }

    let hashes_under = |hasher: &RandomState| {
        let mut solver = Spy(0).search().hasher(hasher.clone()).parallel_ida_star();
        assert_eq!(POOLS[0].install(|| solver.solve().unwrap().cost()), 5);
        std::mem::take(&mut *HASHES.lock().unwrap())
    };
    let (first, second) = (RandomState::new(), RandomState::new());
    let hashes = hashes_under(&first);
    assert!(hashes.len() > 1 && hashes == hashes_under(&first));
    assert!(hashes_under(&second).iter().all(|hash| !hashes.contains(hash)));
}
