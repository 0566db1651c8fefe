//! The code that tells states apart.

use super::hook::Argument;
use super::problem::Items;
use super::{blame, local, stub};
use crate::model::{Field, Hook, Variant, value};
use crate::plan::{Identity, Plan};
use crate::types::is_untyped;
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::{Expr, Ident, Member};

pub fn emit(plan: &Plan<'_>, items: &mut Items) {
    let [a, b, state, hasher] = ["a", "b", "state", "hasher"].map(local);
    let runtime = &plan.runtime;
    let mut kind = quote!(#runtime::Identity::Hashed);
    let (same, hash) = match plan.hooks.as_ref().map(|hooks| &hooks.identity) {
        None => (stub(), stub()),
        Some(Identity::Tree) => {
            kind = quote!(#runtime::Identity::Tree);
            (quote!(false), quote!())
        }
        Some(Identity::Whole) => {
            let comparable = comparable(&plan.state, "ComparableState", plan);
            (quote!(#comparable::same(#a, #b)), quote!(#comparable::feed(#state, #hasher);))
        }
        Some(Identity::Key(hook)) => by_key(hook, plan, items),
        Some(&Identity::Fields { variants, is_packed }) => {
            let fields = ByFields { variants, plan };
            fields.bounds(items);
            let is_indexed =
                plan.hooks.as_ref().is_some_and(|hooks| hooks.settings.index.is_some());
            if is_packed {
                fields.packing(items, !is_indexed);
                kind = quote!(#runtime::__private::identity_for(Self::__SEARCH_STATES));
            }
            (fields.same(), fields.hash(is_packed))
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

/// Every use names the trait alike, so the compiler reports its absence once.
fn comparable(kind: &impl ToTokens, name: &str, plan: &Plan<'_>) -> TokenStream {
    let (runtime, name) = (&plan.runtime, Ident::new(name, Span::call_site()));
    quote!(<#kind as #runtime::__private::#name>)
}

/// The hook is written once, in a function that serves both purposes: a key
/// may borrow from its state, so its type cannot be named.
fn by_key(hook: &Hook, plan: &Plan<'_>, items: &mut Items) -> (TokenStream, TokenStream) {
    let [a, b, state, hasher, context] = ["a", "b", "state", "hasher", "context"].map(local);
    let (runtime, lifetime) = (&plan.runtime, &plan.lifetime);
    let call = hook.call(vec![Argument::state(&state)], &quote!(_), plan);
    let kind = plan.context_type();
    let output = quote_spanned!(blame(hook)=> impl #runtime::__private::ComparableKey);
    items.inherent.extend(quote! {
        #[inline(always)]
        fn __search_key<'__key, #lifetime>(#state: &'__key Self, #context: &'__key #kind) -> #output {
            #call
        }
    });
    (
        quote!(#runtime::__private::ComparableKey::same(&Self::__search_key(#a, #context), &Self::__search_key(#b, #context))),
        quote!(#runtime::__private::ComparableKey::feed(&Self::__search_key(#state, #context), #hasher);),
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
    variants: &'a [Variant<'a>],
    plan: &'a Plan<'a>,
}

/// A field that is part of the identity.
struct Part<'a> {
    field: &'a Field<'a>,
    position: usize,
    /// The field's type as the trait that compares it.
    via: TokenStream,
    /// The constant that holds its range.
    bounds: Ident,
}

impl Part<'_> {
    fn binding(&self, side: &str) -> Ident {
        local(&format!("{side}{}", self.position))
    }
}

impl ByFields<'_> {
    fn parts(&self, variant: usize) -> Vec<Part<'_>> {
        let compared = self.variants[variant].fields.iter().filter(|field| field.ignore.is_none());
        let part = |(position, field): (usize, &'_ Field<'_>)| {
            let name = if field.range.is_some() { "Bounded" } else { "ComparableField" };
            (
                position,
                comparable(field.kind, name, self.plan),
                format_ident!("__SEARCH_RANGE_{variant}_{position}"),
            )
        };
        let parts = compared.enumerate().map(|entry| (entry.1, part(entry)));
        parts
            .map(|(field, (position, via, bounds))| Part { field, position, via, bounds })
            .collect()
    }

    fn pattern(&self, variant: usize, side: &str) -> TokenStream {
        let (name, parts) = (self.variants[variant].name.into_iter(), self.parts(variant));
        let (members, bindings) = (
            parts.iter().map(|part| &part.field.member),
            parts.iter().map(|part| part.binding(side)),
        );
        quote!(Self #(::#name)* { #(#members: #bindings,)* .. })
    }

    /// Matches `state`, and binds the fields on the side `a`.
    fn each_variant(&self, arm: impl Fn(usize, &[Part<'_>]) -> TokenStream) -> TokenStream {
        let arms = (0..self.variants.len()).map(|variant| {
            let (pattern, body) = (self.pattern(variant, "a"), arm(variant, &self.parts(variant)));
            quote!(#pattern => { #body })
        });
        let state = local("state");
        quote!(match #state { #(#arms)* })
    }

    fn same(&self) -> TokenStream {
        let arms = (0..self.variants.len()).map(|variant| {
            let (left, right) = (self.pattern(variant, "a"), self.pattern(variant, "b"));
            let tests = self.parts(variant).into_iter().map(|part| {
                let (via, a, b) = (&part.via, part.binding("a"), part.binding("b"));
                quote!(#via::same(#a, #b))
            });
            quote!((#left, #right) => true #(&& #tests)*,)
        });
        let (a, b, otherwise) =
            (local("a"), local("b"), (self.variants.len() > 1).then(|| quote!(_ => false,)));
        quote!(match (#a, #b) { #(#arms)* #otherwise })
    }

    fn hash(&self, is_packed: bool) -> TokenStream {
        let (runtime, state, hasher) = (&self.plan.runtime, local("state"), local("hasher"));
        let by_fields = self.each_variant(|variant, parts| {
            let tag = (self.variants.len() > 1)
                .then(|| quote!(::core::hash::Hasher::write_usize(#hasher, #variant);));
            let (vias, bindings) =
                (parts.iter().map(|part| &part.via), parts.iter().map(|part| part.binding("a")));
            quote!(#tag #(#vias::feed(#bindings, #hasher);)*)
        });
        if !is_packed {
            return by_fields;
        }
        quote! {
            if #runtime::__private::packs(Self::__SEARCH_STATES) {
                ::core::hash::Hasher::write_u64(#hasher, Self::__search_pack(#state));
            } else {
                #by_fields
            }
        }
    }

    /// The constants for the ranges, and the check against them.
    fn bounds(&self, items: &mut Items) {
        let runtime = &self.plan.runtime;
        let mut constants = TokenStream::new();
        for part in (0..self.variants.len()).flat_map(|variant| self.parts(variant)) {
            let Some(range) = value(&part.field.range) else { continue };
            let (name, start, end, extra) = (
                &part.bounds,
                widened(&range.start),
                widened(&range.end),
                i128::from(range.is_inclusive),
            );
            constants.extend(quote! {
                const #name: #runtime::__private::Bounds =
                    #runtime::__private::Bounds::new(#start, #end + #extra);
            });
        }
        if constants.is_empty() {
            return;
        }
        items.inherent.extend(constants);
        let checks = self.each_variant(|_, parts| {
            let check = |part: &Part<'_>| {
                let (Part { via, bounds, .. }, binding) = (part, part.binding("a"));
                let name = match &part.field.member {
                    Member::Named(name) => name.unraw().to_string(),
                    Member::Unnamed(position) => position.index.to_string(),
                };
                quote!(#runtime::__private::require(#via::is_within(#binding, Self::#bounds), #name)?;)
            };
            parts.iter().filter(|part| part.field.range.is_some()).map(check).collect()
        });
        let state = local("state");
        let signature = quote!((#state: &Self) -> ::core::result::Result<(), #runtime::Invalid>);
        items.function(
            "validate_state",
            &signature,
            &["state"],
            &quote!(#checks ::core::result::Result::Ok(())),
        );
    }

    /// Numbers the states: the fields are digits, and the variants follow one another.
    fn packing(&self, items: &mut Items, numbers_states: bool) {
        let (runtime, state, packed) = (&self.plan.runtime, local("state"), local("packed"));
        let (wide, word) = (quote!(::core::primitive::u128), quote!(::core::primitive::u64));
        let first = |variant: usize| match variant == self.variants.len() {
            true => format_ident!("__SEARCH_STATES"),
            false => format_ident!("__SEARCH_FIRST_{variant}"),
        };
        let zeroth = first(0);
        items.inherent.extend(quote!(const #zeroth: #wide = 0;));
        for variant in 0..self.variants.len() {
            let (this, next) = (first(variant), first(variant + 1));
            let digits = self
                .parts(variant)
                .into_iter()
                .map(|Part { via, bounds, .. }| quote!((Self::#bounds, #via::DIGITS)));
            items.inherent.extend(quote! {
                const #next: #wide = Self::#this.saturating_add(#runtime::__private::combinations(&[#(#digits),*]));
            });
        }
        let pack = self.each_variant(|variant, parts| {
            let steps = parts.iter().map(|part| {
                let (Part { via, bounds, .. }, binding) = (part, part.binding("a"));
                quote!(let #packed = #via::pack(#binding, #packed, Self::#bounds);)
            });
            let first = first(variant);
            quote!(let #packed: #word = 0; #(#steps)* #packed.wrapping_add(Self::#first as #word))
        });
        items.inherent.extend(quote! {
            #[inline(always)]
            fn __search_pack(#state: &Self) -> #word { #pack }
        });
        if numbers_states {
            let index = quote!(Self::__search_pack(#state) as ::core::primitive::usize);
            numbering(
                &index,
                &quote!(#runtime::__private::dense_len(Self::__SEARCH_STATES)),
                self.plan,
                items,
            );
        }
    }
}
