//! Numbers that differ between problems, and between a state and a faulty copy of it.
//!
//! A problem's number covers the type, the strategy, the bounds, the starts, the context, and the
//! hooks' answers within two steps of the starts.

use super::share::Order;
use super::wire::{Codec, Migrant, Portable, encode};
use crate::engine::Run;
use crate::problem::summary::covers;
use crate::problem::{Aim, NONE, Query, Solution, Summary, is_tree};
use crate::store::table::{Checksum, mix};
use crate::store::{Child, Walk};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::any::type_name;
use core::hash::Hasher;
use core::ops::ControlFlow;
use serde::Serialize;

/// So many states near the starts are sampled, and so many children of each.
const SAMPLED: usize = 64;

/// A type's own name. How its path, lifetimes and parameters are written differs between
/// releases of the compiler.
fn bare_name(full: &str) -> &str {
    let path = full.split('<').next().unwrap_or(full);
    path.rsplit("::").next().unwrap_or(path)
}

fn digest(value: &impl Serialize) -> Result<u64, String> {
    let mut bytes = Vec::new();
    encode(value, &mut bytes).map(|()| Checksum::of(&bytes))
}

impl<P: Portable> Codec<P> {
    /// The same on every platform. A tree's states have no identity, so their bytes stand in.
    #[inline]
    pub(super) fn hash(self, state: &P, context: &P::Context<'_>) -> u64 {
        let mut hasher = Checksum::default();
        if is_tree::<P>() {
            hasher.write(&self.bytes_of(state));
        } else {
            P::hash_state(state, &mut hasher, context);
        }
        hasher.finish()
    }

    fn bytes_of(self, state: &P) -> Vec<u8> {
        let mut bytes = Vec::new();
        // An encoding error is ignored here, and reported when the state is sent.
        let _ = (self.encode)(state, &mut bytes);
        bytes
    }

    /// What the hooks say of a state and its descendants, in whatever order they come.
    fn behaviour(
        self,
        state: &P,
        depth: u8,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<u64, String> {
        // The search itself will report an invalid state or a failing hook.
        if P::validate_state(state).is_err() {
            return Ok(0);
        }
        let identity = if is_tree::<P>() { 0 } else { self.hash(state, &query.context) };
        let own = digest(&(identity, query.estimate_from(state), query.is_goal(state)))?;
        let (mut children, mut sum) = (Vec::new(), 0_u64);
        if depth > 0 {
            let _ = P::for_each_child(state, &query.context, |_, next, cost| {
                children.push((next, cost));
                if children.len() > SAMPLED {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            });
        }
        // If there are too many children, none counts: the hook's order, and so the sample, may
        // differ between processes.
        for (next, cost) in children.iter().filter(|_| children.len() <= SAMPLED) {
            sum = sum.wrapping_add(mix(self.behaviour(next, depth - 1, query)?, digest(cost)?));
        }
        Ok(mix(own, sum))
    }

    /// Refuses a node that would not arrive as it left, as far as the hooks can tell.
    pub(super) fn check_round_trip(
        self,
        node: &Migrant<P>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), String> {
        let mut bytes = Vec::new();
        self.write(core::slice::from_ref(node), &mut bytes)?;
        let (copy, own) = (&self.read(&bytes)?[0], &node.summary);
        let behaviour = |node: &Migrant<P>| self.behaviour(&node.state, 1, query);
        let is_alike = |other| {
            own.equals(other) != Some(false)
                && covers::<P>(own, other, &query.context)
                && covers::<P>(other, own, &query.context)
        };
        let changed = if behaviour(node)? != behaviour(copy)? {
            type_name::<P>()
        } else if is_alike(own) && !is_alike(&copy.summary) {
            type_name::<P::Summary>()
        } else if node.total.cost != copy.total.cost {
            type_name::<P::Cost>()
        } else {
            return Ok(());
        };
        Err(format!(
            "`{changed}` changes on its way to another process; serialise all that the hooks read: \
             remove `#[serde(skip)]`, or make the state `compact`"
        ))
    }

    /// A hash of the problem and the settings, which all processes must agree on. This also checks
    /// that the nodes near the starts survive encoding and decoding.
    pub(super) fn fingerprint<'c, O>(
        self,
        order: Order,
        run: &Run<P, O>,
        problem_id: Option<u64>,
        query: &Query<'c, P, impl Aim<P>>,
    ) -> Result<u64, String>
    where
        P: Portable<Context<'c>: Serialize> + 'c,
    {
        let (context, options) = (&query.context, &run.options);
        let policy = options.duplicates.map(|policy| policy as u8);
        let settings = (options.max_depth, options.max_cost, options.reopen, policy);
        let map = problem_id.map_or_else(|| digest(context), Ok)?;
        let mut fingerprint = digest(&(bare_name(type_name::<P>()), order as u8, settings, map))?;
        let mut nodes = Vec::new();
        for start in run.starts().filter_map(|start| Child::start(start.clone()).ok()) {
            fingerprint = mix(fingerprint, self.behaviour(&start.state, 2, query)?);
            nodes.push(migrant(start, None, context));
        }
        for next in 0..SAMPLED {
            let Some(node) = nodes.get(next).cloned() else { break };
            self.check_round_trip(&node, query)?;
            let _ = P::for_each_child(&node.state, context, |action, state, cost| {
                let child = Child::new(node.total, action, state, cost).ok().flatten();
                nodes.extend(child.map(|child| migrant(child, Some(&node), context)));
                if nodes.len() < SAMPLED {
                    ControlFlow::Continue(())
                } else {
                    ControlFlow::Break(())
                }
            });
        }
        Ok(fingerprint)
    }

    /// Rebuilds a path through the successor hook, which restores the fields of states and actions
    /// that are not serialised.
    pub(super) fn retraced<O>(
        self,
        path: &Solution<P>,
        run: &Run<P, O>,
        context: &P::Context<'_>,
    ) -> Option<Solution<P>> {
        let is_at =
            |state: &P, place: usize| self.bytes_of(state) == self.bytes_of(&path.states()[place]);
        let mut walk = Walk::new(run.starts().find(|start| is_at(start, 0))?.clone(), context);
        for (place, action) in (1..).zip(path.actions()) {
            let is_taken = |child: &Child<P>| {
                child.total.cost == path.costs()[place]
                    && is_at(&child.state, place)
                    && digest(&child.action) == digest(&Some(action))
            };
            walk.push(walk.children(context).ok()?.into_iter().find(is_taken)?, context);
        }
        Some(walk.path)
    }
}

fn migrant<P: Portable>(
    child: Child<P>,
    parent: Option<&Migrant<P>>,
    context: &P::Context<'_>,
) -> Migrant<P> {
    let summary = child.fold(parent.map(|parent| (&parent.state, &parent.summary)), context);
    let Child { state, action, total, .. } = child;
    Migrant { state, action, total, depth: 0, parent: (0, NONE), summary }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_name_is_the_same_however_the_compiler_writes_lifetimes() {
        for full in ["app::Device", "app::Device<'_>", "app::main::{{closure}}::Device<'_, a::B>"] {
            assert_eq!(super::bare_name(full), "Device");
        }
    }
}
