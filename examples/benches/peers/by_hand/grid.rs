//! Knows that the heuristic is consistent, and that a step raises the score by
//! less than three: a ring of fine buckets is then an exact queue.

use super::trace;
use crate::support::table::Answer;
use search_examples::grid::{Cell, Map};

const RING: usize = 1024;
const PER_UNIT: f64 = 256.0;
/// Adding this rounds a score to 2^-20, below the gap between any two on these maps.
const ROUNDING: f64 = (1_u64 << 32) as f64;

#[derive(Clone, Copy)]
struct Slot {
    cost: f64,
    /// Twice the query's number, plus one once the cell is expanded.
    stamp: u32,
    parent: Cell,
}

pub struct Solver {
    slots: Vec<Slot>,
    stamp: u32,
    /// Each bucket is kept in falling order of score, with the newest of a tie last.
    ring: Vec<Vec<(u32, Cell)>>,
}

impl Default for Solver {
    fn default() -> Self {
        Self { slots: Vec::new(), stamp: 0, ring: vec![Vec::new(); RING] }
    }
}

impl Solver {
    #[inline(always)]
    fn push(ring: &mut [Vec<(u32, Cell)>], score: f64, cell: Cell) {
        let rank = (score + ROUNDING).to_bits() as u32;
        let bucket = &mut ring[(rank >> 12) as usize % RING];
        let mut place = bucket.len();
        bucket.push((rank, cell));
        while place > 0 && bucket[place - 1].0 < rank {
            bucket.swap(place - 1, place);
            place -= 1;
        }
    }

    pub fn solve(&mut self, map: &Map, start: Cell, target: Cell) -> Answer {
        self.slots.resize(map.cells(), Slot { cost: 0.0, stamp: 0, parent: start });
        self.ring.iter_mut().for_each(Vec::clear);
        self.stamp += 2;
        let (slots, ring, stamp) = (&mut self.slots[..], &mut self.ring[..RING], self.stamp);
        slots[map.index(start)] = Slot { cost: 0.0, stamp, parent: start };
        Self::push(ring, start.octile(target), start);
        let (mut cursor, mut waiting, mut expanded) =
            ((start.octile(target) * PER_UNIT) as usize, 1_usize, 0);
        while waiting > 0 {
            let Some((_, cell)) = ring[cursor % RING].pop() else {
                cursor += 1;
                continue;
            };
            waiting -= 1;
            let slot = &mut slots[map.index(cell)];
            if slot.stamp != stamp {
                continue;
            }
            slot.stamp += 1;
            let cost = slot.cost;
            if cell == target {
                trace(target, |&cell| (cell != start).then(|| slots[map.index(cell)].parent));
                return (cost, expanded);
            }
            expanded += 1;
            for (next, length) in cell.neighbours(map) {
                let (slot, cost) = (&mut slots[map.index(next)], cost + length);
                if (slot.stamp < stamp) | (cost + 1e-9 < slot.cost) {
                    *slot = Slot { cost, stamp, parent: cell };
                    Self::push(ring, cost + next.octile(target), next);
                    waiting += 1;
                }
            }
        }
        (0.0, expanded)
    }
}
