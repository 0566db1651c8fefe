//! A copy of the node being expanded, which can be read while the tree grows.

use super::Child;
use crate::tree::{Link, Tree};
use crate::{Invalid, Problem, Step, Storage};

pub(super) struct Parent<P: Problem, M: Storage<P>> {
    pub link: Link,
    pub state: P,
    cost: P::Cost,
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

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn child(&self, action: P::Action, state: P, step: P::Cost) -> Result<Child<P>, Invalid> {
        Child::new(self.cost, action, state, step)
    }

    /// The child's record, if the copy is enough to make it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn record_of(&self, child: &Child<P>, context: &P::Context<'_>) -> Option<M::Record> {
        let action = child.action.as_ref()?;
        let step = Step { from: &self.state, action, to: &child.state, cost: child.step };
        Some(M::next_record(self.record.as_ref()?, &step, context))
    }
}
