//! Random directed graphs with all that can go wrong at once: reports from off the map, indices
//! that those share with real states, ranges, tuple costs that overflow, and errors that last.

use super::{dijkstra, unpaused};
use crate::support::seeded;
use fastrand::Rng;
use proptest::prelude::*;
use search_runtime::{Invalid, Limits, Replannable, Replanner, Search, Stop};

type Toll = (u8, u8);

/// The oracle writes a tuple as one number, in which the second part never carries over.
const FIRST_PART: u32 = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq)]
struct Outage;

#[derive(Clone, Copy, Default, PartialEq)]
enum Defect {
    #[default]
    None,
    /// Both hooks fail.
    Fails,
    /// The successors include the state 200, which is outside the `range`.
    LeavesRange,
}

#[derive(Default)]
struct Town {
    arcs: Vec<(u8, u8, Toll)>,
    is_closed: Vec<bool>,
    defects: Vec<Defect>,
    /// `estimates[to][from]`.
    estimates: Vec<Vec<Toll>>,
}

impl Town {
    fn len(&self) -> usize {
        self.is_closed.len()
    }

    fn is_open(&self, at: u8) -> bool {
        self.is_closed.get(usize::from(at)) == Some(&false)
    }

    /// Panics for a state that is off the map.
    fn steps<T>(&self, at: u8, onward: bool, new: fn(u8) -> T) -> Result<Vec<(T, Toll)>, Outage> {
        let ends =
            self.arcs.iter().map(|&(a, b, toll)| if onward { (a, b, toll) } else { (b, a, toll) });
        let mut steps: Vec<_> =
            ends.filter(|arc| arc.0 == at).map(|(_, other, toll)| (new(other), toll)).collect();
        match self.defects[usize::from(at)] {
            Defect::Fails => return Err(Outage),
            Defect::LeavesRange if onward => steps.push((new(200), (0, 1))),
            _ => {}
        }
        Ok(steps)
    }

    fn index(&self, at: u8) -> usize {
        assert!(usize::from(at) < self.len(), "{at} is off the map");
        at.into()
    }

    fn estimate(&self, from: u8, to: u8) -> Toll {
        self.estimates[usize::from(to)][usize::from(from)]
    }

    fn open_arcs(&self) -> Vec<(usize, usize, f64)> {
        let open = self.arcs.iter().filter(|arc| self.is_open(arc.1));
        open.map(|&(from, to, toll)| (from.into(), to.into(), number(toll))).collect()
    }

    /// Each estimate is zero, or the greatest tuple that is not above the true cost.
    fn estimate_again(&mut self, rng: &mut Rng) {
        let arcs = self.open_arcs();
        let mut bound = |cost: f64| match cost as u32 {
            _ if cost.is_infinite() || rng.u8(..4) == 0 => (0, 0),
            cost => ((cost / FIRST_PART) as u8, (cost % FIRST_PART).min(255) as u8),
        };
        let row = |to| dijkstra(self.len(), &arcs, to).into_iter().map(&mut bound).collect();
        self.estimates = (0..self.len()).map(row).collect();
    }

    /// Changes something, and gives no more states than those whose successors are different.
    fn change(&mut self, defects: &[Defect], rng: &mut Rng) -> Vec<u8> {
        let [at, other] = [(); 2].map(|()| rng.u8(..self.len() as u8));
        match rng.u8(..10) {
            0..3 => {
                self.is_closed[usize::from(at)] = self.is_open(at) && rng.bool();
                return self.arcs.iter().filter(|arc| arc.1 == at).map(|arc| arc.0).collect();
            }
            3 => {
                let before = self.defects.iter().position(|&defect| defect != Defect::None);
                self.defects.fill(Defect::None);
                self.defects[usize::from(at)] = defects[rng.usize(..defects.len())];
                return before.map(|before| before as u8).into_iter().chain([at]).collect();
            }
            4 => self.arcs.retain(|arc| arc.0 != at),
            _ => self.arcs.push((at, other, (rng.u8(..3) / 2, [0, 1, 90, 200][rng.usize(..4)]))),
        }
        vec![at]
    }
}

fn number((first, second): Toll) -> f64 {
    (u32::from(first) * FIRST_PART + u32::from(second)).into()
}

/// Every hook but `legal` panics off the map.
#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(context = &Town, cost = Toll, error = Outage, legal = |at, town| town.is_open(at.0))]
#[search(index = |at, town| town.index(at.0))]
#[search(index_len = |town| town.len())]
#[search(successors = |at, town| town.steps(at.0, true, Screened))]
#[search(predecessors = |at, town| town.steps(at.0, false, Screened))]
#[search(heuristic_to = |from, to, town| town.estimate(from.0, to.0))]
struct Screened(u8);

