//! Each domain against a published table, an oracle or a peer.

use search_examples::grid::{Cell, Trip, read_map};
use search_examples::hanoi::Towers;
use search_examples::input::Source;
use search_examples::puzzle::Puzzle;
use search_examples::sketch::{Branch, Shape};
use search_examples::{rcsp, tsptw};
use search_runtime::{Cached, Checkpoint, Limits, Recomputed, Storage};

fn permutations(len: usize) -> Vec<Vec<usize>> {
    let insertions = |shorter: Vec<usize>| {
        (0..len).map(move |place| [&shorter[..place], &[len - 1], &shorter[place..]].concat())
    };
    if len == 0 {
        vec![Vec::new()]
    } else {
        permutations(len - 1).into_iter().flat_map(insertions).collect()
    }
}

#[test]
fn hanoi_takes_the_frame_stewart_numbers() {
    let moves =
        (1..=7).map(|discs| Towers(0).search(discs).breadth_first().solve().unwrap().depth());
    assert!(moves.eq([1, 3, 5, 9, 13, 17, 25]));
}

#[test]
fn a_board_is_refused_exactly_when_a_peer_cannot_reach_it() {
    for (width, blank_last) in [(2, false), (3, false), (2, true), (3, true)] {
        let goal: Vec<u8> = (0..6).map(|cell| (cell + u8::from(blank_last)) % 6).collect();
        let (solved, frame) = Puzzle::new(&goal, Some(width), blank_last).unwrap().loose();
        let reachable = pathfinding::prelude::dijkstra_all(&solved, |board| {
            board.slides(&frame).map(|slide| (slide.1, 1)).collect::<Vec<_>>()
        });
        for tiles in permutations(6)
            .into_iter()
            .map(|tiles| tiles.into_iter().map(|tile| tile as u8).collect::<Vec<_>>())
        {
            let expected = reachable
                .get(&search_examples::puzzle::LooseBoard(tiles.clone()))
                .map(|found| found.1)
                .or((tiles == goal).then_some(0));
            let puzzle = Puzzle::new(&tiles, Some(width), blank_last).ok();
            let packed = puzzle
                .iter()
                .filter_map(Puzzle::packed)
                .map(|(board, frame)| board.search(&frame).ida_star().solve().unwrap().depth())
                .next();
            let loose = puzzle
                .iter()
                .map(Puzzle::loose)
                .map(|(board, frame)| board.search(&frame).astar().solve().unwrap().depth())
                .next();
            assert_eq!((packed, loose), (expected, expected), "{tiles:?}");
        }
    }
}

#[test]
fn no_corner_is_cut_and_water_connects_only_to_water() {
    let map = &read_map(&Source::new("", b"height 3\nwidth 3\nmap\n.T.\n.S.\nWW@\n")).unwrap();
    let length = |(x, y), (to_x, to_y)| {
        Cell { x, y }
            .search(Trip { map, target: Cell { x: to_x, y: to_y } })
            .astar()
            .solve()
            .ok()
            .map(|path| path.cost())
    };
    let trips = [((0, 0), (2, 0)), ((0, 0), (0, 2)), ((0, 2), (1, 1)), ((0, 2), (1, 2))];
    assert_eq!(trips.map(|(from, to)| length(from, to)), [Some(4.0), None, None, Some(1.0)]);
    let map = &read_map(&Source::new("", b"height 2\nwidth 2\nmap\nW.\nWW\n")).unwrap();
    let past_land =
        Cell { x: 0, y: 0 }.search(Trip { map, target: Cell { x: 1, y: 1 } }).astar().solve();
    assert_eq!(past_land.unwrap().cost(), 2.0);
}

#[test]
fn a_tour_is_the_best_permutation() {
    let mut rng = fastrand::Rng::with_seed(7);
    for _ in 0..400 {
        let places = rng.usize(1..=6);
        let travel: Vec<u32> = (0..places * places)
            .map(|pair| if pair % (places + 1) == 0 { 0 } else { rng.u32(..20) })
            .collect();
        let mut windows: Vec<(u32, u32)> = (0..places)
            .map(|_| (rng.u32(..40), rng.u32(..40)))
            .map(|(opens, width)| (opens, opens + width))
            .collect();
        windows[0] = (0, rng.u32(50..100));
        let time = |order: Vec<usize>| {
            let mut stops = order.into_iter().map(|place| place + 1).chain([0]);
            let end = stops.try_fold((0, 0, 0), |(at, clock, cost), to| {
                let step = travel[at * places + to];
                (clock + step <= windows[to].1).then_some((
                    to,
                    (clock + step).max(windows[to].0),
                    cost + step,
                ))
            });
            end.map(|end| end.2)
        };
        let instance = tsptw::Instance::new(travel.clone(), windows.clone());
        let found = instance.start().search(&instance).astar().solve().ok().map(|tour| tour.cost());
        assert_eq!(found, permutations(places - 1).into_iter().filter_map(time).min());
        let wide = tsptw::Instance::<tsptw::Wide>::of_any_size(&travel, &windows);
        assert_eq!(wide.start().search(&wide).astar().solve().ok().map(|tour| tour.cost()), found);
    }
}

