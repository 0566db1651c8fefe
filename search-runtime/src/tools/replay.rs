//! Checks a plan step by step.

use crate::problem::arithmetic::{Total, unchecked_order};
use crate::problem::solution::Successor;
use crate::problem::{Aim, Cost, Fault, Link, NONE, Problem, Solution, Stop, Storage, is_tree};
use crate::solver::SolverBuilder;
use crate::store::{Child, Tree, Wanted};
use core::borrow::Borrow;
use core::convert::Infallible;
use core::error::Error;
use core::fmt::{self, Debug, Display, Formatter};

/// A plan that [`SolverBuilder::replay`] found legal.
#[derive(Clone)]
#[non_exhaustive]
pub struct Replay<P: Problem> {
    /// Where the plan leads, with its cost and summaries.
    pub path: Solution<P>,
    /// Whether it ends at a goal and is accepted.
    pub is_solution: bool,
}

/// The first thing wrong with a plan. Each number is an index into its actions.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReplayError<E = Infallible> {
    /// No successor has this action, or its cost is infinite.
    Unavailable(usize),
    /// This action leads to several states.
    Ambiguous(usize),
    /// `prune` rules out the path after this action.
    Pruned(usize),
    /// `prune` rules out the start.
    StartPruned,
    /// At this action a search would have stopped, in this way.
    Stopped(usize, Stop<E>),
}

impl<'c, P: Problem + 'c, M: Storage<P>, T, O, Q: Aim<P>> SolverBuilder<'c, P, M, T, O, Q> {
    /// Follows `actions` from the start, ignoring bounds and limits. Of equal
    /// actions that lead to one state it takes the cheapest. A step may be negative, as under
    /// `label_correcting`.
    ///
    /// ```
    /// use search_runtime::{ReplayError, Search};
    ///
    /// #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
    /// #[search(action = u32, actions = |_| [1, 5], apply = |sum, coin| Sum(sum.0 + coin))]
    /// #[search(goal = |sum| sum.0 == 6)]
    /// struct Sum(u32);
    ///
    /// assert!(Sum(0).search().replay([5, 1])?.is_solution);
    /// assert_eq!(Sum(0).search().replay([5, 2]).unwrap_err(), ReplayError::Unavailable(1));
    /// # Ok::<(), ReplayError>(())
    /// ```
    ///
    /// # Errors
    /// The first illegal step.
    pub fn replay(
        &self,
        actions: impl IntoIterator<Item: Borrow<P::Action>>,
    ) -> Result<Replay<P>, ReplayError<P::Error>>
    where
        P::Action: PartialEq,
    {
        let (query, context) = (&self.query, &self.query.context);
        let mut tree = Tree::<P, M>::new();
        tree.want(Wanted { depths: true, step_costs: true, numbers: false });
        let is_pruned =
            |tree: &Tree<P, M>, link: Link| tree.with_path(link, query, |path| path.is_pruned());
        let start = Child::start(self.run.start.clone()).map_err(|cause| stopped(0, cause))?;
        let mut link = tree.append(start, NONE, 0, context).map_err(|fault| stopped(0, fault))?;
        if is_pruned(&tree, link) {
            return Err(ReplayError::StartPruned);
        }
        for (index, action) in actions.into_iter().enumerate() {
            let step = follow::<P>(&tree.states.peek(link), index, action.borrow(), context)?;
            let child = tree
                .child_of_any_sign(link, step, query)
                .map_err(|cause| stopped(index, cause))?
                .ok_or(ReplayError::Unavailable(index))?;
            link = tree.append(child, link, 0, context).map_err(|fault| stopped(index, fault))?;
            if is_pruned(&tree, link) {
                return Err(ReplayError::Pruned(index));
            }
        }
        let mut path = tree.solution(link, context).map_err(|cause| stopped(0, cause))?;
        // Floats must be summed as `label_correcting` sums them, to give its costs to the last bit.
        let steps = (0..=link).map(|link| tree.step_cost(link));
        if P::Cost::ROUNDS && !steps.clone().all(Cost::is_at_least_zero) {
            let mut total = Total::ZERO;
            for (cost, step) in path.costs.iter_mut().zip(steps) {
                total = total.plus_signed::<P>(step).ok().flatten().unwrap_or(total);
                *cost = total.cost;
            }
        }
        Ok(Replay { path, is_solution: tree.with_path(link, query, |path| path.is_solution()) })
    }
}

fn stopped<E>(index: usize, fault: impl Into<Fault>) -> ReplayError<E> {
    ReplayError::Stopped(index, fault.into().into())
}

/// The best step that has this action. An invalid one goes first, so that it is reported.
fn follow<P: Problem<Action: PartialEq>>(
    from: &P,
    index: usize,
    wanted: &P::Action,
    context: &P::Context<'_>,
) -> Result<Successor<P>, ReplayError<P::Error>> {
    let mut steps = Successor::all(from, context)
        .map_err(|error| ReplayError::Stopped(index, Stop::Failed(error)))?;
    steps.retain(|step| step.action == *wanted);
    if steps
        .windows(2)
        .any(|pair| is_tree::<P>() || !P::same_state(&pair[0].state, &pair[1].state, context))
    {
        return Err(ReplayError::Ambiguous(index));
    }
    let best = steps.into_iter().min_by(|a, b| {
        let are_gains = P::MAXIMIZES && a.cost.is_at_least_zero() && b.cost.is_at_least_zero();
        if are_gains { unchecked_order(b.cost, a.cost) } else { unchecked_order(a.cost, b.cost) }
    });
    best.ok_or(ReplayError::Unavailable(index))
}

impl<P: Problem + Debug> Debug for Replay<P> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Replay");
        fields
            .field("states", &self.path.states())
            .field("is_solution", &self.is_solution)
            .finish_non_exhaustive()
    }
}

impl<E: Display> Display for ReplayError<E> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unavailable(index) => write!(f, "the action at index {index} is not available"),
            Self::Ambiguous(index) => {
                write!(f, "the action at index {index} leads to several states")
            }
            Self::Pruned(index) => write!(f, "the action at index {index} leads to a pruned path"),
            Self::StartPruned => f.write_str("the start is pruned"),
            Self::Stopped(index, stop) => write!(f, "at index {index} of the actions, {stop}"),
        }
    }
}

impl<E: Debug + Display> Error for ReplayError<E> {}
