//! Runs one problem under several settings, and says which to choose.

mod advice;
mod counting;
mod table;

use crate::engine::{Duplicates, Engine, OpenList, Outcome, Run};
use crate::problem::query::AsDeclared;
use crate::problem::summary::covers;
use crate::problem::{
    Aim, Cached, Checkpoint, Invalid, Limit, Node, Problem, Query, Recomputed, Solution, Stats,
    Stop, Storage, Summary, UntilExpanded, is_tree,
};
use crate::solver::SolverBuilder;
use crate::store::table::{CustomTable, DefaultTable, FastHasher, Table};
use crate::strategies::{
    BestFirstEngine, BreadthFirstEngine, ByKey, ByScore, DeepeningEngine, Lifo, ScoreBound,
};
use alloc::borrow::ToOwned;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Formatter};
use core::marker::PhantomData;
use core::time::Duration;
use counting::Counting;

/// A quicker run is made three times, and its best time is kept.
const NOISY_BELOW: Duration = Duration::from_secs(1);
/// A very short run is repeated until it has taken this long in all, or `MOST_RUNS` times.
const SHORTEST_TOTAL: Duration = Duration::from_millis(10);
const MOST_RUNS: u32 = 200;

/// A comparison that more rows can be added to. It comes from
/// [`SolverBuilder::compare`].
#[must_use = "call `run()` to get the comparison"]
pub struct Comparer<'a, 'c, P: Problem + 'c, R, M, Q = AsDeclared> {
    run: Run<P, ()>,
    query: &'a Query<'c, P, Q>,
    order: R,
    rows: Vec<Row<P>>,
    /// How the first storage row went, which the others must match.
    reference: Option<RunSignature<P>>,
    modes_agree: bool,
    memory_budget: Option<usize>,
    declared: PhantomData<fn() -> M>,
}

/// What all storage modes must agree on: four counters, and the solution or else the newest path.
type RunSignature<P> = ([u64; 4], Option<Solution<P>>);

/// The result of [`SolverBuilder::compare`]. It prints as a table that ends
/// with the attributes to write.
#[non_exhaustive]
pub struct Comparison<P: Problem> {
    /// One for each run, grouped by what they vary.
    pub rows: Vec<Row<P>>,
    /// Whether all storage modes searched alike. If not, a hook is impure.
    pub modes_agree: bool,
    memory_budget: Option<usize>,
}

/// One run of a [`Comparison`].
#[non_exhaustive]
pub struct Row<P: Problem> {
    /// What this run varies.
    pub varies: Varies,
    /// The setting's name.
    pub name: String,
    /// The first solution's cost, or why there is none.
    pub outcome: Result<P::Cost, Stop<P::Error>>,
    /// Expansions, time and more. `bytes` is the peak.
    pub stats: Stats,
    /// The calls of all the summaries' `step` hooks, for a row that varies the storage. Unlike
    /// the time, this count is the same in every run.
    pub step_calls: Option<u64>,
    /// Whether this storage recomputes summaries from the start of the path. A deeper search
    /// will then be slower for each node than this one was.
    pub grows_with_depth: bool,
    attributes: String,
}

/// What a [`Row`] varies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Varies {
    /// How summaries are stored.
    Storage,
    /// The strategy.
    Strategy,
    /// The duplicate policy, and reopening.
    Duplicates,
    /// The duplicate table.
    Table,
}

impl<'c, P: Problem + 'c, M: Storage<P>, O, Q: Aim<P>> SolverBuilder<'c, P, M, DefaultTable, O, Q> {
    /// Prepares to run A* under each storage mode and each duplicate policy,
    /// and the other main strategies beside it. Each run ends at its first
    /// solution or after `expansions`. Bounds and limits carry over.
    ///
    /// ```
    /// use search_runtime::Search;
    ///
    /// #[derive(Clone, PartialEq, Eq, Hash, Search)]
    /// #[search(successors = |n| [Count(n.0 + 1), Count(n.0 * 2)], goal = |n| n.0 == 999)]
    /// #[search(summary(trail: [u64; 32], cached, step = |mut trail, step| {
    ///     trail[step.to.0 as usize % 32] += 1;
    ///     trail
    /// }))]
    /// struct Count(u64);
    ///
    /// let comparison = Count(1).search().compare(10_000).run();
    /// println!("{comparison}");
    /// assert_eq!(comparison.for_least_memory(), Some("summary(trail: [u64; 32], recomputed, ..)"));
    /// ```
    pub fn compare(&self, expansions: u64) -> Comparer<'_, 'c, P, ByScore<P, true>, M, Q> {
        self.compare_in_order(expansions, ByScore::default())
    }

    /// Like [`compare`](Self::compare), with
    /// [`best_first(key)`](Self::best_first) in the place of A*.
    pub fn compare_best_first<F, K>(
        &self,
        expansions: u64,
        key: F,
    ) -> Comparer<'_, 'c, P, ByKey<F, K>, M, Q>
    where
        F: FnMut(&Node<'_, P>) -> K + Clone,
        K: Ord + Clone,
    {
        self.compare_in_order(expansions, ByKey::new(key))
    }

    fn compare_in_order<R>(&self, expansions: u64, order: R) -> Comparer<'_, 'c, P, R, M, Q> {
        let mut run = self.run.fork();
        run.poller.limits = self.run.poller.limits.expanded(expansions);
        Comparer {
            run,
            query: &self.query,
            order,
            rows: Vec::new(),
            reference: None,
            modes_agree: true,
            memory_budget: None,
            declared: PhantomData,
        }
    }
}

