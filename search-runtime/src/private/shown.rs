//! Prints a value whose type need not be `Debug`.

use core::fmt::Debug;

/// A value to print if its type allows it. Method lookup tries [`WithDebug`] on it before
/// [`WithoutDebug`] on a reference to it.
pub struct Shown<'a, T>(pub &'a T);

/// The view of a type with `Debug`.
pub trait WithDebug<'a> {
    /// Always `Some`.
    fn __as_debug(&self) -> Option<&'a dyn Debug>;
}

impl<'a, T: Debug> WithDebug<'a> for Shown<'a, T> {
    fn __as_debug(&self) -> Option<&'a dyn Debug> {
        Some(self.0)
    }
}

/// The view of any other type.
pub trait WithoutDebug {
    /// Always `None`.
    fn __as_debug(&self) -> Option<&'static dyn Debug> {
        None
    }
}

impl<T> WithoutDebug for &Shown<'_, T> {}
