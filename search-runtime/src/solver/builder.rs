//! A query that has no strategy yet.

use super::settings::settings;
use super::{Solver, Strategy};
use crate::engine::Run;
use crate::problem::query::{AsDeclared, Closure, Declared, Target};
use crate::problem::{Observer, Problem, Query, Storage};
use crate::store::table::{CustomTable, DefaultTable, Table, side_hasher};
use core::fmt::{self, Debug, Formatter};
use core::hash::BuildHasher;
use core::marker::PhantomData;

/// A start and a context, which `start.search(..)` returns. Choosing a
/// strategy turns it into a [`Solver`].
///
/// `M` is the storage of the summaries, `T` the duplicate table, `O` the
/// observer and `Q` the [`query`](crate::query)'s goal and heuristic.
#[must_use = "choose a strategy, such as `astar()`, and call `solve()`"]
pub struct SolverBuilder<
    'c,
    P: Problem + 'c,
    M = <P as Problem>::Storage,
    T = DefaultTable,
    O = (),
    Q = AsDeclared,
> {
    pub(crate) run: Run<P, O>,
    pub(crate) query: Query<'c, P, Q>,
    pub(crate) table: T,
    storage: PhantomData<fn() -> M>,
}

impl<'c, P: Problem + 'c> SolverBuilder<'c, P> {
    /// What the derived `search` method calls.
    pub fn new(start: P, context: P::Context<'c>) -> Self {
        let query = Query { context, aim: (Declared, Declared) };
        Self { run: Run::new(start, ()), query, table: DefaultTable::new(), storage: PhantomData }
    }
}

impl<'c, P: Problem + 'c, M, T, O, G, H> SolverBuilder<'c, P, M, T, O, (G, H)> {
    /// Searches for one state, in place of the declared `goal`. A declared
    /// `heuristic_to` then estimates the way to `target`. A declared `heuristic` still
    /// counts too, so it must not overestimate the way there.
    ///
    /// ```
    /// use search_runtime::Search;
    ///
    /// #[derive(Clone, Copy, PartialEq, Eq, Hash, Search)]
    /// #[search(successors = |at| [Floor(at.0 + 1), Floor(at.0 - 1)])]
    /// struct Floor(i32);
    ///
    /// let roof = Floor(9);
    /// let query = Floor(2).search().to(roof).heuristic(|at| at.0.abs_diff(roof.0));
    /// assert_eq!(query.astar().solve()?.cost(), 7);
    /// # Ok::<(), search_runtime::Stop>(())
    /// ```
    pub fn to(self, target: P) -> SolverBuilder<'c, P, M, T, O, (Target<P>, H)> {
        self.aimed(|(_, heuristic)| (Target(target), heuristic))
    }

    /// Replaces the declared `goal`. The closure may capture, and takes no context.
    pub fn goal<F: Fn(&P) -> bool>(
        self,
        goal: F,
    ) -> SolverBuilder<'c, P, M, T, O, (Closure<F>, H)> {
        self.aimed(|(_, heuristic)| (Closure(goal), heuristic))
    }

    /// Replaces the declared `heuristic`. The closure may capture, and takes no context.
    pub fn heuristic<F: Fn(&P) -> P::Cost>(
        self,
        heuristic: F,
    ) -> SolverBuilder<'c, P, M, T, O, (G, Closure<F>)> {
        self.aimed(|(goal, _)| (goal, Closure(heuristic)))
    }

    pub(crate) fn aimed<N>(
        self,
        aim: impl FnOnce((G, H)) -> N,
    ) -> SolverBuilder<'c, P, M, T, O, N> {
        let query = Query { context: self.query.context, aim: aim(self.query.aim) };
        SolverBuilder { run: self.run, query, table: self.table, storage: PhantomData }
    }
}

impl<'c, P: Problem + 'c, M, T, O, Q> SolverBuilder<'c, P, M, T, O, Q> {
    settings!();

    /// The settings call this to start a search over, and a builder has not started one.
    fn rewind(&mut self) {}

    /// Stores the summaries in other modes than the declared ones: for
    /// instance `storage::<Recomputed>()` or `storage::<(Cached, Checkpoint<8>)>()`.
    /// The results do not change.
    pub fn storage<N: Storage<P>>(self) -> SolverBuilder<'c, P, N, T, O, Q> {
        SolverBuilder { run: self.run, query: self.query, table: self.table, storage: PhantomData }
    }

    /// Detects duplicates with a [`Table`] of your own. The strategies that
    /// keep only the current path use none.
    pub fn table<U: Table<P>>(self, table: U) -> SolverBuilder<'c, P, M, CustomTable<U>, O, Q> {
        SolverBuilder {
            run: self.run,
            query: self.query,
            table: CustomTable(table),
            storage: PhantomData,
        }
    }

    /// Hashes states with `hasher`, for the table or the check for cycles. The default is fast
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
    pub fn hasher<H: BuildHasher>(
        mut self,
        hasher: H,
    ) -> SolverBuilder<'c, P, M, DefaultTable<H>, O, Q> {
        self.run.options.hasher = Some(side_hasher(&hasher));
        let table = DefaultTable::with_hasher(hasher);
        SolverBuilder { run: self.run, query: self.query, table, storage: PhantomData }
    }

    /// Sends the search's events to `observer`.
    pub fn observe<N: Observer<P>>(self, observer: N) -> SolverBuilder<'c, P, M, T, N, Q> {
        let run = self.run.observed_by(observer);
        SolverBuilder { run, query: self.query, table: self.table, storage: PhantomData }
    }

    pub(crate) fn build<S: Strategy<'c, P, M, T, Q>>(
        self,
        engine: impl FnOnce(T) -> S::Engine,
    ) -> Solver<'c, P, S, M, T, O, Q> {
        Solver::new(engine(self.table), self.run, self.query)
    }
}

impl<'c, P: Problem<Context<'c>: Clone> + 'c, M, T: Clone, O: Clone, Q: Clone> Clone
    for SolverBuilder<'c, P, M, T, O, Q>
{
    fn clone(&self) -> Self {
        Self {
            run: self.run.clone(),
            query: self.query.clone(),
            table: self.table.clone(),
            storage: PhantomData,
        }
    }
}

impl<P: Problem + Debug, M, T, O, Q> Debug for SolverBuilder<'_, P, M, T, O, Q> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("SolverBuilder").field("start", &self.run.start).finish_non_exhaustive()
    }
}
