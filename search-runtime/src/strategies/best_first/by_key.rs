//! Orders that the user supplies.

use super::BestFirstEngine;
use crate::engine::{OpenList, Priority};
use crate::frontier::{Frontier, MinHeap};
use crate::problem::{Aim, Limit, Link, Node, Problem, Storage};
use crate::solver::{Solver, SolverBuilder, Strategy};
use crate::store::table::{Lookup, NodeId};
use crate::store::{Budget, Path};
use core::marker::PhantomData;

/// The strategy of [`best_first`](SolverBuilder::best_first), with its key
/// function and the key's type.
#[derive(Clone, Copy, Debug)]
pub struct BestFirst<F, K>(PhantomData<(F, K)>);

/// The strategy of [`custom_frontier`](SolverBuilder::custom_frontier).
#[derive(Clone, Copy, Debug)]
pub struct CustomFrontier<F>(PhantomData<F>);

markers!([F K] BestFirst<F, K>: Exhaustive Observable);
markers!([F] CustomFrontier<F>: Exhaustive Observable);

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, F, K: Ord, Q: Aim<P>>
    Strategy<'c, P, M, T, Q> for BestFirst<F, K>
where
    F: FnMut(&Node<'_, P>) -> K,
{
    runs_on!(BestFirstEngine<P, ByKey<F, K>, M, T>);
}

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, F: Frontier<P>, Q: Aim<P>>
    Strategy<'c, P, M, T, Q> for CustomFrontier<F>
{
    runs_on!(BestFirstEngine<P, Custom<F>, M, T>);
}

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, O, Q: Aim<P>>
    SolverBuilder<'c, P, M, T, O, Q>
{
    /// Expands the node with the least `key` first, and the oldest on a tie.
    /// Of the paths to one state it keeps the cheapest, whatever their keys, so a key
    /// that reads a summary needs a `prefer` on that summary.
    pub fn best_first<F, K>(self, key: F) -> Solver<'c, P, BestFirst<F, K>, M, T, O, Q>
    where
        F: FnMut(&Node<'_, P>) -> K,
        K: Ord,
    {
        self.build(|table| BestFirstEngine::new(ByKey::new(key), table))
    }

    /// Expands nodes in the order that a [`Frontier`] of your own gives. Of
    /// the paths to one state it keeps the cheapest.
    pub fn custom_frontier<F: Frontier<P>>(
        self,
        mut frontier: F,
    ) -> Solver<'c, P, CustomFrontier<F>, M, T, O, Q> {
        frontier.clear();
        self.build(|table| BestFirstEngine::new(Custom(frontier), table))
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

impl<P: Problem, F: FnMut(&Node<'_, P>) -> K, K: Ord> OpenList<P> for ByKey<F, K> {
    const READS_DEPTH: bool = true;

    #[inline]
    fn push<M: Storage<P>, Q: Aim<P>>(
        &mut self,
        link: Link,
        _: Priority<P::Cost>,
        path: &Path<'_, '_, P, M, Q>,
    ) {
        self.heap.push((path.with_node(&mut self.key), link));
    }

    #[inline]
    fn pop(&mut self) -> Option<Link> {
        self.heap.pop().map(|entry| entry.1)
    }

    memory_of!(heap);
}

#[derive(Clone)]
pub struct Custom<F>(F);

impl<P: Problem, F: Frontier<P>> OpenList<P> for Custom<F> {
    const READS_DEPTH: bool = true;
    const IS_CUSTOM: bool = true;

    #[inline]
    fn push<M: Storage<P>, Q: Aim<P>>(
        &mut self,
        link: Link,
        _: Priority<P::Cost>,
        path: &Path<'_, '_, P, M, Q>,
    ) {
        path.with_node(|node| self.0.push(NodeId(link), node));
    }

    #[inline]
    fn pop(&mut self) -> Option<Link> {
        self.0.pop().map(|NodeId(link)| link)
    }

    fn reserve(&mut self, _: usize, _: &mut Budget) -> Result<(), Limit> {
        Ok(())
    }

    fn release(&mut self) {}

    fn bytes(&self) -> usize {
        self.0.bytes()
    }

    fn clear(&mut self) {
        self.0.clear();
    }
}
