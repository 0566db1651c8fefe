//! The breadth-first sample, and the checks on the identity of states.

use super::{Finding, Flaw};
use crate::problem::solution::Successor;
use crate::problem::summary::covers;
use crate::problem::{
    Aim, Cached, Cost, Fault, Invalid, Link, NONE, Problem, Query, Stop, is_indexed, is_tree,
};
use crate::store::table::{checked_len, hash_of};
use crate::store::{Child, Path, Tree, Wanted};
use alloc::collections::BTreeMap;
use alloc::vec::Vec;

/// Equal states with unequal hashes can be found only by comparing states directly. Each state is
/// compared with this many of the oldest, and as many of the newest.
const SCANNED: usize = 512;

pub(super) struct Sample<'a, 'c, P: Problem + 'c, Q> {
    pub query: &'a Query<'c, P, Q>,
    pub context: &'a P::Context<'c>,
    /// Whether the search will be `label_correcting`, which allows negative steps and ignores the
    /// heuristic.
    pub is_correcting: bool,
    /// Every path made, in breadth-first order.
    pub tree: Tree<P, Cached>,
    /// Their states, as the hooks made them.
    states: Vec<P>,
    /// The paths that are expanded: one for each state and each value of the preferred summaries.
    pub kept: Vec<Link>,
    by_hash: BTreeMap<u64, Vec<Link>>,
    by_index: BTreeMap<usize, Link>,
    /// The steps into each kept path, with their costs.
    pub arrivals: BTreeMap<Link, Vec<(Link, P::Cost)>>,
    pub solutions: Vec<Link>,
    /// Pairs of paths to one state, where a search would drop the second.
    pub dropped: Vec<(Link, Link)>,
    pub findings: Vec<Finding<P>>,
}

impl<'a, 'c, P: Problem + 'c, Q: Aim<P>> Sample<'a, 'c, P, Q> {
    pub fn new(query: &'a Query<'c, P, Q>, is_correcting: bool) -> Self {
        let mut tree = Tree::new();
        tree.want(Wanted { depths: true, step_costs: true, numbers: false });
        Self {
            query,
            context: &query.context,
            is_correcting,
            tree,
            states: Vec::new(),
            kept: Vec::new(),
            by_hash: BTreeMap::new(),
            by_index: BTreeMap::new(),
            arrivals: BTreeMap::new(),
            solutions: Vec::new(),
            dropped: Vec::new(),
            findings: Vec::new(),
        }
    }

    /// Keeps the first example of each flaw, which is the shortest.
    pub fn report(&mut self, flaw: Flaw, link: Link, other: Option<Link>) {
        let is_known = |known: &Finding<P>| match (known.flaw, flaw) {
            (Flaw::Invalid(a), Flaw::Invalid(b)) => {
                core::mem::discriminant(&a) == core::mem::discriminant(&b)
            }
            (a, b) => a == b,
        };
        if !self.findings.iter().any(is_known) {
            self.findings.push(self.finding(flaw, link, other));
        }
    }

    pub fn successors(&self, link: Link) -> Result<Vec<Successor<P>>, Stop<P::Error>> {
        Successor::all(self.state(link), self.context).map_err(Stop::Failed)
    }

    pub fn state(&self, link: Link) -> &P {
        &self.states[link as usize]
    }

    fn append(&mut self, child: Child<P>, parent: Link) -> Result<Link, Fault> {
        self.states.push(child.state.clone());
        self.tree.append(child, parent, 0, self.context)
    }

    /// Extends a path by a step, unless the step is invalid.
    pub fn extend(&mut self, from: Link, step: Successor<P>) -> Result<Option<Link>, Fault> {
        let is_minus_infinity = step.cost.is_minus_infinity();
        let child = self.tree.child_of_any_sign(from, step, self.query);
        let is_negative = matches!(&child, Ok(Some(child)) if !child.step.is_at_least_zero());
        if !self.is_correcting && (is_negative || is_minus_infinity) {
            self.report(Flaw::Invalid(Invalid::NegativeStep), from, None);
        }
        match child {
            Ok(child) => child.map(|child| self.append(child, from)).transpose(),
            // The sample's paths are not the cheapest, so a search may never sum this.
            Err(Invalid::CostOverflow) if !(is_minus_infinity && self.is_correcting) => Ok(None),
            Err(cause) => {
                self.report(Flaw::Invalid(cause), from, None);
                Ok(None)
            }
        }
    }

    /// The path to a node, which ends in the state as the hook made it.
    pub fn path(&self, link: Link) -> Path<'_, 'c, P, Cached, Q> {
        self.tree.path_to(link, self.state(link), self.query)
    }

    pub fn is_pruned(&self, link: Link) -> bool {
        self.path(link).is_pruned()
    }

    pub fn is_solution(&self, link: Link) -> bool {
        self.path(link).is_solution()
    }

    pub fn covers(&self, a: Link, b: Link) -> bool {
        covers::<P>(self.tree.record(a), self.tree.record(b), self.context)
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
            let link = self.append(start, NONE)?;
            self.arrive(link);
        }
        let mut expanded = 0;
        while let Some(&from) = self.kept.get(expanded).filter(|_| expanded < budget) {
            expanded += 1;
            self.check_undo(from)?;
            let successors = self.successors(from)?;
            self.check_successors(from, &successors)?;
            for successor in successors {
                if let Some(link) = self.extend(from, successor)? {
                    self.arrive(link);
                }
            }
        }
        Ok((expanded, expanded == self.kept.len()))
    }

    fn arrive(&mut self, link: Link) {
        let step = self.tree.step_cost(link);
        if !self.survives_packing(self.state(link)) {
            self.report(Flaw::PackDiffers, link, None);
        }
        self.check_node_hooks(link);
        if self.is_pruned(link) {
            return;
        }
        if !self.is_correcting {
            self.check_estimate(link, step);
        }
        let kept = if is_tree::<P>() { None } else { self.equivalent(link) }.unwrap_or(link);
        if self.tree.parent(link) != NONE {
            self.arrivals.entry(kept).or_default().push((self.tree.parent(link), step));
        }
        if kept == link {
            self.kept.push(link);
            self.solutions.extend(self.is_solution(link).then_some(link));
        }
    }

    fn is_same(&self, a: Link, b: Link) -> bool {
        P::same_state(self.state(a), self.state(b), self.context)
    }

    /// A kept path with the same state and equally good preferred summaries. If there is none, this
    /// path is entered under its hash.
    fn equivalent(&mut self, link: Link) -> Option<Link> {
        let hash = hash_of(self.state(link), self.context);
        let same_hash = self.by_hash.get(&hash).into_iter().flatten().copied();
        let others: Vec<Link> = same_hash.filter(|&other| self.is_same(other, link)).collect();
        let scanned = self.kept.iter().take(SCANNED).chain(self.kept.iter().rev().take(SCANNED));
        let stray = scanned
            .copied()
            .take_while(|_| others.is_empty())
            .find(|&other| self.is_same(other, link));
        if stray.is_some() {
            self.report(Flaw::HashDisagrees, link, stray);
        }
        if is_indexed::<P>() {
            self.check_index(link, others.first().copied().or(stray));
        }
        self.note_dropped(link, &others);
        let equivalent =
            others.into_iter().find(|&other| self.covers(other, link) && self.covers(link, other));
        if equivalent.is_none() {
            self.by_hash.entry(hash).or_default().push(link);
        }
        equivalent
    }

    fn check_index(&mut self, link: Link, same: Option<Link>) {
        let index_of = |link: Link| P::state_index(self.state(link), self.context);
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
