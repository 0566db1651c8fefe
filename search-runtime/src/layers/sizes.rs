//! Divides the memory limit among the buffers of one layer.

use crate::problem::Limit;

/// A larger buffer of children is slower, since its sort no longer runs in the cache.
const BEST_BUFFER: usize = 4 << 20;
const LARGEST_BLOCK: usize = 4 << 10;
const SMALLEST_BLOCK: usize = 32;
const LARGEST_FILE_BUFFER: usize = 32 << 10;
/// What a reader or a writer takes beside its buffers.
const STREAM_OVERHEAD: usize = 256;
/// A merge needs two sources, two runs of earlier states and a writer. The parents' reader is the sixth.
const FEWEST_STREAMS: usize = 6;
/// Each source is an open file, and some systems allow only 256 of those.
const LARGEST_FAN_IN: usize = 64;

/// The bytes that each part of the search may take. A *stream* is an open reader or writer.
#[derive(Clone, Copy, Default)]
pub(super) struct Sizes {
    /// The buffer of children is sorted and written out at this size.
    pub buffer: usize,
    /// One state that is larger than `buffer` may still take this much.
    pub largest_buffer: usize,
    /// A writer ends a block at this size.
    pub block: usize,
    /// No larger block is written, even for one large state, and a reader takes one in pieces.
    pub largest_block: usize,
    pub file_buffer: usize,
    /// What all sorted runs together may hold in memory.
    pub runs: usize,
    streams: usize,
}

/// How many runs one merge may read.
#[derive(Clone, Copy)]
pub(super) struct FanIn {
    pub sources: usize,
    /// Runs of earlier states, each of which every new state is compared with.
    pub earlier: usize,
}

impl Sizes {
    /// `runs` is what the sorted runs hold already.
    pub fn new(limit: usize, runs: usize, is_in_folder: bool) -> Result<Self, Limit> {
        let left = limit.checked_sub(runs).ok_or(Limit::Memory)?;
        // Without a folder, most of the memory must stay free for the runs themselves.
        let (largest_buffer, streams) =
            if is_in_folder { (left / 2, left / 4) } else { (left / 8, left / 8) };
        let buffer = largest_buffer.min(BEST_BUFFER);
        let block = (streams / 512).clamp(SMALLEST_BLOCK, LARGEST_BLOCK);
        let file_buffer = if is_in_folder { (streams / 256).min(LARGEST_FILE_BUFFER) } else { 0 };
        let largest_block =
            (streams / FEWEST_STREAMS).saturating_sub(STREAM_OVERHEAD + file_buffer) / 3;
        if largest_block < 2 * block {
            return Err(Limit::Memory);
        }
        let runs = limit - largest_buffer - streams;
        Ok(Self { buffer, largest_buffer, block, largest_block, file_buffer, runs, streams })
    }

    /// A stream holds a block, and a record whose buffer may be twice as large as a block.
    pub fn stream(&self, block: usize) -> usize {
        STREAM_OVERHEAD + self.file_buffer + 3 * block.min(self.largest_block)
    }

    /// The fan-in for runs whose blocks take up to `block` bytes.
    pub fn fan_in(&self, block: usize) -> FanIn {
        let streams = (self.streams / self.stream(block)).max(FEWEST_STREAMS);
        let earlier = (streams / 4).clamp(2, 4);
        FanIn { sources: (streams - earlier - 2).min(LARGEST_FAN_IN), earlier }
    }
}
