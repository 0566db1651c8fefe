//! Saves tables and landmarks, and loads them for the problem that they were built for.

use super::cells::Cells;
use super::dijkstra::table_len;
use super::distances::Origin;
use super::rows::{Entries, Rows};
use super::{Distances, Landmarks};
use crate::file::{self, LoadError, Loader, Magic};
use crate::problem::{Limit, Problem, ScalarCost, Stop};
use crate::solver::SolverBuilder;
use crate::store::table::Checksum;
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::hash::Hash;
use core::marker::PhantomData;
use core::num::NonZeroUsize;
use std::io::{self, Read, Write};

/// Tells cost types apart by how they are coded. `usize` counts as `u64` everywhere.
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
        let (Origin { len, is_backward, digest }, width) = (self.origin, self.cells.width());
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
        let len = table_len::<P>(&self.query.context).map_err(Stop::Invalid)?;
        let (loader, [saved_len, stride, width, is_backward, cost, saved_key, digest]) =
            Loader::open(reader, Magic::Distances)?;
        let origin = Origin { len, is_backward: is_backward != 0, digest };
        if [saved_len, cost, saved_key] != [len as u64, cost_tag::<P::Cost>(), Checksum::of(key)]
            || self.digest(origin.is_backward)? != digest
        {
            return Err(LoadError::OtherProblem);
        }
        let stride = usize::try_from(stride)
            .ok()
            .and_then(NonZeroUsize::new)
            .filter(|_| matches!(width, 1 | 2 | 4 | 8));
        let (stride, width) = (stride.ok_or(LoadError::Damaged)?, width as usize);
        let mut cells = Cells::new(len.div_ceil(stride.get()), width, &mut self.run.budget(0)?)?;
        loader.cells((cells.len(), width), |index, cell| cells.set(index, cell.wrapping_sub(1)))?;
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
        let len = table_len::<P>(&self.query.context).map_err(Stop::Invalid)?;
        let (loader, [saved_len, count, columns, kind, is_symmetric, slack, cost, digest]) =
            Loader::open(reader, Magic::Landmarks)?;
        if [saved_len, cost] != [len as u64, cost_tag::<P::Cost>()] {
            return Err(LoadError::OtherProblem);
        }
        if count > saved_len || columns > 2 * count + 4 {
            return Err(LoadError::Damaged);
        }
        let (count, columns, budget) = (count as usize, columns as usize, &mut self.run.budget(0)?);
        let cells = len
            .checked_mul(columns)
            .filter(|cells| cells.checked_add(count).is_some())
            .ok_or(Limit::Allocation)?;
        let entries = match kind {
            0 => Entries::Narrow(budget.filled(0.0, cells)?),
            1 => Entries::Float(budget.filled(0.0, cells)?),
            _ => Entries::Wide(budget.filled(0, cells)?),
        };
        let mut rows = Rows {
            entries,
            len,
            columns,
            is_symmetric: is_symmetric != 0,
            slack: f64::from_bits(slack),
        };
        let mut chosen = Vec::new();
        loader.cells((count + cells, rows.width()), |place, cell| {
            match (place.checked_sub(count), &mut rows.entries) {
                (None, _) => chosen.push(cell as usize),
                (Some(place), Entries::Narrow(entries)) => {
                    entries[place] = f32::from_bits(cell as u32)
                }
                (Some(place), Entries::Float(entries)) => entries[place] = f64::from_bits(cell),
                (Some(place), Entries::Wide(entries)) => entries[place] = cell as i64,
            }
        })?;
        self.run.held_elsewhere = cells * rows.width();
        self.run.poller.resume();
        let own = self.survey().and_then(|survey| self.digest_of(&survey, &chosen));
        self.run.poller.suspend();
        if own? == digest {
            Ok(Landmarks { rows, chosen, digest, state: PhantomData })
        } else {
            Err(LoadError::OtherProblem)
        }
    }
}
