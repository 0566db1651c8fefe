//! Breadth-first search.

use super::{BestFirstEngine, Fifo, best_score};
use crate::engine::{
    self, CANNOT_MAXIMIZE, Duplicates, Engine, Expand, Gauges, NearestScan, Outcome, Reusable, Run,
    SearchLoop, Steering, Textbook, Turn,
};
use crate::problem::{
    Aim, Fault, Invalid, Link, NONE, Observer, Problem, Query, Solution, Stop, Storage, Visit,
    prefers,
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
            let (search, nearest) = (engine::BreadthFirst::new(table), NearestScan::from(0));
            let uniform = Uniform { search, has_begun: false, nearest, last_solution: NONE };
            Self::Uniform(uniform, PhantomData)
        } else {
            let engine = BestFirstEngine::new(Fifo::default(), table);
            Self::General(General { engine, tests: EarlyTests::default() })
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

/// Starts the breadth-first loop, and keeps what the solver may ask about its solutions.
#[derive(Clone)]
pub struct Uniform<P: Problem, M: Storage<P>, T> {
    pub(crate) search: engine::BreadthFirst<P, M, T>,
    has_begun: bool,
    nearest: NearestScan<P::Cost>,
    pub(crate) last_solution: Link,
}

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, Q: Aim<P>> Engine<'c, P, Q>
    for Uniform<P, M, T>
{
    fn advance<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'c, P, Q>,
    ) -> Result<Outcome, Stop<P::Error>> {
        if !self.has_begun {
            run.begin_iteration();
            if P::MAXIMIZES {
                return Err(Stop::Invalid(CANNOT_MAXIMIZE));
            }
            self.search.begin(run, query).map_err(Stop::Invalid)?;
            self.search.expansion.hold_starts(run).map_err(Stop::Invalid)?;
            self.has_begun = true;
        }
        match self.search.next_turn(&mut Textbook, run.is_stepping, run, query)? {
            Turn::Goal(link) => {
                self.last_solution = link;
                run.announce_goal(&self.search.tree, link, query);
                run.found(self.search.tree.cost(link));
                run.prove(run.best);
                Ok(Outcome::Solved)
            }
            Turn::Expanded => Ok(Outcome::Expanded),
            Turn::Exhausted => Err(run.finish()),
        }
    }

    fn solution(&self, query: &Query<'c, P, Q>) -> Option<Result<Solution<P>, Invalid>> {
        match self.last_solution {
            NONE => None,
            link => Some(self.search.tree.solution(link, &query.context)),
        }
    }

    fn last_expanded(&mut self, query: &Query<'c, P, Q>) -> Option<Visit<P>> {
        Some(self.search.last_expanded(query))
    }

    fn frontier(&self, query: &Query<'c, P, Q>) -> Vec<Visit<P>> {
        self.search.tree.visits(self.search.next..self.search.tree.len(), query)
    }

    fn nearest(&self, query: &Query<'c, P, Q>) -> Option<Solution<P>> {
        let (link, _) = self.nearest.find(&self.search.tree, |_| false, query)?;
        self.search.tree.solution(link, &query.context).ok()
    }

    fn bound(&self, best: Option<P::Cost>, query: &Query<'c, P, Q>) -> Option<P::Cost> {
        let (search, unfinished) = (&self.search, self.search.expansion.unfinished());
        if !self.has_begun || unfinished == Some(NONE) {
            return None;
        }
        best_score(&search.tree, (search.next..search.tree.len()).chain(unfinished), best, query)
    }
}

impl<P: Problem, M: Storage<P>, T: Lookup<P>> Reusable for Uniform<P, M, T> {
    fn clear(&mut self) {
        self.search.clear();
        (self.has_begun, self.last_solution, self.nearest) = (false, NONE, NearestScan::from(0));
    }

    fn release(&mut self) {
        self.search.release();
    }

    fn gauges(&self) -> Gauges {
        self.search.gauges()
    }
}

/// Breadth-first search where costs differ or a summary is preferred, on the best-first loop.
#[derive(Clone)]
pub struct General<P: Problem, M: Storage<P>, T> {
    pub(crate) engine: BestFirstEngine<P, Fifo, M, T>,
    tests: EarlyTests,
}

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, Q: Aim<P>> Engine<'c, P, Q>
    for General<P, M, T>
{
    fn advance<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'c, P, Q>,
    ) -> Result<Outcome, Stop<P::Error>> {
        let outcome = self.engine.advance_with(&mut self.tests, run, query)?;
        if P::UNIFORM_COST && outcome == Outcome::Solved {
            run.prove(run.best);
        }
        Ok(outcome)
    }

    fn solution(&self, query: &Query<'c, P, Q>) -> Option<Result<Solution<P>, Invalid>> {
        self.engine.solution(query)
    }

    fn last_expanded(&mut self, query: &Query<'c, P, Q>) -> Option<Visit<P>> {
        self.engine.last_expanded(query)
    }

    fn frontier(&self, query: &Query<'c, P, Q>) -> Vec<Visit<P>> {
        self.engine.frontier(query)
    }

    fn nearest(&self, query: &Query<'c, P, Q>) -> Option<Solution<P>> {
        self.engine.nearest(query)
    }

    fn bound(&self, best: Option<P::Cost>, query: &Query<'c, P, Q>) -> Option<P::Cost> {
        self.engine.bound(best, query)
    }
}

impl<P: Problem, M: Storage<P>, T: Lookup<P>> Reusable for General<P, M, T> {
    fn clear(&mut self) {
        self.engine.clear();
        self.tests = EarlyTests::default();
    }

    fn release(&mut self) {
        self.engine.release();
    }

    fn gauges(&self) -> Gauges {
        self.engine.gauges()
    }
}

/// Tests each node for a goal as soon as it is generated, where no later path can displace it.
#[derive(Clone, Default)]
struct EarlyTests {
    /// The nodes below this have been tested.
    tested: Link,
}

impl<P: Problem, M: Storage<P>, T: Lookup<P>> Steering<P, engine::BestFirst<P, Fifo, M, T>>
    for EarlyTests
{
    const MAY_RUN_FAST: bool = true;

    #[inline]
    fn next_solution<O: Observer<P>>(
        &mut self,
        search: &mut engine::BestFirst<P, Fifo, M, T>,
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
