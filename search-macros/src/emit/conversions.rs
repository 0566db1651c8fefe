//! The functions that convert a field with `pack_as` to its stored type and back.

use super::fields::{Fields, Part};
use super::hook::relocated;
use super::{blame, local};
use crate::model::{Derive, Hook, PackAs, Variant, value};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::{Ident, Type};

impl Part<'_> {
    fn conversion(self, direction: &str, pack_as: &PackAs) -> Ident {
        let derive = match pack_as.derive {
            Derive::Search => "search",
            Derive::Pack => "pack",
        };
        format_ident!("__{derive}_{direction}_{}", self.suffix())
    }

    /// A reference to the stored value of the field that is bound on this side.
    pub fn stored(self, side: &str) -> TokenStream {
        let binding = self.binding(side);
        let Some(pack_as) = value(&self.field.pack_as) else { return quote!(#binding) };
        let to = self.conversion("to", pack_as);
        quote!(&Self::#to(#binding))
    }

    /// The field's own value, from an expression of its stored type.
    pub fn restored(self, stored: TokenStream) -> TokenStream {
        let Some(pack_as) = value(&self.field.pack_as) else { return stored };
        let from = self.conversion("from", pack_as);
        quote!(Self::#from(#stored))
    }
}

/// The private functions that [`Part::stored`] and [`Part::restored`] call.
pub fn functions(variants: &[Variant<'_>], runtime: &TokenStream) -> TokenStream {
    let argument = local("value");
    let functions = Fields::all(variants).all_parts().filter_map(|part| {
        let pack_as = value(&part.field.pack_as)?;
        let (kind, stored) = (part.field.kind, &pack_as.kind);
        let convert = |hook: Option<&Hook>, output: &Type, by_default: TokenStream| match hook {
            // The runtime's function lets the compiler infer the closure's parameter.
            Some(Hook::Closure(closure)) => {
                quote!(#runtime::requires::call1::<#output, _>(#argument, #closure))
            }
            Some(hook @ Hook::Path(path)) => {
                let call = hook.applied(&quote!(#path), &relocated(quote!(#argument), blame(path)));
                let check = quote!(#runtime::requires::Returns::<#output>::value);
                hook.applied(&relocated(check, blame(path)), &call)
            }
            None => {
                let open = relocated(quote!(<), blame(kind));
                quote!(#open #kind as #runtime::requires::#by_default<#stored>>::convert(#argument))
            }
        };
        let to = convert(value(&pack_as.to), stored, quote!(ConvertsTo));
        let from = convert(value(&pack_as.from), kind, quote!(ConvertsFrom));
        let (to_name, from_name) =
            (part.conversion("to", pack_as), part.conversion("from", pack_as));
        Some(quote! {
            #[inline]
            fn #to_name(#argument: &#kind) -> #stored { #to }

            #[inline]
            fn #from_name(#argument: #stored) -> #kind { #from }
        })
    });
    functions.collect()
}
