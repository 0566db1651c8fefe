//! Ways to look at a problem or a search. No search needs them.

pub(crate) mod check;
pub(crate) mod compare;
pub(crate) mod observers;
#[cfg(feature = "progress")]
mod progress;
pub(crate) mod replay;
