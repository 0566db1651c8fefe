//! Knows that distances fit 32 bits.

use super::trace;
use crate::works::Answer;
use search_examples::roads::{Junction, Network};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

#[derive(Default)]
pub struct Solver {
    /// Distance and parent.
    slots: Vec<(u32, u32)>,
    heap: BinaryHeap<Reverse<u64>>,
}

impl Solver {
    pub fn solve(&mut self, network: &Network, start: Junction, target: Junction) -> Answer {
        // On queries this long, clearing is quicker than stamping.
        self.slots.clear();
        self.slots.resize(network.nodes(), (u32::MAX, 0));
        self.heap.clear();
        let (slots, heap, mut expanded) = (&mut self.slots[..], &mut self.heap, 0);
        slots[start.0 as usize].0 = 0;
        heap.push(Reverse(start.0.into()));
        while let Some(Reverse(key)) = heap.pop() {
            let (distance, node) = ((key >> 32) as u32, key as u32);
            if distance > slots[node as usize].0 {
                continue;
            }
            if node == target.0 {
                trace(node, |&node| (node != start.0).then(|| slots[node as usize].1));
                return (distance.into(), expanded);
            }
            expanded += 1;
            for (next, length) in Junction(node).roads(network) {
                let (slot, distance) = (&mut slots[next.0 as usize], distance + length as u32);
                if distance < slot.0 {
                    *slot = (distance, node);
                    heap.push(Reverse(u64::from(distance) << 32 | u64::from(next.0)));
                }
            }
        }
        (0.0, expanded)
    }
}
