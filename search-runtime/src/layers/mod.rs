//! Breadth-first search with delayed duplicate detection (Korf, 2008), for spaces
//! that are too large for nodes and a table.
//!
//! Each depth is a sorted run of packed states. `sweep` expands the last one, and
//! `children` sorts what comes out and merges it, without the states of earlier layers,
//! into the next. Only `sweep`, `sample` and `path` call the hooks; the other files
//! see a state as a `Record`, and are compiled once for all problems.

mod buffer;
mod children;
#[cfg_attr(not(any(unix, windows)), path = "no_folder.rs")]
mod folder;
mod footer;
#[cfg(any(unix, windows))]
mod lock;
mod merge;
mod path;
mod record;
mod sample;
mod sizes;
mod sorted_run;
mod steps;
mod sweep;

use crate::engine::{InterruptHandle, Limits};
use crate::problem::query::AsDeclared;
use crate::problem::{
    Aim, Fault, FolderError, Invalid, Layout, Limit, Problem, Query, Solution, Stats, Step, Stop,
    is_tree, prefers,
};
use crate::requires::Packable;
use crate::solver::SolverBuilder;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Formatter};
use path::PathFinder;
use sweep::Sweep;

/// A breadth-first search that keeps each depth as a sorted run of packed states, in
/// memory or in a folder. It comes from [`SolverBuilder::layers`].
///
/// The query's starts, goal, limits, `max_depth`, interrupt handle and progress line
/// apply. After a pause, the same call goes on where it stopped.
#[must_use = "layers do nothing until `counts()`, `states_at()` or `solve()` is called"]
pub struct Layers<'c, P: Packable + 'c, Q = AsDeclared> {
    query: Query<'c, P, Q>,
    sweep: Sweep<P>,
    path_finder: PathFinder,
}

#[derive(Default)]
struct Settings {
    is_undirected: bool,
    folder: Option<folder::PathBuf>,
    problem_id: u64,
}

impl<'c, P: Problem + 'c, M, T, Q: Aim<P>> SolverBuilder<'c, P, M, T, (), Q> {
    /// Searches breadth-first with no nodes and no table, in a byte or two for each state
    /// of a dense space. The state must be `compact`, or have only bounded fields.
    ///
    /// Ignored fields are stored too, so they must be packable. Where two paths reach one state
    /// with different ignored fields, one value is kept, and a solution follows its path.
    ///
    /// ```
    /// use search_runtime::Search;
    ///
    /// /// Four switches, one of which is flipped in each step.
    /// #[derive(Clone, Search)]
    /// #[search(successors = |on| [1, 2, 4, 8].map(|switch| Switches(on.0 ^ switch)))]
    /// struct Switches(#[search(range = 0..16)] u8);
    ///
    /// let query = Switches(0).search();
    /// assert_eq!(query.clone().layers().undirected().counts()?, [1, 4, 6, 4, 1]);
    /// assert_eq!(query.to(Switches(7)).layers().solve()?.depth(), 3);
    /// # Ok::<(), search_runtime::Stop>(())
    /// ```
    pub fn layers(self) -> Layers<'c, P, Q>
    where
        P: Packable,
    {
        let sweep = Sweep::new(self.run, Settings::default());
        Layers { query: self.query, sweep, path_finder: PathFinder::default() }
    }
}

