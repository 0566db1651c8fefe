//! The settings that change what a search explores.

/// When a search looks a node's state up among those it has seen.
///
/// Left unset, depth-first search checks at expansion and the others at
/// generation; but Dijkstra and A* on hashed states move the check to expansion
/// while their frontier grows fast and few paths meet. Meanwhile they take nodes
/// of one small integer score in batches, which overlaps their lookups. That may
/// change which of several optimal paths is found, in the same way in every run.
/// Any explicit setting keeps the strict order of ties.
///
/// The strategies that keep only the current path check that path
/// under `AtGeneration` and `AtExpansion` alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Duplicates {
    /// Never: a tree search, which may not end if the graph has cycles.
    None,
    /// Only a step straight back to the state before is dropped, and not even
    /// that under a `prefer`. Results stay optimal, and IDA* is quicker where
    /// longer cycles are rare. The search may not end if one of them costs
    /// nothing, or there is no solution;
    /// [`check`](crate::SolverBuilder::check) looks for both.
    StepBack,
    /// Before the node joins the frontier, which keeps the frontier small.
    AtGeneration,
    /// When the node leaves the frontier, which keeps the table small.
    AtExpansion,
}

#[derive(Clone, Copy)]
pub(crate) struct Options<C> {
    pub max_depth: Option<usize>,
    pub max_cost: Option<C>,
    pub duplicates: Option<Duplicates>,
    pub reopen: Option<bool>,
    /// Keep every path that no other dominates, whatever the strategy needs.
    pub thorough: bool,
    /// Nodes have been handed out one by one, so they need depths and numbers.
    pub streams: bool,
}

impl<C> Options<C> {
    pub const DEFAULT: Self = Self {
        max_depth: None,
        max_cost: None,
        duplicates: None,
        reopen: None,
        thorough: false,
        streams: false,
    };

    pub fn is_bounded(&self) -> bool {
        self.max_depth.is_some() || self.max_cost.is_some()
    }
}

/// The settings that a builder and a solver both offer. Each has a `run`, and
/// a `rewind` that forgets any progress.
macro_rules! settings {
    () => {
        /// Pauses the search at these limits.
        pub fn limits(mut self, limits: $crate::Limits) -> Self {
            self.run.pace.limits = limits;
            self
        }

        /// Yields the thread after every `expansions`; zero turns that off.
        pub fn yield_every(mut self, expansions: u64) -> Self {
            self.run.pace.yield_every = std::num::NonZeroU64::new(expansions);
            self
        }

        /// Draws a progress line on standard error during long searches, if
        /// that is a terminal.
        #[cfg(feature = "progress")]
        pub fn progress(mut self) -> Self
        where
            P::Cost: std::fmt::Debug,
        {
            self.run.pace.progress = $crate::progress::Progress::on_terminal();
            self
        }

        /// Considers only paths of at most this many steps. No solution within
        /// the bound is lost. A search under way starts over.
        pub fn max_depth(mut self, steps: usize) -> Self {
            self.run.options.max_depth = Some(steps);
            self.rewind();
            self
        }

        /// Considers only paths that cost at most this. No solution within
        /// the bound is lost. A search under way starts over.
        pub fn max_cost(mut self, cost: P::Cost) -> Self {
            self.run.options.max_cost = Some(cost);
            self.rewind();
            self
        }

        /// Chooses when duplicates are detected. A search under way starts over.
        pub fn duplicates(mut self, policy: $crate::Duplicates) -> Self {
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
