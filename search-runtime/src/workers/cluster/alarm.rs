//! Finds which process has failed, and tells the others.
//!
//! A process that waits for a lost peer is as silent as that peer, and hangs up too.
//! So each pair has a second socket, for heartbeats and for the cause of a failure.

use super::connect::Link;
use crate::problem::text::printable;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use core::time::Duration;
use std::io::{self, ErrorKind, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::sync::{Mutex, OnceLock};
use std::time::Instant;

const ALIVE: u8 = 0;
const DONE: u8 = 1;
/// The cause follows, up to the end of the stream.
const FAILED: u8 = 2;
const LONGEST_CAUSE: u64 = 4096;

/// The first failure that a process knows of, which all its threads see.
pub(super) struct Alarm {
    cause: OnceLock<String>,
    pub links: Vec<Option<Link>>,
    pub timeout: Duration,
    /// Each worker's count rises while it is not stuck in a hook.
    pulses: Vec<AtomicU64>,
    is_done: AtomicBool,
    writing: Mutex<()>,
}

impl Alarm {
    pub fn new(links: Vec<Option<Link>>, threads: usize, timeout: Duration) -> Self {
        Self {
            cause: OnceLock::new(),
            links,
            timeout,
            pulses: (0..threads).map(|_| AtomicU64::new(0)).collect(),
            is_done: AtomicBool::new(false),
            writing: Mutex::new(()),
        }
    }

    pub fn raise(&self, cause: String) {
        if !self.is_done.load(Relaxed) && self.cause.set(cause.clone()).is_ok() {
            self.hang_up(&[&[FAILED], cause.as_bytes()].concat());
        }
    }

    pub fn finish(&self) {
        self.is_done.store(true, Relaxed);
        self.hang_up(&[DONE]);
    }

    fn hang_up(&self, last_words: &[u8]) {
        let _turn = self.writing.lock();
        for Link { data, control } in self.links.iter().flatten() {
            let _ = Write::write_all(&mut &*control, last_words);
            let _ = (control.shutdown(Shutdown::Both), data.shutdown(Shutdown::Both));
        }
    }

    pub fn check(&self) -> Result<(), String> {
        self.cause.get().cloned().map_or(Ok(()), Err)
    }

    pub fn pulse(&self, worker: usize) {
        self.pulses[worker % self.pulses.len()].fetch_add(1, Relaxed);
    }

    /// Runs until either process is done or has failed.
    pub fn watch(&self, peer: usize, control: &TcpStream) {
        match self.listen(peer, control) {
            Ok(None) => {}
            Ok(Some(cause)) => self.raise(cause),
            Err(error) => self.raise(format!("the connection to process {peer} was lost: {error}")),
        }
    }

    fn listen(&self, peer: usize, mut control: &TcpStream) -> io::Result<Option<String>> {
        let beat = (self.timeout / 8).clamp(Duration::from_millis(1), Duration::from_secs(1));
        control.set_read_timeout(Some(beat))?;
        control.set_write_timeout(Some(self.timeout))?;
        let (mut heard, mut spoke, mut pulses) = (Instant::now(), Instant::now(), Vec::new());
        loop {
            let now = self.pulses.iter().map(|pulse| pulse.load(Relaxed));
            if spoke.elapsed() >= beat && now.clone().zip(&pulses).all(|(now, then)| now != *then) {
                (spoke, pulses) = (Instant::now(), now.collect());
                let _turn = self.writing.lock();
                // A failed write is ignored, since the peer may have sent the cause before it left.
                let _ = control.write_all(&[ALIVE]);
            }
            let mut sign = [ALIVE];
            match control.read(&mut sign).map(|len| (len, sign)) {
                Ok((0, _)) => return Err(io::Error::other("it closed its socket")),
                Ok((_, [ALIVE])) => heard = Instant::now(),
                Ok((_, [DONE])) => return Ok(None),
                Ok(_) => {
                    let mut cause = Vec::new();
                    let _ = control.take(LONGEST_CAUSE).read_to_end(&mut cause);
                    return Ok(Some(printable(&String::from_utf8_lossy(&cause))));
                }
                Err(error)
                    if !matches!(
                        error.kind(),
                        ErrorKind::WouldBlock | ErrorKind::TimedOut | ErrorKind::Interrupted
                    ) =>
                {
                    return Err(error);
                }
                Err(_) if heard.elapsed() > self.timeout => {
                    return Ok(Some(format!("process {peer} was silent for {:?}", self.timeout)));
                }
                Err(_) => {}
            }
        }
    }
}
