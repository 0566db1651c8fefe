//! Breadth-first search.

use super::{BestFirstEngine, Fifo};
use crate::engine::{
    self, CANNOT_MAXIMIZE, Duplicates, Engine, Expand, Gauges, Outcome, Reusable, Run, SearchLoop,
    Steering, Textbook, Turn,
};
use crate::problem::{
    Aim, Fault, Invalid, Link, Observer, Problem, Query, Solution, Stop, Storage, Visit, prefers,
};
use crate::solver::{Solver, SolverBuilder};
use crate::store::table::Lookup;
use alloc::vec::Vec;
use core::marker::PhantomData;

strategy!(BreadthFirst, "breadth_first", BreadthFirstEngine<P, M, T>, is Exhaustive Observable);

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, O, Q: Aim<P>>
    SolverBuilder<'c, P, M, T, O, Q>
{
    /// Finds solutions in order of their number of steps, whatever they cost.
    /// Each state is expanded once, unless a bound or a `prefer` makes another
    /// path to it matter. A goal is noticed as soon as it is generated.
    pub fn breadth_first(self) -> Solver<'c, P, BreadthFirst, M, T, O, Q> {
        self.build(BreadthFirstEngine::new)
    }
}

/// Whether the first path to a state is always the best, so that the breadth-first loop serves.
pub(crate) const fn first_path_wins<P: Problem>() -> bool {
    P::UNIFORM_COST && !prefers::<P>()
}

/// The engine `A` where the first path wins, and otherwise `B`. The problem's constants choose,
/// so only the chosen engine's code is compiled.
#[derive(Clone)]
pub enum Either<P, A, B> {
    Uniform(A, PhantomData<fn(&P)>),
    General(B),
}

pub type BreadthFirstEngine<P, M, T> = Either<P, Uniform<P, M, T>, General<P, M, T>>;

/// Evaluates an expression on the engine that the problem uses.
macro_rules! on_either {
    ($value:expr, |$engine:ident| $action:expr) => {
        if const { $crate::strategies::first_path_wins::<P>() } {
            let Either::Uniform($engine, _) = $value else { unreachable!() };
            $action
        } else {
            let Either::General($engine) = $value else { unreachable!() };
            $action
        }
    };
}

#[cfg(feature = "cluster")]
pub(crate) use on_either;

impl<P: Problem, M: Storage<P>, T: Lookup<P>> BreadthFirstEngine<P, M, T> {
    pub(crate) fn new(table: T) -> Self {
        if const { first_path_wins::<P>() } {
            Self::Uniform(Uniform { search: engine::BreadthFirstLoop::new(table) }, PhantomData)
        } else {
            Self::General(General::new(Fifo::default(), table))
        }
    }
}

impl<'c, P: Problem + 'c, Q, A: Engine<'c, P, Q>, B: Engine<'c, P, Q>> Engine<'c, P, Q>
    for Either<P, A, B>
{
    fn advance<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'c, P, Q>,
    ) -> Result<Outcome, Stop<P::Error>> {
        on_either!(self, |engine| engine.advance(run, query))
    }

    fn solution(&self, query: &Query<'c, P, Q>) -> Option<Result<Solution<P>, Invalid>> {
        on_either!(self, |engine| engine.solution(query))
    }

    fn recount(&mut self, query: &Query<'c, P, Q>) {
        on_either!(self, |engine| engine.recount(query));
    }

    fn last_expanded(&mut self, query: &Query<'c, P, Q>) -> Option<Visit<P>> {
        on_either!(self, |engine| engine.last_expanded(query))
    }

    fn frontier(&self, query: &Query<'c, P, Q>) -> Vec<Visit<P>> {
        on_either!(self, |engine| engine.frontier(query))
    }

    fn nearest(&self, query: &Query<'c, P, Q>) -> Option<Solution<P>> {
        on_either!(self, |engine| engine.nearest(query))
    }

    fn bound(&self, best: Option<P::Cost>, query: &Query<'c, P, Q>) -> Option<P::Cost> {
        on_either!(self, |engine| engine.bound(best, query))
    }
}

impl<P: Problem, A: Reusable, B: Reusable> Reusable for Either<P, A, B> {
    fn clear(&mut self) {
        on_either!(self, |engine| engine.clear());
    }

    fn release(&mut self) {
        on_either!(self, |engine| engine.release());
    }

    fn gauges(&self) -> Gauges {
        on_either!(self, |engine| engine.gauges())
    }
}

/// Starts the breadth-first loop.
#[derive(Clone)]
pub struct Uniform<P: Problem, M: Storage<P>, T> {
    pub(crate) search: engine::BreadthFirstLoop<P, M, T>,
}

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, Q: Aim<P>> Engine<'c, P, Q>
    for Uniform<P, M, T>
{
    fn advance<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'c, P, Q>,
    ) -> Result<Outcome, Stop<P::Error>> {
        if !self.search.expansion.has_begun {
            run.begin_iteration();
            if P::MAXIMIZES {
                return Err(Stop::Invalid(CANNOT_MAXIMIZE));
            }
            self.search.begin(run, query).map_err(Stop::Invalid)?;
            self.search.expansion.hold_starts(run).map_err(Stop::Invalid)?;
        }
        match self.search.next_turn(&mut Textbook, run.is_stepping, run, query)? {
            Turn::Goal(link) => {
                self.search.give_solution(link, run, query);
                run.prove(run.best);
                Ok(Outcome::Solved)
            }
            Turn::Expanded => Ok(Outcome::Expanded),
            Turn::Exhausted => Err(run.finish()),
        }
    }

    answered_by_search!();

    fn bound(&self, best: Option<P::Cost>, query: &Query<'c, P, Q>) -> Option<P::Cost> {
        self.search.best_open_score(best, query)
    }
}

impl<P: Problem, M: Storage<P>, T: Lookup<P>> Reusable for Uniform<P, M, T> {
    fn clear(&mut self) {
        self.search.clear();
    }

    fn release(&mut self) {
        self.search.release();
    }

    fn gauges(&self) -> Gauges {
        self.search.gauges()
    }
}

/// Breadth-first search where costs differ or a summary is preferred, on the best-first loop.
pub type General<P, M, T> = BestFirstEngine<P, Fifo, M, T, EarlyTests>;

/// Tests each node for a goal as soon as it is generated, where no later path can displace it.
#[derive(Clone, Default)]
pub struct EarlyTests {
    /// The nodes below this have been tested.
    tested: Link,
}

impl<P: Problem, M: Storage<P>, T: Lookup<P>> Steering<P, engine::BestFirstLoop<P, Fifo, M, T>>
    for EarlyTests
{
    const MAY_RUN_FAST: bool = true;

    #[inline]
    fn next_solution<O: Observer<P>>(
        &mut self,
        search: &mut engine::BestFirstLoop<P, Fifo, M, T>,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Option<Link>, Fault> {
        let rules = search.best_paths.rules;
        let is_early = match rules.detection {
            Duplicates::None | Duplicates::StepBack => true,
            Duplicates::AtGeneration => !rules.by_cost && !prefers::<P>(),
            Duplicates::AtExpansion => false,
        };
        while is_early && self.tested < search.tree.len() {
            self.tested += 1;
            if search.tree.with_path(self.tested - 1, query, |path| path.is_solution()) {
                return Ok(Some(self.tested - 1));
            }
        }
        let taken = search.pop_if_idle(run, query)?;
        Ok(taken.filter(|&link| !is_early && search.is_solution(link, run, query)))
    }
}
