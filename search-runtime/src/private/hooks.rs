//! Calls a hook so that a wrong signature gives one plain error.

use core::ops::ControlFlow;

/// A trait that no type implements.
pub trait Unimplemented {}

macro_rules! calls {
    ($($closure:ident $path:ident($($argument:ident: $kind:ident),*);)*) => {$(
        /// Calls a closure, so that its parameters' types are inferred.
        #[inline]
        pub fn $closure<R, $($kind),*>($($argument: $kind,)* hook: impl FnOnce($($kind),*) -> R) -> R {
            hook($($argument),*)
        }

        /// A function with the right parameters. `Shown` lists them, for the message.
        #[diagnostic::on_unimplemented(
            message = "this hook has the wrong parameters",
            label = "must take `{Shown}`",
            note = "where a `context` is declared, every hook takes a shared reference to it as its last parameter; scratch space in it needs a `RefCell`"
        )]
        pub trait $path<Shown: ?Sized, Which, $($kind),*> {
            /// The type itself.
            type Function;

            /// The function itself.
            fn function(self) -> Self::Function;
        }

        #[diagnostic::do_not_recommend]
        impl<F: FnOnce($($kind),*) -> R, Shown: ?Sized, R, $($kind),*> $path<Shown, (), $($kind),*> for F {
            type Function = F;

            #[inline]
            fn function(self) -> F {
                self
            }
        }

        // If there were only the impl above, the compiler would report its `FnOnce` bound.
        // With two impls it reports this trait, and so prints our message.
        #[diagnostic::do_not_recommend]
        impl<F: Unimplemented, Shown: ?Sized, $($kind),*> $path<Shown, u8, $($kind),*> for F {
            type Function = F;

            fn function(self) -> F {
                self
            }
        }
    )*};
}

calls! {
    call0 Takes0();
    call1 Takes1(a: A);
    call2 Takes2(a: A, b: B);
    call3 Takes3(a: A, b: B, c: C);
    call4 Takes4(a: A, b: B, c: C, d: D);
}

/// Type equality as a trait. A plain type mismatch has the compiler's own message, whereas
/// a missing trait can have ours.
pub trait Is<T> {
    /// The value itself.
    fn from_same(value: T) -> Self;
}

impl<T> Is<T> for T {
    #[inline]
    fn from_same(value: T) -> T {
        value
    }
}

/// What a hook returned, which must be a `T`.
#[diagnostic::on_unimplemented(message = "this hook returns `{Self}`", label = "must return `{T}`")]
pub trait Returns<T> {
    /// The value itself.
    fn value(self) -> T;
}

#[diagnostic::do_not_recommend]
impl<R, T: Is<R>> Returns<T> for R {
    #[inline]
    fn value(self) -> T {
        T::from_same(self)
    }
}

/// A `T`, or a `Result` of one.
#[diagnostic::on_unimplemented(
    message = "this hook returns `{Self}`",
    label = "must return `Result<{T}, {E}>` or `{T}`"
)]
pub trait MayFail<T, E> {
    /// The value as a `Result`.
    fn result(self) -> Result<T, E>;
}

#[diagnostic::do_not_recommend]
impl<T, E> MayFail<T, E> for T {
    #[inline]
    fn result(self) -> Result<T, E> {
        Ok(self)
    }
}

#[diagnostic::do_not_recommend]
impl<T, E> MayFail<T, E> for Result<T, E> {
    #[inline]
    fn result(self) -> Self {
        self
    }
}

/// What a hook returned, which must be a `Result`.
#[diagnostic::on_unimplemented(
    message = "this hook returns `{Self}`",
    label = "must return `Result<_, {E}>`",
    note = "`error` is declared, so wrap the items in `Ok(..)`"
)]
pub trait Fails<T, E> {
    /// The value itself.
    fn result(self) -> Result<T, E>;
}

#[diagnostic::do_not_recommend]
impl<T, E> Fails<T, E> for Result<T, E> {
    #[inline]
    fn result(self) -> Self {
        self
    }
}

/// `Iterator::next`, in the form that takes the fewest instructions in each kind of build.
#[inline]
fn next_item<I: Iterator>(items: &mut I) -> Option<I::Item> {
    if cfg!(debug_assertions) {
        items.next()
    } else {
        // A filter's `next` calls its closure through a function that the optimiser inlines
        // too late to simplify the loop. Its `try_for_each` calls the closure directly.
        items.try_for_each(ControlFlow::Break).break_value()
    }
}

macro_rules! items {
    ($name:ident, $note:literal) => {
        /// What a hook returned, which must be a collection of `T`.
        #[diagnostic::on_unimplemented(
                            message = "this hook returns `{Self}`",
                            label = "must return an iterator, array, `Vec` or `Option` of `{T}`",
                            note = $note
                        )]
        pub trait $name<T> {
            /// Visits the items until `visit` breaks.
            fn each(self, visit: impl FnMut(T) -> ControlFlow<()>);
        }

        #[diagnostic::do_not_recommend]
        impl<I: IntoIterator, T: Is<I::Item>> $name<T> for I {
            #[inline(always)]
            fn each(self, mut visit: impl FnMut(T) -> ControlFlow<()>) {
                let mut items = self.into_iter();
                while let Some(item) = next_item(&mut items) {
                    if let ControlFlow::Break(()) = visit(T::from_same(item)) {
                        break;
                    }
                }
            }
        }
    };
}

items!(
    Steps,
    "an item is the state, with the action before it if `action` is declared, and the cost after it if `cost` is"
);
items!(Actions, "an item has the type that `action` declares");
