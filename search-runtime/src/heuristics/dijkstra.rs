//! Dijkstra's algorithm without nodes: a table of distances, and an open list of states.
//!
//! The table holds each distance as its *code*, an integer that rises with the cost.
//! A float distance also has a *residue*, the part of the sum that rounding left out.
//! Paths are compared by both, or else a dearer step could pass for a tie at every stage.

use super::cells::{Cells, width_for};
use super::explorer::{Direction, Explorer};
use super::radix_heap::{Key, RadixHeap};
use crate::problem::arithmetic::Total;
use crate::problem::cost::Kind;
use crate::problem::{Cost, Fault, Invalid, Problem, ScalarCost, Stop};
use crate::store::table::mix;
use alloc::vec::Vec;
use core::mem::take;

/// A table with more indices than this does not fit the cache. `BATCH` children are then
/// collected before any is looked up, so that their cells are fetched at the same time.
const MAX_CACHED: usize = 1 << 20;
const BATCH: usize = 64;
/// The expansions after which a search with `only_near` stops.
const NEAR_EXPANSIONS: u64 = 1 << 14;

/// What one search is to do.
pub(super) struct Task<'a, P> {
    /// The states at distance zero; by default the query's starts.
    pub sources: Option<&'a [P]>,
    pub direction: Direction,
    /// Search only around the sources, for the digest of a large table. Saved files hold that
    /// digest, so the states that it covers must never change. They depend on `BATCH`, on the
    /// order of ties, and on comparing floats without their residues.
    pub only_near: bool,
    /// Receives each state that is reached, nearest first.
    pub reached: Option<&'a mut Vec<P>>,
}

impl<P> Task<'_, P> {
    pub fn new(direction: Direction) -> Self {
        Self { sources: None, direction, only_near: false, reached: None }
    }
}

/// The result of a search.
pub(super) struct Table {
    pub cells: Cells,
    /// A hash of the sources and of the steps that were followed, whatever their order.
    pub digest: u64,
}

/// A path that has just been generated.
struct Child<P: Problem> {
    state: P,
    index: usize,
    total: Total<P::Cost>,
}

struct Dijkstra<P: Problem, K> {
    cells: Cells,
    /// The least code that needs wider cells.
    code_limit: u64,
    /// Empty unless the cost is a float.
    residues: Vec<P::Cost>,
    compares_residues: bool,
    open: RadixHeap<K, P>,
    batch: Vec<Child<P>>,
    digest: u64,
}

pub(super) const fn is_float<C: Cost>() -> bool {
    matches!(C::KIND, Kind::Float)
}

impl<P: Problem<Cost: ScalarCost>, O> Explorer<'_, '_, P, O> {
    /// The least cost between the task's sources and every state.
    pub fn dijkstra(&mut self, task: Task<'_, P>) -> Result<Table, Stop<P::Error>> {
        if const { is_float::<P::Cost>() } {
            Dijkstra::<P, u128>::new(self, &task)?.run(self, task)
        } else {
            Dijkstra::<P, u64>::new(self, &task)?.run(self, task)
        }
    }
}

impl<P: Problem<Cost: ScalarCost>, K: Key> Dijkstra<P, K> {
    /// A search that has been offered its sources.
    fn new<O>(explorer: &mut Explorer<'_, '_, P, O>, task: &Task<'_, P>) -> Result<Self, Fault> {
        let (len, memory) = (explorer.len, &mut explorer.memory);
        let cells = Cells::new(len, 1, memory)?;
        // Near buckets pay where the keys lie close together, as those of floats do not.
        let near_buckets = if is_float::<P::Cost>() { 1 } else { (len / 16).max(4) };
        let mut search = Self {
            code_limit: cells.limit(),
            cells,
            residues: memory.filled(Cost::ZERO, if is_float::<P::Cost>() { len } else { 0 })?,
            compares_residues: !task.only_near,
            open: RadixHeap::new(near_buckets, memory)?,
            batch: Vec::new(),
            digest: mix(0, len as u64),
        };
        let mut starts = Vec::new();
        if task.sources.is_none() {
            explorer.run.starts().try_for_each(|start| memory.push(&mut starts, start.clone()))?;
        }
        for source in task.sources.unwrap_or(&starts) {
            let index = search.offer(explorer, source.clone(), Total::ZERO)?;
            search.add_to_digest(u64::MAX, index, Cost::ZERO);
        }
        explorer.memory.free(starts);
        Ok(search)
    }

    fn run<O>(
        mut self,
        explorer: &mut Explorer<'_, '_, P, O>,
        mut task: Task<'_, P>,
    ) -> Result<Table, Stop<P::Error>> {
        let first_expansion = explorer.run.counts.expanded;
        loop {
            while let Some(state) = self.open.pop(&mut explorer.memory) {
                self.expand(explorer, state, &mut task)?;
                if self.batch.len() >= BATCH {
                    self.relax_batch(explorer)?;
                }
            }
            if !self.batch.is_empty() {
                // Free steps in the batch may lead to more states at the present distance.
                self.relax_batch(explorer)?;
                continue;
            }
            let is_done =
                task.only_near && explorer.run.counts.expanded - first_expansion >= NEAR_EXPANSIONS;
            if is_done || !self.open.advance(&mut explorer.memory).map_err(Stop::Limit)? {
                break;
            }
        }
        explorer.memory.free(self.residues);
        explorer.memory.free(self.batch);
        self.open.free(&mut explorer.memory);
        Ok(Table { cells: self.cells, digest: self.digest })
    }

