//! The stages: the pairs of state and cost that optimal paths pass through.
//!
//! A* may drop a prefix of an optimal path, but only for an equally cheap path to the same state.
//! So every stage has a node, from which steps that tie lead to a goal.

use crate::engine::{BestFirstLoop, Expand, Noted, OpenList, Relaxed, Run, Steering};
use crate::problem::arithmetic::{Total, improves_on, is_compensated, ties};
use crate::problem::summary::depends_on_path;
use crate::problem::{Cost, Invalid, Limit, Link, NONE, Problem, Storage};
use crate::store::table::{FastHasher, Lookup};
use crate::store::{Budget, StateSet, Status, Tree, bytes_of};
use crate::strategies::paths::graph::{Edge, StepGraph};
use alloc::vec::Vec;

/// What an A* search has noted beside its tree.
#[derive(Clone)]
pub(super) struct Ties<C> {
    /// The steps that were dropped for a path about as cheap.
    dropped: Vec<Noted<C>>,
    /// Each node that was displaced by a path about as cheap, and the node of that path.
    displaced: Vec<Edge>,
    pub goals: Vec<Link>,
}

impl<C> Ties<C> {
    pub fn new() -> Self {
        Self { dropped: Vec::new(), displaced: Vec::new(), goals: Vec::new() }
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.dropped) + bytes_of(&self.displaced) + bytes_of(&self.goals)
    }
}

impl<P: Problem, L: OpenList<P>, M: Storage<P>, T: Lookup<P>> Steering<P, BestFirstLoop<P, L, M, T>>
    for Ties<P::Cost>
{
    fn reserve<O>(
        &mut self,
        search: &BestFirstLoop<P, L, M, T>,
        run: &Run<P, O>,
    ) -> Result<(), Limit> {
        let held = if run.poller.limits.memory.is_some() { search.bytes() } else { 0 };
        run.budget(held)?.room_for(&mut self.dropped, search.expansion.waiting_len())
    }

    fn note(&mut self, child: Noted<P::Cost>, search: &BestFirstLoop<P, L, M, T>) {
        let (tree, displaced) = (&search.tree, &search.best_paths.displaced);
        let is_close = |other: Link| ties::<P>(child.total.cost, tree.cost(other));
        match child.relaxed {
            Relaxed::Duplicate(other) if child.parent != NONE && is_close(other) => {
                self.dropped.push(child);
            }
            Relaxed::Added(to) => {
                let close = displaced.iter().filter(|&&from| is_close(from));
                self.displaced.extend(close.map(|&from| Edge { from, to }));
            }
            _ => {}
        }
    }
}

impl<C: Cost> Ties<C> {
    /// The steps between the nodes that no other displaced, which are as cheap as their ends.
    fn edges<P: Problem<Cost = C>, M: Storage<P>>(
        &self,
        tree: &Tree<P, M>,
        budget: &mut Budget,
    ) -> Result<Vec<Edge>, Limit> {
        // A node's heir is the expanded node that stands for it in the end: itself, or the heir of
        // the node that displaced it. That one came later, so the list is read backwards.
        let mut heirs = budget.filled(NONE, tree.len() as usize)?;
        for link in (0..tree.len()).filter(|&link| tree.status(link) == Status::Closed) {
            heirs[link as usize] = link;
        }
        for edge in self.displaced.iter().rev() {
            heirs[edge.from as usize] = heirs[edge.to as usize];
        }
        let in_tree = (0..tree.len()).map(|link| (tree.parent(link), link, tree.total(link)));
        let dropped = self.dropped.iter().filter_map(|step| match step.relaxed {
            Relaxed::Duplicate(to) => Some((step.parent, to, step.total)),
            _ => None,
        });
        let mut edges = Vec::new();
        for (from, to, total) in in_tree.chain(dropped) {
            let edge = Edge { from, to: heirs[to as usize] };
            let is_between_heirs = from != NONE && heirs[from as usize] == from && edge.to != NONE;
            if is_between_heirs && from != edge.to && is_tie(edge, total, tree) {
                budget.push(&mut edges, edge)?;
            }
        }
        Ok(edges)
    }
}

