//! Nodes as hooks and observers see them.

use crate::tree::{Link, NONE, Tree};
use crate::{Cost, Problem, Solution, Storage};
use std::cell::OnceCell;
use std::fmt::{self, Debug, Formatter};

/// A node of the search tree: a state and the path that reached it.
///
/// It is the same type under every strategy and storage mode. Whatever the
/// search does not keep is worked out when it is read.
pub struct Node<'a, P: Problem> {
    state: &'a P,
    action: Option<&'a P::Action>,
    cost: P::Cost,
    link: Link,
    /// The node whose summary is worth remembering when this one's is read.
    anchor: Link,
    stored: Option<&'a P::Summary>,
    loaded: OnceCell<P::Summary>,
    ancestry: &'a dyn Ancestry<P>,
}

/// The rarely taken way back from a node into its tree.
trait Ancestry<P: Problem> {
    fn parent(&self, node: Link) -> Option<Node<'_, P>>;
    fn depth(&self, node: Link) -> u32;
    fn number(&self, node: Link) -> u64;
    fn estimate(&self, state: &P) -> P::Cost;
    fn summary(&self, node: Link, anchor: Link) -> P::Summary;
    fn path(&self, node: Link) -> Solution<P>;
}

impl<'a, P: Problem> Node<'a, P> {
    /// The state that the path ends in.
    #[inline]
    pub fn state(&self) -> &'a P {
        self.state
    }

    /// The last action; `None` at a start.
    #[inline]
    pub fn action(&self) -> Option<&'a P::Action> {
        self.action
    }

    /// The cost of the path.
    #[inline]
    pub fn cost(&self) -> P::Cost {
        self.cost
    }

    /// The path's summaries. The first call recomputes all that are not cached.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn summary(&self) -> &P::Summary {
        match self.stored {
            Some(summary) => summary,
            None => self.loaded.get_or_init(|| self.ancestry.summary(self.link, self.anchor)),
        }
    }

    /// The number of steps in the path.
    #[inline]
    pub fn depth(&self) -> usize {
        self.ancestry.depth(self.link) as usize
    }

    /// The heuristic at this state. Each call evaluates it.
    #[inline]
    pub fn estimate(&self) -> P::Cost {
        self.ancestry.estimate(self.state)
    }

    /// Cost plus estimate; `None` at a dead end or on overflow.
    #[inline]
    pub fn score(&self) -> Option<P::Cost> {
        self.cost.checked_add(self.estimate())
    }

    /// Rises in the order of creation, and tells apart the nodes of one
    /// iteration. There may be gaps.
    pub fn number(&self) -> u64 {
        self.ancestry.number(self.link)
    }

    /// The node before; `None` at a start.
    pub fn parent(&self) -> Option<Node<'a, P>> {
        self.ancestry.parent(self.link)
    }

    /// A copy of the path between the start and this node.
    pub fn path(&self) -> Solution<P> {
        self.ancestry.path(self.link)
    }

    /// A copy that outlives the search.
    pub fn to_visit(&self) -> Visit<P> {
        Visit {
            state: self.state.clone(),
            action: self.action.cloned(),
            cost: self.cost,
            estimate: self.estimate(),
            depth: self.depth(),
            summary: self.summary().clone(),
            number: self.number(),
            parent: self.parent().map(|parent| parent.number()),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn link(&self) -> Link {
        self.link
    }
}

impl<P: Problem<Action: Debug, Cost: Debug> + Debug> Debug for Node<'_, P> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Node")
            .field("state", self.state)
            .field("action", &self.action)
            .field("cost", &self.cost)
            .finish_non_exhaustive()
    }
}

/// An owned copy of a [`Node`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Visit<P: Problem> {
    /// The state that the path ends in.
    pub state: P,
    /// The last action; `None` at a start.
    pub action: Option<P::Action>,
    /// The cost of the path.
    pub cost: P::Cost,
    /// The heuristic at the state.
    pub estimate: P::Cost,
    /// The number of steps in the path.
    pub depth: usize,
    /// The path's summaries.
    pub summary: P::Summary,
    /// See [`Node::number`].
    pub number: u64,
    /// The number of the node before; `None` at a start.
    pub parent: Option<u64>,
}

/// A tree with the context that its hooks need.
pub(crate) struct Scope<'a, 'c, P: Problem + 'c, M: Storage<P>> {
    pub tree: &'a Tree<P, M>,
    pub context: &'a P::Context<'c>,
}

impl<P: Problem, M: Storage<P>> Scope<'_, '_, P, M> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn view(&self, link: Link, anchor: Link) -> Node<'_, P> {
        let entry = &self.tree[link];
        Node {
            state: &entry.state,
            action: entry.action.as_ref(),
            cost: entry.cost,
            link,
            anchor,
            stored: M::whole(&entry.record),
            loaded: OnceCell::new(),
            ancestry: self,
        }
    }

    /// A node that is read in passing.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn node(&self, link: Link) -> Node<'_, P> {
        self.view(link, NONE)
    }

    /// The node about to be expanded, whose summary its children will need.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn focus(&self, link: Link) -> Node<'_, P> {
        self.view(link, link)
    }

    /// A child of the node being expanded.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn child(&self, link: Link) -> Node<'_, P> {
        self.view(link, self.tree[link].parent)
    }

    /// Whether `a` is at least as good as `b` in every summary.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn covers(&self, a: &Node<'_, P>, b: &Node<'_, P>) -> bool {
        !crate::problem::prefers::<P>()
            || M::covers(
                (self.tree.record(a.link), || a.summary()),
                (self.tree.record(b.link), || b.summary()),
                self.context,
            )
    }
}

impl<P: Problem, M: Storage<P>> Ancestry<P> for Scope<'_, '_, P, M> {
    fn parent(&self, node: Link) -> Option<Node<'_, P>> {
        let parent = self.tree[node].parent;
        (parent != NONE).then(|| self.node(parent))
    }

    #[inline]
    fn depth(&self, node: Link) -> u32 {
        self.tree.depth(node)
    }

    fn number(&self, node: Link) -> u64 {
        self.tree.number(node)
    }

    #[inline]
    fn estimate(&self, state: &P) -> P::Cost {
        P::estimate_from(state, self.context)
    }

    #[inline]
    fn summary(&self, node: Link, anchor: Link) -> P::Summary {
        if M::ALL_CACHED {
            return M::load(self.tree, node, None, self.context);
        }
        let mut memo = self.tree.memo.borrow_mut();
        if anchor != NONE && memo.as_ref().is_none_or(|memo| memo.0 != anchor) {
            *memo = Some((anchor, M::load(self.tree, anchor, memo.as_ref(), self.context)));
        }
        M::load(self.tree, node, memo.as_ref(), self.context)
    }

    fn path(&self, node: Link) -> Solution<P> {
        self.tree.solution(node, self.context)
    }
}
