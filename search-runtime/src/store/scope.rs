//! Shows stored nodes, and a child that is being judged, as hooks see them.

use super::{Child, Entry, Held, Parent, Tree};
use crate::problem::arithmetic::Total;
use crate::problem::node::{Ancestry, Loaded, Needed};
use crate::problem::solution::Successor;
use crate::problem::{
    Aim, Invalid, Link, NONE, Node, Problem, Query, Solution, Step, Storage, Summary, Visit,
    prefers,
};
use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::cell::{Cell, OnceCell};

/// A child that is not in the tree, with all that a hook may ask of it.
pub(crate) struct Candidate<'a, P: Problem, M: Storage<P>> {
    state: &'a P,
    action: Option<&'a P::Action>,
    cost: P::Cost,
    step: P::Cost,
    entry: &'a Entry<M::Record>,
}

impl<'a, P: Problem, M: Storage<P>> Candidate<'a, P, M> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new<S: Held<P>, A: Held<P::Action>>(
        child: &'a Child<P, S, A>,
        entry: &'a Entry<M::Record>,
    ) -> Self {
        let (state, action) = (child.state(), child.action());
        Self { state, action, cost: child.total.cost, step: child.step, entry }
    }
}

/// A tree with the query that its hooks need.
pub(crate) struct Scope<'a, 'c, P: Problem + 'c, M: Storage<P>, Q> {
    pub tree: &'a Tree<P, M>,
    pub query: &'a Query<'c, P, Q>,
    /// The node being expanded, whose summaries its children will need.
    focus: Link,
    candidate: Option<Candidate<'a, P, M>>,
}

/// A node with its cached summaries, which can be compared without a load.
pub(crate) struct View<'a, P: Problem, M: Storage<P>> {
    pub node: Node<'a, P>,
    pub record: &'a M::Record,
}

impl<P: Problem, M: Storage<P>> View<'_, P, M> {
    /// Whether this path is at least as good as `other` in one summary.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn covers_at(&self, position: usize, other: &Self, context: &P::Context<'_>) -> bool {
        M::covers_cached(self.record, other.record, position, context).unwrap_or_else(|| {
            let (a, b) = (self.node.__summary_at(position), other.node.__summary_at(position));
            a.__covers_at(position, b, context)
        })
    }

    /// Whether this path is at least as good as `other` in every `prefer`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn covers(&self, other: &Self, context: &P::Context<'_>) -> bool {
        if let Some((a, b)) = self.node.stored.zip(other.node.stored) {
            return !prefers::<P>() || a.covers(b, context);
        }
        Needed::Preferred.positions::<P>().all(|position| self.covers_at(position, other, context))
    }
}

impl<P: Problem, M: Storage<P>> Tree<P, M> {
    /// For reading any nodes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn scope<'a, 'c, Q>(&'a self, query: &'a Query<'c, P, Q>) -> Scope<'a, 'c, P, M, Q> {
        self.focus(NONE, query)
    }

    /// For reading a node that is about to be expanded.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn focus<'a, 'c, Q>(
        &'a self,
        focus: Link,
        query: &'a Query<'c, P, Q>,
    ) -> Scope<'a, 'c, P, M, Q> {
        Scope { tree: self, query, focus, candidate: None }
    }

    /// For reading a child, whose link is `NONE`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn with_child<'a, 'c, Q>(
        &'a self,
        candidate: Candidate<'a, P, M>,
        query: &'a Query<'c, P, Q>,
    ) -> Scope<'a, 'c, P, M, Q> {
        Scope { tree: self, query, focus: candidate.entry.parent.link, candidate: Some(candidate) }
    }

    /// The child that a step makes of a node; `None` for a closed road.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn child<S: Held<P>, A: Held<P::Action>, Q: Aim<P>>(
        &self,
        (parent, from): (Link, Total<P::Cost>),
        action: A,
        state: S,
        mut cost: P::Cost,
        query: &Query<'_, P, Q>,
    ) -> Result<Option<Child<P, S, A>>, Invalid> {
        if P::HAS_PATH_COST {
            P::validate_state(state.borrow())?;
            let scope = self.focus(parent, query);
            let node = scope.node(parent);
            let step =
                Step { from: node.state(), action: action.borrow(), to: state.borrow(), cost };
            let before = node.summaries(P::PATH_COST_READS.map_or(Needed::All, Needed::One));
            cost = P::__path_cost(before, &step, &query.context);
        }
        Child::new(from, action, state, cost)
    }

    /// The cached summaries of a start, or of a child of a stored node.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn record_for<S: Held<P>, A: Held<P::Action>>(
        &self,
        child: &Child<P, S, A>,
        parent: Parent,
        context: &P::Context<'_>,
    ) -> M::Record {
        match child.action().filter(|_| size_of::<M::Record>() != 0) {
            Some(action) => {
                let from = self.states.get(parent.link);
                let step = Step { from, action, to: child.state(), cost: child.step };
                M::next_record(self.record(parent.link), &step, context)
            }
            None => M::first_record(child.state(), context),
        }
    }
}

