//! Checks a plan step by step.

use crate::problem::{Aim, Fault, Link, NONE, Problem, Solution, Stop, Storage, is_tree};
use crate::solver::SolverBuilder;
use crate::store::{Child, Tree, Wanted};
use core::borrow::Borrow;
use core::convert::Infallible;
use core::error::Error;
use core::fmt::{self, Debug, Display, Formatter};
use core::ops::ControlFlow;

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
    /// actions that lead to one state it takes the cheapest. A negative step is refused, as it
    /// is by every strategy but `label_correcting`.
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
        tree.want(Wanted { depths: true, ..Wanted::default() });
        let is_pruned =
            |tree: &Tree<P, M>, link: Link| tree.with_path(link, query, |path| path.is_pruned());
        let start = Child::start(self.run.start.clone()).map_err(|cause| stopped(0, cause))?;
        let mut link = tree.append(start, NONE, 0, context).map_err(|fault| stopped(0, fault))?;
        if is_pruned(&tree, link) {
            return Err(ReplayError::StartPruned);
        }
        for (index, action) in actions.into_iter().enumerate() {
            let (action, state, step) =
                follow::<P>(&tree.states.peek(link), index, action.borrow(), context)?;
            let child = tree.child(&tree.as_parent(link), action, state, step, query);
            let child = child
                .map_err(|cause| stopped(index, cause))?
                .ok_or(ReplayError::Unavailable(index))?;
            link = tree.append(child, link, 0, context).map_err(|fault| stopped(index, fault))?;
            if is_pruned(&tree, link) {
                return Err(ReplayError::Pruned(index));
            }
        }
        let path = tree.solution(link, context).map_err(|cause| stopped(0, cause))?;
        Ok(Replay { path, is_solution: tree.with_path(link, query, |path| path.is_solution()) })
    }
}

fn stopped<E>(index: usize, fault: impl Into<Fault>) -> ReplayError<E> {
    ReplayError::Stopped(index, fault.into().into())
}

type Successor<P> = (<P as Problem>::Action, P, <P as Problem>::Cost);

fn follow<P: Problem<Action: PartialEq>>(
    from: &P,
    index: usize,
    wanted: &P::Action,
    context: &P::Context<'_>,
) -> Result<Successor<P>, ReplayError<P::Error>> {
    let mut chosen: Result<Successor<P>, _> = Err(ReplayError::Unavailable(index));
    let made = P::for_each_child(from, context, |action, state, cost| {
        match &chosen {
            _ if action != *wanted => {}
            Ok(known) if is_tree::<P>() || !P::same_state(&known.1, &state, context) => {
                chosen = Err(ReplayError::Ambiguous(index));
                return ControlFlow::Break(());
            }
            Ok(known) if if P::MAXIMIZES { known.2 >= cost } else { known.2 <= cost } => {}
            _ => chosen = Ok((action, state, cost)),
        }
        ControlFlow::Continue(())
    });
    made.map_err(|error| ReplayError::Stopped(index, Stop::Failed(error)))?;
    chosen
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
