//! What a strategy gives the graph loop: an open list, and a few words about it.

use crate::engine::{Ceiling, Proof, Weight};
use crate::problem::{Aim, Invalid, Limit, Link, Node, Problem, Query, Storage};
use crate::store::{Budget, Child, Tree};
use core::ops::ControlFlow;

/// The order in which an open list gives its nodes.
#[derive(Clone, Copy)]
pub enum Discipline {
    /// First in, first out.
    Breadth,
    /// Last in, first out.
    Depth,
    Cost,
    /// Cost plus estimate.
    Score,
    /// Cost plus a multiple of the estimate.
    Inflated,
    Estimate,
    /// By depth, and within a depth by score, up to a width.
    Layers,
    /// The user's own.
    Custom,
}

impl Discipline {
    pub(crate) const fn is_informed(self) -> bool {
        matches!(self, Self::Score | Self::Inflated | Self::Estimate | Self::Layers)
    }

    /// Whether a state's paths are taken cheapest first.
    pub(crate) const fn is_best_first(self) -> bool {
        matches!(self, Self::Cost | Self::Score)
    }

    pub(crate) const fn is_breadth(self) -> bool {
        matches!(self, Self::Breadth)
    }

    /// Whether better paths to expanded states wait until no new state is left.
    /// In these orders each could otherwise set off a search of all behind it.
    pub(super) const fn postpones_revisits(self) -> bool {
        matches!(self, Self::Depth | Self::Estimate)
    }

    pub(crate) const fn proof<P: Problem>(self) -> Proof {
        match self {
            Self::Cost | Self::Score => Proof::FirstIsOptimal,
            Self::Breadth if P::UNIFORM_COST => Proof::FirstIsOptimal,
            Self::Inflated | Self::Layers => Proof::FromFrontier,
            _ => Proof::None,
        }
    }
}

/// What the graph is to the strategy that drives it.
#[derive(Clone, Copy)]
pub enum Role {
    /// The whole search.
    Whole,
    /// One of many searches, whose first steps may come from `Order::script`.
    Scripted,
    /// One half of a bidirectional search, which looks up the other's nodes.
    Forward,
    /// The other half. Its paths lead back from a target, so no filter applies.
    Backward,
    /// One worker's share of the states.
    Shard,
}

/// A path met another to its state, and one of them was dropped.
pub struct Merge<C> {
    pub(crate) parent: Link,
    pub(crate) depth: u32,
    pub(crate) cost: C,
    pub(crate) other: Link,
    /// The new path's node, if it displaced the other.
    pub(crate) kept: Option<Link>,
}

/// An open list.
pub trait Order<P: Problem> {
    const DISCIPLINE: Discipline;
    const ROLE: Role = Role::Whole;
    const CEILING: Ceiling = Ceiling::None;

    /// Adds a node, and tells whether another would fit.
    fn push(&mut self, link: Link, node: &Node<'_, P>, weight: Weight<P::Cost>) -> bool;

    /// The next node, which may have been displaced since it was pushed.
    fn pop<M: Storage<P>>(&mut self, tree: &Tree<P, M>) -> Option<Link>;

    /// Whether `pop` gave `None` only because it needs `make_room`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_stalled(&self) -> bool {
        false
    }

    /// The next node, if it is known to have the score of the last that `pop` gave.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pop_tied(&mut self) -> Option<Link> {
        None
    }

    /// A node that will soon be popped.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn upcoming(&self) -> Option<Link> {
        None
    }

    fn make_room(&mut self, budget: &mut Budget) -> Result<(), Limit>;

    fn bytes(&self) -> usize;

    /// Empties the list for another pass.
    fn clear(&mut self);

    /// Frees what `clear` kept.
    fn release(&mut self);

    fn check_settings(&self) -> Result<(), Invalid> {
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn estimate<Q: Aim<P>>(&self, node: &Node<'_, P>, query: &Query<'_, P, Q>) -> P::Cost {
        query.estimate(node)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn for_each_neighbour(
        state: &P,
        context: &P::Context<'_>,
        visit: impl FnMut(P::Action, P, P::Cost) -> ControlFlow<()>,
    ) -> Result<(), P::Error> {
        P::for_each_child(state, context, visit)
    }

    /// The only children that exist at this depth, if the hook is not to be asked.
    fn script(&self, _depth: u32) -> Option<&[Child<P>]> {
        None
    }

    /// Whether a path may end at this node.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn may_end(&self, _node: &Node<'_, P>) -> bool {
        true
    }

    /// Tells whether another would fit.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn note_merge<M: Storage<P>>(&mut self, _merge: Merge<P::Cost>, _tree: &Tree<P, M>) -> bool {
        true
    }

    // The rest is for `Discipline::Layers`.

    /// Whether a child can be among the best of its layer.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn has_place_for(&mut self, _weight: Weight<P::Cost>) -> bool {
        true
    }

    /// Whether the node just popped is among the best of its layer.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn keeps_last(&mut self) -> bool {
        true
    }

    /// The best score among the nodes that were left out.
    fn best_left_out(&self) -> Option<P::Cost> {
        None
    }

    /// Whether to free the nodes that no open path needs, when there are this many.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn wants_sweep(&self, _nodes: Link) -> bool {
        false
    }

    /// Follows the nodes to the links that a sweep gave them.
    fn relink(&mut self, _links: &[Link], _nodes: Link) {}

    /// Called on an empty list: whether to search again from the start.
    fn next_iteration(&mut self) -> bool {
        false
    }

    /// Forgets what earlier passes taught it.
    fn rewind(&mut self) {}
}
