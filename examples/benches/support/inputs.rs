//! The public instances, or seeded ones of about their size.
#![allow(dead_code, reason = "each benchmark uses its own part")]

use crate::support::data_folder;
use fastrand::Rng;
use search_examples::grid::{Cell, Map, Terrain, read_map, read_scenarios};
use search_examples::input::Source;
use search_examples::puzzle::{Puzzle, read_instances};
use search_examples::roads::{Junction, Network, read_network};
use search_examples::tsptw;

const GRID_QUERIES: usize = 200;
const ROAD_QUERIES: usize = 200;

fn source(path: &str) -> Option<Source> {
    Some(Source::open(&data_folder()?.join(path)).expect("the data folder is complete"))
}

/// The solved 15-puzzle after a random walk.
pub fn scrambled(seed: u64, moves: usize) -> Puzzle {
    let solved = Puzzle::new(&std::array::from_fn::<u8, 16, _>(|tile| tile as u8), None, false)
        .expect("it is solved");
    let ((mut board, frame), mut rng) = (solved.loose(), Rng::with_seed(seed));
    let mut before = board.clone();
    for _ in 0..moves {
        let onward: Vec<_> =
            board.slides(&frame).map(|slide| slide.1).filter(|next| *next != before).collect();
        before = std::mem::replace(
            &mut board,
            rng.choice(onward).expect("every cell has two neighbours"),
        );
    }
    Puzzle::new(&board.0, None, false).expect("a walk keeps it solvable")
}

/// Korf's boards with these numbers.
pub fn boards(ids: &[u32]) -> Vec<Puzzle> {
    let Some(source) = source("korf100/korf100.txt") else {
        return ids.iter().map(|&id| scrambled(id.into(), 60)).collect();
    };
    let instances = read_instances(&source).expect("the data is well formed");
    instances
        .into_iter()
        .filter(|instance| ids.contains(&instance.id))
        .map(|instance| instance.puzzle)
        .collect()
}

/// A map, and scenarios spread evenly over its file.
pub fn grid(name: &str) -> (Map, Vec<(Cell, Cell)>) {
    let Some((map, scenarios)) =
        source(&format!("movingai/{name}.map")).zip(source(&format!("movingai/{name}.map.scen")))
    else {
        return generated_grid(name.bytes().map(u64::from).sum());
    };
    let map = read_map(&map).expect("the data is well formed");
    let scenarios = read_scenarios(&scenarios, &map).expect("the data is well formed");
    let spread = (0..GRID_QUERIES).map(|query| scenarios[query * scenarios.len() / GRID_QUERIES]);
    (map, spread.map(|scenario| (scenario.start, scenario.target)).collect())
}

fn generated_grid(seed: u64) -> (Map, Vec<(Cell, Cell)>) {
    const SIDE: usize = 384;
    let (mut rng, mut terrain) = (Rng::with_seed(seed), vec![Terrain::Land; SIDE * SIDE]);
    for _ in 0..600 {
        let (first, stride) = (rng.usize(..terrain.len()), if rng.bool() { 1 } else { SIDE });
        terrain[first..]
            .iter_mut()
            .step_by(stride)
            .take(40)
            .for_each(|cell| *cell = Terrain::Blocked);
    }
    let map = Map::new(SIDE, terrain);
    let mut land = std::iter::repeat_with(|| map.cell(rng.usize(..map.cells())))
        .filter(|&cell| map.objection(cell).is_none());
    let queries = std::iter::from_fn(|| land.next().zip(land.next())).take(GRID_QUERIES).collect();
    (map, queries)
}

/// Vermont's roads, and random pairs of junctions.
pub fn roads() -> (Network, Vec<(Junction, Junction)>) {
    let mut rng = Rng::with_seed(1);
    let network = source("roads/VT.gr").map_or_else(
        || lattice(&mut rng),
        |source| read_network(&source).expect("the data is well formed"),
    );
    let mut junction = || Junction(rng.u32(..network.nodes() as u32));
    let queries = (0..ROAD_QUERIES).map(|_| (junction(), junction())).collect();
    (network, queries)
}

fn lattice(rng: &mut Rng) -> Network {
    const SIDE: u32 = 300;
    let mut arcs = Vec::new();
    for (from, to) in
        (0..SIDE * (SIDE - 1)).flat_map(|node| [(node, node + 1), (node, node + SIDE)])
    {
        let length = rng.u32(10..2000);
        if rng.u8(..10) < 7 {
            arcs.extend([(from, (Junction(to), length)), (to, (Junction(from), length))]);
        }
    }
    Network::new((SIDE * SIDE) as usize, arcs)
}

/// The four instances with wide windows.
pub fn tours() -> Vec<tsptw::Instance> {
    let names = ["n100w60.001.txt", "n60w120.002.txt", "n80w100.002.txt", "rbg042a.tw"];
    let instance = |(seed, name)| match source(&format!("tsptw-more/{name}")) {
        Some(source) => tsptw::read_instance(&source).expect("the data is well formed"),
        None => generated_tour(seed),
    };
    (0..).zip(names).map(instance).collect()
}

/// Windows around the times of one random tour, so that there is a solution.
fn generated_tour(seed: u64) -> tsptw::Instance {
    const PLACES: usize = 40;
    let mut rng = Rng::with_seed(seed);
    let points: Vec<(f64, f64)> =
        (0..PLACES).map(|_| (rng.f64() * 50.0, rng.f64() * 50.0)).collect();
    let travel: Vec<u32> = points
        .iter()
        .flat_map(|a| points.iter().map(|b| (a.0 - b.0).hypot(a.1 - b.1) as u32))
        .collect();
    let (mut windows, mut clock) = (vec![(0, 100_000)], 0);
    for place in 1..PLACES {
        clock += travel[(place - 1) * PLACES + place];
        windows.push((clock.saturating_sub(rng.u32(..120)), clock + rng.u32(..120)));
    }
    tsptw::Instance::new(travel, windows)
}
