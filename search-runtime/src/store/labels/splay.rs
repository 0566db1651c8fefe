//! Sorted sets of nodes, as splay trees (Sleator and Tarjan, 1985).
//!
//! A label usually arrives near the last one of its state, and a splay tree keeps that one at
//! its root. Any other place takes logarithmic time on average. A node needs only two links,
//! and a set needs no allocation.

use crate::problem::{Limit, Link, NONE};
use crate::store::{Budget, bytes_of};
use alloc::vec::Vec;

const LEFT: usize = 0;
const RIGHT: usize = 1;

/// The two subtrees of each node. A set is named by its root, and `NONE` is the empty set.
#[derive(Clone, Default)]
pub(super) struct Forest(Vec<[Link; 2]>);

/// A set that has been cut in two.
#[derive(Clone, Copy)]
pub(super) struct Halves {
    pub before: Link,
    pub after: Link,
}

impl Forest {
    /// Descends from `at`, to the side that `side_of` names at each node, and makes the last
    /// node on the way the root. Gives that root and the side that it named.
    #[inline]
    fn splay(&mut self, mut at: Link, mut side_of: impl FnMut(Link) -> usize) -> (Link, usize) {
        let nodes = self.0.as_mut_slice();
        // The nodes passed on the way down hang in two trees, one for each side of the new
        // root. `inner` is the node of each that is nearest to that root in the order.
        let (mut passed, mut inner) = ([NONE; 2], [NONE; 2]);
        let mut side = side_of(at);
        while nodes[at as usize][side] != NONE {
            let mut next = nodes[at as usize][side];
            let mut next_side = side_of(next);
            if next_side == side {
                // Rotating two steps to the same side halves the depth of the nodes below.
                nodes[at as usize][side] = nodes[next as usize][1 - side];
                nodes[next as usize][1 - side] = at;
                (at, next) = (next, nodes[next as usize][side]);
                if next == NONE {
                    break;
                }
                next_side = side_of(next);
            }
            match inner[1 - side] {
                NONE => passed[1 - side] = at,
                above => nodes[above as usize][side] = at,
            }
            inner[1 - side] = at;
            (at, side) = (next, next_side);
        }
        for half in [LEFT, RIGHT] {
            if inner[half] != NONE {
                nodes[inner[half] as usize][1 - half] = nodes[at as usize][half];
                nodes[at as usize][half] = passed[half];
            }
        }
        (at, side)
    }

    /// Makes the first or the last node of a set its root.
    #[inline]
    fn splay_end(&mut self, root: Link, end: usize) -> Link {
        if root == NONE { NONE } else { self.splay_to(root, end) }
    }

    /// Makes the last node of a set its root.
    pub fn raise_last(&mut self, root: Link) -> Link {
        self.splay_end(root, RIGHT)
    }

    fn splay_to(&mut self, root: Link, end: usize) -> Link {
        self.splay(root, |_| end).0
    }

    /// Cuts a set after the last node that `is_before`. That node is the root of its half.
    #[inline]
    pub fn split(&mut self, root: Link, mut is_before: impl FnMut(Link) -> bool) -> Halves {
        if root == NONE {
            return Halves { before: NONE, after: NONE };
        }
        let (root, side) = self.splay(root, |link| usize::from(is_before(link)));
        let other = core::mem::replace(&mut self.0[root as usize][side], NONE);
        match side {
            RIGHT => Halves { before: root, after: other },
            _ => Halves { before: self.splay_end(other, RIGHT), after: root },
        }
    }

    /// Removes the nodes on both sides of the cut for as long as `removes` says so.
    #[inline]
    pub fn trim(&mut self, halves: &mut Halves, mut removes: impl FnMut(Link) -> bool) {
        while halves.before != NONE && removes(halves.before) {
            halves.before = self.splay_end(self.0[halves.before as usize][LEFT], RIGHT);
        }
        halves.after = self.splay_end(halves.after, LEFT);
        while halves.after != NONE && removes(halves.after) {
            halves.after = self.splay_end(self.0[halves.after as usize][RIGHT], LEFT);
        }
    }

    /// Puts the halves together again, and gives the root.
    #[inline]
    pub fn join(&mut self, halves: Halves) -> Link {
        if halves.before == NONE {
            return halves.after;
        }
        self.0[halves.before as usize][RIGHT] = halves.after;
        halves.before
    }

    /// Puts the halves together with a new node between them, which is the root.
    #[inline]
    pub fn join_around(&mut self, halves: Halves, link: Link) -> Link {
        self.0[link as usize] = [halves.before, halves.after];
        link
    }

    /// Makes room for the links below `len`.
    pub fn reserve(&mut self, len: usize, budget: &mut Budget) -> Result<(), Limit> {
        let more = len.saturating_sub(self.0.len());
        budget.room_for(&mut self.0, more)?;
        self.0.resize(self.0.len() + more, [NONE; 2]);
        Ok(())
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::store::table::scramble;
    use alloc::collections::BTreeMap;

    #[test]
    fn it_agrees_with_a_sorted_map_in_few_comparisons() {
        const LEN: u32 = 20_000;
        let orders: [fn(u32) -> u32; 4] = [|n| n, |n| !n, scramble, u32::reverse_bits];
        for key in orders {
            let (mut forest, mut oracle) = (Forest::default(), BTreeMap::new());
            forest.reserve(LEN as usize, &mut Budget::unlimited()).unwrap();
            let (mut root, mut comparisons) = (NONE, 0);
            for link in 0..LEN {
                let mut halves = forest.split(root, |other| {
                    comparisons += 1;
                    key(other) <= key(link)
                });
                let expected = oracle.range(..=key(link)).next_back();
                assert_eq!(halves.before, expected.map_or(NONE, |entry| *entry.1));
                forest.trim(&mut halves, |other| {
                    other % 7 == link % 5 && oracle.remove(&key(other)).is_some()
                });
                root = if link % 3 == 0 {
                    forest.join(halves)
                } else {
                    oracle.insert(key(link), link);
                    forest.join_around(halves, link)
                };
            }
            assert!(comparisons <= 40 * LEN, "{comparisons}");
        }
    }
}
