//! Remembers a path of a search that forgets its nodes.

use crate::problem::node::Needed;
use crate::problem::{Aim, Limit, Link, NONE, Problem, Solution, Step, Storage, Summary};
use crate::store::{Budget, Child, Scope, Tree, bytes_of};
use alloc::vec::Vec;

/// A node is copied only when the search backtracks over it, so setting a
/// bookmark takes constant time.
#[derive(Clone)]
pub(super) struct Bookmark<P: Problem, M: Storage<P>> {
    /// The last node of the path that is still in the tree.
    anchor: Link,
    /// The nodes after that, the last first.
    tail: Vec<Child<P>>,
    /// The cached summaries at the tail's end.
    record: Option<M::Record>,
}

impl<P: Problem, M: Storage<P>> Bookmark<P, M> {
    pub fn new() -> Self {
        Self { anchor: NONE, tail: Vec::new(), record: None }
    }

    #[inline]
    pub fn set(&mut self, link: Link) {
        self.tail.clear();
        (self.anchor, self.record) = (link, None);
    }

    /// The tree can be cut to this length without a copy.
    pub fn needed_len(&self) -> Link {
        self.anchor.wrapping_add(1)
    }

    /// Copies the nodes from `len` on.
    pub fn save(&mut self, len: Link, tree: &Tree<P, M>, budget: &mut Budget) -> Result<(), Limit> {
        while self.needed_len() > len {
            budget.push(&mut self.tail, tree.child_at(self.anchor))?;
            self.record.get_or_insert_with(|| tree.record(self.anchor).clone());
            self.anchor = tree.parent(self.anchor);
        }
        Ok(())
    }

    pub fn solution<Q: Aim<P>>(&self, scope: &Scope<'_, '_, P, M, Q>) -> Option<Solution<P>> {
        let context = &scope.query.context;
        let mut path = match self.anchor {
            NONE => Solution::with_capacity(0, Summary::init(&self.tail.last()?.state, context)),
            anchor => scope.solution(anchor).ok()?,
        };
        for child in self.tail.iter().rev() {
            if let Some((action, from)) =
                child.action.as_ref().zip(path.states.last()).filter(|_| !M::ALL_CACHED)
            {
                path.summary = path
                    .summary
                    .step(&Step { from, action, to: &child.state, cost: child.step }, context);
            }
            path.push(child.action.clone(), child.state.clone(), child.total.cost);
        }
        for position in Needed::All.positions::<P>() {
            self.record.as_ref().map(|record| M::copy_cached(record, position, &mut path.summary));
        }
        Some(path)
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.tail)
    }
}