impl<'c, P: Packable + 'c, Q: Aim<P>> Layers<'c, P, Q> {
    /// Promises that every step can be taken back, so that a new layer is compared with
    /// the last two only. A search under way starts over.
    ///
    /// The promise is tested on a sample, and a step that breaks it stops the search with
    /// [`Invalid::OneWayStep`]. If the sample misses such a step, states can be counted
    /// again at a greater depth, and the search may never end. A solution still has the
    /// fewest steps.
    pub fn undirected(mut self) -> Self {
        self.sweep.settings.is_undirected = true;
        self.rewind();
        self
    }

    /// Keeps the layers as files in this folder, which is created if need be. The memory
    /// limit then holds however large a layer is. A search under way starts over.
    ///
    /// A search that finds its own layers there tests them and goes on after the last.
    /// The folder is locked from the first call that searches until this value is dropped,
    /// and the layers stay in it afterwards.
    #[cfg(any(unix, windows))]
    pub fn in_folder(mut self, path: impl AsRef<std::path::Path>) -> Self {
        self.sweep.settings.folder = Some(path.as_ref().into());
        self.rewind();
        self
    }

    /// Marks the files with a number that stands for whatever the steps depend on, such as
    /// a hash of the map or a version of the rules. Files with another number are refused.
    /// Beyond that, a large problem is recognised only by its starts and a sample of its steps.
    pub fn problem_id(mut self, id: u64) -> Self {
        self.sweep.settings.problem_id = id;
        self.rewind();
        self
    }

    /// Pauses the search at these limits.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.set_limits(limits);
        self
    }

    /// Changes the limits of a paused search. Under another memory limit,
    /// the layer that is under way is begun again.
    pub fn set_limits(&mut self, limits: Limits) {
        if limits.memory != self.sweep.run.poller.limits.memory {
            self.sweep.abandon_layer();
        }
        self.sweep.run.poller.limits = limits;
    }

    /// A handle with which another thread can pause this search.
    pub fn interrupt_handle(&mut self) -> InterruptHandle {
        self.sweep.run.poller.interrupt.get_or_insert_with(InterruptHandle::new).clone()
    }

    /// The number of states at each depth, from the starts to the deepest state or to
    /// `max_depth`. The goal plays no part.
    ///
    /// In memory, this frees the layers that it no longer needs. A later call of
    /// [`solve`](Self::solve) or [`states_at`](Self::states_at) then starts over.
    ///
    /// # Errors
    /// A limit, an interrupt, a failing hook, a broken rule or an unusable folder.
    pub fn counts(&mut self) -> Result<Vec<u64>, Stop<P::Error>> {
        let deepest = self.sweep.run.options.max_depth.unwrap_or(usize::MAX);
        self.search(|layers| layers.sweep.reach(deepest, &layers.query.context))?;
        Ok(self.sweep.layers.iter().map(|layer| layer.len).take_while(|&len| len > 0).collect())
    }

    /// The states whose shortest path from a start has `depth` steps, in no particular
    /// order. They are read as they are asked for, so an item is an error if a file fails.
    ///
    /// ```
    /// # use search_runtime::Search;
    /// #[derive(Clone, Debug, PartialEq, Search)]
    /// #[search(compact, successors = |word| ["a", "b"].map(|end| Word(word.0.clone() + end)))]
    /// struct Word(String);
    ///
    /// let mut layers = Word(String::new()).search().layers();
    /// let words = layers.states_at(3)?.collect::<Result<Vec<Word>, _>>()?;
    /// assert!(words.len() == 8 && words.contains(&Word("bab".into())));
    /// # Ok::<(), search_runtime::Stop>(())
    /// ```
    ///
    /// # Errors
    /// As for [`counts`](Self::counts), and [`Stop::CutOff`] beyond `max_depth`.
    #[expect(clippy::type_complexity, reason = "an alias would hide the item from the reader")]
    pub fn states_at(
        &mut self,
        depth: usize,
    ) -> Result<impl Iterator<Item = Result<P, Stop<P::Error>>> + use<P, Q>, Stop<P::Error>> {
        self.keep_layers();
        let mut reader = self.search(|Self { sweep, query, .. }| {
            Ok(sweep.reach(depth, &query.context)?.then(|| sweep.open(depth)).transpose()?)
        })?;
        Ok(core::iter::from_fn(move || {
            let mut rest = reader.take()?;
            let state = rest.head()?.unpack(None);
            let advanced = rest.advance();
            reader = advanced.is_ok().then_some(rest);
            Some(advanced.map(|()| state).map_err(Stop::from))
        }))
    }

    /// A solution with the fewest steps, whatever they cost. Each call gives the same one.
    ///
    /// # Errors
    /// As for [`counts`](Self::counts), and [`Stop::Exhausted`] or [`Stop::CutOff`]
    /// if there is no solution.
    pub fn solve(&mut self) -> Result<Solution<P>, Stop<P::Error>> {
        self.keep_layers();
        self.search(|layers| layers.path_finder.solve(&mut layers.sweep, &layers.query))
    }

    /// The step that stopped the search with [`Invalid::OneWayStep`].
    pub fn one_way_step(&self) -> Option<Step<'_, P>> {
        let (from, step) = self.sweep.one_way_step.as_ref()?;
        Some(Step { from, action: &step.action, to: &step.state, cost: step.cost })
    }

    /// What this search has done. A child counts as a duplicate until its layer is whole.
    /// States found in the folder are `added`, but neither `generated` nor `expanded`.
    /// The hook calls that test a sample or trace a path back are not counted.
    pub fn stats(&self) -> Stats {
        let run = &self.sweep.run;
        run.counts.stats(self.sweep.gauges(), run.poller.elapsed())
    }

    fn rewind(&mut self) {
        self.path_finder = PathFinder::default();
        self.sweep.rewind();
    }

    fn keep_layers(&mut self) {
        if self.sweep.layers.first().is_some_and(|first| first.run.is_none()) {
            self.rewind();
        }
        self.sweep.keeps_layers = true;
    }

    /// Runs `work`, and once more from the first layer if a file has gone. That is how a layer
    /// that this search had already accepted is built again after the user has deleted it.
    fn search<A>(
        &mut self,
        work: impl Fn(&mut Self) -> Result<A, Stop<P::Error>>,
    ) -> Result<A, Stop<P::Error>> {
        match self.attempt(&work) {
            #[cfg(any(unix, windows))]
            Err(Stop::Folder(FolderError::Io(std::io::ErrorKind::NotFound))) => {
                self.rewind();
                self.attempt(&work)
            }
            outcome => outcome,
        }
    }

    /// Runs `work` with the clock going.
    fn attempt<A>(
        &mut self,
        work: &impl Fn(&mut Self) -> Result<A, Stop<P::Error>>,
    ) -> Result<A, Stop<P::Error>> {
        if let Some(cause) = refusal::<P>(self.sweep.run.options.max_cost.is_some()) {
            return Err(Stop::Invalid(Invalid::Setting(cause)));
        }
        self.sweep.run.check_settings(&self.query).map_err(Stop::Invalid)?;
        self.sweep.run.poller.resume();
        let outcome = work(self);
        self.sweep.run.poller.suspend();
        // These strike in the middle of a block, so the readers and writers cannot go on.
        if let Err(Stop::Folder(_) | Stop::Limit(Limit::Memory | Limit::Allocation)) = outcome {
            self.sweep.abandon_layer();
            self.path_finder.reader = None;
        }
        outcome
    }
}