    /// Offers the children of a state that has left the open list.
    #[inline]
    fn expand<O>(
        &mut self,
        explorer: &mut Explorer<'_, '_, P, O>,
        state: P,
        task: &mut Task<'_, P>,
    ) -> Result<(), Stop<P::Error>> {
        let index = P::state_index(&state, explorer.context);
        // A state is queued again when a cheaper path reaches it, so an entry can be stale.
        if !P::UNIFORM_COST && self.known_key(index) != Some(self.open.least()) {
            explorer.run.counts.left_unexpanded += 1;
            return Ok(());
        }
        let cost = P::Cost::from_code(Self::code_of(self.open.least()));
        let from = Total { cost, residue: self.residue(index) };
        let origin = mix(1, index as u64);
        explorer.expand(&state, task.direction, Some(from.cost), |explorer, next, step| {
            if let Some(total) = self.extend(from, step)? {
                let index = self.offer(explorer, next, total)?;
                self.add_to_digest(origin, index, step);
            }
            Ok(())
        })?;
        match &mut task.reached {
            Some(reached) => explorer.memory.push(reached, state).map_err(Stop::Limit),
            None => Ok(()),
        }
    }

    /// The cost of a path after one more step; `None` if the step is infinite, and so closed.
    #[inline]
    fn extend(
        &self,
        from: Total<P::Cost>,
        step: P::Cost,
    ) -> Result<Option<Total<P::Cost>>, Invalid> {
        let Some(mut total) = from.plus::<P>(step)? else { return Ok(None) };
        if const { is_float::<P::Cost>() } {
            if self.compares_residues {
                // A problem with an `epsilon` adds plainly. A table does not, because
                // landmarks subtract its entries and need them right to a few roundings.
                let step = step.with_residue(from.residue);
                total.cost = from.cost.checked_add(step).ok_or(Invalid::CostOverflow)?;
                total.residue = from.cost.residue(step);
                if total.cost <= from.cost && total.residue < from.residue {
                    total.residue = from.residue;
                }
            }
            // Rounding must not take a child below its parent.
            if total.cost < from.cost {
                total.cost = from.cost;
                total.residue = if self.compares_residues { from.residue } else { total.residue };
            }
        }
        Ok(Some(total))
    }

    /// Relaxes a path, at once or with its batch, and gives its state's index.
    #[inline(always)]
    fn offer<O>(
        &mut self,
        explorer: &mut Explorer<'_, '_, P, O>,
        state: P,
        total: Total<P::Cost>,
    ) -> Result<usize, Fault> {
        let index = explorer.checked_index(&state)?;
        let child = Child { state, index, total };
        if explorer.len <= MAX_CACHED {
            self.relax(explorer, child)?;
        } else {
            self.cells.prefetch(index);
            explorer.memory.push(&mut self.batch, child)?;
        }
        Ok(index)
    }

    #[inline]
    fn add_to_digest(&mut self, origin: u64, index: usize, step: P::Cost) {
        let step = step.to_code().unwrap_or(0).rotate_left(32);
        self.digest = self.digest.wrapping_add(mix(origin ^ index as u64, step));
    }

    #[inline(never)]
    fn relax_batch<O>(&mut self, explorer: &mut Explorer<'_, '_, P, O>) -> Result<(), Fault> {
        let mut batch = take(&mut self.batch);
        for child in batch.drain(..) {
            self.relax(explorer, child)?;
        }
        self.batch = batch;
        Ok(())
    }

    /// Queues a path unless a known path to its state is at least as cheap.
    #[inline(always)]
    fn relax<O>(
        &mut self,
        explorer: &mut Explorer<'_, '_, P, O>,
        Child { state, index, total }: Child<P>,
    ) -> Result<(), Fault> {
        let code = total.cost.to_code().ok_or(Invalid::CostOverflow)?;
        let wins_tie = || {
            is_float::<P::Cost>() && self.compares_residues && total.residue < self.residue(index)
        };
        let known = self.cells.get(index).unwrap_or(u64::MAX);
        if known < code || (known == code && !wins_tie()) {
            explorer.run.counts.duplicates += 1;
            return Ok(());
        }
        if code >= self.code_limit {
            self.cells.set_width(width_for(code), &mut explorer.memory)?;
            self.code_limit = self.cells.limit();
        }
        self.cells.set(index, code);
        if const { is_float::<P::Cost>() } {
            self.residues[index] = total.residue;
        }
        explorer.run.counts.added += 1;
        Ok(self.open.push(self.key(code, total.residue), state, &mut explorer.memory)?)
    }

    #[inline]
    fn residue(&self, index: usize) -> P::Cost {
        if const { is_float::<P::Cost>() } { self.residues[index] } else { Cost::ZERO }
    }

    #[inline]
    fn known_key(&self, index: usize) -> Option<K> {
        self.cells.get(index).map(|code| self.key(code, self.residue(index)))
    }

    #[inline]
    fn code_of(key: K) -> u64 {
        (key.into() >> if is_float::<P::Cost>() { u64::BITS } else { 0 }) as u64
    }

    /// Orders paths by their code, and floats then by their residue.
    #[inline]
    fn key(&self, code: u64, residue: P::Cost) -> K {
        if const { !is_float::<P::Cost>() } {
            return K::truncated(code.into());
        }
        // With the sign flipped, and all bits of a negative number, the bits rise with the float.
        let bits = if self.compares_residues { residue.as_scalar() + 0.0 } else { 0.0 }.to_bits();
        let rank = if bits >> 63 == 0 { bits | 1 << 63 } else { !bits };
        K::truncated(u128::from(code) << 64 | u128::from(rank))
    }
}
