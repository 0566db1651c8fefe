//! The code that stores a `compact` state as bytes.

use super::fields::{Fields, Part};
use super::items::Items;
use super::local;
use super::pack::{Coding, Layout};
use crate::plan::{Hooks, Identity, Plan};
use proc_macro2::TokenStream;
use quote::quote;

/// The expressions that turn a state into bytes and back.
pub struct Packing {
    /// An `Option` of the most bytes that a state takes.
    pub width: TokenStream,
    /// Appends `state` to `bytes`, and gives the length of its identity.
    pub pack: TokenStream,
    /// Reads a new state from `unpacker`.
    pub unpack: TokenStream,
    /// Reads from `unpacker` into the buffers of `state`.
    pub unpack_into: TokenStream,
}

impl Packing {
    pub fn of(hooks: &Hooks<'_>, plan: &Plan<'_>) -> Self {
        let [state, bytes, packer, len] = ["state", "bytes", "packer", "len"].map(local);
        let (runtime, is_identity) =
            (&plan.runtime, matches!(hooks.identity, Identity::Fields { .. }));
        let coding = |part: Part<'_>| {
            let is_trailing = part.field.ignore.is_some() || !is_identity;
            let (name, bounds) = (part.bounds(), part.field.range.as_ref());
            let path = if bounds.is_some() {
                "requires::Bounded"
            } else if is_trailing {
                "requires::Carried"
            } else {
                "Pack"
            };
            Coding {
                via: part.via(runtime, path),
                bounds: bounds.map(|_| quote!(Self::#name)),
                is_trailing,
            }
        };
        let layout = Layout { variants: hooks.variants, runtime, coding: &coding };
        let (leading, trailing) = (layout.bits(false), layout.bits(true));
        let has_rest = !is_identity
            || hooks
                .variants
                .iter()
                .flat_map(|variant| &variant.fields)
                .any(|field| field.ignore.is_some());
        let identity = layout.pack(&quote!(#state), false);
        let rest = has_rest.then(|| layout.pack(&quote!(#state), true)).into_iter();
        Self {
            width: quote!(#runtime::__private::width(#leading, #trailing)),
            pack: quote! {
                let #packer = &mut #runtime::Packer::__new(#bytes);
                #identity;
                let #len = #packer.__align();
                #(#rest; #packer.__align();)*
                #len
            },
            unpack: layout.unpack(),
            unpack_into: layout.unpack_into(&quote!((&mut #state))),
        }
    }
}

pub fn emit(plan: &Plan<'_>, items: &mut Items) {
    let Some(hooks) = plan.hooks.as_ref().filter(|hooks| hooks.is_compact) else { return };
    let [state, bytes, spare, unpacker, a, b] =
        ["state", "bytes", "spare", "unpacker", "a", "b"].map(local);
    let (runtime, is_identity) = (&plan.runtime, matches!(hooks.identity, Identity::Fields { .. }));
    let (private, option) = (quote!(#runtime::__private), quote!(::core::option::Option));
    let Packing { width, pack, unpack, unpack_into } = Packing::of(hooks, plan);
    items.problem.extend(quote! {
        const LAYOUT: #private::Layout = #private::Layout::Packed { width: #width, is_identity: #is_identity };
    });

    let (byte, size) = (quote!(::core::primitive::u8), quote!(::core::primitive::usize));
    items.function(
        "__pack",
        &quote!((#state: &Self, #bytes: &mut #private::Vec<#byte>) -> #size),
        &["state", "bytes"],
        &pack,
    );
    let body = quote! {
        let #unpacker = &mut #runtime::Unpacker::__new(#bytes);
        match #spare {
            #option::Some(mut #state) => { #unpack_into; #state }
            #option::None => #unpack,
        }
    };
    items.function(
        "__unpack",
        &quote!((#bytes: &[#byte], #spare: #option<Self>) -> Self),
        &["bytes", "spare"],
        &body,
    );

    let equals = Fields::all(hooks.variants).each_pair(
        &quote!((#a, #b)),
        &quote!(#option::Some(false)),
        |parts| {
            let (a, b) = (
                parts.iter().map(|part| part.binding("a")),
                parts.iter().map(|part| part.binding("b")),
            );
            quote!(#private::all_equal(&[#((&#private::Pair(#a, #b)).__equals()),*]))
        },
    );
    let body = quote!(use #private::{WithEq as _, WithoutEq as _}; #equals);
    items.function(
        "__equals",
        &quote!((#a: &Self, #b: &Self) -> #option<::core::primitive::bool>),
        &["a", "b"],
        &body,
    );
}
