//! Dijkstra's algorithm with no nodes: one cell for each state, and an open list of states.

use super::cells::Cells;
use crate::engine::{Counts, Gauges, Run, break_on};
use crate::problem::arithmetic::{Total, is_compensated};
use crate::problem::{Cost, Fault, Invalid, Limit, Problem, ScalarCost, Stop, is_indexed};
use crate::store::table::checked_len;
use crate::store::table::mix;
use crate::store::{Budget, bytes_of};
use alloc::collections::BTreeMap;
use alloc::vec::Vec;

/// A bucket is made of chunks, so that it frees its memory as it drains.
const CHUNK: usize = 1 << 12;
/// So many children wait for their cells together.
const BATCH: usize = 64;
/// About what a map takes for an entry.
const BUCKET_BYTES: usize = 64;

/// How one flood goes.
#[derive(Clone, Copy)]
pub(super) struct Course {
    pub is_backward: bool,
    /// It ends with the first cost at which it has expanded so many states.
    pub enough: u64,
}

impl Course {
    pub const FORWARD: Self = Self { is_backward: false, enough: u64::MAX };
    pub const BACKWARD: Self = Self { is_backward: true, ..Self::FORWARD };
}

pub(super) struct Flooded {
    pub cells: Cells,
    /// A hash of the starts and of the steps taken, whatever their order.
    pub digest: u64,
}

struct Flood<'a, P: Problem, O> {
    run: &'a mut Run<P, O>,
    cells: Cells,
    /// What rounding took from each float cost.
    residues: Vec<P::Cost>,
    /// The states of the cost being expanded, and those of each greater one.
    current: (u64, Vec<Vec<P>>),
    later: BTreeMap<u64, Vec<Vec<P>>>,
    open_bytes: usize,
    batch: Vec<(P, usize, Total<P::Cost>)>,
    digest: u64,
}

/// The number of states, if the problem allows a table.
pub(super) fn table_len<P: Problem>(context: &P::Context<'_>) -> Result<usize, Invalid> {
    if !is_indexed::<P>() {
        Err(Invalid::Setting(
            "a table needs numbered states; give each field a small `range`, or add `index`",
        ))
    } else if P::MAXIMIZES || P::HAS_PATH_COST {
        Err(Invalid::Setting(
            "a table holds least sums of step costs, so it rules out `maximize` and `path_cost`",
        ))
    } else {
        checked_len(P::state_count(context))
    }
}

/// The least cost between the starts and every state. `visit` sees each state once, nearest first.
pub(super) fn flood<P: Problem<Cost: ScalarCost>, O>(
    starts: Vec<P>,
    course: Course,
    run: &mut Run<P, O>,
    context: &P::Context<'_>,
    mut visit: impl FnMut(&P, usize, &mut Budget) -> Result<usize, Limit>,
) -> Result<Flooded, Stop<P::Error>> {
    let len = table_len::<P>(context).map_err(Stop::Invalid)?;
    let mut budget = run.budget(0).map_err(Stop::Limit)?;
    let cells = Cells::new(len, 1, &mut budget).map_err(Stop::Limit)?;
    let residues = budget
        .filled(Cost::ZERO, if is_compensated::<P>() { len } else { 0 })
        .map_err(Stop::Limit)?;
    let (current, later, batch) = ((0, Vec::new()), BTreeMap::new(), Vec::new());
    let mut flood = Flood {
        run,
        cells,
        residues,
        current,
        later,
        open_bytes: 0,
        batch,
        digest: mix(0, len as u64),
    };
    for start in starts {
        flood.offer(u64::MAX, (Total::ZERO, Cost::ZERO), start, context)?;
    }
    let mut expanded = 0;
    loop {
        let Some(state) = flood.pop() else {
            if !flood.batch.is_empty() {
                flood.relax()?;
            } else if let Some(next) = flood.later.pop_first().filter(|_| expanded < course.enough)
            {
                (flood.current, flood.open_bytes) = (next, flood.open_bytes - BUCKET_BYTES);
            } else {
                return Ok(Flooded { cells: flood.cells, digest: flood.digest });
            }
            continue;
        };
        let index = P::state_index(&state, context);
        // A cheaper way may have been found since it was queued.
        if !P::UNIFORM_COST && flood.cells.get(index) != Some(flood.current.0) {
            flood.run.counts.gone += 1;
            continue;
        }
        let mut budget = flood.budget().map_err(Stop::Limit)?;
        flood.run.held_elsewhere += visit(&state, index, &mut budget).map_err(Stop::Limit)?;
        flood.expand((state, index), course.is_backward, context)?;
        expanded += 1;
    }
}

