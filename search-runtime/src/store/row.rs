//! What most nodes store beside their state.

use crate::problem::{Link, Problem, Storage};

/// These are read together, so they share a cache line.
pub(super) struct Row<P: Problem, M: Storage<P>> {
    pub parent: Link,
    pub cost: P::Cost,
    pub status: Status,
    /// `None` for a start.
    pub action: Option<P::Action>,
    /// The cached summaries.
    pub record: M::Record,
}

impl<P: Problem, M: Storage<P>> Clone for Row<P, M> {
    fn clone(&self) -> Self {
        Self { action: self.action.clone(), record: self.record.clone(), ..*self }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Status {
    Open,
    /// Open, and not yet looked up in the table.
    Unchecked,
    /// Open, and waiting until no new state is left.
    Postponed,
    Closed,
    /// Expanded, and a solution that waits until nothing open can gain more.
    Unreported,
    /// Displaced or rejected while it was open.
    Discarded,
}

impl Status {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_open(self) -> bool {
        matches!(self, Self::Open | Self::Unchecked | Self::Postponed)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_closed(self) -> bool {
        matches!(self, Self::Closed | Self::Unreported)
    }
}
