//! Ways to pause a search.

use alloc::sync::Arc;
use core::sync::atomic::{AtomicBool, Ordering};
use core::time::Duration;

/// When to pause a search. Each limit is a total since the start, and zero
/// means zero. Raising one and going on gives what the higher limit would
/// have given from the start.
///
/// ```
/// use search_runtime::{Limit, Limits, Search, Stop};
///
/// #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
/// #[search(successors = |n| [Count(n.0 + 1)], goal = |n| n.0 == 100)]
/// struct Count(u32);
///
/// let mut solver = Count(0).search().breadth_first().limits(Limits::new().expanded(10));
/// assert_eq!(solver.solve().unwrap_err(), Stop::Limit(Limit::Expanded));
/// solver.set_limits(Limits::new());
/// assert_eq!(solver.solve().unwrap().depth(), 100);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Limits {
    pub(crate) expanded: Option<u64>,
    pub(crate) generated: Option<u64>,
    pub(crate) time: Option<Duration>,
    pub(crate) memory: Option<usize>,
}

impl Limits {
    /// No limits.
    pub const fn new() -> Self {
        Self { expanded: None, generated: None, time: None, memory: None }
    }

    /// Expands at most this many nodes.
    pub const fn expanded(mut self, nodes: u64) -> Self {
        self.expanded = Some(nodes);
        self
    }

    /// Generates at most this many children.
    pub const fn generated(mut self, nodes: u64) -> Self {
        self.generated = Some(nodes);
        self
    }

    /// Searches for about this long. Time spent paused does not count.
    pub const fn time(mut self, duration: Duration) -> Self {
        self.time = Some(duration);
        self
    }

    /// Holds at most this many bytes, as [`Stats::bytes`](crate::Stats::bytes)
    /// counts them: that leaves out heap memory owned by actions, and by states
    /// that are not `compact`.
    pub const fn memory(mut self, bytes: usize) -> Self {
        self.memory = Some(bytes);
        self
    }
}

/// Pauses a search from another thread or a signal handler. It comes from
/// [`Solver::interrupt_handle`](crate::Solver::interrupt_handle).
#[derive(Clone, Debug)]
pub struct InterruptHandle(Arc<AtomicBool>);

impl InterruptHandle {
    pub(crate) fn new() -> Self {
        Self(Arc::default())
    }

    /// Makes the search return [`Stop::Interrupted`](crate::Stop::Interrupted) once. The search
    /// checks for that at least every 16 expansions, and before each one if they are slow or
    /// observed. It can go on afterwards. A `restart` withdraws an interrupt that came too late for
    /// its query.
    pub fn interrupt(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    #[inline]
    pub(crate) fn take(&self) -> bool {
        self.0.load(Ordering::Relaxed) && self.0.swap(false, Ordering::Relaxed)
    }
}
