//! The breadth-first sample, and the checks on the identity of states.

use super::{Finding, Flaw};
use crate::engine::{Child, Fault, ends_well};
use crate::node::Scope;
use crate::problem::{is_indexed, is_tree};
use crate::table::{checked_len, hash_of};
use crate::tree::{Link, NONE, Tree};
use crate::{Cached, Cost, Invalid, Problem, Stop, Summary};
use std::collections::HashMap;
use std::ops::ControlFlow;

/// Equal states with unequal hashes meet only in a scan. Each state is
/// compared with this many of the oldest, and as many of the newest.
const SCANNED: usize = 512;

pub(super) type Successor<P> = (<P as Problem>::Action, P, <P as Problem>::Cost);

pub(super) struct Sample<'a, 'c, P: Problem + 'c> {
    pub context: &'a P::Context<'c>,
    /// Every path made, in breadth-first order.
    pub tree: Tree<P, Cached>,
    /// The paths that are expanded: one for each state and future.
    pub kept: Vec<Link>,
    by_hash: HashMap<u64, Vec<Link>>,
    by_index: HashMap<usize, Link>,
    /// The steps into each kept path, with their costs.
    pub arrivals: HashMap<Link, Vec<(Link, P::Cost)>>,
    pub solutions: Vec<Link>,
    /// Pairs of paths to one state, where a search would drop the second.
    pub dropped: Vec<(Link, Link)>,
    pub findings: Vec<Finding<P>>,
}

impl<'a, 'c, P: Problem + 'c> Sample<'a, 'c, P> {
    pub fn new(context: &'a P::Context<'c>) -> Self {
        Self {
            context,
            tree: Tree::new(),
            kept: Vec::new(),
            by_hash: HashMap::new(),
            by_index: HashMap::new(),
            arrivals: HashMap::new(),
            solutions: Vec::new(),
            dropped: Vec::new(),
            findings: Vec::new(),
        }
    }

    /// Keeps the first example of each flaw, which is the shortest.
    pub fn report(&mut self, flaw: Flaw, link: Link, other: Option<Link>) {
        let is_known = |known: &Finding<P>| match (known.flaw, flaw) {
            (Flaw::Invalid(a), Flaw::Invalid(b)) => {
                std::mem::discriminant(&a) == std::mem::discriminant(&b)
            }
            (a, b) => a == b,
        };
        if !self.findings.iter().any(is_known) {
            let path = |link: Link| self.tree.solution(link, self.context);
            self.findings.push(Finding { flaw, path: path(link), other: other.map(path) });
        }
    }

    pub fn successors(&self, link: Link) -> Result<Vec<Successor<P>>, Stop<P::Error>> {
        let mut successors = Vec::new();
        let made =
            P::for_each_child(&self.tree[link].state, self.context, |action, state, cost| {
                successors.push((action, state, cost));
                ControlFlow::Continue(())
            });
        made.map(|()| successors).map_err(Stop::Failed)
    }

    /// Extends a path by a step, unless the step is invalid.
    pub fn extend(
        &mut self,
        from: Link,
        (action, state, cost): Successor<P>,
    ) -> Result<Option<Link>, Fault> {
        match Child::new(self.tree[from].cost, action, state, cost) {
            Ok(child) => self.tree.append(child, (from, 0), self.context).map(Some),
            // The sample's paths are not the cheapest, so a search may never sum this.
            Err(Invalid::CostOverflow) => Ok(None),
            Err(cause) => {
                self.report(Flaw::Invalid(cause), from, None);
                Ok(None)
            }
        }
    }

    pub fn is_pruned(&self, link: Link) -> bool {
        P::FILTERS_PATHS
            && P::prunes_path(
                &Scope { tree: &self.tree, context: self.context }.node(link),
                self.context,
            )
    }

    pub fn is_solution(&self, link: Link) -> bool {
        ends_well(&Scope { tree: &self.tree, context: self.context }.node(link), self.context)
    }

    pub fn covers(&self, a: Link, b: Link) -> bool {
        !crate::problem::prefers::<P>()
            || self.tree.record(a).covers(self.tree.record(b), self.context)
    }

    /// Gives the number of expansions, and whether they exhausted the space.
    pub fn explore<'s>(
        &mut self,
        starts: impl Iterator<Item = &'s P>,
        budget: usize,
    ) -> Result<(usize, bool), Stop<P::Error>>
    where
        P: 's,
    {
        checked_len(P::state_count(self.context)).map_err(Stop::Invalid)?;
        for start in starts {
            let start = Child::start(start.clone()).map_err(Stop::Invalid)?;
            let link = self.tree.append(start, (NONE, 0), self.context)?;
            self.arrive(link, Cost::ZERO);
        }
        let mut expanded = 0;
        while let Some(&from) = self.kept.get(expanded).filter(|_| expanded < budget) {
            expanded += 1;
            let successors = self.successors(from)?;
            self.check_successors(from, &successors)?;
            for successor in successors {
                let cost = successor.2;
                if let Some(link) = self.extend(from, successor)? {
                    self.arrive(link, cost);
                }
            }
        }
        Ok((expanded, expanded == self.kept.len()))
    }

    fn arrive(&mut self, link: Link, step: P::Cost) {
        self.check_node_hooks(link);
        if self.is_pruned(link) {
            return;
        }
        self.check_estimate(link, step);
        let kept = if is_tree::<P>() { None } else { self.equivalent(link) }.unwrap_or(link);
        if self.tree[link].parent != NONE {
            self.arrivals.entry(kept).or_default().push((self.tree[link].parent, step));
        }
        if kept == link {
            self.kept.push(link);
            self.solutions.extend(self.is_solution(link).then_some(link));
        }
    }

    fn is_same(&self, a: Link, b: Link) -> bool {
        P::same_state(&self.tree[a].state, &self.tree[b].state, self.context)
    }

    /// A kept path with the same state and the same future. Without one, this
    /// path is filed to be kept.
    fn equivalent(&mut self, link: Link) -> Option<Link> {
        let hash = hash_of(&self.tree[link].state, self.context);
        let same_hash = self.by_hash.get(&hash).into_iter().flatten().copied();
        let rivals: Vec<Link> = same_hash.filter(|&rival| self.is_same(rival, link)).collect();
        let scanned = self.kept.iter().take(SCANNED).chain(self.kept.iter().rev().take(SCANNED));
        let stray = scanned
            .copied()
            .take_while(|_| rivals.is_empty())
            .find(|&other| self.is_same(other, link));
        if stray.is_some() {
            self.report(Flaw::HashDisagrees, link, stray);
        }
        if is_indexed::<P>() {
            self.check_index(link, rivals.first().copied().or(stray));
        }
        self.note_dropped(link, &rivals);
        let equivalent =
            rivals.into_iter().find(|&rival| self.covers(rival, link) && self.covers(link, rival));
        if equivalent.is_none() {
            self.by_hash.entry(hash).or_default().push(link);
        }
        equivalent
    }

    fn check_index(&mut self, link: Link, same: Option<Link>) {
        let index_of = |link: Link| P::state_index(&self.tree[link].state, self.context);
        let (index, len) = (index_of(link), P::state_count(self.context));
        if same.is_some_and(|same| index_of(same) != index) {
            self.report(Flaw::IndexDisagrees, link, same);
        }
        if index >= len {
            self.report(Flaw::Invalid(Invalid::IndexOutOfRange { index, len }), link, None);
        }
        let holder = *self.by_index.entry(index).or_insert(link);
        if !self.is_same(holder, link) {
            self.report(Flaw::IndexCollides, link, Some(holder));
        }
    }
}
