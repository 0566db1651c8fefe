//! A number that differs between processes whose problems differ.

use super::layer::Portable;
use super::mesh::{encoding, garbled};
use crate::engine::Run;
use crate::problem::{Aim, Query};
use crate::store::table::hash_of;
use alloc::string::String;
use alloc::vec::Vec;
use bincode::Options;
use core::ops::ControlFlow;
use serde::Serialize;
use std::hash::{DefaultHasher, Hasher};
use std::io::{self, Write};

/// The hooks are sampled on this many states, to notice another build of them.
const SAMPLED: usize = 64;

struct Digest(DefaultHasher);

impl Write for Digest {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Digest {
    fn add(&mut self, value: &impl Serialize) -> Result<(), String> {
        encoding().serialize_into(self, value).map_err(garbled)
    }
}

/// A tree's states have no identity, so their encoding stands in for it.
#[inline(always)]
pub(super) fn identity_hash<P: Portable>(state: &P, context: &P::Context<'_>) -> u64 {
    if !crate::problem::is_tree::<P>() {
        return hash_of(state, context);
    }
    let mut digest = Digest(DefaultHasher::new());
    digest.add(state).map_or(0, |()| digest.0.finish())
}

pub(super) fn fingerprint<'c, P: Portable<Context<'c>: Serialize> + 'c, R, O>(
    run: &Run<P, O>,
    problem_id: Option<u64>,
    query: &Query<'c, P, impl Aim<P>>,
) -> Result<u64, String> {
    let context = &query.context;
    let (mut digest, options) = (Digest(DefaultHasher::new()), &run.options);
    digest.add(&core::any::type_name::<(P, R)>())?;
    digest.add(&(
        options.max_depth,
        options.max_cost,
        options.reopen,
        options.duplicates.map(|policy| policy as u8),
    ))?;
    match problem_id {
        Some(id) => digest.add(&id)?,
        None => digest.add(context)?,
    }
    let mut states: Vec<P> = run.starts().cloned().collect();
    let mut sampled = 0;
    while let Some(state) = states.get(sampled).cloned() {
        sampled += 1;
        // The search itself will report an invalid state or a failing hook.
        if P::validate_state(&state).is_err() {
            continue;
        }
        digest.add(&(
            identity_hash(&state, context),
            query.estimate_from(&state),
            query.is_goal(&state),
        ))?;
        let mut costs = Vec::new();
        if states.len() < SAMPLED {
            let _ = P::for_each_child(&state, context, |_, next, cost| {
                states.push(next);
                costs.push(cost);
                if states.len() < SAMPLED {
                    ControlFlow::Continue(())
                } else {
                    ControlFlow::Break(())
                }
            });
        }
        digest.add(&costs)?;
    }
    Ok(digest.0.finish())
}
