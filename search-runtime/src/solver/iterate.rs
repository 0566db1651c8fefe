//! A search as an iterator.

use super::{Observable, Solver, Strategy, until_finished};
use crate::engine::{Engine, Outcome};
use crate::problem::{Observer, Problem, Solution, Stop, Visit};

impl<'c, P: Problem + 'c, S: Strategy<'c, P, M, T, Q>, M, T, O: Observer<P>, Q>
    Solver<'c, P, S, M, T, O, Q>
{
    /// The remaining solutions, found as they are asked for. A pause or an
    /// error is the last item; the end of the search is not an item.
    pub fn solutions(&mut self) -> impl Iterator<Item = Result<Solution<P>, Stop<P::Error>>> {
        until_stopped(|| self.solve())
    }

    /// The nodes as they are expanded, with items like those of
    /// [`solutions`](Self::solutions). The search passes over solutions, and
    /// [`last_solution`](Self::last_solution) keeps the latest.
    pub fn expansions(&mut self) -> impl Iterator<Item = Result<Visit<P>, Stop<P::Error>>>
    where
        S: Observable,
    {
        self.run.options.reports_expansions = true;
        self.stop_gathering();
        until_stopped(|| {
            loop {
                if self.advance(true)? == Outcome::Expanded
                    && let Some(visit) = self.engine.last_expanded(&self.query)
                {
                    return Ok(visit);
                }
            }
        })
    }
}

/// The results of `next`. A pause or an error is the last, and the end of the search is none.
pub(crate) fn until_stopped<T, E>(
    mut next: impl FnMut() -> Result<T, Stop<E>>,
) -> impl Iterator<Item = Result<T, Stop<E>>> {
    let mut is_running = true;
    core::iter::from_fn(move || {
        let item = is_running.then(|| until_finished(next()).transpose()).flatten();
        is_running = matches!(item, Some(Ok(_)));
        item
    })
}
