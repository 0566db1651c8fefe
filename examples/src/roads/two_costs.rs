//! Routes that trade one cost against another.

use super::{Junction, Network, TwoWay};
use search_runtime::{Search, SolverBuilder, Stop};

/// A network whose arcs have two costs.
#[derive(Clone, Debug)]
pub struct TwoCosts {
    /// Each arc's end and its two costs.
    pub arcs: Network<(Junction, [u32; 2])>,
    /// For each cost, the network and its reverse.
    halves: [(Network, Network); 2],
}

impl TwoCosts {
    /// The two networks must list the same arcs, and each node's in the same order.
    pub fn new(first: Network, second: Network) -> Result<Self, String> {
        if first.nodes() != second.nodes() {
            return Err(format!("the graphs have {} and {} nodes", first.nodes(), second.nodes()));
        }
        let mut arcs = Vec::new();
        for from in 0..first.nodes() as u32 {
            let (own, other) = (first.leaving(from), second.leaving(from));
            if !own.iter().map(|arc| arc.0).eq(other.iter().map(|arc| arc.0)) {
                return Err(format!(
                    "the graphs list different arcs out of node {:?}",
                    Junction(from)
                ));
            }
            arcs.extend(own.iter().zip(other).map(|(a, b)| (from, (a.0, [a.1, b.1]))));
        }
        let arcs = Network::new(first.nodes(), arcs);
        let both_ways = |network: Network| {
            let reversed = network.reversed();
            (network, reversed)
        };
        Ok(Self { arcs, halves: [first, second].map(both_ways) })
    }

    /// The least of each cost from every node to the target. `build` may set limits.
    pub fn outlook(
        &self,
        target: Junction,
        build: impl for<'c> Fn(SolverBuilder<'c, TwoWay>) -> SolverBuilder<'c, TwoWay>,
    ) -> Result<Outlook<'_>, Stop> {
        let mut remaining = vec![[u64::MAX; 2]; self.arcs.nodes()];
        for (which, (network, reversed)) in self.halves.iter().enumerate() {
            let table = build(TwoWay(target).search((network, reversed))).distances_back()?;
            for (node, costs) in (0..).zip(&mut remaining) {
                costs[which] =
                    table.get(&TwoWay(Junction(node)), &(network, reversed)).unwrap_or(u64::MAX);
            }
        }
        Ok(Outlook { arcs: &self.arcs, remaining, target, limit: u64::MAX })
    }
}

/// A target, and what it costs at least to get there.
#[derive(Clone, Debug)]
pub struct Outlook<'a> {
    /// The network.
    pub arcs: &'a Network<(Junction, [u32; 2])>,
    /// By node; the greatest number where there is no way.
    pub remaining: Vec<[u64; 2]>,
    /// The goal.
    pub target: Junction,
    /// The most that the second cost may sum to.
    pub limit: u64,
}

/// The end of a route. The first cost is the search's, and the second a summary.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Search)]
#[search(context = &Outlook<'_>, action = u32, cost = u64, successors = Self::roads)]
#[search(goal = |at, outlook| at.0 == outlook.target, heuristic = |at, outlook| at.remaining(outlook)[0])]
#[search(index = |at, _| at.0.0 as usize, index_len = |outlook| outlook.arcs.nodes())]
#[search(summary(
    second: u64,
    cached,
    step = |second, step, _| second + u64::from(*step.action),
    prefer = less,
    best_case = |second, at, outlook| at.at_best(*second, outlook),
))]
#[search(prune = |node, outlook| node.state().at_best(node.summary().second, outlook) > outlook.limit)]
pub struct Route(pub Junction);

impl Route {
    #[inline]
    fn roads(&self, outlook: &Outlook<'_>) -> impl Iterator<Item = (u32, Self, u64)> {
        outlook
            .arcs
            .leaving(self.0.0)
            .iter()
            .map(|&(to, [first, second])| (second, Self(to), first.into()))
    }

    #[inline]
    fn remaining(&self, outlook: &Outlook<'_>) -> [u64; 2] {
        outlook.remaining[self.0.0 as usize]
    }

    #[inline]
    fn at_best(&self, second: u64, outlook: &Outlook<'_>) -> u64 {
        second.saturating_add(self.remaining(outlook)[1])
    }
}

impl std::fmt::Debug for Route {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}
