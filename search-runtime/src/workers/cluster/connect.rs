//! Opens the sockets that timely will use.
//!
//! Timely's own set-up waits for ever and prints as it does, and it cannot
//! tell whether a peer has the same problem.

use super::Cluster;
use crate::problem::text::printable;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use std::io::{self, Read, Write};
use std::net::{TcpListener, TcpStream, ToSocketAddrs};
use std::time::{Duration, Instant};

/// Changes with the format of the messages.
const GREETING: u64 = u64::from_be_bytes(*b"search/1");
const RETRY: Duration = Duration::from_millis(5);
/// A caller that says nothing for this long is not one of ours.
const STRANGER_WAIT: Duration = Duration::from_secs(1);

#[derive(Clone, Copy)]
struct Hello {
    process: u64,
    processes: u64,
    threads: u64,
    fingerprint: u64,
}

impl Hello {
    fn trade(self, stream: &mut TcpStream, wait: Duration) -> io::Result<Self> {
        stream.set_nonblocking(false)?;
        stream.set_nodelay(true)?;
        stream.set_read_timeout(Some(wait.max(RETRY)))?;
        let ours = [GREETING, self.process, self.processes, self.threads, self.fingerprint];
        let mut words = ours.map(u64::to_be_bytes);
        stream.write_all(words.as_flattened())?;
        stream.read_exact(words.as_flattened_mut())?;
        match words.map(u64::from_be_bytes) {
            [GREETING, process, processes, threads, fingerprint] => {
                Ok(Self { process, processes, threads, fingerprint })
            }
            _ => Err(io::Error::other("it is not a search of this version")),
        }
    }

    fn objection(self, peer: Self) -> Option<String> {
        if (self.processes, self.threads) != (peer.processes, peer.threads) {
            return Some(format!(
                "process {} expects {} hosts and {} threads each, this one {} and {}",
                peer.process, peer.processes, peer.threads, self.processes, self.threads
            ));
        }
        (self.fingerprint != peer.fingerprint).then(|| {
            format!("process {} was given another problem: its type, starts, context or settings differ", peer.process)
        })
    }
}

/// A socket to each other process, and `None` in this one's place.
pub(super) fn connect(
    cluster: &Cluster,
    fingerprint: u64,
) -> Result<Vec<Option<TcpStream>>, String> {
    let began = Instant::now();
    let left = || cluster.timeout.saturating_sub(began.elapsed());
    let (hosts, own) = (&cluster.hosts, cluster.process);
    let hello = Hello {
        process: own as u64,
        processes: hosts.len() as u64,
        threads: cluster.threads as u64,
        fingerprint,
    };
    let listener = TcpListener::bind(&hosts[own])
        .and_then(|listener| listener.set_nonblocking(true).map(|()| listener))
        .map_err(|error| format!("cannot listen on {}: {error}", printable(&hosts[own])))?;

    // An objection waits until all have met, so that every process hears of it.
    let mut objection = None;
    let mut sockets: Vec<Option<TcpStream>> = hosts.iter().map(|_| None).collect();
    while let Some(missing) = (0..hosts.len()).find(|&peer| peer != own && sockets[peer].is_none())
    {
        let (stream, wait) = if missing < own {
            (call(&hosts[missing], left()), left())
        } else {
            (listener.accept().map(|caller| caller.0), left().min(STRANGER_WAIT))
        };
        let met = stream
            .and_then(|mut stream| Ok((hello.trade(&mut stream, wait)?, stream)))
            .and_then(|(peer, stream)| {
                objection = objection.take().or(hello.objection(peer));
                let index = usize::try_from(peer.process).unwrap_or(own);
                let is_expected = if missing < own { index == missing } else { index > own };
                let place = sockets.get_mut(index).filter(|place| is_expected && place.is_none());
                let place = place.ok_or_else(|| {
                    io::Error::other(format!("another process claims the index {index}"))
                })?;
                *place = Some(stream);
                Ok(())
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
    objection.map_or(Ok(sockets), Err)
}

fn call(host: &str, wait: Duration) -> io::Result<TcpStream> {
    let mut outcome = Err(io::Error::other("the name has no address"));
    for address in host.to_socket_addrs()? {
        outcome = outcome.or_else(|_| TcpStream::connect_timeout(&address, wait.max(RETRY)));
    }
    outcome
}
