//! Hears limits and interrupts, and keeps the time.

use super::counts::{Counts, Gauges};
use super::{InterruptHandle, Limits};
use crate::problem::{Fault, Invalid, Limit, Stats};
use alloc::string::String;
use alloc::sync::Arc;
use core::num::NonZeroU64;
use core::time::Duration;

/// Hooks are slow if more than this passes between two readings of the clock.
const SLOW: Duration = Duration::from_millis(1);
/// The most expansions between two readings. A hook may turn slow at any time.
const STRIDE: u64 = 16;

/// Shows a running search to a person.
pub(crate) trait StatusLine: Send + Sync + core::panic::RefUnwindSafe {
    fn is_due(&self, elapsed: Duration) -> bool;
    fn draw(&self, stats: &Stats, bound: Option<String>);
    fn hide(&self);
}

type Display<C> = (Arc<dyn StatusLine>, fn(&C) -> String);

#[cfg(not(any(target_os = "none", all(target_family = "wasm", target_os = "unknown"))))]
const SYSTEM_CLOCK: Option<fn() -> Duration> = Some(|| {
    static EPOCH: std::sync::OnceLock<std::time::Instant> = std::sync::OnceLock::new();
    EPOCH.get_or_init(std::time::Instant::now).elapsed()
});
#[cfg(any(target_os = "none", all(target_family = "wasm", target_os = "unknown")))]
const SYSTEM_CLOCK: Option<fn() -> Duration> = None;

pub(crate) struct Poller<C> {
    pub limits: Limits,
    pub interrupt: Option<InterruptHandle>,
    pub yield_every: Option<NonZeroU64>,
    pub clock: Option<fn() -> Duration>,
    pub display: Option<Display<C>>,
    /// Time spent in earlier calls.
    spent: Duration,
    resumed: Option<Duration>,
    last_reading: Duration,
    is_slow: bool,
    /// Until this many expansions, there is nothing to poll.
    pub poll_at: u64,
}

/// A snapshot goes on by itself, so it does not share the interrupt handle.
impl<C> Clone for Poller<C> {
    fn clone(&self) -> Self {
        Self { interrupt: None, display: self.display.clone(), ..*self }
    }
}

impl<C> Poller<C> {
    pub fn new() -> Self {
        Self {
            limits: Limits::new(),
            interrupt: None,
            yield_every: None,
            clock: SYSTEM_CLOCK,
            display: None,
            spent: Duration::ZERO,
            resumed: None,
            last_reading: Duration::ZERO,
            is_slow: false,
            poll_at: 0,
        }
    }

    /// Whether to look before each child.
    #[inline]
    pub fn splits_expansions(&self) -> bool {
        self.limits.generated.is_some() || self.is_slow
    }

    #[inline]
    pub fn listens(&self) -> bool {
        self.limits.time.is_some() || self.interrupt.is_some() || self.display.is_some()
    }

    pub fn elapsed(&self) -> Duration {
        let running = self.resumed.zip(self.clock).map(|(then, now)| now().saturating_sub(then));
        self.spent.saturating_add(running.unwrap_or_default())
    }

    pub fn resume(&mut self) {
        (self.resumed, self.poll_at) = (self.clock.map(|now| now()), 0);
        self.is_slow &= self.listens();
    }

    pub fn suspend(&mut self) {
        (self.spent, self.resumed) = (self.elapsed(), None);
        if let Some((line, _)) = &self.display {
            line.hide();
        }
    }

    pub fn reset(&mut self) {
        (self.spent, self.last_reading, self.resumed, self.is_slow) = Default::default();
    }

    /// Checks the interrupt and the time, anywhere that a search can pause.
    #[inline]
    pub fn hear(&mut self) -> Result<(), Fault> {
        if self.listens() { self.read_clock() } else { Ok(()) }
    }

    fn read_clock(&mut self) -> Result<(), Fault> {
        if self.interrupt.as_ref().is_some_and(InterruptHandle::take) {
            return Err(Fault::Interrupted);
        }
        let now = self.elapsed();
        self.is_slow = now.abs_diff(core::mem::replace(&mut self.last_reading, now)) > SLOW;
        match self.limits.time {
            Some(_) if self.clock.is_none() => {
                Err(Invalid::Setting("a time limit needs a clock on this target; call `clock`")
                    .into())
            }
            Some(limit) if now >= limit => Err(Limit::Time.into()),
            _ => Ok(()),
        }
    }

    /// Called before an expansion. `status` feeds the progress line.
    pub fn poll(
        &mut self,
        counts: &Counts,
        is_observed: bool,
        status: impl FnOnce() -> (Gauges, Option<C>),
    ) -> Result<(), Fault> {
        self.hear()?;
        if self.limits.expanded.is_some_and(|limit| counts.expanded >= limit) {
            return Err(Limit::Expanded.into());
        }
        #[cfg(not(target_os = "none"))]
        if self.yield_every.is_some_and(|every| counts.expanded % every == 0) {
            std::thread::yield_now();
        }
        if let Some((line, show)) =
            self.display.as_ref().filter(|(line, _)| line.is_due(self.last_reading))
        {
            let (gauges, bound) = status();
            line.draw(&counts.stats(gauges, self.last_reading), bound.as_ref().map(show));
        }
        let is_wary =
            self.is_slow || counts.expanded < STRIDE || (is_observed && self.interrupt.is_some());
        let stride = self.listens().then_some(if is_wary { 1 } else { STRIDE });
        let to_yield = self.yield_every.map(|every| every.get() - counts.expanded % every);
        let due =
            stride.into_iter().chain(to_yield).map(|more| counts.expanded.saturating_add(more));
        self.poll_at = due.chain(self.limits.expanded).min().unwrap_or(u64::MAX);
        Ok(())
    }

    /// Called before each child, if `splits_expansions`.
    #[inline]
    pub fn may_generate(&mut self, counts: &Counts) -> Result<(), Fault> {
        match self.limits.generated {
            Some(limit) if counts.generated() >= limit => Err(Limit::Generated.into()),
            _ if self.is_slow => self.read_clock().map(|()| self.is_slow = true),
            _ => Ok(()),
        }
    }

    /// How long other threads may work before this one reads the clock again.
    #[cfg(feature = "parallel")]
    pub fn slice(&self) -> Option<Duration> {
        let left =
            self.limits.time.map_or(Duration::MAX, |limit| limit.saturating_sub(self.elapsed()));
        self.listens().then(|| left.min(Duration::from_millis(250)))
    }
}
