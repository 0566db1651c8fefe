//! Breadth-first and depth-first search.

use crate::engine::{Graph, Order, Proof, Weight};
use crate::frontier::Popped;
use crate::memory::{Budget, bytes_of};
use crate::table::Lookup;
use crate::tree::Link;
use crate::{Limit, Node, Problem, Solver, SolverBuilder, Storage};

strategy!(BreadthFirst, "breadth_first", Graph<P, Oldest, M, T>, is Exhaustive Observable);
strategy!(DepthFirst, "depth_first", Graph<P, Newest, M, T>, is Exhaustive Observable);

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, O> SolverBuilder<'c, P, M, T, O> {
    /// Finds solutions in order of their number of steps, whatever they cost.
    /// Each state is expanded once, unless a bound or a `prefer` makes another
    /// path to it matter.
    pub fn breadth_first(self) -> Solver<'c, P, BreadthFirst, M, T, O> {
        self.build(|table| Graph::new(Oldest::default(), table))
    }

    /// Follows the first successor as far as it leads before it tries the
    /// next. It finds some solution if the space is finite or bounded. Each
    /// state is expanded once, unless a bound or a `prefer` makes another path
    /// to it matter.
    pub fn depth_first(self) -> Solver<'c, P, DepthFirst, M, T, O> {
        self.build(|table| Graph::new(Newest::default(), table))
    }
}

/// The arena is the queue: its nodes are in order of creation already.
#[derive(Clone, Default)]
pub struct Oldest<const READS_DEPTH: bool = false> {
    pub(crate) next: Link,
    end: Link,
}

impl<P: Problem, const READS_DEPTH: bool> Order<P> for Oldest<READS_DEPTH> {
    const READS_DEPTH: bool = READS_DEPTH;
    const BY_COST: bool = false;
    const BY_DEPTH: bool = true;
    const PROOF: Proof = if P::UNIFORM_COST { Proof::FirstIsOptimal } else { Proof::None };

    #[inline(always)]
    fn push(&mut self, node: &Node<'_, P>, _: Weight<P::Cost>) -> bool {
        self.end = node.link() + 1;
        true
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<Popped> {
        let link = (self.next < self.end).then_some(self.next)?;
        self.next += 1;
        Some(Popped::before(link, None))
    }

    fn bytes(&self) -> usize {
        0
    }

    fn clear(&mut self) {
        *self = Self::default();
    }
}

#[derive(Clone, Default)]
pub struct Newest(Vec<Link>);

impl<P: Problem> Order<P> for Newest {
    const BY_COST: bool = false;
    // A state met again deeper down belongs there, in true depth-first order.
    const DEFERS: bool = true;
    const REVERSES: bool = true;

    #[inline(always)]
    fn push(&mut self, node: &Node<'_, P>, _: Weight<P::Cost>) -> bool {
        self.0.push(node.link());
        self.0.len() < self.0.capacity()
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<Popped> {
        self.0.pop().map(|link| Popped::before(link, None))
    }

    fn make_room(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        budget.room_for_one(&mut self.0)
    }

    fn bytes(&self) -> usize {
        bytes_of(&self.0)
    }

    fn clear(&mut self) {
        self.0.clear();
    }
}
