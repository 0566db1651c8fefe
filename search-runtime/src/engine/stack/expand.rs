//! Pushes the children of a node that lie within the threshold.

use super::{Cycles, Guide, Stack};
use crate::engine::successors::{SuccessorBuffer, each_child};
use crate::engine::{Distance, Origin, Run, break_on};
use crate::problem::arithmetic::Total;
use crate::problem::summary::depends_on_path;
use crate::problem::{
    Aim, Event, Fault, Invalid, Limit, Link, NONE, Node, Observer, Problem, Query, Rejection, Stop,
    Storage, is_tree, prefers,
};
use crate::store::{Budget, Candidate, Child, Entry, Held, Parent, Status};
use core::hash::BuildHasher;
use core::ops::ControlFlow;

impl<P: Problem, G: Guide<P>, M: Storage<P>, H: BuildHasher> Stack<P, G, M, H> {
    /// The node stays entered if this stops before any child is admitted.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn expand<O: Observer<P>, const FAST: bool>(
        &mut self,
        (link, tag): (Link, u32),
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Stop<P::Error>> {
        let (columns, first_child) = (self.columns::<O, FAST>(), self.tree.len());
        let (origin, total) =
            (self.origin(link, self.path.depth() + 1), self.tree.total_in(link, columns));
        if const { FAST && SuccessorBuffer::<P>::IS_AVOIDABLE && !M::CHECKPOINTS } {
            self.close(link, run, query);
            let outcome = each_child!(self, link, &query.context, |action, next, cost| {
                self.offer((action, next, cost), (origin, total), run, query)
            });
            if let Err(Fault::Limit(Limit::Memory)) = outcome {
                return Err(self.give_up((link, tag), first_child, run, &query.context));
            }
            outcome?;
            // A leaf would leave the path at once.
            if self.tree.len() > first_child {
                self.descend((link, tag), first_child);
                run.counts.note_peak();
                if self.is_blocked {
                    self.successors.children.reverse();
                }
            }
            return Ok(());
        }
        if let Err(stop) = self.buffer_children((link, total), run, query) {
            self.successors.clear();
            self.entered = Some((link, tag));
            return Err(stop);
        }
        self.close(link, run, query);
        self.descend((link, tag), first_child);
        self.successors.parent = link;
        if FAST {
            return Ok(self.admit_buffered::<O, true>(origin, run, query)?);
        }
        self.expanded = link;
        Ok(self.settle(run, query)?)
    }

