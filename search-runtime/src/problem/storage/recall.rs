//! Recomputes a summary by walking the path.

use super::{Mode, Shelf, Storage};
use crate::memory::Budget;
use crate::tree::{Link, NONE, Status, Tree};
use crate::{Limit, Problem, Step, Summary};

/// The fold behind one summary, or behind the whole struct. The user's
/// hooks are evaluated inside these functions, hence the unlikely names.
pub trait Fold<Which>: Problem {
    /// The summary's type.
    type Folded;

    /// Stands in for a `Clone` bound, so that its absence is reported once.
    fn __clone(value: &Self::Folded) -> Self::Folded;

    /// Picks this value out of the struct.
    fn __pick(summary: &Self::Summary) -> &Self::Folded;

    /// The value of the empty path.
    fn __init(start: &Self, context: &Self::Context<'_>) -> Self::Folded;

    /// The value after one more step.
    fn __step(
        value: Self::Folded,
        step: &Step<'_, Self>,
        context: &Self::Context<'_>,
    ) -> Self::Folded;

    /// Whether `a` is at least as good as `b`.
    fn __covers(_a: &Self::Folded, _b: &Self::Folded, _context: &Self::Context<'_>) -> bool {
        true
    }

    /// The heap memory that the value owns.
    fn __heap_bytes(_value: &Self::Folded, _context: &Self::Context<'_>) -> usize {
        0
    }
}

/// All the summaries as one fold.
pub struct Whole;

impl<P: Problem> Fold<Whole> for P {
    type Folded = P::Summary;

    fn __clone(value: &P::Summary) -> P::Summary {
        value.clone()
    }

    fn __pick(summary: &P::Summary) -> &P::Summary {
        summary
    }

    fn __init(start: &P, context: &P::Context<'_>) -> P::Summary {
        Summary::init(start, context)
    }

    #[inline]
    fn __step(value: P::Summary, step: &Step<'_, P>, context: &P::Context<'_>) -> P::Summary {
        value.step(step, context)
    }

    fn __heap_bytes(value: &P::Summary, context: &P::Context<'_>) -> usize {
        value.heap_bytes(context)
    }
}

/// A value of the fold `F`.
pub struct Value<P: Fold<F>, F>(pub(super) P::Folded);

impl<P: Fold<F>, F> Clone for Value<P, F> {
    #[inline(always)]
    fn clone(&self) -> Self {
        Self(P::__clone(&self.0))
    }
}

impl<P: Problem, S: Storage<P>> Tree<P, S> {
    /// One summary's value at a node: a copy of what it stores, or a walk.
    #[inline]
    pub fn recall<F, M: Mode>(
        &self,
        stored: Option<&P::Folded>,
        shelf: &Shelf<Value<P, F>>,
        node: Link,
        known: Option<&(Link, P::Summary)>,
        context: &P::Context<'_>,
    ) -> P::Folded
    where
        P: Fold<F>,
    {
        match stored {
            Some(value) => P::__clone(value),
            None => self.walk::<F, M>(shelf, node, known, context),
        }
    }

    /// Keeps a checkpoint of one summary, if one is due at this node's depth.
    #[inline]
    pub fn shelve<F, M: Mode>(
        &self,
        shelf: &mut Shelf<Value<P, F>>,
        node: Link,
        budget: &mut Budget,
        context: &P::Context<'_>,
    ) -> Result<(), Limit>
    where
        P: Fold<F>,
    {
        if self.is_checkpoint::<M>(node) {
            shelf.make_room(budget)?;
            let value = self.walk::<F, M>(shelf, node, self.memo.borrow().as_ref(), context);
            let heap_bytes = P::__heap_bytes(&value, context);
            shelf.put(node, Value(value), heap_bytes);
        }
        Ok(())
    }

    fn is_checkpoint<M: Mode>(&self, node: Link) -> bool {
        M::PERIOD != 0 && self.depth(node).is_multiple_of(M::PERIOD)
    }

    /// Climbs to the nearest known value, then folds the steps below it.
    fn walk<F, M: Mode>(
        &self,
        shelf: &Shelf<Value<P, F>>,
        node: Link,
        known: Option<&(Link, P::Summary)>,
        context: &P::Context<'_>,
    ) -> P::Folded
    where
        P: Fold<F>,
    {
        let mut trail = self.trail.borrow_mut();
        trail.clear();
        let mut at = node;
        let mut value = loop {
            if let Some((_, summary)) = known.filter(|known| known.0 == at) {
                break P::__clone(P::__pick(summary));
            }
            // Before a node is expanded, an entry for its link is an earlier node's.
            if self[at].status.get() == Status::Closed
                && self.is_checkpoint::<M>(at)
                && let Some(value) = shelf.get(at)
            {
                break P::__clone(&value.0);
            }
            if self[at].parent == NONE {
                break P::__init(&self[at].state, context);
            }
            trail.push(at);
            at = self[at].parent;
        };
        for step in trail.iter().rev().filter_map(|&link| self.step_to(link)) {
            value = P::__step(value, &step, context);
        }
        value
    }
}
