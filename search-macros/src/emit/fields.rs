//! Names a type's fields in generated code.

use super::{blame, local};
use crate::model::{Field, Variant};
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::Ident;

/// One field of one variant.
#[derive(Clone, Copy)]
pub struct Part<'a> {
    pub field: &'a Field<'a>,
    variant: usize,
    position: usize,
}

impl Part<'_> {
    pub fn binding(self, side: &str) -> Ident {
        local(&format!("{side}{}", self.position))
    }

    /// Tells this field from all others of the type, in the name of a generated item.
    pub fn suffix(self) -> String {
        format!("{}_{}", self.variant, self.position)
    }

    /// The constant that holds its range.
    pub fn bounds(self) -> Ident {
        format_ident!("__SEARCH_RANGE_{}", self.suffix())
    }

    /// The field's stored type as a trait of the runtime's. Every use names the trait
    /// alike, so the compiler reports its absence once, on the field.
    pub fn via(self, runtime: &TokenStream, path: &str) -> TokenStream {
        let (kind, path) = (
            self.field.stored_type(),
            path.split("::").map(|name| Ident::new(name, Span::call_site())),
        );
        let open = super::hook::relocated(quote!(<), blame(&kind.to_token_stream()));
        quote!(#open #kind as #runtime #(::#path)*>)
    }
}

/// The variants of a type, and which of their fields are meant.
#[derive(Clone, Copy)]
pub struct Fields<'a> {
    pub variants: &'a [Variant<'a>],
    pub includes: fn(&Field<'_>) -> bool,
}

impl<'a> Fields<'a> {
    pub fn all(variants: &'a [Variant<'a>]) -> Self {
        Self { variants, includes: |_| true }
    }

    pub fn compared(variants: &'a [Variant<'a>]) -> Self {
        Self { variants, includes: |field| field.ignore.is_none() }
    }

    /// The fields of all variants.
    pub fn all_parts(self) -> impl Iterator<Item = Part<'a>> {
        (0..self.variants.len()).flat_map(move |variant| self.parts(variant))
    }

    pub fn parts(self, variant: usize) -> Vec<Part<'a>> {
        let fields = self.variants[variant]
            .fields
            .iter()
            .enumerate()
            .filter(|(_, field)| (self.includes)(field));
        fields.map(|(position, field)| Part { field, variant, position }).collect()
    }

    /// A pattern or, if all fields are meant and `is_value`, an expression.
    pub fn shape(self, variant: usize, side: &str, is_value: bool) -> TokenStream {
        let (name, parts) = (self.variants[variant].name.into_iter(), self.parts(variant));
        let (members, bindings) = (
            parts.iter().map(|part| &part.field.member),
            parts.iter().map(|part| part.binding(side)),
        );
        let rest = (!is_value).then(|| quote!(..));
        quote!(Self #(::#name)* { #(#members: #bindings,)* #rest })
    }

    /// Matches `value`, and binds the fields on the side `a`.
    pub fn each_variant(
        self,
        value: &impl ToTokens,
        arm: impl Fn(usize, &[Part<'a>]) -> TokenStream,
    ) -> TokenStream {
        let arms = (0..self.variants.len()).map(|variant| {
            let (pattern, body) =
                (self.shape(variant, "a", false), arm(variant, &self.parts(variant)));
            quote!(#pattern => { #body })
        });
        quote!(match #value { #(#arms)* })
    }

    /// Matches a pair of values. `arm` joins the fields on the sides `a` and `b`.
    pub fn each_pair(
        self,
        pair: &TokenStream,
        otherwise: &TokenStream,
        arm: impl Fn(&[Part<'a>]) -> TokenStream,
    ) -> TokenStream {
        let arms = (0..self.variants.len()).map(|variant| {
            let (left, right) = (self.shape(variant, "a", false), self.shape(variant, "b", false));
            let body = arm(&self.parts(variant));
            quote!((#left, #right) => #body,)
        });
        let otherwise = (self.variants.len() > 1).then(|| quote!(_ => #otherwise,));
        quote!(match #pair { #(#arms)* #otherwise })
    }

    /// Whether two values are the same, by a function for each field.
    pub fn same(
        self,
        pair: &TokenStream,
        function: impl Fn(Part<'a>) -> TokenStream,
    ) -> TokenStream {
        self.each_pair(pair, &quote!(false), |parts| {
            let tests = parts.iter().map(|&part| {
                let (same, a, b) = (function(part), part.stored("a"), part.stored("b"));
                quote!(#same(#a, #b))
            });
            quote!(true #(&& #tests)*)
        })
    }
}
