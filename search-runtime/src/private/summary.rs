//! What summaries need, each with its own message when it is missing.

use crate::problem::cost::FloatCost;
use crate::problem::summary::Preference;
use core::hash::{Hash, Hasher};
use core::marker::PhantomData;

/// A summary that each child can have a copy of.
#[diagnostic::on_unimplemented(
    message = "a summary of type `{Self}` cannot be copied for each child",
    label = "does not implement `Clone`",
    note = "add `#[derive(Clone)]` to it"
)]
pub trait CloneSummary {
    /// `Clone::clone`.
    fn copy_of(&self) -> Self;
}

#[diagnostic::do_not_recommend]
impl<T: Clone> CloneSummary for T {
    #[inline]
    fn copy_of(&self) -> T {
        self.clone()
    }
}

/// A summary with a default start value.
#[diagnostic::on_unimplemented(
    message = "a summary of type `{Self}` has no value to start from",
    label = "does not implement `Default`",
    note = "add `init = |start| ..` to the summary"
)]
pub trait DefaultInit {
    /// `Default::default`.
    fn initial() -> Self;
}

#[diagnostic::do_not_recommend]
impl<T: Default> DefaultInit for T {
    #[inline]
    fn initial() -> T {
        T::default()
    }
}

/// A summary that `less` and `greater` can compare.
#[diagnostic::on_unimplemented(
    message = "summaries of type `{Self}` have no order to prefer by",
    label = "needs `PartialOrd`",
    note = "write `prefer = by(|a, b| ..)`, which is true when `a` is at least as good as `b`"
)]
pub trait PreferOrdered {
    /// `<=`.
    fn at_most(&self, other: &Self) -> bool;
}

#[diagnostic::do_not_recommend]
impl<T: PartialOrd> PreferOrdered for T {
    #[inline]
    fn at_most(&self, other: &T) -> bool {
        self <= other
    }
}

/// A summary that `equal` can compare.
#[diagnostic::on_unimplemented(
    message = "summaries of type `{Self}` cannot be compared for `prefer = equal`",
    label = "needs `PartialEq`",
    note = "add `#[derive(PartialEq)]` to it, or write `prefer = by(|a, b| ..)`"
)]
pub trait PreferEqual {
    /// `==`.
    fn equal_to(&self, other: &Self) -> bool;
}

#[diagnostic::do_not_recommend]
impl<T: PartialEq> PreferEqual for T {
    #[inline]
    fn equal_to(&self, other: &T) -> bool {
        self == other
    }
}

/// Tells whether a summary under `prefer = less` or `greater` is totally ordered. If `T` lacks
/// `Ord`, the inherent constant does not apply, and the compiler falls back on [`Otherwise`].
pub struct ByOrder<T>(PhantomData<T>);

/// Like [`ByOrder`], for `prefer = equal`.
pub struct ByEquality<T>(PhantomData<T>);

impl<T: Ord> ByOrder<T> {
    /// Any two values compare.
    pub const PREFERENCE: Preference = Preference::Total;
}

impl<T: Hash> ByEquality<T> {
    /// Equal values can be looked up.
    pub const PREFERENCE: Preference = Preference::Equal;

    /// `Hash::hash`.
    #[inline]
    pub fn feed(value: &T, hasher: &mut impl Hasher) {
        value.hash(hasher);
    }
}

/// Like [`ByOrder`], for the floats, which are ordered wherever a search can use them.
pub struct ByFloat<T>(PhantomData<T>);

impl<T: FloatCost> ByFloat<T> {
    /// Treating floats as ordered is safe: a NaN can only keep a label that could have been dropped.
    pub const PREFERENCE: Preference = Preference::Total;
}

/// The fallback for a type that lacks the trait that the inherent items need.
pub trait Otherwise<T> {
    /// Some pairs of values may be incomparable.
    const PREFERENCE: Preference = Preference::Partial;

    /// Never called.
    fn feed(_value: &T, _hasher: &mut impl Hasher) {}
}

impl<T> Otherwise<T> for ByOrder<T> {}
impl<T> Otherwise<T> for ByFloat<T> {}
impl<T> Otherwise<T> for ByEquality<T> {}

/// `first`, unless that is `Partial`, which promises nothing.
pub const fn either(first: Preference, second: Preference) -> Preference {
    if matches!(first, Preference::Partial) { second } else { first }
}

/// Two values to compare if their type allows it. Method lookup tries
/// [`WithEq`] on the pair before [`WithoutEq`] on a reference to it.
pub struct Pair<'a, T>(pub &'a T, pub &'a T);

/// The comparison of a type with `PartialEq`.
pub trait WithEq {
    /// `None` if a value, like NaN, is not equal to itself.
    fn __equals(&self) -> Option<bool>;
}

impl<T: PartialEq> WithEq for Pair<'_, T> {
    fn __equals(&self) -> Option<bool> {
        self.0.eq(self.0).then(|| self.0 == self.1)
    }
}

/// The comparison of any other type.
pub trait WithoutEq {
    /// Always `None`.
    fn __equals(&self) -> Option<bool> {
        None
    }
}

impl<T> WithoutEq for &Pair<'_, T> {}

/// Whether all fields are equal: false if any differs, and otherwise `None` if any is unknown.
pub fn all_equal(fields: &[Option<bool>]) -> Option<bool> {
    if fields.contains(&Some(false)) {
        Some(false)
    } else {
        fields.iter().try_fold(true, |_, field| *field)
    }
}

/// Gives a summary struct the `serde` traits where its fields have them.
#[cfg(feature = "serde")]
#[doc(hidden)]
#[macro_export]
macro_rules! __serde_for_summary {
    ([$($generics:tt)*] $name:ty, [$($bounds:tt)*] { $($field:ident: $kind:ty as $parameter:ident,)* } [$($marker:tt)*]) => {
        const _: () = {
            use $crate::__private::serde as __serde;

            #[derive(__serde::Serialize, __serde::Deserialize)]
            #[serde(crate = "__serde", rename = "Summary")]
            struct __Fields<$($parameter),*> { $($field: $parameter,)* }

            impl<$($generics)*> __serde::Serialize for $name
            where $(for<'__any> $kind: __serde::Serialize,)* $($bounds)*
            {
                fn serialize<__S: __serde::Serializer>(&self, serializer: __S) -> ::core::result::Result<__S::Ok, __S::Error> {
                    __serde::Serialize::serialize(&__Fields { $($field: &self.$field,)* }, serializer)
                }
            }

            impl<'__de, $($generics)*> __serde::Deserialize<'__de> for $name
            where $($kind: __serde::Deserialize<'__de>,)* $($bounds)*
            {
                fn deserialize<__D: __serde::Deserializer<'__de>>(deserializer: __D) -> ::core::result::Result<Self, __D::Error> {
                    let fields: __Fields<$($kind),*> = __serde::Deserialize::deserialize(deserializer)?;
                    ::core::result::Result::Ok(Self { $($field: fields.$field,)* $($marker)* })
                }
            }
        };
    };
}

/// Without the feature `serde` there is nothing to implement.
#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __serde_for_summary {
    ($($ignored:tt)*) => {};
}
