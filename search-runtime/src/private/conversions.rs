//! The conversions that `pack_as` makes through `From`, each with a message for its absence.

/// A field that `From` converts to its stored type `T`.
#[diagnostic::on_unimplemented(
    message = "`pack_as` cannot convert a `{Self}` to a `{T}`",
    label = "needs `Clone` and `Into<{T}>`",
    note = "give the conversion: `pack_as({T}, to = |field| ..)`"
)]
pub trait ConvertsTo<T> {
    /// The stored value.
    fn convert(&self) -> T;
}

#[diagnostic::do_not_recommend]
impl<F: Clone + Into<T>, T> ConvertsTo<T> for F {
    #[inline]
    fn convert(&self) -> T {
        self.clone().into()
    }
}

/// A field that `From` makes from its stored type `T`.
#[diagnostic::on_unimplemented(
    message = "`pack_as` cannot convert a `{T}` back to a `{Self}`",
    label = "needs `From<{T}>`",
    note = "give the conversion: `pack_as({T}, from = |stored| ..)`"
)]
pub trait ConvertsFrom<T> {
    /// The field's own value.
    fn convert(stored: T) -> Self;
}

#[diagnostic::do_not_recommend]
impl<F, T: Into<F>> ConvertsFrom<T> for F {
    #[inline]
    fn convert(stored: T) -> F {
        stored.into()
    }
}
