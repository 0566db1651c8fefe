//! The versioned, checksummed file that tables, landmarks and layers are saved in.
//!
//! All numbers are little-endian. After the 8 bytes of [`Magic`] come words of 64
//! bits: the version, the header that the kind of file defines, and a checksum
//! of those. The body follows, and ends with another checksum. Each checksum covers
//! all that came before it, apart from the earlier checksums. Every version must keep
//! the header's length, so that its checksum tells a later version from a damaged one.
#![cfg_attr(not(any(unix, windows)), allow(dead_code, reason = "layers have no folder there"))]

use crate::problem::{Limit, Stop};
use crate::store::table::Checksum;
use alloc::vec;
use alloc::vec::Vec;
use core::convert::Infallible;
use core::error::Error;
use core::fmt::{self, Debug, Display, Formatter};
use core::hash::Hasher;
use std::io::{self, Read, Seek, Write};

const BLOCK: usize = 1 << 16;

/// What a file holds.
#[derive(Clone, Copy)]
pub(crate) enum Magic {
    Distances,
    Landmarks,
    Layer,
}

impl Magic {
    pub fn bytes(self) -> &'static [u8; 8] {
        match self {
            Self::Distances => b"SRCHDIST",
            Self::Landmarks => b"SRCHLAND",
            Self::Layer => b"SRCHLAYR",
        }
    }

    /// The version that this release writes. It reads the earlier ones too.
    fn version(self) -> u64 {
        if matches!(self, Self::Layer) { 2 } else { 1 }
    }
}

/// Why a saved table or set of landmarks was refused. `E` is the problem's `error`.
#[derive(Debug)]
#[non_exhaustive]
pub enum LoadError<E = Infallible> {
    /// The reader failed.
    Io(io::Error),
    /// The file holds something else.
    WrongKind,
    /// The file has this version of the format, which only a later release reads.
    Version(u64),
    /// The file ends too soon.
    Truncated,
    /// The file's checksum does not match its contents.
    Damaged,
    /// The file was built for another state type, cost type, start, map or key.
    OtherProblem,
    /// The search that compares the file with the problem stopped.
    Stopped(Stop<E>),
}

impl<E> From<io::Error> for LoadError<E> {
    fn from(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::UnexpectedEof { Self::Truncated } else { Self::Io(error) }
    }
}

impl<E> From<Stop<E>> for LoadError<E> {
    fn from(stop: Stop<E>) -> Self {
        Self::Stopped(stop)
    }
}

impl<E> From<Limit> for LoadError<E> {
    fn from(limit: Limit) -> Self {
        Self::Stopped(Stop::Limit(limit))
    }
}

impl<E: Display> Display for LoadError<E> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io(error) => write!(f, "the file cannot be read: {error}"),
            Self::WrongKind => f.write_str("the file does not hold this kind of table"),
            Self::Version(version) => {
                write!(f, "the file has format version {version}, which needs a later release")
            }
            Self::Truncated => f.write_str("the file is truncated"),
            Self::Damaged => f.write_str("the file is damaged: its checksum does not match"),
            Self::OtherProblem => {
                f.write_str("the file was built for another problem, start or map")
            }
            Self::Stopped(stop) => write!(f, "the file could not be checked: {stop}"),
        }
    }
}

impl<E: Debug + Display> Error for LoadError<E> {}

/// Writes a file, and keeps the checksum of what it has written.
pub(crate) struct Saver<W> {
    writer: W,
    checksum: Checksum,
}

impl<W: Write> Saver<W> {
    pub fn create(writer: W, magic: Magic, header: &[u64]) -> io::Result<Self> {
        let mut saver = Self { writer, checksum: Checksum::default() };
        let mut start = magic.bytes().to_vec();
        start.extend([magic.version()].iter().chain(header).flat_map(|word| word.to_le_bytes()));
        saver.bytes(&start)?;
        saver.write_checksum()?;
        Ok(saver)
    }

    /// The checksum takes eight bytes at a time, so a [`Loader`] must read a piece
    /// of any other length in one call too.
    pub fn bytes(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.checksum.write(bytes);
        self.writer.write_all(bytes)
    }

