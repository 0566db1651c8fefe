//! Two costs on Vermont's roads, beside BOA* (Hernández et al., 2020).
//!
//! Both get the same exact heuristics, built before the clock starts, and both
//! build their paths.

use crate::inputs;
use crate::support::table::{Answer, answer, measure};
use search_examples::roads::{Junction, Network, Outlook, Route, TwoCosts};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hint::black_box;

#[derive(Clone, Copy)]
pub struct Queries {
    /// How many nodes are nearer to the target than the start is.
    pub rank: usize,
    pub count: usize,
    /// An arc's second cost is between this percentage of its length and 200. A wider spread makes
    /// more labels.
    pub least_percent: u32,
    /// Whether each query wants one path under a limit, and not the whole front.
    pub is_limited: bool,
}

pub const NEAR: Queries = Queries { rank: 1500, count: 40, least_percent: 50, is_limited: false };
pub const FAR: Queries = Queries { rank: 85_000, count: 2, least_percent: 1, is_limited: false };
pub const LIMITED: Queries = Queries { count: 4, is_limited: true, ..FAR };

pub fn run(Queries { rank, count, least_percent, is_limited }: Queries, contender: &str) {
    let ((network, queries), mut rng) = (inputs::roads(), fastrand::Rng::with_seed(2));
    let arcs = (0..network.nodes() as u32)
        .flat_map(|from| network.leaving(from).iter().map(move |arc| (from, *arc)));
    let second = arcs
        .map(|(from, (to, length))| (from, (to, length * rng.u32(least_percent..200) / 100)))
        .collect();
    let second = Network::new(network.nodes(), second);
    let costs = TwoCosts::new(network, second).expect("the arcs are the same");
    let query = |&(_, target): &(Junction, Junction)| {
        let mut outlook = costs.outlook(target, |query| query).expect("the map is indexed");
        let mut nodes: Vec<usize> = (0..outlook.remaining.len())
            .filter(|&node| outlook.remaining[node][0] != u64::MAX)
            .collect();
        nodes.sort_by_key(|&node| outlook.remaining[node][0]);
        let start = *nodes.get(rank)?;
        if is_limited {
            outlook.limit = outlook.remaining[start][1] * 102 / 100;
        }
        Some((Junction(start as u32), outlook))
    };
    let queries: Vec<_> = queries.iter().filter_map(query).take(count).collect();
    measure(&queries, |(start, outlook)| {
        let solver = &mut Route(*start).search(outlook).astar();
        match contender {
            "derive" if is_limited => answer(solver, |cost| cost as f64),
            "derive" => {
                let front = black_box(solver.pareto()).expect("nothing limits it");
                (front.iter().map(|route| route.cost() as f64).sum(), solver.stats().expanded)
            }
            _ => boa_star(*start, outlook, is_limited),
        }
    });
}

fn boa_star(start: Junction, outlook: &Outlook<'_>, stops_at_first: bool) -> Answer {
    let remaining = &outlook.remaining;
    // For each node, the least second cost that it has been expanded with.
    let mut least = vec![u64::MAX; remaining.len()];
    let mut limit = outlook.limit.saturating_add(1);
    let (mut labels, mut sum) = (Vec::<(u32, u32)>::new(), 0.0);
    let mut open = BinaryHeap::from([Reverse((remaining[start.0 as usize], start.0, u32::MAX))]);
    while let Some(Reverse((scores, node, parent))) = open.pop() {
        let [first, second] = [0, 1].map(|which| scores[which] - remaining[node as usize][which]);
        if second >= least[node as usize] || scores[1] >= limit {
            continue;
        }
        least[node as usize] = second;
        labels.push((node, parent));
        if node == outlook.target.0 {
            let lineage =
                std::iter::successors(labels.last(), |label| labels.get(label.1 as usize));
            black_box(lineage.map(|label| label.0).collect::<Vec<_>>());
            (sum, limit) = (sum + first as f64, second);
            if stops_at_first {
                break;
            }
            continue;
        }
        for &(Junction(to), steps) in outlook.arcs.leaving(node) {
            let (second, rest) = (second + u64::from(steps[1]), remaining[to as usize]);
            if second < least[to as usize] && second.saturating_add(rest[1]) < limit {
                let scores = [first + u64::from(steps[0]) + rest[0], second + rest[1]];
                open.push(Reverse((scores, to, labels.len() as u32 - 1)));
            }
        }
    }
    (sum, labels.len() as u64)
}
