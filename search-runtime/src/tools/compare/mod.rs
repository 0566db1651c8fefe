//! Runs one problem under several settings, and says which to choose.

mod table;

use crate::engine::{Duplicates, Engine, Graph, Order, Outcome, Run, Stack};
use crate::problem::query::AsDeclared;
use crate::problem::summary::covers;
use crate::problem::{
    Aim, Cached, Checkpoint, Limit, Node, Problem, Query, Recomputed, Solution, Stats, Stop,
    Storage, Summary, is_compact, is_tree,
};
use crate::solver::SolverBuilder;
use crate::store::table::{CustomTable, DefaultTable, FastHasher, Table};
use crate::strategies::{ByKey, ByScore, Newest, Oldest, ScoreBound};
use alloc::borrow::ToOwned;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Formatter};
use core::marker::PhantomData;
use core::time::Duration;

/// A quicker run is repeated, and its best time kept.
const NOISY_BELOW: Duration = Duration::from_secs(1);

/// With fewer, a state's allocations hardly matter.
const MANY_NODES: u64 = 100;

/// A comparison that more rows can be added to. It comes from
/// [`SolverBuilder::compare`].
#[must_use = "call `run()` to get the comparison"]
pub struct Comparer<'a, 'c, P: Problem + 'c, R, M, Q = AsDeclared> {
    run: Run<P, ()>,
    query: &'a Query<'c, P, Q>,
    order: R,
    rows: Vec<Row<P>>,
    /// How the first storage row went, which the others must match.
    reference: Option<Witness<P>>,
    modes_agree: bool,
    declared: PhantomData<fn() -> M>,
}

/// Counts, and the solution or else the newest path.
type Witness<P> = ([u64; 4], Option<Solution<P>>);

/// The result of [`SolverBuilder::compare`]. It prints as a table that ends
/// with the attributes to write.
#[non_exhaustive]
pub struct Comparison<P: Problem> {
    /// One for each run, grouped by what they vary.
    pub rows: Vec<Row<P>>,
    /// Whether all storage modes searched alike. If not, a hook is impure.
    pub modes_agree: bool,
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
    /// Expansions, time and more. `bytes` is the peak, since these searches
    /// free nothing.
    pub stats: Stats,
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
            declared: PhantomData,
        }
    }
}

impl<'c, P: Problem + 'c, R: Order<P> + Clone, M: Storage<P>, Q: Aim<P>>
    Comparer<'_, 'c, P, R, M, Q>
{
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
        if modes.iter().all(|mode| *mode == modes[0]) {
            modes.truncate(1);
        }
        let engine = Graph::<P, R, N, _>::new(self.order.clone(), DefaultTable::new());
        let (mut row, solution, engine) =
            self.measure(Varies::Storage, &modes.join(", "), engine, |_| {});
        let newest =
            || engine.tree.scope(self.query).solution(engine.tree.len().checked_sub(1)?).ok();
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
        let engine = Graph::<P, R, M, _>::new(self.order.clone(), CustomTable(table));
        self.add(Varies::Table, name, engine, |_| {});
        self
    }

    /// Runs the standard rows, and gives all of them.
    pub fn run(self) -> Comparison<P> {
        let mut this = self
            .storage::<Cached>()
            .storage::<Recomputed>()
            .storage::<Checkpoint<8>>()
            .storage::<M>();
        this.add_strategy("astar", ByScore::<P, true>::default());
        if !P::MAXIMIZES {
            this.add_strategy("dijkstra", ByScore::<P, false>::default());
            this.add_strategy("breadth_first", Oldest::default());
            this.add_strategy("depth_first", Newest::default());
            this.add(
                Varies::Strategy,
                "ida_star",
                Stack::<P, _, M, _>::new(ScoreBound::new(), FastHasher::default()),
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
        let engine = Graph::<P, R, M, _>::new(this.order.clone(), DefaultTable::new());
        for (name, policy, reopen) in policies.into_iter().filter(|_| !is_tree::<P>()) {
            this.add(Varies::Duplicates, name, engine.clone(), |run| {
                (run.options.duplicates, run.options.reopen) = (Some(policy), Some(reopen));
            });
        }
        if this.rows.iter().any(|row| row.varies == Varies::Table) {
            this.add(Varies::Table, "default", engine, |_| {});
        }
        this.rows.sort_by_key(|row| row.varies);
        Comparison { rows: this.rows, modes_agree: this.modes_agree }
    }

    fn add_strategy(&mut self, name: &str, order: impl Order<P> + Clone) {
        self.add(
            Varies::Strategy,
            name,
            Graph::<P, _, M, _>::new(order, DefaultTable::new()),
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
        let (mut best, mut repeats) = (Duration::MAX, 0);
        loop {
            let (mut engine, mut run) = (fresh.clone(), self.run.clone());
            set(&mut run);
            run.poller.resume();
            let outcome = loop {
                match engine.advance(&mut run, self.query) {
                    Ok(Outcome::Expanded(_)) => {}
                    Ok(Outcome::Solved) => {
                        let solution = engine
                            .solution(self.query)
                            .unwrap_or(Err(crate::problem::Invalid::MissingStep));
                        break solution.map_err(Stop::Invalid);
                    }
                    Err(stop) => break Err(stop),
                }
            };
            (best, repeats) = (best.min(run.poller.elapsed()), repeats + 1);
            if best >= NOISY_BELOW || repeats == 3 {
                let solution = outcome.as_ref().ok().cloned();
                let (outcome, stats) = (
                    outcome.map(|solution| solution.cost()),
                    run.counts.stats(engine.gauges(), best),
                );
                return (
                    Row {
                        varies,
                        name: name.to_owned(),
                        outcome,
                        stats,
                        attributes: String::new(),
                    },
                    solution,
                    engine,
                );
            }
        }
    }

    fn agree(&self, a: &Witness<P>, b: &Witness<P>) -> bool {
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

impl<P: Problem> Comparison<P> {
    /// The attributes that took the least time. `None` if there is no summary,
    /// or the modes disagree.
    pub fn for_least_time(&self) -> Option<&str> {
        self.advice(|stats| stats.elapsed)
    }

    /// The attributes that took the least memory. `None` if there is no
    /// summary, or the modes disagree.
    pub fn for_least_memory(&self) -> Option<&str> {
        self.advice(|stats| (stats.bytes, stats.elapsed))
    }

    /// Whether the state owns heap memory that `compact` would store flat. The
    /// rows' `bytes` leave that memory out. How much time it would save takes a trial.
    pub fn compact_would_pay(&self) -> bool {
        let stores_many = self.rows.iter().any(|row| row.stats.stored >= MANY_NODES);
        core::mem::needs_drop::<P>() && !is_compact::<P>() && stores_many
    }

    fn advice<K: Ord>(&self, key: impl Fn(&Stats) -> K) -> Option<&str> {
        let candidates =
            self.rows.iter().filter(|row| self.modes_agree && !row.attributes.is_empty());
        candidates.min_by_key(|row| key(&row.stats)).map(|row| row.attributes.as_str())
    }
}

impl<P: Problem, R, M, Q> Debug for Comparer<'_, '_, P, R, M, Q> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Comparer").finish_non_exhaustive()
    }
}
