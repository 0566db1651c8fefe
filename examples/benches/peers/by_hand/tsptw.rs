//! Prunes before it builds a node.

use super::trace;
use crate::support::table::Answer;
use rustc_hash::FxHashMap;
use search_examples::tsptw::{Instance, Tour};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

const NONE: u32 = u32::MAX;

struct Label {
    tour: Tour,
    cost: u32,
    clock: u32,
    parent: u32,
    /// The next label of the same state.
    other: u32,
}

pub fn solve(instance: &Instance) -> Answer {
    let mut labels =
        vec![Label { tour: instance.start(), cost: 0, clock: 0, parent: NONE, other: NONE }];
    // For each state, its newest label.
    let mut states: FxHashMap<(u128, u8), u32> = FxHashMap::default();
    let (mut heap, mut expanded) = (BinaryHeap::from([Reverse(0_u64)]), 0);
    while let Some(Reverse(key)) = heap.pop() {
        let Label { tour, cost, clock, .. } = labels[key as u32 as usize];
        if clock == NONE {
            continue;
        }
        if tour.unvisited == 0 {
            trace(key as u32, |&label| {
                Some(labels[label as usize].parent).filter(|&parent| parent != NONE)
            });
            return (cost.into(), expanded);
        }
        expanded += 1;
        'children: for (next, travel) in tour.steps(instance) {
            let (cost, clock) = (cost + travel, instance.arrive(clock, travel, next.at));
            if next.is_late(clock, instance) {
                continue;
            }
            let head = states.entry((next.unvisited, next.at)).or_insert(NONE);
            let mut other = *head;
            while let Some(old) = labels.get_mut(other as usize) {
                if old.cost <= cost && old.clock <= clock {
                    continue 'children;
                }
                if cost <= old.cost && clock <= old.clock {
                    old.clock = NONE;
                }
                other = old.other;
            }
            let link = labels.len() as u32;
            labels.push(Label {
                tour: next,
                cost,
                clock,
                parent: key as u32,
                other: std::mem::replace(head, link),
            });
            heap.push(Reverse(u64::from(cost + next.bound()) << 32 | u64::from(link)));
        }
    }
    (0.0, expanded)
}
