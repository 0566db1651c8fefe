//! Sorted runs of distinct states, in memory or in files, and their readers and writers.
//!
//! A run is a list of blocks, each of which can be decoded by itself. Where the
//! blocks are kept is the only difference between a search in memory and one in a folder.

use super::Halt;
use super::folder::{FileReader, FileWriter, Folder, RunFile};
use super::footer::Footer;
use super::record::{CODE_OVERHEAD, Form, Record};
use super::sizes::{FanIn, Sizes};
use crate::problem::{FolderError, Limit};
use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The memory that a run takes beside its blocks, with its places in lists.
const RUN_OVERHEAD: usize = 128;
/// The same for a block in memory.
const BLOCK_OVERHEAD: usize = 2 * size_of::<Box<[u8]>>();

enum Blocks {
    Memory(Arc<[Box<[u8]>]>),
    File(RunFile),
}

pub(super) struct SortedRun {
    pub len: u64,
    blocks: Blocks,
    _memory: Charge,
}

/// One run's part of the memory of all runs, which it gives back when it is dropped.
struct Charge {
    total: Arc<AtomicUsize>,
    bytes: usize,
    limit: usize,
}

impl Charge {
    fn add(&mut self, bytes: usize) -> Result<(), Limit> {
        if self.total.load(Relaxed).saturating_add(bytes) > self.limit {
            return Err(Limit::Memory);
        }
        self.total.fetch_add(bytes, Relaxed);
        self.bytes += bytes;
        Ok(())
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        self.total.fetch_sub(self.bytes, Relaxed);
    }
}

/// Makes runs and opens them, within the memory limit.
pub(super) struct RunStore {
    pub form: Form,
    pub folder: Option<Arc<Folder>>,
    pub sizes: Sizes,
    bytes: Arc<AtomicUsize>,
    /// The largest block of any run, which decides how many can be open at once.
    largest_block: usize,
}

impl RunStore {
    pub fn new(form: Form) -> Self {
        Self {
            form,
            folder: None,
            sizes: Sizes::default(),
            bytes: Arc::default(),
            largest_block: 0,
        }
    }

    /// The memory that the runs take, together with this many readers and writers.
    pub fn bytes(&self, streams: usize) -> usize {
        self.bytes.load(Relaxed) + streams * self.sizes.stream(self.largest_block)
    }

    /// Divides what the runs have left of the limit anew.
    pub fn divide(&mut self, limit: usize) -> Result<(), Limit> {
        self.sizes = Sizes::new(limit, self.bytes(0), self.folder.is_some())?;
        Ok(())
    }

    pub fn fan_in(&self) -> FanIn {
        self.sizes.fan_in(self.largest_block)
    }

    fn charge(&self) -> Result<Charge, Limit> {
        let mut charge = Charge { total: self.bytes.clone(), bytes: 0, limit: self.sizes.runs };
        charge.add(RUN_OVERHEAD).map(|()| charge)
    }

    /// Begins a run that is, or helps to build, the layer at `depth`.
    pub fn create(&self, depth: usize) -> Result<Writer, Halt> {
        let memory = self.charge()?;
        let sink = match &self.folder {
            Some(folder) => Sink::File(folder.create(depth, self.sizes.file_buffer)?),
            None => Sink::Memory(Vec::new()),
        };
        let (block, last, form, sizes) = (Vec::new(), Record::default(), self.form, self.sizes);
        Ok(Writer { block, last, len: 0, largest_block: 0, form, sizes, sink, memory })
    }

    /// Ends a run. With a `digest` it is a layer, whose file outlasts the search.
    pub fn finish(
        &mut self,
        mut writer: Writer,
        digest: Option<u64>,
    ) -> Result<Arc<SortedRun>, Halt> {
        writer.end_block()?;
        self.largest_block = self.largest_block.max(writer.largest_block);
        let blocks = match writer.sink {
            Sink::Memory(blocks) => Blocks::Memory(blocks.into()),
            Sink::File(file) => Blocks::File(file.finish(writer.len, digest)?),
        };
        Ok(Arc::new(SortedRun { len: writer.len, blocks, _memory: writer.memory }))
    }

    pub fn open(&self, run: &SortedRun) -> Result<Reader, Halt> {
        let source = match &run.blocks {
            Blocks::Memory(blocks) => Source::Memory { blocks: blocks.clone(), begun: 0 },
            Blocks::File(file) => Source::File(file.open(self.sizes.file_buffer)?),
        };
        Reader::new(source, self.form, self.sizes.largest_block)
    }

    /// The layer that an earlier search left in the folder, if there is one. Its length is
    /// not known until it has been read.
    pub fn find_saved(&self, depth: usize) -> Result<Option<SortedRun>, Halt> {
        let Some(folder) = &self.folder else { return Ok(None) };
        let Some(file) = folder.find_layer(depth)? else { return Ok(None) };
        Ok(Some(SortedRun { len: 0, blocks: Blocks::File(file), _memory: self.charge()? }))
    }

    /// Accepts the saved layer at `depth`, which `reader` has read to its end.
    pub fn adopt(&mut self, depth: usize, reader: &Reader) -> Result<Arc<SortedRun>, Halt> {
        let run = self.find_saved(depth)?.ok_or(FolderError::Damaged { depth })?;
        self.largest_block = self.largest_block.max(reader.largest_block);
        Ok(Arc::new(SortedRun { len: reader.footer.len, ..run }))
    }
}

enum Sink {
    Memory(Vec<Box<[u8]>>),
    File(FileWriter),
}

pub(super) struct Writer {
    block: Vec<u8>,
    last: Record,
    len: u64,
    largest_block: usize,
    form: Form,
    sizes: Sizes,
    sink: Sink,
    memory: Charge,
}

