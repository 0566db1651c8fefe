//! The cycle check: whether a node's state is on the path to it already.

use super::{DepthFirst, Threshold};
use crate::engine::Run;
use crate::problem::arithmetic::is_better;
use crate::problem::{Aim, Invalid, Link, Problem, Query, Storage, is_indexed, prefers};
use crate::store::Scope;
use crate::store::table::{scramble, tag_of_packed};
use core::hash::BuildHasher;

/// Which cycles are looked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cycles {
    None,
    StepBack,
    All,
}

impl<P: Problem, G: Threshold<P>, M: Storage<P>, H: BuildHasher> DepthFirst<P, G, M, H> {
    /// An ancestor with the same state whose path is at least as good. A compact state must
    /// have been loaded. This also sets `current_tag`, under which the node joins the path.
    #[inline(always)]
    pub(super) fn repeated_ancestor<O>(
        &mut self,
        link: Link,
        run: &Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Option<Link>, Invalid> {
        self.tree.states.stage_stored(link);
        let (tree, context) = (&self.tree, &query.context);
        let state = tree.states.get(link);
        self.current_tag = self.tag(state, context)?;
        if const { !prefers::<P>() && !P::MAXIMIZES } {
            let is_same = |ancestor| tree.states.equals_staged(ancestor, state, context);
            return Ok(self.frames.find(self.current_tag, is_same));
        }
        // A path that returns to a state with a better summary or gain is not a duplicate.
        let (path, mut is_endless) = (tree.path(link, query), false);
        let ancestor = self.frames.find(self.current_tag, |ancestor| {
            tree.states.equals_staged(ancestor, state, context) && {
                let scope = Scope::new(&path);
                let (new, old) = (scope.subject(), scope.view(ancestor));
                let gains = P::MAXIMIZES && is_better::<P>(path.cost(), tree.cost(ancestor));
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
    fn tag(&self, state: &P, context: &P::Context<'_>) -> Result<u32, Invalid> {
        if const { !is_indexed::<P>() } {
            return Ok(tag_of_packed(&self.hasher, state, self.tree.states.identity(), context));
        }
        let (index, len) = (P::state_index(state, context), self.state_count);
        if index < len {
            Ok(scramble(index as u32).reverse_bits())
        } else {
            Err(Invalid::IndexOutOfRange { index, len })
        }
    }
}
