//! Sorts a stack of pancakes under a heuristic that is evaluated in batches.
//!
//! A learned heuristic, such as a neural network, is far cheaper for each state when it gets many
//! at once. This `Frontier` collects the new nodes, estimates them in one call, and then hands out
//! the best 32. That is not the order of A*, so the solution need not be optimal.

use search_runtime::{Frontier, Node, NodeId, Search, Stop};
use std::collections::{BTreeSet, VecDeque};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

#[derive(Clone, PartialEq, Eq, Hash, Search)]
#[search(action = usize, actions = |_| 2..=12, apply = Self::flip)]
#[search(goal = |stack| stack.0.is_sorted())]
struct Stack([u8; 12]);

impl Stack {
    fn flip(&self, count: &usize) -> Stack {
        let mut flipped = self.clone();
        flipped.0[..*count].reverse();
        flipped
    }
}

static MODEL_CALLS: AtomicUsize = AtomicUsize::new(0);

/// Stands in for your model. It counts the neighbours whose sizes are not consecutive.
fn predict(stacks: &[Stack]) -> Vec<u32> {
    MODEL_CALLS.fetch_add(1, Relaxed);
    let gaps = |stack: &Stack| stack.0.windows(2).filter(|two| two[0].abs_diff(two[1]) > 1).count();
    stacks.iter().map(|stack| gaps(stack) as u32).collect()
}

#[derive(Default)]
struct Batches {
    /// The nodes that have no estimate yet, with their costs, and their states in the same order.
    new_nodes: Vec<(NodeId, u32)>,
    new_states: Vec<Stack>,
    /// Ordered by cost plus estimate, and then by estimate.
    estimated: BTreeSet<(u32, u32, NodeId)>,
    best: VecDeque<NodeId>,
}

impl Frontier<Stack> for Batches {
    fn push(&mut self, id: NodeId, node: &Node<'_, Stack>) {
        self.new_nodes.push((id, node.cost()));
        self.new_states.push(node.state().clone());
    }

    fn pop(&mut self) -> Option<NodeId> {
        if self.best.is_empty() {
            let estimates = predict(&std::mem::take(&mut self.new_states));
            for ((id, cost), estimate) in self.new_nodes.drain(..).zip(estimates) {
                self.estimated.insert((cost + estimate, estimate, id));
            }
            let best = (0..32).map_while(|_| self.estimated.pop_first());
            self.best.extend(best.map(|(_, _, id)| id));
        }
        self.best.pop_front()
    }

    fn clear(&mut self) {
        *self = Batches::default();
    }
}

fn main() -> Result<(), Stop> {
    let start = Stack([6, 11, 2, 8, 0, 4, 9, 1, 7, 3, 10, 5]);
    let mut solver = start.search().custom_frontier(Batches::default());
    let plan = solver.solve()?;
    println!("The flips {:?} give {:?}.", plan.actions(), plan.states()[plan.depth()].0);
    println!("{} nodes took {MODEL_CALLS:?} calls of the model.", solver.stats().added);
    Ok(())
}
