//! A closer look at some of each layer's states: whether their steps can be taken
//! back, and whether they are the steps that a saved layer was built from.

use super::record::Record;
use super::steps::for_each_step;
use crate::problem::Stop;
use crate::problem::solution::Successor;
use crate::requires::Packable;
use crate::store::table::mix;
use alloc::vec::Vec;
use core::ops::ControlFlow::{Break, Continue};

// Saved digests depend on which states are sampled, so these three are part of the file format.
/// Every state is sampled until the layers together have more than this many.
const ALL_UP_TO: u64 = 4096;
/// After that, at least so many states of each layer are.
const FEWEST: u64 = 64;
/// A prime, so that it does not fall in step with the digits of sorted states.
const LARGEST_STRIDE: u64 = 61;

/// Taking a step back costs an expansion, so only so many of a state's steps are tried.
const STEPS_TRIED: usize = 16;

/// Evenly spaced states of one layer, from its first.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    stride: u64,
    /// How many states come before the next sampled one.
    gap: u64,
    /// A hash of the sampled steps, whatever their order.
    pub digest: u64,
}

impl Sample {
    /// The sample of a layer of `len` states, which has `total` together with those before it.
    pub fn new(len: u64, total: u64) -> Self {
        let stride = if total <= ALL_UP_TO { 1 } else { (len / FEWEST).clamp(1, LARGEST_STRIDE) };
        Self { stride, gap: 0, digest: 0 }
    }

    /// Whether the layer's next state is sampled.
    #[inline]
    pub fn is_due(&self) -> bool {
        self.gap == 0
    }

    /// Moves on to the next state. `digest` is zero unless this one was sampled.
    #[inline]
    pub fn pass(&mut self, digest: u64) {
        self.gap = self.gap.checked_sub(1).unwrap_or(self.stride - 1);
        self.digest = self.digest.wrapping_add(digest);
    }
}

/// One state's part of the digest.
pub(super) fn digest_of<P: Packable>(
    parent: &Record,
    context: &P::Context<'_>,
) -> Result<u64, Stop<P::Error>> {
    let (source, mut child, mut digest) = (mix(1, parent.checksum()), Record::default(), 0_u64);
    for_each_step::<P>(&parent.unpack(None), context, |step| {
        child.pack(&step.state);
        digest = digest.wrapping_add(mix(source, child.checksum()));
        Continue(())
    })?;
    Ok(digest)
}

/// A step from `parent` after which no step leads back, if one is found.
pub(super) fn one_way_step<P: Packable>(
    parent: &Record,
    context: &P::Context<'_>,
) -> Result<Option<Successor<P>>, Stop<P::Error>> {
    // The steps are collected first, since a hook that borrows scratch space cannot be nested.
    let (from, mut tried, mut seen) = (parent.unpack::<P>(None), Vec::new(), 0);
    for_each_step::<P>(&from, context, |step| {
        seen += 1;
        // This is reservoir sampling, with a hash as the source of chance.
        if tried.len() < STEPS_TRIED {
            tried.push(step);
        } else if let Some(slot) = tried.get_mut((mix(parent.word, seen) % seen) as usize) {
            *slot = step;
        }
        Continue(())
    })?;
    for step in tried {
        let mut leads_back = false;
        for_each_step::<P>(&step.state, context, |back| {
            leads_back |= P::same_state(&back.state, &from, context);
            if leads_back { Break(()) } else { Continue(()) }
        })?;
        if !leads_back {
            return Ok(Some(step));
        }
    }
    Ok(None)
}
