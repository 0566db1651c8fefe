//! `Pack` for `Box`, `Rc` and `Arc`. The value behind the pointer is what is stored, so an
//! unpacked `Rc` or `Arc` shares nothing with the one that was packed.

use super::{Pack, Packer, Unpacker};
use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;

macro_rules! pointer {
    ($name:ident, { $($more:item)* }) => {
        /// `__BITS` keeps its default, since a type may hold itself behind a pointer.
        impl<T: Pack> Pack for $name<T> {
            fn pack(&self, packer: &mut Packer<'_>) {
                T::pack(self, packer);
            }

            fn unpack(unpacker: &mut Unpacker<'_>) -> Self {
                Self::new(T::unpack(unpacker))
            }

            fn __same(&self, other: &Self) -> bool {
                T::__same(self, other)
            }

            $($more)*
        }

        impl<T: Pack> Pack for $name<[T]> {
            fn pack(&self, packer: &mut Packer<'_>) {
                T::__pack_all(self, packer);
            }

            fn unpack(unpacker: &mut Unpacker<'_>) -> Self {
                Vec::unpack(unpacker).into()
            }
        }

        #[diagnostic::do_not_recommend]
        impl Pack for $name<str> {
            fn pack(&self, packer: &mut Packer<'_>) {
                packer.raw(self.as_bytes());
            }

            fn unpack(unpacker: &mut Unpacker<'_>) -> Self {
                String::unpack(unpacker).into()
            }
        }
    };
}

pointer!(Box, {
    fn __unpack_into(&mut self, unpacker: &mut Unpacker<'_>) {
        T::__unpack_into(self, unpacker);
    }
});
pointer!(Rc, {});
pointer!(Arc, {});