impl<P: Problem, M: Storage<P>, Q: Aim<P>> Scope<'_, '_, P, M, Q> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn candidate_at(&self, link: Link) -> Option<&Candidate<'_, P, M>> {
        self.candidate.as_ref().filter(|_| link == NONE)
    }

    /// A stored node, given its cached summaries.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn view_with<'s>(&'s self, link: Link, record: &'s M::Record) -> View<'s, P, M> {
        let node = Node {
            state: self.tree.states.at_hand(link),
            action: self.tree.action(link),
            cost: self.tree.stored_cost(link),
            link,
            stored: M::whole(record),
            loaded: OnceCell::new(),
            is_estimating: Cell::new(false),
            ancestry: self,
        };
        View { node, record }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn view(&self, link: Link) -> View<'_, P, M> {
        self.view_with(link, self.tree.record(link))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn node(&self, link: Link) -> Node<'_, P> {
        self.view(link).node
    }

    /// A stored node whose state is at hand.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn view_of<'s>(&'s self, link: Link, state: &'s P) -> View<'s, P, M> {
        let mut view = self.view(link);
        view.node.state = Some(state);
        view
    }

    /// The child of `with_child`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn child(&self) -> View<'_, P, M> {
        let Some(child) = &self.candidate else { return self.view(self.focus) };
        let node = Node {
            state: Some(child.state),
            action: child.action,
            cost: Some(child.cost),
            link: NONE,
            stored: M::whole(&child.entry.record),
            loaded: OnceCell::new(),
            is_estimating: Cell::new(false),
            ancestry: self,
        };
        View { node, record: &child.entry.record }
    }

    /// Reads a stored node, and keeps no unpacked state afterwards.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn peek<T>(&self, link: Link, read: impl FnOnce(&Node<'_, P>) -> T) -> T {
        read(&self.view_of(link, &self.tree.states.peek(link)).node)
    }

    pub fn summary(&self, link: Link) -> P::Summary {
        let record = self
            .candidate_at(link)
            .map_or_else(|| self.tree.record(link), |child| &child.entry.record);
        M::whole(record).map_or_else(|| self.load(link, Needed::All).summary, Clone::clone)
    }

    /// Copies out the path to a node. Actions that were not stored are found
    /// again, which fails only if the successors have changed.
    pub fn solution(&self, link: Link) -> Result<Solution<P>, Invalid> {
        let mut path = self.path(link);
        for to in (1..path.states.len()).filter(|_| self.tree.lacks_actions()) {
            let step = self.find_step(&path.states[to - 1], &path.states[to])?;
            path.actions.push(step.action);
            path.states[to] = step.state;
        }
        Ok(path)
    }

    fn find_step(&self, from: &P, to: &P) -> Result<Successor<P>, Invalid> {
        Successor::between(from, to, &self.query.context).ok().flatten().ok_or(Invalid::MissingStep)
    }

    /// A copy of a stored node.
    pub fn visit(&self, link: Link) -> Visit<P> {
        self.visit_with(link, self.tree.depth(link), self.summary(link))
    }

    fn visit_with(&self, link: Link, depth: u32, summary: P::Summary) -> Visit<P> {
        let mut visit = self.peek(link, |node| node.visit_with(depth as usize, summary));
        let parent = self.tree.parent(link);
        if self.tree.lacks_actions()
            && parent != NONE
            && let Ok(step) = self.find_step(&self.tree.states.peek(parent), &visit.state)
        {
            (visit.action, visit.state) = (Some(step.action), step.state);
        }
        visit
    }

    /// Copies of many nodes, for which each shared ancestor is walked once.
    pub fn visits(&self, links: impl Iterator<Item = Link>) -> Vec<Visit<P>> {
        let (tree, context) = (self.tree, &self.query.context);
        let mut known: BTreeMap<Link, (u32, Option<P::Summary>)> = BTreeMap::new();
        let visit = |link: Link| {
            if let Some(depth) = tree.known_depth(link).filter(|_| M::ALL_CACHED) {
                return self.visit_with(link, depth, self.summary(link));
            }
            let unknown: Vec<Link> =
                tree.lineage(link).take_while(|at| !known.contains_key(at)).collect();
            for &at in unknown.iter().rev() {
                let next = match known.get(&tree.parent(at)).cloned() {
                    Some((depth, summary)) => {
                        let step = |summary| {
                            tree.fold_step(at, summary, |summary: P::Summary, step| {
                                summary.step(step, context)
                            })
                        };
                        (depth + 1, summary.map(step))
                    }
                    None => (0, (!M::ALL_CACHED).then(|| self.summary(at))),
                };
                known.insert(at, next);
            }
            let (depth, summary) = known[&link].clone();
            self.visit_with(link, depth, summary.unwrap_or_else(|| self.summary(link)))
        };
        links.map(visit).collect()
    }
}

