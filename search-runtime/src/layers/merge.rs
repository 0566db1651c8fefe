//! Merges sorted runs into one, without repeats and without the states of earlier layers.

use super::Halt;
use super::record::Form;
use super::sorted_run::{Reader, RunStore, SortedRun, Writer};
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::cmp::Ordering;

/// A merge returns to its caller after reading so many states, so that it can be interrupted.
const STRIDE: usize = 1 << 12;

/// A source in the heap, with a copy of its head's word.
#[derive(Clone, Copy)]
struct Head {
    word: u64,
    source: usize,
}

pub(super) struct Merge {
    sources: Vec<Reader>,
    /// A binary heap of the sources that have states left, the least first.
    heap: Vec<Head>,
    earlier: Vec<Reader>,
    form: Form,
    pub writer: Writer,
}

impl Merge {
    pub fn new(
        sources: &[Arc<SortedRun>],
        earlier: &[Arc<SortedRun>],
        depth: usize,
        store: &RunStore,
    ) -> Result<Self, Halt> {
        let open = |runs: &[Arc<SortedRun>]| {
            let mut readers = Vec::with_capacity(runs.len());
            runs.iter().try_for_each(|run| store.open(run).map(|reader| readers.push(reader)))?;
            Ok::<_, Halt>(readers)
        };
        let (sources, earlier) = (open(sources)?, open(earlier)?);
        let heads = sources.iter().enumerate();
        let heads = heads.filter_map(|(source, run)| Some(Head { word: run.head()?.word, source }));
        let (heap, writer) = (heads.collect(), store.create(depth)?);
        let mut merge = Self { sources, heap, earlier, form: store.form, writer };
        (0..merge.heap.len()).rev().for_each(|place| merge.sift_down(place));
        Ok(merge)
    }

    /// How many readers and writers it holds.
    pub fn streams(&self) -> usize {
        self.sources.len() + self.earlier.len() + 1
    }

    /// Merges for a short while, and tells whether the merge is complete.
    pub fn advance(&mut self) -> Result<bool, Halt> {
        let mut read = 0;
        while let Some(&Head { source, .. }) = self.heap.first() {
            let reader = &mut self.sources[source];
            let Some(least) = reader.head() else {
                unreachable!("an empty source leaves the heap")
            };
            let mut is_new = true;
            for earlier in &mut self.earlier {
                while let Some(known) = earlier.head() {
                    match known.cmp_identity(least) {
                        Ordering::Less if read >= STRIDE => return Ok(false),
                        Ordering::Less => earlier.advance()?,
                        order => {
                            is_new &= order.is_gt();
                            break;
                        }
                    }
                    read += 1;
                }
            }
            if is_new {
                self.writer.push(least)?;
            }
            reader.advance()?;
            match reader.head() {
                Some(next) => self.heap[0].word = next.word,
                None => _ = self.heap.swap_remove(0),
            }
            self.sift_down(0);
            read += 1;
            if read >= STRIDE {
                return Ok(false);
            }
        }
        Ok(true)
    }

    // Forcing this, `Reader::advance` and `Writer::push` inline saves instructions in every merge.
    #[inline(always)]
    fn sift_down(&mut self, mut place: usize) {
        while let Some(&left) = self.heap.get(2 * place + 1) {
            let is_right_less =
                self.heap.get(2 * place + 2).is_some_and(|&right| self.is_before(right, left));
            let child = 2 * place + 1 + usize::from(is_right_less);
            if !self.is_before(self.heap[child], self.heap[place]) {
                return;
            }
            self.heap.swap(place, child);
            place = child;
        }
    }

    #[inline]
    fn is_before(&self, a: Head, b: Head) -> bool {
        if self.form == Form::Number || a.word != b.word {
            return a.word < b.word;
        }
        let heads = self.sources[a.source].head().zip(self.sources[b.source].head());
        heads.is_some_and(|(a, b)| a.is_before(b))
    }
}
