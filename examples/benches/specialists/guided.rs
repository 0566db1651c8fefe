//! Searches under the heuristics that the library builds.

use crate::inputs;
use crate::support::table::{Answer, answer, measure};
use fast_paths::InputGraph;
use search_examples::grid::Trip;
use search_examples::puzzle::Databases;
use search_examples::roads::{Network, TwoWay};
use search_runtime::Duplicates;
use std::hint::black_box;

const LANDMARKS: usize = 16;

/// It takes no arc of length zero, so each length becomes a multiple of the number
/// of nodes, plus one. Division gives the distance back.
fn contracted(network: &Network) -> fast_paths::FastGraph {
    let mut graph = InputGraph::new();
    for from in 0..network.nodes() {
        for &(to, length) in
            network.leaving(from as u32).iter().filter(|arc| arc.0.0 as usize != from)
        {
            graph.add_edge(from, to.0 as usize, length as usize * network.nodes() + 1);
        }
    }
    graph.freeze();
    fast_paths::prepare(&graph)
}

pub fn roads(contender: &str) {
    let (network, queries) = &inputs::roads();
    let (both, first) = ((network, &network.reversed()), queries[0].0);
    let queries = std::iter::repeat_n(queries, 3).flatten();
    if contender == "Dijkstra" {
        let mut solver = first.search((network, first)).dijkstra();
        measure(queries, |&(start, target)| {
            solver.restart(start, (network, target));
            answer(&mut solver, |cost| cost as f64)
        });
    } else if contender == "`fast_paths`" {
        let graph = contracted(network);
        let mut calculator = fast_paths::create_calculator(&graph);
        measure(queries, |&(start, target)| {
            let path = black_box(calculator.calc_path(&graph, start.0 as usize, target.0 as usize));
            (path.map_or(0.0, |path| (path.get_weight() / network.nodes()) as f64), 0)
        });
    } else {
        let landmarks =
            TwoWay(first).search(both).landmarks(LANDMARKS).expect("the map is indexed");
        let mut solver = TwoWay(first).search(both).toward(TwoWay(first), &landmarks).astar();
        measure(queries, |&(start, target)| {
            solver.restart(TwoWay(start), both);
            solver.retarget(TwoWay(target));
            answer(&mut solver, |cost| cost as f64)
        });
    }
}

/// The distance of every node, from each of 20 starts.
pub fn all_distances(contender: &str) {
    let (network, queries) = &inputs::roads();
    measure(queries.iter().take(20), |&(start, _)| {
        let query = start.search((network, start));
        let add = |(sum, states): Answer, cost: u64| (sum + cost as f64, states + 1);
        if contender == "`distances`" {
            let table = query.distances().expect("the map is indexed");
            table.iter().map(|(_, cost)| cost).fold((0.0, 0), add)
        } else {
            let mut solver = query.dijkstra();
            let reached = solver.reach_all().expect("there is no limit");
            reached.iter().map(|(_, cost)| cost).fold((0.0, 0), add)
        }
    });
}

pub fn preprocessing(contender: &str) {
    let (network, queries) = &inputs::roads();
    measure([TwoWay(queries[0].0)], |first| {
        match contender {
            "`fast_paths`" => drop(black_box(contracted(network))),
            _ => drop(black_box(first.search((network, &network.reversed())).landmarks(LANDMARKS))),
        }
        (0.0, 0)
    });
}

pub fn grid(name: &str, contender: &str) {
    let (map, queries) = &inputs::grid(name);
    let first = queries[queries.len() / 2].0;
    let query = || first.search(Trip { map, target: first });
    let build = || query().landmarks(LANDMARKS).expect("the map is indexed");
    macro_rules! solve_all {
        ($query:expr) => {{
            let mut solver = $query.astar();
            measure(queries, |&(start, target)| {
                solver.restart(start, Trip { map, target });
                solver.retarget(target);
                answer(&mut solver, |cost| cost)
            });
        }};
    }
    match contender {
        "octile" => solve_all!(query().to(first)),
        "their build" => measure([()], |()| (black_box(build()).len() as f64, 0)),
        _ => {
            let landmarks = build();
            solve_all!(query().toward(first, &landmarks));
        }
    }
}

pub fn boards(_: &str) {
    measure([inputs::boards(&(1..=100).collect::<Vec<_>>())], |puzzles| {
        let databases = Databases::build(None).expect("there is memory enough");
        let boards = puzzles.iter().filter_map(|puzzle| puzzle.placed(&databases));
        let answers = boards.map(|(board, _)| {
            answer(&mut board.search(&databases).duplicates(Duplicates::None).ida_star(), f64::from)
        });
        answers.fold((0.0, 0), |sum, one| (sum.0 + one.0, sum.1 + one.1))
    });
}
