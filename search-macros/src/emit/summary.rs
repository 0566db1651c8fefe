//! The struct of summaries, and the fold behind each.

use super::hook::Argument;
use super::{local, stub};
use crate::model::{Prefer, value};
use crate::plan::{Plan, PlannedSummary, SummaryStruct};
use crate::types::spelled;
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};
use syn::Ident;
use syn::ext::IdentExt;

impl Plan<'_> {
    fn is_summary_generic(&self) -> bool {
        self.summary_struct == SummaryStruct::Generic
    }

    pub(super) fn summary_type(&self) -> TokenStream {
        let (name, arguments) = (
            self.item_name("Summary"),
            self.is_summary_generic().then(|| self.generics.split_for_impl().1),
        );
        quote!(#name #arguments)
    }

    /// A value of the struct, from one expression for each summary.
    pub(super) fn summary_value(
        &self,
        field: impl Fn(usize, &Ident) -> TokenStream,
    ) -> TokenStream {
        let names = self.summaries.iter().map(|summary| &summary.declared.name);
        let values = names.clone().enumerate().map(|(position, name)| field(position, name));
        let (name, marker) = (self.item_name("Summary"), self.summary_marker());
        quote!(#name { #(#names: #values,)* #marker })
    }

    fn summary_marker(&self) -> Option<TokenStream> {
        self.is_summary_generic().then(|| quote!(__state: ::core::marker::PhantomData))
    }

    /// The type that names the summary at this position.
    pub(super) fn nth(&self, position: usize) -> TokenStream {
        let (runtime, position) = (&self.runtime, Literal::usize_unsuffixed(position));
        quote!(#runtime::__private::Nth<#position>)
    }

    /// The state type as the fold of the summary at this position.
    pub(super) fn fold(&self, position: usize) -> TokenStream {
        let (runtime, state, nth) = (&self.runtime, &self.state, self.nth(position));
        quote!(<#state as #runtime::__private::Fold<#nth>>)
    }

    /// The positions of the summaries whose `prefer` matters.
    pub(super) fn preferred(&self) -> impl Iterator<Item = usize> {
        (0..self.summaries.len()).filter(|&position| self.summaries[position].prefer.is_some())
    }
}

pub fn emit(plan: &Plan<'_>) -> TokenStream {
    let folds =
        plan.summaries.iter().enumerate().map(|(position, summary)| fold(position, summary, plan));
    let (definition, whole) = (definition(plan), whole(plan));
    quote!(#definition #whole #(#folds)*)
}

/// The struct, and the common traits wherever its fields have them.
fn definition(plan: &Plan<'_>) -> TokenStream {
    let Plan { runtime, visibility, state, .. } = plan;
    let (name, kind, marker) =
        (plan.item_name("Summary"), plan.summary_type(), plan.summary_marker());
    let is_generic = plan.is_summary_generic();
    let parameters = is_generic.then(|| plan.parameters());
    let bounds: Vec<TokenStream> = plan.declared_bounds().filter(|_| is_generic).collect();
    let names: Vec<&Ident> = plan.summaries.iter().map(|summary| &summary.declared.name).collect();
    let kinds: Vec<&TokenStream> = plan.summaries.iter().map(|summary| &summary.kind).collect();
    let labels: Vec<String> = names.iter().map(|name| name.unraw().to_string()).collect();
    let docs = labels.iter().map(|label| format!("The summary `{label}`."));
    let (doc, label) = (
        format!("The summaries of a path of [`{}`] states.", plan.item_name("")),
        name.to_string(),
    );
    let marker_field =
        is_generic.then(|| quote!(__state: ::core::marker::PhantomData<fn() -> #state>));
    let stand_ins = (0..names.len()).map(|position| format_ident!("__T{position}"));
    let generic_bounds = plan.bounds.iter().filter(|_| is_generic);
    let copy = plan.summary_value(|position, name| {
        let kind = kinds[position];
        quote!(<#kind as #runtime::requires::CloneSummary>::copy_of(&self.#name))
    });
    // `for<..>` keeps a bound that does not hold from being an error.
    let implement = |name: TokenStream, items: TokenStream| {
        quote! {
            #[automatically_derived]
            impl<#parameters> #name for #kind where #(for<'__any> #kinds: #name,)* #(#bounds,)* { #items }
        }
    };
    let debug = implement(
        quote!(::core::fmt::Debug),
        quote! {
            fn fmt(&self, formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                formatter.debug_struct(#label)#(.field(#labels, &self.#names))*.finish()
            }
        },
    );
    let partial_eq = implement(
        quote!(::core::cmp::PartialEq),
        quote! {
            fn eq(&self, other: &Self) -> ::core::primitive::bool { #(self.#names == other.#names)&&* }
        },
    );
    let readers = labels.iter().enumerate().map(|(position, label)| {
        let (reader, name, kind) = (format_ident!("{label}_of"), names[position], kinds[position]);
        let doc = format!("Reads `{label}` from a node, and recomputes no other summary.");
        quote! {
            #[doc = #doc]
            #[allow(clippy::ref_option_ref)]
            #[inline(always)]
            pub fn #reader<'__node, __P>(node: &'__node impl #runtime::__private::ReadsSummaries<__P>) -> &'__node (#kind)
            where
                __P: #runtime::Problem<Summary = Self>,
                Self: '__node,
            {
                &node.summary_at(#position).#name
            }
        }
    });
    let eq = implement(quote!(::core::cmp::Eq), quote!());
    quote! {
        #[doc = #doc]
        #visibility struct #name<#parameters> where #(#bounds,)* {
            #(#[doc = #docs] pub #names: #kinds,)*
            #marker_field
        }

        #[automatically_derived]
        impl<#parameters> ::core::clone::Clone for #kind where #(#generic_bounds,)* {
            #[inline]
            fn clone(&self) -> Self { #copy }
        }

        #debug #partial_eq #eq

        #[allow(dead_code)]
        impl<#parameters> #kind where #(#bounds,)* { #(#readers)* }

        #runtime::__serde_for_summary! { [#parameters] #kind, [#(#bounds,)*] { #(#names: #kinds as #stand_ins,)* } [#marker] }
    }
}

/// The impl of `Summary`, which joins the folds.
fn whole(plan: &Plan<'_>) -> TokenStream {
    let Plan { runtime, state, bounds, lifetime, .. } = plan;
    let (parameters, kind, context_parameter) =
        (plan.parameters(), plan.summary_type(), plan.context_parameter());
    let (context, boolean) = (local("context"), quote!(::core::primitive::bool));
    let names: Vec<&Ident> = plan.summaries.iter().map(|summary| &summary.declared.name).collect();
    let folds: Vec<TokenStream> = (0..names.len()).map(|position| plan.fold(position)).collect();
    let init = plan.summary_value(|position, _| {
        let fold = &folds[position];
        quote!(#fold::__init(start, #context))
    });
    let step = plan.summary_value(|position, name| {
        let fold = &folds[position];
        quote!(#fold::__step(self.#name, step, #context))
    });
    let (preferred_folds, preferred): (Vec<_>, Vec<&Ident>) =
        plan.preferred().map(|position| (&folds[position], names[position])).unzip();
    let prefers = !preferred.is_empty();
    let owns_heap = plan.summaries.iter().any(|summary| summary.declared.heap_bytes.is_some());
    let declared = plan
        .summaries
        .iter()
        .map(|summary| format!("{}: {}", summary.declared.name, spelled(&summary.declared.kind)));
    let (private, size) = (quote!(#runtime::__private), quote!(::core::primitive::usize));
    let positions: Vec<usize> = (0..names.len()).collect();
    let kinds: Vec<&TokenStream> = plan.summaries.iter().map(|summary| &summary.kind).collect();
    let preferences = plan.summaries.iter().map(|PlannedSummary { kind, prefer, .. }| match prefer {
        None | Some(Prefer::Any) => quote!(#private::Preference::Any),
        Some(Prefer::Less | Prefer::Greater) => {
            quote!(#private::either(#private::ByOrder::<#kind>::PREFERENCE, #private::ByFloat::<#kind>::PREFERENCE))
        }
        Some(Prefer::Equal) => quote!(#private::ByEquality::<#kind>::PREFERENCE),
        Some(Prefer::By(_)) => quote!(#private::Preference::Partial),
    });
    let has_best_case =
        plan.preferred().all(|position| plan.summaries[position].declared.best_case.is_some());
    quote! {
        #[automatically_derived]
        impl<#parameters> #runtime::Summary<#state> for #kind where #(#bounds,)* {
            const PREFERS: #boolean = #prefers;
            const OWNS_HEAP: #boolean = #owns_heap;
            const DECLARED: &'static [&'static ::core::primitive::str] = &[#(#declared),*];

            const HAS_BEST_CASE: #boolean = #has_best_case;
            const PREFERENCES: &'static [#private::Preference] = {
                use #private::{Otherwise as _, Preference as _};
                &[#(#preferences),*]
            };

            fn __init_at<#lifetime>(&mut self, position: #size, start: &#state, #context_parameter) {
                match position { #(#positions => self.#names = #folds::__init(start, #context),)* _ => {} }
            }

            #[inline]
            fn __step_at<#lifetime>(mut self, position: #size, step: &#runtime::Step<'_, #state>, #context_parameter) -> Self {
                match position { #(#positions => self.#names = #folds::__step(self.#names, step, #context),)* _ => {} }
                self
            }

            #[inline]
            fn __copy_at(&mut self, position: #size, source: &Self) {
                match position { #(#positions => self.#names = #folds::__clone(&source.#names),)* _ => {} }
            }

            #[inline(always)]
            fn __covers_at<#lifetime>(&self, position: #size, other: &Self, #context_parameter) -> #boolean {
                match position { #(#positions => #folds::__covers(&self.#names, &other.#names, #context),)* _ => true }
            }

            #[inline(always)]
            fn __hash_at(&self, position: #size, hasher: &mut impl ::core::hash::Hasher) {
                use #private::{Otherwise as _, Preference as _};
                match position { #(#positions => #private::ByEquality::<#kinds>::feed(&self.#names, hasher),)* _ => {} }
            }

            #[inline(always)]
            fn __covers_best_case<#lifetime>(&self, path: &Self, state: &#state, #context_parameter) -> #boolean {
                true #(&& #preferred_folds::__covers_best_case(&self.#preferred, &path.#preferred, state, #context))*
            }

            #[inline(always)]
            fn init<#lifetime>(start: &#state, #context_parameter) -> Self { #init }

            #[inline(always)]
            fn step<#lifetime>(self, step: &#runtime::Step<'_, #state>, #context_parameter) -> Self { #step }

            #[inline(always)]
            fn covers<#lifetime>(&self, other: &Self, #context_parameter) -> #boolean {
                true #(&& #preferred_folds::__covers(&self.#preferred, &other.#preferred, #context))*
            }

            #[inline(always)]
            fn heap_bytes<#lifetime>(&self, #context_parameter) -> ::core::primitive::usize {
                #(#folds::__heap_bytes(&self.#names, #context))+*
            }

            fn equals(&self, other: &Self) -> ::core::option::Option<#boolean> {
                use #runtime::__private::{WithEq as _, WithoutEq as _};
                #runtime::__private::all_equal(&[#((&#runtime::__private::Pair(&self.#names, &other.#names)).__equals()),*])
            }
        }
    }
}

/// The hooks of one summary.
fn fold(position: usize, summary: &PlannedSummary<'_>, plan: &Plan<'_>) -> TokenStream {
    let (runtime, declared, name) = (&plan.runtime, summary.declared, &summary.declared.name);
    let (kind, lifetime, context) = (&summary.kind, &plan.lifetime, plan.context_parameter());
    let [start, current, step, a, b] = ["start", "value", "step", "a", "b"].map(local);
    let (boolean, size) = (quote!(::core::primitive::bool), quote!(::core::primitive::usize));
    let borrowed = |name: &Ident| Argument::borrowed(name, kind);
    let or_stub = |body: TokenStream| if plan.hooks.is_some() { body } else { stub() };

    let init = or_stub(value(&declared.init).map_or_else(
        || quote!(<#kind as #runtime::requires::DefaultInit>::initial()),
        |hook| hook.returning(vec![Argument::state(&start)], kind, plan),
    ));
    let stepped = or_stub(value(&declared.step).map_or_else(stub, |hook| {
        let step = Argument::exact(quote!(#step), quote!(&#runtime::Step<'_, Self>));
        hook.returning(vec![Argument::exact(&current, kind.clone()), step], kind, plan)
    }));
    let covers = summary.prefer.map(|prefer| {
        let body = or_stub(match prefer {
            Prefer::Less => quote!(<#kind as #runtime::requires::PreferOrdered>::at_most(#a, #b)),
            Prefer::Greater => quote!(<#kind as #runtime::requires::PreferOrdered>::at_most(#b, #a)),
            Prefer::Equal => quote!(<#kind as #runtime::requires::PreferEqual>::equal_to(#a, #b)),
            Prefer::Any => quote!(true),
            Prefer::By(hook) => hook.returning(vec![borrowed(&a), borrowed(&b)], &boolean, plan),
        });
        quote!(#[inline(always)] fn __covers<#lifetime>(#a: &Self::Folded, #b: &Self::Folded, #context) -> #boolean { #body })
    });
    let heap_bytes = value(&declared.heap_bytes).map(|hook| {
        let body = or_stub(hook.returning(vec![borrowed(&current)], &size, plan));
        quote!(#[inline(always)] fn __heap_bytes<#lifetime>(#current: &Self::Folded, #context) -> #size { #body })
    });
    let best_case = value(&declared.best_case).map(|hook| {
        let (state, nth, name) = (local("state"), plan.nth(position), local("context"));
        let best = hook.returning(vec![borrowed(&b), Argument::state(&state)], kind, plan);
        let body = or_stub(quote!(<Self as #runtime::__private::Fold<#nth>>::__covers(#a, &#best, #name)));
        quote!(#[inline(always)] fn __covers_best_case<#lifetime>(#a: &Self::Folded, #b: &Self::Folded, #state: &Self, #context) -> #boolean { #body })
    });
    let (nth, whole) = (plan.nth(position), plan.summary_type());
    plan.implement(Some(quote!(#runtime::__private::Fold<#nth>)), quote! {
        type Folded = #kind;

        #[inline(always)]
        fn __clone(#current: &Self::Folded) -> #kind { <#kind as #runtime::requires::CloneSummary>::copy_of(#current) }

        #[inline(always)]
        fn __pick<'__a>(summary: &'__a #whole) -> &'__a Self::Folded { &summary.#name }

        #[inline(always)]
        fn __init<#lifetime>(#start: &Self, #context) -> #kind { #init }

        #[inline(always)]
        fn __step<#lifetime>(#current: #kind, #step: &#runtime::Step<'_, Self>, #context) -> #kind { #stepped }

        #covers
        #best_case
        #heap_bytes
    })
}
