//! Knows that distances fit 32 bits, and that no road is longer than a ring of
//! buckets, one for each distance.

use super::trace;
use crate::support::table::Answer;
use search_examples::roads::{Junction, Network};

const RING: usize = 8192;
const WORDS: usize = RING / 64;

pub struct Solver {
    /// Distance and parent.
    slots: Vec<(u32, u32)>,
    /// A node, and the next entry of its bucket. Entry 0 ends every list.
    entries: Vec<(u32, u32)>,
}

impl Solver {
    pub fn new(network: &Network) -> Self {
        let mut roads = (0..network.nodes()).flat_map(|node| network.leaving(node as u32));
        assert!(roads.all(|road| (road.1 as usize) < RING - 64), "a road is too long for the ring");
        Self { slots: Vec::new(), entries: Vec::new() }
    }

    pub fn solve(&mut self, network: &Network, start: Junction, target: Junction) -> Answer {
        // On queries this long, clearing is quicker than stamping.
        self.slots.clear();
        self.slots.resize(network.nodes(), (u32::MAX, 0));
        self.entries.clear();
        self.entries.extend([(0, 0), (start.0, 0)]);
        let (slots, entries) = (&mut self.slots[..], &mut self.entries);
        let (mut heads, mut occupied) = ([0_u32; RING], [0_u64; WORDS]);
        (slots[start.0 as usize].0, heads[0], occupied[0]) = (0, 1, 1);
        let (mut word, mut taken, mut expanded) = (0, 1, 0);
        while taken < entries.len() {
            while occupied[word % WORDS] == 0 {
                word += 1;
            }
            let distance = word as u32 * 64 + occupied[word % WORDS].trailing_zeros();
            let head = &mut heads[distance as usize % RING];
            let (node, next) = entries[*head as usize];
            *head = next;
            occupied[word % WORDS] ^= u64::from(next == 0) << (distance % 64);
            taken += 1;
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
                    let bucket = distance as usize % RING;
                    let head = std::mem::replace(&mut heads[bucket], entries.len() as u32);
                    entries.push((next.0, head));
                    occupied[bucket / 64] |= 1 << (bucket % 64);
                }
            }
        }
        (0.0, expanded)
    }
}
