//! The cycle check: whether a node's state is on the path to it already.

use super::Frames;
use crate::engine::{Duplicates, Run};
use crate::problem::arithmetic::is_better;
use crate::problem::{
    Aim, Invalid, Link, NONE, Problem, Query, Storage, is_indexed, is_tree, prefers,
};
use crate::store::table::{checked_len, scramble, tag_of_packed};
use crate::store::{Nodes, Scope};
use core::hash::BuildHasher;

/// Which cycles a search looks for, and how it hashes the states on its path.
#[derive(Clone)]
pub struct CycleCheck<H> {
    duplicates: Duplicates,
    hasher: H,
    state_count: usize,
    /// The hash of the state that was checked last.
    tag: u32,
}

impl<H: BuildHasher> CycleCheck<H> {
    pub fn new(hasher: H) -> Self {
        Self { duplicates: Duplicates::None, hasher, state_count: 0, tag: 0 }
    }

    pub fn begin<P: Problem>(
        &mut self,
        duplicates: Option<Duplicates>,
        context: &P::Context<'_>,
    ) -> Result<(), Invalid> {
        self.duplicates = match is_tree::<P>() {
            true => Duplicates::None,
            false => duplicates.unwrap_or(Duplicates::AtExpansion),
        };
        self.state_count = checked_len(P::state_count(context))?;
        Ok(())
    }

    /// Whether the search compares states at all. If not, it treats the space as a tree.
    #[inline]
    pub fn compares_states(&self) -> bool {
        !matches!(self.duplicates, Duplicates::None)
    }

    /// Whether a node is compared with its whole path.
    #[inline]
    pub fn checks_path<P: Problem>(&self) -> bool {
        (const { !is_tree::<P>() }) && self.duplicates.uses_table()
    }

    /// `grandparent` if a child with its state is dropped at once, and otherwise `NONE`. A step
    /// straight back is by far the most common cycle, but it may improve a summary or a gain.
    #[inline]
    pub fn step_back<P: Problem>(&self, grandparent: Link) -> Link {
        let is_useless = const { !is_tree::<P>() && !prefers::<P>() && !P::MAXIMIZES };
        if is_useless && self.compares_states() { grandparent } else { NONE }
    }

    /// The tag under which the node that was checked last joins the path.
    #[inline]
    pub fn tag<P: Problem>(&self) -> Option<u32> {
        if self.checks_path::<P>() { Some(self.tag) } else { None }
    }

    /// An ancestor with the same state whose path is at least as good. A compact state must
    /// have been loaded.
    #[inline(always)]
    pub fn repeated_ancestor<P: Problem, M: Storage<P>, O>(
        &mut self,
        link: Link,
        nodes: &mut Nodes<'_, P, M>,
        frames: &Frames,
        run: &Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Option<Link>, Invalid> {
        if !self.checks_path::<P>() {
            return Ok(None);
        }
        nodes.stage_stored(link);
        let (state, context) = (nodes.states.get(link), &query.context);
        self.tag = self.tag_of(state, nodes.states.identity(), context)?;
        if const { !prefers::<P>() && !P::MAXIMIZES } {
            let is_same = |ancestor| nodes.states.equals_staged(ancestor, state, context);
            return Ok(frames.find(self.tag, is_same));
        }
        // A path that returns to a state with a better summary or gain is not a duplicate.
        let (path, mut is_endless) = (nodes.path(link, query), false);
        let ancestor = frames.find(self.tag, |ancestor| {
            nodes.states.equals_staged(ancestor, state, context) && {
                let scope = Scope::new(&path);
                let (new, old) = (scope.subject(), scope.view(ancestor));
                let gains = P::MAXIMIZES && is_better::<P>(path.cost(), nodes.cost(ancestor));
                is_endless |= gains && new.covers(&old, context);
                !gains && old.covers(&new, context)
            }
        });
        if is_endless && run.options.max_depth.is_none() {
            return Err(Invalid::GainingCycle);
        }
        Ok(ancestor)
    }

    #[inline]
    fn tag_of<P: Problem>(
        &self,
        state: &P,
        bytes: &[u8],
        context: &P::Context<'_>,
    ) -> Result<u32, Invalid> {
        if const { !is_indexed::<P>() } {
            return Ok(tag_of_packed(&self.hasher, state, bytes, context));
        }
        let (index, len) = (P::state_index(state, context), self.state_count);
        if index < len {
            Ok(scramble(index as u32).reverse_bits())
        } else {
            Err(Invalid::IndexOutOfRange { index, len })
        }
    }
}
