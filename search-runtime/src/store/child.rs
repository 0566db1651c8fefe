//! A node on its way into the tree.

use super::Status;
use crate::problem::arithmetic::Total;
use crate::problem::{Cost, Invalid, Link, NONE, Problem};
use core::borrow::Borrow;

/// A value, or a reference that is cloned only if the value is kept.
pub trait Held<T>: Borrow<T> {
    fn into_owned(self) -> T;
}

impl<T> Held<T> for T {
    #[inline(always)]
    fn into_owned(self) -> T {
        self
    }
}

impl<T: Clone> Held<T> for &T {
    #[inline(always)]
    fn into_owned(self) -> T {
        self.clone()
    }
}

/// A node that is not in the tree yet.
#[derive(Clone)]
pub struct Child<P: Problem, S = P, A = <P as Problem>::Action> {
    pub state: S,
    /// `None` for a start.
    pub action: Option<A>,
    pub total: Total<P::Cost>,
    pub step: P::Cost,
}

impl<P: Problem> Child<P> {
    pub fn start(state: P) -> Result<Self, Invalid> {
        P::validate_state(&state)?;
        Ok(Self { state, action: None, total: Total::ZERO, step: Cost::ZERO })
    }
}

impl<P: Problem, S: Held<P>, A: Held<P::Action>> Child<P, S, A> {
    /// `None` for a closed road.
    #[inline(always)]
    pub fn new(
        from: Total<P::Cost>,
        action: A,
        state: S,
        step: P::Cost,
    ) -> Result<Option<Self>, Invalid> {
        let Some(total) = from.plus::<P>(step)? else { return Ok(None) };
        P::validate_state(state.borrow())?;
        Ok(Some(Self { state, action: Some(action), total, step }))
    }

    #[inline(always)]
    pub fn state(&self) -> &P {
        self.state.borrow()
    }

    #[inline(always)]
    pub fn action(&self) -> Option<&P::Action> {
        self.action.as_ref().map(Borrow::borrow)
    }

    #[inline(always)]
    pub fn into_owned(self) -> Child<P> {
        let (state, action) = (self.state.into_owned(), self.action.map(Held::into_owned));
        Child { state, action, total: self.total, step: self.step }
    }
}

/// Where a child hangs in the tree.
#[derive(Clone, Copy)]
pub(crate) struct Parent {
    pub link: Link,
    /// The child's depth, if the search keeps depths.
    pub child_depth: u32,
}

impl Parent {
    /// That of a start.
    pub const NONE: Self = Self { link: NONE, child_depth: 0 };
}

/// What a search decides about a child that it stores.
#[derive(Clone)]
pub(crate) struct Entry<R> {
    pub parent: Parent,
    pub record: R,
    pub status: Status,
    pub number: u64,
}
