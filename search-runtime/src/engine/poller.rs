//! Checks the limits and the interrupt, and keeps the time.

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

#[cfg(not(any(target_os = "none", all(target_family = "wasm", target_os = "unknown"))))]
const SYSTEM_CLOCK: Option<fn() -> Duration> = Some(system_clock);
#[cfg(not(any(target_os = "none", all(target_family = "wasm", target_os = "unknown"))))]
fn system_clock() -> Duration {
    static EPOCH: std::sync::OnceLock<std::time::Instant> = std::sync::OnceLock::new();
    EPOCH.get_or_init(std::time::Instant::now).elapsed()
}
#[cfg(any(target_os = "none", all(target_family = "wasm", target_os = "unknown")))]
const SYSTEM_CLOCK: Option<fn() -> Duration> = None;

pub struct Poller {
    pub limits: Limits,
    pub interrupt: Option<InterruptHandle>,
    pub yield_every: Option<NonZeroU64>,
    pub clock: Option<fn() -> Duration>,
    pub(crate) line: Option<Arc<dyn StatusLine>>,
    /// Time spent in earlier calls.
    spent: Duration,
    resumed: Option<Duration>,
    last_reading: Duration,
    /// Whether the hooks are so slow that the clock is read before each child.
    is_slow: bool,
    /// Whether a limit can strike between two children, so that `may_generate` must be asked.
    pub watches_children: bool,
    /// The count of expansions at which `poll` must next be called.
    pub poll_at: u64,
}

/// A cloned solver runs independently, so it does not share the interrupt handle.
impl Clone for Poller {
    fn clone(&self) -> Self {
        Self { interrupt: None, line: self.line.clone(), ..*self }
    }
}

impl Poller {
    pub fn new() -> Self {
        Self {
            limits: Limits::new(),
            interrupt: None,
            yield_every: None,
            clock: SYSTEM_CLOCK,
            line: None,
            spent: Duration::ZERO,
            resumed: None,
            last_reading: Duration::ZERO,
            is_slow: false,
            watches_children: false,
            poll_at: 0,
        }
    }

    /// Whether anything depends on the clock or the interrupt.
    #[inline]
    pub fn listens(&self) -> bool {
        self.limits.time.is_some() || self.interrupt.is_some() || self.line.is_some()
    }

    fn set_slow(&mut self, is_slow: bool) {
        self.is_slow = is_slow;
        self.watches_children = is_slow || self.limits.generated.is_some();
    }

    pub fn elapsed(&self) -> Duration {
        let running = self.resumed.zip(self.clock).map(|(then, now)| now().saturating_sub(then));
        self.spent.saturating_add(running.unwrap_or_default())
    }

    pub fn resume(&mut self) {
        (self.resumed, self.poll_at) = (self.clock.map(|now| now()), 0);
        self.set_slow(self.is_slow && self.listens());
    }

    pub fn suspend(&mut self) {
        (self.spent, self.resumed) = (self.elapsed(), None);
        if let Some(line) = &self.line {
            line.hide();
        }
    }

    pub fn reset(&mut self) {
        (self.spent, self.last_reading, self.resumed, self.is_slow) = Default::default();
    }

    /// Checks the interrupt and the time, anywhere that a search can pause.
    #[inline]
    pub fn check_clock(&mut self) -> Result<(), Fault> {
        if self.listens() { self.read_clock() } else { Ok(()) }
    }

    fn read_clock(&mut self) -> Result<(), Fault> {
        if self.interrupt.as_ref().is_some_and(InterruptHandle::take) {
            return Err(Fault::Interrupted);
        }
        let now = self.elapsed();
        self.set_slow(now.abs_diff(self.last_reading) > SLOW);
        self.last_reading = now;
        match self.limits.time {
            Some(_) if self.clock.is_none() => {
                Err(Invalid::Setting("a time limit needs a clock on this target; call `clock`")
                    .into())
            }
            Some(limit) if now >= limit => Err(Limit::Time.into()),
            _ => Ok(()),
        }
    }

    /// Checks every limit before an expansion, and sets `poll_at`.
    pub fn poll(&mut self, counts: &Counts, is_observed: bool) -> Result<(), Fault> {
        self.check_clock()?;
        if self.limits.expanded.is_some_and(|limit| counts.expanded >= limit) {
            return Err(Limit::Expanded.into());
        }
        #[cfg(not(target_os = "none"))]
        if self.yield_every.is_some_and(|every| counts.expanded % every == 0) {
            std::thread::yield_now();
        }
        let polls_each =
            self.is_slow || counts.expanded < STRIDE || (is_observed && self.interrupt.is_some());
        let stride = self.listens().then_some(if polls_each { 1 } else { STRIDE });
        let to_yield = self.yield_every.map(|every| every.get() - counts.expanded % every);
        let due =
            stride.into_iter().chain(to_yield).map(|more| counts.expanded.saturating_add(more));
        self.poll_at = due.chain(self.limits.expanded).min().unwrap_or(u64::MAX);
        Ok(())
    }

    /// Whether the progress line is due to be drawn.
    pub fn is_line_due(&self) -> bool {
        self.line.as_ref().is_some_and(|line| line.is_due(self.last_reading))
    }

    pub fn draw_line(&self, counts: &Counts, gauges: Gauges, bound: Option<String>) {
        if let Some(line) = &self.line {
            line.draw(&counts.stats(gauges, self.last_reading), bound);
        }
    }

    /// Whether so many children can be generated without asking `may_generate`.
    #[inline]
    pub fn allows(&self, children: u64, counts: &Counts) -> bool {
        // The starts are counted too, which errs on the safe side.
        !self.is_slow
            && !matches!(self.limits.generated, Some(most) if counts.created() + children > most)
    }

    /// Checks the limits that can strike between two children, and gives how many can be generated
    /// before the next check.
    #[inline]
    pub fn may_generate(&mut self, counts: &Counts) -> Result<u64, Fault> {
        if self.watches_children { self.allowance(counts) } else { Ok(u64::MAX) }
    }

    fn allowance(&mut self, counts: &Counts) -> Result<u64, Fault> {
        match self.limits.generated.unwrap_or(u64::MAX).saturating_sub(counts.generated()) {
            0 => Err(Limit::Generated.into()),
            _ if self.is_slow => self.read_clock().map(|()| self.set_slow(true)).and(Ok(1)),
            left => Ok(left),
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
