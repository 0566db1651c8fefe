//! Shows a path, and the stored nodes around it, as the [`Node`]s that hooks see.

use super::pinned::Pinned;
use super::summaries::Pooled;
use super::{FullRows, Path, Rows};
use crate::problem::node::{Ancestry, Loaded, Needed};
use crate::problem::{Aim, Link, NONE, Node, Problem, Solution, Step, Storage, Summary, prefers};
use alloc::boxed::Box;
use core::cell::{Cell, OnceCell};
use core::mem::ManuallyDrop;

/// A path and its tree, which the `Node`s shown to a hook borrow. That path is called the subject.
pub(crate) struct Scope<'a, 'c, P: Problem + 'c, M: Storage<P>, Q, R = FullRows<P, M>> {
    pub path: &'a Path<'a, 'c, P, M, Q, R>,
    /// The compact states that a hook has asked other nodes for.
    unpacked: Pinned<P>,
}

/// A node with its cached summaries, which can be compared without a copy.
pub(crate) struct View<'a, P: Problem, M: Storage<P>> {
    pub node: ManuallyDrop<Node<'a, P>>,
    record: &'a M::Record,
}

/// If the record holds all the summaries, the node cannot have loaded any and has nothing to free.
/// Skipping its drop then lets the compiler keep it in registers.
impl<P: Problem, M: Storage<P>> Drop for View<'_, P, M> {
    #[inline]
    fn drop(&mut self) {
        if !M::IS_WHOLE {
            self.node.give_back();
        }
    }
}

impl<P: Problem, M: Storage<P>> View<'_, P, M> {
    #[inline]
    pub fn record(&self) -> &M::Record {
        self.record
    }

    /// Whether this path is at least as good as `other` in one summary.
    #[inline]
    pub fn covers_at(&self, position: usize, other: &Self, context: &P::Context<'_>) -> bool {
        if let Some(covers) = M::covers_cached(self.record, other.record, position, context) {
            return covers;
        }
        let (a, b) = (self.node.__summary_at(position), other.node.__summary_at(position));
        a.__covers_at(position, b, context)
    }

    /// Whether this path is at least as good as `other` in every `prefer`.
    #[inline]
    pub fn covers(&self, other: &Self, context: &P::Context<'_>) -> bool {
        if let Some((a, b)) = self.node.stored.zip(other.node.stored) {
            return !prefers::<P>() || a.covers(b, context);
        }
        for position in Needed::Preferred.positions::<P>() {
            if !self.covers_at(position, other, context) {
                return false;
            }
        }
        true
    }
}

impl<'a, 'c, P: Problem, M: Storage<P>, Q: Aim<P>, R: Rows<P, M>> Scope<'a, 'c, P, M, Q, R> {
    #[inline]
    pub fn new(path: &'a Path<'a, 'c, P, M, Q, R>) -> Self {
        Self { path, unpacked: Pinned::default() }
    }

