//! Dijkstra's algorithm through closures, with no derive, on a graph with ten arcs a node.

#[cfg(peer)]
use pathfinding::prelude::dijkstra;
#[cfg(not(peer))]
use search_runtime::closures::dijkstra;

const NODES: u32 = 40_009;

/// The head and the length of one of a node's arcs, both scattered by a multiplication.
fn arc(tail: u32, number: u32) -> (u32, u32) {
    let scattered = (tail * 10 + number).wrapping_mul(0x9E37_79B1);
    (scattered % NODES, 5 + (scattered >> 23))
}

fn main() {
    let arcs = |&tail: &u32| (0..10).map(move |number| arc(tail, number));
    let (_, length) = dijkstra(&1, arcs, |&node| node == NODES / 2).unwrap();
    println!("{length}");
}
