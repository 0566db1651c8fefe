//! What all the searches of one build share: the problem's steps, the limits and the memory.

use crate::engine::{Gauges, Run, break_on, try_hook};
use crate::problem::{Fault, Invalid, Problem, Stop, is_indexed};
use crate::store::Budget;
use crate::store::table::checked_len;

/// Which of a state's steps a search follows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    /// Its successors.
    Forward,
    /// Its predecessors.
    Backward,
}

/// Expands states within the query's limits. The query's clock runs while this exists.
pub(super) struct Explorer<'a, 'c, P: Problem + 'c, O> {
    pub run: &'a mut Run<P, O>,
    pub context: &'a P::Context<'c>,
    pub memory: Budget,
    /// The number of indices.
    pub len: usize,
}

impl<'a, 'c, P: Problem + 'c, O> Explorer<'a, 'c, P, O> {
    /// Fails unless a table can hold the problem's distances.
    pub fn new(run: &'a mut Run<P, O>, context: &'a P::Context<'c>) -> Result<Self, Fault> {
        if !is_indexed::<P>() {
            let cause =
                "a table needs numbered states; give each field a small `range`, or add `index`";
            return Err(Invalid::Setting(cause).into());
        }
        if P::MAXIMIZES || P::HAS_PATH_COST {
            let cause = "a table holds least sums of step costs, so it rules out `maximize` and `path_cost`";
            return Err(Invalid::Setting(cause).into());
        }
        let len = checked_len(P::state_count(context))?;
        let memory = Budget::new(run.poller.limits.memory, 0)?;
        run.poller.resume();
        Ok(Self { run, context, memory, len })
    }

    /// The index of a state that comes from the user, and so may be invalid.
    #[inline]
    pub fn checked_index(&self, state: &P) -> Result<usize, Invalid> {
        P::validate_state(state)?;
        let (index, len) = (P::state_index(state, self.context), self.len);
        if index < len { Ok(index) } else { Err(Invalid::IndexOutOfRange { index, len }) }
    }

    /// Checks the limits, and calls `visit` with the other end and the cost of each step of
    /// `state`. The progress line shows `distance`.
    #[inline]
    pub fn expand(
        &mut self,
        state: &P,
        direction: Direction,
        distance: Option<P::Cost>,
        mut visit: impl FnMut(&mut Self, P, P::Cost) -> Result<(), Fault>,
    ) -> Result<(), Stop<P::Error>> {
        if self.run.counts.expanded >= self.run.poller.poll_at {
            let gauges = Gauges { bytes: self.memory.held(), ..Gauges::default() };
            self.run.poll(false, || (gauges, distance))?;
        }
        self.run.poller.may_generate(&self.run.counts)?;
        self.run.counts.expanded += 1;

        let context = self.context;
        try_hook(|outcome| {
            let visit = |_, next, step| break_on(visit(self, next, step), outcome);
            if const { P::HAS_PREDECESSORS } && direction == Direction::Backward {
                P::__for_each_parent(state, context, visit)
            } else {
                P::for_each_child(state, context, visit)
            }
        })
    }
}

impl<P: Problem, O> Drop for Explorer<'_, '_, P, O> {
    fn drop(&mut self) {
        self.run.poller.suspend();
    }
}
