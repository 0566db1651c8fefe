//! The fields of a `compact` state that are stored but not compared. These may hold floats,
//! which are not `Pack` because equal floats can have different bits.

use crate::problem::pack::{Pack, Packer, Unpacker, sum_of_bits};

/// A field that is stored but not compared.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be stored in a `compact` state",
    label = "neither `Pack` nor a float, or an array or tuple of floats",
    note = "an ignored field is stored too; add `#[derive(Pack)]` to its type, convert it with `#[search(pack_as(..))]`, or move it to the `context` or a summary"
)]
pub trait Carried: Sized {
    /// As in `Pack`.
    const __BITS: Option<usize>;

    /// As in `Pack`.
    fn pack(&self, packer: &mut Packer<'_>);

    /// As in `Pack`.
    fn unpack(unpacker: &mut Unpacker<'_>) -> Self;

    /// As in `Pack`.
    fn __unpack_into(&mut self, unpacker: &mut Unpacker<'_>) {
        *self = Self::unpack(unpacker);
    }
}

#[diagnostic::do_not_recommend]
impl<T: Pack> Carried for T {
    const __BITS: Option<usize> = <T as Pack>::__BITS;

    #[inline]
    fn pack(&self, packer: &mut Packer<'_>) {
        Pack::pack(self, packer);
    }

    #[inline]
    fn unpack(unpacker: &mut Unpacker<'_>) -> T {
        Pack::unpack(unpacker)
    }

    #[inline]
    fn __unpack_into(&mut self, unpacker: &mut Unpacker<'_>) {
        Pack::__unpack_into(self, unpacker);
    }
}

macro_rules! floats {
    ($($name:ty: $bits:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl Carried for $name {
            const __BITS: Option<usize> = Some(<$bits>::BITS as usize);

            fn pack(&self, packer: &mut Packer<'_>) {
                packer.bits(self.to_bits().into(), <$bits>::BITS);
            }

            fn unpack(unpacker: &mut Unpacker<'_>) -> Self {
                Self::from_bits(unpacker.bits(<$bits>::BITS) as $bits)
            }
        }
    )*};
}

floats!(f32: u32, f64: u64);

macro_rules! array {
    ([$($generics:tt)*] $element:ty) => {
        #[diagnostic::do_not_recommend]
        impl<const N: usize, $($generics)*> Carried for [$element; N] {
            const __BITS: Option<usize> = match <$element as Carried>::__BITS {
                Some(bits) => bits.checked_mul(N),
                None => None,
            };

            fn pack(&self, packer: &mut Packer<'_>) {
                self.iter().for_each(|element| Carried::pack(element, packer));
            }

            fn unpack(unpacker: &mut Unpacker<'_>) -> Self {
                core::array::from_fn(|_| Carried::unpack(unpacker))
            }
        }
    };
}

/// A tuple whose first float comes after the parts `$before`, and arrays of that tuple.
macro_rules! tuple {
    ($($before:ident)* ($float:ident) $($after:ident)*) => {
        #[diagnostic::do_not_recommend]
        impl<$($before: Pack,)* $($after: Carried,)*> Carried for ($($before,)* $float, $($after,)*) {
            const __BITS: Option<usize> = sum_of_bits(&[
                $(<$before as Pack>::__BITS,)* <$float>::__BITS, $(<$after as Carried>::__BITS,)*
            ]);

            #[allow(non_snake_case, reason = "each part is named after its type")]
            fn pack(&self, packer: &mut Packer<'_>) {
                let ($($before,)* float, $($after,)*) = self;
                $(Pack::pack($before, packer);)*
                float.pack(packer);
                $(Carried::pack($after, packer);)*
            }

            fn unpack(unpacker: &mut Unpacker<'_>) -> Self {
                (
                    $(<$before as Pack>::unpack(unpacker),)*
                    <$float>::unpack(unpacker),
                    $(<$after as Carried>::unpack(unpacker),)*
                )
            }
        }

        array!([$($before: Pack,)* $($after: Carried,)*] ($($before,)* $float, $($after,)*));
    };
}

/// An impl for every array or tuple of `Carried` parts would overlap with the one for `Pack`
/// types. An impl that names a float cannot overlap with it, so the shapes are listed.
macro_rules! shapes_with {
    ($float:ident) => {
        array!([] $float);
        array!([const M: usize] [$float; M]);
        tuple!(($float));
        tuple!(($float) B);
        tuple!(A ($float));
        tuple!(($float) B C);
        tuple!(A ($float) C);
        tuple!(A B ($float));
        tuple!(($float) B C D);
        tuple!(A ($float) C D);
        tuple!(A B ($float) D);
        tuple!(A B C ($float));
        tuple!(($float) B C D E);
        tuple!(($float) B C D E F);
    };
}

shapes_with!(f32);
shapes_with!(f64);
