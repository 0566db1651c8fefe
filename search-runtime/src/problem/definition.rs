//! The traits that `#[derive(Search)]` implements.

use super::{Cost, Invalid, Node, Storage, Summary};
use alloc::vec::Vec;
use core::hash::Hasher;
use core::ops::ControlFlow;

/// A state, and all that a solver needs to know about its space.
///
/// [`derive(Search)`](crate::Search) implements this. Every function must be
/// pure: the same arguments give the same result, though successors may come
/// in any order. To implement it by hand:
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
    /// Float costs closer than this are equal. The default is a marker for no fixed
    /// tolerance: costs are then equal only if they differ by rounding, at any scale.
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

    #[doc(hidden)]
    const LAYOUT: Layout = Layout::Whole;
    #[doc(hidden)]
    const MOVES: Moves = Moves::Copied;
    #[doc(hidden)]
    const MAXIMIZES: bool = false;
    #[doc(hidden)]
    const HAS_GOAL: bool = true;
    #[doc(hidden)]
    const HAS_PRUNE: bool = Self::FILTERS_PATHS;
    #[doc(hidden)]
    const HAS_PREDECESSORS: bool = false;
    #[doc(hidden)]
    const HAS_PATH_COST: bool = false;
    #[doc(hidden)]
    const HAS_PATH_HEURISTIC: bool = false;
    #[doc(hidden)]
    const HAS_HEURISTIC_TO: bool = false;

    /// The hook `heuristic_to`: a lower bound on the cost of going from one state to another.
    /// Under `maximize` it is an upper bound, and the default is not one, so test
    /// `HAS_HEURISTIC_TO` first.
    #[doc(hidden)]
    fn __estimate_between(_from: &Self, _to: &Self, _context: &Self::Context<'_>) -> Self::Cost {
        <Self::Cost as Cost>::ZERO
    }

    /// The hook `legal`. `for_each_child` and `for_each_parent` give only legal states, but a
    /// start is not tested. So a backward search never reaches a start that is illegal.
    #[doc(hidden)]
    #[inline]
    fn __is_legal(_state: &Self, _context: &Self::Context<'_>) -> bool {
        true
    }

    /// A cost and the summaries for `check` to print, each if its type is `Debug`.
    #[doc(hidden)]
    fn __as_debug<'a>(
        _cost: &'a Self::Cost,
        _summary: &'a Self::Summary,
    ) -> [Option<&'a dyn core::fmt::Debug>; 2] {
        [None; 2]
    }

    /// Like `for_each_parent`, but gives no step, and still compiles, if the problem has none.
    #[doc(hidden)]
    fn __for_each_parent(
        _state: &Self,
        _context: &Self::Context<'_>,
        _visit: impl FnMut(Self::Action, Self, Self::Cost) -> ControlFlow<()>,
    ) -> Result<(), Self::Error> {
        Ok(())
    }

    /// Lists the moves of a problem that makes them in place.
    #[doc(hidden)]
    fn __for_each_action(
        _state: &Self,
        _context: &Self::Context<'_>,
        _visit: impl FnMut(Self::Action) -> ControlFlow<()>,
    ) -> Result<(), Self::Error> {
        Ok(())
    }

    /// Makes a move, shows the child and its cost if it is legal, and takes the
    /// move back. `from` is a copy of the state, under `Moves::BesideParent`.
    #[doc(hidden)]
    fn __try_move(
        _state: &mut Self,
        _from: Option<&Self>,
        _action: &Self::Action,
        _context: &Self::Context<'_>,
        _visit: impl FnOnce(&Self, Self::Cost),
    ) -> Result<(), Self::Error> {
        Ok(())
    }

    /// `clone_from`, field by field, so that the fields keep their buffers.
    #[doc(hidden)]
    fn __copy_from(state: &mut Self, source: &Self) {
        state.clone_from(source);
    }

    /// Appends a compact state's bytes, and tells how many make its identity.
    #[doc(hidden)]
    fn __pack(_state: &Self, _bytes: &mut Vec<u8>) -> usize {
        0
    }

    /// Whether the fields are equal by their own `==`; `None` if some have none.
    #[doc(hidden)]
    fn __equals(_a: &Self, _b: &Self) -> Option<bool> {
        None
    }

    /// Reads a compact state back, in the buffers of `spare` if there is one.
    #[doc(hidden)]
    fn __unpack(_bytes: &[u8], _spare: Option<Self>) -> Self {
        unreachable!("only compact states are packed")
    }

    #[doc(hidden)]
    fn __path_cost(
        _before: &Self::Summary,
        step: &Step<'_, Self>,
        _context: &Self::Context<'_>,
    ) -> Self::Cost {
        step.cost
    }

    /// The one summary that `__path_cost` reads, if it reads no other.
    #[doc(hidden)]
    const PATH_COST_READS: Option<usize> = None;

    #[doc(hidden)]
    fn __path_heuristic(_node: &Node<'_, Self>, _context: &Self::Context<'_>) -> Self::Cost {
        <Self::Cost as Cost>::ZERO
    }
}

/// How the store keeps a state.
#[derive(Clone, Copy)]
pub enum Layout {
    /// As the user's own value.
    Whole,
    /// As flat bytes.
    Packed {
        /// How many bytes each state takes, if its type sets a small limit.
        width: Option<usize>,
        /// Whether states are compared by their bytes, and not by a `key`.
        is_identity: bool,
    },
}

/// How a child is made from its parent.
#[derive(Clone, Copy)]
pub enum Moves {
    /// As a new value.
    Copied,
    /// By changing the state and changing it back.
    InPlace,
    /// In place, beside a copy of the parent to restore from or to price the step by.
    BesideParent,
}

/// How a problem's states are told apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Identity {
    /// States are not compared: none is reached twice, or it does not matter if one is.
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

pub(crate) const fn is_compact<P: Problem>() -> bool {
    matches!(P::LAYOUT, Layout::Packed { .. })
}

pub(crate) const fn moves_in_place<P: Problem>() -> bool {
    !matches!(P::MOVES, Moves::Copied)
}

/// Whether a copy of a state costs next to nothing.
pub(crate) const fn is_small<P: Problem>() -> bool {
    !core::mem::needs_drop::<P>() && size_of::<P>() <= 64
}

/// Whether no hook can fail half way through an expansion.
pub(crate) const fn is_infallible<P: Problem>() -> bool {
    size_of::<Result<(), P::Error>>() == 0
}
