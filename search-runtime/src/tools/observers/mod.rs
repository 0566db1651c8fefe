//! Observers that are ready to use.

mod dot;
mod recorder;
#[cfg(not(target_os = "none"))]
mod trace;
#[cfg(feature = "tracing")]
mod tracing;

#[cfg(feature = "tracing")]
pub use self::tracing::Tracing;
pub use recorder::{Fate, RecordedEdge, RecordedNode, Recorder};
#[cfg(not(target_os = "none"))]
pub use trace::Trace;
