//! The least cost between the starts and every state.

use super::cells::{Cells, width_for};
use super::dijkstra::{Table, Task};
use super::explorer::{Direction, Explorer};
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
    /// How many consecutive indices share an entry. It is 1 until the table is folded.
    pub(super) stride: NonZeroUsize,
    pub(super) origin: Origin,
    pub(super) state: PhantomData<fn(&P)>,
}

/// The search that a table came from. Loading repeats it, to see that the problem is the same.
#[derive(Clone, Copy)]
pub(super) struct Origin {
    /// The number of indices.
    pub len: usize,
    pub direction: Direction,
    pub digest: u64,
}

/// Up to this many indices, a digest covers every step. For a larger table that would take as
/// long as building it again, so the digest covers only the steps near the starts.
const MAX_FULL_DIGEST: usize = 1 << 20;

/// The cost with this code as a heuristic may give it. An integer type's greatest value marks
/// a dead end, so a true distance of that size becomes one less.
#[inline]
pub(super) fn as_estimate<C: ScalarCost>(code: u64) -> C {
    let cost = C::from_code(code);
    if cost.is_greatest() { C::from_code(code - 1) } else { cost }
}

impl<'c, P: Problem<Cost: ScalarCost> + 'c, M, T, O, Q> SolverBuilder<'c, P, M, T, O, Q> {
    /// Builds a table of the least cost from the starts to every state. The type must be
    /// indexed. Steps may cost zero.
    ///
    /// # Errors
    /// A limit or an interrupt ends the build, which cannot be resumed. Bounds, filters and
    /// preferred summaries are refused, because they depend on paths and a table keeps none.
    pub fn distances(self) -> Result<Distances<P>, Stop<P::Error>> {
        self.tabulate(Direction::Forward)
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
        self.tabulate(Direction::Backward)
    }

    fn tabulate(mut self, direction: Direction) -> Result<Distances<P>, Stop<P::Error>> {
        if depends_on_path::<P>() || self.run.options.is_bounded() {
            let problem = "a table of distances knows no paths, so it cannot keep to a bound, a filter or a `prefer`";
            return Err(Stop::Invalid(Invalid::Setting(problem)));
        }
        let mut explorer = Explorer::new(&mut self.run, &self.query.context)?;
        let len = explorer.len;
        let near = (len > MAX_FULL_DIGEST).then(|| explorer.table_digest(direction)).transpose()?;
        let Table { mut cells, digest } = explorer.dijkstra(Task::new(direction))?;
        if cells.width() > 1 {
            // A path that was later beaten may have widened the cells. Narrowing them again
            // only saves memory, so it is no failure if there is no room for the copy.
            let _ = cells.set_width(width_for(cells.greatest().unwrap_or(0)), &mut explorer.memory);
        }
        let origin = Origin { len, direction, digest: near.unwrap_or(digest) };
        Ok(Distances { cells, stride: NonZeroUsize::MIN, origin, state: PhantomData })
    }
}

impl<P: Problem<Cost: ScalarCost>, O> Explorer<'_, '_, P, O> {
    /// The digest that is saved with a table. Its expansions are not held against later searches.
    pub(super) fn table_digest(&mut self, direction: Direction) -> Result<u64, Stop<P::Error>> {
        let only_near = self.len > MAX_FULL_DIGEST;
        let table = self.dijkstra(Task { only_near, ..Task::new(direction) })?;
        table.cells.free(&mut self.memory);
        (self.run.counts, self.run.poller.poll_at) = Default::default();
        Ok(table.digest)
    }
}

impl<P: Problem<Cost: ScalarCost>> Distances<P> {
    /// The least cost for `state`; `None` if there is no path. The context must be the one
    /// that the table was built with. Without a context, pass `&()`.
    #[inline]
    pub fn get(&self, state: &P, context: &P::Context<'_>) -> Option<P::Cost> {
        self.code(state, context).map(P::Cost::from_code)
    }

    /// Like [`get`](Self::get), in the form that a `heuristic` returns. Where there is no path
    /// it gives the mark of a dead end, which is the cost type's greatest value. A true
    /// distance of that very size is given as one less, so that it is not taken for the mark.
    #[inline]
    pub fn estimate(&self, state: &P, context: &P::Context<'_>) -> P::Cost {
        self.code(state, context).map_or(P::Cost::greatest(), as_estimate)
    }

    #[inline]
    fn code(&self, state: &P, context: &P::Context<'_>) -> Option<u64> {
        P::validate_state(state).ok()?;
        let index =
            Some(P::state_index(state, context)).filter(|&index| index < self.origin.len)?;
        let entry = if self.stride == NonZeroUsize::MIN { index } else { index / self.stride };
        self.cells.get(entry)
    }

    /// The index and the least cost of each state that has a path, in order of index. A table
    /// stores no states; [`Problem::state_index`] gives a state's index. After `fold(n)`, the
    /// number of each entry is its states' index divided by `n`.
    ///
    /// ```
    /// use search_runtime::Search;
    ///
    /// #[derive(Clone, Search)]
    /// #[search(successors = |hour| [Hour((hour.0 + 4) % 12)])]
    /// struct Hour(#[search(range = 0..12)] u8);
    ///
    /// let table = Hour(8).search().distances()?;
    /// assert_eq!(table.iter().collect::<Vec<_>>(), [(0, 1), (4, 2), (8, 0)]);
    /// # Ok::<(), search_runtime::Stop>(())
    /// ```
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (usize, P::Cost)> + Clone {
        (0..self.len())
            .filter_map(|entry| Some((entry, P::Cost::from_code(self.cells.get(entry)?))))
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
            self.cells.folded(values.get(), &mut Budget::unlimited()).map_err(Stop::Limit)?;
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

    /// The bytes of memory that the entries take.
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
