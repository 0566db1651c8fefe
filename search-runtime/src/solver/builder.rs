//! A query that has no strategy yet.

use crate::engine::Run;
use crate::options::settings;
use crate::strategy::Strategy;
use crate::{CustomTable, DefaultTable, Observer, Problem, Solver, Storage, Table};
use std::fmt::{self, Debug, Formatter};
use std::hash::BuildHasher;
use std::marker::PhantomData;

/// A start and a context, which `start.search(..)` returns. Choosing a
/// strategy turns it into a [`Solver`].
///
/// `M` is the storage of the summaries, `T` the duplicate table and `O` the
/// observer.
#[must_use = "choose a strategy, such as `astar()`, and call `solve()`"]
pub struct SolverBuilder<'c, P: Problem + 'c, M = <P as Problem>::Storage, T = DefaultTable, O = ()>
{
    pub(crate) run: Run<P, O>,
    pub(crate) context: P::Context<'c>,
    pub(crate) table: T,
    storage: PhantomData<fn() -> M>,
}

impl<'c, P: Problem + 'c> SolverBuilder<'c, P> {
    /// What the derived `search` method calls.
    pub fn new(start: P, context: P::Context<'c>) -> Self {
        Self { run: Run::new(start), context, table: DefaultTable::new(), storage: PhantomData }
    }
}

impl<'c, P: Problem + 'c, M, T, O> SolverBuilder<'c, P, M, T, O> {
    settings!();

    /// There is no progress to forget yet.
    fn rewind(&mut self) {}

    /// Stores the summaries in other modes than the declared ones: for
    /// instance `storage::<Recomputed>()` or `storage::<(Cached, Checkpoint<8>)>()`.
    /// The results do not change.
    pub fn storage<N: Storage<P>>(self) -> SolverBuilder<'c, P, N, T, O> {
        SolverBuilder {
            run: self.run,
            context: self.context,
            table: self.table,
            storage: PhantomData,
        }
    }

    /// Detects duplicates with a [`Table`] of your own. The strategies that
    /// keep only the current path use none.
    pub fn table<U: Table<P>>(self, table: U) -> SolverBuilder<'c, P, M, CustomTable<U>, O> {
        SolverBuilder {
            run: self.run,
            context: self.context,
            table: CustomTable(table),
            storage: PhantomData,
        }
    }

    /// Hashes states for the duplicate table with `hasher`. The default is fast
    /// and has a fixed seed; use a keyed one if an adversary chooses the states.
    ///
    /// ```
    /// # use search_runtime::Search;
    /// # #[derive(Clone, PartialEq, Eq, Hash, Search)]
    /// # #[search(successors = |n| [Count(n.0 + 1)], goal = |n| n.0 == 3)]
    /// # struct Count(u32);
    /// let mut solver = Count(0).search().hasher(std::hash::RandomState::new()).astar();
    /// assert_eq!(solver.solve()?.cost(), 3);
    /// # Ok::<(), search_runtime::Stop>(())
    /// ```
    pub fn hasher<H: BuildHasher>(self, hasher: H) -> SolverBuilder<'c, P, M, DefaultTable<H>, O> {
        let table = DefaultTable::with_hasher(hasher);
        SolverBuilder { run: self.run, context: self.context, table, storage: PhantomData }
    }

    /// Sends the search's events to `observer`.
    pub fn observe<N: Observer<P>>(self, observer: N) -> SolverBuilder<'c, P, M, T, N> {
        let run = self.run.observed_by(observer);
        SolverBuilder { run, context: self.context, table: self.table, storage: PhantomData }
    }

    pub(crate) fn build<S: Strategy<'c, P, M, T>>(
        self,
        engine: impl FnOnce(T) -> S::Engine,
    ) -> Solver<'c, P, S, M, T, O> {
        Solver::new(engine(self.table), self.run, self.context)
    }
}

impl<'c, P: Problem<Context<'c>: Clone> + 'c, M, T: Clone, O: Clone> Clone
    for SolverBuilder<'c, P, M, T, O>
{
    fn clone(&self) -> Self {
        Self {
            run: self.run.clone(),
            context: self.context.clone(),
            table: self.table.clone(),
            storage: PhantomData,
        }
    }
}

impl<P: Problem + Debug, M, T, O> Debug for SolverBuilder<'_, P, M, T, O> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("SolverBuilder").field("start", &self.run.start).finish_non_exhaustive()
    }
}
