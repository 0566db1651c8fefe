//! The loop itself, and the caller that it returns to for whatever is rare.

use super::policy::Detection;
use super::{Bounds, Discipline, Graph, Next, Order, Role};
use crate::engine::{Reusable, Run, Turn, Weight};
use crate::problem::arithmetic::is_better;
use crate::problem::node::Needed;
use crate::problem::{
    Aim, Cost, Event, Fault, Link, NONE, Observer, Problem, Query, Stop, Storage, prefers,
};
use crate::store::table::Lookup;

impl<P: Problem, R: Order<P>, M: Storage<P>, T: Lookup<P>> Graph<P, R, M, T> {
    /// Runs the current pass to its next solution or, with `steps`, its next expansion.
    pub(crate) fn turn<O: Observer<P>>(
        &mut self,
        steps: bool,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Turn, Stop<P::Error>> {
        self.watch(run);
        self.is_blocked |= run.poller.limits.memory.is_some();
        loop {
            self.settle(run, query)?;
            if steps && self.expanded != NONE {
                return Ok(Turn::Expanded(core::mem::replace(&mut self.expanded, NONE)));
            }
            self.expanded = NONE;
            if self.bounds.needs_restart() {
                self.end_iteration(run, query);
                self.bounds = Bounds::Binding;
                run.begin_iteration();
                self.begin(None, run, query)?;
                continue;
            }
            let goal = if let Some(goal) = self.goals.pop_front() {
                goal
            } else if self.taken == NONE && self.order.wants_sweep(self.tree.len()) {
                self.sweep(run, query)?;
                continue;
            } else {
                if self.taken != NONE {
                    self.poll(run, query)?;
                    let link = core::mem::replace(&mut self.taken, NONE);
                    self.expand_slowly(link, run, query)?;
                    continue;
                }
                let turn = match !steps && self.can_run_fast(run) {
                    true => self.search::<O, true>(false, run, query)?,
                    false => self.search::<O, false>(steps, run, query)?,
                };
                match turn {
                    Some(Turn::Goal(goal)) => goal,
                    Some(turn) => return Ok(turn),
                    None => continue,
                }
            };
            if self.is_news(goal, run, query)? {
                return Ok(Turn::Goal(goal));
            }
        }
    }

    /// `None` hands something rare back to `turn`.
    #[inline(never)]
    fn search<O: Observer<P>, const FAST: bool>(
        &mut self,
        steps: bool,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Option<Turn>, Stop<P::Error>> {
        let mut until = run.poller.poll_at.min(self.lazy.review_at);
        let splits = !FAST && run.poller.splits_expansions();
        loop {
            let link = match self.take::<O, FAST>(run, query)? {
                Next::Node(link) => link,
                Next::Unreported(link) => return Ok(Some(Turn::Goal(link))),
                Next::Drained => return Ok(Some(Turn::Drained)),
                Next::Blocked => {
                    self.is_blocked = true;
                    return Ok(None);
                }
            };
            let is_tested = Self::tests_at_generation(self.form::<O, FAST>().policy);
            let is_goal = !is_tested && self.is_solution(link, run, query);
            if is_goal || self.is_blocked {
                self.taken = link;
                return Ok(is_goal.then_some(Turn::Goal(link)));
            } else if run.counts.expanded >= until {
                self.taken = link;
                self.poll(run, query)?;
                if splits != run.poller.splits_expansions() {
                    return Ok(None);
                }
                (self.taken, until) = (NONE, run.poller.poll_at.min(self.lazy.review_at));
            }
            if FAST {
                self.expand::<O, true>(link, run, query)?;
            } else {
                self.expand_slowly(link, run, query)?;
            }
            // The general form makes its own room, which lifts the block.
            let is_pending =
                !FAST && (steps || !self.goals.is_empty() || self.bounds.needs_restart());
            if self.is_blocked || is_pending || self.order.wants_sweep(self.tree.len()) {
                self.expanded = link;
                return Ok(None);
            }
            if !FAST {
                self.expanded = NONE;
            }
        }
    }

    /// Keeps one copy of the general form.
    #[inline(never)]
    fn expand_slowly<O: Observer<P>>(
        &mut self,
        link: Link,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Stop<P::Error>> {
        self.expand::<O, false>(link, run, query)
    }

    #[cold]
    #[inline(never)]
    fn poll<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Fault> {
        if run.counts.expanded >= run.poller.poll_at {
            let score = || match R::DISCIPLINE.is_informed() {
                true => self.tree.scope(query).peek(self.taken, |node| node.score()),
                false => Some(self.tree.cost(self.taken)),
            };
            run.poller.poll(&run.counts, O::ACTIVE, || (self.gauges(), score()))?;
        }
        if run.counts.expanded >= self.lazy.review_at {
            self.policy.detection =
                if self.lazy.review(&run.counts) { Detection::Lazy } else { Detection::Eager };
        }
        Ok(())
    }

    /// Tests a node that has just been taken.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn is_solution<O>(
        &mut self,
        link: Link,
        run: &Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> bool {
        if matches!(R::ROLE, Role::Forward | Role::Backward) {
            return false;
        }
        let scope = self.tree.focus(link, query);
        let node = scope.view_of(link, self.scratch.state_of(link, &self.tree)).node;
        if !(self.order.may_end(&node) && query.accepts(&node)) {
            return false;
        }
        // A gain may grow beyond a goal, so the solution queues again by its own total.
        if P::MAXIMIZES
            && matches!(R::DISCIPLINE, Discipline::Score)
            && node.score().is_some_and(|score| is_better::<P>(score, node.cost()))
        {
            self.is_blocked |=
                !self.order.push(link, &node, Weight { estimate: Cost::ZERO, score: node.cost() });
            self.withholds_taken = true;
            return false;
        }
        !run.is_outdone(R::CEILING, || node.cost())
    }

    /// Announces a solution, unless it was given before the search started over.
    fn is_news<O: Observer<P>>(
        &mut self,
        link: Link,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<bool, Fault> {
        let scope = self.tree.focus(link, query);
        scope.peek(link, |node| {
            if Self::IS_WHOLE && self.bounds != Bounds::Exact {
                let ending = (
                    node.state(),
                    node.cost(),
                    prefers::<P>().then(|| node.summaries(Needed::Preferred)),
                );
                if self.bounds != Bounds::Binding {
                    self.reported.insert(ending, &query.context)?;
                } else if self.reported.covers(ending, true, &query.context) {
                    return Ok(false);
                }
            }
            run.emit(Event::Goal(node));
            Ok(true)
        })
    }
}
