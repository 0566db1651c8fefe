//! The bounds that `derive(Pack)` and `pack_as` put on generic and recursive types.

use renamed::{Pack, Search};
use std::collections::BTreeSet;
use std::marker::PhantomData;
use std::net::Ipv4Addr;

/// A number with a unit that is never stored.
#[derive(Pack)]
pub struct Id<U>(pub u32, pub PhantomData<U>);

/// Holds the unit only through another derived type.
#[derive(Pack)]
pub struct Team<U>(pub Id<U>, pub Vec<Id<U>>);

/// The rules of a game, which are not `Pack` themselves.
pub trait Game {
    /// One move.
    type Move;
}

/// Stores only an associated type.
#[derive(Pack)]
pub struct History<G: Game>(pub Vec<G::Move>, pub Option<<G as Game>::Move>);

/// Stores an associated type, and itself under both of its names.
#[derive(Pack)]
pub struct Variations<G: Game>(pub Vec<(G::Move, Variations<G>)>, pub Option<Box<Self>>);

/// Its field needs `Ord`, which the type does not declare.
#[derive(Pack)]
pub struct Bag<T>(pub BTreeSet<T>);

type Link<T> = Option<Box<Cell<T>>>;

/// Holds itself through an alias.
#[derive(Pack)]
pub struct Cell<T>(pub T, pub Link<T>);

/// Holds itself through a [`Forest`].
#[derive(Pack)]
pub struct Tree<T>(pub Option<T>, pub Forest<T>);

/// Holds itself through a [`Tree`].
#[derive(Pack)]
pub struct Forest<T>(pub Vec<Tree<T>>);

/// Holds itself through an alias, and its parameter only through another type.
#[derive(Pack)]
pub struct Chain<T: Pack>(pub Cell<T>, pub Onward<T>);

type Onward<T> = Vec<Chain<T>>;

/// Holds itself with its parameters swapped.
#[derive(Pack)]
pub struct Alternating<A, B>(pub A, pub Option<Box<Alternating<B, A>>>);

/// Has both derives, and converts a field of any type.
#[derive(Clone, Pack, Search)]
#[search(compact, successors = |at| [at.clone()])]
pub struct Host<A: Clone>(#[search(pack_as(u32))] pub A);

struct Chess;

impl Game for Chess {
    type Move = (u8, u8);
}

type Everything = (
    Team<Chess>,
    History<Chess>,
    Variations<Chess>,
    Bag<u8>,
    Chain<u8>,
    Forest<u8>,
    Alternating<u8, char>,
    Host<Ipv4Addr>,
);

// A circular or needless bound would fail to compile here.
const _: fn(&Everything, &mut renamed::Packer<'_>) = Pack::pack;

#[test]
fn a_generic_field_is_converted() {
    let host = Host(Ipv4Addr::new(10, 0, 0, 7));
    let solution = host.search().goal(|_| true).breadth_first().solve().unwrap();
    assert_eq!(solution.states()[0].0, host.0);
}
