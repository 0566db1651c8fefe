//! Finds the mistakes in a problem that its types cannot rule out.

mod cycles;
mod dominance;
mod estimates;
mod example;
mod layout;
mod purity;
mod sample;

use crate::engine::{Duplicates, Run};
use crate::problem::query::Goal;
use crate::problem::{Aim, Invalid, Problem, Query, Solution, Stop, Storage};
use crate::solver::{Solver, SolverBuilder};
use crate::store::table::Lookup;
use crate::strategies::LabelCorrecting;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Display, Formatter};
use sample::Sample;

/// What [`SolverBuilder::check`] found. It prints as a report.
#[derive(Clone)]
#[non_exhaustive]
pub struct Check<P: Problem> {
    /// The shortest example of each flaw found.
    pub findings: Vec<Finding<P>>,
    /// How many nodes were expanded.
    pub expanded: usize,
    /// Whether the sample was the whole space.
    pub is_complete: bool,
    /// Whether the type or the query names a goal. Without one nothing is a
    /// solution, which is no flaw if the aim is to reach every state.
    pub has_goal: bool,
}

/// One flaw, with a counterexample.
#[derive(Clone)]
#[non_exhaustive]
pub struct Finding<P: Problem> {
    /// What is wrong.
    pub flaw: Flaw,
    /// A path from a start to where it shows.
    pub path: Solution<P>,
    /// The second path, for a flaw that takes two.
    pub other: Option<Solution<P>>,
    /// For each path, the cost and summaries at each state, the last first. It is empty if the
    /// states alone tell which path is meant.
    notes: Vec<Vec<String>>,
}

/// A broken promise. Each variant says how to read [`Finding::path`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Flaw {
    /// The heuristic at the path's end exceeds the cost of reaching a goal or,
    /// under `maximize`, is below what can still be gained.
    Overestimate,
    /// Over the path's last step the heuristic falls by more than the step
    /// costs. A* stays optimal, unless `reopen(false)` is set.
    Inconsistent,
    /// The path is a solution, and the heuristic at its end is not zero.
    NonzeroAtGoal,
    /// The two paths end in equal states with different hashes.
    HashDisagrees,
    /// The two paths end in different states with one `index`.
    IndexCollides,
    /// The two paths end in equal states with different indices.
    IndexDisagrees,
    /// The hook of this name gave two answers at the path's end.
    Impure(&'static str),
    /// `prefer` drops a prefix of the path for a prefix of the other, yet the
    /// same steps then leave the dropped one better off.
    UnsoundPrefer,
    /// Under [`Duplicates::StepBack`], a search would never leave a cycle that
    /// the path leads to.
    EndlessCycle,
    /// At the path's end, or one step on, a search would stop with this cause.
    Invalid(Invalid),
    /// After a move from the path's end, `undo` leaves another state.
    UndoDiffers,
    /// The state at the path's end, or one step on, does not come back from its
    /// bytes as it went in: a `Pack` written by hand loses or misreads something.
    PackDiffers,
}

impl<'c, P: Problem + 'c, M, T, O, Q: Aim<P>> SolverBuilder<'c, P, M, T, O, Q> {
    /// Explores up to `budget` nodes breadth-first, and tests the hooks on
    /// them. A finding is a real flaw; a clean report speaks only for the
    /// sample. Bounds and limits are ignored. A negative step is a flaw, unless
    /// [`check`](Solver::check) is called after `label_correcting()`.
    ///
    /// ```
    /// use search_runtime::{Flaw, Search};
    ///
    /// #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
    /// #[search(successors = |n| [Left(n.0.saturating_sub(2))], goal = |n| n.0 == 0)]
    /// #[search(heuristic = |n| n.0)]
    /// struct Left(u32);
    ///
    /// let check = Left(6).search().check(1000)?;
    /// assert!(check.findings.iter().any(|finding| finding.flaw == Flaw::Overestimate));
    /// # Ok::<(), search_runtime::Stop>(())
    /// ```
    ///
    /// # Errors
    /// A hook failed, a start is invalid, or memory ran out.
    pub fn check(&self, budget: usize) -> Result<Check<P>, Stop<P::Error>> {
        Check::of(&self.run, &self.query, budget, false)
    }
}

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, O, Q: Aim<P>>
    Solver<'c, P, LabelCorrecting, M, T, O, Q>
{
    /// Like [`SolverBuilder::check`], but negative steps are legal, and the heuristic is not tested.
    ///
    /// # Errors
    /// A hook failed, a start is invalid, or memory ran out.
    pub fn check(&self, budget: usize) -> Result<Check<P>, Stop<P::Error>> {
        Check::of(&self.run, &self.query, budget, true)
    }
}

impl<P: Problem> Check<P> {
    fn of<O, Q: Aim<P>>(
        run: &Run<P, O>,
        query: &Query<'_, P, Q>,
        budget: usize,
        is_correcting: bool,
    ) -> Result<Self, Stop<P::Error>> {
        run.check_settings(query).map_err(Stop::Invalid)?;
        let mut sample = Sample::new(query, is_correcting);
        let (expanded, is_complete) = sample.explore(run.starts(), budget)?;
        if !is_correcting {
            sample.find_overestimate();
            if run.options.duplicates == Some(Duplicates::StepBack) {
                sample.find_endless_cycle(is_complete);
            }
        }
        sample.find_unsound_prefer(budget)?;
        Ok(Check { findings: sample.findings, expanded, is_complete, has_goal: Q::Goal::EXISTS })
    }

    /// Whether nothing was found.
    pub fn is_clean(&self) -> bool {
        self.findings.is_empty()
    }
}

impl Display for Flaw {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Overestimate => "the heuristic overestimates at the end of this path",
            Self::Inconsistent => {
                "the heuristic falls by more than the cost of this path's last step"
            }
            Self::NonzeroAtGoal => "the heuristic is not zero at this goal",
            Self::HashDisagrees => "these paths end in equal states with different hashes",
            Self::IndexCollides => "these paths end in different states with one `index`",
            Self::IndexDisagrees => "these paths end in equal states with different indices",
            Self::UnsoundPrefer => {
                "`prefer` drops the first of these paths for the second, which fares worse"
            }
            Self::EndlessCycle => {
                "`Duplicates::StepBack` would never leave a cycle that this path leads to"
            }
            Self::UndoDiffers => "`undo` does not restore the state at the end of this path",
            Self::PackDiffers => "`unpack` does not give back what `pack` was given, at or just after the end of this path",
            Self::Impure(hook) => {
                return write!(f, "`{hook}` gave two answers at the end of this path");
            }
            Self::Invalid(Invalid::NegativeStep) => "a step from the end of this path has a negative cost; only `label_correcting` allows that, so call `check` after it",
            Self::Invalid(cause) => {
                return write!(f, "{cause}, at or just after the end of this path");
            }
        })
    }
}

impl<P: Problem + Debug> Display for Check<P> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let extent = if self.is_complete { "the whole space" } else { "a sample" };
        write!(f, "flaws in {extent} ({} nodes expanded): {}", self.expanded, self.findings.len())?;
        if !self.has_goal {
            f.write_str("\nthere is no `goal`, so `solve` finds no solution; add `goal = ..`, or call `to` or `goal`")?;
        }
        self.findings.iter().try_for_each(|finding| write!(f, "\n{finding}"))
    }
}

impl<P: Problem + Debug> Debug for Finding<P> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl<P: Problem + Debug> Debug for Check<P> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}
