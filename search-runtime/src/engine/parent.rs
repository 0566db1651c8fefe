//! A copy of the node being expanded, which can be read while the tree grows.

use super::brood::break_on;
use super::{Child, Fault};
use crate::tree::{Link, Tree};
use crate::{Problem, Step, Storage};
use std::ops::ControlFlow;

pub(super) struct Parent<P: Problem, M: Storage<P>> {
    pub link: Link,
    pub state: P,
    pub cost: P::Cost,
    /// A record that is dear to copy is read in the tree.
    record: Option<M::Record>,
}

impl<P: Problem, M: Storage<P>> Parent<P, M> {
    const COPIES_RECORD: bool =
        !std::mem::needs_drop::<M::Record>() && size_of::<M::Record>() <= 64;

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn at(link: Link, tree: &Tree<P, M>) -> Self {
        let entry = &tree[link];
        let record = Self::COPIES_RECORD.then(|| entry.record.clone());
        Self { link, state: entry.state.clone(), cost: entry.cost, record }
    }

    /// Makes a child and hands it to `admit`. A fault ends the successor hook,
    /// and is kept in `outcome`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn offer(
        &self,
        (action, state, step): (P::Action, P, P::Cost),
        outcome: &mut Result<(), Fault>,
        admit: impl FnOnce(Child<P>) -> Result<(), Fault>,
    ) -> ControlFlow<()> {
        let admitted = match Child::new(self.cost, action, state, step) {
            Ok(child) => admit(child),
            Err(cause) => Err(cause.into()),
        };
        break_on(admitted, outcome)
    }

    /// The child's record, if the copy is enough to make it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn record_of(&self, child: &Child<P>, context: &P::Context<'_>) -> Option<M::Record> {
        let action = child.action.as_ref()?;
        let step = Step { from: &self.state, action, to: &child.state, cost: child.step };
        Some(M::next_record(self.record.as_ref()?, &step, context))
    }
}
