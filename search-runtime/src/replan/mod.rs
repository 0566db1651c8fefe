//! Paths to one target on a map that changes.
//!
//! `search` is the algorithm, `changes` feeds it, and `path` reads its results. `plan` holds what
//! lasts between calls: the `states`, a `distance` for each, and the `open` list with its `key`.
//! `meter` applies the limits, and `effort` gives up a repair that costs too much.

mod changes;
mod distance;
mod effort;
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
use crate::problem::{Fault, Limit, Problem, Solution, Stats, Stop, is_indexed, is_tree, prefers};
use crate::store::Budget;
use crate::store::table::checked_len;
use alloc::vec::Vec;
use changes::Changes;
use core::fmt::{self, Debug, Formatter};
use core::time::Duration;
use meter::Meter;
use plan::{FIRST_START, Plan};
use search::Search;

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
    changes: Changes<P>,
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
        Self { target, plan: Plan::new(0), changes: Changes::new(), meter: Meter::new() }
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
    /// the planner: the next call goes on from there, with the same start or another, and
    /// starts over if the old plan is in its way.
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
    /// and its neighbours. Naming more does no harm, even states that are off the map.
    ///
    /// The repair is left to the next call that asks for a path or a step. Once it has cost a
    /// fifth of what the plan cost, the planner starts over.
    pub fn changed(&mut self, states: impl IntoIterator<Item = P>) {
        let waiting = self.changes.reported.len();
        self.changes.reported.extend(states);
        if self.changes.are_too_many(self.plan.nodes.len()) {
            // Planning afresh is now less work, and an idle planner does not grow without end.
            self.start_over(self.plan.index_len);
        } else if self.changes.reported.len() > waiting {
            self.plan.unsettle_all();
            self.plan.corrections = 0;
            self.changes.examined_starts.clear();
            self.meter.effort.note_change();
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
        (self.plan, self.changes) = (Plan::new(index_len), Changes::new());
        self.meter.effort.begin_plan();
    }

    /// Runs `answer` within the limits, on a search from `start`.
    fn call<'c, T>(
        &mut self,
        start: &P,
        context: &P::Context<'c>,
        answer: impl Fn(&mut Search<'_, 'c, P>) -> Result<T, Stop<P::Error>>,
    ) -> Result<T, Stop<P::Error>>
    where
        P: 'c,
    {
        let index_len = if is_indexed::<P>() { P::state_count(context) } else { 0 };
        // A map of another size numbers its states differently.
        if self.plan.nodes.is_empty() || index_len != self.plan.index_len {
            self.start_over(checked_len(index_len).map_err(Stop::Invalid)?);
        }
        self.meter.begin_call();
        let outcome = loop {
            let search = self.search(start, context).map_err(Stop::from);
            match search.and_then(|mut search| answer(&mut search)) {
                Err(stop) if self.is_plan_in_the_way(&stop) => {
                    self.meter.effort.given_up += 1;
                    self.start_over(index_len);
                }
                outcome => break outcome,
            }
        };
        let is_paused =
            matches!(outcome, Err(Stop::Limit(Limit::Expanded | Limit::Generated | Limit::Time)));
        self.meter.end_call(is_paused);
        if !is_paused {
            self.plan.corrections = 0;
        }
        outcome
    }

    /// A search of the present plan, in which the target and `start` have nodes.
    fn search<'a, 'c>(
        &'a mut self,
        start: &'a P,
        context: &'a P::Context<'c>,
    ) -> Result<Search<'a, 'c, P>, Fault> {
        let Self { target, plan, changes, meter } = self;
        plan.is_catching_up = false;
        if plan.nodes.len() > FIRST_START as usize {
            plan.is_shared |= plan.states.find(start, context)? != Some(FIRST_START);
        }
        let mut budget = Budget::new(meter.limits().memory, plan.bytes())?;
        if plan.nodes.is_empty() {
            plan.insert(target, context, &mut budget)?;
            meter.totals.iterations += 1;
        }
        let start_link = plan.find_or_insert(start, context, &mut budget)?;
        Ok(Search { plan, changes, meter, budget, start, start_link, exits: Vec::new(), context })
    }

    /// Whether a new plan might answer a call that has ended in `stop`.
    ///
    /// An error that a call's own search meets is reported. If it also stops the next call, before
    /// that has done anything of its own, it would stop every call. A plan for one start on one
    /// map is kept all the same, since a new plan would do the same work again.
    fn is_plan_in_the_way(&self, stop: &Stop<P::Error>) -> bool {
        let is_stuck = match stop {
            Stop::Interrupted => return true,
            Stop::Limit(Limit::Memory | Limit::Allocation) => {
                self.plan.is_catching_up || !self.meter.has_expanded()
            }
            Stop::Invalid(_) | Stop::Failed(_) => self.plan.is_catching_up,
            _ => false,
        };
        // A second new plan is not tried, or else units that take turns might never see the error.
        let effort = &self.meter.effort;
        is_stuck && (self.plan.is_shared || effort.has_changed) && effort.given_up == 0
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
