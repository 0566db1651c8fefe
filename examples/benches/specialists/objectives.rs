//! A knapsack under `maximize`, and all the optimal paths through a maze.

use crate::support::table::measure;
use fastrand::Rng;
use search_runtime::Search;
use std::hint::black_box;

/// Weight and value, the best value for its weight first.
type Items = [(u32, u32)];

#[derive(Clone, Copy, Search)]
#[search(tree, maximize, context = &Items, cost = u32, successors = Self::choices)]
#[search(heuristic = Self::bound, goal = |sack, items| sack.next == items.len())]
struct Sack {
    next: usize,
    room: u32,
}

impl Sack {
    fn choices(&self, items: &Items) -> impl Iterator<Item = (Self, u32)> + use<> {
        let (next, item) = (self.next + 1, items.get(self.next));
        let taken = item
            .and_then(|item| Some((Self { next, room: self.room.checked_sub(item.0)? }, item.1)));
        taken.into_iter().chain(item.map(|_| (Self { next, ..*self }, 0)))
    }

    /// The value if the last item could be cut to fit.
    fn bound(&self, items: &Items) -> u32 {
        let (mut room, mut value) = (self.room, 0);
        for item in &items[self.next..] {
            if item.0 > room {
                return value + item.1 * room / item.0;
            }
            (room, value) = (room - item.0, value + item.1);
        }
        value
    }

    fn recurse(self, value: u32, best: &mut (u32, u64), items: &Items) {
        if value + self.bound(items) > best.0 {
            *best = (if self.next == items.len() { value } else { best.0 }, best.1 + 1);
            self.choices(items).for_each(|(sack, gain)| sack.recurse(value + gain, best, items));
        }
    }
}

pub fn knapsack(contender: &str) {
    let mut rng = Rng::with_seed(1);
    let instance = |_| {
        let mut items: Vec<(u32, u32)> =
            (0..60).map(|_| rng.u32(1..1000)).map(|weight| (weight, weight + 100)).collect();
        items.sort_unstable();
        (Sack { next: 0, room: items.iter().map(|item| item.0).sum::<u32>() / 2 }, items)
    };
    measure(&(0..20).map(instance).collect::<Vec<_>>(), |(sack, items)| {
        let mut best = (0, 0);
        if contender == "recursion by hand" {
            sack.recurse(0, &mut best, items);
        } else {
            let mut solver = sack.search(items).branch_and_bound();
            best = (
                solver.solutions().map_while(Result::ok).last().map_or(0, |plan| plan.cost()),
                solver.stats().expanded,
            );
        }
        (best.0.into(), best.1)
    });
}

const SIDE: i32 = 301;

#[derive(Clone, Copy, PartialEq, Eq, Hash, Search)]
#[search(context = &[bool], cost = u32, successors = Self::steps)]
#[search(heuristic = |at, _| at.distance(), goal = |at, _| at.distance() == 0)]
struct Spot(i32, i32);

impl Spot {
    fn steps(&self, is_open: &[bool]) -> Vec<(Self, u32)> {
        let spots =
            [(1, 0), (0, 1), (-1, 0), (0, -1)].map(|(dx, dy)| Self(self.0 + dx, self.1 + dy));
        spots
            .into_iter()
            .filter(|spot| is_open[(spot.1 * SIDE + spot.0) as usize])
            .map(|spot| (spot, 1))
            .collect()
    }

    fn distance(&self) -> u32 {
        self.0.abs_diff(SIDE - 2) + self.1.abs_diff(SIDE - 2)
    }
}

/// Passages dug at random, and then some more walls knocked through.
fn dig(rng: &mut Rng) -> Vec<bool> {
    let (mut is_open, mut trail) = (vec![false; (SIDE * SIDE) as usize], vec![(1, 1)]);
    let cell = |x: i32, y: i32| (y * SIDE + x) as usize;
    is_open[cell(1, 1)] = true;
    while let Some(&(x, y)) = trail.last() {
        let ways = [(2, 0), (0, 2), (-2, 0), (0, -2)].map(|(dx, dy)| (x + dx, y + dy));
        let is_new = |&(x, y): &(i32, i32)| x.min(y) > 0 && x.max(y) < SIDE && !is_open[cell(x, y)];
        match rng.choice(ways.into_iter().filter(is_new).collect::<Vec<_>>()) {
            Some(next) => {
                (
                    is_open[cell(next.0, next.1)],
                    is_open[cell((x + next.0) / 2, (y + next.1) / 2)],
                ) = (true, true);
                trail.push(next);
            }
            None => drop(trail.pop()),
        }
    }
    (0..SIDE * SIDE / 10)
        .for_each(|_| is_open[cell(rng.i32(1..SIDE - 1), rng.i32(1..SIDE - 1))] = true);
    is_open
}

pub fn maze(paths: usize, contender: &str) {
    let mut rng = Rng::with_seed(1);
    measure(&(0..20).map(|_| dig(&mut rng)).collect::<Vec<_>>(), |is_open| {
        let (start, mut expanded) = (Spot(1, 1), 0);
        let states: usize = if contender == "derive" {
            let mut solver = start.search(is_open).optimal_paths();
            let states = solver
                .solutions()
                .take(paths)
                .map_while(Result::ok)
                .map(|path| black_box(path).states().len())
                .sum();
            expanded = solver.stats().expanded;
            states
        } else {
            let steps = |spot: &Spot| {
                expanded += 1;
                spot.steps(is_open)
            };
            let found = pathfinding::prelude::astar_bag(&start, steps, Spot::distance, |spot| {
                spot.distance() == 0
            });
            found.map_or(0, |found| found.0.take(paths).map(|path| black_box(path).len()).sum())
        };
        (states as f64, expanded)
    });
}
