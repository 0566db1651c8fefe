//! What a search has done.

use core::fmt::{self, Display, Formatter};
use core::time::Duration;

/// Totals since the start of a search, over all its iterations.
///
/// Within one iteration, every start and every generated child is counted in
/// exactly one of `expanded`, `frontier`, `duplicates`, `pruned`, `cut_off`
/// and `replaced`.
///
/// With the feature `serde` its fields are stored in order, and a missing one reads as zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
#[non_exhaustive]
pub struct Stats {
    /// Nodes whose successors were asked for.
    pub expanded: u64,
    /// Children made.
    pub generated: u64,
    /// Nodes added to the frontier, starts included.
    pub added: u64,
    /// Nodes rejected because a path to their state was at least as good.
    pub duplicates: u64,
    /// Nodes rejected by `prune`, as dead ends, or as unable to beat a solution.
    pub pruned: u64,
    /// Nodes rejected by a bound, an iteration's threshold or a beam's width.
    pub cut_off: u64,
    /// Nodes that a better path displaced while they were in the frontier.
    pub replaced: u64,
    /// Expanded nodes that a better path displaced.
    pub reopened: u64,
    /// Cheaper paths to expanded states, whether or not they were reopened.
    pub cheaper_to_closed: u64,
    /// Nodes left in the frontier. A solution stays there until it is expanded.
    pub frontier: u64,
    /// The most nodes that the frontier held.
    pub peak_frontier: u64,
    /// Nodes in memory now.
    pub stored: u64,
    /// The size of one stored node, cached summaries included.
    pub node_bytes: u64,
    /// Bytes allocated for nodes, table, frontier and summaries. Left out is
    /// heap memory that is owned by actions, by states that are not `compact`,
    /// and by summaries without `heap_bytes`.
    pub bytes: u64,
    /// Passes begun from the start: one, unless the strategy iterates.
    pub iterations: u64,
    /// Time spent searching.
    pub elapsed: Duration,
}

impl Stats {
    /// Children generated for each expansion; zero before the first.
    pub fn branching_factor(&self) -> f64 {
        self.generated as f64 / self.expanded.max(1) as f64
    }
}

impl Display for Stats {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "expanded {}, generated {}, added {}, duplicates {}, pruned {}, cut off {}, \
             reopened {}, frontier {} (peak {}), stored {}, branching {:.2}, {}, {:.1?}",
            self.expanded,
            self.generated,
            self.added,
            self.duplicates,
            self.pruned,
            self.cut_off,
            self.reopened,
            self.frontier,
            self.peak_frontier,
            self.stored,
            self.branching_factor(),
            ByteSize(self.bytes),
            self.elapsed,
        )
    }
}

pub(crate) struct ByteSize(pub u64);

impl Display for ByteSize {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let units = [(1 << 30, "GiB"), (1 << 20, "MiB"), (1 << 10, "KiB")];
        match units.into_iter().find(|(unit, _)| self.0 >= *unit) {
            Some((unit, name)) => write!(f, "{:.1} {name}", self.0 as f64 / unit as f64),
            None => write!(f, "{} B", self.0),
        }
    }
}
