//! The traits that `#[derive(Search)]` implements.

use crate::{Cost, Invalid, Node, Storage};
use std::hash::Hasher;
use std::ops::ControlFlow;

/// A state, and all that a solver needs to know about its space.
///
/// [`derive(Search)`](crate::Search) implements this. Every function must be
/// pure: the same arguments give the same result, with successors in the same
/// order. To implement it by hand:
///
/// ```
/// use search_runtime::{Cached, Problem, SolverBuilder};
/// use std::{convert::Infallible, hash::Hasher, ops::ControlFlow};
///
/// #[derive(Clone)]
/// struct Number(u32);
///
/// impl Problem for Number {
///     type Context<'c> = u32;
///     type Action = char;
///     type Cost = u32;
///     type Error = Infallible;
///     type Summary = ();
///     type Storage = Cached;
///
///     fn for_each_child(
///         state: &Self,
///         _: &u32,
///         mut visit: impl FnMut(char, Self, u32) -> ControlFlow<()>,
///     ) -> Result<(), Infallible> {
///         let _ = [('+', state.0 + 1), ('*', state.0 * 2)]
///             .into_iter()
///             .try_for_each(|(action, next)| visit(action, Number(next), 1));
///         Ok(())
///     }
///
///     fn is_destination(state: &Self, target: &u32) -> bool {
///         state.0 == *target
///     }
///
///     fn same_state(a: &Self, b: &Self, _: &u32) -> bool {
///         a.0 == b.0
///     }
///
///     fn hash_state(state: &Self, hasher: &mut impl Hasher, _: &u32) {
///         hasher.write_u32(state.0);
///     }
/// }
///
/// assert_eq!(SolverBuilder::new(Number(1), 10).dijkstra().solve()?.cost(), 4);
/// # Ok::<(), search_runtime::Stop>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a search problem",
    note = "add `#[derive(Search)]` to `{Self}`"
)]
pub trait Problem: Clone {
    /// What the search reads: a map, a target.
    type Context<'c>
    where
        Self: 'c;
    /// What labels a step.
    type Action: Clone;
    /// What a step costs.
    type Cost: Cost;
    /// How making successors can fail.
    type Error;
    /// All the path summaries, or `()`.
    type Summary: Summary<Self>;
    /// How the summaries are stored, unless a run chooses otherwise.
    type Storage: Storage<Self>;

    /// How states are told apart.
    const IDENTITY: Identity = Identity::Hashed;
    /// Float costs closer than this are equal.
    const EPSILON: Self::Cost = <Self::Cost as Cost>::DEFAULT_EPSILON;
    /// Whether all steps cost the same, which makes a shortest path optimal.
    const UNIFORM_COST: bool = false;
    /// Whether to call [`prunes_path`](Self::prunes_path) and [`accepts_path`](Self::accepts_path).
    const FILTERS_PATHS: bool = false;

    /// Calls `visit` with the action, state and cost of each step from `state`,
    /// until it breaks. There must be finitely many.
    ///
    /// # Errors
    /// The solver returns the error in [`Stop::Failed`](crate::Stop::Failed).
    fn for_each_child(
        state: &Self,
        context: &Self::Context<'_>,
        visit: impl FnMut(Self::Action, Self, Self::Cost) -> ControlFlow<()>,
    ) -> Result<(), Self::Error>;

    /// Like [`for_each_child`](Self::for_each_child), for the steps that
    /// lead to `state`. Each action and cost is that of the forward step. Only
    /// a [`Reversible`] problem needs it.
    ///
    /// # Errors
    /// The solver returns the error in [`Stop::Failed`](crate::Stop::Failed).
    fn for_each_parent(
        _state: &Self,
        _context: &Self::Context<'_>,
        _visit: impl FnMut(Self::Action, Self, Self::Cost) -> ControlFlow<()>,
    ) -> Result<(), Self::Error> {
        const { panic!("a `Reversible` problem must implement `for_each_parent`") }
    }

