//! Makes the children of a node.

use super::{Graph, Order};
use crate::engine::brood::{Brood, Child, break_on};
use crate::engine::parent::Parent;
use crate::engine::{Engine, Fault, Run};
use crate::node::Scope;
use crate::table::Lookup;
use crate::tree::{Link, NONE};
use crate::{Observer, Problem, Stop, Storage};
use std::ops::ControlFlow;

impl<P: Problem, R: Order<P>, M: Storage<P>, T: Lookup<P>> Graph<P, R, M, T> {
    /// Whether keys are hashed, and their slots fetched, as children are made.
    /// Where `prune` may drop many, that would be wasted.
    pub(super) const HASHES_AHEAD: bool = T::SCATTERS && !P::FILTERS_PATHS;

    /// Whether the plain loop has no use for the brood: no slots to fetch, no
    /// step back to drop, and no order to reverse.
    const EXPANDS_DIRECTLY: bool = Brood::<P>::AVOIDABLE
        && !R::REVERSES
        && (!T::SCATTERS || (Self::USUAL.labelled && !Self::HASHES_AHEAD));

    /// Leaves the node waiting if it stops before any child is admitted.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn expand<O: Observer<P>, const PLAIN: bool>(
        &mut self,
        link: Link,
        run: &mut Run<P, O>,
        context: &P::Context<'_>,
    ) -> Result<(), Stop<P::Error>> {
        if !PLAIN || run.counts.expanded >= run.pace.poll_at {
            self.poll(link, run, context)?;
        }
        // The node's own lookup may have taken the room that its children need.
        if Self::MAY_DEFER && self.is_cramped {
            self.make_room(run)?;
        }
        if M::CHECKPOINTS {
            let mut budget = run.budget(self.bytes()).map_err(Stop::Limit)?;
            self.tree.checkpoint(link, &mut budget, context).map_err(Stop::Limit)?;
        }
        let depth = if self.columns::<PLAIN>().depths { self.tree.depth(link) + 1 } else { 0 };
        if const { PLAIN && Self::EXPANDS_DIRECTLY } {
            return self.expand_directly(link, depth, run, context);
        }
        if let Err(stop) = self.breed::<O, PLAIN>(link, run, context) {
            self.brood.clear();
            return Err(stop);
        }
        run.close(link, &self.tree, context);
        if !R::REVERSES {
            self.brood.children.reverse();
        }
        if PLAIN {
            self.admit_all(link, depth, run, context)?;
        } else {
            (self.brood.parent, self.brood.depth) = (link, depth);
            self.admit_brood(run, context)?;
        }
        run.counts.note_peak();
        Ok(())
    }

    #[inline(never)]
    fn poll<O>(
        &self,
        link: Link,
        run: &mut Run<P, O>,
        context: &P::Context<'_>,
    ) -> Result<(), Stop<P::Error>> {
        let scope = Scope { tree: &self.tree, context };
        let bound =
            || if R::INFORMED { scope.node(link).score() } else { Some(self.tree[link].cost) };
        run.pace.poll(&run.counts, || (self.gauges(), bound()))
    }

    /// Admits each child as it is made.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn expand_directly<O: Observer<P>>(
        &mut self,
        link: Link,
        depth: u32,
        run: &mut Run<P, O>,
        context: &P::Context<'_>,
    ) -> Result<(), Stop<P::Error>> {
        run.close(link, &self.tree, context);
        let parent = Parent::at(link, &self.tree);
        let mut outcome = Ok(());
        let made = R::children(
            &parent.state,
            context,
            #[inline(always)]
            |action, state, step| {
                parent.offer(
                    (action, state, step),
                    &mut outcome,
                    #[inline(always)]
                    |child| self.admit::<O, true>(child, (link, depth), None, run, context),
                )
            },
        );
        run.counts.note_peak();
        made.map_err(Stop::Failed)?;
        Ok(outcome?)
    }

    /// Fills the brood.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn breed<O: Observer<P>, const PLAIN: bool>(
        &mut self,
        link: Link,
        run: &mut Run<P, O>,
        context: &P::Context<'_>,
    ) -> Result<(), Stop<P::Error>> {
        let rules = self.rules::<PLAIN>();
        let Self { tree, table, order, brood, .. } = self;
        let entry = &tree[link];
        // A step straight back is a duplicate, known without a cache miss.
        let before = tree.get(entry.parent).filter(|_| PLAIN && T::SCATTERS && !rules.labelled);
        let (mut outcome, mut duplicates) = (Ok(()), 0);
        let made = R::children(
            &entry.state,
            context,
            #[inline(always)]
            |action, state, step| {
                let mut child = match Child::new(entry.cost, action, state, step) {
                    Ok(child) => child,
                    Err(cause) => return break_on(Err(cause.into()), &mut outcome),
                };
                if before.is_some_and(|before| P::same_state(&child.state, &before.state, context))
                {
                    duplicates += 1;
                    return ControlFlow::Continue(());
                }
                // A deferred child is often the next node taken, so its slot is fetched too.
                if Self::HASHES_AHEAD && rules.checks && (Self::MAY_DEFER || !rules.defers) {
                    child.key = table.key(&child.state, context) as u32;
                    table.prefetch(child.key as usize);
                }
                let held = || tree.bytes() + table.bytes() + order.bytes();
                break_on(
                    brood.hold(child, || run.budget(held())).map_err(Fault::from),
                    &mut outcome,
                )
            },
        );
        made.map_err(Stop::Failed)?;
        outcome?;
        run.counts.duplicates += duplicates;
        Ok(())
    }

    /// Admits the whole brood, in a search that cannot pause.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn admit_all<O: Observer<P>>(
        &mut self,
        parent: Link,
        depth: u32,
        run: &mut Run<P, O>,
        context: &P::Context<'_>,
    ) -> Result<(), Fault> {
        while let Some(child) = self.brood.children.pop() {
            self.admit::<O, true>(child, (parent, depth), None, run, context)?;
        }
        Ok(())
    }

    /// Admits the brood from its end, until a limit says to pause.
    pub(super) fn admit_brood<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        context: &P::Context<'_>,
    ) -> Result<(), Fault> {
        let place = (self.brood.parent, self.brood.depth);
        while !self.brood.is_empty() {
            if place.0 != NONE {
                run.pace.may_generate(&run.counts)?;
            }
            let child = self.brood.children.pop().filter(|_| self.order.allows(place.1));
            let Some(mut child) = child else { continue };
            if place.0 == NONE {
                self.hash_ahead(&mut child, context);
            }
            self.admit::<O, false>(child, place, None, run, context)?;
        }
        self.brood.clear();
        run.counts.note_peak();
        Ok(())
    }

    /// Prepares a child that did not come through `breed`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn hash_ahead(&self, child: &mut Child<P>, context: &P::Context<'_>) {
        if Self::HASHES_AHEAD {
            child.key = self.table.key(&child.state, context) as u32;
            self.table.prefetch(child.key as usize);
        }
    }
}
