//! An observer that keeps the explored graph.

use crate::problem::{Event, Node, Observer, Problem, Rejection, Visit};
use alloc::vec::Vec;
use core::fmt::{self, Debug, Formatter};

/// Keeps the graph that the latest iteration explored.
///
/// A child rejected as a duplicate becomes one more edge into the node that
/// was kept. Under a `prefer` paths differ by more than their state, so there
/// it stays a node of its own, with [`Fate::Dominated`].
///
/// ```
/// use search_runtime::{Recorder, Search};
///
/// #[derive(Clone, Debug, PartialEq, Eq, Hash, Search)]
/// #[search(successors = |n| [Count(n.0 + 1), Count(n.0 + 2)], goal = |n| n.0 == 3)]
/// struct Count(u32);
///
/// let mut graph = Recorder::new();
/// Count(0).search().breadth_first().observe(&mut graph).solve()?;
/// let two = graph.nodes().iter().find(|node| node.visit.state == Count(2)).unwrap();
/// assert_eq!((two.incoming.len(), two.position), (2, 1));
/// assert!(graph.to_dot(100).starts_with("digraph"));
/// # Ok::<(), search_runtime::Stop>(())
/// ```
#[derive(Clone)]
pub struct Recorder<P: Problem> {
    nodes: Vec<RecordedNode<P>>,
    edges: Vec<RecordedEdge<P>>,
    /// How many nodes each depth has.
    widths: Vec<usize>,
    /// The last node is not yet added or rejected.
    is_undecided: bool,
}

/// A node of a [`Recorder`].
#[derive(Clone)]
#[non_exhaustive]
pub struct RecordedNode<P: Problem> {
    /// The node itself.
    pub visit: Visit<P>,
    /// What became of it.
    pub fate: Fate,
    /// Whether a solution passes through it.
    pub on_solution: bool,
    /// How many nodes of its depth came before it.
    pub position: usize,
    /// Indices into [`Recorder::edges`]. The edge that made it is first.
    pub incoming: Vec<usize>,
    /// Indices into [`Recorder::edges`].
    pub outgoing: Vec<usize>,
}

/// A step between two nodes of a [`Recorder`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RecordedEdge<P: Problem> {
    /// An index into [`Recorder::nodes`].
    pub from: usize,
    /// An index into [`Recorder::nodes`].
    pub to: usize,
    /// The action taken.
    pub action: P::Action,
    /// Whether this step made the node `to`, and did not merely meet it.
    pub is_first: bool,
}

/// What became of a recorded node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Fate {
    /// It is still in the frontier.
    Waiting,
    /// Its children were made.
    Expanded,
    /// Another path to its state was at least as good.
    Dominated,
    /// It was pruned, a dead end, or outdone by a solution.
    Pruned,
    /// It lay beyond a bound, a threshold or the beam.
    CutOff,
}

impl<P: Problem> Recorder<P> {
    /// An empty record.
    pub fn new() -> Self {
        Self { nodes: Vec::new(), edges: Vec::new(), widths: Vec::new(), is_undecided: false }
    }

    /// The nodes, in order of creation.
    pub fn nodes(&self) -> &[RecordedNode<P>] {
        &self.nodes
    }

    /// The edges, in order of creation.
    pub fn edges(&self) -> &[RecordedEdge<P>] {
        &self.edges
    }

    fn index_of(&self, number: u64) -> Option<usize> {
        self.nodes.binary_search_by_key(&number, |node| node.visit.number).ok()
    }

    fn push(&mut self, visit: Visit<P>) {
        let (to, mut incoming) = (self.nodes.len(), Vec::new());
        let from = visit.parent.and_then(|parent| self.index_of(parent));
        if let (Some(from), Some(action)) = (from, visit.action.clone()) {
            incoming.push(self.edges.len());
            self.nodes[from].outgoing.push(self.edges.len());
            self.edges.push(RecordedEdge { from, to, action, is_first: true });
        }
        self.widths.resize(self.widths.len().max(visit.depth + 1), 0);
        let position = self.widths[visit.depth];
        self.widths[visit.depth] += 1;
        let outgoing = Vec::new();
        self.nodes.push(RecordedNode {
            visit,
            fate: Fate::Waiting,
            on_solution: false,
            position,
            incoming,
            outgoing,
        });
    }

    /// Replaces the last node by an edge into the one that it repeats.
    fn merge_into(&mut self, kept: usize) {
        let Some(duplicate) = self.nodes.pop() else { return };
        self.widths[duplicate.visit.depth] -= 1;
        for edge in duplicate.incoming {
            (self.edges[edge].to, self.edges[edge].is_first) = (kept, false);
            self.nodes[kept].incoming.push(edge);
        }
    }

    fn set_fate(&mut self, node: &Node<'_, P>, fate: Fate) {
        if let Some(index) = self.index_of(node.number()) {
            self.nodes[index].fate = fate;
        }
    }

    fn mark_solution(&mut self, goal: &Node<'_, P>) {
        // The far half of a bidirectional solution was never generated forwards.
        let mut unseen = Vec::new();
        let mut above = goal.parent();
        if self.index_of(goal.number()).is_none() {
            unseen.push(goal.to_visit());
            while let Some(node) = above.filter(|node| self.index_of(node.number()).is_none()) {
                unseen.push(node.to_visit());
                above = node.parent();
            }
        }
        unseen.into_iter().rev().for_each(|visit| self.push(visit));
        let mut number = Some(goal.number());
        while let Some(index) = number.and_then(|number| self.index_of(number)) {
            self.nodes[index].on_solution = true;
            number = self.nodes[index].visit.parent;
        }
    }
}

#[diagnostic::do_not_recommend]
impl<P: Problem> Observer<P> for Recorder<P> {
    fn observe(&mut self, event: Event<'_, P>) {
        let may_merge = self.is_undecided && !crate::problem::prefers::<P>();
        self.is_undecided = matches!(event, Event::Start(_) | Event::Generated(_));
        match event {
            Event::Iteration(_) => *self = Self::new(),
            Event::Start(node) | Event::Generated(node) => self.push(node.to_visit()),
            Event::Rejected(node, Rejection::Duplicate { of }) => match self.index_of(of) {
                Some(kept) if may_merge => self.merge_into(kept),
                _ => self.set_fate(node, Fate::Dominated),
            },
            Event::Rejected(node, Rejection::CutOff) => self.set_fate(node, Fate::CutOff),
            Event::Rejected(node, _) => self.set_fate(node, Fate::Pruned),
            Event::Improved { previous, .. } => self.set_fate(previous, Fate::Dominated),
            Event::Expanded(node) => self.set_fate(node, Fate::Expanded),
            Event::Goal(node) => self.mark_solution(node),
            Event::Added(_) | Event::Taken(_) | Event::Exhausted => {}
        }
    }
}

impl<P: Problem> Default for Recorder<P> {
    fn default() -> Self {
        Self::new()
    }
}

impl<P: Problem> Debug for Recorder<P> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (nodes, edges) = (self.nodes.len(), self.edges.len());
        f.debug_struct("Recorder").field("nodes", &nodes).field("edges", &edges).finish()
    }
}

impl<P: Problem + Debug> Debug for RecordedNode<P> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("RecordedNode");
        fields.field("state", &self.visit.state).field("fate", &self.fate).finish_non_exhaustive()
    }
}
