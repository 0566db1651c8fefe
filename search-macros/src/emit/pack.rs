//! The code that packs a type's fields, and the impl of `Pack`.

use super::fields::{Fields, Part};
use super::{conversions, local, stub};
use crate::model::{Model, Variant};
use crate::pack_bounds::bounded_types;
use crate::plan::{conversion_bounds, runtime_path};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

/// How one field is packed.
pub struct Coding {
    pub via: TokenStream,
    /// The constant that holds its range.
    pub bounds: Option<TokenStream>,
    /// The field is not compared, so it is written after those that are, from a new byte.
    pub is_trailing: bool,
}

/// A type's bits: its variant's number, and then that variant's fields.
pub struct Layout<'a> {
    pub variants: &'a [Variant<'a>],
    pub runtime: &'a TokenStream,
    pub coding: &'a dyn Fn(Part<'a>) -> Coding,
}

impl<'a> Layout<'a> {
    fn tag_bits(&self) -> u32 {
        usize::BITS - self.variants.len().saturating_sub(1).leading_zeros()
    }

    fn each(
        &self,
        variant: usize,
        is_trailing: bool,
        code: impl Fn(Part<'a>, Coding) -> TokenStream,
    ) -> Vec<TokenStream> {
        let coded = Fields::all(self.variants)
            .parts(variant)
            .into_iter()
            .map(|part| (part, (self.coding)(part)));
        coded
            .filter(|(_, coding)| coding.is_trailing == is_trailing)
            .map(|(part, coding)| code(part, coding))
            .collect()
    }

    /// An `Option` of the most bits that the leading or the trailing fields take.
    pub fn bits(&self, is_trailing: bool) -> TokenStream {
        let (runtime, tag) = (self.runtime, if is_trailing { 0 } else { self.tag_bits() as usize });
        let variants = (0..self.variants.len()).map(|variant| {
            let fields = self.each(variant, is_trailing, |_, Coding { via, bounds, .. }| {
                bounds.map_or(quote!(#via::__BITS), |bounds| quote!(#bounds.bits(#via::DIGITS)))
            });
            quote!(#runtime::__private::sum_of_bits(&[::core::option::Option::Some(#tag), #(#fields),*]))
        });
        quote!(#runtime::__private::most_bits(&[#(#variants),*]))
    }

    /// Writes the leading or the trailing fields of `value` to `packer`.
    pub fn pack(&self, value: &TokenStream, is_trailing: bool) -> TokenStream {
        let (packer, tag_bits) = (local("packer"), self.tag_bits());
        Fields::all(self.variants).each_variant(value, |variant, _| {
            let tag = (tag_bits > 0 && !is_trailing).then_some(variant as u64).into_iter();
            let fields = self.each(variant, is_trailing, |part, Coding { via, bounds, .. }| {
                let stored = part.stored("a");
                quote!(#via::pack(#stored, #packer, #bounds);)
            });
            quote!(#(#packer.bits(#tag, #tag_bits);)* #(#fields)*)
        })
    }

    /// Reads each field of a variant in the order that it was written.
    fn read(&self, variant: usize, code: impl Fn(Part<'a>, Coding) -> TokenStream) -> TokenStream {
        let (unpacker, leading, trailing) =
            (local("unpacker"), self.each(variant, false, &code), self.each(variant, true, &code));
        let align = (!trailing.is_empty()).then(|| quote!(#unpacker.__align();));
        quote!(#(#leading)* #align #(#trailing)*)
    }

    /// A value, from `unpacker`.
    pub fn unpack(&self) -> TokenStream {
        let (unpacker, tag_bits) = (local("unpacker"), self.tag_bits());
        let arms = (0..self.variants.len()).map(|variant| {
            let reads = self.read(variant, |part, Coding { via, bounds, .. }| {
                let binding = part.binding("a");
                let value = part.restored(quote!(#via::unpack(#unpacker, #bounds)));
                quote!(let #binding = #value;)
            });
            let (tag, value) =
                (variant as u64, Fields::all(self.variants).shape(variant, "a", true));
            let tag = if variant + 1 == self.variants.len() { quote!(_) } else { quote!(#tag) };
            quote!(#tag => { #reads #value })
        });
        quote!(match #unpacker.bits(#tag_bits) { #(#arms)* })
    }

    /// Reads into the buffers of `value`, a mutable reference.
    pub fn unpack_into(&self, value: &TokenStream) -> TokenStream {
        if self.variants.len() != 1 {
            let unpacked = self.unpack();
            return quote!(*#value = #unpacked;);
        }
        let unpacker = local("unpacker");
        Fields::all(self.variants).each_variant(value, |variant, _| {
            self.read(variant, |part, Coding { via, bounds, .. }| {
                let binding = part.binding("a");
                if part.field.pack_as.is_none() {
                    return quote!(#via::__unpack_into(#binding, #unpacker, #bounds););
                }
                let value = part.restored(quote!(#via::unpack(#unpacker, #bounds)));
                quote!(*#binding = #value;)
            })
        })
    }
}

/// After a mistake the impl still comes out, so that its uses add no errors.
pub fn pack_impl(model: &Model<'_>, is_sound: bool) -> TokenStream {
    let (runtime, name, variants) =
        (&runtime_path(&model.settings), &model.input.ident, &model.variants[..]);
    let [packer, unpacker, other] = ["packer", "unpacker", "other"].map(local);
    let (parameters, arguments, clause) = model.input.generics.split_for_impl();
    let predicates = clause.iter().flat_map(|clause| &clause.predicates);
    let mut bounds: Vec<TokenStream> = predicates.map(ToTokens::to_token_stream).collect();
    bounds.extend(bounded_types(model).iter().map(|kind| quote!(#kind: #runtime::Pack)));
    bounds.extend(conversion_bounds(model.fields(), &model.input.generics, runtime));
    let conversions = (is_sound && model.pack_as_keys().next().is_some()).then(|| {
        let functions = conversions::functions(variants, runtime);
        quote!(impl #parameters #name #arguments where #(#bounds,)* { #functions })
    });
    let coding = |part: Part<'_>| Coding {
        via: part.via(runtime, "Pack"),
        bounds: None,
        is_trailing: false,
    };
    let (layout, this) = (Layout { variants, runtime, coding: &coding }, quote!(self));
    let (pack, unpack) =
        if is_sound { (layout.pack(&this, false), layout.unpack()) } else { (stub(), stub()) };
    let extras = is_sound.then(|| {
        let (bits, unpack_into) = (layout.bits(false), layout.unpack_into(&this));
        let same = Fields::all(variants).same(&quote!((self, #other)), |part| {
            let via = coding(part).via;
            quote!(#via::__same)
        });
        let numbering = model.fields().next().is_none().then(|| {
            let values = variants.len() as u64;
            let ordinal = Fields::all(variants)
                .each_variant(&this, |variant, _| quote!(#variant as ::core::primitive::u64));
            quote! {
                const __VALUES: ::core::primitive::u64 = #values;

                #[inline(always)]
                fn __ordinal(&self) -> ::core::primitive::u64 { #ordinal }
            }
        });
        quote! {
            const __BITS: ::core::option::Option<::core::primitive::usize> = #bits;

            #numbering

            #[inline]
            fn __unpack_into(&mut self, #unpacker: &mut #runtime::Unpacker<'_>) { #unpack_into }

            #[inline]
            fn __same(&self, #other: &Self) -> ::core::primitive::bool { #same }
        }
    });
    quote! {
        #[automatically_derived]
        impl #parameters #runtime::Pack for #name #arguments where #(#bounds,)* {
            #[inline]
            fn pack(&self, #packer: &mut #runtime::Packer<'_>) { #pack }

            #[inline]
            fn unpack(#unpacker: &mut #runtime::Unpacker<'_>) -> Self { #unpack }

            #extras
        }

        #conversions
    }
}
