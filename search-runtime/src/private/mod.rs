//! Support for the code that the derive generates. None of it is public API.

mod carried;
mod compact;
mod conversions;
mod hooks;
mod identity;
mod part;
mod range;
mod summary;

pub use crate::problem::cost::{FloatCost, UnitCost};
pub use crate::problem::pack::{most_bits, sum_of_bits};
pub use crate::problem::storage::Mode;
pub use crate::problem::summary::Preference;
pub use crate::problem::{Layout, Moves, ReadsSummaries};
#[cfg(feature = "cluster")]
pub use crate::workers::cluster::wire::{Compact, NoSerde, SerdeProbe};
pub use alloc::{string::String, vec::Vec};
pub use carried::*;
pub use compact::*;
pub use conversions::*;
pub use hooks::*;
pub use identity::*;
pub use part::{Fold, Part};
pub use range::*;
#[cfg(feature = "serde")]
pub use serde;
pub use summary::*;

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
#[inline(always)]
pub fn guard<'a, P: Problem>(node: &'a Node<'a, P>) -> GuardedNode<'a, P> {
    GuardedNode(node)
}
