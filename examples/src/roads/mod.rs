//! Shortest routes in a DIMACS graph.

mod read;
mod two_costs;

pub use read::{read_network, read_queries};
pub use two_costs::{Outlook, Route, TwoCosts};

use search_runtime::Search;
use std::collections::TryReserveError;

/// The arcs that leave each node, stored one node after another.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Network<A = (Junction, u32)> {
    first: Vec<u32>,
    arcs: Vec<A>,
}

impl<A: Copy> Network<A> {
    /// `arcs` are pairs of a node below `nodes` and an arc that leaves it.
    pub fn new(nodes: usize, arcs: Vec<(u32, A)>) -> Self {
        Self::try_new(nodes, &arcs).expect("there is memory for the network")
    }

    /// Like [`new`](Self::new), unless the system refuses the memory.
    pub fn try_new(nodes: usize, pairs: &[(u32, A)]) -> Result<Self, TryReserveError> {
        let (mut first, mut arcs) = (Vec::new(), Vec::new());
        first.try_reserve_exact(nodes + 1)?;
        arcs.try_reserve_exact(pairs.len())?;
        // A counting sort. `first` holds the end of each node's arcs until they are placed.
        first.resize(nodes + 1, 0_u32);
        pairs.iter().for_each(|&(from, _)| first[from as usize] += 1);
        (0..nodes).for_each(|node| first[node + 1] += first[node]);
        arcs.extend(pairs.iter().map(|&(_, arc)| arc));
        for &(from, arc) in pairs.iter().rev() {
            first[from as usize] -= 1;
            arcs[first[from as usize] as usize] = arc;
        }
        Ok(Self { first, arcs })
    }

    /// The number of nodes.
    #[inline]
    pub fn nodes(&self) -> usize {
        self.first.len() - 1
    }

    /// The arcs that leave a node.
    #[inline]
    pub fn leaving(&self, node: u32) -> &[A] {
        &self.arcs[self.first[node as usize] as usize..self.first[node as usize + 1] as usize]
    }
}

impl Network {
    /// The same arcs, each turned round.
    pub fn reversed(&self) -> Self {
        let turned = |from: u32| {
            self.leaving(from).iter().map(move |&(to, length)| (to.0, (Junction(from), length)))
        };
        Self::new(self.nodes(), (0..self.nodes() as u32).flat_map(turned).collect())
    }
}

/// A node of a network that can also be searched backwards, for tables and
/// landmarks. The context is the network and its reverse.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Search)]
#[search(context = (&Network, &Network), cost = u64)]
#[search(successors = |at, (network, _)| at.0.roads(network).map(|(to, length)| (Self(to), length)))]
#[search(predecessors = |at, (_, reversed)| at.0.roads(reversed).map(|(to, length)| (Self(to), length)))]
#[search(index = |at, _| at.0.0 as usize, index_len = |(network, _)| network.nodes())]
pub struct TwoWay(pub Junction);

impl std::fmt::Debug for TwoWay {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}

/// A node, numbered from 0. The context is the network and the target.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Search)]
#[search(context = (&Network, Junction), cost = u64, goal = |junction, (_, target)| junction == target)]
#[search(successors = |junction, (network, _)| junction.roads(network))]
#[search(index = |junction, _| junction.0 as usize, index_len = |(network, _)| network.nodes())]
pub struct Junction(pub u32);

impl Junction {
    /// The nodes one arc away, with the arcs' lengths.
    #[inline]
    pub fn roads(self, network: &Network) -> impl Iterator<Item = (Self, u64)> {
        network.leaving(self.0).iter().map(|&(to, length)| (to, length.into()))
    }
}

/// Its number in the file.
impl std::fmt::Debug for Junction {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}", u64::from(self.0) + 1)
    }
}