#[test]
fn a_vertex_uses_resources_too() {
    let cost = |limit: u32| {
        let text = format!("3 3 1  0 {limit}  1 4 1  1 2 1 0  2 3 1 0  1 3 9 1");
        let instance = rcsp::read_instance(&Source::new("", text.as_bytes())).unwrap();
        rcsp::Vertex(0)
            .search(&instance.guided().unwrap())
            .astar()
            .solve()
            .ok()
            .map(|path| path.cost())
    };
    assert_eq!([2, 3, 5, 6].map(cost), [None, Some(9), Some(9), Some(2)]);
}

#[test]
fn the_sketch_is_the_same_in_every_mode() {
    fn frontier<M: Storage<Branch<4>>>() -> Vec<[u64; 4]> {
        let query =
            Branch::ROOT.search(Shape { fork_every: 3, reads_summary: true }).storage::<M>();
        let mut solver = query.breadth_first().limits(Limits::new().expanded(3000));
        assert!(solver.solve().is_err() && solver.stats().pruned > 0);
        solver.frontier().into_iter().map(|node| node.summary.sketch).collect()
    }
    assert_eq!(
        [frontier::<Recomputed>(), frontier::<Checkpoint<8>>()],
        [frontier::<Cached>(), frontier::<Cached>()]
    );
}

/// The peer walks the keeper step by step, and prunes nothing.
#[test]
fn sokoban_takes_as_few_pushes_as_a_peer_finds() {
    let (mut rng, mut solved) = (fastrand::Rng::with_seed(7), 0);
    for _ in 0..300 {
        let mut floor: Vec<usize> = (0..49)
            .filter(|cell| (1..6).contains(&(cell / 7)) && (1..6).contains(&(cell % 7)))
            .collect();
        rng.shuffle(&mut floor);
        floor.truncate(21);
        let crates: std::collections::BTreeSet<usize> = floor[1..3].iter().copied().collect();
        let marks = rng
            .choose_multiple(floor.iter().copied(), 2)
            .into_iter()
            .collect::<std::collections::BTreeSet<_>>();
        let sign = |cell: usize| match (cell == floor[0], crates.contains(&cell), floor.contains(&cell)) {
            (true, ..) => ["@", "+"],
            (_, true, _) => ["$", "*"],
            (.., true) => [" ", "."],
            _ => ["#", "#"],
        }[usize::from(marks.contains(&cell))];
        let text: String = (0..49)
            .map(|cell| sign(cell).to_owned() + if cell % 7 == 6 { "\n" } else { "" })
            .collect();
        let steps = |(keeper, crates): &(usize, std::collections::BTreeSet<usize>)| {
            [-7, -1, 1, 7]
                .map(|way| {
                    let (next, mut crates) = (keeper.wrapping_add_signed(way), crates.clone());
                    let (beyond, pushes) = (next.wrapping_add_signed(way), crates.remove(&next));
                    let is_open = floor.contains(&next)
                        && (!pushes || (floor.contains(&beyond) && crates.insert(beyond)));
                    is_open.then(|| ((next, crates), u32::from(pushes)))
                })
                .into_iter()
                .flatten()
        };
        let expected =
            pathfinding::prelude::dijkstra(&(floor[0], crates.clone()), steps, |state| {
                state.1 == marks
            });
        let (start, level) =
            &search_examples::sokoban::read_levels(&Source::new("", text.as_bytes())).unwrap()[0];
        assert_eq!(
            start.search(level).astar().solve().ok().map(|plan| plan.cost()),
            expected.as_ref().map(|found| found.1),
            "{text}"
        );
        solved += usize::from(expected.is_some());
    }
    assert!(solved > 10);
}
