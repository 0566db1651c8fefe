//! One worker's share of a beam (Kuroiwa and Beck, 2024): the best of its own states.

use super::layer::Layered;
use crate::engine::{Ceiling, Discipline, Order, Weight};
use crate::problem::{Invalid, Limit, Link, Node, Problem, Storage};
use crate::store::{Budget, Tree};
use crate::strategies::Layers;

/// Holds a layer back until the children from every worker have arrived.
#[derive(Clone)]
pub struct BeamShare<P: Problem> {
    layers: Layers<P, true>,
    /// The depth that all workers are expanding.
    due: u32,
    /// The depth of the layer that is being filled.
    filling: u32,
}

impl<P: Problem> BeamShare<P> {
    pub(super) fn new(whole: &Layers<P, true>, workers: usize) -> Self {
        let width = whole.first_width.div_ceil(workers.max(1));
        Self { layers: Layers::new(width), due: 0, filling: 0 }
    }
}

impl<P: Problem<Cost: Send>> Layered<P> for BeamShare<P> {
    fn put_back(&mut self, _: Link, _: &Node<'_, P>) -> bool {
        unreachable!("a beam gives no node before it is due")
    }

    fn open_layer(&mut self, depth: u32) {
        self.due = depth;
    }

    fn least_depth(&self) -> Option<u32> {
        let filling = (!self.layers.is_empty()).then_some(self.filling);
        if self.layers.is_mid_layer() { Some(self.due) } else { filling }
    }
}

impl<P: Problem> Order<P> for BeamShare<P> {
    const DISCIPLINE: Discipline = Discipline::Layers;
    const CEILING: Ceiling = Ceiling::OnlyBetter;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn push(&mut self, link: Link, node: &Node<'_, P>, weight: Weight<P::Cost>) -> bool {
        self.filling = node.depth() as u32;
        self.layers.push(link, node, weight)
    }

    fn pop<M: Storage<P>>(&mut self, tree: &Tree<P, M>) -> Option<Link> {
        (self.layers.is_mid_layer() || self.filling <= self.due).then(|| self.layers.pop(tree))?
    }

    fn make_room(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        self.layers.make_room(budget)
    }

    fn bytes(&self) -> usize {
        self.layers.bytes()
    }

    fn clear(&mut self) {
        self.layers.clear();
        (self.due, self.filling) = (0, 0);
    }

    fn release(&mut self) {
        self.layers.release();
    }

    super::layer::forwards_width_to!(layers);
}
