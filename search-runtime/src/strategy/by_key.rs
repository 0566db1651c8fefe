//! Orders that the user supplies.

use super::Strategy;
use crate::engine::{Graph, Order, Weight};
use crate::frontier::MinHeap;
use crate::frontier::Popped;
use crate::memory::Budget;
use crate::table::Lookup;
use crate::tree::Link;
use crate::{Frontier, Limit, Node, NodeId, Problem, Solver, SolverBuilder, Storage};
use std::marker::PhantomData;

/// The strategy of [`best_first`](SolverBuilder::best_first), with its key
/// function and the key's type.
#[derive(Clone, Copy, Debug)]
pub struct BestFirst<F, K>(PhantomData<(F, K)>);

/// The strategy of [`custom_frontier`](SolverBuilder::custom_frontier).
#[derive(Clone, Copy, Debug)]
pub struct CustomFrontier<F>(PhantomData<F>);

markers!([F K] BestFirst<F, K>: Exhaustive Observable);
markers!([F] CustomFrontier<F>: Exhaustive Observable);

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, F, K: Ord> Strategy<'c, P, M, T>
    for BestFirst<F, K>
where
    F: FnMut(&Node<'_, P>) -> K,
{
    type Engine = Graph<P, ByKey<F, K>, M, T>;
}

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, F: Frontier<P>> Strategy<'c, P, M, T>
    for CustomFrontier<F>
{
    type Engine = Graph<P, Custom<F>, M, T>;
}

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, O> SolverBuilder<'c, P, M, T, O> {
    /// Expands the node with the least `key` first, and the oldest on a tie.
    /// Of the paths to one state it keeps the cheapest, whatever their keys.
    pub fn best_first<F, K>(self, key: F) -> Solver<'c, P, BestFirst<F, K>, M, T, O>
    where
        F: FnMut(&Node<'_, P>) -> K,
        K: Ord,
    {
        self.build(|table| Graph::new(ByKey::new(key), table))
    }

    /// Expands nodes in the order that a [`Frontier`] of your own gives. Of
    /// the paths to one state it keeps the cheapest.
    pub fn custom_frontier<F: Frontier<P>>(
        self,
        mut frontier: F,
    ) -> Solver<'c, P, CustomFrontier<F>, M, T, O> {
        frontier.clear();
        self.build(|table| Graph::new(Custom(frontier), table))
    }
}

#[derive(Clone)]
pub struct ByKey<F, K> {
    key: F,
    heap: MinHeap<(K, Link)>,
}

impl<F, K: Ord> ByKey<F, K> {
    pub(crate) fn new(key: F) -> Self {
        Self { key, heap: MinHeap::default() }
    }
}

impl<P: Problem, F: FnMut(&Node<'_, P>) -> K, K: Ord> Order<P> for ByKey<F, K> {
    const READS_DEPTH: bool = true;

    #[inline(always)]
    fn push(&mut self, node: &Node<'_, P>, _: Weight<P::Cost>) -> bool {
        self.heap.push(((self.key)(node), node.link()))
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<Popped> {
        let (_, link) = self.heap.pop()?;
        Some(Popped::before(link, self.heap.peek().map(|next| next.1)))
    }

    fn make_room(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        self.heap.make_room(budget)
    }

    fn bytes(&self) -> usize {
        self.heap.bytes()
    }

    fn clear(&mut self) {
        self.heap.clear();
    }
}

#[derive(Clone)]
pub struct Custom<F>(F);

impl<P: Problem, F: Frontier<P>> Order<P> for Custom<F> {
    const READS_DEPTH: bool = true;
    const UNTRUSTED: bool = true;

    /// Claims room unless the frontier grew, which the memory limit must see.
    #[inline(always)]
    fn push(&mut self, node: &Node<'_, P>, _: Weight<P::Cost>) -> bool {
        let before = self.0.bytes();
        self.0.push(NodeId(node.link()), node);
        self.0.bytes() <= before
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<Popped> {
        self.0.pop().map(|NodeId(link)| Popped::before(link, None))
    }

    fn bytes(&self) -> usize {
        self.0.bytes()
    }

    fn clear(&mut self) {
        self.0.clear();
    }
}