/// Why layers of bare states cannot serve the problem, if they cannot.
const fn refusal<P: Problem>(has_max_cost: bool) -> Option<&'static str> {
    Some(if is_tree::<P>() {
        "`layers` finds duplicates, and the states of a `tree` are not told apart; remove `tree`"
    } else if matches!(P::LAYOUT, Layout::Packed { is_identity: false, .. }) {
        "`layers` compares states by their bytes, so it rules out `key`; make `successors` return one form of each state"
    } else if P::FILTERS_PATHS {
        "`layers` keeps no paths, so it rules out `prune` and `accept`; use `legal` and `goal`"
    } else if prefers::<P>() {
        "`layers` keeps no paths, so it rules out `prefer`; make that summary a field of the state"
    } else if P::HAS_PATH_COST || P::MAXIMIZES || has_max_cost {
        "`layers` counts steps and keeps no costs, so it rules out `path_cost`, `maximize` and `max_cost`"
    } else {
        return None;
    })
}

impl<P: Packable, Q: Aim<P>> Debug for Layers<'_, P, Q> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Layers").field("stats", &self.stats()).finish_non_exhaustive()
    }
}

/// A stop that no hook caused. Unlike a bare `Stop`, it converts to that of any problem.
struct Halt(Stop);

impl From<Fault> for Halt {
    fn from(fault: Fault) -> Self {
        Self(fault.into())
    }
}

impl From<Limit> for Halt {
    fn from(limit: Limit) -> Self {
        Self(Stop::Limit(limit))
    }
}

impl From<FolderError> for Halt {
    fn from(error: FolderError) -> Self {
        Self(Stop::Folder(error))
    }
}

impl<E> From<Halt> for Stop<E> {
    #[cold]
    fn from(Halt(stop): Halt) -> Self {
        stop.without_error().expect("`Infallible` has no value")
    }
}
