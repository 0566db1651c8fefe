//! The methods that a builder and a solver share.

/// The settings that a builder and a solver both offer. Each has a `run`, and
/// a `rewind` that forgets any progress.
macro_rules! settings {
    () => {
        /// Pauses the search at these limits.
        pub fn limits(mut self, limits: $crate::engine::Limits) -> Self {
            self.run.poller.limits = limits;
            self
        }

        /// A handle with which another thread can pause this search. A clone has its own.
        pub fn interrupt_handle(&mut self) -> $crate::engine::InterruptHandle {
            self.run
                .poller
                .interrupt
                .get_or_insert_with($crate::engine::InterruptHandle::new)
                .clone()
        }

        /// Yields the thread after every `expansions`; zero turns that off.
        pub fn yield_every(mut self, expansions: u64) -> Self {
            self.run.poller.yield_every = core::num::NonZeroU64::new(expansions);
            self
        }

        /// Reads the time from `now`, which counts from any fixed moment. Where
        /// the standard library has no clock, as in a web page or on bare
        /// metal, a time limit needs this.
        pub fn clock(mut self, now: fn() -> core::time::Duration) -> Self {
            self.run.poller.clock = Some(now);
            self
        }

        /// Considers only paths of at most this many steps. No solution within
        /// the bound is lost. A search under way starts over.
        pub fn max_depth(mut self, steps: usize) -> Self {
            self.run.options.max_depth = Some(steps);
            self.run.options.has_bounds = true;
            self.rewind();
            self
        }

        /// Considers only paths that cost at most this. No solution within
        /// the bound is lost. A search under way starts over.
        pub fn max_cost(mut self, cost: P::Cost) -> Self {
            self.run.options.max_cost = Some(cost);
            self.run.options.has_bounds = true;
            self.rewind();
            self
        }

        /// Chooses when duplicates are detected. A search under way starts over.
        pub fn duplicates(mut self, policy: $crate::engine::Duplicates) -> Self {
            self.run.options.duplicates = Some(policy);
            self.rewind();
            self
        }

        /// Whether a cheaper path to an expanded state expands it again. The
        /// default is yes, except in greedy search. Without it, A* is optimal
        /// only under a consistent heuristic. A bound or a `prefer` always
        /// reopens. A search under way starts over.
        pub fn reopen(mut self, reopen: bool) -> Self {
            self.run.options.reopen = Some(reopen);
            self.rewind();
            self
        }

        /// Adds more start states. A search under way starts over.
        pub fn also_from(mut self, starts: impl IntoIterator<Item = P>) -> Self {
            self.run.more_starts.extend(starts);
            self.rewind();
            self
        }
    };
}

pub(crate) use settings;
