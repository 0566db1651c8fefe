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

#[derive(Clone)]
enum Blocks {
    Memory(Arc<[Box<[u8]>]>),
    File(Arc<RunFile>),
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
        let sizes = Sizes::new(limit, self.bytes(0), self.folder.is_some())?;
        if self.largest_block > sizes.largest_block {
            return Err(Limit::Memory);
        }
        self.sizes = sizes;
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
        let footer = Footer { len: writer.len, digest: digest.unwrap_or(0) };
        let blocks = match writer.sink {
            Sink::Memory(blocks) => Blocks::Memory(blocks.into()),
            Sink::File(file) => Blocks::File(Arc::new(file.finish(footer, digest.is_some())?)),
        };
        Ok(Arc::new(SortedRun { len: footer.len, blocks, _memory: writer.memory }))
    }

    pub fn open(&self, run: &SortedRun) -> Result<Reader, Halt> {
        self.open_blocks(run.blocks.clone())
    }

    /// Opens the layer that an earlier search left in the folder, if there is one.
    pub fn open_saved(&self, depth: usize) -> Result<Option<Reader>, Halt> {
        let Some(folder) = &self.folder else { return Ok(None) };
        folder
            .find_layer(depth)?
            .map(|file| self.open_blocks(Blocks::File(Arc::new(file))))
            .transpose()
    }

    /// Accepts the layer that `reader` has read to its end.
    pub fn adopt(&mut self, reader: &Reader) -> Result<Arc<SortedRun>, Halt> {
        self.largest_block = self.largest_block.max(reader.block.capacity());
        let (len, blocks) = (reader.footer.len, reader.blocks.clone());
        Ok(Arc::new(SortedRun { len, blocks, _memory: self.charge()? }))
    }

    fn open_blocks(&self, blocks: Blocks) -> Result<Reader, Halt> {
        let file = match &blocks {
            Blocks::Memory(_) => None,
            Blocks::File(file) => Some(file.open(&self.sizes)?),
        };
        let mut reader = Reader {
            head: Record::default(),
            is_done: false,
            form: self.form,
            block: Vec::new(),
            position: 0,
            blocks,
            blocks_read: 0,
            file,
            footer: Footer::default(),
        };
        reader.advance().map(|()| reader)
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

/// Reads a run from its first state to its last.
pub(super) struct Reader {
    head: Record,
    is_done: bool,
    form: Form,
    block: Vec<u8>,
    position: usize,
    blocks: Blocks,
    blocks_read: usize,
    file: Option<FileReader>,
    /// That of a file, once it is read to its end.
    pub footer: Footer,
}

impl Reader {
    /// The least state that has not been passed.
    #[inline]
    pub fn head(&self) -> Option<&Record> {
        (!self.is_done).then_some(&self.head)
    }

    /// Passes the head. After an error the reader is of no further use.
    #[inline(always)]
    pub fn advance(&mut self) -> Result<(), Halt> {
        if self.position == self.block.len() {
            self.next_block()?;
            if self.is_done {
                return Ok(());
            }
        }
        let decoded = self.head.decode(self.form, &self.block, &mut self.position);
        decoded.ok_or_else(|| self.damaged())
    }

    /// Passes the rest of the current block, whose checksum has been tested, without decoding it.
    pub fn skip_block(&mut self) -> Result<(), Halt> {
        self.position = self.block.len();
        self.advance()
    }

    #[cold]
    fn damaged(&self) -> Halt {
        FolderError::Damaged { depth: self.file.as_ref().map_or(0, FileReader::depth) }.into()
    }

    #[cold]
    fn next_block(&mut self) -> Result<(), Halt> {
        self.block.clear();
        self.head.clear();
        if let Some(file) = &mut self.file {
            self.footer = file.read_block(&mut self.block)?.unwrap_or_default();
        } else if let Blocks::Memory(blocks) = &self.blocks
            && let Some(block) = blocks.get(self.blocks_read)
        {
            self.block.try_reserve_exact(block.len()).map_err(|_| Limit::Allocation)?;
            self.block.extend_from_slice(block);
            self.blocks_read += 1;
        }
        (self.position, self.is_done) = (0, self.block.is_empty());
        Ok(())
    }
}