    /// Takes back the children of an expansion that met the memory limit half way.
    #[cold]
    #[inline(never)]
    fn give_up<O>(
        &mut self,
        node: (Link, u32),
        first_child: Link,
        run: &mut Run<P, O>,
        context: &P::Context<'_>,
    ) -> Stop<P::Error> {
        self.successors = SuccessorBuffer::new();
        if self.save_bookmarks(first_child, Budget::unlimited()).is_err() {
            return Stop::Limit(Limit::Allocation);
        }
        run.counts.abandon((self.tree.len() - first_child) as usize);
        run.counts.expanded -= 1;
        self.tree.truncate(first_child, self.tree.columns, true, context);
        self.entered = Some(node);
        Stop::Limit(Limit::Memory)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn origin(&self, link: Link, child_depth: u32) -> Origin {
        Origin { parent: Parent { link, child_depth }, grandparent: self.tree.parent(link) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn close<O: Observer<P>>(
        &mut self,
        link: Link,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) {
        // The path tells which nodes wait, so only a checkpoint needs a status.
        if M::CHECKPOINTS {
            self.tree.set_status(link, Status::Closed);
        }
        run.counts.expanded += 1;
        if O::ACTIVE {
            let scope = self.tree.focus(link, query);
            run.emit(Event::Expanded(
                &scope.view_of(link, self.scratch.state_of(link, &self.tree)).node,
            ));
        }
    }

    /// Puts the node on the path.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn descend(&mut self, (link, tag): (Link, u32), first_child: Link) {
        self.next = first_child;
        if !self.path.push(link, first_child, self.indexes_path().then_some(tag)) {
            self.is_blocked = true;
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
        self.admit::<O, true>(child, origin, run, query)
    }

    fn buffer_children<O>(
        &mut self,
        (link, total): (Link, Total<P::Cost>),
        run: &Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Stop<P::Error>> {
        let (held, context, mut outcome) = (self.bytes(), &query.context, Ok(()));
        if M::CHECKPOINTS {
            let mut budget = run.budget(held).map_err(Stop::Limit)?;
            self.tree.save_checkpoints(link, &mut budget, context).map_err(Stop::Limit)?;
        }
        let held = held - self.successors.bytes();
        let made = P::for_each_child(
            self.scratch.state_of(link, &self.tree),
            context,
            |action, next, cost| {
                let pushed = match self.tree.child((link, total), action, next, cost, query) {
                    Ok(Some(child)) => self
                        .successors
                        .push((child, None), || run.budget(held))
                        .map_err(Fault::from),
                    Ok(None) => return ControlFlow::Continue(()),
                    Err(cause) => Err(cause.into()),
                };
                break_on(pushed, &mut outcome)
            },
        );
        made.map_err(Stop::Failed)?;
        outcome?;
        self.successors.children.reverse();
        self.put_first(context).map_err(Stop::Invalid)
    }

    pub(super) fn put_first(&mut self, context: &P::Context<'_>) -> Result<(), Invalid> {
        let children = &mut self.successors.children;
        if G::IS_STEERED && !children.is_empty() {
            let first =
                self.guide.first_of(children.iter().rev().map(|child| &child.0), context)?;
            let place = children.len() - 1 - first;
            children[place..].rotate_left(1);
        }
        Ok(())
    }

    /// Admits the buffered children while there is room.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn admit_buffered<O: Observer<P>, const FAST: bool>(
        &mut self,
        origin: Origin,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Fault> {
        while !self.successors.children.is_empty() {
            if self.is_blocked {
                return Ok(());
            }
            if !FAST && origin.parent.link != NONE {
                run.poller.may_generate(&run.counts)?;
            }
            let Some((child, _)) = self.successors.children.pop() else { break };
            self.admit::<O, FAST>(child, origin, run, query)?;
        }
        self.successors.parent = NONE;
        run.counts.note_peak();
        Ok(())
    }

    /// Makes room, and admits the starts or the children that are still buffered.
    #[inline(never)]
    pub(super) fn settle<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Fault> {
        loop {
            if self.is_blocked {
                self.make_room(run)?;
            }
            let Some(parent) = self.successors.unfinished() else { return Ok(()) };
            self.admit_buffered::<O, false>(self.origin(parent, self.path.depth()), run, query)?;
        }
    }

    /// Pushes a child or rejects it. If it needs room while the loop `is_blocked`, it
    /// goes to the successor buffer instead.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn admit<O: Observer<P>, const FAST: bool>(
        &mut self,
        child: Child<P, impl Held<P>, impl Held<P::Action>>,
        Origin { parent, grandparent }: Origin,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Fault> {
        let (columns, context, cost) =
            (self.columns::<O, FAST>(), &query.context, child.total.cost);
        let is_start = !FAST && child.action.is_none();
        run.counts.starts += u64::from(is_start);

        // A step straight back is by far the most common cycle, and this spares it a push.
        let mut verdict = None;
        if const { !is_tree::<P>() && !prefers::<P>() && !P::MAXIMIZES }
            && self.cycles != Cycles::None
            && grandparent != NONE
        {
            self.tree.states.stage(child.state());
            if self.tree.states.is_staged(grandparent, child.state(), context) {
                verdict = Some(Err(Rejection::Duplicate {
                    of: if O::ACTIVE { self.tree.number(grandparent) } else { 0 },
                }));
            }
        }
        // Unless a hook wants the node, the child is judged before one is built.
        if verdict.is_none() && !depends_on_path::<P>() {
            let estimate = query.estimate_from(child.state());
            verdict = Some(Self::weigh::<O, FAST>(
                &mut self.guide,
                (cost, estimate),
                (parent, None),
                run,
                context,
            )?);
        }
        if !O::ACTIVE
            && let Some(Err(reason)) = verdict
        {
            run.counts.reject(reason);
            return Ok(());
        }

        if FAST && self.is_blocked {
            return self.successors.spill(parent.link, child.into_owned(), run);
        }

        let record = self.tree.record_for(&child, parent, context);
        let number = if columns.numbers { run.counts.created() } else { 0 };
        let entry = Entry { parent, record, status: Status::Open, number };
        let scope = self.tree.with_child(Candidate::new(&child, &entry), query);
        let node = scope.child().node;
        run.announce(&node, is_start);
        let verdict = match verdict {
            Some(verdict) => verdict,
            None if query.prunes(&node) => Err(Rejection::Pruned),
            None => Self::weigh::<O, FAST>(
                &mut self.guide,
                (cost, query.estimate(&node)),
                (parent, Some(&node)),
                run,
                context,
            )?,
        };
        let distance = match verdict {
            Ok(distance) => distance,
            Err(reason) => {
                run.reject(&node, reason);
                return Ok(());
            }
        };
        run.counts.added += 1;
        run.emit(Event::Added(&node));
        drop(node);
        if distance.beats::<P>(self.least_distance) {
            self.least_distance = Some(distance);
            self.nearest.set(self.tree.len());
            self.marked_len = self.tree.len() + 1;
        }
        if const { is_tree::<P>() || prefers::<P>() || P::MAXIMIZES }
            || self.cycles == Cycles::None
            || grandparent == NONE
        {
            self.tree.states.stage(child.state());
        }
        if !self.tree.push(child, entry, columns, context) {
            self.is_blocked = true;
        }
        Ok(())
    }

    /// Applies the run's bounds and the guide's threshold. The nearest path
    /// needs the estimate even where the strategy does not.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn weigh<O, const FAST: bool>(
        guide: &mut G,
        (cost, estimate): (P::Cost, P::Cost),
        (parent, node): (Parent, Option<&Node<'_, P>>),
        run: &mut Run<P, O>,
        context: &P::Context<'_>,
    ) -> Result<Result<Distance<P::Cost>, Rejection>, Invalid> {
        let weight = run.weigh(
            (cost, G::INFORMED.then_some(estimate)),
            (!FAST).then_some(parent.child_depth),
            G::CEILING,
        )?;
        Ok(match weight {
            Ok(weight)
                if node.is_some_and(|node| run.front_covers(node, || weight.score, context)) =>
            {
                Err(Rejection::Outdone)
            }
            Ok(weight) if !guide.admits(parent.child_depth, weight.score) => Err(Rejection::CutOff),
            weight => weight.map(|_| Distance { estimate, cost }),
        })
    }
}
