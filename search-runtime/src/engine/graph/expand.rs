//! Makes the children of a node, and hands them to `admit`.

use super::policy::Detection;
use super::{Discipline, Graph, Order, Role};
use crate::engine::successors::{SuccessorBuffer, each_child};
use crate::engine::{Origin, Run, break_on};
use crate::problem::arithmetic::Total;
use crate::problem::{
    Aim, Event, Fault, Limit, Link, NONE, Observer, Problem, Query, Stop, Storage, is_compact,
    moves_in_place,
};
use crate::store::table::Lookup;
use crate::store::{Columns, Held, Status};
use core::ops::ControlFlow;

impl<P: Problem, R: Order<P>, M: Storage<P>, T: Lookup<P>> Graph<P, R, M, T> {
    /// A stack must get the first child last.
    const REVERSES: bool = matches!(R::DISCIPLINE, Discipline::Depth);
    const MAY_EXPAND_DIRECTLY: bool =
        SuccessorBuffer::<P>::IS_AVOIDABLE && !Self::REVERSES && !matches!(R::ROLE, Role::Backward);

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn expand<O: Observer<P>, const FAST: bool>(
        &mut self,
        link: Link,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Stop<P::Error>> {
        let form = self.form::<O, FAST>();
        if M::CHECKPOINTS {
            let saved = run.budget(self.bytes()).and_then(|mut budget| {
                self.tree.save_checkpoints(link, &mut budget, &query.context)
            });
            saved.map_err(|limit| self.give_up(link, Stop::Limit(limit)))?;
        }
        let (origin, total) =
            (self.origin(link, form.columns), self.tree.total_in(link, form.columns));
        // Children that must wait for a large table are better off in the buffer.
        // Where `prune` may drop many, hashing them ahead would be wasted.
        let hashes_ahead = const {
            T::IS_HASHED && !P::FILTERS_PATHS && !is_compact::<P>() && !moves_in_place::<P>()
        } && form.policy.detection == Detection::Eager
            && self.seen.table.is_large();
        let script = self.order.script(origin.parent.child_depth);
        // A memory limit may strike half way, and only a table makes it harmless to begin again.
        let may_repeat = Self::IS_WHOLE && !P::MAXIMIZES && form.policy.uses_table();
        if const { FAST && Self::MAY_EXPAND_DIRECTLY }
            && !hashes_ahead
            && script.is_none()
            && (may_repeat || run.poller.limits.memory.is_none())
        {
            self.close(link, form.columns, run, query);
            let outcome = each_child!(self, link, &query.context, |action, next, cost| {
                self.offer((action, next, cost), (origin, total), run, query)
            });
            if let Err(Fault::Limit(Limit::Memory)) = outcome {
                run.counts.expanded -= 1;
                return Err(self.give_up(link, Stop::Limit(Limit::Memory)));
            }
            outcome?;
            if self.is_blocked {
                self.successors.children.reverse();
                return Ok(());
            }
        } else {
            if let Some(children) = script {
                self.successors.children.extend(children.iter().map(|child| (child.clone(), None)));
            } else if let Err(stop) = self.buffer_children((link, total), hashes_ahead, run, query)
            {
                return Err(self.give_up(link, stop));
            }
            self.close(link, form.columns, run, query);
            if !Self::REVERSES {
                self.successors.children.reverse();
            }
            self.successors.parent = link;
            if !FAST {
                self.expanded = link;
                return Ok(self.settle(run, query)?);
            }
            if !self.admit_buffered::<O, true>(origin, run, query)? {
                return Ok(());
            }
        }
        run.counts.note_peak();
        Ok(())
    }

    /// Leaves a node to be expanded again.
    #[cold]
    fn give_up(&mut self, link: Link, stop: Stop<P::Error>) -> Stop<P::Error> {
        self.successors.clear();
        (self.taken, self.expanded) = (link, NONE);
        stop
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn origin(&self, link: Link, columns: Columns) -> Origin {
        Origin { parent: self.tree.as_parent(link, columns), grandparent: self.tree.parent(link) }
    }

    /// Marks a node as expanded, and counts and announces it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn close<O: Observer<P>>(
        &mut self,
        link: Link,
        columns: Columns,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) {
        self.tree.close(link, columns);
        if P::MAXIMIZES && core::mem::take(&mut self.withholds_taken) {
            self.tree.set_status(link, Status::Unreported);
        }
        run.counts.expanded += 1;
        if O::ACTIVE {
            let scope = self.tree.focus(link, query);
            run.emit(Event::Expanded(
                &scope.view_of(link, self.scratch.state_of(link, &self.tree)).node,
            ));
        }
    }

    /// Admits a child straight from the hook.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn offer<O: Observer<P>>(
        &mut self,
        (action, state, cost): (impl Held<P::Action>, impl Held<P>, P::Cost),
        (origin, total): (Origin, Total<P::Cost>),
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Fault> {
        let parent = origin.parent.link;
        let Some(child) = self.tree.child((parent, total), action, state, cost, query)? else {
            return Ok(());
        };
        self.admit::<O, true>(child, (origin, None, None), run, query)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn buffer_children<O>(
        &mut self,
        (link, total): (Link, Total<P::Cost>),
        hashes_ahead: bool,
        run: &Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Stop<P::Error>> {
        let Self { tree, seen, order, successors, scratch, .. } = self;
        let (state, context, mut outcome) = (scratch.state_of(link, tree), &query.context, Ok(()));
        let made = R::for_each_neighbour(
            state,
            context,
            #[inline(always)]
            |action, next: P, cost| {
                let child = match tree.child((link, total), action, next, cost, query) {
                    Ok(Some(child)) => child,
                    Ok(None) => return ControlFlow::Continue(()),
                    Err(cause) => return break_on(Err(cause.into()), &mut outcome),
                };
                let key = hashes_ahead.then(|| seen.table.key(&child.state, &[], context));
                key.inspect(|&key| seen.table.prefetch(key));
                let budget = || run.budget(tree.bytes() + seen.bytes() + order.bytes());
                break_on(
                    successors
                        .push((child, key.map(|key| key as u32)), budget)
                        .map_err(Fault::from),
                    &mut outcome,
                )
            },
        );
        made.map_err(Stop::Failed)?;
        Ok(outcome?)
    }

    /// Admits the buffered children while there is room, and tells whether that was all.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn admit_buffered<O: Observer<P>, const FAST: bool>(
        &mut self,
        origin: Origin,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<bool, Fault> {
        while !self.successors.children.is_empty() {
            if self.is_blocked {
                return Ok(false);
            }
            if !FAST && origin.parent.link != NONE {
                run.poller.may_generate(&run.counts)?;
            }
            let Some((child, key)) = self.successors.children.pop() else { break };
            self.admit::<O, FAST>(child, (origin, key, None), run, query)?;
        }
        self.successors.parent = NONE;
        Ok(true)
    }

    /// Makes room, and admits the starts or the children that are still buffered.
    #[inline(never)]
    pub(crate) fn settle<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Fault> {
        loop {
            if self.is_blocked {
                self.make_room(run)?;
            }
            let origin = match self.successors.unfinished() {
                None => break,
                Some(NONE) => Origin::START,
                Some(parent) => self.origin(parent, self.tree.columns),
            };
            self.admit_buffered::<O, false>(origin, run, query)?;
        }
        run.counts.note_peak();
        Ok(())
    }
}
