//! The loop itself: backtrack, enter, test, expand.

use super::{Cycles, Guide, Reports, Stack};
use crate::engine::{Ceiling, Reusable, Run, Turn};
use crate::problem::arithmetic::is_better;
use crate::problem::node::Needed;
use crate::problem::summary::depends_on_path;
use crate::problem::{
    Aim, Event, Fault, Invalid, Limit, Link, NONE, Observer, Problem, Query, Rejection, Stop,
    Storage, is_indexed, prefers,
};
use crate::store::Budget;
use crate::store::table::{scramble, tag_of_packed};
use core::hash::BuildHasher;

impl<P: Problem, G: Guide<P>, M: Storage<P>, H: BuildHasher> Stack<P, G, M, H> {
    /// Runs the current pass to its next solution or, with `run.steps`, its next expansion.
    pub(crate) fn turn<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Turn, Stop<P::Error>> {
        loop {
            if let Some(turn) = self.step(run.steps, run, query)? {
                return Ok(turn);
            }
        }
    }

    /// With `steps`, enters at most one node, and only if it `is_idle`.
    pub(crate) fn step<O: Observer<P>>(
        &mut self,
        steps: bool,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Option<Turn>, Stop<P::Error>> {
        let was_idle = self.is_idle();
        if run.is_watched() && !self.tree.columns.numbers {
            (self.tree.columns, self.is_blocked) = (Self::columns_for(true), true);
        }
        self.is_blocked |= run.poller.limits.memory.is_some();
        self.settle(run, query)?;
        let expanded = core::mem::replace(&mut self.expanded, NONE);
        if steps && expanded != NONE {
            return Ok(Some(Turn::Expanded(expanded)));
        }
        if let Some(entered) = self.entered {
            self.poll(run)?;
            self.entered = None;
            self.expand_slowly(entered, run, query)?;
        }
        let is_usual =
            self.columns::<O, true>() == self.tree.columns && run.options.max_depth.is_none();
        if !was_idle {
            Ok(None)
        } else if !G::IS_STEERED && !steps && is_usual && run.allows_fast_path(|| self.bytes()) {
            self.search::<O, true>(false, run, query)
        } else {
            self.search::<O, false>(steps, run, query)
        }
    }

    /// Whether no node is between being entered and being expanded.
    pub(crate) fn is_idle(&self) -> bool {
        self.entered.is_none() && self.expanded == NONE && self.successors.unfinished().is_none()
    }

    /// `None` hands something rare back to the caller.
    #[inline(never)]
    fn search<O: Observer<P>, const FAST: bool>(
        &mut self,
        steps: bool,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Option<Turn>, Stop<P::Error>> {
        let (mut until, steps) = (run.poller.poll_at, !FAST && steps);
        let splits = !FAST && run.poller.splits_expansions();
        if !Self::may_walk::<O, FAST>() {
            self.tree.forget_walks();
        }
        while let Some(link) = self.next_node::<O, FAST>(run, &query.context)? {
            if G::IS_SHARED && self.guide.is_halted() {
                return Err(Stop::Interrupted);
            }
            self.next = link + 1;
            if G::IS_SHARED && self.ceded.pop_if(|ceded| *ceded == link).is_some() {
                continue;
            }
            let Some(tag) = self.enter(link, run, query)? else {
                if steps { return Ok(None) } else { continue }
            };
            let is_goal = query.is_goal(self.scratch.state_of(link, &self.tree))
                && self.report(link, run, query)?;
            if is_goal {
                self.entered = Some((link, tag));
                return Ok(Some(Turn::Goal(link)));
            } else if run.counts.expanded >= until {
                self.entered = Some((link, tag));
                self.poll(run)?;
                if steps || splits != run.poller.splits_expansions() {
                    return Ok(None);
                }
                (self.entered, until) = (None, run.poller.poll_at);
            }
            if FAST {
                self.expand::<O, true>((link, tag), run, query)?;
            } else {
                self.expand_slowly((link, tag), run, query)?;
            }
            if self.is_blocked || steps {
                self.expanded = link;
                return Ok(None);
            }
            if !FAST {
                self.expanded = NONE;
            }
        }
        Ok(Some(Turn::Drained))
    }

    #[cold]
    #[inline(never)]
    fn poll<O: Observer<P>>(&self, run: &mut Run<P, O>) -> Result<(), Fault> {
        if run.counts.expanded < run.poller.poll_at {
            return Ok(());
        }
        let bound = self.guide.threshold().or(run.best);
        run.poller.poll(&run.counts, O::ACTIVE, || (self.gauges(), bound))
    }

    /// Keeps one copy of the general form.
    #[inline(never)]
    fn expand_slowly<O: Observer<P>>(
        &mut self,
        node: (Link, u32),
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Stop<P::Error>> {
        self.expand::<O, false>(node, run, query)
    }

    /// Whether the loop may recompute a summary.
    #[cfg_attr(not(debug_assertions), inline(always))]
    const fn may_walk<O: Observer<P>, const FAST: bool>() -> bool {
        !FAST || O::ACTIVE || M::CHECKPOINTS || depends_on_path::<P>()
    }

    /// Backtracks until a sibling is left.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn next_node<O: Observer<P>, const FAST: bool>(
        &mut self,
        run: &Run<P, O>,
        context: &P::Context<'_>,
    ) -> Result<Option<Link>, Fault> {
        while self.next >= self.tree.len() {
            let len = self.path.last().map_or(0, |frame| frame.first_child);
            if self.marked_len > len {
                self.save_bookmarks(len, self.budget(run)?)?;
            }
            let Some(frame) = self.path.pop(self.indexes_path()) else { return Ok(None) };
            self.tree.truncate(
                len,
                self.columns::<O, FAST>(),
                Self::may_walk::<O, FAST>(),
                context,
            );
            self.next = frame.node + 1;
            if !matches!(G::CEILING, Ceiling::None) {
                self.stale_len = self.stale_len.min(len);
            }
        }
        Ok(Some(self.next))
    }

    #[cold]
    #[inline(never)]
    fn budget<O>(&self, run: &Run<P, O>) -> Result<Budget, Limit> {
        run.budget(self.bytes())
    }

    #[cold]
    #[inline(never)]
    pub(super) fn save_bookmarks(&mut self, len: Link, mut budget: Budget) -> Result<(), Limit> {
        self.nearest.save(len, &self.tree, &mut budget)?;
        self.last_solution.save(len, &self.tree, &mut budget)?;
        self.marked_len = self.nearest.needed_len().max(self.last_solution.needed_len());
        Ok(())
    }

    /// Rejects the next node of a steered stack.
    pub(crate) fn skip<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) {
        self.tree.scope(query).peek(self.next, |node| {
            run.emit(Event::Taken(node));
            run.reject_taken(node, Rejection::Outdone);
        });
        self.next += 1;
    }

    /// Changes when a node is entered.
    pub(crate) fn position(&self) -> (Link, u32) {
        (self.next, self.path.depth())
    }

    pub(crate) fn depth(&self) -> u32 {
        self.path.depth()
    }

    /// Gives the node's tag, unless it closes a cycle or is outdone.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn enter<O: Observer<P>>(
        &mut self,
        link: Link,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Option<u32>, Fault> {
        let (context, indexes_path) = (&query.context, self.indexes_path());
        self.scratch.load(link, &mut self.tree);
        if let Some(state) = self.scratch.state.as_ref().filter(|_| indexes_path) {
            self.tree.states.stage(state);
        }
        let (tree, scope) = (&self.tree, self.tree.focus(link, query));
        let view = scope.view_of(link, self.scratch.state_of(link, tree));
        let (node, mut tag, mut rejection) = (&view.node, 0, None);
        run.emit(Event::Taken(node));
        if indexes_path {
            tag = self.tag(node.state(), context)?;
            let mut is_endless = false;
            // A cycle that improves a summary is a path of its own.
            let ancestor = self.path.find(tag, |ancestor| {
                tree.states.is_staged(ancestor, node.state(), context) && {
                    let gains = P::MAXIMIZES && is_better::<P>(node.cost(), tree.cost(ancestor));
                    is_endless |= gains && view.covers(&scope.view(ancestor), context);
                    !gains && scope.view(ancestor).covers(&view, context)
                }
            });
            if is_endless && run.options.max_depth.is_none() {
                return Err(Invalid::GainingCycle.into());
            }
            rejection = ancestor.map(|ancestor| Rejection::Duplicate { of: tree.number(ancestor) });
        }
        let is_stale = G::IS_STEERED || link < self.stale_len;
        if is_stale && run.has_outdone(node, (G::CEILING, G::INFORMED), context) {
            rejection = Some(Rejection::Outdone);
        }
        let Some(reason) = rejection else { return Ok(Some(tag)) };
        run.reject_taken(node, reason);
        if run.counts.rejected_late.is_multiple_of(8) {
            run.poller.hear()?;
        }
        Ok(None)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn tag(&self, state: &P, context: &P::Context<'_>) -> Result<u32, Invalid> {
        if !is_indexed::<P>() {
            return Ok(tag_of_packed(&self.hasher, state, self.tree.states.identity(), context));
        }
        let (index, len) = (P::state_index(state, context), self.state_count);
        if index < len {
            Ok(scramble(index as u32).reverse_bits())
        } else {
            Err(Invalid::IndexOutOfRange { index, len })
        }
    }

    /// Whether a path to a goal state is a solution that has not been given yet.
    #[inline(never)]
    fn report<O: Observer<P>>(
        &mut self,
        link: Link,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<bool, Fault> {
        let scope = self.tree.focus(link, query);
        let node = scope.view_of(link, self.scratch.state_of(link, &self.tree)).node;
        if run.is_outdone(G::CEILING, || node.cost())
            || !query.accepts(&node)
            || self.guide.is_old(&node)
        {
            return Ok(false);
        }
        if self.cycles != Cycles::None && !matches!(G::REPORTS, Reports::Every) {
            let by_cost = matches!(G::REPORTS, Reports::Cheaper)
                || prefers::<P>()
                || run.options.is_exhaustive;
            let ending = (
                node.state(),
                node.cost(),
                prefers::<P>().then(|| node.summaries(Needed::Preferred)),
            );
            if self.reported.covers(ending, by_cost, &query.context) {
                return Ok(false);
            }
            self.reported.insert(ending, &query.context)?;
        }
        run.emit(Event::Goal(&node));
        self.last_solution.set(link);
        self.stale_len = self.tree.len();
        self.marked_len = self.marked_len.max(link + 1);
        Ok(true)
    }
}
