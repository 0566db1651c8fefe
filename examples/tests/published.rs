//! The published optima. These need the public data, which the manual's benchmarks page lists.

use search_examples::grid::{Trip, read_map, read_scenarios};
use search_examples::input::Source;
use search_examples::puzzle::{Instance, read_instances};
use search_examples::roads::{Junction, read_network};
use search_examples::{rcsp, tsptw};
use search_runtime::{Checkpoint, Recomputed, Stop};
use std::path::{Path, PathBuf};

fn open(path: &str) -> Source {
    let beside = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/data");
    Source::open(&std::env::var_os("SEARCH_DATA").map_or(beside, PathBuf::from).join(path)).unwrap()
}

fn optima(folder: &str) -> Vec<Vec<String>> {
    let source = open(&format!("{folder}/optima.txt"));
    let rows = source.lines().filter(|line| !line.text.starts_with('#'));
    rows.map(|line| line.words().map(|word| word.text.to_owned()).collect()).collect()
}

#[test]
#[ignore = "needs the public data"]
fn quick_korf_boards_by_both_algorithms() {
    let instances = read_instances(&open("korf100/korf100.txt")).unwrap();
    assert_eq!(instances.iter().filter_map(|instance| instance.length).sum::<usize>(), 5305);
    for id in [9, 12, 19, 30, 31, 42, 47, 48, 55, 79] {
        let Instance { puzzle, length, .. } = &instances[id - 1];
        let (board, frame) = puzzle.packed().unwrap();
        for solution in [
            board.search(&frame).astar().solve().unwrap(),
            board.search(&frame).ida_star().solve().unwrap(),
        ] {
            assert_eq!(Some(solution.depth()), *length, "board {id}");
            let end = board
                .search(&frame)
                .replay(solution.actions())
                .unwrap()
                .path
                .states()
                .last()
                .unwrap()
                .tiles;
            assert_eq!(end, 0xFEDC_BA98_7654_3210);
        }
    }
}

#[test]
#[ignore = "needs the public data"]
fn every_scenario_of_the_eight_maps() {
    let maps = [
        "16room_000",
        "AR0011SR",
        "Berlin_0_256",
        "arena",
        "brc202d",
        "den520d",
        "maze512-32-0",
        "random512-10-0",
    ];
    for name in maps {
        let map = &read_map(&open(&format!("movingai/{name}.map"))).unwrap();
        let scenarios = read_scenarios(&open(&format!("movingai/{name}.map.scen")), map).unwrap();
        let mut solver =
            scenarios[0].start.search(Trip { map, target: scenarios[0].target }).astar();
        for scenario in scenarios {
            solver.restart(scenario.start, Trip { map, target: scenario.target });
            assert!(
                scenario.agrees_with(solver.solve().unwrap().cost()),
                "{name}, line {}",
                scenario.line
            );
        }
    }
}

#[test]
#[ignore = "needs the public data"]
fn both_road_graphs() {
    let rows = optima("roads");
    assert_eq!(rows.len(), 2);
    for row in rows {
        let network = read_network(&open(&format!("roads/{}", row[0]))).unwrap();
        let [from, to] = [1, 2].map(|column| Junction(row[column].parse::<u32>().unwrap() - 1));
        assert_eq!(
            from.search((&network, to)).dijkstra().solve().unwrap().cost().to_string(),
            row[3]
        );
    }
}

/// The cost, which all three modes must give with the same path.
macro_rules! in_every_mode {
    ($query:expr) => {{
        let cached = $query
            .astar()
            .solve()
            .map(|path| (path.cost(), path.costs().to_vec(), path.summary().clone()));
        let others = [
            $query.storage::<Recomputed>().astar().solve(),
            $query.storage::<Checkpoint<4>>().astar().solve(),
        ];
        for other in others {
            assert_eq!(
                other.map(|path| (path.cost(), path.costs().to_vec(), path.summary().clone())),
                cached
            );
        }
        match cached {
            Err(Stop::Exhausted) => "infeasible".to_owned(),
            found => found.unwrap().0.to_string(),
        }
    }};
}

#[test]
#[ignore = "needs the public data"]
fn all_rcsp_instances_in_every_mode() {
    let rows = optima("rcsp");
    assert_eq!(rows.len(), 24);
    for row in rows {
        let instance = rcsp::read_instance(&open(&format!("rcsp/{}", row[0]))).unwrap();
        let guided = instance.guided().unwrap();
        assert_eq!(in_every_mode!(rcsp::Vertex(0).search(&guided)), row[1], "{}", row[0]);
    }
}

#[test]
#[ignore = "needs the public data"]
fn all_tsptw_instances_in_every_mode() {
    let rows = optima("tsptw");
    assert_eq!(rows.len(), 11);
    for row in rows {
        let instance = tsptw::read_instance(&open(&format!("tsptw/{}", row[0]))).unwrap();
        assert_eq!(in_every_mode!(instance.start().search(&instance)), row[1], "{}", row[0]);
    }
}

#[test]
#[ignore = "needs the public data"]
fn the_other_tsptw_families() {
    let rows = optima("tsptw-more");
    assert_eq!(rows.len(), 7);
    for row in rows {
        let times = tsptw::read_times(&open(&format!("tsptw-more/{}", row[0]))).unwrap();
        let instance = tsptw::Instance::<tsptw::Wide>::of_any_size(&times.travel, &times.windows);
        let query = instance.start().search(&instance);
        let mut beam = query.clone().anytime_beam(1);
        let costs = [
            query.astar().solve().unwrap().cost(),
            beam.solutions().last().unwrap().unwrap().cost(),
        ];
        for travel in costs.map(|cost| times.show(cost).parse::<f64>().unwrap()) {
            assert!(
                (travel - row[1].parse::<f64>().unwrap()).abs() <= 0.005,
                "{}: {travel}",
                row[0]
            );
        }
    }
}

#[test]
#[ignore = "needs the public data"]
fn all_korf_boards_with_pattern_databases() {
    let databases = search_examples::puzzle::Databases::build(None).unwrap();
    for Instance { id, puzzle, length } in read_instances(&open("korf100/korf100.txt")).unwrap() {
        let query = puzzle.placed(&databases).unwrap().0.search(&databases);
        assert_eq!(Some(query.ida_star().solve().unwrap().depth()), length, "board {id}");
    }
}
