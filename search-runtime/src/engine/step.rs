//! The steps that all general loops take in turn: take a node, test it, check the limits, expand it.

use super::fast::{self, Handover};
use super::{Expand, Run, Steering, Turn};
use crate::problem::arithmetic::{self, best_of};
use crate::problem::{
    Aim, Fault, Invalid, Link, NONE, Observer, Problem, Query, Solution, Stop, Visit,
};
use alloc::vec::Vec;

/// A general loop. It supplies the order of its nodes, and may have a fast loop in front of it.
pub trait SearchLoop<P: Problem>: Expand<P> {
    /// Whether there is a fast loop for this kind of search.
    const HAS_FAST_LOOP: bool = false;

    /// Takes the next node, unless one waits to be expanded already. Gives a solution if one is due.
    fn next_solution<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Option<Link>, Fault>;

    /// The node that waits to be expanded, or `NONE`. A compact state has been loaded.
    fn current(&self) -> Link;

    /// The nodes that have yet to be expanded.
    fn open_nodes(&self) -> impl Iterator<Item = Link>;

    /// Remembers a node as the last solution.
    fn mark_solution(&mut self, link: Link);

    /// Builds the path to the node that was marked last.
    fn last_solution(&self, context: &P::Context<'_>) -> Option<Result<Solution<P>, Invalid>>;

    /// The path that has come nearest to a goal.
    fn nearest(&self, query: &Query<'_, P, impl Aim<P>>) -> Option<Solution<P>>;

    /// The bound on the cost that the progress line shows.
    fn shown_bound(
        &self,
        best: Option<P::Cost>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Option<P::Cost>;

    /// Whether the settings of this search are those that the fast loop handles.
    fn is_usual<O>(&self, _run: &Run<P, O>) -> bool {
        false
    }

    /// Runs the fast loop. It expands the current node, and then others until `stop_at` nodes have
    /// been expanded in all.
    fn run_fast<S: Steering<P, Self>, O: Observer<P>>(
        &mut self,
        _stop_at: u64,
        _run: &mut Run<P, O>,
        _query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Handover, Fault> {
        Ok(Handover::Idle)
    }

    /// Takes back the fast loop's expansion of a node, which becomes the current one again.
    fn undo_close<O>(&mut self, _link: Link, _run: &mut Run<P, O>, _context: &P::Context<'_>) {}

    /// Runs to the next solution or, with `is_stepping`, to the end of the next expansion. The next
    /// call goes on from there, and so expands the solution.
    #[inline(never)]
    fn next_turn<S: Steering<P, Self>, O: Observer<P>>(
        &mut self,
        steering: &mut S,
        is_stepping: bool,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<Turn, Stop<P::Error>> {
        self.check_memory(run)?;
        // The starts may be waiting, or the children of an expansion that a pause cut short.
        let mut has_waiting = self.expansion().is_unfinished();
        loop {
            if has_waiting {
                steering.reserve(self, run).map_err(Stop::Limit)?;
                self.relax_held(run, query, |search, child| steering.note(child, search))?;
                if is_stepping && self.expansion().parent != NONE {
                    return Ok(Turn::Expanded);
                }
            }
            if let Some(link) = steering.next_solution(self, run, query)? {
                return Ok(Turn::Goal(link));
            }
            let link = self.current();
            if link == NONE {
                return Ok(Turn::Exhausted);
            }
            self.poll(run, query)?;
            has_waiting = true;
            if const { S::MAY_RUN_FAST && Self::HAS_FAST_LOOP && fast::serves::<P, Self::Storage, O>() }
                && self.can_run_fast(run)?
            {
                let stop_at = if S::IS_TEXTBOOK && !is_stepping { run.poller.poll_at } else { 0 };
                match self.run_fast::<S, O>(stop_at, run, query)? {
                    Handover::Goal(link) => return Ok(Turn::Goal(link)),
                    Handover::Children(link) => self.take_over(link, run, &query.context)?,
                    Handover::Popped(_) | Handover::Idle => has_waiting = false,
                }
            } else {
                steering.hold_children(self, link, run, query)?;
                self.close(link, run, query);
            }
        }
    }

    /// Makes a node the last solution, and tells the run and its observer.
    fn give_solution<O: Observer<P>>(
        &mut self,
        link: Link,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) {
        self.mark_solution(link);
        run.announce_goal(self.tree(), link, query);
        run.found(self.tree().cost(link));
    }

    /// Copies of the open nodes, oldest first.
    fn frontier(&self, query: &Query<'_, P, impl Aim<P>>) -> Vec<Visit<P>> {
        let mut visits = self.tree().visits(self.open_nodes(), query);
        visits.sort_by_key(|visit| visit.number);
        visits
    }

    /// The best cost plus estimate among `known` and the nodes that have children to come. It is
    /// `None` until all the starts are stored.
    fn best_open_score(
        &self,
        known: Option<P::Cost>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Option<P::Cost> {
        if !self.expansion().has_all_starts() {
            return None;
        }
        let links = self.open_nodes().chain(self.expansion().unfinished());
        // A dead end leads to no solution, and an unusable estimate proves nothing beyond the cost.
        let score = |link| {
            self.tree().with_path(link, query, |path| {
                arithmetic::score::<P>(path.cost(), path.estimate()).unwrap_or(Some(path.cost()))
            })
        };
        links.map(score).fold(known, best_of::<P>)
    }

    /// Checks the limits before an expansion, if that is due.
    #[inline]
    fn poll<O: Observer<P>>(
        &self,
        run: &mut Run<P, O>,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Result<(), Fault> {
        if run.counts.expanded < run.poller.poll_at {
            return Ok(());
        }
        let best = run.best;
        run.poll(O::ACTIVE, || (self.gauges(), self.shown_bound(best, query)))
    }

    /// Whether the fast loop can run now. It then has room for a child.
    #[inline]
    fn can_run_fast<O>(&mut self, run: &Run<P, O>) -> Result<bool, Fault> {
        if run.poller.watches_children || !self.is_usual(run) {
            return Ok(false);
        }
        self.make_room(run)?;
        Ok(self.expansion().has_headroom)
    }

    /// Adopts the children that the fast loop has deferred. If they alone have used up the memory,
    /// their parent will be expanded again.
    #[inline]
    fn take_over<O>(
        &mut self,
        link: Link,
        run: &mut Run<P, O>,
        context: &P::Context<'_>,
    ) -> Result<(), Fault> {
        let outcome = self.expansion_mut().seal(link);
        if outcome.is_err() {
            self.undo_close(link, run, context);
            run.counts.expanded -= 1;
        }
        outcome
    }
}
