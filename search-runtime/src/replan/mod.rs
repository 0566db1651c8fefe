//! Paths to one target on a map that changes.
//!
//! `search` is the algorithm, `changes` feeds it, and `path` reads its results. `plan` holds what
//! lasts between calls: the `states`, a `distance` for each, and the `open` list with its `key`.

mod changes;
mod distance;
mod key;
mod meter;
mod open;
mod path;
mod plan;
pub(crate) mod replannable;
mod search;
mod states;

pub use replannable::Replannable;

use crate::engine::Limits;
use crate::problem::{Problem, Solution, Stats, Stop, is_tree, prefers};
use crate::store::Budget;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Formatter};
use core::time::Duration;
use meter::Meter;
use plan::Plan;
use search::Search;
use states::States;

/// However small a plan is, it survives this many changes between two calls.
const FEW_CHANGES: usize = 4096;

/// Finds cheapest paths to one target, and repairs them when the map changes.
///
/// It runs D\* Lite: a search backwards from the target through `predecessors`, guided by
/// `heuristic_to` if the type has one. Any number of units can share a planner. It holds no
/// context, so the map can be changed between calls.
///
/// ```
/// use search_runtime::{Replanner, Search, Stop};
///
/// /// One of ten rooms in a ring. The context says which are locked.
/// #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
/// #[search(context = &[bool; 10], successors = Self::doors, predecessors = Self::doors)]
/// struct Room(usize);
///
/// impl Room {
///     fn doors(&self, locked: &[bool; 10]) -> Vec<Room> {
///         let beside = [(self.0 + 1) % 10, (self.0 + 9) % 10].into_iter();
///         beside.filter(|&room| !locked[self.0] && !locked[room]).map(Room).collect()
///     }
/// }
///
/// let (mut planner, mut locked) = (Replanner::new(Room(3)), [false; 10]);
/// assert_eq!(planner.path_from(&Room(0), &locked)?.cost(), 3);
///
/// locked[2] = true;
/// planner.changed([Room(1), Room(2), Room(3)]);
/// assert_eq!(planner.path_from(&Room(1), &locked)?.cost(), 8);
/// assert_eq!(planner.next_step(&Room(0), &locked)?, Some(Room(9)));
/// # Ok::<(), Stop>(())
/// ```
///
/// Paths are optimal if `heuristic_to` never overestimates on the map as it is now. It need not
/// be consistent. `predecessors` must list exactly the steps that `successors` does, reversed.
/// The type's `goal`, `heuristic` and `epsilon` are not used.
#[derive(Clone)]
pub struct Replanner<P: Problem> {
    target: P,
    plan: Plan<P>,
    /// Identifying a state may need the context, so changes wait here for the next call.
    changed: Vec<P>,
    meter: Meter,
}

impl<P: Problem> Replanner<P> {
    /// A planner for paths to `target`. It searches nothing until it is asked.
    pub fn new(target: P) -> Self
    where
        P: Replannable,
    {
        const {
            assert!(
                !(P::FILTERS_PATHS || prefers::<P>() || is_tree::<P>()),
                "a `Replannable` problem must tell states apart, and neither filter nor prefer paths"
            );
        }
        Self { target, plan: Plan::new(0), changed: Vec::new(), meter: Meter::new() }
    }

    /// The state that all paths lead to.
    pub fn target(&self) -> &P {
        &self.target
    }

