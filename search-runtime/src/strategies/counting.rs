//! Counts the paths to a goal in the graph that a search has explored.

use crate::problem::{Invalid, Limit, Link, NONE, Problem, Storage};
use crate::store::{Budget, Tree};
use alloc::vec::Vec;

/// A step into a node, beside the one that made it.
#[derive(Clone, Copy)]
pub(super) struct Arrival<C> {
    pub to: Link,
    pub from: Link,
    pub cost: C,
}

pub(super) struct Arrivals<'a, P: Problem, M: Storage<P>> {
    tree: &'a Tree<P, M>,
    /// Sorted by where they lead.
    merges: &'a [Arrival<P::Cost>],
    goals: &'a [Link],
    /// For each node, one more than its steps towards a goal; zero if it leads to none.
    degrees: Vec<u32>,
}

impl<'a, P: Problem, M: Storage<P>> Arrivals<'a, P, M> {
    pub fn new(
        tree: &'a Tree<P, M>,
        merges: &'a mut [Arrival<P::Cost>],
        goals: &'a [Link],
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        merges.sort_unstable_by_key(|merge| merge.to);
        let mut degrees = budget.filled(0, tree.len() as usize)?;
        let (this, mut unvisited) = (Self { tree, merges, goals, degrees: Vec::new() }, Vec::new());
        for &goal in goals {
            degrees[goal as usize] = 1;
            budget.push(&mut unvisited, goal)?;
        }
        while let Some(node) = unvisited.pop() {
            for from in this.sources(node) {
                let degree = &mut degrees[from as usize];
                if *degree == 0 {
                    budget.push(&mut unvisited, from)?;
                }
                *degree = (*degree).max(1) + 1;
            }
        }
        Ok(Self { degrees, ..this })
    }

    fn sources(&self, node: Link) -> impl Iterator<Item = Link> {
        let merges = &self.merges[self.merges.partition_point(|merge| merge.to < node)..];
        let merged =
            merges.iter().take_while(move |merge| merge.to == node).map(|merge| merge.from);
        merged.chain([self.tree.parent(node)]).filter(|&from| from != NONE)
    }

    pub fn leads_to_goal(&self, node: Link) -> bool {
        self.degrees[node as usize] != 0
    }

    /// Sums the ways from each node to a goal, last nodes first. `None` if a cycle prevents that.
    pub fn count(&self, budget: &mut Budget) -> Result<Option<Result<u128, Invalid>>, Limit> {
        let (mut uncounted, mut ways) =
            (budget.filled(0, self.degrees.len())?, budget.filled(0_u128, self.degrees.len())?);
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
            if self.tree.parent(node) == NONE {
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
        let is_acyclic = uncounted.iter().all(|&left| left <= 1);
        Ok(is_acyclic.then_some(if overflows { Err(Invalid::TooManyPaths) } else { Ok(total) }))
    }
}
