//! Where path summaries are kept.

mod part;
mod recall;
mod shelf;

pub use part::Part;
pub use recall::{Fold, Value, Whole};
pub use shelf::Shelf;

use crate::memory::Budget;
use crate::tree::{Link, Tree};
use crate::{Limit, Problem, Step, Summary};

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

/// How one value is kept.
pub trait Mode: Clone {
    /// What a node stores.
    type Slot<T: Clone>: Clone;
    /// Whether the slot holds the value.
    const CACHED: bool = false;
    /// The distance between checkpoints; zero for none.
    const PERIOD: u32 = 0;

    /// The word in the attribute.
    fn word() -> String {
        match (Self::CACHED, Self::PERIOD) {
            (true, _) => "cached".to_owned(),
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
    const CACHED: bool = true;

    #[inline(always)]
    fn fill<T: Clone>(value: impl FnOnce() -> T) -> T {
        value()
    }

    #[inline(always)]
    fn carry<T: Clone>(parent: &T, step: impl FnOnce(T) -> T) -> T {
        step(parent.clone())
    }

    #[inline(always)]
    fn peek<T: Clone>(slot: &T) -> Option<&T> {
        Some(slot)
    }
}

macro_rules! empty_slot {
    () => {
        type Slot<T: Clone> = ();

        #[inline(always)]
        fn fill<T: Clone>(_: impl FnOnce() -> T) {}

        #[inline(always)]
        fn carry<T: Clone>((): &(), _: impl FnOnce(T) -> T) {}

        #[inline(always)]
        fn peek<T: Clone>((): &()) -> Option<&T> {
            None
        }
    };
}

impl Mode for Recomputed {
    empty_slot!();
}

impl<const K: u32> Mode for Checkpoint<K> {
    const PERIOD: u32 = {
        assert!(K > 0, "`Checkpoint<K>` needs a `K` of at least 1");
        K
    };
    empty_slot!();
}

/// A way to store the summaries of `P`: [`Cached`], [`Recomputed`] or
/// [`Checkpoint`] for all of them, or a tuple with one of those for each, in
/// the order of their declaration.
///
/// Only the library and the derive implement this; its items may change.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a way to store the summaries of `{P}`",
    note = "write `Cached`, `Recomputed` or `Checkpoint<K>`, or a tuple with one of them for each summary"
)]
pub trait Storage<P: Problem>: Clone {
    #[doc(hidden)]
    type Record: Clone;
    #[doc(hidden)]
    type Shelves: Clone;
    #[doc(hidden)]
    const ALL_CACHED: bool;
    #[doc(hidden)]
    const CHECKPOINTS: bool;

    /// The mode of the summary at this position, as its attribute spells it.
    #[doc(hidden)]
    fn mode_of(summary: usize) -> String;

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
    #[inline(always)]
    fn whole(_record: &Self::Record) -> Option<&P::Summary> {
        None
    }

    /// Builds a node's summary. `known` is that of some other node.
    #[doc(hidden)]
    fn load(
        tree: &Tree<P, Self>,
        node: Link,
        known: Option<&(Link, P::Summary)>,
        context: &P::Context<'_>,
    ) -> P::Summary;

    /// Keeps the checkpoints that are due at a node about to be expanded.
    #[doc(hidden)]
    fn shelve(
        tree: &Tree<P, Self>,
        shelves: &mut Self::Shelves,
        node: Link,
        budget: &mut Budget,
        context: &P::Context<'_>,
    ) -> Result<(), Limit>;

    /// Compares two nodes, asking for a whole summary only if it must.
    #[doc(hidden)]
    #[inline(always)]
    fn covers<'a>(
        a: (&'a Self::Record, impl Fn() -> &'a P::Summary),
        b: (&'a Self::Record, impl Fn() -> &'a P::Summary),
        context: &P::Context<'_>,
    ) -> bool
    where
        P::Summary: 'a,
    {
        a.1().covers(b.1(), context)
    }

    #[doc(hidden)]
    fn record_heap_bytes(record: &Self::Record, context: &P::Context<'_>) -> usize;

    #[doc(hidden)]
    fn new_shelves() -> Self::Shelves;

    #[doc(hidden)]
    fn shelf_bytes(shelves: &Self::Shelves) -> usize;

    #[doc(hidden)]
    fn clear_shelves(shelves: &mut Self::Shelves);
}

/// One mode for the whole summary struct.
macro_rules! uniform_storage {
    ($mode:ty $(, $period:ident)?) => {
        #[diagnostic::do_not_recommend]
        impl<P: Problem $(, const $period: u32)?> Storage<P> for $mode {
            type Record = <Self as Mode>::Slot<P::Summary>;
            type Shelves = Shelf<Value<P, Whole>>;
            const ALL_CACHED: bool = Self::CACHED;
            const CHECKPOINTS: bool = Self::PERIOD != 0;

            fn mode_of(_: usize) -> String {
                Self::word()
            }

            #[inline(always)]
            fn first_record(start: &P, context: &P::Context<'_>) -> Self::Record {
                Self::fill(|| P::Summary::init(start, context))
            }

            #[inline(always)]
            fn next_record(
                parent: &Self::Record,
                step: &Step<'_, P>,
                context: &P::Context<'_>,
            ) -> Self::Record {
                Self::carry(parent, |value: P::Summary| value.step(step, context))
            }

            #[inline(always)]
            fn whole(record: &Self::Record) -> Option<&P::Summary> {
                Self::peek(record)
            }

            fn load(
                tree: &Tree<P, Self>,
                node: Link,
                known: Option<&(Link, P::Summary)>,
                context: &P::Context<'_>,
            ) -> P::Summary {
                let stored = <Self as Storage<P>>::whole(tree.record(node));
 tree.recall::<Whole, Self>(stored, tree.shelves(), node, known, context)
            }

            fn shelve(
                tree: &Tree<P, Self>,
                shelves: &mut Self::Shelves,
                node: Link,
                budget: &mut Budget,
                context: &P::Context<'_>,
            ) -> Result<(), Limit> {
                tree.shelve::<Whole, Self>(shelves, node, budget, context)
            }

            #[inline(always)]
            fn record_heap_bytes(record: &Self::Record, context: &P::Context<'_>) -> usize {
                Self::peek(record).map_or(0, |value: &P::Summary| value.heap_bytes(context))
            }

            fn new_shelves() -> Self::Shelves {
 Shelf::default() }

            fn shelf_bytes(shelves: &Self::Shelves) -> usize {
                shelves.bytes()
            }

            fn clear_shelves(shelves: &mut Self::Shelves) {
                shelves.clear();
            }
        }
    };
}

uniform_storage!(Cached);
uniform_storage!(Recomputed);
uniform_storage!(Checkpoint<K>, K);
