//! A solver that is used again answers as a new one would.

use crate::support::*;
use proptest::prelude::*;
use search_runtime::Limits;

#[derive(Clone, Copy, Debug)]
enum Call {
    Solve,
    /// Begins a search, and leaves it paused.
    Pause(u64),
    Pareto,
    Retarget(usize),
    SetTargets(usize, usize),
    Restart(usize),
}

fn calls() -> impl Strategy<Value = Vec<Call>> {
    let call = prop_oneof![
        Just(Call::Solve),
        (0..4_u64).prop_map(Call::Pause),
        Just(Call::Pareto),
        (0..8_usize).prop_map(Call::Retarget),
        (0..8_usize, 0..8_usize).prop_map(|(a, b)| Call::SetTargets(a, b)),
        (0..8_usize).prop_map(Call::Restart),
    ];
    prop::collection::vec(call, 1..10)
}

fn cheapest(world: &World, start: usize, targets: &[usize]) -> Option<u32> {
    let paths = world.simple_paths(start);
    paths.iter().filter(|path| targets.contains(&path.end)).map(Path::cost).min()
}

#[test]
fn landmarks_follow_the_targets_of_a_bidirectional_search() {
    let roads = [(0, 3, 2), (0, 2, 4), (3, 2, 1), (3, 1, 4)];
    let arcs = roads.map(|(a, b, cost)| [(a, b, cost, 0), (b, a, cost, 0)]).concat();
    let world = World::of(&arcs, &[0; 4], 0);
    let (query, at) = (NumberedPlace(0).search(&world), NumberedPlace);
    let marks = query.clone().landmarks(2).unwrap();
    let mut solver = query.toward(at(1), &marks).bidirectional_astar(at(1), |_| 0);
    assert_eq!(solver.solve().unwrap().cost(), 6);
    let mut other = solver.clone();
    solver.set_targets([at(2)]);
    other.retarget(at(2));
    for path in [solver.solve().unwrap(), other.solve().unwrap()] {
        assert_eq!((path.states().last(), path.cost()), (Some(&at(2)), 3));
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn landmarks_follow_any_sequence_of_calls(mut world in worlds(7, 18), calls in calls()) {
        world.estimates.fill(0);
        let (query, at) = (NumberedPlace(0).search(&world), NumberedPlace);
        let (marks, nodes) = (query.clone().landmarks(2).unwrap(), world.goals.len());
        let mut both_ways = query.clone().toward(at(0), &marks).bidirectional_astar(at(1), |_| 0);
        let mut forward = query.toward(at(0), &marks).to(at(1)).astar();
        let (mut start, mut targets) = (0, [1, 1]);
        for call in calls {
            match call {
                Call::Solve | Call::Pareto => drop((both_ways.solve(), forward.solve())),
                Call::Pause(budget) => drop((both_ways.solve_for(budget), forward.solve_for(budget))),
                Call::Retarget(to) => {
                    targets = [to % nodes; 2];
                    both_ways.retarget(at(targets[0]));
                    forward.retarget(at(targets[0]));
                }
                Call::SetTargets(a, b) => {
                    targets = [a % nodes, b % nodes];
                    both_ways.set_targets(targets.map(at));
                    forward.retarget(at(targets[0]));
                }
                Call::Restart(from) => {
                    start = from % nodes;
                    both_ways.restart(at(start), &world);
                    forward.restart(at(start), &world);
                }
            }
            if !matches!(call, Call::Solve | Call::Pareto | Call::Pause(_)) {
                let costs = [both_ways.clone().solve(), forward.clone().solve()].map(|path| path.ok().map(|path| path.cost()));
                prop_assert_eq!(costs, [cheapest(&world, start, &targets), cheapest(&world, start, &targets[..1])]);
            }
        }
    }

    #[test]
    fn labels_answer_as_in_a_new_solver(mut world in worlds(7, 18), calls in calls()) {
        world.estimates.fill(0);
        let new = |start, target| Trip(start).search(&world).to(Trip(target)).astar();
        let (mut start, mut target, nodes) = (0, 1, world.goals.len());
        let mut solver = new(start, target);
        for call in calls {
            match call {
                Call::Solve => drop(solver.solve()),
                Call::Pause(budget) => {
                    solver.set_limits(Limits::new().expanded(budget));
                    drop(solver.pareto());
                    solver.set_limits(Limits::new());
                }
                Call::Pareto => prop_assert_eq!(solver.pareto(), new(start, target).pareto()),
                Call::Retarget(to) | Call::SetTargets(to, _) => {
                    target = to % nodes;
                    solver.retarget(Trip(target));
                    prop_assert_eq!(solver.clone().drain(), new(start, target).drain());
                }
                Call::Restart(from) => {
                    start = from % nodes;
                    solver.restart(Trip(start), &world);
                    prop_assert_eq!(solver.clone().drain(), new(start, target).drain());
                }
            }
        }
    }
}
