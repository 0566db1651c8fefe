//! What a problem and a strategy need in order to be searched in layers.

use crate::engine::{Discipline, Order, Role, Weight};
use crate::problem::arithmetic::is_beyond;
use crate::problem::{Cost, Link, Node, Problem};
use crate::strategies::{ByScore, Oldest, forwards_to};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

/// A value that can cross to another worker.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be sent to another worker",
    label = "a cluster sends states, actions, costs and summaries",
    note = "add `#[derive(serde::Serialize, serde::Deserialize)]`, and hold nothing that is borrowed or not `Send`"
)]
pub trait Travels: Serialize + DeserializeOwned + Send {}

#[diagnostic::do_not_recommend]
impl<T: Serialize + DeserializeOwned + Send> Travels for T {}

/// A problem whose nodes can cross to another worker.
pub trait Portable:
    Problem<Action: Travels, Cost: Travels, Summary: Travels, Error: Send> + Travels
{
}

impl<P: Problem<Action: Travels, Cost: Travels, Summary: Travels, Error: Send> + Travels> Portable
    for P
{
}

/// A depth or a score, whichever the strategy orders by; the other is zero.
#[derive(Clone, Copy, PartialEq, PartialOrd, Serialize, Deserialize)]
pub(super) struct Layer<C> {
    depth: u32,
    pub score: C,
}

impl<C: Cost> Layer<C> {
    #[inline(always)]
    pub fn of<P: Problem<Cost = C>, R: Order<P>>(node: &Node<'_, P>) -> Self {
        match (R::DISCIPLINE.is_breadth(), R::DISCIPLINE.is_informed()) {
            (true, _) => Self { depth: node.depth() as u32, score: C::ZERO },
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
pub trait Layered<P: Problem>: Order<P> + Default + Send {
    /// Tells whether another node would fit.
    fn put_back(&mut self, link: Link, node: &Node<'_, P>) -> bool;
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

/// The order `R`, over one worker's states.
#[derive(Clone, Default)]
pub struct Owned<R>(pub R);

impl<P: Problem, R: Order<P>> Order<P> for Owned<R> {
    const DISCIPLINE: Discipline = R::DISCIPLINE;
    const ROLE: Role = Role::Shard;

    forwards_to!(0);
}
