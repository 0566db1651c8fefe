//! Support for the code that the derive generates. None of it is public API.

pub(crate) mod carried;
pub(crate) mod compact;
pub(crate) mod conversions;
pub(crate) mod hooks;
pub(crate) mod identity;
pub(crate) mod packable;
mod part;
pub(crate) mod range;
mod shown;
pub(crate) mod summary;

pub use crate::problem::pack::{most_bits, sum_of_bits};
pub use crate::problem::storage::Mode;
pub use crate::problem::summary::Preference;
pub use crate::problem::{Layout, Moves, ReadsSummaries};
#[cfg(feature = "cluster")]
pub use crate::workers::cluster::wire::{Compact, NoSerde, SerdeProbe};
pub use alloc::{string::String, vec::Vec};
pub use compact::{children_in_place, hash_packed, width};
pub use identity::{ByIndex, IndexedState};
pub use part::{Fold, Part};
pub use range::{
    Bounds, Finite, NotFinite, combinations, dense_len, identity_for, packs, permutations, require,
};
#[cfg(feature = "serde")]
pub use serde;
pub use shown::{Shown, WithDebug, WithoutDebug};
pub use summary::{
    ByEquality, ByFloat, ByOrder, Otherwise, Pair, WithEq, WithoutEq, all_equal, either,
};

use crate::problem::{GuardedNode, Node, Problem};
use crate::solver::SolverBuilder;

/// The body of the derived `search` method.
#[inline]
pub fn search<'c, P: Problem + 'c>(start: &P, context: P::Context<'c>) -> SolverBuilder<'c, P> {
    SolverBuilder::new(start.clone(), context)
}

/// Names the summary at one position.
pub struct Nth<const POSITION: usize>;

/// Narrows a node to what `prune` and `accept` may read on a graph.
#[inline]
pub fn guard<'a, P: Problem>(node: &'a Node<'a, P>) -> GuardedNode<'a, P> {
    GuardedNode(node)
}
