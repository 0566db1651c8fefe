//! Applies the limits to one call at a time, and adds up the statistics of all calls.

use super::effort::{Effort, Work};
use crate::engine::{Counts, Limits, Poller};
use crate::problem::{Fault, Limit, Stats};
use core::time::Duration;

#[derive(Clone)]
pub(super) struct Meter {
    /// The counts and the time since the planner was made.
    pub totals: Stats,
    pub effort: Effort,
    /// The totals at which this call pauses.
    pause_at_expanded: u64,
    pause_at_generated: u64,
    /// The expansions of this call, by which the poller paces its readings of the clock.
    this_call: Counts,
    poller: Poller,
}

impl Meter {
    pub fn new() -> Self {
        Self {
            totals: Stats::default(),
            effort: Effort::default(),
            pause_at_expanded: 0,
            pause_at_generated: 0,
            this_call: Counts::default(),
            poller: Poller::new(),
        }
    }

    pub fn limits(&self) -> Limits {
        self.poller.limits
    }

    pub fn set_limits(&mut self, limits: Limits) {
        self.poller.limits = limits;
    }

    pub fn set_clock(&mut self, now: fn() -> Duration) {
        self.poller.clock = Some(now);
    }

    pub fn begin_call(&mut self) {
        let Limits { expanded, generated, .. } = self.limits();
        self.pause_at_expanded = self.totals.expanded.saturating_add(expanded.unwrap_or(u64::MAX));
        self.pause_at_generated =
            self.totals.generated.saturating_add(generated.unwrap_or(u64::MAX));
        self.this_call.expanded = 0;
        self.poller.reset();
        self.poller.resume();
    }

    pub fn end_call(&mut self, is_paused: bool) {
        self.effort.end_call(is_paused);
        self.totals.elapsed = self.totals.elapsed.saturating_add(self.poller.elapsed());
    }

    pub fn check_time(&mut self) -> Result<(), Fault> {
        self.poller.check_clock()
    }

    /// Whether this call has begun any expansion.
    pub fn has_expanded(&self) -> bool {
        self.this_call.expanded > 0
    }

    /// Counts an expansion that is about to begin, unless a limit forbids it. A planner has no
    /// interrupt handle, so `Interrupted` can say that the repair is to be given up.
    #[inline]
    pub fn count_expansion(&mut self, work: Work) -> Result<(), Fault> {
        if !self.effort.allows(work) {
            return Err(Fault::Interrupted);
        }
        if self.totals.expanded >= self.pause_at_expanded {
            return Err(Limit::Expanded.into());
        }
        if self.totals.generated >= self.pause_at_generated {
            return Err(Limit::Generated.into());
        }
        // The time is not checked before the first expansion. Otherwise, two units that take
        // turns could spend every call on reordering the open list, and never finish.
        if self.this_call.expanded >= self.poller.poll_at.max(1) {
            self.poller.poll(&self.this_call, false)?;
        }
        self.this_call.expanded += 1;
        self.totals.expanded += 1;
        self.effort.spend(work, 1);
        Ok(())
    }

    /// Adds the steps that were generated since the total was `before` to the effort.
    #[inline]
    pub fn spend_steps(&mut self, work: Work, before: u64) {
        self.effort.spend(work, self.totals.generated - before);
    }
}
