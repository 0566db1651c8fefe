//! `Pack` for strings and collections.

use super::{Pack, Packer, Unpacker};
use alloc::borrow::ToOwned;
use alloc::collections::{BTreeMap, BTreeSet, VecDeque};
use alloc::string::String;
use alloc::vec::Vec;

fn all_same<'a, T: Pack + 'a>(
    a: impl ExactSizeIterator<Item = &'a T>,
    b: impl ExactSizeIterator<Item = &'a T>,
) -> bool {
    a.len() == b.len() && a.zip(b).all(|(a, b)| a.__same(b))
}

/// The items of a collection, after its length.
#[inline]
fn items<T: Pack>(unpacker: &mut Unpacker<'_>) -> impl Iterator<Item = T> {
    (0..unpacker.len(T::__BITS != Some(0))).map(|_| T::unpack(unpacker))
}

/// `unpack` for a type that has `__unpack_into`.
macro_rules! unpack_into_new {
    () => {
        #[inline]
        fn unpack(unpacker: &mut Unpacker<'_>) -> Self {
            let mut value = Self::default();
            value.__unpack_into(unpacker);
            value
        }
    };
}

#[diagnostic::do_not_recommend]
impl Pack for String {
    #[inline]
    fn pack(&self, packer: &mut Packer<'_>) {
        packer.raw(self.as_bytes());
    }

    unpack_into_new!();

    #[inline]
    fn __unpack_into(&mut self, unpacker: &mut Unpacker<'_>) {
        str::from_utf8(unpacker.raw()).unwrap_or_default().clone_into(self);
    }

    fn __same(&self, other: &Self) -> bool {
        self == other
    }
}

impl<T: Pack> Pack for Vec<T> {
    #[inline]
    fn pack(&self, packer: &mut Packer<'_>) {
        T::__pack_all(self, packer);
    }

    unpack_into_new!();

    #[inline]
    fn __unpack_into(&mut self, unpacker: &mut Unpacker<'_>) {
        T::__unpack_all(self, unpacker);
    }

    fn __same(&self, other: &Self) -> bool {
        all_same(self.iter(), other.iter())
    }
}

macro_rules! sequences {
    ($($name:ident $(: $bound:ident)?, $add:ident;)*) => {$(
        impl<T: Pack $(+ $bound)?> Pack for $name<T> {
            #[inline]
            fn pack(&self, packer: &mut Packer<'_>) {
                packer.number(self.len() as u64);
                for item in self {
                    item.pack(packer);
                }
            }

            unpack_into_new!();

            #[inline]
            fn __unpack_into(&mut self, unpacker: &mut Unpacker<'_>) {
                self.clear();
                for item in items(unpacker) {
                    self.$add(item);
                }
            }

            fn __same(&self, other: &Self) -> bool {
                all_same(self.iter(), other.iter())
            }
        }
    )*};
}

sequences! {
    VecDeque, push_back;
    BTreeSet: Ord, insert;
}

impl<K: Pack + Ord, V: Pack> Pack for BTreeMap<K, V> {
    #[inline]
    fn pack(&self, packer: &mut Packer<'_>) {
        packer.number(self.len() as u64);
        for (key, value) in self {
            key.pack(packer);
            value.pack(packer);
        }
    }

    unpack_into_new!();

    /// Successive states mostly have the same keys, so this overwrites values in place for as
    /// long as the keys match, and rebuilds only the rest of the map.
    fn __unpack_into(&mut self, unpacker: &mut Unpacker<'_>) {
        let (len, mut kept, mut spare) = (unpacker.len(true), 0, None::<K>);
        for (key, value) in self.iter_mut().take(len) {
            let next = match spare.take() {
                Some(mut next) => {
                    next.__unpack_into(unpacker);
                    spare.insert(next)
                }
                None => spare.insert(K::unpack(unpacker)),
            };
            if !key.__same(next) {
                let first = spare.take().map(|key| (key, V::unpack(unpacker)));
                (kept..self.len()).for_each(|_| drop(self.pop_last()));
                self.extend(first);
                kept += 1;
                break;
            }
            value.__unpack_into(unpacker);
            kept += 1;
        }
        (kept..self.len()).for_each(|_| drop(self.pop_last()));
        self.extend((kept..len).map(|_| <(K, V)>::unpack(unpacker)));
    }

    fn __same(&self, other: &Self) -> bool {
        all_same(self.keys(), other.keys()) && all_same(self.values(), other.values())
    }
}

#[cfg(not(target_os = "none"))]
mod hashed {
    use super::{Pack, Packer, Unpacker};
    use alloc::vec::Vec;
    use core::hash::{BuildHasher, Hash};
    use std::collections::{HashMap, HashSet};

    /// Up to this many items are sorted without an allocation.
    const FEW: usize = 32;

    /// Writes items in the order of their bytes, whatever order they come in.
    fn pack_sorted<I>(
        items: impl ExactSizeIterator<Item = I>,
        pack: impl Fn(I, &mut Packer<'_>),
        packer: &mut Packer<'_>,
    ) {
        let (len, mut few, mut many) = (items.len(), [(0, 0); FEW], Vec::new());
        let spans = if len <= FEW {
            &mut few[..len]
        } else {
            many.resize(len, (0, 0));
            &mut many[..]
        };
        packer.number(len as u64);
        let first = packer.__align();
        let mut end = first;
        for (span, item) in spans.iter_mut().zip(items) {
            pack(item, packer);
            *span = (end, packer.__align());
            end = span.1;
        }
        let bytes = &mut *packer.bytes;
        spans.sort_unstable_by(|a, b| bytes[a.0..a.1].iter().cmp(&bytes[b.0..b.1]));
        spans.iter().for_each(|span| bytes.extend_from_within(span.0..span.1));
        bytes.copy_within(end.., first);
        bytes.truncate(end);
    }

    fn sorted_items<T: Pack>(unpacker: &mut Unpacker<'_>) -> impl Iterator<Item = T> {
        let len = unpacker.len(true);
        unpacker.__align();
        (0..len).map(|_| {
            let item = T::unpack(unpacker);
            unpacker.__align();
            item
        })
    }

    impl<T: Pack + Eq + Hash, S: BuildHasher + Default> Pack for HashSet<T, S> {
        fn pack(&self, packer: &mut Packer<'_>) {
            pack_sorted(self.iter(), T::pack, packer);
        }

        unpack_into_new!();

        fn __unpack_into(&mut self, unpacker: &mut Unpacker<'_>) {
            self.clear();
            self.extend(sorted_items::<T>(unpacker));
        }

        fn __same(&self, other: &Self) -> bool {
            self.len() == other.len()
                && self.iter().all(|a| other.get(a).is_some_and(|b| a.__same(b)))
        }
    }

    impl<K: Pack + Eq + Hash, V: Pack, S: BuildHasher + Default> Pack for HashMap<K, V, S> {
        fn pack(&self, packer: &mut Packer<'_>) {
            let pack = |(key, value): (&K, &V), packer: &mut Packer<'_>| {
                key.pack(packer);
                value.pack(packer);
            };
            pack_sorted(self.iter(), pack, packer);
        }

        unpack_into_new!();

        fn __unpack_into(&mut self, unpacker: &mut Unpacker<'_>) {
            self.clear();
            self.extend(sorted_items::<(K, V)>(unpacker));
        }

        fn __same(&self, other: &Self) -> bool {
            let is_in_other = |(key, a): (&K, &V)| {
                other.get_key_value(key).is_some_and(|b| key.__same(b.0) && a.__same(b.1))
            };
            self.len() == other.len() && self.iter().all(is_in_other)
        }
    }
}
