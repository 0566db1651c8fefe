//! The strongly connected components of a map, from which landmarks are chosen.
//!
//! Steps that are far dearer than the typical one are left out, so a place at the end of
//! such a side road is a component of its own, just as one behind a one-way exit is.

use super::explorer::{Direction, Explorer};
use crate::problem::{Cost, Fault, Problem, ScalarCost, Stop};
use crate::store::Budget;
use alloc::vec::Vec;

/// A step joins a component only if it costs at most this many typical steps.
const LONGEST_STEP: f64 = 1024.0;
const NO_PARENT: usize = usize::MAX;

/// What the depth-first search knows of a state.
#[derive(Clone, Copy, PartialEq)]
enum Mark {
    /// Not yet entered. `parent` is the latest state from which a step led to it.
    Waiting { parent: usize },
    /// At this place of `unassigned`.
    Open { place: usize },
    /// In the component with this number.
    Assigned { component: usize },
}

enum Visit<P> {
    Enter { state: P, index: usize, parent: usize },
    Leave { place: usize },
}

/// The component of each state, found by Gabow's path-based algorithm.
pub(super) struct Components<P> {
    marks: Vec<Mark>,
    /// The number of states in each component.
    pub sizes: Vec<usize>,
    /// The stack of the depth-first search.
    visits: Vec<Visit<P>>,
    /// The indices of the states that have been entered and have no component yet.
    unassigned: Vec<usize>,
    /// The places in `unassigned` at which a component may begin.
    boundaries: Vec<usize>,
}

impl<P: Problem<Cost: ScalarCost>, O> Explorer<'_, '_, P, O> {
    /// The geometric mean, to a power of two, of the steps that are neither free nor closed.
    pub fn typical_step(&mut self, states: &[P]) -> Result<f64, Stop<P::Error>> {
        const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
        let (mut exponents, mut steps) = (0, 0);
        for state in states {
            self.expand(state, Direction::Forward, None, |_, _, step| {
                if step.as_scalar() > 0.0 && step.as_scalar().is_finite() {
                    exponents += step.as_scalar().to_bits() >> FRACTION_BITS;
                    steps += 1;
                }
                Ok(())
            })?;
        }
        Ok(f64::from_bits(exponents.div_ceil(steps.max(1)) << FRACTION_BITS))
    }
}

impl<P: Problem<Cost: ScalarCost>> Components<P> {
    /// `states` must be closed under `successors`.
    pub fn new<O>(
        explorer: &mut Explorer<'_, '_, P, O>,
        states: &[P],
        typical_step: f64,
    ) -> Result<Self, Stop<P::Error>> {
        let marks = explorer.memory.filled(Mark::Waiting { parent: NO_PARENT }, explorer.len);
        let (sizes, visits, unassigned, boundaries) = Default::default();
        let mut found =
            Self { marks: marks.map_err(Stop::Limit)?, sizes, visits, unassigned, boundaries };
        let longest = (typical_step * LONGEST_STEP).min(f64::MAX);
        for root in states {
            found.follow_step(explorer, NO_PARENT, root.clone())?;
            while let Some(visit) = found.visits.pop() {
                match visit {
                    Visit::Enter { state, index, .. } => {
                        if !found.enter(index, &mut explorer.memory)? {
                            continue;
                        }
                        explorer.expand(
                            &state,
                            Direction::Forward,
                            None,
                            |explorer, to, step| {
                                if step.as_scalar() <= longest {
                                    found.follow_step(explorer, index, to)?;
                                }
                                Ok(())
                            },
                        )?;
                    }
                    Visit::Leave { place } => found.leave(place, &mut explorer.memory)?,
                }
            }
        }
        explorer.memory.shrink(&mut found.visits);
        explorer.memory.shrink(&mut found.unassigned);
        explorer.memory.shrink(&mut found.boundaries);
        Ok(found)
    }

    /// The number of a state's component, if the search reached the state.
    pub fn of(&self, index: usize) -> Option<usize> {
        match self.marks[index] {
            Mark::Assigned { component } => Some(component),
            _ => None,
        }
    }

    /// Opens a state, and tells whether it was still waiting.
    fn enter(&mut self, index: usize, memory: &mut Budget) -> Result<bool, Fault> {
        if !matches!(self.marks[index], Mark::Waiting { .. }) {
            return Ok(false);
        }
        let place = self.unassigned.len();
        self.marks[index] = Mark::Open { place };
        memory.push(&mut self.unassigned, index)?;
        memory.push(&mut self.boundaries, place)?;
        memory.push(&mut self.visits, Visit::Leave { place })?;
        // Only the latest visit to a state counts. Dropping the others keeps the stack
        // proportional to the states, however many steps each of them has.
        if self.visits.len() / 4 > self.marks.len() {
            self.visits.retain(|visit| match *visit {
                Visit::Enter { index, parent, .. } => self.marks[index] == Mark::Waiting { parent },
                Visit::Leave { .. } => true,
            });
        }
        Ok(true)
    }

    fn follow_step<O>(
        &mut self,
        explorer: &mut Explorer<'_, '_, P, O>,
        parent: usize,
        state: P,
    ) -> Result<(), Fault> {
        let index = explorer.checked_index(&state)?;
        match self.marks[index] {
            Mark::Waiting { parent: latest } if parent == NO_PARENT || parent != latest => {
                self.marks[index] = Mark::Waiting { parent };
                explorer.memory.push(&mut self.visits, Visit::Enter { state, index, parent })?;
            }
            // The step closes a cycle, so everything entered since is in one component.
            Mark::Open { place } => {
                while self.boundaries.pop_if(|boundary| *boundary > place).is_some() {}
            }
            _ => {}
        }
        Ok(())
    }

    /// Completes the component that begins at `place`, if one does.
    fn leave(&mut self, place: usize, memory: &mut Budget) -> Result<(), Fault> {
        if self.boundaries.pop_if(|boundary| *boundary == place).is_some() {
            let component = self.sizes.len();
            memory.push(&mut self.sizes, self.unassigned.len() - place)?;
            for index in self.unassigned.drain(place..) {
                self.marks[index] = Mark::Assigned { component };
            }
        }
        Ok(())
    }

    pub fn free(self, memory: &mut Budget) {
        memory.free(self.marks);
        memory.free(self.sizes);
    }
}
