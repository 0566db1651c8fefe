//! The children of a problem that makes its moves in place.

use crate::problem::{Moves, Problem};
use alloc::vec::Vec;
use core::ops::ControlFlow;

/// The scratch values of `make`, kept so that the next expansion can use their allocations.
pub struct InPlaceMoves<P: Problem> {
    actions: Vec<P::Action>,
    parent: Option<P>,
}

impl<P: Problem> Default for InPlaceMoves<P> {
    fn default() -> Self {
        Self { actions: Vec::new(), parent: None }
    }
}

impl<P: Problem> InPlaceMoves<P> {
    /// Makes each move in `state`, shows the child to `visit`, and takes the move back. The
    /// problem's hooks must be unable to fail.
    #[inline]
    pub fn make(
        &mut self,
        state: &mut P,
        context: &P::Context<'_>,
        mut visit: impl FnMut(&P::Action, &P, P::Cost) -> ControlFlow<()>,
    ) {
        match &mut self.parent {
            _ if !matches!(P::MOVES, Moves::BesideParent) => {}
            Some(parent) => P::__copy_from(parent, state),
            none => *none = Some(state.clone()),
        }
        let _ = P::__for_each_action(state, context, |action| {
            self.actions.push(action);
            ControlFlow::Continue(())
        });
        let mut flow = ControlFlow::Continue(());
        for action in &self.actions {
            let _ = P::__try_move(state, self.parent.as_ref(), action, context, |next, cost| {
                flow = visit(action, next, cost);
            });
            if flow.is_break() {
                break;
            }
        }
        self.actions.clear();
    }
}
