//! The checks on `undo` and on `Pack`.

use super::Flaw;
use super::sample::Sample;
use crate::problem::solution::Successor;
use crate::problem::{Aim, Link, Moves, Problem, Stop, is_compact, is_tree, moves_in_place};
use alloc::vec::Vec;
use core::ops::ControlFlow;

fn bytes_of<P: Problem>(state: &P) -> Vec<u8> {
    let mut bytes = Vec::new();
    P::__pack(state, &mut bytes);
    bytes
}

impl<P: Problem, Q: Aim<P>> Sample<'_, '_, P, Q> {
    /// Whether anything that can be seen tells two states apart.
    fn differ(&self, a: &P, b: &P) -> bool {
        P::__equals(a, b) == Some(false)
            || bytes_of(a) != bytes_of(b)
            || !(is_tree::<P>() || P::same_state(a, b, self.context))
            || self.query.is_goal(a) != self.query.is_goal(b)
            || super::purity::differ(self.query.estimate_from(a), self.query.estimate_from(b))
    }

    pub(super) fn check_undo(&mut self, link: Link) -> Result<(), Stop<P::Error>> {
        if !moves_in_place::<P>() {
            return Ok(());
        }
        let (state, mut actions) = (self.tree.states.copy(link), Vec::new());
        let listed = P::__for_each_action(&state, self.context, |action| {
            actions.push(action);
            ControlFlow::Continue(())
        });
        listed.map_err(Stop::Failed)?;
        for action in &actions {
            let (mut scratch, from) =
                (state.clone(), matches!(P::MOVES, Moves::BesideParent).then_some(&state));
            P::__try_move(&mut scratch, from, action, self.context, |_, _| {})
                .map_err(Stop::Failed)?;
            if self.differ(&state, &scratch) {
                self.report(Flaw::UndoDiffers, link, None);
            }
        }
        Ok(())
    }

    /// Whether a state is unchanged by packing and unpacking. Its successors are compared too,
    /// since a lost field may show only in them.
    pub(super) fn survives_packing(&self, state: &P) -> bool {
        if !is_compact::<P>() {
            return true;
        }
        let copy = P::__unpack(&bytes_of(state), None);
        let next = |state: &P| Successor::all(state, self.context).ok();
        let goes_on_alike = || match (next(state), next(state), next(&copy)) {
            (Some(own), Some(again), Some(other)) => {
                !self.are_alike(&own, &again) || self.are_alike(&own, &other)
            }
            _ => true,
        };
        !self.differ(state, &copy) && goes_on_alike()
    }
}
