//! What most nodes store beside their state.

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
