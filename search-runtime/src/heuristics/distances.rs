//! The least cost between the starts and every state.

use super::cells::Cells;
use super::dijkstra::{Course, Flooded, flood, table_len};
use crate::problem::summary::depends_on_path;
use crate::problem::{Invalid, Problem, Reversible, ScalarCost, Stop};
use crate::solver::SolverBuilder;
use crate::store::Budget;
use core::fmt::{self, Debug, Formatter};
use core::marker::PhantomData;
use core::num::NonZeroUsize;

/// A table of least costs, one for each state of an indexed type. It comes from
/// [`distances`](SolverBuilder::distances). An entry takes 1, 2, 4 or 8 bytes, as
/// the greatest cost needs.
///
/// ```
/// use search_runtime::Search;
///
/// #[derive(Clone, Search)]
/// #[search(successors = |hour| [Hour((hour.0 + 5) % 12)])]
/// struct Hour(#[search(range = 0..12)] u8);
///
/// let table = Hour(0).search().distances()?;
/// assert_eq!(table.get(&Hour(3), &()), Some(3));
/// # Ok::<(), search_runtime::Stop>(())
/// ```
pub struct Distances<P> {
    pub(super) cells: Cells,
    /// So many indices share an entry.
    pub(super) stride: NonZeroUsize,
    /// What a saved table is checked by.
    pub(super) origin: Origin,
    pub(super) state: PhantomData<fn(&P)>,
}

#[derive(Clone, Copy)]
pub(super) struct Origin {
    pub len: usize,
    pub is_backward: bool,
    pub digest: u64,
}

/// Up to this many states, a digest covers every step. Beyond, it covers those near the starts.
const DIGESTED_WHOLE: usize = 1 << 20;
const DIGESTED_NEAR: u64 = 1 << 14;

impl<'c, P: Problem<Cost: ScalarCost> + 'c, M, T, O, Q> SolverBuilder<'c, P, M, T, O, Q> {
    /// The least cost from the starts to every state, with no nodes kept. The
    /// type must be indexed. Steps may be free.
    ///
    /// # Errors
    /// A limit or an interrupt ends the build, which cannot go on. Bounds,
    /// filters and preferred summaries are refused: the table knows no paths.
    pub fn distances(self) -> Result<Distances<P>, Stop<P::Error>> {
        self.tabulate(Course::FORWARD)
    }

    /// Like [`distances`](Self::distances), from every state to the starts.
    ///
    /// # Errors
    /// As for `distances`.
    pub fn distances_back(self) -> Result<Distances<P>, Stop<P::Error>>
    where
        P: Reversible,
    {
        if !P::HAS_PREDECESSORS {
            let problem = "`distances_back` needs the derive's `predecessors`; by hand, write the reversed problem and call `distances`";
            return Err(Stop::Invalid(Invalid::Setting(problem)));
        }
        self.tabulate(Course::BACKWARD)
    }

    fn tabulate(mut self, course: Course) -> Result<Distances<P>, Stop<P::Error>> {
        if depends_on_path::<P>() || self.run.options.is_bounded() {
            let problem = "a table of distances knows no paths, so it cannot keep to a bound, a filter or a `prefer`";
            return Err(Stop::Invalid(Invalid::Setting(problem)));
        }
        let len = table_len::<P>(&self.query.context).map_err(Stop::Invalid)?;
        let near = (len > DIGESTED_WHOLE).then(|| self.digest(course.is_backward)).transpose()?;
        let Flooded { mut cells, digest } = self.flood_from_starts(course)?;
        if cells.width() > 1 && !P::UNIFORM_COST {
            // A cost that was later undercut may have widened it.
            let narrowed = self
                .run
                .budget(cells.bytes())
                .and_then(|mut budget| cells.refitted(1, 0, &mut budget));
            cells = narrowed.unwrap_or(cells);
        }
        let origin =
            Origin { len, is_backward: course.is_backward, digest: near.unwrap_or(digest) };
        Ok(Distances { cells, stride: NonZeroUsize::MIN, origin, state: PhantomData })
    }

    pub(super) fn digest(&mut self, is_backward: bool) -> Result<u64, Stop<P::Error>> {
        let len = table_len::<P>(&self.query.context).map_err(Stop::Invalid)?;
        let enough = if len > DIGESTED_WHOLE { DIGESTED_NEAR } else { u64::MAX };
        let digest = self.flood_from_starts(Course { is_backward, enough })?.digest;
        self.run.counts = Default::default();
        Ok(digest)
    }

    fn flood_from_starts(&mut self, course: Course) -> Result<Flooded, Stop<P::Error>> {
        self.run.poller.resume();
        let flooded = flood(
            self.run.starts().cloned().collect(),
            course,
            &mut self.run,
            &self.query.context,
            |_, _, _| Ok(0),
        );
        self.run.poller.suspend();
        flooded
    }
}

impl<P: Problem<Cost: ScalarCost>> Distances<P> {
    /// The least cost; `None` if there is no path. The context must be the one
    /// that the table was built with. Without a context, pass `&()`.
    #[inline(always)]
    pub fn get(&self, state: &P, context: &P::Context<'_>) -> Option<P::Cost> {
        P::validate_state(state).ok()?;
        let index =
            Some(P::state_index(state, context)).filter(|&index| index < self.origin.len)?;
        let entry = if self.stride == NonZeroUsize::MIN { index } else { index / self.stride };
        self.cells.get(entry).map(P::Cost::from_code)
    }

    /// Makes each `values` consecutive indices share one entry, which holds their least
    /// cost. That drops the last part of the index, if it has so many values: the last
    /// field with a `range`, or the last element of an array. `get` works as before.
    ///
    /// # Errors
    /// `values` is zero, or the system refused the memory.
    pub fn fold(self, values: usize) -> Result<Self, Stop> {
        let zero = Stop::Invalid(Invalid::Setting("a table cannot be folded by zero"));
        let values = NonZeroUsize::new(values).ok_or(zero)?;
        let cells =
            self.cells.refitted(values.get(), 0, &mut Budget::unlimited()).map_err(Stop::Limit)?;
        Ok(Self { cells, stride: self.stride.saturating_mul(values), ..self })
    }

    /// The number of entries, whether or not their states were reached.
    pub fn len(&self) -> usize {
        self.cells.len()
    }

    /// Whether there is no entry.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The memory that the entries take.
    pub fn bytes(&self) -> usize {
        self.cells.len() * self.cells.width()
    }
}

impl<P> Clone for Distances<P> {
    fn clone(&self) -> Self {
        Self { cells: self.cells.clone(), ..*self }
    }
}

impl<P> Debug for Distances<P> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Distances").field("len", &self.cells.len()).finish_non_exhaustive()
    }
}
