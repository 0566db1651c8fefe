//! Observers that are ready to use.

mod dot;
mod recorder;
mod trace;
#[cfg(feature = "tracing")]
mod tracing;

#[cfg(feature = "tracing")]
pub use self::tracing::Tracing;
pub use recorder::{Fate, RecordedEdge, RecordedNode, Recorder};
pub use trace::Trace;
