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
    let (positions, names) =
        (0..count, plan.summaries.iter().map(|summary| &summary.declared.name));
    let compared = 0..count;
    quote! {
        #[automatically_derived]
        impl<#parameters #(#modes: #private::Mode),*> #runtime::Storage<#state> for (#(#modes),*) where #(#bounds,)* {
            type Record = (#(#private::Part<#state, #nths, #modes>),*);
            type Aside = (#(#modes::Aside),*);
            type Pooled = (#(#modes::Pooled),*);
            const POOLS: #boolean = #(#modes::POOLED)||*;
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

            fn period(summary: #size) -> ::core::primitive::u32 {
                [#(#modes::PERIOD),*][summary]
            }

            fn record_of(summary: &#summary) -> Self::Record {
                (#(#private::Part::<#state, #nths, #modes>::of(summary)),*)
            }

            #[inline]
            fn copy_cached(record: &Self::Record, position: #size, into: &mut #summary) -> #boolean {
                match position {
                    #(#positions => record.#places.copy_into(&mut into.#names),)*
                    _ => false,
                }
            }

            #[inline(always)]
            fn covers_cached<#lifetime>(a: &Self::Record, b: &Self::Record, position: #size, #context_parameter) -> ::core::option::Option<#boolean> {
                match position {
                    #(#compared => a.#places.covers(&b.#places, #context),)*
                    _ => ::core::option::Option::None,
                }
            }

            #[inline(always)]
            fn record_heap_bytes<#lifetime>(record: &Self::Record, #context_parameter) -> #size {
                #(record.#places.heap_bytes(#context))+*
            }
        }
    }
}