    pub fn word(&mut self, word: u64) -> io::Result<()> {
        self.bytes(&word.to_le_bytes())
    }

    pub fn write_checksum(&mut self) -> io::Result<()> {
        self.writer.write_all(&self.checksum.0.to_le_bytes())
    }

    /// Writes the last checksum, and flushes.
    pub fn finish(mut self) -> io::Result<W> {
        self.write_checksum()?;
        self.writer.flush().map(|()| self.writer)
    }
}

/// Writes a whole table, whose cells take `width` bytes each.
pub(crate) fn save(
    writer: impl Write,
    (magic, header): (Magic, &[u64]),
    (width, cells): (usize, impl Iterator<Item = u64>),
) -> io::Result<()> {
    let (mut saver, mut block) = (Saver::create(writer, magic, header)?, Vec::new());
    for cell in cells {
        block.extend_from_slice(&cell.to_le_bytes()[..width]);
        if block.len() == BLOCK {
            saver.bytes(&block)?;
            block.clear();
        }
    }
    saver.bytes(&block)?;
    saver.finish().map(drop)
}

/// Reads what a [`Saver`] wrote and no further, so that several tables can share a file.
pub(crate) struct Loader<R> {
    reader: R,
    checksum: Checksum,
    pub version: u64,
}

impl<R: Read> Loader<R> {
    pub fn open<E, const N: usize>(
        reader: R,
        magic: Magic,
    ) -> Result<(Self, [u64; N]), LoadError<E>> {
        let mut loader = Self { reader, checksum: Checksum::default(), version: 0 };
        if loader.word()?.to_le_bytes() != *magic.bytes() {
            return Err(LoadError::WrongKind);
        }
        loader.version = loader.word()?;
        let mut header = [0; N];
        header.iter_mut().try_for_each(|word| loader.word().map(|read| *word = read))?;
        loader.verify()?;
        if loader.version > magic.version() {
            return Err(LoadError::Version(loader.version));
        }
        Ok((loader, header))
    }

    pub fn bytes(&mut self, bytes: &mut [u8]) -> io::Result<()> {
        self.reader.read_exact(bytes).map(|()| self.checksum.write(bytes))
    }

    pub fn word(&mut self) -> io::Result<u64> {
        let mut word = [0; 8];
        self.bytes(&mut word).map(|()| u64::from_le_bytes(word))
    }

    /// Reads a checksum, and compares it with that of what was read before.
    pub fn verify<E>(&mut self) -> Result<(), LoadError<E>> {
        let mut word = [0; 8];
        self.reader.read_exact(&mut word)?;
        if u64::from_le_bytes(word) == self.checksum.0 { Ok(()) } else { Err(LoadError::Damaged) }
    }

    /// Tests the checksum that follows the next `len` bytes, and comes back to read them again.
    pub fn verify_ahead(&mut self, len: usize) -> Result<(), LoadError>
    where
        R: Seek,
    {
        let (before, mut piece) = (self.checksum.0, [0; 512]);
        for start in (0..len).step_by(piece.len()) {
            let piece_len = piece.len().min(len - start);
            self.bytes(&mut piece[..piece_len])?;
        }
        self.verify()?;
        self.checksum.0 = before;
        Ok(self.reader.seek_relative(-(len as i64) - 8)?)
    }

    /// Reads the body of a table. `width` must be 1, 2, 4 or 8.
    pub fn cells<E>(
        mut self,
        (len, width): (usize, usize),
        mut store: impl FnMut(usize, u64),
    ) -> Result<(), LoadError<E>> {
        let mut block = vec![0; BLOCK];
        for first in (0..len).step_by(BLOCK / width) {
            let block = &mut block[..(len - first).min(BLOCK / width) * width];
            self.bytes(block)?;
            for (index, cell) in (first..).zip(block.chunks(width)) {
                store(index, cell.iter().rfold(0, |number, &byte| number << 8 | u64::from(byte)));
            }
        }
        self.verify()
    }
}