    /// A cheapest path from `start` to the target, with its summaries. The context is passed as
    /// to `search`. Without a `context`, pass `()`.
    ///
    /// Every step comes from `successors` during this call. So even if a change was not
    /// reported, the path can be walked at the cost that it states, though it may not be optimal.
    ///
    /// # Errors
    /// [`Stop::Exhausted`] if there is no path, [`Stop::Limit`] at a limit, [`Stop::Failed`] if a
    /// hook fails, and [`Stop::Invalid`] for a bad state, cost or estimate. None of them harms
    /// the planner: the next call goes on from there, with the same start or another.
    pub fn path_from<'c>(
        &mut self,
        start: &P,
        context: P::Context<'c>,
    ) -> Result<Solution<P>, Stop<P::Error>>
    where
        P: 'c,
    {
        self.call(start, &context, |search| search.path())
    }

    /// The state after `start` on a cheapest path, or `None` at the target.
    ///
    /// If `start` lies on a path that was planned since the last change, this takes constant
    /// time and one call of the successor hook. Only this one step is checked against the map.
    ///
    /// # Errors
    /// As for [`path_from`](Self::path_from).
    pub fn next_step<'c>(
        &mut self,
        start: &P,
        context: P::Context<'c>,
    ) -> Result<Option<P>, Stop<P::Error>>
    where
        P: 'c,
    {
        let step = self.call(start, &context, |search| search.first_step())?;
        Ok(step.map(|step| step.state))
    }

    /// Reports the states whose successors are now different: a step from them has appeared,
    /// vanished or changed its cost. When a cell of a grid opens or closes, those are the cell
    /// and its neighbours. Naming more does no harm, even outside a `range` or `index_len`.
    ///
    /// The repair is left to the next call that asks for a path or a step.
    pub fn changed(&mut self, states: impl IntoIterator<Item = P>) {
        let waiting = self.changed.len();
        self.changed.extend(states);
        if self.changed.len() > FEW_CHANGES.max(2 * self.plan.nodes.len()) {
            // Planning afresh is now less work, and an idle planner does not grow without end.
            self.start_over(self.plan.states.index_len());
        } else if self.changed.len() > waiting {
            self.plan.unsettle_all();
            (self.plan.corrections, self.plan.withdrawals) = (0, 0);
            // The estimates may have changed with the map.
            self.plan.ordered_for = None;
        }
    }

    /// Bounds each later call, so that a plan or a repair can be spread over frames. The limits
    /// on expansions, generated states and time count from the beginning of the call. The limit
    /// on memory covers all that the planner holds, as [`Stats::bytes`] counts it.
    ///
    /// The limits are checked between expansions. They do not interrupt the reordering of the
    /// open list for a new start, or the reading of a finished path.
    pub fn set_limits(&mut self, limits: Limits) {
        self.meter.set_limits(limits);
    }

    /// Reads the time from `now`, which counts from any fixed moment. Where the standard library
    /// has no clock, as in a web page or on bare metal, a time limit needs this.
    pub fn set_clock(&mut self, now: fn() -> Duration) {
        self.meter.set_clock(now);
    }

    /// The totals over all calls so far.
    ///
    /// `expanded` counts the hook calls that planning made, to `predecessors` or `successors`.
    /// `reopened` counts the distances that were withdrawn because they had risen, and
    /// `iterations` the plans begun from nothing. `bytes` leaves out the states that wait after
    /// [`changed`](Self::changed). The counts of rejected and replaced nodes stay zero.
    pub fn stats(&self) -> Stats {
        Stats {
            frontier: self.plan.open.len() as u64,
            stored: self.plan.nodes.len() as u64,
            node_bytes: Plan::<P>::NODE_BYTES as u64,
            bytes: self.plan.bytes() as u64,
            ..self.meter.totals
        }
    }

    fn start_over(&mut self, index_len: usize) {
        (self.plan, self.changed) = (Plan::new(index_len), Vec::new());
    }

    /// Runs `answer` within the limits, on a search from `start`.
    fn call<'c, T>(
        &mut self,
        start: &P,
        context: &P::Context<'c>,
        answer: impl FnOnce(&mut Search<'_, 'c, P>) -> Result<T, Stop<P::Error>>,
    ) -> Result<T, Stop<P::Error>>
    where
        P: 'c,
    {
        let index_len = States::<P>::index_len_in(context).map_err(Stop::Invalid)?;
        // A map of another size numbers its states differently.
        let is_renumbered = index_len != self.plan.states.index_len();
        if self.plan.nodes.is_empty() || is_renumbered || self.plan.is_going_in_circles() {
            self.start_over(index_len);
        }
        let Self { target, plan, changed, meter } = self;
        let mut budget = Budget::new(meter.limits().memory, plan.bytes()).map_err(Stop::Limit)?;
        if plan.nodes.is_empty() {
            plan.find_or_insert(target, context, &mut budget)?;
            meter.totals.iterations += 1;
        }
        let start_link = plan.find_or_insert(start, context, &mut budget)?;
        meter.begin_call();
        let exits = Vec::new();
        let answer =
            answer(&mut Search { plan, changed, meter, budget, start, start_link, exits, context });
        meter.end_call();
        if !matches!(answer, Err(Stop::Limit(_))) {
            plan.corrections = 0;
        }
        answer
    }
}

impl<P: Problem + Debug> Debug for Replanner<P> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Replanner")
            .field("target", &self.target)
            .field("stats", &self.stats())
            .finish_non_exhaustive()
    }
}
