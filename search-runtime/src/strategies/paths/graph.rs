//! The graph of steps that a search has seen, for counting the paths to a goal.

use crate::problem::{Invalid, Limit, Link};
use crate::store::Budget;
use alloc::vec::Vec;

/// A step from one node to another.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub from: Link,
    pub to: Link,
}

pub(super) struct StepGraph<'a> {
    /// Sorted by where they lead.
    edges: Vec<Edge>,
    goals: &'a [Link],
    /// For each node, one more than its steps towards a goal; zero if it leads to none.
    degrees: Vec<u32>,
}

impl<'a> StepGraph<'a> {
    pub fn new(
        nodes: Link,
        mut edges: Vec<Edge>,
        goals: &'a [Link],
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        edges.sort_unstable_by_key(|edge| edge.to);
        let mut degrees = budget.filled(0, nodes as usize)?;
        let (graph, mut unvisited) = (Self { edges, goals, degrees: Vec::new() }, Vec::new());
        for &goal in goals {
            degrees[goal as usize] = 1;
            budget.push(&mut unvisited, goal)?;
        }
        while let Some(node) = unvisited.pop() {
            for from in graph.sources(node) {
                let degree = &mut degrees[from as usize];
                if *degree == 0 {
                    budget.push(&mut unvisited, from)?;
                }
                *degree = (*degree).max(1) + 1;
            }
        }
        Ok(Self { degrees, ..graph })
    }

    fn sources(&self, node: Link) -> impl Iterator<Item = Link> {
        let edges = &self.edges[self.edges.partition_point(|edge| edge.to < node)..];
        edges.iter().take_while(move |edge| edge.to == node).map(|edge| edge.from)
    }

    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    pub fn leads_to_goal(&self, node: Link) -> bool {
        self.degrees[node as usize] != 0
    }

    /// Sums the ways from each node to a goal, last nodes first. A cycle gives `EndlessPaths`.
    pub fn count_paths(
        &self,
        is_start: &dyn Fn(Link) -> bool,
        budget: &mut Budget,
    ) -> Result<Result<u128, Invalid>, Limit> {
        let mut uncounted = budget.filled(0, self.degrees.len())?;
        let mut ways = budget.filled(0_u128, self.degrees.len())?;
        uncounted.copy_from_slice(&self.degrees);
        let (mut ready, mut total, mut overflows) = (Vec::new(), 0_u128, false);
        for &goal in self.goals {
            ways[goal as usize] = 1;
            if uncounted[goal as usize] == 1 {
                budget.push(&mut ready, goal)?;
            }
        }
        while let Some(node) = ready.pop() {
            let onward = ways[node as usize];
            let mut add = |sum: &mut u128| {
                sum.checked_add(onward).map(|new| *sum = new).unwrap_or_else(|| overflows = true)
            };
            if is_start(node) {
                add(&mut total);
            }
            for from in self.sources(node) {
                add(&mut ways[from as usize]);
                uncounted[from as usize] -= 1;
                if uncounted[from as usize] == 1 {
                    budget.push(&mut ready, from)?;
                }
            }
        }
        Ok(match uncounted.iter().all(|&left| left <= 1) {
            false => Err(Invalid::EndlessPaths),
            true if overflows => Err(Invalid::TooManyPaths),
            true => Ok(total),
        })
    }
}
