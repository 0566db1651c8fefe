//! A node on its way into the tree.

use super::{Records, Status};
use crate::problem::arithmetic::Total;
use crate::problem::{Cost, Invalid, Link, NONE, Problem, Storage};

/// A value, or a reference that is cloned only if the value is kept. A problem that makes
/// its moves in place lends its children, and any other gives them away.
pub trait MaybeOwned<T> {
    fn value(&self) -> &T;
    fn into_owned(self) -> T;
}

impl<T> MaybeOwned<T> for T {
    #[inline]
    fn value(&self) -> &T {
        self
    }

    #[inline]
    fn into_owned(self) -> T {
        self
    }
}

impl<T: Clone> MaybeOwned<T> for &T {
    #[inline]
    fn value(&self) -> &T {
        self
    }

    #[inline]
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
    /// The cost of the whole path.
    pub total: Total<P::Cost>,
    /// The cost of the last step.
    pub step: P::Cost,
    /// The state's hash, if it was computed early in order to prefetch the table.
    pub hash: Option<u32>,
}

impl<P: Problem> Child<P> {
    pub fn start(state: P) -> Result<Self, Invalid> {
        P::validate_state(&state)?;
        Ok(Self { state, action: None, total: Total::ZERO, step: Cost::ZERO, hash: None })
    }
}

impl<P: Problem, S: MaybeOwned<P>, A: MaybeOwned<P::Action>> Child<P, S, A> {
    /// The child that a step makes of a path of cost `from`; `None` if the step is infinite.
    #[inline]
    pub fn new(
        from: Total<P::Cost>,
        action: A,
        state: S,
        step: P::Cost,
    ) -> Result<Option<Self>, Invalid> {
        Ok(Price::of::<P, false>(from, state.value(), step)?
            .map(|price| Self::priced(action, state, price)))
    }

    #[inline]
    pub fn priced(action: A, state: S, Price { total, step }: Price<P::Cost>) -> Self {
        Self { state, action: Some(action), total, step, hash: None }
    }

    #[inline]
    pub fn state(&self) -> &P {
        self.state.value()
    }

    #[inline]
    pub fn action(&self) -> Option<&P::Action> {
        match &self.action {
            Some(action) => Some(action.value()),
            None => None,
        }
    }
}

/// The costs of a child. They are computed separately from the `Child`, because returning the state
/// inside a `Result` makes the compiler copy it field by field.
#[derive(Clone, Copy)]
pub struct Price<C> {
    pub total: Total<C>,
    pub step: C,
}

impl<C: Cost> Price<C> {
    /// Checks a step to `state` after a path of cost `from`; `None` if the step is infinite. It
    /// may be negative only if `IS_SIGNED`.
    #[inline(always)]
    pub fn of<P: Problem<Cost = C>, const IS_SIGNED: bool>(
        from: Total<C>,
        state: &P,
        step: C,
    ) -> Result<Option<Self>, Invalid> {
        let total = if IS_SIGNED { from.plus_signed::<P>(step) } else { from.plus::<P>(step) };
        match total {
            Ok(Some(total)) => match P::validate_state(state) {
                Ok(()) => Ok(Some(Self { total, step })),
                Err(cause) => Err(cause),
            },
            Ok(None) => Ok(None),
            Err(cause) => Err(cause),
        }
    }
}

/// What the children of one node share.
#[derive(Clone, Copy)]
pub struct Parent<C> {
    pub link: Link,
    /// The parent's own parent, which a step straight back leads to.
    pub grandparent: Link,
    /// The children's depth, if the search keeps depths.
    pub child_depth: u32,
    pub total: Total<C>,
}

impl<C: Cost> Parent<C> {
    /// Stands for the parent of a start.
    pub const NONE: Self =
        Self { link: NONE, grandparent: NONE, child_depth: 0, total: Total::ZERO };
}

/// What a node stores beside the fields of its [`Child`].
pub struct Entry<P: Problem, M: Storage<P>> {
    pub parent: Link,
    pub depth: u32,
    /// See [`Node::number`](crate::Node::number).
    pub number: u64,
    pub status: Status,
    pub records: Records<P, M>,
}
