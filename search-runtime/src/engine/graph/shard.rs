//! What a worker needs of a graph that holds only some of the states.

use super::seen::looked_up;
use super::{Graph, Order};
use crate::engine::Run;
use crate::problem::{Fault, Problem, Storage, is_compact};
use crate::store::table::Lookup;

impl<P: Problem, R: Order<P>, M: Storage<P>, T: Lookup<P>> Graph<P, R, M, T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn ensure_room(&mut self, run: &Run<P, ()>) -> Result<(), Fault> {
        if self.is_blocked { self.make_room(run) } else { Ok(()) }
    }

    /// Whether a cheaper path was dropped.
    pub(crate) fn has_skipped(&self) -> bool {
        self.seen.has_skipped
    }

    /// Starts the lookup of a state that will soon be admitted, and gives its key.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn hash_ahead(&self, state: &P, context: &P::Context<'_>) -> Option<u32> {
        let key = (T::IS_HASHED && !is_compact::<P>())
            .then(|| self.seen.table.key(state, &[], context))?;
        self.seen.table.prefetch(key);
        Some(key as u32)
    }

    /// Whether a state has been seen here, where one bit tells. If not, and
    /// another tree owns it, it is remembered so that it is sent only once.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn was_sighted<const FAST: bool>(
        &mut self,
        state: &P,
        is_foreign: impl FnOnce() -> bool,
        run: &Run<P, ()>,
        context: &P::Context<'_>,
    ) -> Result<bool, Fault> {
        let form = self.form::<(), FAST>();
        if T::IS_HASHED || !form.policy.uses_table() || !form.seen_only {
            return Ok(false);
        }
        self.ensure_room(run)?;
        let probe = looked_up!(
            self,
            state,
            context,
            self.seen.probe((state, &[]), None, (&self.tree, form), context)
        );
        if probe.found().is_none() && is_foreign() {
            self.is_blocked |= !self.seen.table.set(probe, 0, state, true);
        }
        Ok(probe.found().is_some())
    }
}
