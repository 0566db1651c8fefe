//! Opens the sockets that timely will use.
//!
//! Timely's own set-up waits for ever and prints as it does, and it cannot
//! tell whether a peer has the same problem.

use super::config::Cluster;
use crate::problem::text::printable;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use std::io::{self, Read, Write};
use std::net::{TcpListener, TcpStream, ToSocketAddrs};
use std::time::{Duration, Instant};

/// Changes with the format of the messages.
const GREETING: u64 = u64::from_be_bytes(*b"search/3");
const RETRY: Duration = Duration::from_millis(5);
/// A caller that says nothing for this long is not one of ours.
const STRANGER_WAIT: Duration = Duration::from_secs(1);

#[derive(Clone, Copy)]
struct Hello {
    /// Twice the process's index, and one more on a control socket.
    end: u64,
    processes: u64,
    threads: u64,
    fingerprint: u64,
    /// The width of a pointer and the order of bytes.
    platform: u64,
}

/// The sockets to one other process.
pub(super) struct Link {
    pub data: TcpStream,
    pub control: TcpStream,
}

impl Hello {
    fn trade(self, stream: &mut TcpStream, wait: Duration) -> io::Result<Self> {
        stream.set_nonblocking(false)?;
        stream.set_nodelay(true)?;
        stream.set_read_timeout(Some(wait.max(RETRY)))?;
        let ours =
            [GREETING, self.end, self.processes, self.threads, self.fingerprint, self.platform];
        let mut words = ours.map(u64::to_be_bytes);
        stream.write_all(words.as_flattened())?;
        stream.read_exact(words.as_flattened_mut())?;
        match words.map(u64::from_be_bytes) {
            [GREETING, end, processes, threads, fingerprint, platform] => {
                Ok(Self { end, processes, threads, fingerprint, platform })
            }
            _ => Err(io::Error::other("it is not a search of this version")),
        }
    }

    fn objection(self, peer: Self) -> Option<String> {
        if (self.processes, self.threads) != (peer.processes, peer.threads) {
            return Some(format!(
                "process {} expects {} hosts and {} threads each, this one {} and {}",
                peer.end / 2,
                peer.processes,
                peer.threads,
                self.processes,
                self.threads
            ));
        }
        (self.fingerprint != peer.fingerprint).then(|| {
            let cause = match self.platform == peer.platform {
                true => "was given another problem: its type, starts, context or settings differ",
                false => "is built for another pointer width or byte order, where a slice of integers hashes differently: make the state `compact`, or check that it has the same problem",
            };
            format!("process {} {cause}", peer.end / 2)
        })
    }
}

/// A link to each other process, and `None` in this one's place.
pub(super) fn connect(cluster: &Cluster, fingerprint: u64) -> Result<Vec<Option<Link>>, String> {
    let began = Instant::now();
    let left = || cluster.timeout.saturating_sub(began.elapsed());
    let (hosts, own) = (&cluster.hosts, cluster.process);
    let hello = Hello {
        end: 2 * own as u64,
        processes: hosts.len() as u64,
        threads: cluster.threads as u64,
        fingerprint,
        platform: u64::from(usize::BITS) + u64::from(cfg!(target_endian = "big")),
    };
    let listener = TcpListener::bind(&hosts[own])
        .and_then(|listener| listener.set_nonblocking(true).map(|()| listener))
        .map_err(|error| format!("cannot listen on {}: {error}", printable(&hosts[own])))?;

    // A mismatch with a peer is reported only once all have connected, so that every process learns
    // of it.
    let mut objection = None;
    let mut sockets: Vec<Option<TcpStream>> = (0..2 * hosts.len()).map(|_| None).collect();
    while let Some(end) = (0..sockets.len()).find(|&end| end / 2 != own && sockets[end].is_none()) {
        let missing = end / 2;
        // The caller says what the socket is for.
        let hello = Hello { end: hello.end + end as u64 % 2, ..hello };
        let (stream, wait) = if missing < own {
            (call(&hosts[missing], left()), left())
        } else {
            (listener.accept().map(|caller| caller.0), left().min(STRANGER_WAIT))
        };
        let met = stream
            .and_then(|mut stream| Ok((hello.trade(&mut stream, wait)?, stream)))
            .and_then(|(peer, stream)| {
                objection = objection.take().or(hello.objection(peer));
                let named = usize::try_from(peer.end).unwrap_or(2 * own);
                let index = named / 2;
                let is_expected = if missing < own { index == missing } else { index > own };
                let place = sockets.get_mut(if missing < own { end } else { named });
                let place =
                    place.filter(|place| is_expected && place.is_none()).ok_or_else(|| {
                        io::Error::other(format!("another process claims the index {index}"))
                    })?;
                stream.set_read_timeout(None).map(|()| *place = Some(stream))
            });
        match met {
            Ok(()) => {}
            Err(_) if !left().is_zero() => std::thread::sleep(RETRY),
            Err(error) => {
                let cause = if error.kind() == io::ErrorKind::WouldBlock {
                    String::new()
                } else {
                    format!(": {error}")
                };
                let (host, timeout) = (printable(&hosts[missing]), cluster.timeout);
                return Err(objection.unwrap_or(format!(
                    "process {missing} at {host} did not join within {timeout:?}{cause}"
                )));
            }
        }
    }
    let link = |pair: &mut [Option<TcpStream>]| {
        Some(Link { data: pair[0].take()?, control: pair[1].take()? })
    };
    objection.map_or(Ok(sockets.chunks_mut(2).map(link).collect()), Err)
}

fn call(host: &str, wait: Duration) -> io::Result<TcpStream> {
    let mut outcome = Err(io::Error::other("the name has no address"));
    for address in host.to_socket_addrs()? {
        outcome = outcome.or_else(|_| TcpStream::connect_timeout(&address, wait.max(RETRY)));
    }
    outcome
}
