//! Adds nodes to a tree, overwrites them and removes them.

use super::Tree;
use crate::problem::summary::has_summaries;
use crate::problem::{Cost, Link, Problem, Storage, is_compact, is_small};
use crate::store::memory::push_reserved;
use crate::store::rows::Row;
use crate::store::table::Probe;
use crate::store::{Child, Entry, FullRows, MaybeOwned, Parent, Rows, Status};
use core::ops::Deref;

/// A view of a tree's vectors, through which a search loop changes them. It reads like the tree.
///
/// Most trees have no optional columns. A fast loop knows that when it is compiled, and the
/// compiler then removes every test of `has_columns` from it.
pub struct Nodes<'a, P: Problem, M: Storage<P>, R = FullRows<P, M>> {
    tree: &'a mut Tree<P, M, R>,
    has_columns: bool,
}

impl<P: Problem, M: Storage<P>, R: Rows<P, M>> Tree<P, M, R> {
    /// The view for a general loop, which serves any tree.
    #[inline]
    pub(crate) fn nodes(&mut self) -> Nodes<'_, P, M, R> {
        Nodes { has_columns: self.columns.is_used, tree: self }
    }

    /// Whether a fast loop, compiled with or without the columns, can fill this tree. No fast loop
    /// numbers its nodes.
    #[inline]
    pub(crate) fn suits_fast_loop(&self, with_columns: bool) -> bool {
        if with_columns { !self.keeps_numbers() } else { !self.columns.is_used }
    }

    /// The view for a fast loop that `suits_fast_loop` has allowed.
    #[inline]
    pub(crate) fn fast_nodes(&mut self, with_columns: bool) -> Nodes<'_, P, M, R> {
        Nodes { has_columns: with_columns && self.columns.is_used, tree: self }
    }
}

impl<P: Problem, M: Storage<P>, R> Deref for Nodes<'_, P, M, R> {
    type Target = Tree<P, M, R>;

    #[inline]
    fn deref(&self) -> &Tree<P, M, R> {
        self.tree
    }
}

impl<P: Problem, M: Storage<P>, R: Rows<P, M>> Nodes<'_, P, M, R> {
    /// Whether an expansion can move the unpacked state out of the tree in place of copying it.
    /// That is possible if no hook reads the parent's state through the tree meanwhile.
    const LENDS_LOADED: bool = is_compact::<P>() && !has_summaries::<P>() && !P::HAS_PATH_COST;

    #[inline]
    fn keeps_step_costs(&self) -> bool {
        Tree::<P, M, R>::NEEDS_STEP_COSTS
            || (!P::Cost::SUBTRACTS && self.has_columns && self.tree.columns.wanted.step_costs)
    }

    /// What the children of a node share.
    #[inline]
    pub fn as_parent(&self, link: Link) -> Parent<P::Cost> {
        let tree = &*self.tree;
        let child_depth = if self.has_columns { tree.kept_depth(link) + 1 } else { 0 };
        Parent { link, grandparent: tree.parent(link), child_depth, total: tree.total(link) }
    }

    /// Unpacks a compact state, so that the tree can show it to a hook.
    #[inline]
    pub fn load(&mut self, link: Link) {
        self.tree.states.load(link);
    }

    /// Packs a compact state, so that it can be looked up and stored.
    #[inline]
    pub fn stage(&mut self, state: &P) {
        self.tree.states.stage(state);
    }

    /// Loads a stored state, and stages it.
    #[inline]
    pub fn stage_stored(&mut self, link: Link) {
        self.tree.states.stage_stored(link);
    }

    /// The state of a node, to keep while the tree grows. A compact one must have been loaded. A
    /// large one is copied into the buffers of `spare`.
    #[inline]
    pub fn lend_state(&mut self, link: Link, spare: &mut Option<P>) -> P {
        if Self::LENDS_LOADED {
            self.tree.states.borrow_loaded()
        } else if const { is_small::<P>() && !is_compact::<P>() } {
            self.tree.states.get(link).clone()
        } else {
            self.tree.states.copy_into(link, spare.take())
        }
    }

    /// Takes back what `lend_state` gave.
    #[inline]
    pub fn return_state(&mut self, state: P, spare: &mut Option<P>) {
        if Self::LENDS_LOADED {
            self.tree.states.return_loaded(state);
        } else if const { !is_small::<P>() || is_compact::<P>() } {
            *spare = Some(state);
        }
    }

    /// Drops the `until_expanded` values of a node that has been expanded.
    #[inline]
    pub fn release_pooled(&mut self, link: Link, context: &P::Context<'_>) {
        self.tree.release_pooled(link, context);
    }

    /// Adds a child whose state is staged. `make_room` must have made room for it.
    #[inline(always)]
    pub fn push(
        &mut self,
        child: Child<P, impl MaybeOwned<P>, impl MaybeOwned<P::Action>>,
        entry: Entry<P, M>,
        context: &P::Context<'_>,
    ) {
        let Entry { parent, depth, number, status, records } = entry;
        if const { !M::ALL_CACHED || !P::Cost::SUBTRACTS } && self.keeps_step_costs() {
            self.tree.step_costs.push(child.step);
        }
        let tree = &mut *self.tree;
        if self.has_columns {
            tree.columns.push(depth, number);
        }
        if Tree::<P, M, R>::HAS_RESIDUES {
            push_reserved(&mut tree.residues, child.total.residue);
        }
        let record = tree.summaries.keep(tree.rows.len(), records, context);
        let action = child.action.map(MaybeOwned::into_owned);
        tree.states.push(child.state);
        tree.rows.push(Row { parent, cost: child.total.cost, status, action, record }, depth);
    }
}

