//! Shortest routes in a DIMACS graph.

use crate::input::{InputError, Piece, Source};
use search_runtime::Search;

/// A graph may have this many nodes more than its file has bytes.
const SPARE_NODES: usize = 1 << 20;

/// The arcs that leave each node, stored one node after another.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Network<A = (Junction, u32)> {
    first: Vec<u32>,
    arcs: Vec<A>,
}

impl<A> Network<A> {
    /// `arcs` are pairs of a node below `nodes` and an arc that leaves it.
    pub fn new(nodes: usize, mut arcs: Vec<(u32, A)>) -> Self {
        arcs.sort_by_key(|arc| arc.0);
        let first = (0..=nodes)
            .map(|node| arcs.partition_point(|arc| (arc.0 as usize) < node) as u32)
            .collect();
        Self { first, arcs: arcs.into_iter().map(|arc| arc.1).collect() }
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

/// Reads `c` comments, `p sp nodes arcs`, and arcs `a from to length`.
pub fn read_network(source: &Source) -> Result<Network, InputError> {
    let is_comment = |line: &Piece<'_>| line.text.starts_with(['c', 'C']);
    let mut lines = source.lines().filter(|line| !is_comment(line));
    let header = lines.next().ok_or_else(|| source.ends_early("the line `p sp nodes arcs`"))?;
    let (nodes, count) = match header.words().collect::<Vec<_>>()[..] {
        [p, sp, nodes, arcs] if p.is("p") && sp.is("sp") => (
            nodes.number("the number of nodes", 1, u32::MAX)?,
            arcs.number("the number of arcs", 0, u32::MAX as usize)?,
        ),
        _ => return Err(header.expected("`p sp nodes arcs`")),
    };
    if nodes as usize > source.size() + SPARE_NODES {
        return Err(header.error(format!("{nodes} nodes are more than this file could connect")));
    }
    let mut arcs = Vec::new();
    for line in lines {
        let mut words = line.words();
        let [Some(a), Some(from), Some(to), Some(length), None] =
            std::array::from_fn(|_| words.next())
        else {
            return Err(line.expected("`a from to length`"));
        };
        if !a.is("a") {
            return Err(line.expected("`a from to length`"));
        }
        if arcs.len() == count {
            return Err(line.error(format!(
                "there are more arcs than the {count} that line {} announces",
                header.line
            )));
        }
        let (from, to) = (from.number("a node", 1, nodes)?, to.number("a node", 1, nodes)?);
        arcs.push((from - 1, (Junction(to - 1), length.number("a length", 0, u32::MAX)?)));
    }
    if arcs.len() < count {
        return Err(source.ends_early(format!("arc {} of {count}", arcs.len() + 1)));
    }
    Ok(Network::new(nodes as usize, arcs))
}
