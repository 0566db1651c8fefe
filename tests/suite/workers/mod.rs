//! Searches on several threads.

#[cfg(feature = "cluster")]
mod cluster;
#[cfg(feature = "parallel")]
mod parallel;
