//! Where path summaries are kept.

use super::{Problem, Step, Summary};
use alloc::borrow::ToOwned;
use alloc::format;
use alloc::string::String;

/// The mode `cached`: each node stores the value.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cached;

/// The mode `recomputed`: reading the value walks the path.
#[derive(Clone, Copy, Debug, Default)]
pub struct Recomputed;

/// The mode `checkpoint = K`: expanded nodes at every `K`-th depth keep the
/// value aside. `K` must be at least 1.
#[derive(Clone, Copy, Debug, Default)]
pub struct Checkpoint<const K: u32>;

/// The mode `until_expanded`: a node holds the value from its creation until it has been
/// expanded or dropped. A later read, such as the solution's, walks the path.
#[derive(Clone, Copy, Debug, Default)]
pub struct UntilExpanded;

/// How one value is kept.
pub trait Mode: Clone {
    /// What a node stores.
    type Slot<T: Clone>: Clone;
    /// What a checkpoint stores.
    type Aside: Mode;
    /// What an open node stores in the pool beside the nodes.
    type Pooled: Mode;
    /// Whether the pool holds the value.
    const POOLED: bool = false;
    /// Whether the slot holds the value.
    const CACHED: bool = false;
    /// The distance between checkpoints; zero for none.
    const PERIOD: u32 = 0;

    /// The word in the attribute.
    fn word() -> String {
        match (Self::CACHED, Self::PERIOD) {
            (true, _) => "cached".to_owned(),
            _ if Self::POOLED => "until_expanded".to_owned(),
            (false, 0) => "recomputed".to_owned(),
            (false, period) => format!("checkpoint = {period}"),
        }
    }

    /// Makes a slot, calling `value` only if the slot holds it.
    fn fill<T: Clone>(value: impl FnOnce() -> T) -> Self::Slot<T>;

    /// The slot of a child, calling `step` only if the slot holds a value.
    fn carry<T: Clone>(parent: &Self::Slot<T>, step: impl FnOnce(T) -> T) -> Self::Slot<T>;

    /// The value, if the slot holds it.
    fn peek<T: Clone>(slot: &Self::Slot<T>) -> Option<&T>;
}

impl Mode for Cached {
    type Slot<T: Clone> = T;
    type Aside = Recomputed;
    type Pooled = Recomputed;
    const CACHED: bool = true;

    #[inline]
    fn fill<T: Clone>(value: impl FnOnce() -> T) -> T {
        value()
    }

    #[inline]
    fn carry<T: Clone>(parent: &T, step: impl FnOnce(T) -> T) -> T {
        step(parent.clone())
    }

    #[inline]
    fn peek<T: Clone>(slot: &T) -> Option<&T> {
        Some(slot)
    }
}

macro_rules! empty_slot {
    () => {
        type Slot<T: Clone> = ();

        #[inline]
        fn fill<T: Clone>(_: impl FnOnce() -> T) {}

        #[inline]
        fn carry<T: Clone>((): &(), _: impl FnOnce(T) -> T) {}

        #[inline]
        fn peek<T: Clone>((): &()) -> Option<&T> {
            None
        }
    };
}

impl Mode for Recomputed {
    type Aside = Recomputed;
    type Pooled = Recomputed;
    empty_slot!();
}

impl Mode for UntilExpanded {
    type Aside = Recomputed;
    type Pooled = Cached;
    const POOLED: bool = true;
    empty_slot!();
}

impl<const K: u32> Mode for Checkpoint<K> {
    type Aside = Cached;
    type Pooled = Recomputed;
    const PERIOD: u32 = {
        assert!(K > 0, "`Checkpoint<K>` needs a `K` of at least 1");
        K
    };
    empty_slot!();
}

/// A way to store the summaries of `P`: [`Cached`], [`Recomputed`], [`UntilExpanded`]
/// or [`Checkpoint`] for all of them, or a tuple with one of those for each, in
/// the order of their declaration.
///
/// Only the library and the derive implement this; its items may change.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a way to store the summaries of `{P}`",
    note = "write `Cached`, `Recomputed`, `UntilExpanded` or `Checkpoint<K>`, or a tuple with one of them for each summary"
)]
pub trait Storage<P: Problem>: Clone {
    #[doc(hidden)]
    type Record: Clone;
    /// The storage whose record a checkpoint is.
    #[doc(hidden)]
    type Aside: Storage<P>;
    /// The storage whose record an open node keeps in the pool.
    #[doc(hidden)]
    type Pooled: Storage<P>;
    /// Whether any summary is kept in the pool.
    #[doc(hidden)]
    const POOLS: bool;
    /// Whether the store counts the calls of `step`, for `compare`.
    #[doc(hidden)]
    const COUNTS_STEPS: bool = false;
    /// Whether `whole` always gives the summaries, so that a node never loads any.
    #[doc(hidden)]
    const IS_WHOLE: bool = false;
    #[doc(hidden)]
    const ALL_CACHED: bool;
    #[doc(hidden)]
    const CHECKPOINTS: bool;

