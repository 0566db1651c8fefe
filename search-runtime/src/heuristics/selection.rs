//! Chooses the landmarks, and measures their distances.
//!
//! Each landmark is the state that is farthest from those before it. On a real map the farthest
//! states are often dead ends behind one-way exits, which reach nothing and so give no bounds.
//! Landmarks are therefore taken from the large strongly connected components first.

use super::Landmarks;
use super::cells::Cells;
use super::components::Components;
use super::dijkstra::{Table, Task};
use super::explorer::{Direction, Explorer};
use super::rows::{Columns, Rows, Scale};
use crate::problem::{Limit, Problem, ScalarCost, Stop};
use crate::store::table::mix;
use alloc::vec::Vec;
use core::marker::PhantomData;

/// A state that the starts reach, and so a possible landmark.
struct Candidate {
    index: usize,
    component: Option<usize>,
    /// Whether its component is one of those that landmarks are taken from first.
    is_preferred: bool,
    /// The code of the distance between it and the nearest landmark; `u64::MAX` if no path
    /// joins them. Codes rise with the costs, so they can be compared in their place.
    gap: u64,
}

impl<P: Problem<Cost: ScalarCost>, O> Explorer<'_, '_, P, O> {
    pub fn choose_landmarks(&mut self, count: usize) -> Result<Landmarks<P>, Stop<P::Error>> {
        let (states, from_starts) = self.reach_from_starts()?;
        let mut scale = Scale { typical_step: self.typical_step(&states)?, radius: 0 };
        let components = Components::new(self, &states, scale.typical_step)?;
        let mut candidates = self.candidates(&states, &components, count).map_err(Stop::Limit)?;
        components.free(&mut self.memory);

        let (mut chosen, mut columns) = (Vec::new(), Columns::default());
        while chosen.len() < count {
            let Some(place) = farthest(&candidates, &from_starts.cells) else { break };
            self.memory.push(&mut chosen, candidates[place].index).map_err(Stop::Limit)?;
            let directions = [Direction::Forward, Direction::Backward];
            for direction in directions.into_iter().take(1 + usize::from(P::HAS_PREDECESSORS)) {
                let sources = Some(&states[place..=place]);
                let cells = self.dijkstra(Task { sources, ..Task::new(direction) })?.cells;
                scale.radius = scale.radius.max(narrow_gaps(&mut candidates, place, &cells));
                columns.push(direction, cells, &mut self.memory).map_err(Stop::Limit)?;
            }
        }
        self.memory.free(candidates);
        from_starts.cells.free(&mut self.memory);

        let digest = self.landmarks_digest(states, from_starts.digest, &chosen)?;
        let rows = Rows::new::<P::Cost>(self.len, &columns, scale, &mut self.memory);
        Ok(Landmarks { rows: rows.map_err(Stop::Limit)?, chosen, digest, state: PhantomData })
    }

    /// The states that the starts reach, and their distances.
    pub fn reach_from_starts(&mut self) -> Result<(Vec<P>, Table), Stop<P::Error>> {
        let mut states = Vec::new();
        let table =
            self.dijkstra(Task { reached: Some(&mut states), ..Task::new(Direction::Forward) })?;
        Ok((states, table))
    }

    /// A digest of every step that the landmarks' distances depend on. `states` and
    /// `forward_digest` come from `reach_from_starts`.
    pub fn landmarks_digest(
        &mut self,
        mut states: Vec<P>,
        forward_digest: u64,
        chosen: &[usize],
    ) -> Result<u64, Stop<P::Error>> {
        let mut sorted = self.memory.filled(0, chosen.len()).map_err(Stop::Limit)?;
        sorted.copy_from_slice(chosen);
        sorted.sort_unstable();
        let is_chosen = |state: &P| sorted.binary_search(&P::state_index(state, self.context));
        states.retain(|state| P::HAS_PREDECESSORS && is_chosen(state).is_ok());
        self.memory.free(sorted);
        self.memory.shrink(&mut states);

        let backward =
            self.dijkstra(Task { sources: Some(&states), ..Task::new(Direction::Backward) })?;
        backward.cells.free(&mut self.memory);
        self.memory.free(states);
        Ok(mix(forward_digest, backward.digest))
    }

    /// A candidate for each of `states`, when `count` landmarks are wanted.
    fn candidates(
        &mut self,
        states: &[P],
        components: &Components<P>,
        count: usize,
    ) -> Result<Vec<Candidate>, Limit> {
        let sizes = &components.sizes;
        let largest = sizes.iter().copied().max().unwrap_or(0);
        let mut is_preferred = self.memory.filled(false, sizes.len())?;
        for (is_preferred, size) in is_preferred.iter_mut().zip(sizes) {
            *is_preferred = size.saturating_mul(count) >= largest;
        }
        // A user who gives a few starts asks for a landmark in the component of each.
        if self.run.starts().count() <= count {
            let indices = self.run.starts().map(|start| P::state_index(start, self.context));
            for component in indices.filter_map(|index| components.of(index)) {
                is_preferred[component] |= sizes[component] > 1;
            }
        }
        // If those components are a small part of the map, it has few cycles, and they
        // are no better than the rest. The whole map then counts as one component.
        let preferred = sizes.iter().zip(&is_preferred).filter(|pair| *pair.1).map(|pair| pair.0);
        let has_cycles = largest > 1 && preferred.sum::<usize>() >= states.len() / 8;

        let mut candidates = Vec::new();
        self.memory.reserve(&mut candidates, states.len())?;
        candidates.extend(states.iter().map(|state| {
            let index = P::state_index(state, self.context);
            let component = components.of(index).filter(|_| has_cycles);
            let is_preferred = component.is_some_and(|component| is_preferred[component]);
            Candidate { index, component, is_preferred, gap: u64::MAX }
        }));
        self.memory.free(is_preferred);
        Ok(candidates)
    }
}

/// The place of the next landmark. Among equal gaps, the farthest from the starts wins.
fn farthest(candidates: &[Candidate], from_starts: &Cells) -> Option<usize> {
    let apart = candidates.iter().enumerate().filter(|(_, candidate)| candidate.gap != 0);
    let rank = |candidate: &Candidate| {
        (candidate.is_preferred, candidate.gap, from_starts.get(candidate.index), candidate.index)
    };
    apart.max_by_key(|(_, candidate)| rank(candidate)).map(|(place, _)| place)
}

/// Takes the distances of the new landmark at `place` into the gaps. Gives the greatest of
/// those distances within the landmark's own component.
fn narrow_gaps(candidates: &mut [Candidate], place: usize, distances: &Cells) -> u64 {
    let (component, mut radius) = (candidates[place].component, 0);
    for candidate in candidates {
        if let Some(code) = distances.get(candidate.index) {
            candidate.gap = candidate.gap.min(code);
            if candidate.component == component {
                radius = radius.max(code);
            }
        }
    }
    radius
}
