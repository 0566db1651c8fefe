//! A path that is built from its start, step by step, outside any search.

use super::Child;
use crate::problem::arithmetic::Total;
use crate::problem::{Cost, Invalid, Problem, Solution, Step, Stop, Summary};
use alloc::vec::Vec;
use core::ops::ControlFlow;

#[derive(Clone)]
pub(crate) struct Walk<P: Problem> {
    pub path: Solution<P>,
    total: Total<P::Cost>,
}

impl<P: Problem> Walk<P> {
    pub fn new(start: P, context: &P::Context<'_>) -> Self {
        let mut path = Solution::with_capacity(0, Summary::init(&start, context));
        path.push(None, start, Cost::ZERO);
        Self { path, total: Total::ZERO }
    }

    /// The steps that can follow the path, except those of infinite cost.
    pub fn children(&self, context: &P::Context<'_>) -> Result<Vec<Child<P>>, Stop<P::Error>> {
        let from = self.path.end();
        let (mut children, mut invalid) = (Vec::with_capacity(4), None);
        let made = P::for_each_child(from, context, |action, state, cost| {
            match self.child(action, state, cost, context) {
                Ok(Some(child)) => children.push(child),
                Ok(None) => {}
                Err(cause) => invalid = invalid.take().or(Some(cause)),
            }
            ControlFlow::Continue(())
        });
        made.map_err(Stop::Failed)?;
        invalid.map_or(Ok(children), |cause| Err(Stop::Invalid(cause)))
    }

    #[inline]
    fn child(
        &self,
        action: P::Action,
        state: P,
        cost: P::Cost,
        context: &P::Context<'_>,
    ) -> Result<Option<Child<P>>, Invalid> {
        P::validate_state(&state)?;
        let step = Step { from: self.path.end(), action: &action, to: &state, cost };
        let cost = P::__path_cost(&self.path.summary, &step, context);
        Child::new(self.total, action, state, cost)
    }

    pub fn push(&mut self, child: Child<P>, context: &P::Context<'_>) {
        self.path.summary = child.fold(Some((self.path.end(), &self.path.summary)), context);
        self.total = child.total;
        self.path.push(child.action, child.state, child.total.cost);
    }
}

impl<P: Problem> Child<P> {
    /// The summaries here, from the parent's state and summaries.
    pub fn fold(&self, parent: Option<(&P, &P::Summary)>, context: &P::Context<'_>) -> P::Summary {
        match parent.zip(self.action.as_ref()) {
            Some(((from, summary), action)) => summary
                .clone()
                .step(&Step { from, action, to: &self.state, cost: self.step }, context),
            None => Summary::init(&self.state, context),
        }
    }
}
