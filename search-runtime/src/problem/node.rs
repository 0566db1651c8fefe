//! Nodes as hooks and observers see them.

use super::arithmetic;
use super::{Problem, Solution, Summary, is_compact};
use alloc::boxed::Box;
use core::cell::{Cell, OnceCell};
use core::fmt::{self, Debug, Formatter};

/// A node's place in the store.
pub type Link = u32;

/// The parent of a start, and the link of a child that is not stored yet.
pub(crate) const NONE: Link = Link::MAX;

/// A node of the search tree: a state and the path that reached it.
///
/// It is the same type under every strategy and storage mode. Whatever the
/// search does not keep is worked out when it is read.
pub struct Node<'a, P: Problem> {
    /// `None` until a compact state is read.
    pub(crate) state: Option<&'a P>,
    pub(crate) action: Option<&'a P::Action>,
    pub(crate) cost: P::Cost,
    pub(crate) link: Link,
    /// The summaries, where the node stores them as their struct.
    pub(crate) stored: Option<&'a P::Summary>,
    pub(crate) loaded: OnceCell<Box<Loaded<P>>>,
    /// `path_heuristic` is running, and must not be asked again.
    pub(crate) is_estimating: Cell<bool>,
    pub(crate) ancestry: &'a dyn Ancestry<P>,
}

/// Which summaries a reader needs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Needed {
    All,
    /// Those with a `prefer` that matters.
    Preferred,
    One(usize),
}

impl Needed {
    pub fn positions<P: Problem>(self) -> impl Iterator<Item = usize> {
        let preferences = <P::Summary as Summary<P>>::PREFERENCES;
        (0..preferences.len()).filter(move |&position| match self {
            Self::All => true,
            Self::Preferred => preferences[position].matters(),
            Self::One(needed) => position == needed,
        })
    }
}

/// A summary struct in which only the needed fields are right. The store uses
/// it again, so the others cost neither a step nor a copy.
pub(crate) struct Loaded<P: Problem> {
    pub summary: P::Summary,
    pub needed: Needed,
    pub next: OnceCell<Box<Self>>,
}

/// The way back from a node into its store, for what is not at hand.
pub(crate) trait Ancestry<P: Problem> {
    fn state(&self, node: Link) -> &P;
    fn parent(&self, node: Link) -> Option<Node<'_, P>>;
    fn depth(&self, node: Link) -> u32;
    fn number(&self, node: Link) -> u64;
    fn estimate(&self, node: &Node<'_, P>) -> P::Cost;
    fn load(&self, node: Link, needed: Needed) -> Box<Loaded<P>>;
    fn give_back(&self, loaded: Box<Loaded<P>>);
    fn path(&self, node: &Node<'_, P>) -> Solution<P>;
}

impl<'a, P: Problem> Node<'a, P> {
    /// The state that the path ends in.
    #[inline]
    pub fn state(&self) -> &'a P {
        // A whole state never calls the ancestry, so the compiler can keep the node in registers.
        match self.state {
            Some(state) => state,
            None if const { is_compact::<P>() } => self.ancestry.state(self.link),
            None => unreachable!("a whole state is at hand"),
        }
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
    ///
    /// To pay for only one, call its reader on the summary struct, such as
    /// `TripSummary::fuel_of(node)`. In a closure within `#[search(..)]`,
    /// `node.summary().fuel` already does.
    #[inline]
    pub fn summary(&self) -> &P::Summary {
        self.summaries(Needed::All)
    }

    #[doc(hidden)]
    #[inline]
    pub fn __summary_at(&self, position: usize) -> &P::Summary {
        self.summaries(Needed::One(position))
    }

    #[inline]
    pub(crate) fn summaries(&self, needed: Needed) -> &P::Summary {
        match self.stored {
            Some(summary) => summary,
            None => self.loaded_summaries(needed),
        }
    }

    fn loaded_summaries(&self, needed: Needed) -> &P::Summary {
        let mut cell = &self.loaded;
        loop {
            let loaded = cell.get_or_init(|| self.ancestry.load(self.link, needed));
            if loaded.needed == needed || loaded.needed == Needed::All {
                return &loaded.summary;
            }
            cell = &loaded.next;
        }
    }

    /// The number of steps in the path.
    #[inline]
    pub fn depth(&self) -> usize {
        self.ancestry.depth(self.link) as usize
    }

    /// The heuristic at this node. Each call evaluates it.
    #[inline]
    pub fn estimate(&self) -> P::Cost {
        self.ancestry.estimate(self)
    }

    /// Cost plus estimate; `None` at a dead end or on overflow.
    #[inline]
    pub fn score(&self) -> Option<P::Cost> {
        let estimate = self.estimate();
        let sum = || super::Cost::checked_add(self.cost(), estimate);
        arithmetic::score::<P>(self.cost(), estimate).unwrap_or_else(|_| sum())
    }

    /// Tells apart the nodes of one iteration. Under an observer it rises in
    /// the order of creation. There may be gaps.
    pub fn number(&self) -> u64 {
        self.ancestry.number(self.link)
    }

    /// The node before; `None` at a start.
    pub fn parent(&self) -> Option<Node<'a, P>> {
        self.ancestry.parent(self.link)
    }

    /// A copy of the path between the start and this node.
    pub fn path(&self) -> Solution<P> {
        self.ancestry.path(self)
    }

    /// A copy that outlives the search.
    pub fn to_visit(&self) -> Visit<P> {
        Visit {
            state: self.state().clone(),
            action: self.action.cloned(),
            cost: self.cost(),
            estimate: self.estimate(),
            depth: self.depth(),
            summary: self.summary().clone(),
            number: self.number(),
            parent: self.parent().map(|parent| parent.number()),
        }
    }
}

impl<P: Problem> Node<'_, P> {
    /// Returns the buffers of the summaries that were loaded, which is all that a node owns.
    #[inline]
    pub(crate) fn give_back(&mut self) {
        if let Some(loaded) = self.loaded.take() {
            self.ancestry.give_back(loaded);
        }
    }
}

impl<P: Problem> Drop for Node<'_, P> {
    #[inline]
    fn drop(&mut self) {
        self.give_back();
    }
}

impl<P: Problem<Action: Debug, Cost: Debug> + Debug> Debug for Node<'_, P> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Node")
            .field("state", self.state())
            .field("action", &self.action)
            .field("cost", &self.cost())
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
