//! The travelling salesman with time windows. The clock is a path summary.

use crate::input::{InputError, Source};
use search_runtime::Search;

/// The places to visit are the bits of a `u128`.
pub const MAX_PLACES: usize = 128;
/// Small enough that a whole tour's sum fits 31 bits.
const MAX_TIME: u32 = 10_000_000;

/// Travel times and windows. Place 0 is the depot.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    places: usize,
    travel: Vec<u32>,
    /// Earliest and latest arrival.
    windows: Vec<(u32, u32)>,
    /// By pairs of places: the last moment at the first from which some route
    /// reaches the second in time. Negative if there is none.
    last_call: Vec<i32>,
    /// The quickest step into each place, and out of it.
    cheapest: Vec<(u32, u32)>,
}

impl Instance {
    /// `travel` is a square matrix, row by row, with a side of `windows.len()`.
    pub fn new(travel: Vec<u32>, windows: Vec<(u32, u32)>) -> Self {
        let places = windows.len();
        // A detour can be quicker than the direct step.
        let mut quickest = travel.clone();
        for (via, pair) in
            (0..places).flat_map(|via| (0..places * places).map(move |pair| (via, pair)))
        {
            quickest[pair] = quickest[pair].min(
                quickest[pair / places * places + via] + quickest[via * places + pair % places],
            );
        }
        let last_call = (0..places * places)
            .map(|pair| windows[pair % places].1 as i32 - quickest[pair] as i32)
            .collect();
        let least = |place: usize, time: &dyn Fn(usize) -> u32| {
            (0..places).filter(|&other| other != place).map(time).min().unwrap_or(0)
        };
        let cheapest = (0..places)
            .map(|place| {
                (
                    least(place, &|from| travel[from * places + place]),
                    least(place, &|to| travel[place * places + to]),
                )
            })
            .collect();
        Self { places, travel, windows, last_call, cheapest }
    }

    /// At the depot, with everything yet to visit.
    pub fn start(&self) -> Tour {
        Tour { unvisited: u128::MAX >> (MAX_PLACES - self.places), at: 0 }
    }

    /// The clock after a step that takes `travel`, with any waiting.
    #[inline]
    pub fn arrive(&self, clock: u32, travel: u32, at: u8) -> u32 {
        (clock + travel).max(self.windows[usize::from(at)].0)
    }
}

/// A tour under way. The depot counts as unvisited until the tour returns.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Search)]
#[search(context = &Instance, cost = u32, successors = |tour, instance| tour.steps(instance))]
#[search(goal = |tour, _| tour.unvisited == 0, heuristic = Self::bound)]
#[search(summary(
    clock: u32,
    cached,
    step = |clock, step, instance| instance.arrive(clock, step.cost, step.to.at),
    prefer = less,
))]
#[search(prune = |node, instance| node.state().is_late(node.summary().clock, instance))]
pub struct Tour {
    /// A bit for each place.
    pub unvisited: u128,
    /// The place reached last.
    pub at: u8,
}

#[inline]
fn places_in(mut set: u128) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(place)
    })
}

impl Tour {
    /// The tours one step longer, with the steps' travel times.
    #[inline]
    pub fn steps(self, instance: &Instance) -> impl Iterator<Item = (Self, u32)> {
        let choices = if self.unvisited == 1 { 1 } else { self.unvisited & !1 };
        let times = &instance.travel[usize::from(self.at) * instance.places..];
        places_in(choices).map(move |to| {
            (Self { unvisited: self.unvisited & !(1 << to), at: to as u8 }, times[to])
        })
    }

    /// Whether this place's window, or that of one yet to visit, is missed.
    #[inline]
    pub fn is_late(&self, clock: u32, instance: &Instance) -> bool {
        let at = usize::from(self.at);
        let last_calls = &instance.last_call[at * instance.places..];
        clock > instance.windows[at].1
            || places_in(self.unvisited).any(|place| clock as i32 > last_calls[place])
    }

    /// Each place yet to visit must be entered, and each but the depot left.
    #[inline]
    pub fn bound(&self, instance: &Instance) -> u32 {
        let (entering, leaving) = places_in(self.unvisited)
            .map(|place| instance.cheapest[place])
            .fold((0, 0), |sum, step| (sum.0 + step.0, sum.1 + step.1));
        match self.unvisited {
            0 => 0,
            _ => entering
                .max(leaving - instance.cheapest[0].1 + instance.cheapest[usize::from(self.at)].1),
        }
    }
}

/// The place reached last.
impl std::fmt::Debug for Tour {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}", self.at)
    }
}

/// Reads `N`, an `N` by `N` matrix of travel times, and `earliest latest` for
/// each place.
pub fn read_instance(source: &Source) -> Result<Instance, InputError> {
    let mut words = source.words();
    let places = words.number("the number of places", 1, MAX_PLACES)?;
    let travel = (0..places * places)
        .map(|_| words.number("a travel time", 0, MAX_TIME))
        .collect::<Result<_, _>>()?;
    let mut windows = Vec::new();
    for _ in 0..places {
        let earliest = words.number("the opening of a window", 0, MAX_TIME)?;
        windows.push((earliest, words.number("the close of a window", earliest, MAX_TIME)?));
    }
    words.finish()?;
    Ok(Instance::new(travel, windows))
}
