//! Lower bounds from the distances to a few states, by the triangle inequality
//! (Goldberg and Harrelson, 2005).

use super::cells::Cells;
use super::dijkstra::{Course, flood, table_len};
use super::rows::Rows;
use crate::problem::arithmetic::tighter;
use crate::problem::query::{Heuristic, Target};
use crate::problem::{Cost, Invalid, Problem, ScalarCost, Stop};
use crate::solver::SolverBuilder;
use crate::store::bytes_of;
use crate::store::table::mix;
use alloc::vec;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Formatter};
use core::marker::PhantomData;

/// The distances between a few well-spread states and all others. They come from
/// [`landmarks`](SolverBuilder::landmarks), and guide any query on the same map.
///
/// ```
/// use search_runtime::Search;
///
/// #[derive(Clone, Search)]
/// #[search(successors = |hour| [Hour((hour.0 + 1) % 12), Hour((hour.0 + 11) % 12)])]
/// struct Hour(#[search(range = 0..12)] u8);
///
/// let landmarks = Hour(0).search().landmarks(2)?;
/// assert_eq!(Hour(2).search().toward(Hour(5), &landmarks).astar().solve()?.cost(), 3);
/// # Ok::<(), search_runtime::Stop>(())
/// ```
pub struct Landmarks<P> {
    pub(super) rows: Rows,
    /// The landmarks' indices.
    pub(super) chosen: Vec<usize>,
    pub(super) digest: u64,
    pub(super) state: PhantomData<fn(&P)>,
}

/// The heuristic of [`toward`](SolverBuilder::toward), beside the one that the query had.
pub struct Toward<'l, P, H> {
    landmarks: &'l Landmarks<P>,
    target: Result<usize, Invalid>,
    other: H,
}

type Guided<'l, P, H> = (Target<P>, Toward<'l, P, H>);

/// The states that the starts reach, nearest first, with their indices.
pub(super) struct Survey<P> {
    pub states: Vec<(P, usize)>,
    cells: Cells,
    digest: u64,
}

impl<'c, P: Problem<Cost: ScalarCost> + 'c, M, T, O, Q> SolverBuilder<'c, P, M, T, O, Q> {
    /// Chooses up to `count` landmarks among the states that the starts reach,
    /// each as far as can be from the others. The type must be indexed.
    ///
    /// Their bounds hold on any directed graph, and are stronger with
    /// `predecessors`. They say nothing of parts that no landmark reaches or is
    /// reached from, so give a start in each. Bounds and filters are ignored.
    ///
    /// # Errors
    /// A limit or an interrupt ends the build, which cannot go on.
    pub fn landmarks(mut self, count: usize) -> Result<Landmarks<P>, Stop<P::Error>> {
        self.run.poller.resume();
        let landmarks = self.choose(count);
        self.run.poller.suspend();
        landmarks
    }

    pub(super) fn survey(&mut self) -> Result<Survey<P>, Stop<P::Error>> {
        let (starts, mut states) = (self.run.starts().cloned().collect(), Vec::new());
        let flooded = flood(
            starts,
            Course::FORWARD,
            &mut self.run,
            &self.query.context,
            |state, index, budget| {
                let before = bytes_of(&states);
                budget
                    .push(&mut states, (state.clone(), index))
                    .map(|()| bytes_of(&states) - before)
            },
        )?;
        Ok(Survey { states, cells: flooded.cells, digest: flooded.digest })
    }

    /// Covers every step that the landmarks' distances rest on.
    pub(super) fn digest_of(
        &mut self,
        survey: &Survey<P>,
        chosen: &[usize],
    ) -> Result<u64, Stop<P::Error>> {
        let marks =
            survey.states.iter().filter(|(_, index)| P::HAS_PREDECESSORS && chosen.contains(index));
        let marks = marks.map(|(state, _)| state.clone()).collect();
        let backward =
            flood(marks, Course::BACKWARD, &mut self.run, &self.query.context, |_, _, _| Ok(0))?;
        Ok(mix(survey.digest, backward.digest))
    }

    fn choose(&mut self, count: usize) -> Result<Landmarks<P>, Stop<P::Error>> {
        let (len, survey) =
            (table_len::<P>(&self.query.context).map_err(Stop::Invalid)?, self.survey()?);
        // Codes rise with the costs, so they compare in their place.
        let mut budget = self.run.budget(survey.cells.bytes()).map_err(Stop::Limit)?;
        let mut gaps = budget.filled(u64::MAX, survey.states.len()).map_err(Stop::Limit)?;
        self.run.held_elsewhere += survey.cells.bytes() + bytes_of(&gaps);
        let (mut chosen, mut forward, mut backward) = (Vec::new(), Vec::new(), Vec::new());
        while chosen.len() < count {
            // Of the states that no landmark reaches, the farthest from the starts is next.
            let farthest = (0..gaps.len()).max_by_key(|&place| {
                (gaps[place], survey.cells.get(survey.states[place].1), survey.states[place].1)
            });
            let Some((state, index)) =
                farthest.filter(|&place| gaps[place] != 0).map(|place| &survey.states[place])
            else {
                break;
            };
            chosen.push(*index);
            for (course, tables) in
                [(Course::FORWARD, &mut forward), (Course::BACKWARD, &mut backward)]
            {
                if course.is_backward && !P::HAS_PREDECESSORS {
                    continue;
                }
                let cells = flood(
                    vec![state.clone()],
                    course,
                    &mut self.run,
                    &self.query.context,
                    |_, _, _| Ok(0),
                )?
                .cells;
                for (gap, (_, index)) in gaps.iter_mut().zip(&survey.states) {
                    *gap = cells.get(*index).map_or(*gap, |code| code.min(*gap));
                }
                self.run.held_elsewhere += cells.bytes();
                tables.push(cells);
            }
        }
        let digest = self.digest_of(&survey, &chosen)?;
        let rows = self
            .run
            .budget(0)
            .and_then(|mut budget| Rows::new::<P::Cost>(len, (&forward, &backward), &mut budget));
        Ok(Landmarks { rows: rows.map_err(Stop::Limit)?, chosen, digest, state: PhantomData })
    }
}

