//! Turns the children of one layer into the next layer, by an external merge sort.

use super::Halt;
use super::buffer::Buffer;
use super::merge::Merge;
use super::record::{Form, Record};
use super::sorted_run::{RunStore, SortedRun};
use crate::problem::Limit;
use alloc::sync::Arc;
use alloc::vec::Vec;

/// What becomes of the run that a merge writes.
#[derive(Clone, Copy)]
enum Purpose {
    /// It replaces this many of the last runs of children.
    Children(usize),
    /// It replaces this many of the last runs of earlier states.
    Earlier(usize),
    Layer,
}

/// The children so far: the latest in a buffer, and the others in sorted runs.
pub(super) struct Children {
    depth: usize,
    buffer: Buffer,
    runs: Vec<Arc<SortedRun>>,
    /// For each run, how many merges its states have been through.
    levels: Vec<u32>,
    merge: Option<(Merge, Purpose)>,
}

impl Children {
    pub fn new(depth: usize) -> Self {
        Self { depth, buffer: Buffer::default(), runs: Vec::new(), levels: Vec::new(), merge: None }
    }

    /// The memory that the search holds while it has these children.
    pub fn bytes(&self, store: &RunStore) -> usize {
        self.buffer.bytes()
            + store.bytes(1 + self.merge.as_ref().map_or(0, |(merge, _)| merge.streams()))
    }

    /// The number of sorted runs.
    pub fn runs(&self) -> usize {
        self.runs.len()
    }

    /// Adds a child. A full buffer first becomes a run.
    #[inline]
    pub fn push(&mut self, child: &Record, form: Form, store: &mut RunStore) -> Result<(), Halt> {
        if self.buffer.try_push(child, form) {
            Ok(())
        } else {
            self.make_room_and_push(child, store)
        }
    }

    #[cold]
    fn make_room_and_push(&mut self, child: &Record, store: &mut RunStore) -> Result<(), Halt> {
        while !self.buffer.try_push(child, store.form) {
            if !self.buffer.grow(child, store.form, &store.sizes)? {
                if self.buffer.is_empty() {
                    return Err(Limit::Memory.into());
                }
                self.spill(store)?;
            }
        }
        Ok(())
    }

    fn spill(&mut self, store: &mut RunStore) -> Result<(), Halt> {
        let mut writer = store.create(self.depth)?;
        self.buffer.drain_into(&mut writer)?;
        self.runs.push(store.finish(writer, None)?);
        self.levels.push(0);
        Ok(())
    }

    /// Merges for a short while if a full merge's worth of runs have one level, and tells
    /// whether it did. The number of runs thus grows only with the logarithm of the layer.
    pub fn merge_level(&mut self, store: &mut RunStore) -> Result<bool, Halt> {
        if self.merge.is_none() {
            let (count, last) = (store.fan_in().sources, self.levels.last());
            if self.levels.iter().rev().take_while(|&level| Some(level) <= last).count() < count {
                return Ok(false);
            }
            self.begin(Purpose::Children(count), &[], store)?;
        }
        self.advance(&mut Vec::new(), None, store).map(|_| true)
    }

    /// Once all children are in, each call merges for a short while, until one gives the
    /// layer. That leaves out the states in `earlier`, whose runs may be merged on the way.
    pub fn merge_all(
        &mut self,
        earlier: &mut Vec<Arc<SortedRun>>,
        digest: u64,
        store: &mut RunStore,
    ) -> Result<Option<Arc<SortedRun>>, Halt> {
        if self.merge.is_none() {
            if !self.buffer.is_empty() {
                self.spill(store)?;
            }
            self.buffer = Buffer::default();
            let fan_in = store.fan_in();
            let to_merge = |len: usize, most: usize| (len - most + 1).min(fan_in.sources);
            let purpose = if self.runs.len() > fan_in.sources {
                Purpose::Children(to_merge(self.runs.len(), fan_in.sources))
            } else if earlier.len() > fan_in.earlier {
                earlier.sort_unstable_by_key(|run| core::cmp::Reverse(run.len));
                Purpose::Earlier(to_merge(earlier.len(), fan_in.earlier))
            } else {
                Purpose::Layer
            };
            self.begin(purpose, earlier, store)?;
        }
        self.advance(earlier, Some(digest), store)
    }

    fn begin(
        &mut self,
        purpose: Purpose,
        earlier: &[Arc<SortedRun>],
        store: &RunStore,
    ) -> Result<(), Halt> {
        let (sources, excluded) = match purpose {
            Purpose::Children(count) => (&self.runs[self.runs.len() - count..], &[][..]),
            Purpose::Earlier(count) => (&earlier[earlier.len() - count..], &[][..]),
            Purpose::Layer => (&self.runs[..], earlier),
        };
        self.merge = Some((Merge::new(sources, excluded, self.depth, store)?, purpose));
        Ok(())
    }

    /// The sources of a merge stay in their list until it is complete, so an error loses no earlier state.
    fn advance(
        &mut self,
        earlier: &mut Vec<Arc<SortedRun>>,
        digest: Option<u64>,
        store: &mut RunStore,
    ) -> Result<Option<Arc<SortedRun>>, Halt> {
        let is_complete = self.merge.as_mut().map_or(Ok(false), |(merge, _)| merge.advance())?;
        let Some((Merge { writer, .. }, purpose)) = self.merge.take_if(|_| is_complete) else {
            return Ok(None);
        };
        match purpose {
            Purpose::Children(count) => {
                let first = self.runs.len() - count;
                self.runs.splice(first.., [store.finish(writer, None)?]);
                self.levels.truncate(first + 1);
                self.levels[first] += 1;
            }
            Purpose::Earlier(count) => {
                earlier.splice(earlier.len() - count.., [store.finish(writer, None)?]);
            }
            Purpose::Layer => return store.finish(writer, digest).map(Some),
        }
        Ok(None)
    }
}
