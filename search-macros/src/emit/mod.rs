//! Writes out a [`Plan`]. Nothing here can fail.

mod children;
mod compact;
mod conversions;
mod fields;
mod hook;
mod identity;
mod items;
mod pack;
mod packable;
mod problem;
mod storage;
mod summary;

pub use pack::pack_impl;

use crate::plan::{Plan, SummaryStruct};
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::{GenericParam, Ident};

pub fn emit(plan: &Plan<'_>) -> TokenStream {
    let has_summaries =
        matches!(plan.summary_struct, SummaryStruct::Plain | SummaryStruct::Generic);
    let summaries = has_summaries.then(|| summary::emit(plan));
    let storage = (has_summaries && plan.summaries.len() > 1).then(|| storage::emit(plan));
    let (problem, entry) = (problem::emit(plan), entry_point(plan));
    let runtime = &plan.runtime;
    let is_compact = plan.hooks.as_ref().is_some_and(|hooks| hooks.is_compact);
    let state = &plan.state;
    let travels = (is_compact && plan.generics.params.is_empty())
        .then(|| quote!(#runtime::__travels_packed!(#state);));
    let packable = packable::emit(plan);
    quote!(#entry #problem #packable #summaries #storage #travels)
}

/// The `search` method, and the name of what it returns.
fn entry_point(plan: &Plan<'_>) -> TokenStream {
    let Plan { runtime, visibility, state, lifetime, .. } = plan;
    let builder = plan.item_name("SolverBuilder");
    let builder_doc = format!(
        "What [`{}::search`] returns: a search that has no strategy yet.",
        plan.item_name("")
    );
    let unbounded = plan.generics.params.iter().map(|parameter| match parameter {
        GenericParam::Lifetime(parameter) => parameter.lifetime.to_token_stream(),
        GenericParam::Type(parameter) => parameter.ident.to_token_stream(),
        GenericParam::Const(syn::ConstParam { ident, ty, .. }) => quote!(const #ident: #ty),
    });
    let (parameter, argument) = match &plan.context {
        Some(context) => {
            let kind = &context.tokens;
            (quote!(context: #kind), quote!(context))
        }
        None => (quote!(), quote!(())),
    };
    let method = plan.implement(None, quote! {
        /// Begins a search from a copy of this state. Choose a strategy next, such as `astar()`.
        #[inline]
        #[allow(dead_code)]
            #visibility fn search<#lifetime>(&self, #parameter) -> #runtime::SolverBuilder<#lifetime, Self>
        where
            Self: #lifetime,
        {
            #runtime::__private::search(self, #argument)
        }
    });
    quote! {
        #[doc = #builder_doc]
        #[allow(dead_code)]
        #visibility type #builder<#lifetime, #(#unbounded),*> = #runtime::SolverBuilder<#lifetime, #state>;

        #method
    }
}

impl Plan<'_> {
    /// The generic parameters with their bounds, without defaults or brackets.
    fn parameters(&self) -> TokenStream {
        let mut parameters = self.generics.params.clone();
        for parameter in &mut parameters {
            match parameter {
                GenericParam::Type(parameter) => parameter.default = None,
                GenericParam::Const(parameter) => parameter.default = None,
                GenericParam::Lifetime(_) => {}
            }
        }
        let parameters = parameters.iter();
        crate::types::replace_self(quote!(#(#parameters,)*), &self.state)
    }

    /// An impl on the state type: of a trait, or inherent.
    fn implement(&self, implemented: Option<TokenStream>, items: TokenStream) -> TokenStream {
        let (parameters, state, bounds) = (self.parameters(), &self.state, &self.bounds);
        let (mark, implemented) =
            implemented.map(|name| (quote!(#[automatically_derived]), quote!(#name for))).unzip();
        quote! {
            #mark
            impl<#parameters> #implemented #state where #(#bounds,)* { #items }
        }
    }

    fn action_type(&self) -> TokenStream {
        self.action.clone().unwrap_or(quote!(()))
    }

    fn cost_type(&self) -> TokenStream {
        self.cost.clone().unwrap_or(quote!(::core::primitive::u32))
    }

    fn error_type(&self) -> TokenStream {
        self.error.clone().unwrap_or(quote!(::core::convert::Infallible))
    }

    /// The `context` parameter of a generated function, which must declare the
    /// lifetime. Naming the associated type here would need a bound on it.
    fn context_parameter(&self) -> TokenStream {
        let (name, kind) = (local("context"), self.context_type());
        quote!(#name: &#kind)
    }

    fn context_type(&self) -> TokenStream {
        self.context.as_ref().map_or(quote!(()), |context| context.tokens.clone())
    }
}

/// A variable that the user's hooks cannot see.
fn local(name: &str) -> Ident {
    Ident::new(name, Span::mixed_site())
}

/// Points errors at the user's tokens, while lints still see generated code.
fn blame(tokens: &impl ToTokens) -> Span {
    let first = tokens.to_token_stream().into_iter().next();
    first.map_or_else(Span::call_site, |token| Span::call_site().located_at(token.span()))
}

/// The body of a function that exists only so that its uses compile.
fn stub() -> TokenStream {
    quote!(::core::unreachable!())
}
