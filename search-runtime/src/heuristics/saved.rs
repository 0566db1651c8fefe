//! Saves tables and landmarks, and loads them for the problem that they were built for.
//!
//! A file has the frame of `crate::file`. Its kind is `SRCHDIST` or `SRCHLAND`, at version 1. The
//! header has the dimensions, the cost type and hashes of the problem, and the body is numbers of
//! one width.

use super::cells::Cells;
use super::distances::Origin;
use super::explorer::{Direction, Explorer};
use super::rows::{Entries, Rows};
use super::{Distances, Landmarks};
use crate::file::{self, LoadError, Loader, Magic};
use crate::problem::{Limit, Problem, ScalarCost, Stop};
use crate::solver::SolverBuilder;
use crate::store::Budget;
use crate::store::table::Checksum;
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::hash::Hash;
use core::marker::PhantomData;
use core::num::NonZeroUsize;
use std::io::{self, Read, Write};

/// The buffer through which a `Loader` reads its cells.
const LOADER_BYTES: usize = 64 << 10;

/// Tells cost types apart in a file. `usize` counts as `u64`, so that files are portable.
fn cost_tag<C: ScalarCost>() -> u64 {
    Checksum::of(&C::NAME.replace("size", "64"))
}

impl<P: Problem<Cost: ScalarCost>> Distances<P> {
    /// Writes the table in a versioned, portable form.
    ///
    /// `key` must stand for whatever the steps depend on, such as the map itself or
    /// a version of the rules. Loading compares it, and also the steps: all of them
    /// up to 2²⁰ indices, but beyond that only those near the starts.
    ///
    /// # Errors
    /// The writer failed.
    pub fn save(&self, writer: impl Write, key: &impl Hash) -> io::Result<()> {
        let (Origin { len, direction, digest }, width) = (self.origin, self.cells.width());
        let is_backward = direction == Direction::Backward;
        let shape = [len, self.stride.get().min(len.max(1)), width, is_backward.into()]
            .map(|number| number as u64);
        let header = [&shape[..], &[cost_tag::<P::Cost>(), Checksum::of(key), digest]].concat();
        let cells =
            (0..self.cells.len()).map(|index| self.cells.get(index).map_or(0, |code| code + 1));
        file::save(writer, (Magic::Distances, &header), (width, cells))
    }
}

impl<P: Problem<Cost: ScalarCost>> Landmarks<P> {
    /// Writes the landmarks in a versioned, portable form.
    ///
    /// # Errors
    /// The writer failed.
    pub fn save(&self, mut writer: impl Write) -> io::Result<()> {
        let Rows { entries, len, columns, is_symmetric, slack } = &self.rows;
        let (kind, cells): (usize, Box<dyn Iterator<Item = u64>>) = match entries {
            Entries::Narrow(entries) => {
                (0, Box::new(entries.iter().map(|entry| entry.to_bits().into())))
            }
            Entries::Float(entries) => (1, Box::new(entries.iter().map(|entry| entry.to_bits()))),
            Entries::Wide(entries) => (2, Box::new(entries.iter().map(|&entry| entry as u64))),
        };
        let shape = [*len, self.chosen.len(), *columns, kind, (*is_symmetric).into()]
            .map(|number| number as u64);
        let header = [&shape[..], &[slack.to_bits(), cost_tag::<P::Cost>(), self.digest]].concat();
        let chosen = self.chosen.iter().map(|&index| index as u64);
        file::save(
            &mut writer,
            (Magic::Landmarks, &header),
            (self.rows.width(), chosen.chain(cells)),
        )
    }
}

