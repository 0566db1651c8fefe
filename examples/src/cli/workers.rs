//! The flags that spread a search over threads and processes.

use super::{Control, Failure};
use crate::input::{InputError, Piece, Source};
use std::path::PathBuf;

/// Every process connects to every other, so a longer list is a mistake.
const MAX_HOSTS: usize = 4096;

/// The flags of the programs that can use several workers.
#[derive(Clone, Debug, clap::Args)]
#[command(about = None, long_about = None)]
pub struct Workers {
    /// Search on this many threads (needs the feature `cluster`; for IDA*, `parallel`)
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Join one process for each line of this file: `host:port`, or a port on loopback
    #[arg(long, value_name = "FILE", requires = "process")]
    hosts: Option<PathBuf>,
    /// This process's line in the hosts file, from 0
    #[arg(long, value_name = "I", requires = "hosts")]
    process: Option<usize>,
    /// Give up on a process that is absent or silent for this many seconds
    #[arg(long, value_name = "SECONDS", default_value_t = 10, value_parser = clap::value_parser!(u64).range(1..=86400))]
    peer_timeout: u64,
}

impl Workers {
    /// Whether the flags ask for workers at all. A trace cannot follow them.
    pub fn are_wanted(&self, control: &Control) -> Result<bool, Failure> {
        let are_wanted = self.threads.is_some() || self.hosts.is_some();
        if are_wanted && control.trace {
            return Err(Failure::Input(
                "--trace follows one thread; remove --threads and --hosts".to_owned(),
            ));
        }
        Ok(are_wanted)
    }

    /// The failure for flags whose feature was not compiled in.
    pub fn need(feature: &str) -> Failure {
        Failure::Input(format!(
            "this search needs `--features {feature}` to run on several workers"
        ))
    }

    /// The cluster that the flags describe.
    #[cfg(feature = "cluster")]
    pub fn cluster(&self) -> Result<search_runtime::Cluster, Failure> {
        let timeout = std::time::Duration::from_secs(self.peer_timeout);
        let cluster =
            search_runtime::Cluster::new(self.threads.unwrap_or(1).into()).timeout(timeout);
        let Some((path, process)) = self.hosts.as_ref().zip(self.process) else {
            return Ok(cluster);
        };
        let hosts = Self::read_hosts(&Source::open(path)?)?;
        if process >= hosts.len() {
            return Err(Failure::Input(format!(
                "--process must be below {}, the number of hosts",
                hosts.len()
            )));
        }
        Ok(cluster.hosts(hosts, process))
    }

    /// A pool of the threads that the flags ask for.
    #[cfg(feature = "parallel")]
    pub fn pool(&self) -> Result<rayon::ThreadPool, Failure> {
        if self.hosts.is_some() {
            return Err(Failure::Input(
                "IDA* runs in one process; remove --hosts, or use A*".to_owned(),
            ));
        }
        let pool =
            rayon::ThreadPoolBuilder::new().num_threads(self.threads.unwrap_or(1).into()).build();
        pool.map_err(|error| Failure::Input(format!("cannot start the threads: {error}")))
    }

    /// Reads one `host:port` or `port` a line, and passes over `#` comments.
    pub fn read_hosts(source: &Source) -> Result<Vec<String>, InputError> {
        let mut hosts: Vec<String> = Vec::new();
        for line in source.lines().map(Piece::uncommented).filter(|line| !line.text.is_empty()) {
            let text = line.text.trim_end();
            let (name, port) = text.rsplit_once(':').unwrap_or(("127.0.0.1", text));
            let is_name = (1..=255).contains(&name.len())
                && name
                    .chars()
                    .all(|letter| letter.is_ascii_alphanumeric() || "-._[]:%".contains(letter));
            let port = port.parse::<u16>().ok().filter(|&port| port != 0 && is_name);
            let port = port.ok_or_else(|| line.expected("`host:port` or a port"))?;
            let host = format!("{}:{port}", name.to_ascii_lowercase());
            if hosts.len() == MAX_HOSTS {
                return Err(line.error(format!("there are more than {MAX_HOSTS} hosts")));
            }
            if hosts.contains(&host) {
                return Err(line.error("this address is listed twice"));
            }
            hosts.push(host);
        }
        if hosts.is_empty() { Err(source.ends_early("the first host")) } else { Ok(hosts) }
    }
}