impl<P: Problem, M: Storage<P>> Nodes<'_, P, M> {
    /// The node that a lookup has found, if any.
    #[inline]
    pub fn found(&self, probe: Probe) -> Option<Link> {
        probe.found_below(self.tree.rows.0.len())
    }

    #[inline]
    pub fn set_status(&mut self, link: Link, status: Status) {
        self.tree.set_status(link, status);
    }

    /// Takes a node out of the search that will never be expanded.
    #[inline]
    pub fn discard(&mut self, link: Link, context: &P::Context<'_>) {
        self.tree.discard(link, context);
    }

    /// Puts a better path in the place of an open node, which has no children. The state
    /// must be stored whole.
    #[inline(always)]
    pub fn replace(
        &mut self,
        link: Link,
        child: Child<P, impl MaybeOwned<P>, impl MaybeOwned<P::Action>>,
        entry: Entry<P, M>,
        context: &P::Context<'_>,
    ) {
        let Entry { parent, depth, number, status, records } = entry;
        if const { !M::ALL_CACHED || !P::Cost::SUBTRACTS } && self.keeps_step_costs() {
            self.tree.step_costs[link as usize] = child.step;
        }
        let tree = &mut *self.tree;
        if self.has_columns {
            tree.columns.set(link, depth, number);
        }
        if Tree::<P, M>::HAS_RESIDUES {
            tree.residues[link as usize] = child.total.residue;
        }
        tree.forget_summaries(link..link + 1, context);
        let record = tree.summaries.keep(link, records, context);
        let (action, cost) = (child.action.map(MaybeOwned::into_owned), child.total.cost);
        tree.states.replace(link, child.state);
        tree.rows.0[link as usize] = Row { parent, cost, status, action, record };
    }

    /// Removes the nodes from `len` on.
    #[inline]
    pub fn truncate(&mut self, len: Link, context: &P::Context<'_>) {
        if self.keeps_step_costs() {
            self.tree.step_costs.truncate(len as usize);
        }
        let tree = &mut *self.tree;
        tree.forget_summaries(len..tree.len(), context);
        if self.has_columns {
            tree.columns.truncate(len);
        }
        if Tree::<P, M>::HAS_RESIDUES {
            tree.residues.truncate(len as usize);
        }
        tree.states.truncate(len);
        tree.rows.0.truncate(len as usize);
    }
}
