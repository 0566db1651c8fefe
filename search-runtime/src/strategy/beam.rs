//! Beam search: the best few nodes of each depth.

use crate::cost::Ordered;
use crate::engine::{Ceiling, Graph, Order, Proof, Weight};
use crate::frontier::MinHeap;
use crate::frontier::Popped;
use crate::memory::Budget;
use crate::table::Lookup;
use crate::tree::Link;
use crate::{Cost, Invalid, Limit, Node, Problem, Solver, SolverBuilder, Storage};

strategy!(Beam, "beam", Graph<P, Layers<P::Cost, false>, M, T>, is Observable);
strategy!(AnytimeBeam, "anytime_beam", Graph<P, Layers<P::Cost, true>, M, T>, is Observable);

impl<'c, P: Problem + 'c, M: Storage<P>, T: Lookup<P>, O> SolverBuilder<'c, P, M, T, O> {
    /// Expands, at each depth, only the `width` nodes with the least cost plus
    /// estimate. It may miss every solution, and then ends with
    /// [`Stop::CutOff`](crate::Stop::CutOff). `width` must be at least 1.
    pub fn beam(self, width: usize) -> Solver<'c, P, Beam, M, T, O> {
        self.build(|table| Graph::new(Layers::new(width), table))
    }

    /// Repeats beam search from `first_width`, doubling it until a pass leaves
    /// nothing out. Each solution is cheaper than the last. Once the search is
    /// exhausted, [`last_solution`](Solver::last_solution) is proven optimal.
    pub fn anytime_beam(self, first_width: usize) -> Solver<'c, P, AnytimeBeam, M, T, O> {
        self.build(|table| Graph::new(Layers::new(first_width), table))
    }
}

#[derive(Clone)]
pub struct Layers<C, const WIDENS: bool> {
    /// By depth, score, estimate and age.
    heap: MinHeap<(u32, Ordered<C>, Ordered<C>, Link)>,
    first_width: usize,
    width: usize,
    depth: usize,
    kept: usize,
    has_dropped: bool,
}

impl<C: Cost, const WIDENS: bool> Layers<C, WIDENS> {
    fn new(width: usize) -> Self {
        Self {
            heap: MinHeap::default(),
            first_width: width,
            width,
            depth: 0,
            kept: 0,
            has_dropped: false,
        }
    }

    fn begin_pass(&mut self, width: usize) {
        (self.width, self.depth, self.kept, self.has_dropped) = (width, 0, 0, false);
    }
}

impl<P: Problem, const WIDENS: bool> Order<P> for Layers<P::Cost, WIDENS> {
    const INFORMED: bool = true;
    const SHEDS: bool = true;
    const READS_DEPTH: bool = true;
    const ITERATES: bool = WIDENS;
    const CEILING: Ceiling = if WIDENS { Ceiling::OnlyBetter } else { Ceiling::None };
    const PROOF: Proof = Proof::FromFrontier;

    fn push(&mut self, node: &Node<'_, P>, weight: Weight<P::Cost>) -> bool {
        self.heap.push((
            node.depth() as u32,
            Ordered(weight.score),
            Ordered(weight.estimate),
            node.link(),
        ))
    }

    fn pop(&mut self) -> Option<Popped> {
        self.heap.pop().map(|key| Popped::before(key.3, None))
    }

    fn keeps(&mut self, node: &Node<'_, P>) -> bool {
        if node.depth() != self.depth {
            (self.depth, self.kept) = (node.depth(), 0);
        }
        self.kept += 1;
        self.has_dropped |= self.kept > self.width;
        self.kept <= self.width
    }

    fn next_iteration(&mut self) -> bool {
        let goes_on = WIDENS && self.has_dropped;
        self.begin_pass(self.width.saturating_mul(2));
        goes_on
    }

    fn check_settings(&self) -> Result<(), Invalid> {
        (self.width > 0).then_some(()).ok_or(Invalid::Setting("a beam's width must be at least 1"))
    }

    fn make_room(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        self.heap.make_room(budget)
    }

    fn bytes(&self) -> usize {
        self.heap.bytes()
    }

    fn clear(&mut self) {
        self.heap.clear();
        self.begin_pass(self.first_width);
    }
}