impl<'c, P: Problem + 'c, R: OpenList<P> + Clone, M: Storage<P>, Q: Aim<P>>
    Comparer<'_, 'c, P, R, M, Q>
{
    /// Makes [`Comparison::recommended`] choose among the modes that held at most this many
    /// bytes in their run.
    pub fn memory_budget(mut self, bytes: usize) -> Self {
        self.memory_budget = Some(bytes);
        self
    }

    /// Adds a row for another storage, such as `(Cached, Checkpoint<16>)`.
    pub fn storage<N: Storage<P>>(mut self) -> Self {
        let declared = <P::Summary as Summary<P>>::DECLARED;
        let mut modes: Vec<String> = (0..declared.len()).map(N::mode_of).collect();
        let written = declared
            .iter()
            .zip(&modes)
            .map(|(summary, mode)| format!("summary({summary}, {mode}, ..)"));
        let attributes = written.collect::<Vec<_>>().join(", ");
        if modes.is_empty() || self.rows.iter().any(|row| row.attributes == attributes) {
            return self;
        }
        let is_stored = |mode: &&String| matches!(mode.as_str(), "cached" | "until_expanded");
        let stored = modes.iter().filter(is_stored).count() as u64;
        let may_grow =
            modes.iter().any(|mode| matches!(mode.as_str(), "recomputed" | "until_expanded"));
        if modes.iter().all(|mode| *mode == modes[0]) {
            modes.truncate(1);
        }
        let engine =
            BestFirstEngine::<P, R, Counting<N>, _>::new(self.order.clone(), DefaultTable::new());
        let (mut row, solution, engine) =
            self.measure(Varies::Storage, &modes.join(", "), engine, |_| {});
        let tree = &engine.search.tree;
        let steps = tree.step_counts();
        row.step_calls = Some(stored * steps.children.get() + steps.recomputed.get());
        // The solution's own walk does not count, since it is made only once.
        let own_walk = solution.as_ref().map_or(0, |path| path.depth() * declared.len()) as u64;
        row.grows_with_depth = may_grow && steps.from_start.get() > own_walk + row.stats.expanded;
        let newest = || tree.solution(tree.len().checked_sub(1)?, &self.query.context).ok();
        let counts = [row.stats.expanded, row.stats.generated, row.stats.added, row.stats.pruned];
        // A limit on time or memory falls elsewhere in each mode.
        if !matches!(row.outcome, Err(Stop::Limit(limit)) if limit != Limit::Expanded && limit != Limit::Generated)
        {
            let witness = (counts, solution.or_else(newest));
            self.modes_agree &=
                self.reference.as_ref().is_none_or(|reference| self.agree(reference, &witness));
            self.reference.get_or_insert(witness);
            row.attributes = attributes;
        }
        self.rows.push(row);
        self
    }

    /// Adds a row for a [`Table`] of your own.
    pub fn table<T: Table<P> + Clone>(mut self, name: &str, table: T) -> Self {
        let engine = BestFirstEngine::<P, R, M, _>::new(self.order.clone(), CustomTable(table));
        self.add(Varies::Table, name, engine, |_| {});
        self
    }

    /// Runs the standard rows, and gives all of them.
    pub fn run(self) -> Comparison<P> {
        let mut this = self
            .storage::<Cached>()
            .storage::<Recomputed>()
            .storage::<UntilExpanded>()
            .storage::<Checkpoint<8>>()
            .storage::<M>();
        this.add_strategy("astar", ByScore::<P, true>::default());
        if !P::MAXIMIZES {
            this.add_strategy("dijkstra", ByScore::<P, false>::default());
            let breadth_first = BreadthFirstEngine::<P, M, _>::new(DefaultTable::new());
            this.add(Varies::Strategy, "breadth_first", breadth_first, |_| {});
            this.add_strategy("depth_first", Lifo::default());
            this.add(
                Varies::Strategy,
                "ida_star",
                DeepeningEngine::<P, _, M, _>::new(ScoreBound::new(), FastHasher::default()),
                |_| {},
            );
        }
        let policies = [
            ("none", Duplicates::None, true),
            ("at generation", Duplicates::AtGeneration, true),
            ("at generation, no reopening", Duplicates::AtGeneration, false),
            ("at expansion", Duplicates::AtExpansion, true),
            ("at expansion, no reopening", Duplicates::AtExpansion, false),
        ];
        let engine = BestFirstEngine::<P, R, M, _>::new(this.order.clone(), DefaultTable::new());
        for (name, policy, reopen) in policies.into_iter().filter(|_| !is_tree::<P>()) {
            this.add(Varies::Duplicates, name, engine.clone(), |run| {
                (run.options.duplicates, run.options.reopen) = (Some(policy), Some(reopen));
            });
        }
        if this.rows.iter().any(|row| row.varies == Varies::Table) {
            this.add(Varies::Table, "default", engine, |_| {});
        }
        this.rows.sort_by_key(|row| row.varies);
        Comparison {
            rows: this.rows,
            modes_agree: this.modes_agree,
            memory_budget: this.memory_budget,
        }
    }

    fn add_strategy(&mut self, name: &str, order: impl OpenList<P> + Clone) {
        self.add(
            Varies::Strategy,
            name,
            BestFirstEngine::<P, _, M, _>::new(order, DefaultTable::new()),
            |_| {},
        );
    }

    fn add(
        &mut self,
        varies: Varies,
        name: &str,
        engine: impl Engine<'c, P, Q> + Clone,
        set: impl Fn(&mut Run<P, ()>),
    ) {
        let row = self.measure(varies, name, engine, set).0;
        self.rows.push(row);
    }

    fn measure<E: Engine<'c, P, Q> + Clone>(
        &self,
        varies: Varies,
        name: &str,
        fresh: E,
        set: impl Fn(&mut Run<P, ()>),
    ) -> (Row<P>, Option<Solution<P>>, E) {
        let (mut best, mut total, mut runs) = (Duration::MAX, Duration::ZERO, 0);
        let mut settings = self.run.clone();
        set(&mut settings);
        let (outcome, mut stats, engine) = loop {
            let (mut engine, mut run) = (fresh.clone(), settings.clone());
            let outcome = self.solve(&mut engine, &mut run).0;
            let elapsed = run.poller.elapsed();
            (best, total, runs) = (best.min(elapsed), total + elapsed, runs + 1);
            if best >= NOISY_BELOW || (runs >= 3 && total >= SHORTEST_TOTAL) || runs == MOST_RUNS {
                break (outcome, run.counts.stats(engine.gauges(), best), engine);
            }
        };
        // Buffers never shrink, but the heap memory of summaries is freed as the search goes. Its
        // peak takes a look after each expansion, in a run that is not timed.
        if <P::Summary as Summary<P>>::OWNS_HEAP {
            settings.is_stepping = true;
            stats.bytes = stats.bytes.max(self.solve(&mut { fresh }, &mut settings).1 as u64);
        }
        let solution = outcome.as_ref().ok().cloned();
        let row = Row {
            varies,
            name: name.to_owned(),
            outcome: outcome.map(|solution| solution.cost()),
            stats,
            step_calls: None,
            grows_with_depth: false,
            attributes: String::new(),
        };
        (row, solution, engine)
    }

    /// Gives the first solution, and the most bytes held after an expansion if the run is stepping.
    fn solve(
        &self,
        engine: &mut impl Engine<'c, P, Q>,
        run: &mut Run<P, ()>,
    ) -> (Result<Solution<P>, Stop<P::Error>>, usize) {
        run.poller.resume();
        let mut peak = 0;
        loop {
            match engine.advance(run, self.query) {
                Ok(Outcome::Expanded) => peak = peak.max(engine.gauges().bytes),
                Ok(Outcome::Solved) => {
                    let solution = engine.solution(self.query).unwrap_or(Err(Invalid::MissingStep));
                    return (solution.map_err(Stop::Invalid), peak);
                }
                Err(stop) => return (Err(stop), peak),
            }
        }
    }

    fn agree(&self, a: &RunSignature<P>, b: &RunSignature<P>) -> bool {
        let same_path = |(a, b): (&Solution<P>, &Solution<P>)| {
            let same_state = |(a, b)| is_tree::<P>() || P::same_state(a, b, &self.query.context);
            let (first, second) = (a.summary(), b.summary());
            let covers = |a, b| covers::<P>(a, b, &self.query.context);
            a.costs() == b.costs()
                && a.states().iter().zip(b.states()).all(same_state)
                && first
                    .equals(second)
                    .unwrap_or_else(|| covers(first, second) == covers(second, first))
        };
        a.0 == b.0 && a.1.as_ref().zip(b.1.as_ref()).is_none_or(same_path)
    }
}

impl<P: Problem, R, M, Q> Debug for Comparer<'_, '_, P, R, M, Q> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Comparer").finish_non_exhaustive()
    }
}
