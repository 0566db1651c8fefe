//! Limits, interrupts and the clock.

use super::counts::{Counts, Gauges};
use crate::{InterruptHandle, Limit, Limits, Stop};
use std::marker::PhantomData;
use std::num::NonZeroU64;
use std::time::{Duration, Instant};

/// The clock is read about this often, however long an expansion takes.
const TICK: Duration = Duration::from_micros(100);
const LONGEST_STRIDE: u32 = 256;

pub(crate) struct Pace<C> {
    pub limits: Limits,
    pub interrupt: Option<InterruptHandle>,
    pub yield_every: Option<NonZeroU64>,
    #[cfg(feature = "progress")]
    pub progress: Option<crate::progress::Progress<C>>,
    /// Time spent in earlier calls.
    spent: Duration,
    resumed: Option<Instant>,
    last_tick: Duration,
    stride: u32,
    /// The count of expansions at which the clock is next read.
    tick_at: u64,
    /// Until this many expansions, there is nothing to poll.
    pub poll_at: u64,
    cost: PhantomData<fn(C)>,
}

/// A snapshot goes on by itself, so it does not share the interrupt handle.
impl<C: Clone> Clone for Pace<C> {
    fn clone(&self) -> Self {
        Self {
            interrupt: None,
            #[cfg(feature = "progress")]
            progress: self.progress.clone(),
            ..*self
        }
    }
}

impl<C> Pace<C> {
    pub fn new() -> Self {
        Self {
            limits: Limits::new(),
            interrupt: None,
            yield_every: None,
            #[cfg(feature = "progress")]
            progress: None,
            spent: Duration::ZERO,
            resumed: None,
            last_tick: Duration::ZERO,
            stride: 1,
            tick_at: 0,
            poll_at: 0,
            cost: PhantomData,
        }
    }

    /// Whether a limit can strike in the middle of an expansion.
    pub fn splits_expansions(&self) -> bool {
        self.limits.generated.is_some() || self.limits.memory.is_some()
    }

    fn needs_clock(&self) -> bool {
        #[cfg(feature = "progress")]
        if self.progress.is_some() {
            return true;
        }
        self.limits.time.is_some() || self.interrupt.is_some()
    }

    pub fn elapsed(&self) -> Duration {
        self.spent + self.resumed.map_or(Duration::ZERO, |instant| instant.elapsed())
    }

    pub fn resume(&mut self) {
        self.resumed = Some(Instant::now());
        (self.tick_at, self.poll_at) = (0, 0);
    }

    pub fn suspend(&mut self) {
        self.spent = self.elapsed();
        self.resumed = None;
        #[cfg(feature = "progress")]
        if let Some(progress) = &mut self.progress {
            progress.hide();
        }
    }

    pub fn reset(&mut self) {
        self.spent = Duration::ZERO;
        self.resumed = None;
        self.stride = 1;
    }

    /// Called before an expansion. `status` feeds the progress line.
    #[inline]
    pub fn poll<E>(
        &mut self,
        counts: &Counts,
        status: impl FnOnce() -> (Gauges, Option<C>),
    ) -> Result<(), Stop<E>> {
        if self.interrupt.as_ref().is_some_and(InterruptHandle::take) {
            return Err(Stop::Interrupted);
        }
        if self.limits.expanded.is_some_and(|limit| counts.expanded >= limit) {
            return Err(Stop::Limit(Limit::Expanded));
        }
        if self.yield_every.is_some_and(|every| counts.expanded % every == 0) {
            std::thread::yield_now();
        }
        if counts.expanded >= self.tick_at {
            self.tick(counts, status).map_err(Stop::Limit)?;
        }
        let next_yield = self
            .yield_every
            .map(|every| counts.expanded.saturating_add(every.get() - counts.expanded % every));
        self.poll_at =
            self.limits.expanded.into_iter().chain(next_yield).fold(self.tick_at, u64::min);
        Ok(())
    }

    /// Checks every limit but memory, between two spells of work by other threads.
    #[cfg(any(feature = "parallel", feature = "cluster"))]
    pub fn poll_all<E>(
        &mut self,
        counts: &Counts,
        status: impl FnOnce() -> (Gauges, Option<C>),
    ) -> Result<(), Stop<E>> {
        self.tick_at = 0;
        self.poll(counts, status)?;
        self.may_generate(counts).map_err(Stop::Limit)
    }

    /// How long other threads may work before this one reads the clock again.
    #[cfg(feature = "parallel")]
    pub fn slice(&self) -> Option<Duration> {
        let left =
            self.limits.time.map_or(Duration::MAX, |limit| limit.saturating_sub(self.elapsed()));
        self.needs_clock().then(|| left.min(Duration::from_millis(250)))
    }

    /// Called before each child.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn may_generate(&self, counts: &Counts) -> Result<(), Limit> {
        match self.limits.generated {
            Some(limit) if counts.generated() >= limit => Err(Limit::Generated),
            _ => Ok(()),
        }
    }

    /// Reads the clock, and decides how many expansions pass before it is read again.
    #[cold]
    fn tick(
        &mut self,
        counts: &Counts,
        status: impl FnOnce() -> (Gauges, Option<C>),
    ) -> Result<(), Limit> {
        if !self.needs_clock() {
            self.tick_at = u64::MAX;
            return Ok(());
        }
        let now = self.elapsed();
        if self.limits.time.is_some_and(|limit| now >= limit) {
            return Err(Limit::Time);
        }
        let was_quick = now.abs_diff(self.last_tick) < TICK;
        self.stride = if was_quick { (self.stride * 2).min(LONGEST_STRIDE) } else { 1 };
        self.tick_at = counts.expanded + u64::from(self.stride);
        self.last_tick = now;
        #[cfg(feature = "progress")]
        if let Some(progress) = self.progress.as_mut().filter(|progress| progress.is_due(now)) {
            let (gauges, bound) = status();
            progress.draw(&counts.stats(gauges, now), bound);
        }
        #[cfg(not(feature = "progress"))]
        let _ = (counts, status);
        Ok(())
    }
}
