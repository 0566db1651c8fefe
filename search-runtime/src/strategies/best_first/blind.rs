//! The open lists that ignore costs: first in first out, and last in first out.

use super::BestFirstEngine;
use crate::engine::{Duplicates, OpenList, Options, Priority, Rules};
use crate::frontier::MinHeap;
use crate::problem::arithmetic::Best;
use crate::problem::{Aim, Limit, Link, Problem, Storage, prefers};
use crate::solver::{Solver, SolverBuilder};
use crate::store::table::Lookup;
use crate::store::{Budget, Path, bytes_of};
use alloc::vec::Vec;

strategy!(DepthFirst, "depth_first", BestFirstEngine<P, Lifo<P>, M, T>, is Exhaustive Observable);

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, O, Q: Aim<P>>
    SolverBuilder<'c, P, M, T, O, Q>
{
    /// Follows the first successor as far as it leads before it tries the
    /// next. It finds some solution if the space is finite or bounded. Each
    /// state is expanded once, unless a bound or a `prefer` makes another path
    /// to it matter. Such paths wait until no new state is left.
    pub fn depth_first(self) -> Solver<'c, P, DepthFirst, M, T, O, Q> {
        self.build(|table| BestFirstEngine::new(Lifo::default(), table))
    }
}

/// Whether a search that ignores costs must still keep the cheapest path to each state.
fn needs_costs<P: Problem>(options: &Options<P::Cost>) -> bool {
    prefers::<P>() || options.is_exhaustive || options.max_cost.is_some()
}

/// The oldest node first. Nodes are pushed in the order of their links, so a range holds them.
#[derive(Clone, Default)]
pub struct Fifo {
    pub(crate) next: Link,
    end: Link,
}

impl<P: Problem> OpenList<P> for Fifo {
    const FINDS_CHEAPEST_FIRST: bool = P::UNIFORM_COST;
    const READS_DEPTH: bool = true;

    fn rules(options: &Options<P::Cost>) -> Rules {
        // With uniform costs the first path is the cheapest. Otherwise a cheaper path may be
        // longer, and must not displace a shorter one.
        let by_depth = !P::UNIFORM_COST && needs_costs::<P>(options);
        let rules = Rules::cheapest::<P>(options, Duplicates::AtGeneration);
        Rules { by_cost: by_depth || P::UNIFORM_COST, by_depth, ..rules }
    }

    #[inline]
    fn push<M: Storage<P>, Q: Aim<P>>(
        &mut self,
        link: Link,
        _: Priority<P::Cost>,
        _: &Path<'_, '_, P, M, Q>,
    ) {
        if self.next == self.end {
            self.next = link;
        }
        self.end = link + 1;
    }

    #[inline]
    fn pop(&mut self) -> Option<Link> {
        let link = (self.next < self.end).then_some(self.next)?;
        self.next += 1;
        Some(link)
    }

    fn reserve(&mut self, _: usize, _: &mut Budget) -> Result<(), Limit> {
        Ok(())
    }

    fn bytes(&self) -> usize {
        0
    }

    fn clear(&mut self) {
        *self = Self::default();
    }

    fn release(&mut self) {}
}

/// The children of the newest node first, in the order of the successor hook.
#[derive(Clone)]
pub struct Lifo<P: Problem> {
    stack: Vec<Link>,
    /// The nodes above this height were pushed since the last pop, and have yet to be reversed.
    ordered: usize,
    postponed: Postponed<P>,
}

impl<P: Problem> Default for Lifo<P> {
    fn default() -> Self {
        Self { stack: Vec::new(), ordered: 0, postponed: Postponed::default() }
    }
}

impl<P: Problem> OpenList<P> for Lifo<P> {
    const POSTPONES: bool = true;

    fn rules(options: &Options<P::Cost>) -> Rules {
        let by_cost = needs_costs::<P>(options) || (P::UNIFORM_COST && options.max_depth.is_some());
        // In true depth-first order, a state that is met again deeper down is expanded there.
        Rules { by_cost, ..Rules::cheapest::<P>(options, Duplicates::AtExpansion) }
    }

    #[inline]
    fn push<M: Storage<P>, Q: Aim<P>>(
        &mut self,
        link: Link,
        _: Priority<P::Cost>,
        _: &Path<'_, '_, P, M, Q>,
    ) {
        self.stack.push(link);
    }

    fn postpone(&mut self, link: Link, cost: P::Cost, depth: u32) {
        self.postponed.push(link, cost, depth);
    }

    #[inline]
    fn pop(&mut self) -> Option<Link> {
        self.stack[self.ordered..].reverse();
        let link = self.stack.pop();
        self.ordered = self.stack.len();
        link.or_else(|| self.postponed.pop())
    }

    fn reserve(&mut self, more: usize, budget: &mut Budget) -> Result<(), Limit> {
        budget.room_for(&mut self.stack, more)?;
        self.postponed.reserve(more, budget)
    }

    fn bytes(&self) -> usize {
        bytes_of(&self.stack) + self.postponed.bytes()
    }

    fn clear(&mut self) {
        self.stack.clear();
        self.ordered = 0;
        self.postponed.clear();
    }

    fn release(&mut self) {
        *self = Self::default();
    }
}

/// Better paths to expanded states, which wait until no new state is left. In depth-first or
/// greedy order, each could otherwise set off a search of everything behind its state.
#[derive(Clone)]
pub(super) struct Postponed<P: Problem>(MinHeap<(Best<P>, u32, Link)>);

impl<P: Problem> Default for Postponed<P> {
    fn default() -> Self {
        Self(MinHeap::default())
    }
}

impl<P: Problem> Postponed<P> {
    pub fn push(&mut self, link: Link, cost: P::Cost, depth: u32) {
        self.0.push((Best(cost), depth, link));
    }

    pub fn pop(&mut self) -> Option<Link> {
        self.0.pop().map(|entry| entry.2)
    }

    pub fn reserve(&mut self, more: usize, budget: &mut Budget) -> Result<(), Limit> {
        self.0.reserve(more, budget)
    }

    pub fn bytes(&self) -> usize {
        self.0.bytes()
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }
}
