//! The impl that lets `layers()` keep a state as bytes.

use super::compact::Packing;
use super::local;
use crate::plan::{Identity, Plan};
use crate::types::replace_self;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

pub fn emit(plan: &Plan<'_>) -> Option<TokenStream> {
    let (runtime, state) = (&plan.runtime, &plan.state);
    let (private, boolean) = (quote!(#runtime::__private), quote!(::core::primitive::bool));
    let name = quote!(#runtime::requires::Packable);
    let Some(hooks) = &plan.hooks else {
        // After a mistake the impl still comes out, so that a call of `layers` adds no error.
        return Some(plan.implement(Some(name), quote!(const __HAS_IGNORED: #boolean = false;)));
    };
    let fields = || hooks.variants.iter().flat_map(|variant| &variant.fields);
    let has_ignored = fields().any(|field| field.ignore.is_some());
    let has_ignored = quote!(const __HAS_IGNORED: #boolean = #has_ignored;);
    if hooks.is_compact {
        return Some(plan.implement(Some(name), has_ignored));
    }
    // Two bounds that differ only in a lifetime would be ambiguous, and no borrow can be packed.
    let is_bounded = matches!(hooks.identity, Identity::Fields { is_numbered: true });
    if !is_bounded || plan.generics.lifetimes().next().is_some() {
        return None;
    }

    // Under `for<..>` a bound that fails is no error. It only leaves the type without this impl.
    let needs = fields().filter(|field| field.range.is_none()).map(|field| {
        let kind = replace_self(field.stored_type().to_token_stream(), state);
        match field.ignore {
            Some(_) => quote!(for<'__layers> #kind: #runtime::requires::Carried),
            None => quote!(for<'__layers> #kind: #runtime::Pack),
        }
    });
    let [value, bytes, unpacker] = ["state", "bytes", "unpacker"].map(local);
    let (byte, size) = (quote!(::core::primitive::u8), quote!(::core::primitive::usize));
    let (parameters, bounds, option) =
        (plan.parameters(), &plan.bounds, quote!(::core::option::Option));
    let Packing { width, pack, unpack, .. } = Packing::of(hooks, plan);
    Some(quote! {
        #[automatically_derived]
        impl<#parameters> #name for #state where #(#bounds,)* #(#needs,)* {
            const __WIDTH: #option<#size> = #width;
            #has_ignored

            #[inline]
            fn __to_bytes(#value: &Self, #bytes: &mut #private::Vec<#byte>) -> #size { #pack }

            #[inline]
            fn __from_bytes(#bytes: &[#byte], _: #option<Self>) -> Self {
                let #unpacker = &mut #runtime::Unpacker::__new(#bytes);
                #unpack
            }
        }
    })
}
