//! What a depth-first search tells its solver.

use super::{Guide, Stack};
use crate::engine::{Engine, Outcome, Proof, Run, Turn, best_score};
use crate::problem::arithmetic::best_of;
use crate::problem::{
    Aim, Invalid, Link, NONE, Observer, Problem, Query, Solution, Stop, Storage, Visit,
};
use alloc::vec::Vec;
use core::hash::BuildHasher;

impl<P: Problem, G: Guide<P>, M: Storage<P>, H: BuildHasher> Stack<P, G, M, H> {
    /// The nodes that have yet to be entered, oldest first.
    fn siblings(&self) -> impl DoubleEndedIterator<Item = Link> {
        let later = self.path.frames().iter().flat_map(|frame| frame.node + 1..frame.first_child);
        later.chain(self.next..self.tree.len()).filter(|link| !self.ceded.contains(link))
    }

    fn waiting(&self) -> impl Iterator<Item = Link> {
        self.siblings().chain(self.entered.map(|entered| entered.0))
    }

    /// Cedes every other waiting node to a copy of this stack, and tells how many.
    #[cfg(feature = "parallel")]
    pub(crate) fn split(&mut self) -> Option<(Self, usize)>
    where
        Self: Clone,
    {
        let siblings: Vec<Link> = self.siblings().collect();
        if self.successors.unfinished().is_some() || self.waiting().count() < 2 {
            return None;
        }
        let mut copy = Self { entered: None, expanded: NONE, ..self.clone() };
        for (turn, &link) in siblings.iter().enumerate() {
            if turn % 2 == 0 { &mut self.ceded } else { &mut copy.ceded }.push(link);
        }
        // Deeper nodes come first, and within a depth the older.
        let depth =
            |link: Link| self.path.frames().partition_point(|frame| frame.first_child <= link);
        for ceded in [&mut self.ceded, &mut copy.ceded] {
            ceded.sort_unstable_by_key(|&link| (depth(link), !link));
        }
        Some((copy, siblings.len().div_ceil(2)))
    }

    /// The depth of the shallowest node that waits, whose subtree is likely the largest.
    #[cfg(feature = "parallel")]
    pub(crate) fn shallowest(&self) -> Option<u32> {
        self.siblings().next().map(|link| self.tree.depth(link))
    }

    pub(crate) fn visit(&self, link: Link, query: &Query<'_, P, impl Aim<P>>) -> Outcome<P> {
        Outcome::Expanded(self.tree.focus(link, query).visit(link))
    }
}

impl<'c, P: Problem + 'c, G: Guide<P>, M: Storage<P>, H: BuildHasher, Q: Aim<P>> Engine<'c, P, Q>
    for Stack<P, G, M, H>
{
    fn advance<O: Observer<P>>(
        &mut self,
        run: &mut Run<P, O>,
        query: &Query<'c, P, Q>,
    ) -> Result<Outcome<P>, Stop<P::Error>> {
        if !self.has_begun {
            run.begin_iteration();
            self.begin(run, query)?;
        }
        loop {
            let turn = self.turn(run, query)?;
            if let Turn::Goal(link) = turn {
                run.found(self.tree.cost(link));
            }
            match (G::PROOF, &turn) {
                (Proof::None, _) | (_, Turn::Expanded(_)) => {}
                (Proof::FirstIsOptimal, _) => run.prove(run.best.filter(|_| self.guide.is_exact())),
                (Proof::FromFrontier, _) => run.prove(self.bound(run.best, query)),
            }
            match turn {
                Turn::Goal(_) => return Ok(Outcome::Solved),
                Turn::Expanded(link) => return Ok(self.visit(link, query)),
                Turn::Drained if self.guide.next_iteration() => {
                    run.begin_iteration();
                    self.begin_pass(run, query)?;
                }
                Turn::Drained => return Err(run.finish()),
            }
        }
    }

    fn solution(&self, query: &Query<'c, P, Q>) -> Option<Result<Solution<P>, Invalid>> {
        self.last_solution.solution(&self.tree.scope(query)).map(Ok)
    }

    fn frontier(&self, query: &Query<'c, P, Q>) -> Vec<Visit<P>> {
        let mut links: Vec<Link> = self.waiting().collect();
        links.sort_unstable();
        self.tree.scope(query).visits(links.into_iter())
    }

    fn nearest(&self, query: &Query<'c, P, Q>) -> Option<Solution<P>> {
        self.nearest.solution(&self.tree.scope(query))
    }

    fn bound(&self, best: Option<P::Cost>, query: &Query<'c, P, Q>) -> Option<P::Cost> {
        let unfinished = self.successors.unfinished();
        if !self.has_begun || unfinished == Some(NONE) {
            return None;
        }
        if !matches!(G::PROOF, Proof::FromFrontier) {
            return best_of::<P>(best, Some(self.guide.threshold()?));
        }
        best_score(&self.tree.scope(query), self.waiting().chain(unfinished), best)
    }
}
