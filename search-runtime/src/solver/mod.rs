//! A running search.

mod builder;
// `drive` is declared before the other modules with methods of `Solver`, so that its documentation
// lists `solve` first.
mod drive;
mod gather;
mod inspect;
mod iterate;
mod settings;
mod strategy;

pub use builder::SolverBuilder;
pub(crate) use iterate::until_stopped;
pub use strategy::{Exhaustive, Observable, Strategy};

use crate::engine::{Engine, Run};
use crate::problem::query::{AsDeclared, Declared, Target};
use crate::problem::{Problem, Query, Stop};
use crate::store::table::DefaultTable;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Formatter};
use gather::Gathering;

/// A search of `P` under the [`strategy`](crate::strategy) `S`. It does
/// nothing until [`solve`](Self::solve) is called, and can pause and go on.
///
/// A clone is a snapshot that goes on by itself. The other parameters are as
/// in [`SolverBuilder`], and have defaults: to keep a solver in a struct, write
/// `Solver<'map, Tile, AStar>`, or [`SolverTo`] after `to`.
#[must_use = "a solver does nothing until `solve()` is called"]
pub struct Solver<
    'c,
    P: Problem + 'c,
    S,
    M = <P as Problem>::Storage,
    T = DefaultTable,
    O = (),
    Q = AsDeclared,
> where
    S: Strategy<'c, P, M, T, Q>,
{
    pub(crate) engine: S::Engine,
    pub(crate) run: Run<P, O>,
    pub(crate) query: Query<'c, P, Q>,
    history: History<P>,
    /// The `compact` states that [`Reached::iter`](crate::Reached::iter) has lent out.
    pub(crate) unpacked: Vec<P>,
}

/// The [`Solver`] of a query with [`to`](SolverBuilder::to).
pub type SolverTo<'c, P, S> =
    Solver<'c, P, S, <P as Problem>::Storage, DefaultTable, (), (Target<P>, Declared)>;

/// What the solver has told its caller so far.
#[derive(Clone)]
struct History<P: Problem> {
    has_begun: bool,
    /// The final stop, if the search has met one. Every further call returns it.
    ended: Option<Stop>,
    has_failed: bool,
    solutions: u128,
    /// `solvable` found the last solution, and `solve` has yet to give it.
    is_owed: bool,
    gathering: Option<Gathering<P>>,
}

impl<P: Problem> History<P> {
    const NEW: Self = Self {
        has_begun: false,
        ended: None,
        has_failed: false,
        solutions: 0,
        is_owed: false,
        gathering: None,
    };
}

/// Turns the end of a search into `None`.
pub(crate) fn until_finished<T, E>(outcome: Result<T, Stop<E>>) -> Result<Option<T>, Stop<E>> {
    match outcome {
        Err(stop) if stop.is_finished() => Ok(None),
        outcome => outcome.map(Some),
    }
}

impl<'c, P, S, M, T, O, Q> Clone for Solver<'c, P, S, M, T, O, Q>
where
    P: Problem<Context<'c>: Clone> + 'c,
    S: Strategy<'c, P, M, T, Q, Engine: Clone>,
    O: Clone,
    Q: Clone,
{
    fn clone(&self) -> Self {
        let mut engine = self.engine.clone();
        engine.recount(&self.query);
        Self {
            engine,
            run: self.run.clone(),
            query: self.query.clone(),
            history: self.history.clone(),
            unpacked: Vec::new(),
        }
    }
}

impl<'c, P: Problem + 'c, S: Strategy<'c, P, M, T, Q>, M, T, O, Q> Debug
    for Solver<'c, P, S, M, T, O, Q>
{
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver").field("stats", &self.stats()).finish_non_exhaustive()
    }
}
