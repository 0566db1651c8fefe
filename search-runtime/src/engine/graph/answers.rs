//! What a graph search tells its solver, and the strategies that drive it.

use super::policy::Dominance;
use super::seen::looked_up;
use super::{Bounds, Graph, LastSolution, Order};
use crate::engine::{
    Ceiling, Distance, Engine, Outcome, Proof, Run, Turn, best_score, nearest_path,
};
use crate::problem::arithmetic::best_of;
use crate::problem::{
    Aim, Invalid, Link, NONE, Observer, Problem, Query, Solution, Stop, Storage, Visit, is_compact,
};
use crate::store::Status;
use crate::store::table::Lookup;
use alloc::vec::Vec;

impl<P: Problem, R: Order<P>, M: Storage<P>, T: Lookup<P>> Graph<P, R, M, T> {
    /// Whether the starts have yet to be admitted.
    pub(crate) fn is_seeding(&self) -> bool {
        self.successors.unfinished() == Some(NONE)
    }

    /// Whether a node has been taken, or partly expanded, and waits for the rest.
    pub(crate) fn is_mid_expansion(&self) -> bool {
        self.taken != NONE || self.expanded != NONE || self.successors.unfinished().is_some()
    }

    /// The node that stands for a state. With labels, it tells only whether there is one.
    pub(crate) fn find(
        &self,
        state: &P,
        context: &P::Context<'_>,
    ) -> Result<Option<Link>, Invalid> {
        let mut bytes = Vec::new();
        let len = if is_compact::<P>() { P::__pack(state, &mut bytes) } else { 0 };
        let form = self.form::<(), false>();
        Ok(looked_up!(
            self,
            state,
            context,
            self.seen.probe((state, &bytes[..len]), None, (&self.tree, form), context)
        )
        .found())
    }

    /// Whether each kept path is as cheap as any that was dropped for it.
    pub(crate) fn keeps_cheapest(&self) -> bool {
        let compares_costs = match self.policy.dominance {
            Dominance::First => {
                !self.policy.uses_table() || (R::DISCIPLINE.is_breadth() && P::UNIFORM_COST)
            }
            Dominance::Labels(rule) => rule.criteria.cost,
            Dominance::Cheapest | Dominance::CheapestOpen => true,
        };
        compares_costs && !self.seen.has_skipped
    }

    pub(crate) fn nearest_node(
        &self,
        query: &Query<'_, P, impl Aim<P>>,
    ) -> Option<(Link, Distance<P::Cost>)> {
        if !Self::TRACKS_NEAREST {
            self.nearest.scan(&self.tree.scope(query));
        }
        self.nearest.best()
    }

    pub(super) fn nearest_path(&self, query: &Query<'_, P, impl Aim<P>>) -> Option<Solution<P>> {
        let path = self
            .nearest_node(query)
            .and_then(|(link, _)| self.tree.scope(query).solution(link).ok());
        nearest_path([self.nearest_earlier.clone(), path], query)
    }

    pub(crate) fn visit(&self, link: Link, query: &Query<'_, P, impl Aim<P>>) -> Outcome<P> {
        Outcome::Expanded(self.tree.focus(link, query).visit(link))
    }

    /// Keeps a solution, and proves what can be proven of it.
    pub(crate) fn record<'c, O, Q: Aim<P>>(
        &mut self,
        goal: Link,
        run: &mut Run<P, O>,
        query: &Query<'c, P, Q>,
    ) where
        P: 'c,
    {
        let is_record = run.best.is_none() || matches!(R::CEILING, Ceiling::OnlyBetter);
        self.last = LastSolution::InTree(goal);
        run.found(self.tree.cost(goal));
        match R::DISCIPLINE.proof::<P>() {
            Proof::FirstIsOptimal if is_record && self.keeps_cheapest() => run.prove(run.best),
            Proof::FromFrontier if is_record => run.prove(self.bound(run.best, query)),
            _ => {}
        }
    }
}

impl<'c, P: Problem + 'c, R: Order<P>, M: Storage<P>, T: Lookup<P>, Q: Aim<P>> Engine<'c, P, Q>
    for Graph<P, R, M, T>
{
    fn advance<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'c, P, Q>,
    ) -> Result<Outcome<P>, Stop<P::Error>> {
        loop {
            if !self.has_begun {
                run.begin_iteration();
                self.begin(None, run, query)?;
            }
            match self.turn(run.steps, run, query)? {
                Turn::Goal(link) => {
                    self.record(link, run, query);
                    return Ok(Outcome::Solved);
                }
                Turn::Expanded(link) => return Ok(self.visit(link, query)),
                Turn::Drained => {
                    if matches!(R::DISCIPLINE.proof::<P>(), Proof::FromFrontier) {
                        run.prove(self.bound(run.best, query));
                    }
                    if !self.order.next_iteration() {
                        return Err(run.finish());
                    }
                    self.end_iteration(run, query);
                }
            }
        }
    }

    fn solution(&self, query: &Query<'c, P, Q>) -> Option<Result<Solution<P>, Invalid>> {
        match &self.last {
            LastSolution::None => None,
            LastSolution::InTree(link) => Some(self.tree.focus(*link, query).solution(*link)),
            LastSolution::Copied(solution) => Some(Ok(solution.clone())),
        }
    }

    fn frontier(&self, query: &Query<'c, P, Q>) -> Vec<Visit<P>> {
        let mut visits = self.tree.scope(query).visits(self.open_nodes());
        visits.sort_by_key(|visit| visit.number);
        visits
    }

    fn nearest(&self, query: &Query<'c, P, Q>) -> Option<Solution<P>> {
        self.nearest_path(query)
    }

    fn bound(&self, best: Option<P::Cost>, query: &Query<'c, P, Q>) -> Option<P::Cost> {
        if !self.has_begun
            || self.is_seeding()
            || !self.keeps_cheapest()
            || self.bounds == Bounds::Broken
        {
            return None;
        }
        let unreported = (0..self.tree.len())
            .filter(|&link| P::MAXIMIZES && self.tree.status(link) == Status::Unreported);
        let known = unreported.map(|link| Some(self.tree.cost(link))).fold(best, best_of::<P>);
        let live = self.open_nodes().chain(self.successors.unfinished());
        best_score(&self.tree.scope(query), live, best_of::<P>(known, self.order.best_left_out()))
    }
}
