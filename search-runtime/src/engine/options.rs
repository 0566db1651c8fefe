//! The settings that change what a search explores.

use crate::store::table::FastHasher;

/// When a search looks a node's state up among those it has seen.
///
/// Left unset, depth-first search checks at expansion and the others at generation; but Dijkstra
/// and A* on hashed states move the check to expansion while their frontier grows fast and few
/// paths meet. Meanwhile they take nodes of one integer score in batches, which overlaps their
/// lookups. That may change which of several optimal paths is found, in the same way in every run.
/// With one summary that prefers `less` or `greater`, they may check a path twice: at generation
/// against the expanded paths only, and again at expansion. Any explicit setting keeps the strict
/// order of ties, and the time of the check.
///
/// The strategies that keep only the current path check that path
/// under `AtGeneration` and `AtExpansion` alike. Breadth-first search with
/// uniform costs checks at generation under both.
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

impl Duplicates {
    /// Whether a state is compared with more than its grandparent.
    #[inline]
    pub(crate) fn uses_table(self) -> bool {
        matches!(self, Self::AtGeneration | Self::AtExpansion)
    }
}

#[derive(Clone, Copy)]
pub struct Options<C> {
    pub max_depth: Option<usize>,
    pub max_cost: Option<C>,
    /// Whether either bound has been set, which a child tests with one branch.
    pub has_bounds: bool,
    pub duplicates: Option<Duplicates>,
    pub reopen: Option<bool>,
    /// Seeded by the user's `hasher`, for threads, which cannot share that.
    pub hasher: Option<FastHasher>,
    /// Keep every path that no other dominates, whatever the strategy needs.
    pub is_exhaustive: bool,
    /// `expansions()` has been called, so the nodes need depths and numbers.
    pub reports_expansions: bool,
}

impl<C> Options<C> {
    pub const DEFAULT: Self = Self {
        max_depth: None,
        max_cost: None,
        has_bounds: false,
        duplicates: None,
        reopen: None,
        hasher: None,
        is_exhaustive: false,
        reports_expansions: false,
    };

    pub fn is_bounded(&self) -> bool {
        self.max_depth.is_some() || self.max_cost.is_some()
    }

    /// Whether dropping a cheaper path to a state could lose a solution that was promised.
    pub fn needs_cheapest(&self) -> bool {
        self.is_exhaustive || self.is_bounded()
    }
}
