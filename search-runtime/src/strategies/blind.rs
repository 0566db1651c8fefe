//! Breadth-first and depth-first search.

use crate::engine::{Discipline, Graph, Order, Weight};
use crate::problem::{Aim, Limit, Link, Node, Problem, Storage};
use crate::solver::{Solver, SolverBuilder};
use crate::store::table::Lookup;
use crate::store::{Budget, Tree, bytes_of};
use alloc::vec::Vec;

strategy!(BreadthFirst, "breadth_first", Graph<P, Oldest, M, T>, is Exhaustive Observable);
strategy!(DepthFirst, "depth_first", Graph<P, Newest, M, T>, is Exhaustive Observable);

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, O, Q: Aim<P>>
    SolverBuilder<'c, P, M, T, O, Q>
{
    /// Finds solutions in order of their number of steps, whatever they cost.
    /// Each state is expanded once, unless a bound or a `prefer` makes another
    /// path to it matter. A goal is noticed as soon as it is generated.
    pub fn breadth_first(self) -> Solver<'c, P, BreadthFirst, M, T, O, Q> {
        self.build(|table| Graph::new(Oldest::default(), table))
    }

    /// Follows the first successor as far as it leads before it tries the
    /// next. It finds some solution if the space is finite or bounded. Each
    /// state is expanded once, unless a bound or a `prefer` makes another path
    /// to it matter. Such paths wait until no new state is left.
    pub fn depth_first(self) -> Solver<'c, P, DepthFirst, M, T, O, Q> {
        self.build(|table| Graph::new(Newest::default(), table))
    }
}

/// The tree is the queue: its nodes are in order of creation already.
#[derive(Clone, Default)]
pub struct Oldest {
    pub(crate) next: Link,
}

impl<P: Problem> Order<P> for Oldest {
    const DISCIPLINE: Discipline = Discipline::Breadth;

    #[inline(always)]
    fn push(&mut self, _: Link, _: &Node<'_, P>, _: Weight<P::Cost>) -> bool {
        true
    }

    #[inline(always)]
    fn pop<M: Storage<P>>(&mut self, tree: &Tree<P, M>) -> Option<Link> {
        let link = (self.next < tree.len()).then_some(self.next)?;
        self.next += 1;
        Some(link)
    }

    fn make_room(&mut self, _: &mut Budget) -> Result<(), Limit> {
        Ok(())
    }

    fn bytes(&self) -> usize {
        0
    }

    fn clear(&mut self) {
        self.next = 0;
    }

    fn release(&mut self) {}
}

#[derive(Clone, Default)]
pub struct Newest(Vec<Link>);

impl<P: Problem> Order<P> for Newest {
    const DISCIPLINE: Discipline = Discipline::Depth;

    #[inline(always)]
    fn push(&mut self, link: Link, _: &Node<'_, P>, _: Weight<P::Cost>) -> bool {
        self.0.push(link);
        self.0.len() < self.0.capacity()
    }

    #[inline(always)]
    fn pop<M: Storage<P>>(&mut self, _: &Tree<P, M>) -> Option<Link> {
        self.0.pop()
    }

    fn make_room(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        budget.room_for(&mut self.0, 1)
    }

    fn bytes(&self) -> usize {
        bytes_of(&self.0)
    }

    fn clear(&mut self) {
        self.0.clear();
    }

    fn release(&mut self) {
        self.0 = Vec::new();
    }
}