impl<'c, P: Problem<Cost: ScalarCost> + 'c, M, T, O, G, H: Heuristic<P>>
    SolverBuilder<'c, P, M, T, O, (G, H)>
{
    /// Like [`to`](Self::to), with the larger of the landmarks' bound and the
    /// query's heuristic. The landmarks must be those of this map.
    pub fn toward<'l>(
        self,
        target: P,
        landmarks: &'l Landmarks<P>,
    ) -> SolverBuilder<'c, P, M, T, O, Guided<'l, P, H>> {
        let index = landmarks.index_of(&target, &self.query.context);
        self.aimed(|(_, other)| (Target(target), Toward { landmarks, target: index, other }))
    }
}

impl<P: Problem<Cost: ScalarCost>> Landmarks<P> {
    fn index_of(&self, state: &P, context: &P::Context<'_>) -> Result<usize, Invalid> {
        P::validate_state(state)?;
        let (index, len) = (P::state_index(state, context), self.rows.len);
        if P::state_count(context) != len {
            return Err(Invalid::Setting("these landmarks were built for a map of another size"));
        }
        if index < len { Ok(index) } else { Err(Invalid::IndexOutOfRange { index, len }) }
    }

    /// A cost that no path between the two states is below; `None` if they show
    /// that there is no path.
    pub fn lower_bound(&self, from: &P, to: &P, context: &P::Context<'_>) -> Option<P::Cost> {
        match (self.index_of(from, context), self.index_of(to, context)) {
            (Ok(from), Ok(to)) => self.rows.bound(from, to),
            _ => Some(Cost::ZERO),
        }
    }

    /// How many landmarks there are.
    pub fn len(&self) -> usize {
        self.chosen.len()
    }

    /// Whether there is none.
    pub fn is_empty(&self) -> bool {
        self.chosen.is_empty()
    }

    /// The memory that their distances take.
    pub fn bytes(&self) -> usize {
        self.rows.len * self.rows.columns * self.rows.width()
    }
}

impl<P: Problem<Cost: ScalarCost>, H: Heuristic<P>> Heuristic<P> for Toward<'_, P, H> {
    #[inline(always)]
    fn estimate(&self, state: &P, context: &P::Context<'_>) -> P::Cost {
        let bound = self.target.map_or(Some(Cost::ZERO), |target| {
            self.landmarks.rows.bound(P::state_index(state, context), target)
        });
        tighter::<P>(bound.unwrap_or_else(P::Cost::greatest), self.other.estimate(state, context))
    }

    fn aim_at(&mut self, target: &P, context: &P::Context<'_>) {
        self.target = self.landmarks.index_of(target, context);
    }

    fn check(&self, context: &P::Context<'_>) -> Result<(), Invalid> {
        if P::state_count(context) != self.landmarks.rows.len {
            return Err(Invalid::Setting("these landmarks were built for a map of another size"));
        }
        self.target.map(drop)
    }
}

impl<P, H: Clone> Clone for Toward<'_, P, H> {
    fn clone(&self) -> Self {
        Self { other: self.other.clone(), ..*self }
    }
}

impl<P, H> Debug for Toward<'_, P, H> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Toward").finish_non_exhaustive()
    }
}

impl<P> Clone for Landmarks<P> {
    fn clone(&self) -> Self {
        Self { rows: self.rows.clone(), chosen: self.chosen.clone(), ..*self }
    }
}

impl<P> Debug for Landmarks<P> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Landmarks").field("len", &self.chosen.len()).finish_non_exhaustive()
    }
}
