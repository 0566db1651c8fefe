//! A storage that makes the store count the calls of `step`.

use crate::problem::{Problem, Step, Storage};
use alloc::string::String;
use core::marker::PhantomData;

/// Behaves like the storage `M`, with `COUNTS_STEPS` set.
#[derive(Clone)]
pub(super) struct Counting<M>(PhantomData<M>);

#[diagnostic::do_not_recommend]
impl<P: Problem, M: Storage<P>> Storage<P> for Counting<M> {
    type Record = M::Record;
    type Aside = M::Aside;
    type Pooled = M::Pooled;
    const ALL_CACHED: bool = M::ALL_CACHED;
    const CHECKPOINTS: bool = M::CHECKPOINTS;
    const POOLS: bool = M::POOLS;
    const COUNTS_STEPS: bool = true;

    fn mode_of(position: usize) -> String {
        M::mode_of(position)
    }

    fn period(position: usize) -> u32 {
        M::period(position)
    }

    fn record_of(summary: &P::Summary) -> M::Record {
        M::record_of(summary)
    }

    #[inline]
    fn first_record(start: &P, context: &P::Context<'_>) -> M::Record {
        M::first_record(start, context)
    }

    #[inline]
    fn next_record(parent: &M::Record, step: &Step<'_, P>, context: &P::Context<'_>) -> M::Record {
        M::next_record(parent, step, context)
    }

    #[inline]
    fn whole(record: &M::Record) -> Option<&P::Summary> {
        M::whole(record)
    }

    #[inline]
    fn copy_cached(record: &M::Record, position: usize, into: &mut P::Summary) -> bool {
        M::copy_cached(record, position, into)
    }

    #[inline]
    fn covers_cached(
        a: &M::Record,
        b: &M::Record,
        position: usize,
        context: &P::Context<'_>,
    ) -> Option<bool> {
        M::covers_cached(a, b, position, context)
    }

    #[inline]
    fn record_heap_bytes(record: &M::Record, context: &P::Context<'_>) -> usize {
        M::record_heap_bytes(record, context)
    }
}
