//! Sets of places, in two sizes, so that a small instance pays for no more.

use std::hash::Hash;

/// A set of numbers below `CAPACITY`.
pub trait Places: Copy + Eq + Hash + 'static {
    /// How many places it can hold.
    const CAPACITY: usize;

    /// The set of these places.
    fn of(places: impl Iterator<Item = usize>) -> Self;

    /// The least place; `CAPACITY` if there is none.
    fn first(self) -> usize;

    /// All but this place.
    fn without(self, place: usize) -> Self;

    /// Those that are also in the other.
    fn among(self, other: Self) -> Self;

    /// Whether there is no place.
    fn is_empty(self) -> bool;

    /// The places, least first.
    fn iter(self) -> impl Iterator<Item = usize>;
}

impl Places for u128 {
    const CAPACITY: usize = 128;

    fn of(places: impl Iterator<Item = usize>) -> Self {
        places.fold(0, |set, place| set | 1 << place)
    }

    #[inline]
    fn first(self) -> usize {
        self.trailing_zeros() as usize
    }

    #[inline]
    fn without(self, place: usize) -> Self {
        self & !(1 << place)
    }

    #[inline]
    fn among(self, other: Self) -> Self {
        self & other
    }

    #[inline]
    fn is_empty(self) -> bool {
        self == 0
    }

    #[inline]
    fn iter(mut self) -> impl Iterator<Item = usize> {
        std::iter::from_fn(move || {
            let place = (self != 0).then(|| self.first())?;
            self &= self - 1;
            Some(place)
        })
    }
}

/// Up to 256 places.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Wide([u128; 2]);

impl Places for Wide {
    const CAPACITY: usize = 256;

    fn of(places: impl Iterator<Item = usize>) -> Self {
        let mut halves = [0; 2];
        places.for_each(|place| halves[place / 128] |= 1 << (place % 128));
        Self(halves)
    }

    #[inline]
    fn first(self) -> usize {
        if self.0[0] != 0 { self.0[0].first() } else { 128 + self.0[1].first() }
    }

    #[inline]
    fn without(mut self, place: usize) -> Self {
        self.0[place / 128] = self.0[place / 128].without(place % 128);
        self
    }

    #[inline]
    fn among(self, other: Self) -> Self {
        Self([self.0[0] & other.0[0], self.0[1] & other.0[1]])
    }

    #[inline]
    fn is_empty(self) -> bool {
        self.0 == [0; 2]
    }

    #[inline]
    fn iter(self) -> impl Iterator<Item = usize> {
        self.0[0].iter().chain(self.0[1].iter().map(|place| 128 + place))
    }
}
