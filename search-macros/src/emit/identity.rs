//! The code that tells states apart.

use super::fields::{Fields, Part};
use super::hook::Argument;
use super::items::Items;
use super::{blame, local, stub};
use crate::model::{Hook, value};
use crate::plan::{Hooks, Identity, Plan};
use crate::types::is_untyped;
use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::{Expr, Member};

pub fn emit(plan: &Plan<'_>, items: &mut Items) {
    let [a, b, state, hasher] = ["a", "b", "state", "hasher"].map(local);
    let runtime = &plan.runtime;
    let mut kind = quote!(#runtime::Identity::Hashed);
    let (same, hash) = match plan.hooks.as_ref().map(|hooks| (hooks, &hooks.identity)) {
        None => (stub(), stub()),
        Some((_, Identity::Tree)) => {
            kind = quote!(#runtime::Identity::Tree);
            (quote!(false), quote!())
        }
        Some((_, Identity::Whole)) => {
            let kind = &plan.state;
            let comparable = quote!(<#kind as #runtime::requires::ComparableState>);
            (quote!(#comparable::same(#a, #b)), quote!(#comparable::feed(#state, #hasher);))
        }
        Some((_, Identity::Index)) => {
            let (private, context) = (quote!(#runtime::__private), local("context"));
            let indexed = quote!(use #private::ByIndex as _; #private::IndexedState::<Self>);
            (
                quote!(#indexed::same(#a, #b, #context)),
                quote!(#indexed::feed(#state, #hasher, #context);),
            )
        }
        Some((_, Identity::Key(hook))) => by_key(hook, plan, items),
        Some((hooks, &Identity::Fields { is_numbered })) => {
            let by_fields = ByFields { fields: Fields::compared(hooks.variants), hooks, plan };
            by_fields.bounds(items);
            if is_numbered {
                by_fields.numbering(items);
                kind = quote!(#runtime::__private::identity_for(Self::__SEARCH_STATES));
            }
            (by_fields.same(), by_fields.hash(is_numbered))
        }
    };
    let settings = plan.hooks.as_ref().map(|hooks| hooks.settings);
    if let Some((index, len)) =
        settings.and_then(|settings| value(&settings.index).zip(value(&settings.index_len)))
    {
        kind = quote!(#runtime::Identity::Indexed);
        let size = quote!(::core::primitive::usize);

        numbering(
            &index.of_state(&size, plan),
            &len.returning(Vec::new(), &size, plan),
            plan,
            items,
        );
    }
    let context = plan.context_parameter();
    items.problem.extend(quote!(const IDENTITY: #runtime::Identity = #kind;));
    let signature = quote!((#a: &Self, #b: &Self, #context) -> ::core::primitive::bool);
    items.function("same_state", &signature, &["a", "b", "context"], &same);
    let signature = quote!((#state: &Self, #hasher: &mut impl ::core::hash::Hasher, #context));
    items.function("hash_state", &signature, &["state", "hasher", "context"], &hash);
}

fn numbering(index: &TokenStream, len: &TokenStream, plan: &Plan<'_>, items: &mut Items) {
    let (size, context) = (quote!(::core::primitive::usize), plan.context_parameter());
    items.of_state("state_index", &size, index, plan);
    items.function("state_count", &quote!((#context) -> #size), &["context"], len);
}

/// The hook is written once, in a function that serves both purposes: a key
/// may borrow from its state, so its type cannot be named.
fn by_key(hook: &Hook, plan: &Plan<'_>, items: &mut Items) -> (TokenStream, TokenStream) {
    let [a, b, state, hasher, context] = ["a", "b", "state", "hasher", "context"].map(local);
    let (runtime, lifetime) = (&plan.runtime, &plan.lifetime);
    let call = hook.call(vec![Argument::state(&state)], &quote!(_), plan);
    let kind = plan.context_type();
    let output = quote_spanned!(blame(hook)=> impl #runtime::requires::ComparableKey);
    items.inherent.extend(quote! {
        #[inline(always)]
        fn __search_key<'__key, #lifetime>(#state: &'__key Self, #context: &'__key #kind) -> #output {
            #call
        }
    });
    (
        quote!(#runtime::requires::ComparableKey::same(&Self::__search_key(#a, #context), &Self::__search_key(#b, #context))),
        quote!(#runtime::requires::ComparableKey::feed(&Self::__search_key(#state, #context), #hasher);),
    )
}

/// A bound as an `i128`. Under a cast, `1 << 32` would be worked out in 32 bits.
fn widened(bound: &Expr) -> TokenStream {
    if is_untyped(bound) {
        quote!(::core::convert::identity::<::core::primitive::i128>(#bound))
    } else {
        quote!((#bound) as ::core::primitive::i128)
    }
}

struct ByFields<'a> {
    fields: Fields<'a>,
    hooks: &'a Hooks<'a>,
    plan: &'a Plan<'a>,
}

impl ByFields<'_> {
    /// The field's type as the trait that compares it.
    fn via(&self, part: Part<'_>) -> TokenStream {
        let path = match part.field.range {
            Some(_) => "requires::Bounded",
            None if self.hooks.is_compact => "Pack",
            None => "requires::ComparableField",
        };
        part.via(&self.plan.runtime, path)
    }

    fn same(&self) -> TokenStream {
        let (a, b) = (local("a"), local("b"));
        self.fields.same(&quote!((#a, #b)), |part| match self.via(part) {
            via if self.hooks.is_compact && part.field.range.is_none() => quote!(#via::__same),
            via => quote!(#via::same),
        })
    }

    fn hash(&self, is_numbered: bool) -> TokenStream {
        let (runtime, state, hasher) = (&self.plan.runtime, local("state"), local("hasher"));
        if self.hooks.is_compact {
            return quote!(#runtime::__private::hash_packed(#state, #hasher););
        }
        let by_fields = self.fields.each_variant(&state, |variant, parts| {
            let tag = (self.fields.variants.len() > 1)
                .then(|| quote!(::core::hash::Hasher::write_usize(#hasher, #variant);));
            let (vias, bindings) = (
                parts.iter().map(|&part| self.via(part)),
                parts.iter().map(|part| part.stored("a")),
            );
            quote!(#tag #(#vias::feed(#bindings, #hasher);)*)
        });
        if !is_numbered {
            return by_fields;
        }
        quote! {
            if #runtime::__private::packs(Self::__SEARCH_STATES) {
                ::core::hash::Hasher::write_u64(#hasher, Self::__search_number(#state));
            } else {
                #by_fields
            }
        }
    }

    /// The constants for the ranges, and the check against them.
    fn bounds(&self, items: &mut Items) {
        let (runtime, state) = (&self.plan.runtime, local("state"));
        let mut constants = TokenStream::new();
        for part in self.fields.all_parts() {
            let Some(range) = value(&part.field.range) else { continue };
            let (name, start, end, extra) = (
                part.bounds(),
                widened(&range.start),
                widened(&range.end),
                i128::from(range.is_inclusive),
            );
            constants.extend(quote! {
                const #name: #runtime::__private::Bounds = #runtime::__private::Bounds::new(#start, #end + #extra);
            });
        }
        if constants.is_empty() {
            return;
        }
        items.inherent.extend(constants);
        let checks = self.fields.each_variant(&state, |_, parts| {
            let check = |&part: &Part<'_>| {
                let (via, bounds, binding) = (self.via(part), part.bounds(), part.stored("a"));
                let name = match &part.field.member {
                    Member::Named(name) => name.unraw().to_string(),
                    Member::Unnamed(position) => position.index.to_string(),
                };
                let distinct = part.field.distinct.iter().map(|_| part.via(runtime, "requires::Distinct"));
                quote! {
                    #runtime::__private::require(#via::is_within(#binding, Self::#bounds), #runtime::Invalid::FieldOutOfRange(#name))?;
                    #(#runtime::__private::require(#distinct::is_distinct(#binding), #runtime::Invalid::FieldNotDistinct(#name))?;)*
                }
            };
            parts.iter().filter(|part| part.field.range.is_some()).map(check).collect()
        });
        let signature = quote!((#state: &Self) -> ::core::result::Result<(), #runtime::Invalid>);
        items.function(
            "validate_state",
            &signature,
            &["state"],
            &quote!(#checks ::core::result::Result::Ok(())),
        );
    }

    /// How many values a field has, and the code that appends it to `number` as a digit.
    fn digit(&self, part: Part<'_>) -> (TokenStream, TokenStream) {
        let (runtime, kind, number) =
            (&self.plan.runtime, part.field.stored_type(), local("number"));
        let (via, bounds, binding) = (self.via(part), part.bounds(), part.stored("a"));
        if part.field.distinct.is_some() {
            let via = part.via(runtime, "requires::Distinct");
            (
                quote!(#runtime::__private::permutations(Self::#bounds, #via::SHAPE)),
                quote!(#via::number(#binding, #number, Self::#bounds)),
            )
        } else if part.field.range.is_some() {
            (
                quote!(Self::#bounds.values(#via::DIGITS)),
                quote!(#via::number(#binding, #number, Self::#bounds)),
            )
        } else {
            let (fallback, finite) = (
                quote!(use #runtime::__private::{NotFinite as _, Finite as _};),
                quote!(#runtime::__private::Finite::<#kind>),
            );
            (
                quote!({ #fallback #finite::VALUES }),
                quote!({ #fallback #finite::number(#binding, #number) }),
            )
        }
    }

    /// Numbers the states: the fields are digits, and the variants follow one another.
    fn numbering(&self, items: &mut Items) {
        let (runtime, state, number) = (&self.plan.runtime, local("state"), local("number"));
        let (wide, word) = (quote!(::core::primitive::u128), quote!(::core::primitive::u64));
        let first = |variant: usize| match variant == self.fields.variants.len() {
            true => format_ident!("__SEARCH_STATES"),
            false => format_ident!("__SEARCH_FIRST_{variant}"),
        };
        let zeroth = first(0);
        items.inherent.extend(quote!(const #zeroth: #wide = 0;));
        for variant in 0..self.fields.variants.len() {
            let (this, next) = (first(variant), first(variant + 1));
            let values = self.fields.parts(variant).into_iter().map(|part| self.digit(part).0);
            items.inherent.extend(quote! {
                const #next: #wide = Self::#this.saturating_add(#runtime::__private::combinations(&[#(#values),*]));
            });
        }
        let body = self.fields.each_variant(&state, |variant, parts| {
            let (digits, first) = (parts.iter().map(|&part| self.digit(part).1), first(variant));
            quote!(let #number: #word = 0; #(let #number = #digits;)* #number.wrapping_add(Self::#first as #word))
        });
        items.inherent.extend(quote! {
            #[inline(always)]
            fn __search_number(#state: &Self) -> #word { #body }
        });
        if self.hooks.settings.index.is_none() {
            let index = quote!(Self::__search_number(#state) as ::core::primitive::usize);
            numbering(
                &index,
                &quote!(#runtime::__private::dense_len(Self::__SEARCH_STATES)),
                self.plan,
                items,
            );
        }
    }
}
