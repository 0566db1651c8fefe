//! Folds over the path from the start.

use super::{Problem, Step};
use core::hash::Hasher;

/// A fold over the path from the start. The derive implements this for the
/// struct that it generates from the `summary` attributes.
pub trait Summary<P: Problem>: Clone {
    /// Whether to call [`covers`](Self::covers) before dropping a path.
    const PREFERS: bool = false;
    /// Whether [`heap_bytes`](Self::heap_bytes) can be other than zero.
    const OWNS_HEAP: bool = false;

    /// The value of the empty path.
    fn init(start: &P, context: &P::Context<'_>) -> Self;

    /// The value after one more step.
    #[must_use]
    fn step(self, step: &Step<'_, P>, context: &P::Context<'_>) -> Self;

    /// Whether this value is at least as good as `other`, whatever follows.
    fn covers(&self, _other: &Self, _context: &P::Context<'_>) -> bool {
        true
    }

    /// The heap memory that this value owns.
    fn heap_bytes(&self, _context: &P::Context<'_>) -> usize {
        0
    }

    // The hidden items address each declared summary by its position. An impl
    // by hand has one, which is the whole value.

    /// Each summary as `name: Type`.
    #[doc(hidden)]
    const DECLARED: &'static [&'static str] = &["_"];

    #[doc(hidden)]
    const PREFERENCES: &'static [Preference] =
        &[if Self::PREFERS { Preference::Partial } else { Preference::Any }];

    /// Every summary that is preferred has a `best_case`.
    #[doc(hidden)]
    const HAS_BEST_CASE: bool = !Self::PREFERS;

    /// Whether the values are equal; `None` if their types cannot tell.
    #[doc(hidden)]
    fn equals(&self, _other: &Self) -> Option<bool> {
        None
    }

    #[doc(hidden)]
    fn __init_at(&mut self, _position: usize, start: &P, context: &P::Context<'_>) {
        *self = Self::init(start, context);
    }

    #[doc(hidden)]
    #[must_use]
    fn __step_at(self, _position: usize, step: &Step<'_, P>, context: &P::Context<'_>) -> Self {
        self.step(step, context)
    }

    #[doc(hidden)]
    fn __copy_at(&mut self, _position: usize, source: &Self) {
        self.clone_from(source);
    }

    #[doc(hidden)]
    #[inline]
    fn __covers_at(&self, _position: usize, other: &Self, context: &P::Context<'_>) -> bool {
        self.covers(other, context)
    }

    #[doc(hidden)]
    fn __hash_at(&self, _position: usize, _hasher: &mut impl Hasher) {}

    /// Whether this solution's summaries cover the best that a path may end with.
    #[doc(hidden)]
    fn __covers_best_case(&self, _path: &Self, _state: &P, _context: &P::Context<'_>) -> bool {
        true
    }
}

/// What a `prefer` says about any two values.
#[derive(Clone, Copy)]
pub enum Preference {
    /// Each covers the other.
    Any,
    /// They cover each other if they are equal, and otherwise neither does.
    Equal,
    /// One covers the other.
    Total,
    /// Nothing.
    Partial,
}

impl Preference {
    pub(crate) const fn matters(self) -> bool {
        !matches!(self, Self::Any)
    }
}

impl<P: Problem> Summary<P> for () {
    const DECLARED: &'static [&'static str] = &[];
    const PREFERENCES: &'static [Preference] = &[];

    fn equals(&self, (): &()) -> Option<bool> {
        Some(true)
    }

    fn init(_: &P, _: &P::Context<'_>) {}

    fn step(self, _: &Step<'_, P>, _: &P::Context<'_>) {}
}

pub(crate) const fn prefers<P: Problem>() -> bool {
    <P::Summary as Summary<P>>::PREFERS
}

pub(crate) const fn has_summaries<P: Problem>() -> bool {
    !<P::Summary as Summary<P>>::PREFERENCES.is_empty()
}

/// Whether anything but the state decides how a path may go on.
pub(crate) const fn depends_on_path<P: Problem>() -> bool {
    P::FILTERS_PATHS || P::HAS_PATH_COST || P::HAS_PATH_HEURISTIC || prefers::<P>()
}

/// How many summaries have this preference.
pub(crate) const fn count_of<P: Problem>(wanted: Preference) -> usize {
    let (mut rest, mut count) = (<P::Summary as Summary<P>>::PREFERENCES, 0);
    while let [first, others @ ..] = rest {
        (rest, count) = (others, count + (*first as u8 == wanted as u8) as usize);
    }
    count
}

/// The positions of the summaries with this preference.
#[inline]
pub(crate) fn positions_of<P: Problem>(wanted: Preference) -> impl Iterator<Item = usize> {
    let preferences = <P::Summary as Summary<P>>::PREFERENCES;
    (0..preferences.len()).filter(move |&position| preferences[position] as u8 == wanted as u8)
}

/// Whether `a` is at least as good as `b` in every `prefer`.
#[inline]
pub(crate) fn covers<P: Problem>(a: &P::Summary, b: &P::Summary, context: &P::Context<'_>) -> bool {
    !prefers::<P>() || a.covers(b, context)
}

/// Whether exactly one summary has a `prefer` that matters, and any two of its values compare.
pub(crate) const fn has_one_order<P: Problem>() -> bool {
    count_of::<P>(Preference::Total) == 1
        && count_of::<P>(Preference::Equal) + count_of::<P>(Preference::Partial) == 0
}
