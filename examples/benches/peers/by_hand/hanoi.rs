//! Knows the number of states, so nothing ever grows.

use super::{huge_vec, trace};
use crate::support::table::Answer;
use search_examples::hanoi::Towers;

pub fn solve(discs: u32) -> Answer {
    let (states, solved) = (1_usize << (2 * discs), Towers::solved(discs));
    let mut seen = vec![0_u64; states.div_ceil(64)];
    // Each state with its parent's position. The list is the queue.
    let mut nodes: Vec<(Towers, u32)> = huge_vec(states);
    nodes.push((Towers(0), 0));
    seen[0] = 1;
    let mut next = 0;
    while nodes[next].0 != solved {
        nodes[next].0.moves(discs).for_each(|(_, towers)| {
            let (word, bit) = (&mut seen[towers.0 as usize / 64], 1 << (towers.0 % 64));
            if *word & bit == 0 {
                *word |= bit;
                nodes.push((towers, next as u32));
            }
        });
        next += 1;
    }
    (trace(next, |&node| (node != 0).then(|| nodes[node].1 as usize)) as f64, next as u64)
}
