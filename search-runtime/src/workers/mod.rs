//! Searches on several threads or machines.

#[cfg(feature = "parallel")]
mod batch;
#[cfg(feature = "cluster")]
pub(crate) mod cluster;
#[cfg(feature = "parallel")]
pub(crate) mod parallel;
