//! A path that a search found.

use super::text::Plain;
use super::{Cost, Invalid, Problem, arithmetic};
use alloc::vec::Vec;
use core::fmt::{self, Debug, Display, Formatter};

/// A path from a start. It is owned, and outlives the solver and the context.
///
/// It prints one line a step, with running costs.
///
/// With the feature `serde` it is stored as `states`, `actions`, `costs`, `summary` and
/// `lower_bound`, or `upper_bound` under `maximize`. The costs must begin at zero, and they
/// and the bound must be finite.
#[derive(Clone, Debug, PartialEq)]
pub struct Solution<P: Problem> {
    pub(crate) states: Vec<P>,
    pub(crate) actions: Vec<P::Action>,
    pub(crate) costs: Vec<P::Cost>,
    pub(crate) summary: P::Summary,
    /// No solution is better.
    pub(crate) bound: Option<P::Cost>,
}

impl<P: Problem> Solution<P> {
    /// The cost of the whole path.
    pub fn cost(&self) -> P::Cost {
        if let [.., cost] = self.costs.as_slice() { *cost } else { Cost::ZERO }
    }

    /// The number of steps.
    pub fn depth(&self) -> usize {
        self.actions.len()
    }

    /// The states from start to end: one more than there are steps.
    pub fn states(&self) -> &[P] {
        &self.states
    }

    /// The action of each step.
    pub fn actions(&self) -> &[P::Action] {
        &self.actions
    }

    /// The running cost at each state, from zero to [`cost`](Self::cost).
    pub fn costs(&self) -> &[P::Cost] {
        &self.costs
    }

    /// The summaries of the whole path.
    pub fn summary(&self) -> &P::Summary {
        &self.summary
    }

    /// Each step as `(from, action, to, running cost at to)`. Call `rev()` to
    /// read from the end back to the start.
    pub fn steps(
        &self,
    ) -> impl DoubleEndedIterator<Item = (&P, &P::Action, &P, P::Cost)> + ExactSizeIterator {
        let steps = self.actions.iter().enumerate();
        steps.map(|(at, action)| {
            (&self.states[at], action, &self.states[at + 1], self.costs[at + 1])
        })
    }

    /// The states, without a copy.
    pub fn into_states(self) -> Vec<P> {
        self.states
    }

    /// The actions, without a copy.
    pub fn into_actions(self) -> Vec<P::Action> {
        self.actions
    }

    /// The states and the actions, without a copy.
    pub fn into_states_and_actions(self) -> (Vec<P>, Vec<P::Action>) {
        (self.states, self.actions)
    }

    /// A cost that the optimum within the bounds is not below, if the strategy
    /// proves one. The proof assumes that the heuristic never overestimates.
    /// Under `maximize` it is this solution's own gain.
    pub fn lower_bound(&self) -> Option<P::Cost> {
        if P::MAXIMIZES { Some(self.cost()) } else { self.bound }
    }

    /// A total that the optimum is not above: this solution's own cost or,
    /// under `maximize`, what the strategy proves.
    pub fn upper_bound(&self) -> Option<P::Cost> {
        if P::MAXIMIZES { self.bound } else { Some(self.cost()) }
    }

    /// Whether the two bounds meet. `false` means unproven, not disproven.
    pub fn is_optimal(&self) -> bool {
        self.bound.is_some_and(|bound| !arithmetic::is_beyond::<P>(self.cost(), bound))
    }

    pub(crate) fn with_capacity(steps: usize, summary: P::Summary) -> Self {
        Self {
            states: Vec::with_capacity(steps + 1),
            actions: Vec::with_capacity(steps),
            costs: Vec::with_capacity(steps + 1),
            summary,
            bound: None,
        }
    }

    pub(crate) fn push(&mut self, action: Option<P::Action>, state: P, cost: P::Cost) {
        if let Some(action) = action {
            self.actions.push(action);
        }
        self.states.push(state);
        self.costs.push(cost);
    }

    pub(crate) fn end(&self) -> &P {
        &self.states[self.depth()]
    }

    #[cfg(feature = "cluster")]
    pub(crate) fn reverse(&mut self) {
        self.states.reverse();
        self.actions.reverse();
        self.costs.reverse();
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of::<Self>()
            + size_of_val(&*self.states)
            + size_of_val(&*self.actions)
            + size_of_val(&*self.costs)
    }
}

/// One step as a successor hook gives it.
#[derive(Clone)]
pub(crate) struct Successor<P: Problem> {
    pub action: P::Action,
    pub state: P,
    pub cost: P::Cost,
}

impl<P: Problem> Successor<P> {
    /// All the steps from a state.
    pub fn all(state: &P, context: &P::Context<'_>) -> Result<Vec<Self>, P::Error> {
        let mut all = Vec::new();
        P::for_each_child(state, context, |action, state, cost| {
            all.push(Self { action, state, cost });
            core::ops::ControlFlow::Continue(())
        })?;
        Ok(all)
    }

    /// The cheapest step from one state to one that is the same as `to`.
    pub fn between(from: &P, to: &P, context: &P::Context<'_>) -> Result<Option<Self>, P::Error> {
        let arriving = Self::all(from, context)?.into_iter();
        let arriving = arriving.filter(|step| P::same_state(&step.state, to, context));
        Ok(arriving.min_by(|a, b| arithmetic::unchecked_order(a.cost, b.cost)))
    }

    /// Like `between`, for a step that the search has taken before.
    pub fn find_again(from: &P, to: &P, context: &P::Context<'_>) -> Result<Self, Invalid> {
        Self::between(from, to, context).ok().flatten().ok_or(Invalid::MissingStep)
    }
}

impl<P: Problem<Action: Debug, Cost: Debug> + Debug> Display for Solution<P> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "start at {}", Plain(&self.states[0]))?;
        for (number, (_, action, to, cost)) in (1_usize..).zip(self.steps()) {
            write!(f, "\n{number}. ")?;
            if size_of::<P::Action>() != 0 {
                write!(f, "{} ", Plain(action))?;
            }
            write!(f, "to {}, cost {}", Plain(to), Plain(&cost))?;
        }
        Ok(())
    }
}