/// A state that is off the map has the index of one real state, and the steps of another.
#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(context = &Town, cost = Toll, error = Outage)]
#[search(index = |at, town| usize::from(at.0) % town.len(), index_len = |town| town.len())]
#[search(successors = Self::onward, predecessors = Self::back)]
#[search(heuristic_to = |from, to, town| town.estimate(from.0, to.0))]
struct Aliased(u8);

impl Aliased {
    fn onward(&self, town: &Town) -> Result<Vec<(Self, Toll)>, Outage> {
        let mut steps = town.steps(self.0.min(town.len() as u8 - 1), true, Self)?;
        steps.retain(|(to, _)| town.is_open(to.0));
        Ok(steps)
    }

    fn back(&self, town: &Town) -> Result<Vec<(Self, Toll)>, Outage> {
        if town.is_open(self.0) { town.steps(self.0, false, Self) } else { Ok(Vec::new()) }
    }
}

#[derive(Clone, Search)]
#[search(context = &Town, cost = Toll, error = Outage)]
#[search(legal = |at, town| at.0 == 200 || town.is_open(at.0))]
#[search(successors = |at, town| town.steps(at.0, true, Ranged))]
#[search(predecessors = |at, town| town.steps(at.0, false, Ranged))]
struct Ranged(#[search(range = 0..30)] u8);

fn play<V>(seed: u64, new: fn(u8) -> V, defects: &[Defect])
where
    V: for<'c> Replannable<Context<'c> = &'c Town, Cost = Toll, Error = Outage> + 'static,
{
    let mut rng = Rng::with_seed(seed);
    let len = rng.usize(2..20);
    let mut town =
        Town { is_closed: vec![false; len], defects: vec![Defect::None; len], ..Town::default() };
    for _ in 0..rng.usize(..8 * len) {
        town.change(&[Defect::None], &mut rng);
    }
    let mut planner = Replanner::new(new(0));
    for _ in 0..40 {
        let changed = town.change(defects, &mut rng);
        planner.changed(changed.into_iter().chain([rng.u8(len as u8..)]).map(new));
        town.estimate_again(&mut rng);
        let costs = dijkstra(len, &town.open_arcs(), 0);
        for _ in 0..rng.u8(..4) {
            let from = rng.usize(..len);
            let (start, least) = (new(from as u8), costs[from]);
            planner.set_limits(Limits::new().expanded(rng.u64(1..30)));
            if rng.u8(..3) == 0 {
                let _ = planner.next_step(&start, &town);
                continue;
            }
            let cost_by = |planner: &mut Replanner<V>| {
                unpaused(|| planner.path_from(&start, &town)).map(|path| number(path.cost()))
            };
            // An error from work that only the old plan needed may be reported once.
            match cost_by(&mut planner).or_else(|_| cost_by(&mut planner)) {
                Ok(cost) => assert_eq!(cost, least),
                Err(Stop::Exhausted) => assert_eq!(least, f64::INFINITY),
                Err(Stop::Invalid(Invalid::CostOverflow)) => {
                    assert!(least.is_finite() && least as u32 % FIRST_PART > 255, "{least}");
                }
                Err(Stop::Failed(Outage) | Stop::Invalid(Invalid::FieldOutOfRange(_))) => {
                    // The defect must lie no farther from the target than the start does, or
                    // else a new planner must meet it too.
                    let defect = town.defects.iter().position(|&defect| defect != Defect::None);
                    let is_on_the_way = costs[defect.unwrap()] <= least;
                    assert!(is_on_the_way || cost_by(&mut Replanner::new(new(0))).is_err());
                }
                Err(other) => panic!("{other:?}"),
            }
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 0, ..seeded(60) })]

    #[test]
    fn states_that_legal_rejects_reach_no_other_hook(seed: u64) {
        play(seed, Screened, &[Defect::None, Defect::None, Defect::Fails]);
    }

    #[test]
    fn a_state_off_the_map_does_not_take_a_real_states_index(seed: u64) {
        play(seed, Aliased, &[Defect::None, Defect::None, Defect::Fails]);
    }

    #[test]
    fn a_step_that_leaves_a_range_stops_only_the_paths_near_it(seed: u64) {
        play(seed, Ranged, &[Defect::None, Defect::LeavesRange]);
    }
}