    /// Whether a path that ends here can be a solution.
    fn is_destination(state: &Self, context: &Self::Context<'_>) -> bool;

    /// Whether the two are one state. Never called on a tree.
    fn same_state(a: &Self, b: &Self, context: &Self::Context<'_>) -> bool;

    /// Hashes what [`same_state`](Self::same_state) compares.
    fn hash_state(state: &Self, hasher: &mut impl Hasher, context: &Self::Context<'_>);

    /// A lower bound on the cost from here to a goal.
    fn estimate_from(_state: &Self, _context: &Self::Context<'_>) -> Self::Cost {
        <Self::Cost as Cost>::ZERO
    }

    /// The state's number, under [`Identity::Indexed`].
    fn state_index(_state: &Self, _context: &Self::Context<'_>) -> usize {
        0
    }

    /// How many numbers there are, under [`Identity::Indexed`].
    fn state_count(_context: &Self::Context<'_>) -> usize {
        0
    }

    /// Checks each start and each child before anything else reads it.
    ///
    /// # Errors
    /// The solver returns the error in [`Stop::Invalid`](crate::Stop::Invalid).
    fn validate_state(_state: &Self) -> Result<(), Invalid> {
        Ok(())
    }

    /// Whether to drop this path. On a graph it may depend only on the state
    /// and on what [`Summary::covers`] compares.
    fn prunes_path(_node: &Node<'_, Self>, _context: &Self::Context<'_>) -> bool {
        false
    }

    /// Whether this path to a goal is a solution. The rule of
    /// [`prunes_path`](Self::prunes_path) holds here too.
    fn accepts_path(_node: &Node<'_, Self>, _context: &Self::Context<'_>) -> bool {
        true
    }
}

/// How a problem's states are told apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Identity {
    /// They are not: no state is reached twice, or it does not matter.
    Tree,
    /// By [`Problem::hash_state`] and [`Problem::same_state`].
    Hashed,
    /// By [`Problem::state_index`], in a dense table.
    Indexed,
}

/// Marks a problem that has [`Problem::for_each_parent`], and so can be
/// searched backwards.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be searched backwards",
    label = "this strategy also searches back from the target",
    note = "add `#[search(predecessors = ..)]` to `{Self}`"
)]
pub trait Reversible: Problem {}

/// A fold over the path from the start. The derive implements this for the
/// struct that it generates from the `summary` attributes.
pub trait Summary<P: Problem>: Clone {
    /// Whether to call [`covers`](Self::covers) before dropping a path.
    const PREFERS: bool = false;
    /// Whether [`heap_bytes`](Self::heap_bytes) can be other than zero.
    const OWNS_HEAP: bool = false;

    /// Each summary as `name: Type`.
    #[doc(hidden)]
    const DECLARED: &'static [&'static str] = &["_"];

    /// Whether the values are equal; `None` if their types cannot tell.
    #[doc(hidden)]
    fn equals(&self, _other: &Self) -> Option<bool> {
        None
    }

    /// The value of the empty path.
    fn init(start: &P, context: &P::Context<'_>) -> Self;

    /// The value after one more step.
    #[must_use]
    fn step(self, step: &Step<'_, P>, context: &P::Context<'_>) -> Self;

    /// Whether this value is at least as good as `other`, whatever follows.
    fn covers(&self, _other: &Self, _context: &P::Context<'_>) -> bool {
        true
    }

    /// The heap memory that this value owns.
    fn heap_bytes(&self, _context: &P::Context<'_>) -> usize {
        0
    }
}

impl<P: Problem> Summary<P> for () {
    const DECLARED: &'static [&'static str] = &[];

    fn equals(&self, (): &()) -> Option<bool> {
        Some(true)
    }

    fn init(_: &P, _: &P::Context<'_>) {}

    fn step(self, _: &Step<'_, P>, _: &P::Context<'_>) {}
}

/// One step of a path, as a summary's `step` hook sees it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Step<'a, P: Problem> {
    /// The state before.
    pub from: &'a P,
    /// The action taken.
    pub action: &'a P::Action,
    /// The state after.
    pub to: &'a P,
    /// The cost of this step alone.
    pub cost: P::Cost,
}

pub(crate) const fn is_tree<P: Problem>() -> bool {
    matches!(P::IDENTITY, Identity::Tree)
}

pub(crate) const fn is_indexed<P: Problem>() -> bool {
    matches!(P::IDENTITY, Identity::Indexed)
}

pub(crate) const fn prefers<P: Problem>() -> bool {
    <P::Summary as Summary<P>>::PREFERS
}

/// Whether `a` is cheaper than `b` by more than the problem's epsilon.
#[inline(always)]
pub(crate) fn cheaper<P: Problem>(a: P::Cost, b: P::Cost) -> bool {
    a.is_below(b, P::EPSILON)
}

/// Whether neither cost is cheaper.
#[inline]
pub(crate) fn ties<P: Problem>(a: P::Cost, b: P::Cost) -> bool {
    !cheaper::<P>(a, b) && !cheaper::<P>(b, a)
}
