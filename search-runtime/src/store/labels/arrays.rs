//! Long unsorted sets of labels, as arrays that hold copies of the costs and summaries.
//!
//! Scanning an array follows no link and reads no node, which makes it several times quicker than
//! scanning a list. Both give their labels newest first, so a set can move from one to the other
//! without changing a result. It stays a list while it is short, or while memory is.

use super::Challenger;
use crate::problem::arithmetic::is_float;
use crate::problem::summary::covers;
use crate::problem::{Aim, Cost, Limit, Link, Problem, Storage};
use crate::store::{Budget, Tree, bytes_of};
use alloc::vec::Vec;

/// A set moves into an array once it has this many labels.
pub(super) const SHORTEST: usize = 8;
/// Labels are scanned in runs of this many, which the compiler unrolls.
const RUN: usize = 8;
/// What the arrays may grow by in one batch of nodes under a memory limit, beyond doubling.
const FIRST_BYTES: usize = 16 << 10;

#[derive(Clone)]
pub(super) struct Label<P: Problem, M: Storage<P>> {
    cost: P::Cost,
    link: Link,
    record: M::Record,
}

impl<P: Problem, M: Storage<P>> Label<P, M> {
    #[inline]
    pub fn new(cost: P::Cost, link: Link, record: &M::Record) -> Self {
        Self { cost, link, record: record.clone() }
    }
}

pub(super) struct Arrays<P: Problem, M: Storage<P>> {
    /// Each has its oldest label first.
    arrays: Vec<Vec<Label<P, M>>>,
    /// What the arrays hold, and may grow by.
    budget: Budget,
}

impl<P: Problem, M: Storage<P>> Clone for Arrays<P, M> {
    fn clone(&self) -> Self {
        let arrays = self.arrays.clone();
        let bytes = arrays.iter().map(bytes_of).sum::<usize>() + bytes_of(&arrays);
        Self { arrays, budget: Budget::with_left(bytes, 0) }
    }
}

impl<P: Problem, M: Storage<P>> Arrays<P, M> {
    /// Whether a node's summaries are small enough to copy, and a cost tells by itself which labels
    /// are worth a closer look.
    pub const SUIT: bool = M::IS_WHOLE
        && size_of::<M::Record>() <= 64
        && !core::mem::needs_drop::<M::Record>()
        && !P::MAXIMIZES
        && (is_float::<P>() || !P::Cost::ROUNDS);

    /// No arrays. None may be made until `make_room` is called.
    pub fn new() -> Self {
        Self { arrays: Vec::new(), budget: Budget::with_left(0, 0) }
    }

    /// The newest label of an array that dominates a path.
    #[inline]
    pub fn dominator<Q: Aim<P>>(
        &self,
        array: Link,
        path: &Challenger<'_, '_, '_, P, M, Q>,
    ) -> Option<Link> {
        let (ceiling, record) = (path.costs_that_tie().1, path.view.record().clone());
        let context = &path.scope.path.query.context;
        let mut labels = self.arrays[array as usize].as_slice();
        let may_dominate = |label: &Label<P, M>| {
            label.cost <= ceiling && Self::covers(&label.record, &record, context)
        };
        loop {
            let link;
            (labels, link) =
                last_of(labels, may_dominate).map(|(rest, label)| (rest, label.link))?;
            if !is_float::<P>() || path.costs_no_less_than(link) {
                return Some(link);
            }
        }
    }

    /// Moves the labels that a path dominates from an array to `displaced`, the newest first.
    #[inline]
    pub fn displace<Q: Aim<P>>(
        &mut self,
        array: Link,
        path: &Challenger<'_, '_, '_, P, M, Q>,
        displaced: &mut Vec<Link>,
    ) {
        let (floor, record) = (path.costs_that_tie().0, path.view.record().clone());
        let context = &path.scope.path.query.context;
        let labels = &mut self.arrays[array as usize];
        let may_be_dominated = |label: &Label<P, M>| {
            label.cost >= floor && Self::covers(&record, &label.record, context)
        };
        let mut end = labels.len();
        while let Some((earlier, label)) = last_of(&labels[..end], may_be_dominated) {
            end = earlier.len();
            if !is_float::<P>() || path.costs_no_more_than(label.link) {
                displaced.push(labels.remove(end).link);
            }
        }
    }

    #[inline]
    fn covers(a: &M::Record, b: &M::Record, context: &P::Context<'_>) -> bool {
        M::whole(a).zip(M::whole(b)).is_some_and(|(a, b)| covers::<P>(a, b, context))
    }

    /// Adds a label, and tells whether there was memory for it.
    #[inline]
    pub fn push(&mut self, array: Link, label: Label<P, M>) -> bool {
        self.budget.push_within(&mut self.arrays[array as usize], label, usize::MAX).is_ok()
    }

    /// Makes an array of `len` stored labels, which come newest first, if there is memory for it.
    #[cold]
    pub fn add(
        &mut self,
        links: impl Iterator<Item = Link>,
        len: usize,
        tree: &Tree<P, M>,
    ) -> Option<Link> {
        let mut array = Vec::new();
        self.budget.room_for(&mut self.arrays, 1).ok()?;
        self.budget.reserve(&mut array, 2 * len).ok()?;
        array.extend(links.map(|link| Label::new(tree.cost(link), link, tree.record(link))));
        array.reverse();
        self.arrays.push(array);
        Some(self.arrays.len() as Link - 1)
    }

    /// Frees an array, and gives its labels, the oldest first.
    #[cold]
    pub fn take(&mut self, array: Link) -> impl Iterator<Item = Link> + use<P, M> {
        let array = core::mem::take(&mut self.arrays[array as usize]);
        self.budget.release(bytes_of(&array));
        array.into_iter().map(|label| label.link)
    }

    /// Sets memory aside for the arrays to grow into. A search can do without them, so they get at
    /// most an eighth of a memory limit.
    pub fn make_room(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        let bytes = self.bytes();
        let more = match budget.usage() {
            Some((limit, _)) => (limit / 8).saturating_sub(bytes).min(bytes + FIRST_BYTES),
            None => (usize::MAX - bytes) / 2,
        };
        let more = more.min(budget.left());
        budget.spend(more)?;
        self.budget = Budget::with_left(bytes, more);
        Ok(())
    }

    pub fn bytes(&self) -> usize {
        self.budget.held()
    }
}

/// The last item that passes `test`, and the items before it.
#[inline]
fn last_of<T>(mut items: &[T], test: impl Fn(&T) -> bool) -> Option<(&[T], &T)> {
    while let Some((earlier, run)) = items.split_last_chunk::<RUN>()
        && !run.iter().rev().any(&test)
    {
        items = earlier;
    }
    let place = items.iter().rposition(test)?;
    Some((&items[..place], &items[place]))
}
