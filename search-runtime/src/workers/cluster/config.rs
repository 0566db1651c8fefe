//! Who takes part in a distributed search.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::time::Duration;

/// The threads and processes of a distributed search. Pass it to `on_cluster`
/// on a breadth-first, Dijkstra, A* or anytime beam [`Solver`](crate::Solver).
/// Needs the feature `cluster`.
///
/// Peers are not authenticated and nothing is encrypted: use a trusted network.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Cluster {
    pub(super) threads: usize,
    pub(super) hosts: Vec<String>,
    pub(super) process: usize,
    pub(super) timeout: Duration,
    pub(super) problem_id: Option<u64>,
}

/// Nodes name their parent's worker in 16 bits.
const MAX_WORKERS: usize = u16::MAX as usize;
/// Each pair of threads in a process has a channel.
const MAX_THREADS: usize = 1024;

impl Cluster {
    /// One process with this many worker threads. It opens no socket.
    pub fn new(threads: usize) -> Self {
        Self {
            threads,
            hosts: Vec::new(),
            process: 0,
            timeout: Duration::from_secs(10),
            problem_id: None,
        }
    }

    /// Joins one process for each of `hosts`, as the one at index `process`.
    /// A host is `name:port`, or only a port on the loopback address. All
    /// processes must have the same number of threads.
    pub fn hosts(mut self, hosts: impl IntoIterator<Item: Into<String>>, process: usize) -> Self {
        let complete = |host: String| {
            if host.parse::<u16>().is_ok() { format!("127.0.0.1:{host}") } else { host }
        };
        self.hosts = hosts.into_iter().map(Into::into).map(complete).collect();
        self.process = process;
        self
    }

    /// How long to wait for a process to join, or to hear from a silent one.
    /// The default is 10 seconds.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.timeout = timeout;
        self
    }

    /// Stands in for the serialised context when processes check that they
    /// have the same problem. Use it where equal contexts serialise
    /// differently, as a `HashMap` does.
    pub fn problem_id(mut self, id: u64) -> Self {
        self.problem_id = Some(id);
        self
    }

    pub(super) fn processes(&self) -> usize {
        self.hosts.len().max(1)
    }

    pub(super) fn check(&self) -> Result<(), &'static str> {
        if !(1..=MAX_THREADS).contains(&self.threads)
            || self.threads * self.processes() > MAX_WORKERS
        {
            Err("a cluster needs 1 to 1024 threads a process, and at most 65535 in all")
        } else if self.process >= self.processes() {
            Err("the process's index must be below the number of hosts")
        } else if self.timeout.is_zero() {
            Err("a cluster's timeout must be above zero")
        } else {
            Ok(())
        }
    }
}

/// What a distributed search has exchanged, over all its workers.
/// Needs the feature `cluster`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Traffic {
    /// Nodes sent to another worker.
    pub nodes: u64,
    /// The encoded size of those sent to another process, without timely's headers.
    pub bytes: u64,
    /// Times that all workers waited for each other.
    pub barriers: u64,
    /// Distinct depths or scores expanded.
    pub layers: u64,
}
