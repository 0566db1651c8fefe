//! The pricing step of a column generation for vehicle routing, beside a plain labeller.
//!
//! A route leaves the depot, serves customers within their time windows and the vehicle's capacity,
//! and returns. Each customer pays a price, so steps can be negative. Both contenders call the same
//! domain code, and build the cheapest route.

use crate::support::table::{Answer, answer, measure};
use fastrand::Rng;
use search_runtime::Search;
use std::collections::VecDeque;
use std::hint::black_box;

const CUSTOMERS: usize = 50;
/// The depot is place 0 at the start of a route, and this place at its end.
const END: usize = CUSTOMERS + 1;
const CAPACITY: u32 = 200;
const HORIZON: u32 = 1000;
const SERVICE: u32 = 10;

struct Place {
    demand: u32,
    opens: u32,
    closes: u32,
    /// Each other place, the time to get there, and that time less the place's price.
    roads: Vec<(u8, u32, i32)>,
}

/// Places scattered over a square, with windows a third of the day wide.
fn instance(seed: u64) -> Vec<Place> {
    let mut rng = Rng::with_seed(seed);
    let mut points: Vec<(f64, f64, i32)> =
        (0..=END).map(|_| (rng.f64() * 100.0, rng.f64() * 100.0, rng.i32(10..50))).collect();
    (points[0], points[END]) = ((50.0, 50.0, 0), (50.0, 50.0, 0));
    let place = |from: usize| {
        let road = |to: usize| {
            let ((x, y, _), (to_x, to_y, price)) = (points[from], points[to]);
            let time = (x - to_x).hypot(y - to_y) as u32;
            (to as u8, time + SERVICE, time as i32 - price)
        };
        let roads = (1..=END).filter(|&to| to != from && from != END).map(road).collect();
        let opens = rng.u32(..HORIZON * 6 / 10);
        match from {
            0 | END => Place { demand: 0, opens: 0, closes: HORIZON, roads },
            _ => Place { demand: rng.u32(5..25), opens, closes: opens + HORIZON / 3, roads },
        }
    };
    (0..=END).map(place).collect()
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Search)]
#[search(context = &[Place], action = u32, cost = i32, successors = Self::roads)]
#[search(goal = |at, _| usize::from(at.0) == END)]
#[search(index = |at, _| usize::from(at.0), index_len = |places| places.len())]
#[search(summary(load: u32, cached, step = |load, step, places| step.to.loaded(load, places), prefer = less))]
#[search(summary(clock: u32, cached, step = |clock, step, places| step.to.arrival(clock + step.action, places), prefer = less))]
#[search(prune = |node, places| !node.state().allows(node.summary().load, node.summary().clock, places))]
struct Visit(u8);

impl Visit {
    #[inline]
    fn roads(&self, places: &[Place]) -> impl Iterator<Item = (u32, Self, i32)> {
        places[usize::from(self.0)].roads.iter().map(|&(to, time, cost)| (time, Self(to), cost))
    }

    #[inline]
    fn loaded(&self, load: u32, places: &[Place]) -> u32 {
        load + places[usize::from(self.0)].demand
    }

    #[inline]
    fn arrival(&self, clock: u32, places: &[Place]) -> u32 {
        clock.max(places[usize::from(self.0)].opens)
    }

    #[inline]
    fn allows(&self, load: u32, clock: u32, places: &[Place]) -> bool {
        load <= CAPACITY && clock <= places[usize::from(self.0)].closes
    }
}

/// Solves so many seeded instances.
pub fn run(instances: u64, contender: &str) {
    measure(&(0..instances).map(instance).collect::<Vec<_>>(), |places| match contender {
        "derive" => {
            answer(&mut Visit(0).search(places).label_correcting(), |cost| f64::from(-cost))
        }
        _ => by_hand(places),
    });
}

#[derive(Clone, Copy)]
struct Label {
    cost: i32,
    load: u32,
    clock: u32,
    /// The label's place in the list of all labels.
    number: u32,
}

impl Label {
    #[inline]
    fn dominates(&self, other: &Self) -> bool {
        self.cost <= other.cost && self.load <= other.load && self.clock <= other.clock
    }
}

/// Keeps one `Vec` of labels for each place, and scans it from the newest.
fn by_hand(places: &[Place]) -> Answer {
    let mut labels = vec![Vec::<Label>::new(); places.len()];
    // For each label: its place, its parent's number, and whether a later label dominates it.
    let mut all = vec![(Visit(0), u32::MAX, false)];
    let mut queue = VecDeque::from([Label { cost: 0, load: 0, clock: 0, number: 0 }]);
    let mut expanded = 0;
    while let Some(from) = queue.pop_front() {
        let (at, _, is_dominated) = all[from.number as usize];
        if is_dominated {
            continue;
        }
        expanded += 1;
        for (time, to, cost) in at.roads(places) {
            let (load, clock) =
                (to.loaded(from.load, places), to.arrival(from.clock + time, places));
            let new = Label { cost: from.cost + cost, load, clock, number: all.len() as u32 };
            let known = &mut labels[usize::from(to.0)];
            if !to.allows(load, clock, places) || known.iter().rev().any(|old| old.dominates(&new))
            {
                continue;
            }
            known.retain(|old| {
                let is_dominated = new.dominates(old);
                if is_dominated {
                    all[old.number as usize].2 = true;
                }
                !is_dominated
            });
            known.push(new);
            all.push((to, from.number, false));
            queue.push_back(new);
        }
    }
    let best = labels[END].iter().min_by_key(|label| label.cost).expect("the empty route is one");
    let lineage = std::iter::successors(all.get(best.number as usize), |at| all.get(at.1 as usize));
    black_box(lineage.map(|label| label.0).collect::<Vec<_>>());
    (f64::from(-best.cost), expanded)
}
