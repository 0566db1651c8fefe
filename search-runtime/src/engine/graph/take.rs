//! Takes the next node out of the open list.

use super::policy::{Detection, Dominance};
use super::seen::looked_up;
use super::seen::{note_displaced, retire};
use super::{Discipline, Graph, Order};
use crate::engine::Run;
use crate::problem::arithmetic::Best;
use crate::problem::{
    Aim, Cost, Event, Fault, Invalid, Link, Observer, Problem, Query, Rejection, Storage,
};
use crate::store::Status;
use crate::store::table::Lookup;

pub(crate) enum Next {
    Node(Link),
    /// A solution that has been expanded, and that nothing open can beat.
    Unreported(Link),
    Drained,
    /// Ask again after `make_room`.
    Blocked,
}

impl<P: Problem, R: Order<P>, M: Storage<P>, T: Lookup<P>> Graph<P, R, M, T> {
    /// The next node that is still worth expanding.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn take<O: Observer<P>, const FAST: bool>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Next, Fault> {
        let (form, context) = (self.form::<O, FAST>(), &query.context);
        let postpones = R::DISCIPLINE.postpones_revisits()
            && matches!(form.policy.dominance, Dominance::Cheapest | Dominance::Labels(_));
        loop {
            let (link, was_postponed) = match self.pop(context) {
                Some(link) => (link, false),
                None if self.order.is_stalled() => return Ok(Next::Blocked),
                None => match if postpones { self.postponed.pop() } else { None } {
                    Some((.., link)) => (link, true),
                    None => return Ok(Next::Drained),
                },
            };
            let is_custom = matches!(R::DISCIPLINE, Discipline::Custom);
            if is_custom && link >= self.tree.len() {
                return Err(Invalid::UnknownNode.into());
            }
            let is_final = form.policy.is_final() && R::DISCIPLINE.is_breadth();
            let mut status =
                if is_final { Status::Open } else { self.tree.status_in(link, form.columns) };
            if P::MAXIMIZES && status == Status::Unreported {
                self.tree.set_status(link, Status::Closed);
                return Ok(Next::Unreported(link));
            }
            if !status.is_open() {
                continue;
            }
            self.scratch.load(link, &mut self.tree);
            let mut rejection = None;
            if (Self::MAY_TURN_LAZY || form.policy.detection == Detection::Lazy)
                && status == Status::Unchecked
            {
                rejection = self.check::<O, FAST>(link, run, query)?;
                status = self.tree.status_in(link, form.columns);
            }
            if postpones && status == Status::Postponed && !was_postponed {
                self.postpone(link);
            } else {
                let scope = self.tree.focus(link, query);
                let node = scope.view_of(link, self.scratch.state_of(link, &self.tree)).node;
                run.emit(Event::Taken(&node));
                if !self.order.keeps_last() {
                    run.has_cut = true;
                    rejection = rejection.or(Some(Rejection::CutOff));
                } else if run.has_outdone(&node, (R::CEILING, R::DISCIPLINE.is_informed()), context)
                {
                    rejection = rejection.or(Some(Rejection::Outdone));
                }
                let Some(reason) = rejection else { return Ok(Next::Node(link)) };
                run.reject_taken(&node, reason);
                drop(node);
                self.tree.set_status(link, Status::Discarded);
                if run.counts.rejected_late.is_multiple_of(8) {
                    run.poller.hear()?;
                }
            }
            if self.is_blocked {
                return Ok(Next::Blocked);
            }
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pop(&mut self, context: &P::Context<'_>) -> Option<Link> {
        let Self { tree, order, seen, lazy, .. } = self;
        if Self::MAY_TURN_LAZY
            && let Some(link) = lazy.pop(order, tree, &seen.table, context)
        {
            return Some(link);
        }
        let link = order.pop(tree)?;
        if seen.table.is_large()
            && let Some(upcoming) = order.upcoming()
        {
            tree.prefetch(upcoming);
        }
        Some(link)
    }

    /// Lazy duplicate detection: looks up a node that has just left the open list.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn check<O: Observer<P>, const FAST: bool>(
        &mut self,
        link: Link,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Option<Rejection>, Invalid> {
        let form = self.form::<O, FAST>();
        if let Some(state) = &self.scratch.state {
            self.tree.states.stage(state);
        }
        let scope = self.tree.focus(link, query);
        let view = scope.view_of(link, self.scratch.state_of(link, &self.tree));
        let verdict = self.seen.contest_stored(&view, &scope, form);
        let mut verdict = looked_up!(self, view.node.state(), &query.context, verdict);
        if form.policy.dominance == Dominance::CheapestOpen {
            self.seen.refuse_reopening(&mut verdict, &self.tree, run);
        }
        if let Some(winner) = verdict.winner {
            let of = if O::ACTIVE { self.tree.number(winner) } else { 0 };
            return Ok(Some(Rejection::Duplicate { of }));
        }
        let earlier = self.seen.earlier(verdict, form);
        if !self.seen.file((link, verdict), &view, &scope, form) {
            self.is_blocked = true;
        }
        for &previous in self.seen.displaced(&earlier, form) {
            note_displaced((&view.node, self.tree.parent(link)), previous, &scope, run)?;
        }
        drop(view);
        for &previous in self.seen.displaced(&earlier, form) {
            retire(previous, &mut self.tree);
        }
        let is_revisit = R::DISCIPLINE.postpones_revisits() && earlier.is_some();
        self.tree.set_status(link, if is_revisit { Status::Postponed } else { Status::Open });
        Ok(None)
    }

    /// Revisits come best first, so that each state has few.
    #[cold]
    fn postpone(&mut self, link: Link) {
        let by_cost = self.policy.labels().is_none_or(|rule| rule.criteria.cost);
        let cost = if by_cost { self.tree.cost(link) } else { Cost::ZERO };
        let depth = self.tree.known_depth(link).filter(|_| !by_cost).unwrap_or(0);
        self.is_blocked |= !self.postponed.push((Best(cost), depth, link));
    }
}