impl<P: Problem<Cost: ScalarCost>, O> Flood<'_, P, O> {
    #[inline(always)]
    fn bytes(&self) -> usize {
        self.cells.bytes() + bytes_of(&self.residues) + bytes_of(&self.batch) + self.open_bytes
    }

    #[inline(always)]
    fn budget(&self) -> Result<Budget, Limit> {
        if self.run.poller.limits.memory.is_some() {
            self.run.budget(self.bytes())
        } else {
            Ok(Budget::unlimited())
        }
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<P> {
        loop {
            let chunk = self.current.1.last_mut()?;
            if let Some(state) = chunk.pop() {
                return Some(state);
            }
            self.open_bytes -= bytes_of(chunk);
            self.current.1.pop();
        }
    }

    #[inline(always)]
    fn expand(
        &mut self,
        (state, index): (P, usize),
        is_backward: bool,
        context: &P::Context<'_>,
    ) -> Result<(), Stop<P::Error>> {
        let cost = P::Cost::from_code(self.current.0);
        if self.run.counts.expanded >= self.run.poller.poll_at {
            let gauges = Gauges { bytes: self.bytes(), ..Gauges::default() };
            let (poller, counts): (_, &Counts) = (&mut self.run.poller, &self.run.counts);
            poller.poll(counts, false, || (gauges, Some(cost)))?;
        }
        self.run.poller.may_generate(&self.run.counts)?;
        self.run.counts.expanded += 1;
        let from = Total { cost, residue: self.residues.get(index).copied().unwrap_or(Cost::ZERO) };
        let (source, mut outcome) = (mix(1, index as u64), Ok(()));
        let offer =
            |_, next, step| break_on(self.offer(source, (from, step), next, context), &mut outcome);
        let made = if is_backward {
            P::__for_each_parent(&state, context, offer)
        } else {
            P::for_each_child(&state, context, offer)
        };
        made.map_err(Stop::Failed)?;
        outcome?;
        if self.batch.len() >= BATCH {
            self.relax()?;
        }
        Ok(())
    }

    #[inline(always)]
    fn offer(
        &mut self,
        source: u64,
        (from, step): (Total<P::Cost>, P::Cost),
        state: P,
        context: &P::Context<'_>,
    ) -> Result<(), Fault> {
        let Some(total) = from.plus::<P>(step)? else { return Ok(()) };
        P::validate_state(&state)?;
        let (index, len) = (P::state_index(&state, context), self.cells.len());
        if index >= len {
            return Err(Invalid::IndexOutOfRange { index, len }.into());
        }
        self.cells.prefetch(index);
        self.digest = self
            .digest
            .wrapping_add(mix(source ^ index as u64, step.to_code().unwrap_or(0).rotate_left(32)));
        if self.batch.len() == self.batch.capacity() {
            self.budget()?.room_for(&mut self.batch, 1)?;
        }
        self.batch.push((state, index, total));
        Ok(())
    }

    /// Queues those of the batch that are cheaper than their cells.
    #[inline(never)]
    fn relax(&mut self) -> Result<(), Fault> {
        let mut batch = core::mem::take(&mut self.batch);
        for (state, index, total) in batch.drain(..) {
            // Compensation may take a sum a rounding below its parent's.
            let code = total.cost.to_code().ok_or(Invalid::CostOverflow)?.max(self.current.0);
            if self.cells.get(index).is_some_and(|known| known <= code) {
                self.run.counts.duplicates += 1;
                continue;
            }
            if !self.cells.fits(code) {
                self.cells = self.cells.refitted(1, code, &mut self.budget()?)?;
            }
            self.cells.set(index, code);
            self.residues.get_mut(index).into_iter().for_each(|residue| *residue = total.residue);
            self.push(state, code)?;
        }
        self.batch = batch;
        Ok(())
    }

    #[inline(always)]
    fn push(&mut self, state: P, code: u64) -> Result<(), Limit> {
        let mut budget = self.budget()?;
        let chunks = match code == self.current.0 {
            true => &mut self.current.1,
            false => self.later.entry(code).or_insert_with(|| {
                self.open_bytes += BUCKET_BYTES;
                Vec::with_capacity(1)
            }),
        };
        if chunks.last().is_none_or(|chunk| chunk.len() == chunk.capacity()) {
            let mut chunk = Vec::new();
            budget.reserve(
                &mut chunk,
                chunks.last().map_or(2, |last| (4 * last.len()).clamp(2, CHUNK)),
            )?;
            self.open_bytes += bytes_of(&chunk);
            chunks.push(chunk);
        }
        let last = chunks.len() - 1;
        chunks[last].push(state);
        self.run.counts.added += 1;
        Ok(())
    }
}