    /// The scope's own path.
    #[inline]
    pub fn subject(&self) -> View<'_, P, M> {
        let Some(child) = &self.path.child else {
            let mut view = self.view(self.path.link);
            view.node.state = Some(self.path.state);
            return view;
        };
        let records = &child.entry.records;
        let node = Node {
            state: Some(self.path.state),
            action: child.action,
            cost: child.total.cost,
            link: NONE,
            stored: whole::<P, M>(&records.cached, Some(&records.pooled)),
            loaded: OnceCell::new(),
            is_estimating: Cell::new(false),
            ancestry: self,
        };
        View { node: ManuallyDrop::new(node), record: &records.cached }
    }

    /// Any stored node.
    #[inline]
    pub fn view(&self, link: Link) -> View<'_, P, M> {
        View { node: ManuallyDrop::new(self.node(link)), record: self.path.tree.rows.record(link) }
    }

    #[inline]
    fn node(&self, link: Link) -> Node<'_, P> {
        let (tree, record) = (self.path.tree, self.path.tree.rows.record(link));
        Node {
            state: tree.states.at_hand(link),
            action: tree.rows.action(link),
            cost: tree.cost(link),
            link,
            stored: whole::<P, M>(record, tree.pooled(link)),
            loaded: OnceCell::new(),
            is_estimating: Cell::new(false),
            ancestry: self,
        }
    }

    /// Loads the summaries of the child that is not stored yet.
    fn load_child(&self, needed: Needed) -> Option<Box<Loaded<P>>> {
        let (Path { tree, query, state, .. }, child) = (self.path, self.path.child.as_ref()?);
        let (records, parent, context) = (&child.entry.records, child.entry.parent, &query.context);
        let mut into = match child.action {
            Some(_) => tree.load(parent, needed, parent, context),
            None => tree.lend(needed, || Summary::init(*state, context)),
        };
        for position in needed.positions::<P>() {
            if M::copy_cached(&records.cached, position, &mut into.summary)
                || M::Pooled::copy_cached(&records.pooled, position, &mut into.summary)
            {
                continue;
            }
            let Some(action) = child.action else {
                into.summary.__init_at(position, state, context);
                continue;
            };
            if M::COUNTS_STEPS {
                tree.step_counts().recomputed.add(1);
            }
            let from = tree.states.peek(parent);
            let step = Step { from: &*from, action, to: state, cost: child.step };
            into.summary = into.summary.__step_at(position, &step, context);
        }
        Some(into)
    }
}

/// The summary struct, where a node's row or its place in the pool holds exactly that.
#[inline]
fn whole<'a, P: Problem, M: Storage<P>>(
    cached: &'a M::Record,
    pooled: Option<&'a Pooled<P, M>>,
) -> Option<&'a P::Summary> {
    if M::POOLS { M::Pooled::whole(pooled?) } else { M::whole(cached) }
}

impl<P: Problem, M: Storage<P>, Q: Aim<P>, R: Rows<P, M>> Ancestry<P>
    for Scope<'_, '_, P, M, Q, R>
{
    fn state(&self, node: Link) -> &P {
        self.unpacked.push(self.path.tree.states.copy(node))
    }

    fn parent(&self, node: Link) -> Option<Node<'_, P>> {
        let parent = if node == NONE { self.path.parent() } else { self.path.tree.parent(node) };
        (parent != NONE).then(|| self.node(parent))
    }

    #[inline]
    fn depth(&self, node: Link) -> u32 {
        let tree = self.path.tree;
        match &self.path.child {
            Some(child) if node == NONE && tree.knows_depths() => child.entry.depth,
            Some(child) if node == NONE => tree.lineage(child.entry.parent).count() as u32,
            _ => tree.depth(node),
        }
    }

    fn number(&self, node: Link) -> u64 {
        match &self.path.child {
            Some(child) if node == NONE => child.entry.number,
            _ => self.path.tree.number(node),
        }
    }

    #[inline]
    fn estimate(&self, node: &Node<'_, P>) -> P::Cost {
        self.path.query.estimate(node)
    }

    fn load(&self, node: Link, needed: Needed) -> Box<Loaded<P>> {
        if node == NONE
            && let Some(loaded) = self.load_child(needed)
        {
            return loaded;
        }
        // A stored subject is about to be expanded, and its children will need its values.
        let anchor = if node == self.path.link { node } else { NONE };
        self.path.tree.load(node, needed, anchor, &self.path.query.context)
    }

    fn give_back(&self, loaded: Box<Loaded<P>>) {
        self.path.tree.give_back(loaded);
    }

    fn path(&self, node: &Node<'_, P>) -> Solution<P> {
        let (tree, summary) = (self.path.tree, node.summary().clone());
        if node.link != NONE {
            return tree.copy_path(node.link, summary);
        }
        let mut path = tree.copy_path(self.path.parent(), summary);
        path.push(node.action.cloned(), node.state().clone(), node.cost);
        path
    }
}
