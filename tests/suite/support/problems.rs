//! The state types that search a [`World`].

use super::{Arc, Path, World};
use search_runtime::Search;
use serde::{Deserialize, Serialize};

macro_rules! on_world {
    ($(#[$attribute:meta])* $name:ident) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Search, Serialize, Deserialize)]
        #[search(context = &World, action = Arc, cost = u32)]
        #[search(successors = |at, world| world.leaving(at.0).map(|arc| (arc, Self(arc.to), arc.cost)))]
        #[search(predecessors = |at, world| world.entering(at.0).map(|arc| (arc, Self(arc.from), arc.cost)))]
        #[search(goal = |at, world| world.goals[at.0], heuristic = |at, world| world.estimates[at.0])]
        $(#[$attribute])*
        pub struct $name(pub usize);
    };
}

on_world!(
    /// A hashed state, with a summary that no two paths are likely to share.
    #[search(summary(trail: u64, cached, step = |trail, step, _| extend_trail(trail, step.action)))]
    Place
);

on_world!(
    #[search(index = |at, _| at.0, index_len = |world| world.goals.len())]
    NumberedPlace
);

on_world!(
    #[search(summary(fuel: u32, cached, step = |fuel, step, _| fuel + step.action.fuel, prefer = less))]
    #[search(prune = |node, world| node.summary().fuel > world.tank)]
    Trip
);

on_world!(
    /// Has each kind of `prefer`, and each mode.
    #[search(summary(fuel: u32, cached, step = |fuel, step, _| fuel + step.action.fuel, prefer = less))]
    #[search(summary(charge: i32, until_expanded, init = |_, _| 1, step = |charge, step, _| recharge(charge, step.action), prefer = greater))]
    #[search(summary(is_odd: bool, checkpoint = 2, step = |is_odd, _, _| !is_odd, prefer = equal))]
    #[search(summary(places: u32, recomputed, init = |at, _| 1 << at.0, step = |places, step, _| places | 1 << step.to.0, prefer = by(|a, b, _| a & !b == 0)))]
    #[search(summary(trail: u64, checkpoint = 3, step = |trail, step, _| extend_trail(trail, step.action), prefer = any))]
    #[search(prune = |node, world| !Ledger::from(node.summary()).is_feasible(world))]
    #[search(accept = |node, world| !(world.wants_even && node.summary().is_odd))]
    Voyage
);

pub fn extend_trail(trail: u64, arc: &Arc) -> u64 {
    trail.wrapping_mul(31).wrapping_add(arc.id as u64 + 1)
}

fn recharge(charge: i32, arc: &Arc) -> i32 {
    (charge + arc.charge).min(3)
}

/// The preferred summaries of a [`Voyage`], as the oracle works them out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ledger {
    fuel: u32,
    charge: i32,
    is_odd: bool,
    places: u32,
}

impl From<&VoyageSummary> for Ledger {
    fn from(&VoyageSummary { fuel, charge, is_odd, places, .. }: &VoyageSummary) -> Self {
        Self { fuel, charge, is_odd, places }
    }
}

impl Ledger {
    pub const START: Self = Self { fuel: 0, charge: 1, is_odd: false, places: 1 };

    pub fn after(self, arc: &Arc) -> Self {
        Self {
            fuel: self.fuel + arc.fuel,
            charge: recharge(self.charge, arc),
            is_odd: !self.is_odd,
            places: self.places | 1 << arc.to,
        }
    }

    pub fn of(path: &Path) -> Self {
        path.arcs.iter().fold(Self::START, Self::after)
    }

    pub fn is_feasible(self, world: &World) -> bool {
        self.fuel <= world.tank && self.charge >= 0 && self.places.count_ones() <= world.most_places
    }

    pub fn is_solution(self, end: usize, world: &World) -> bool {
        world.goals[end] && !(world.wants_even && self.is_odd)
    }

    pub fn covers(self, other: Self) -> bool {
        self.fuel <= other.fuel
            && self.charge >= other.charge
            && self.is_odd == other.is_odd
            && self.places & !other.places == 0
    }

    /// The cost of each solution's ledger, by relaxing every step until none improves.
    pub fn solutions(world: &World) -> Vec<(u32, Self)> {
        let mut costs = std::collections::BTreeMap::from([((0, Self::START), 0)]);
        loop {
            let before = costs.clone();
            for (&(at, ledger), cost) in &before {
                for arc in world.leaving(at).filter(|arc| ledger.after(arc).is_feasible(world)) {
                    let known = costs.entry((arc.to, ledger.after(&arc))).or_insert(u32::MAX);
                    *known = (cost + arc.cost).min(*known);
                }
            }
            if costs == before {
                let solutions =
                    costs.into_iter().filter(|((end, ledger), _)| ledger.is_solution(*end, world));
                return solutions.map(|((_, ledger), cost)| (cost, ledger)).collect();
            }
        }
    }
}