impl<P: Problem, M: Storage<P>, Q: Aim<P>> Ancestry<P> for Scope<'_, '_, P, M, Q> {
    fn state(&self, node: Link) -> &P {
        self.tree.states.get(node)
    }

    fn cost(&self, node: Link) -> P::Cost {
        self.tree.cost(node)
    }

    fn parent(&self, node: Link) -> Option<Node<'_, P>> {
        let parent =
            self.candidate_at(node).map_or(self.tree.parent(node), |child| child.entry.parent.link);
        (parent != NONE).then(|| self.node(parent))
    }

    #[inline]
    fn depth(&self, node: Link) -> u32 {
        match self.candidate_at(node).map(|child| child.entry.parent) {
            Some(parent) if self.tree.columns.depths => parent.child_depth,
            Some(parent) => self.tree.lineage(parent.link).count() as u32,
            None => self.tree.depth(node),
        }
    }

    fn number(&self, node: Link) -> u64 {
        self.candidate_at(node).map_or_else(|| self.tree.number(node), |child| child.entry.number)
    }

    #[inline]
    fn estimate(&self, node: &Node<'_, P>) -> P::Cost {
        self.query.estimate(node)
    }

    fn load(&self, node: Link, needed: Needed) -> Box<Loaded<P>> {
        let (tree, context) = (self.tree, &self.query.context);
        let anchor = |node: Link| (node, if node == self.focus { node } else { NONE });
        let Some(child) = self.candidate_at(node) else {
            let load = |into, position| tree.load_at(position, anchor(node), into, context);
            return needed.positions::<P>().fold(tree.lend(needed, context), load);
        };
        let parent = child.entry.parent.link;
        let mut into = match child.action {
            Some(_) => tree.lend(needed, context),
            None => tree.recall.lend(needed, || Summary::init(child.state, context)),
        };
        for position in needed.positions::<P>() {
            if M::copy_cached(&child.entry.record, position, &mut into.summary) {
                continue;
            }
            let Some(action) = child.action else {
                into.summary.__init_at(position, child.state, context);
                continue;
            };
            into = tree.load_at(position, anchor(parent), into, context);
            let step =
                Step { from: tree.states.get(parent), action, to: child.state, cost: child.step };
            into.summary = into.summary.__step_at(position, &step, context);
        }
        into
    }

    fn give_back(&self, loaded: Box<Loaded<P>>) {
        self.tree.recall.give_back(loaded);
    }

    fn path(&self, node: Link) -> Solution<P> {
        let (tree, child) = (self.tree, self.candidate_at(node));
        let mut path = Solution::with_capacity(self.depth(node) as usize, self.summary(node));
        if let Some(child) = child {
            path.push(child.action.cloned(), child.state.clone(), child.cost);
        }
        for link in tree.lineage(child.map_or(node, |child| child.entry.parent.link)) {
            path.push(tree.action(link).cloned(), tree.states.copy(link, None), tree.cost(link));
        }
        path.reverse();
        path
    }
}