/// Whether a step that brings a path to `total` ties with the path of the node that it leads to.
///
/// Two float sums tie within a few roundings of the part that they do not share. A tolerance
/// for the whole sum would let a path that is a little dearer at every step pass as optimal.
fn is_tie<P: Problem, M: Storage<P>>(edge: Edge, total: Total<P::Cost>, tree: &Tree<P, M>) -> bool {
    let other = tree.total(edge.to);
    if !is_compensated::<P>() {
        return ties::<P>(total.cost, other.cost);
    }
    let is_within = |shared: P::Cost| {
        let own = total.cost.since(shared);
        !improves_on::<P>(total, other, own) && !improves_on::<P>(other, total, own)
    };
    let mut ends = [edge.from, tree.parent(edge.to)];
    while !ends.contains(&NONE) {
        // A node is younger than its parent, so the younger end lies below the fork.
        ends.sort_unstable();
        if is_within(tree.cost(ends[1])) {
            return true;
        } else if ends[0] == ends[1] {
            return false;
        }
        ends[1] = tree.parent(ends[1]);
    }
    is_within(Cost::ZERO)
}

#[derive(Clone)]
pub(super) struct Stages<P: Problem> {
    costs: StateSet<P, P::Cost>,
    /// The number of paths through the stages, unless a cycle or a filter prevents the sum.
    pub count: Option<Result<u128, Invalid>>,
    steps: OptimalSteps,
}

/// The graph of the stages, which are numbered in the order of their creation.
#[derive(Clone, Default)]
pub(crate) struct OptimalSteps {
    /// Each step as the stages before and after it, sorted.
    pub steps: Vec<(u32, u32)>,
    /// Sorted.
    pub goals: Vec<u32>,
}

impl<P: Problem> Stages<P> {
    /// The stages of a search that has expanded every node as cheap as its first solution.
    pub fn new<M: Storage<P>>(
        tree: &Tree<P, M>,
        ties: &Ties<P::Cost>,
        hasher: FastHasher,
        budget: &mut Budget,
        context: &P::Context<'_>,
    ) -> Result<Self, Limit> {
        let mut goals = ties.goals.clone();
        goals.retain(|&goal| tree.status(goal) == Status::Closed);
        let graph = StepGraph::new(tree.len(), ties.edges(tree, budget)?, &goals, budget)?;
        let mut count = None;
        if !depends_on_path::<P>() {
            let sum = graph.count_paths(&|link| tree.parent(link) == NONE, budget)?;
            count = Some(sum).filter(|sum| *sum != Err(Invalid::EndlessPaths));
        }
        let (mut costs, mut steps) = (StateSet::new(hasher), OptimalSteps::default());
        let mut numbers = budget.filled(NONE, tree.len() as usize)?;
        for link in (0..tree.len()).filter(|&link| graph.leads_to_goal(link)) {
            numbers[link as usize] = costs.len() as u32;
            costs.insert(tree.states.copy(link), tree.cost(link), budget, context)?;
        }
        for edge in graph.edges().iter().filter(|edge| graph.leads_to_goal(edge.to)) {
            budget
                .push(&mut steps.steps, (numbers[edge.from as usize], numbers[edge.to as usize]))?;
        }
        steps.goals = goals.iter().map(|&goal| numbers[goal as usize]).collect();
        steps.steps.sort_unstable();
        steps.goals.sort_unstable();
        Ok(Self { costs, count, steps })
    }

    /// The state of each stage, and the graph on them.
    pub fn into_graph(self) -> (impl Iterator<Item = P>, OptimalSteps) {
        (self.costs.into_states(), self.steps)
    }

    pub fn has(&self, state: &P, cost: P::Cost, context: &P::Context<'_>) -> bool {
        self.costs.any(state, context, |&known| ties::<P>(known, cost))
    }

    pub fn bytes(&self) -> usize {
        self.costs.bytes() + bytes_of(&self.steps.steps) + bytes_of(&self.steps.goals)
    }
}
