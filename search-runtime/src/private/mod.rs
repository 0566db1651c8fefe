//! Support for the code that the derive generates. None of it is public API.

mod hooks;
mod identity;
mod summary;

pub use crate::cost::{FloatCost, UnitCost};
pub use crate::memory::Budget;
pub use crate::storage::{Fold, Mode, Part, Shelf, Value};
pub use crate::tree::{Link, Tree};
pub use hooks::*;
pub use identity::*;
#[cfg(feature = "serde")]
pub use serde;
pub use std::string::String;
pub use summary::*;

use crate::{GuardedNode, Node, Problem, SolverBuilder};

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