impl Writer {
    /// Records must come in order. Of those with one identity, the first is kept.
    #[inline(always)]
    pub fn push(&mut self, record: &Record) -> Result<(), Halt> {
        if self.len > 0 && self.last.cmp_identity(record).is_eq() {
            return Ok(());
        }
        let most = record.bytes.len() + CODE_OVERHEAD;
        if self.block.len() + most > self.block.capacity() {
            self.begin_block(most)?;
        }
        self.last.encode(record, self.form, &mut self.block);
        self.len += 1;
        Ok(())
    }

    #[cold]
    fn begin_block(&mut self, room: usize) -> Result<(), Halt> {
        if room > self.sizes.largest_block {
            return Err(Limit::Memory.into());
        }
        self.end_block()?;
        self.last.clear();
        Ok(self
            .block
            .try_reserve_exact(room.max(self.sizes.block))
            .map_err(|_| Limit::Allocation)?)
    }

    fn end_block(&mut self) -> Result<(), Halt> {
        self.largest_block = self.largest_block.max(self.block.capacity());
        match &mut self.sink {
            _ if self.block.is_empty() => {}
            Sink::File(file) => file.write_block(&self.block)?,
            Sink::Memory(blocks) => {
                self.memory.add(self.block.len() + BLOCK_OVERHEAD)?;
                let mut copy = Vec::new();
                let reserved = copy.try_reserve_exact(self.block.len()).and(blocks.try_reserve(1));
                reserved.map_err(|_| Limit::Allocation)?;
                copy.extend_from_slice(&self.block);
                blocks.push(copy.into());
            }
        }
        self.block.clear();
        Ok(())
    }
}

/// Where a reader gets its blocks. It does not hold the folder, whose lock it may outlive.
enum Source {
    Memory { blocks: Arc<[Box<[u8]>]>, begun: usize },
    File(FileReader),
}

/// Reads a run from its first state to its last.
pub(super) struct Reader {
    head: Record,
    is_done: bool,
    form: Form,
    /// The current block, or a piece of it if it was written under a higher memory limit.
    window: Vec<u8>,
    position: usize,
    /// The most bytes that the window may hold.
    room: usize,
    /// How many bytes of the current block come after the window.
    left: usize,
    source: Source,
    /// The largest block so far.
    largest_block: usize,
    /// That of a file, once it is read to its end.
    pub footer: Footer,
}

impl Reader {
    fn new(source: Source, form: Form, room: usize) -> Result<Self, Halt> {
        let mut reader = Self {
            head: Record::default(),
            is_done: false,
            form,
            window: Vec::new(),
            position: 0,
            room,
            left: 0,
            source,
            largest_block: 0,
            footer: Footer::default(),
        };
        reader.advance().map(|()| reader)
    }

    /// The least state that has not been passed.
    #[inline]
    pub fn head(&self) -> Option<&Record> {
        (!self.is_done).then_some(&self.head)
    }

    /// Passes the head. After an error the reader is of no further use.
    #[inline(always)]
    pub fn advance(&mut self) -> Result<(), Halt> {
        let start = self.position;
        match self.head.decode(self.form, &self.window, &mut self.position) {
            Some(()) => Ok(()),
            None => self.advance_beyond_window(start),
        }
    }

    /// Passes a window, whose checksum has been tested, without decoding it.
    /// From then on, the head only tells whether the run has ended.
    pub fn skip_window(&mut self) -> Result<(), Halt> {
        self.window.clear();
        self.fill()
    }

    /// Decodes a state whose code begins at `start`, and does not end within the window.
    #[cold]
    fn advance_beyond_window(&mut self, start: usize) -> Result<(), Halt> {
        self.window.drain(..start);
        loop {
            self.fill()?;
            if self.is_done
                || self.head.decode(self.form, &self.window, &mut self.position).is_some()
            {
                return Ok(());
            }
        }
    }

    /// Adds as much to the window as fits, from the current block or else from the next.
    fn fill(&mut self) -> Result<(), Halt> {
        if self.left == 0 {
            self.begin_block()?;
        }
        if self.is_done {
            return Ok(());
        }
        // A file's checksum takes eight bytes at a time, so only a block's last piece may be odd.
        let (kept, free) = (self.window.len(), self.room - self.window.len());
        let len = if self.left <= free { self.left } else { free / 8 * 8 };
        if len == 0 || self.head.bytes.len() > self.room {
            return Err(Limit::Memory.into());
        }
        self.window.try_reserve_exact(len).map_err(|_| Limit::Allocation)?;
        match &mut self.source {
            Source::Memory { blocks, begun } => {
                let block = &blocks[*begun - 1];
                self.window.extend_from_slice(&block[block.len() - self.left..][..len]);
            }
            Source::File(file) => {
                self.window.resize(kept + len, 0);
                file.read(&mut self.window[kept..], len == self.left)?;
            }
        }
        (self.position, self.left) = (0, self.left - len);
        Ok(())
    }

    fn begin_block(&mut self) -> Result<(), Halt> {
        self.left = match &mut self.source {
            Source::Memory { blocks, begun } => {
                *begun += 1;
                blocks.get(*begun - 1).map_or(0, |block| block.len())
            }
            // The block before has ended in the middle of a state.
            Source::File(file) if !self.window.is_empty() => return Err(file.damaged()),
            Source::File(file) => file.begin_block(self.room, &mut self.footer)?,
        };
        self.head.clear();
        (self.is_done, self.largest_block) = (self.left == 0, self.largest_block.max(self.left));
        Ok(())
    }
}
