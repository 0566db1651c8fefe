//! The travelling salesman with time windows. The clock is a path summary.

mod places;
mod read;

pub use places::{Places, Wide};
pub use read::{Schedule, Times, read_instance, read_times};

use search_runtime::Search;

/// Small enough that the sum of two times fits 31 bits.
const MAX_TIME: u32 = 1_000_000_000;

/// Travel times and windows. Place 0 is the depot.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cluster", derive(serde::Serialize))]
pub struct Instance<S = u128> {
    places: usize,
    travel: Vec<u32>,
    /// Earliest and latest arrival.
    windows: Vec<(u32, u32)>,
    /// By pairs of places: the last moment at the first from which some route
    /// reaches the second in time. Negative if there is none.
    last_call: Vec<i32>,
    /// For each place, those that a tour could visit before it.
    may_precede: Vec<S>,
    /// Each place's number in the file. Here they are in order of deadline.
    numbers: Vec<usize>,
    /// The quickest step into each place, and out of it.
    cheapest: Vec<(u32, u32)>,
}

impl Instance {
    /// `travel` is a square matrix, row by row, with a side of `windows.len()`,
    /// which is at most 128.
    pub fn new(travel: Vec<u32>, windows: Vec<(u32, u32)>) -> Self {
        Self::of_any_size(&travel, &windows)
    }
}

impl<S: Places> Instance<S> {
    /// Like [`new`](Instance::new), for as many places as `S` holds.
    pub fn of_any_size(travel: &[u32], windows: &[(u32, u32)]) -> Self {
        let places = windows.len();
        let mut numbers: Vec<usize> = (0..places).collect();
        numbers[1..].sort_by_key(|&place| windows[place].1);
        let travel: Vec<u32> = (0..places * places)
            .map(|pair| travel[numbers[pair / places] * places + numbers[pair % places]])
            .collect();
        let windows: Vec<(u32, u32)> = numbers.iter().map(|&place| windows[place]).collect();

        // A detour can be quicker than the direct step.
        let mut quickest = travel.clone();
        for (via, pair) in
            (0..places).flat_map(|via| (0..places * places).map(move |pair| (via, pair)))
        {
            quickest[pair] = quickest[pair].min(
                quickest[pair / places * places + via] + quickest[via * places + pair % places],
            );
        }
        let last_call: Vec<i32> = (0..places * places)
            .map(|pair| windows[pair % places].1 as i32 - quickest[pair] as i32)
            .collect();
        // A smaller bound is still one, and keeps its sum within the type.
        let least = |place: usize, time: &dyn Fn(usize) -> u32| {
            (0..places)
                .filter(|&other| other != place)
                .map(time)
                .min()
                .unwrap_or(0)
                .min(MAX_TIME / places as u32)
        };
        let cheapest = (0..places)
            .map(|place| {
                (
                    least(place, &|from| travel[from * places + place]),
                    least(place, &|to| travel[place * places + to]),
                )
            })
            .collect();
        let may_precede = (0..places)
            .map(|place| {
                let is_possible = |other: &usize| {
                    *other == place || windows[*other].0 as i32 <= last_call[other * places + place]
                };
                S::of((1..places).filter(is_possible))
            })
            .collect();
        Self { places, travel, windows, last_call, may_precede, numbers, cheapest }
    }

    /// At the depot, with everything yet to visit.
    pub fn start(&self) -> Tour<S> {
        let (entering, leaving) =
            self.cheapest.iter().fold((0, 0), |sum, step| (sum.0 + step.0, sum.1 + step.1));
        Tour { unvisited: S::of(0..self.places), at: 0, entering, leaving }
    }

    /// The number that the file gives the place a tour is at.
    pub fn place(&self, tour: &Tour<S>) -> usize {
        self.numbers[usize::from(tour.at)]
    }

    /// The places that can come next: the most urgent, and those that may precede it.
    #[inline]
    fn choices(&self, unvisited: S) -> S {
        self.may_precede
            .get(unvisited.without(0).first())
            .map_or(unvisited, |&allowed| unvisited.among(allowed))
    }

    /// The clock after a step that takes `travel`, with any waiting.
    #[inline]
    pub fn arrive(&self, clock: u32, travel: u32, at: u8) -> u32 {
        (clock + travel).max(self.windows[usize::from(at)].0)
    }
}

/// A tour under way. The depot counts as unvisited until the tour returns.
#[derive(Clone, Copy, Search)]
#[cfg_attr(feature = "cluster", derive(serde::Serialize, serde::Deserialize))]
#[search(context = &Instance<S>, cost = u32, successors = |tour, instance| tour.steps(instance))]
#[search(goal = |tour, _| tour.unvisited.is_empty(), heuristic = |tour, _| tour.bound())]
#[search(summary(
    clock: u32,
    cached,
    step = |clock, step, instance| instance.arrive(clock, step.cost, step.to.at),
    prefer = less,
))]
#[search(prune = |node, instance| node.state().is_late(node.summary().clock, instance))]
pub struct Tour<S: Places = u128> {
    /// A bit for each place.
    pub unvisited: S,
    /// The place reached last.
    pub at: u8,
    /// The least time to enter each place yet to visit.
    #[search(ignore)]
    entering: u32,
    /// The least time to leave this place, and each yet to visit but the depot.
    #[search(ignore)]
    leaving: u32,
}

impl<S: Places> Tour<S> {
    /// The tours one step longer, with the steps' travel times.
    #[inline]
    pub fn steps(self, instance: &Instance<S>) -> impl Iterator<Item = (Self, u32)> {
        let at = usize::from(self.at);
        let (times, leaving) = (
            &instance.travel[at * instance.places..],
            self.leaving.saturating_sub(instance.cheapest[at].1),
        );
        instance.choices(self.unvisited).iter().map(move |to| {
            let entering = self.entering - instance.cheapest[to].0;
            (
                Self { unvisited: self.unvisited.without(to), at: to as u8, entering, leaving },
                times[to],
            )
        })
    }

    /// Whether this place's window, or that of one that can come next, is missed.
    #[inline]
    pub fn is_late(&self, clock: u32, instance: &Instance<S>) -> bool {
        let at = usize::from(self.at);
        let last_calls = &instance.last_call[at * instance.places..];
        clock > instance.windows[at].1
            || instance.choices(self.unvisited).iter().any(|place| clock as i32 > last_calls[place])
    }

    /// A lower bound on the travel that remains.
    #[inline]
    pub fn bound(&self) -> u32 {
        self.entering.max(self.leaving)
    }
}

/// The place reached last, by its rank among the deadlines.
impl<S: Places> std::fmt::Debug for Tour<S> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}", self.at)
    }
}
