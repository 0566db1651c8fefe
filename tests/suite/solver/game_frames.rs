//! Solvers as components of a `hecs` world, each of which searches a little in every frame.

use hecs::{Entity, World};
use search_runtime::strategy::AStar;
use search_runtime::{Limit, Search, SolverTo, Stop};
use std::collections::{HashMap, HashSet, VecDeque};
use std::sync::Arc;

const SIDE: i32 = 24;
const EXPANSIONS_A_FRAME: u64 = 7;

struct Map {
    floor: HashSet<Tile>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Search)]
#[search(context = Arc<Map>, successors = |tile, map| tile.steps(map))]
#[search(heuristic_to = |tile, target, _| tile.0.abs_diff(target.0) + tile.1.abs_diff(target.1))]
struct Tile(i32, i32);

impl Tile {
    fn steps(self, map: &Map) -> impl Iterator<Item = Self> {
        let around = [(1, 0), (0, 1), (-1, 0), (0, -1)].map(|(x, y)| Self(self.0 + x, self.1 + y));
        around.into_iter().filter(|tile| map.floor.contains(tile))
    }
}

/// `hecs` accepts only components that are `Send`, `Sync` and `'static`.
struct Navigator {
    planner: SolverTo<'static, Tile, AStar>,
    /// `None` while the search is under way.
    outcome: Option<Result<Vec<Tile>, Stop>>,
}

impl Navigator {
    fn new(map: &Arc<Map>, start: Tile, target: Tile) -> Self {
        Self { planner: start.search(Arc::clone(map)).to(target).astar(), outcome: None }
    }

    fn retarget(&mut self, target: Tile) {
        self.planner.retarget(target);
        self.outcome = None;
    }

    fn update(&mut self) {
        let before = self.planner.stats().expanded;
        match self.planner.solve_for(EXPANSIONS_A_FRAME) {
            Err(Stop::Limit(Limit::Expanded)) => {}
            outcome => self.outcome = Some(outcome.map(|path| path.into_states())),
        }
        assert!(self.planner.stats().expanded - before <= EXPANSIONS_A_FRAME);
    }
}

/// Runs one frame on another thread, as a scheduler may, and tells whether any unit searched.
fn run_frame(world: &World) -> bool {
    let system = || {
        let mut navigators = world.query::<&mut Navigator>();
        let searching = navigators.iter().filter(|navigator| navigator.outcome.is_none());
        searching.map(Navigator::update).count() > 0
    };
    std::thread::scope(|scope| scope.spawn(system).join().unwrap())
}

fn frames_until_done(world: &World) -> usize {
    let frames = (0..1000).take_while(|_| run_frame(world)).count();
    assert!(frames < 1000, "a search makes no progress");
    frames
}

fn all_tiles() -> impl Iterator<Item = Tile> {
    (0..SIDE * SIDE).map(|cell| Tile(cell % SIDE, cell / SIDE))
}

/// The oracle: a plain breadth-first search.
fn fewest_steps(map: &Map, start: Tile, target: Tile) -> Option<usize> {
    let (mut steps, mut queue) = (HashMap::from([(start, 0)]), VecDeque::from([(start, 0)]));
    while let Some((tile, depth)) = queue.pop_front() {
        for next in tile.steps(map) {
            steps.entry(next).or_insert_with(|| {
                queue.push_back((next, depth + 1));
                depth + 1
            });
        }
    }
    steps.get(&target).copied()
}

fn assert_shortest_route(world: &World, unit: Entity, start: Tile, target: Tile) {
    let navigator = world.get::<&Navigator>(unit).unwrap();
    let map = navigator.planner.context();
    match navigator.outcome.as_ref().unwrap() {
        Ok(route) => {
            assert_eq!((route[0], route[route.len() - 1]), (start, target));
            assert!(route.windows(2).all(|step| step[0].steps(map).any(|next| next == step[1])));
            assert_eq!(Some(route.len() - 1), fewest_steps(map, start, target));
        }
        Err(stop) => assert_eq!((stop, fewest_steps(map, start, target)), (&Stop::Exhausted, None)),
    }
}

#[test]
fn units_find_shortest_routes_although_their_targets_change_mid_search() {
    let mut rng = fastrand::Rng::with_seed(1);
    let floor: Vec<Tile> = all_tiles().filter(|_| rng.u8(..10) >= 3).collect();
    let map = Arc::new(Map { floor: floor.iter().copied().collect() });
    let mut any_tile = || floor[rng.usize(..floor.len())];

    let (mut world, mut units) = (World::new(), Vec::new());
    for _ in 0..40 {
        let (start, target) = (any_tile(), any_tile());
        units.push((world.spawn((Navigator::new(&map, start, target),)), start, target));
    }
    assert!(run_frame(&world) && run_frame(&world));
    for (unit, _, target) in units.iter_mut().step_by(2) {
        *target = any_tile();
        world.get::<&mut Navigator>(*unit).unwrap().retarget(*target);
    }
    assert!(frames_until_done(&world) > 1);
    for &(unit, start, target) in &units {
        assert_shortest_route(&world, unit, start, target);
    }
    let is_cut_off = |&(_, start, target): &_| fewest_steps(&map, start, target).is_none();
    assert!(units.iter().any(is_cut_off) && !units.iter().all(is_cut_off));

    world.clear();
    assert_eq!(Arc::strong_count(&map), 1);
}

#[test]
fn the_heuristic_follows_the_target() {
    let map = Arc::new(Map { floor: all_tiles().collect() });
    let (mut world, start) = (World::new(), Tile(12, 12));
    let unit = world.spawn((Navigator::new(&map, start, start),));
    for (target, distance) in [(Tile(23, 12), 11), (Tile(0, 12), 12), (Tile(12, 2), 10)] {
        world.get::<&mut Navigator>(unit).unwrap().retarget(target);
        assert_eq!(frames_until_done(&world), 2);
        assert_shortest_route(&world, unit, start, target);
        // On open ground the heuristic is exact, so only the straight line is expanded.
        assert_eq!(world.get::<&Navigator>(unit).unwrap().planner.stats().expanded, distance);
    }
}
