//! A path that a search found.

use crate::problem::cheaper;
use crate::text::Plain;
use crate::{Cost, Problem};
use std::fmt::{self, Debug, Display, Formatter};

/// A path from a start. It is owned, and outlives the solver and the context.
///
/// It prints one line a step, with running costs.
#[derive(Clone, Debug, PartialEq)]
pub struct Solution<P: Problem> {
    pub(crate) states: Vec<P>,
    pub(crate) actions: Vec<P::Action>,
    pub(crate) costs: Vec<P::Cost>,
    pub(crate) summary: P::Summary,
    pub(crate) lower_bound: Option<P::Cost>,
}

impl<P: Problem> Solution<P> {
    /// The cost of the whole path.
    pub fn cost(&self) -> P::Cost {
        self.costs.last().copied().unwrap_or(Cost::ZERO)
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

    /// A cost that no solution within the bounds is below, if the strategy
    /// proves one. The proof assumes that the heuristic never overestimates.
    pub fn lower_bound(&self) -> Option<P::Cost> {
        self.lower_bound
    }

    /// Whether the cost meets [`lower_bound`](Self::lower_bound). `false`
    /// means unproven, not disproven.
    pub fn is_optimal(&self) -> bool {
        self.lower_bound.is_some_and(|bound| !cheaper::<P>(bound, self.cost()))
    }

    pub(crate) fn with_capacity(steps: usize, summary: P::Summary) -> Self {
        Self {
            states: Vec::with_capacity(steps + 1),
            actions: Vec::with_capacity(steps),
            costs: Vec::with_capacity(steps + 1),
            summary,
            lower_bound: None,
        }
    }

    pub(crate) fn push(&mut self, action: Option<P::Action>, state: P, cost: P::Cost) {
        self.actions.extend(action);
        self.states.push(state);
        self.costs.push(cost);
    }

    pub(crate) fn end(&self) -> &P {
        &self.states[self.depth()]
    }

    pub(crate) fn reverse(&mut self) {
        self.states.reverse();
        self.actions.reverse();
        self.costs.reverse();
    }

    pub(crate) fn bytes(&self) -> usize {
        use crate::memory::bytes_of;
        bytes_of(&self.states) + bytes_of(&self.actions) + bytes_of(&self.costs)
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
