//! A problem with a large, slow summary, for weighing the storage modes.

use search_runtime::Search;

/// The shape of the tree.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// One step in this many forks, so paths grow deeper as it rises.
    pub fork_every: u32,
    /// Whether `prune` reads the summary of every child.
    pub reads_summary: bool,
}

/// A node of an endless tree, whose summary is a sketch of `WORDS` words that
/// each step stirs from end to end.
#[derive(Clone, Copy, Debug, Search)]
#[search(tree, context = Shape, successors = Self::children)]
#[search(summary(sketch: [u64; WORDS], cached, init = |_, _| [0; WORDS], step = |sketch, step, _| stirred(sketch, step.to.seed)))]
#[search(prune = |node, shape| shape.reads_summary && node.summary().sketch[WORDS - 1] % 1024 == 1023)]
pub struct Branch<const WORDS: usize> {
    seed: u64,
    until_fork: u32,
}

impl<const WORDS: usize> Branch<WORDS> {
    /// The root.
    pub const ROOT: Self = Self { seed: 1, until_fork: 0 };

    fn children(&self, shape: &Shape) -> impl Iterator<Item = Self> {
        let until_fork =
            self.until_fork.checked_sub(1).unwrap_or(shape.fork_every.saturating_sub(1));
        let count = if self.until_fork == 0 { 2 } else { 1 };
        (1..=count).map(move |turn| Self { seed: mixed(self.seed.wrapping_add(turn)), until_fork })
    }
}

/// Spreads each bit of a word over all the others.
pub fn mixed(word: u64) -> u64 {
    let word = (word ^ word >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    word ^ word >> 29
}

/// Mixes `carry` into every word of a sketch, each word after the one before it.
pub fn stirred<const WORDS: usize>(mut sketch: [u64; WORDS], mut carry: u64) -> [u64; WORDS] {
    for word in &mut sketch {
        carry = mixed(carry ^ *word);
        *word = carry;
    }
    sketch
}