impl<'c, P: Problem<Cost: ScalarCost> + 'c, M, T, O, Q> SolverBuilder<'c, P, M, T, O, Q> {
    /// Reads a table that [`Distances::save`] wrote for these starts, this context
    /// and this `key`. It reads no further, so several tables can share a file.
    ///
    /// # Errors
    /// The file is truncated, damaged or another problem's.
    pub fn load_distances(
        mut self,
        reader: impl Read,
        key: &impl Hash,
    ) -> Result<Distances<P>, LoadError<P::Error>> {
        let mut explorer = Explorer::new(&mut self.run, &self.query.context).map_err(Stop::from)?;
        let len = explorer.len;
        let (loader, [saved_len, stride, width, is_backward, cost, saved_key, digest]) =
            Loader::open(reader, Magic::Distances)?;
        if [saved_len, cost, saved_key] != [len as u64, cost_tag::<P::Cost>(), Checksum::of(key)] {
            return Err(LoadError::OtherProblem);
        }
        let stride = usize::try_from(stride)
            .ok()
            .and_then(NonZeroUsize::new)
            .filter(|_| matches!(width, 1 | 2 | 4 | 8) && len > 0);
        let (stride, width) = (stride.ok_or(LoadError::Damaged)?, width as usize);
        let direction = if is_backward == 0 { Direction::Forward } else { Direction::Backward };

        let count = len.div_ceil(stride.get());
        let mut cells = Cells::new(0, width, &mut explorer.memory)?;
        explorer.read_cells(loader, count, width, |explorer, place, cell| {
            // The search for the digest needs a table of its own. It waits until the file has
            // proved to be more than a header, but not until a second whole table is in memory.
            if place == count / 16 && explorer.table_digest(direction)? != digest {
                return Err(LoadError::OtherProblem);
            }
            Ok(cells.push(cell, count, &mut explorer.memory)?)
        })?;
        let origin = Origin { len, direction, digest };
        Ok(Distances { cells, stride, origin, state: PhantomData })
    }

    /// Reads what [`Landmarks::save`] wrote for these starts and this context. It
    /// compares every step of the map, which takes two searches of it.
    ///
    /// # Errors
    /// The file is truncated, damaged or another problem's.
    pub fn load_landmarks(
        mut self,
        reader: impl Read,
    ) -> Result<Landmarks<P>, LoadError<P::Error>> {
        let mut explorer = Explorer::new(&mut self.run, &self.query.context).map_err(Stop::from)?;
        let len = explorer.len;
        let (loader, [saved_len, count, columns, kind, is_symmetric, slack, cost, digest]) =
            Loader::open(reader, Magic::Landmarks)?;
        if [saved_len, cost] != [len as u64, cost_tag::<P::Cost>()] {
            return Err(LoadError::OtherProblem);
        }
        if count > saved_len || columns > 2 * count + 4 {
            return Err(LoadError::Damaged);
        }
        let (count, columns) = (count as usize, columns as usize);
        let cells = len.checked_mul(columns).and_then(|entries| entries.checked_add(count));
        let cells = cells.ok_or(Limit::Allocation)?;
        let entries = match kind {
            0 => Entries::Narrow(Vec::new()),
            1 => Entries::Float(Vec::new()),
            2 => Entries::Wide(Vec::new()),
            _ => return Err(LoadError::Damaged),
        };
        let (is_symmetric, slack) = (is_symmetric != 0, f64::from_bits(slack));
        let (mut rows, mut chosen) =
            (Rows { entries, len, columns, is_symmetric, slack }, Vec::new());
        explorer.read_cells(loader, cells, rows.width(), |explorer, place, cell| {
            if place < count {
                Ok(explorer.memory.push_within(&mut chosen, cell as usize, count)?)
            } else {
                Ok(rows.entries.push(cell, cells - count, &mut explorer.memory)?)
            }
        })?;

        let (states, from_starts) = explorer.reach_from_starts()?;
        from_starts.cells.free(&mut explorer.memory);
        if explorer.landmarks_digest(states, from_starts.digest, &chosen)? != digest {
            return Err(LoadError::OtherProblem);
        }
        Ok(Landmarks { rows, chosen, digest, state: PhantomData })
    }
}

impl<P: Problem, O> Explorer<'_, '_, P, O> {
    /// Passes each of a file's `count` cells to `store`, with its place. Buffers grow only as
    /// cells arrive, so a header cannot claim memory that the file does not fill.
    fn read_cells(
        &mut self,
        loader: Loader<impl Read>,
        count: usize,
        width: usize,
        mut store: impl FnMut(&mut Self, usize, u64) -> Result<(), LoadError<P::Error>>,
    ) -> Result<(), LoadError<P::Error>> {
        self.memory =
            Budget::new(self.run.poller.limits.memory, self.memory.held() + LOADER_BYTES)?;
        let mut stored = Ok(());
        let read = loader.cells((count, width), |place, cell| {
            if stored.is_ok() {
                stored = store(self, place, cell);
            }
        });
        self.memory.release(LOADER_BYTES);
        stored.and(read)
    }
}

impl Entries {
    /// Appends an entry as a file stores it. There will be `most` entries in the end.
    #[inline]
    fn push(&mut self, cell: u64, most: usize, memory: &mut Budget) -> Result<(), Limit> {
        match self {
            Self::Narrow(entries) => memory.push_within(entries, f32::from_bits(cell as u32), most),
            Self::Float(entries) => memory.push_within(entries, f64::from_bits(cell), most),
            Self::Wide(entries) => memory.push_within(entries, cell as i64, most),
        }
    }
}
