//! What a planner remembers from one call to the next.

use super::distance::Distance;
use super::open::OpenList;
use super::states::NumberedStates;
use crate::problem::{Cost, Fault, Link, NONE, Problem};
use crate::store::states::States;
use crate::store::{Budget, bytes_of};
use alloc::vec::Vec;

/// The target is the first state that a plan stores.
pub(super) const TARGET: Link = 0;
/// The first start, other than the target, that a plan is asked about.
pub(super) const FIRST_START: Link = 1;

/// What is known of one state. It is *consistent* if `g` equals `rhs`, and otherwise it is in
/// the open list. The two names are those of Koenig and Likhachev.
#[derive(Clone, Copy)]
pub(super) struct Node<C> {
    /// The distance to the target that the state's predecessors were last told.
    pub g: Distance<C>,
    /// The least sum of a step from this state and the `g` of the state that it leads to.
    pub rhs: Distance<C>,
    /// The successor that gives `rhs`, or `NONE`.
    pub next: Link,
    /// The last version of the plan in which following `next` was proven to be optimal.
    pub settled_in: u32,
    /// Whether the steps that `predecessors` lists for this state are checked against
    /// `successors`. One function often serves as both hooks and tests only where a step ends.
    /// It then lists steps into a door that has closed, although they no longer exist.
    pub doubts_predecessors: bool,
    /// Whether the node is in the plan's list `outdated`.
    pub is_outdated: bool,
    /// Whether the node is in the plan's list `untold`.
    pub is_untold: bool,
    /// Whether the node has been expanded, so that to expand it again counts as a repair.
    pub was_expanded: bool,
}

impl<C: Cost> Node<C> {
    /// The distance by which the open list orders the node.
    #[inline]
    pub fn least_distance(&self) -> Distance<C> {
        if self.rhs < self.g { self.rhs } else { self.g }
    }
}

#[derive(Clone)]
pub(super) struct Plan<P: Problem> {
    pub states: NumberedStates<P>,
    /// What `index_len` returned, for an indexed type.
    pub index_len: usize,
    pub nodes: Vec<Node<P::Cost>>,
    pub open: OpenList<P::Cost>,
    /// The start that the keys in the open list were computed for, if they are all valid.
    pub ordered_for: Option<Link>,
    /// The nodes whose predecessors have not all been told their `g`.
    pub untold: Vec<Link>,
    /// The nodes whose `rhs` must be computed again from their successors.
    pub outdated: Vec<Link>,
    /// How many wrong nodes have been corrected since the last change or finished call.
    pub corrections: usize,
    /// Whether the plan has been asked about more than one start.
    pub is_shared: bool,
    /// Whether the latest call ended during work that earlier calls and changes had left.
    pub is_catching_up: bool,
    /// Raising the version makes every node unsettled at once.
    version: u32,
}

impl<P: Problem> Plan<P> {
    /// The bytes of a node, its state and its position in the open list.
    pub const NODE_BYTES: usize =
        size_of::<Node<P::Cost>>() + States::<P>::FIXED_BYTES + size_of::<u32>();

    pub fn new(index_len: usize) -> Self {
        Self {
            states: NumberedStates::new(),
            index_len,
            nodes: Vec::new(),
            open: OpenList::new(),
            ordered_for: None,
            untold: Vec::new(),
            outdated: Vec::new(),
            corrections: 0,
            is_shared: false,
            is_catching_up: false,
            version: 1,
        }
    }

    pub fn bytes(&self) -> usize {
        self.states.bytes()
            + bytes_of(&self.nodes)
            + self.open.bytes()
            + bytes_of(&self.outdated)
            + bytes_of(&self.untold)
    }

    #[inline]
    pub fn node(&self, link: Link) -> &Node<P::Cost> {
        &self.nodes[link as usize]
    }

    #[inline]
    pub fn node_mut(&mut self, link: Link) -> &mut Node<P::Cost> {
        &mut self.nodes[link as usize]
    }

    /// The link of a state. A new state gets a node that has no path yet.
    #[inline]
    pub fn find_or_insert(
        &mut self,
        state: &P,
        context: &P::Context<'_>,
        budget: &mut Budget,
    ) -> Result<Link, Fault> {
        match self.states.find(state, context)? {
            Some(link) => Ok(link),
            None => self.insert(state, context, budget),
        }
    }

    pub fn insert(
        &mut self,
        state: &P,
        context: &P::Context<'_>,
        budget: &mut Budget,
    ) -> Result<Link, Fault> {
        let link = self.nodes.len() as Link;
        budget.room_for(&mut self.nodes, 1)?;
        self.open.register(link, budget)?;
        self.states.insert(state, self.nodes.capacity(), context, budget)?;
        self.nodes.push(Node {
            g: Distance::UNREACHABLE,
            rhs: Distance::UNREACHABLE,
            next: NONE,
            settled_in: 0,
            // The target may lie in a wall from the beginning, with no change to say so.
            doubts_predecessors: link == TARGET,
            is_outdated: false,
            is_untold: false,
            was_expanded: false,
        });
        Ok(link)
    }

    /// Whether following `next` from this node is known to be optimal, with no more search.
    #[inline]
    pub fn is_settled(&self, link: Link) -> bool {
        link == TARGET || self.node(link).settled_in == self.version
    }

    /// Marks the nodes on the path from `link`, which has been proven optimal.
    pub fn settle_path(&mut self, mut link: Link) {
        while !self.is_settled(link) {
            self.node_mut(link).settled_in = self.version;
            link = self.node(link).next;
        }
    }

    pub fn unsettle_all(&mut self) {
        if self.version == u32::MAX {
            self.nodes.iter_mut().for_each(|node| node.settled_in = 0);
            self.version = 0;
        }
        self.version += 1;
    }
}
