//! The node record for a tuple of modes, and the code that loads from it.

use super::local;
use crate::plan::Plan;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::Index;

pub fn emit(plan: &Plan<'_>) -> TokenStream {
    let Plan { runtime, state, bounds, lifetime, .. } = plan;
    let private = quote!(#runtime::__private);
    let (parameters, summary, context_parameter) =
        (plan.parameters(), plan.summary_type(), plan.context_parameter());
    let (context, boolean, size) =
        (local("context"), quote!(::core::primitive::bool), quote!(::core::primitive::usize));
    let count = plan.summaries.len();
    let modes: Vec<_> = (0..count).map(|position| format_ident!("__M{position}")).collect();
    let nths: Vec<_> = (0..count).map(|position| plan.nth(position)).collect();
    let places: Vec<_> = (0..count).map(Index::from).collect();
    let (preferred_folds, preferred): (Vec<_>, Vec<_>) =
        plan.preferred().map(|position| (plan.fold(position), Index::from(position))).unzip();
    let load = plan.summary_value(|position, _| {
        let (nth, mode, place) = (&nths[position], &modes[position], &places[position]);
        quote!(tree.recall::<#nth, #mode>(tree.record(node).#place.stored(), &tree.shelves().#place, node, known, #context))
    });
    let shelves = nths.iter().map(|nth| quote!(#private::Shelf<#private::Value<#state, #nth>>));
    quote! {
        #[automatically_derived]
        impl<#parameters #(#modes: #private::Mode),*> #runtime::Storage<#state> for (#(#modes),*) where #(#bounds,)* {
            type Record = (#(#private::Part<#state, #nths, #modes>),*);
            type Shelves = (#(#shelves),*);
            const ALL_CACHED: #boolean = #(#modes::CACHED)&&*;
            const CHECKPOINTS: #boolean = #(#modes::PERIOD != 0)||*;

            fn mode_of(summary: #size) -> #private::String {
                ::core::clone::Clone::clone(&[#(#modes::word()),*][summary])
            }

            #[inline(always)]
            fn first_record<#lifetime>(start: &#state, #context_parameter) -> Self::Record {
                (#(#private::Part::<#state, #nths, #modes>::first(start, #context)),*)
            }

            #[inline(always)]
            fn next_record<#lifetime>(parent: &Self::Record, step: &#runtime::Step<'_, #state>, #context_parameter) -> Self::Record {
                (#(parent.#places.next(step, #context)),*)
            }

            #[inline]
            fn load<#lifetime>(
                tree: &#private::Tree<#state, Self>,
                node: #private::Link,
                known: ::core::option::Option<&(#private::Link, #summary)>,
                #context_parameter,
            ) -> #summary {
                #load
            }

            fn shelve<#lifetime>(
                tree: &#private::Tree<#state, Self>,
                shelves: &mut Self::Shelves,
                node: #private::Link,
                budget: &mut #private::Budget,
                #context_parameter,
            ) -> ::core::result::Result<(), #runtime::Limit> {
                #(tree.shelve::<#nths, #modes>(&mut shelves.#places, node, budget, #context)?;)*
                ::core::result::Result::Ok(())
            }

            #[inline(always)]
            fn covers<'__a, #lifetime>(
                a: (&'__a Self::Record, impl ::core::ops::Fn() -> &'__a #summary),
                b: (&'__a Self::Record, impl ::core::ops::Fn() -> &'__a #summary),
                #context_parameter,
            ) -> #boolean
            where
                #summary: '__a,
            {
                true #(&& #preferred_folds::__covers(a.0.#preferred.or_from(&a.1), b.0.#preferred.or_from(&b.1), #context))*
            }

            #[inline(always)]
            fn record_heap_bytes<#lifetime>(record: &Self::Record, #context_parameter) -> #size {
                #(record.#places.heap_bytes(#context))+*
            }

            fn new_shelves() -> Self::Shelves {
                (#(<#private::Shelf<#private::Value<#state, #nths>> as ::core::default::Default>::default()),*)
            }

            fn shelf_bytes(shelves: &Self::Shelves) -> #size {
                #(shelves.#places.bytes())+*
            }

            fn clear_shelves(shelves: &mut Self::Shelves) {
                #(shelves.#places.clear();)*
            }
        }
    }
}
