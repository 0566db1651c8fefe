//! Turns a lost peer into an error, where timely would panic or wait for ever.
//!
//! Timely's network threads panic on a failed read or write, and have no
//! timeout. This stream notes the failure for the workers and shows timely an
//! orderly shutdown instead. The lost peer's progress never arrives, so no
//! round that it had a part in can look complete.

use super::alarm::Alarm;
use alloc::format;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::time::Duration;
use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::time::Instant;
use timely::communication::allocator::zero_copy::stream::Stream;
use timely::communication::networking::MessageHeader;

/// The last message on a timely socket has no body.
const FAREWELL: MessageHeader =
    MessageHeader { channel: 0, source: 0, target_lower: 0, target_upper: 0, length: 0, seqno: 0 };
const READ_BYTES: usize = 1 << 18;

/// No worker sends another more than this at once.
pub(super) const LARGEST_PARCEL: usize = 1 << 30;
/// How long a broken socket waits for the heartbeats to tell who is to blame.
const GRACE: Duration = Duration::from_secs(2);

pub(super) fn streams(alarm: &Arc<Alarm>) -> Vec<Option<Socket>> {
    let links = alarm.links.iter().enumerate();
    links.map(|(peer, link)| link.as_ref().map(|_| Socket::new(Arc::clone(alarm), peer))).collect()
}

pub(super) struct Socket {
    alarm: Arc<Alarm>,
    peer: usize,
    /// `given..whole` is whole messages, and `whole..filled` part of the next.
    buffer: Vec<u8>,
    given: usize,
    whole: usize,
    filled: usize,
    has_ended: bool,
}

impl Socket {
    fn new(alarm: Arc<Alarm>, peer: usize) -> Self {
        Self { alarm, peer, buffer: Vec::new(), given: 0, whole: 0, filled: 0, has_ended: false }
    }

    fn with_tcp<T>(
        alarm: &Alarm,
        peer: usize,
        operation: impl FnOnce(&TcpStream) -> io::Result<T>,
    ) -> Option<T> {
        let error = match operation(&alarm.links[peer].as_ref()?.data) {
            Ok(value) => return Some(value),
            Err(error) => error,
        };
        let began = Instant::now();
        while alarm.check().is_ok() && began.elapsed() < GRACE.min(alarm.timeout) {
            std::thread::sleep(Duration::from_millis(5));
        }
        alarm.raise(format!("the connection to process {peer} was lost: {error}"));
        None
    }

    /// Reads on, and on a failure puts a farewell in place of the part message.
    fn fill(&mut self) -> io::Result<()> {
        self.buffer.copy_within(self.whole..self.filled, 0);
        (self.given, self.whole, self.filled) = (0, 0, self.filled - self.whole);
        self.buffer.resize(self.buffer.len().max(self.filled + READ_BYTES), 0);
        let read = Self::with_tcp(&self.alarm, self.peer, |mut tcp| {
            if self.filled > LARGEST_PARCEL + READ_BYTES {
                return Err(io::Error::other("it sent a message of over 1 GiB"));
            }
            match tcp.read(&mut self.buffer[self.filled..]) {
                Ok(0) => Err(io::Error::new(io::ErrorKind::UnexpectedEof, "it closed its socket")),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => Ok(0),
                read => read,
            }
        });
        if let Some(read) = read {
            self.filled += read;
        } else {
            FAREWELL.write_to(&mut &mut self.buffer[..])?;
            self.filled = FAREWELL.required_bytes();
        }
        while !self.has_ended
            && let Some(header) = MessageHeader::try_read(&self.buffer[self.whole..self.filled])
        {
            self.whole += header.required_bytes();
            self.has_ended = header.length == 0;
        }
        Ok(())
    }
}

impl Read for Socket {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        while self.given == self.whole && !self.has_ended {
            self.fill()?;
        }
        let count = (&self.buffer[self.given..self.whole]).read(into)?;
        self.given += count;
        Ok(count)
    }
}

impl Write for Socket {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Self::with_tcp(&self.alarm, self.peer, |mut tcp| tcp.write_all(bytes));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Stream for Socket {
    fn try_clone(&self) -> io::Result<Self> {
        Ok(Self::new(Arc::clone(&self.alarm), self.peer))
    }

    /// The socket is blocking, which is all that timely asks for.
    fn set_nonblocking(&self, _: bool) -> io::Result<()> {
        Ok(())
    }

    fn shutdown(&self, how: Shutdown) -> io::Result<()> {
        Self::with_tcp(&self.alarm, self.peer, |tcp| tcp.shutdown(how));
        Ok(())
    }
}