    /// The mode of the summary at this position, as its attribute spells it.
    #[doc(hidden)]
    fn mode_of(position: usize) -> String;

    /// The distance between its checkpoints; zero for none.
    #[doc(hidden)]
    fn period(position: usize) -> u32;

    #[doc(hidden)]
    fn record_of(summary: &P::Summary) -> Self::Record;

    #[doc(hidden)]
    fn first_record(start: &P, context: &P::Context<'_>) -> Self::Record;

    #[doc(hidden)]
    fn next_record(
        parent: &Self::Record,
        step: &Step<'_, P>,
        context: &P::Context<'_>,
    ) -> Self::Record;

    /// The summary struct, where the record is exactly that.
    #[doc(hidden)]
    #[inline]
    fn whole(_record: &Self::Record) -> Option<&P::Summary> {
        None
    }

    /// Copies one summary out of a record, and tells whether the record has it.
    #[doc(hidden)]
    fn copy_cached(record: &Self::Record, position: usize, into: &mut P::Summary) -> bool;

    /// Compares one summary, if the records have it.
    #[doc(hidden)]
    fn covers_cached(
        a: &Self::Record,
        b: &Self::Record,
        position: usize,
        context: &P::Context<'_>,
    ) -> Option<bool>;

    #[doc(hidden)]
    fn record_heap_bytes(record: &Self::Record, context: &P::Context<'_>) -> usize;
}

/// One mode for the whole summary struct.
macro_rules! uniform_storage {
    ($mode:ty $(, $period:ident)?) => {
        #[diagnostic::do_not_recommend]
        impl<P: Problem $(, const $period: u32)?> Storage<P> for $mode {
            type Record = <Self as Mode>::Slot<P::Summary>;
            type Aside = <Self as Mode>::Aside;
            type Pooled = <Self as Mode>::Pooled;
            const POOLS: bool = Self::POOLED;
            const ALL_CACHED: bool = Self::CACHED;
            const IS_WHOLE: bool = Self::CACHED;
            const CHECKPOINTS: bool = Self::PERIOD != 0;

            fn mode_of(_: usize) -> String {
                Self::word()
            }

            fn period(_: usize) -> u32 {
                Self::PERIOD
            }

            fn record_of(summary: &P::Summary) -> Self::Record {
                Self::fill(|| summary.clone())
            }

            #[inline]
            fn first_record(start: &P, context: &P::Context<'_>) -> Self::Record {
                Self::fill(|| P::Summary::init(start, context))
            }

            #[inline]
            fn next_record(parent: &Self::Record, step: &Step<'_, P>, context: &P::Context<'_>) -> Self::Record {
                Self::carry(parent, |value: P::Summary| value.step(step, context))
            }

            #[inline]
            fn whole(record: &Self::Record) -> Option<&P::Summary> {
                Self::peek(record)
            }

            fn copy_cached(record: &Self::Record, position: usize, into: &mut P::Summary) -> bool {
                Self::peek(record).map(|value| into.__copy_at(position, value)).is_some()
            }

            #[inline]
            fn covers_cached(a: &Self::Record, b: &Self::Record, position: usize, context: &P::Context<'_>) -> Option<bool> {
                let (a, b): (&P::Summary, _) = Self::peek(a).zip(Self::peek(b))?;
                Some(a.__covers_at(position, b, context))
            }

            #[inline]
            fn record_heap_bytes(record: &Self::Record, context: &P::Context<'_>) -> usize {
                Self::peek(record).map_or(0, |value: &P::Summary| value.heap_bytes(context))
            }
        }
    };
}

uniform_storage!(Cached);
uniform_storage!(Recomputed);
uniform_storage!(UntilExpanded);
uniform_storage!(Checkpoint<K>, K);
