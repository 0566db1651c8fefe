//! What a strategy needs in order to be searched in layers.

use crate::engine::{Ceiling, Discipline, Order, Role, Weight};
use crate::problem::arithmetic::is_beyond;
use crate::problem::{Cost, Invalid, Link, Node, Problem};
use crate::strategies::{ByScore, Oldest, forwards_to};
use serde::{Deserialize, Serialize};

/// A depth or a score, whichever the strategy orders by; the other is zero.
#[derive(Clone, Copy, PartialEq, PartialOrd, Serialize, Deserialize)]
pub(super) struct Layer<C> {
    pub depth: u32,
    pub score: C,
}

impl<C: Cost> Layer<C> {
    pub fn at(depth: u32) -> Self {
        Self { depth, score: C::ZERO }
    }

    #[inline(always)]
    pub fn of<P: Problem<Cost = C>, R: Order<P>>(node: &Node<'_, P>) -> Self {
        match (!R::DISCIPLINE.is_best_first(), R::DISCIPLINE.is_informed()) {
            (true, _) => Self::at(node.depth() as u32),
            (false, true) => Self { depth: 0, score: node.score().unwrap_or(node.cost()) },
            (false, false) => Self { depth: 0, score: node.cost() },
        }
    }

    #[inline(always)]
    pub fn is_within<P: Problem<Cost = C>>(self, bound: Self) -> bool {
        self.depth <= bound.depth && !is_beyond::<P>(self.score, bound.score)
    }
}

/// An order that can take back the node that it has just given.
pub trait Layered<P: Problem>: Order<P> + Clone + Send {
    /// Tells whether another node would fit.
    fn put_back(&mut self, link: Link, node: &Node<'_, P>) -> bool;

    /// Lets a beam give the nodes of this depth.
    fn open_layer(&mut self, _depth: u32) {}

    /// The depth of a beam's next node, which it must not choose yet.
    fn least_depth(&self) -> Option<u32> {
        None
    }
}

impl<P: Problem> Layered<P> for Oldest {
    fn put_back(&mut self, link: Link, _: &Node<'_, P>) -> bool {
        self.next = link;
        true
    }
}

impl<P: Problem<Cost: Send>, const INFORMED: bool> Layered<P> for ByScore<P, INFORMED> {
    fn put_back(&mut self, link: Link, node: &Node<'_, P>) -> bool {
        let estimate = if INFORMED { node.estimate() } else { Cost::ZERO };
        self.push(link, node, Weight { estimate, score: Layer::of::<P, Self>(node).score })
    }
}

/// The methods by which a beam keeps to its width.
macro_rules! forwards_width_to {
    ($inner:tt) => {
        #[inline(always)]
        fn is_stalled(&self) -> bool {
            self.$inner.is_stalled()
        }

        #[inline(always)]
        fn has_place_for(&mut self, weight: Weight<P::Cost>) -> bool {
            self.$inner.has_place_for(weight)
        }

        #[inline(always)]
        fn keeps_last(&mut self) -> bool {
            self.$inner.keeps_last()
        }

        fn best_left_out(&self) -> Option<P::Cost> {
            self.$inner.best_left_out()
        }

        fn next_iteration(&mut self) -> bool {
            self.$inner.next_iteration()
        }

        fn check_settings(&self) -> Result<(), Invalid> {
            self.$inner.check_settings()
        }
    };
}

pub(super) use forwards_width_to;

/// The order `R`, over one worker's states.
#[derive(Clone)]
pub struct Owned<R>(pub R);

impl<P: Problem, R: Order<P>> Order<P> for Owned<R> {
    const DISCIPLINE: Discipline = R::DISCIPLINE;
    const ROLE: Role = Role::Shard;
    const CEILING: Ceiling = R::CEILING;

    forwards_to!(0);
    forwards_width_to!(0);
}
