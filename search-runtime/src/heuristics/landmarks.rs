//! Lower bounds from the distances to a few states, by the triangle inequality
//! (Goldberg and Harrelson, 2005).

use super::explorer::Explorer;
use super::rows::Rows;
use crate::problem::arithmetic::tighter;
use crate::problem::query::{Heuristic, Target};
use crate::problem::{Cost, Invalid, Problem, ScalarCost, Stop};
use crate::solver::SolverBuilder;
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
    /// A hash of the map's steps, by which a saved file is matched to its problem.
    pub(super) digest: u64,
    pub(super) state: PhantomData<fn(&P)>,
}

/// The heuristic of [`toward`](SolverBuilder::toward): the larger of the landmarks' bound
/// and the heuristic that the query had before.
pub struct Toward<'l, P, H> {
    landmarks: &'l Landmarks<P>,
    other: H,
}

type Guided<'l, P, H> = (Target<P>, Toward<'l, P, H>);

impl<'c, P: Problem<Cost: ScalarCost> + 'c, M, T, O, Q> SolverBuilder<'c, P, M, T, O, Q> {
    /// Chooses up to `count` landmarks among the states that the starts reach, each as far
    /// as can be from the others. Dead ends behind one-way steps, and remote places behind
    /// very dear steps, are chosen last. The type must be indexed.
    ///
    /// The landmarks' bounds hold on any directed graph, and are stronger with
    /// `predecessors`. They say nothing about parts of the map that no path joins to a
    /// landmark, so give a start in each part. The query's bounds and filters are ignored.
    ///
    /// # Errors
    /// A limit or an interrupt ends the build, which cannot be resumed.
    pub fn landmarks(mut self, count: usize) -> Result<Landmarks<P>, Stop<P::Error>> {
        Explorer::new(&mut self.run, &self.query.context)?.choose_landmarks(count)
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
        self.aimed(|(_, other)| (Target(target), Toward { landmarks, other }))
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

    /// A lower bound on the cost of any path from `from` to `to`; `None` if the landmarks
    /// prove that there is no path. The bound is never the cost type's greatest value,
    /// which a heuristic uses to mark a dead end.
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

    /// Whether there is no landmark.
    pub fn is_empty(&self) -> bool {
        self.chosen.is_empty()
    }

    /// The bytes of memory that the landmarks' distances take.
    pub fn bytes(&self) -> usize {
        self.rows.len * self.rows.columns * self.rows.width()
    }
}

impl<P: Problem<Cost: ScalarCost>, H: Heuristic<P>> Heuristic<P> for Toward<'_, P, H> {
    const FOLLOWS_TARGET: bool = true;

    #[inline]
    fn estimate(&self, state: &P, target: Option<&P>, context: &P::Context<'_>) -> P::Cost {
        let other = self.other.estimate(state, target, context);
        let Some(target) = target else { return other };
        let (from, to) = (P::state_index(state, context), P::state_index(target, context));
        tighter::<P>(self.landmarks.rows.bound(from, to).unwrap_or_else(P::Cost::greatest), other)
    }

    fn check(&self, target: Option<&P>, context: &P::Context<'_>) -> Result<(), Invalid> {
        if P::state_count(context) != self.landmarks.rows.len {
            return Err(Invalid::Setting("these landmarks were built for a map of another size"));
        }
        target.map(|target| self.landmarks.index_of(target, context)).transpose()?;
        self.other.check(target, context)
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
