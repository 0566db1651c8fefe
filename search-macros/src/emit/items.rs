//! Collects the functions of the impl of `Problem`.

use super::local;
use crate::plan::Plan;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::Lifetime;

/// The items of the trait impls, and the private functions behind them.
///
/// Hooks are evaluated outside the trait's impl. Inside it, the trait's own
/// names would compete with the user's.
pub struct Items {
    lifetime: Lifetime,
    pub problem: TokenStream,
    pub inherent: TokenStream,
}

impl Items {
    pub fn new(problem: TokenStream, plan: &Plan<'_>) -> Self {
        Self { lifetime: plan.lifetime.clone(), problem, inherent: TokenStream::new() }
    }

    /// A trait function that forwards to a private one with this body.
    pub fn function(
        &mut self,
        name: &str,
        signature: &TokenStream,
        arguments: &[&str],
        body: &TokenStream,
    ) {
        let (name, private) =
            (format_ident!("{name}"), format_ident!("__search_{}", name.trim_start_matches('_')));
        let arguments = arguments.iter().map(|name| local(name));
        let lifetime = &self.lifetime;
        self.problem.extend(quote! {
            #[inline(always)]
            fn #name<#lifetime> #signature { Self::#private(#(#arguments),*) }
        });
        self.inherent.extend(quote! {
            #[inline(always)]
            fn #private<#lifetime> #signature { #body }
        });
    }

    /// A function of a state and the context.
    pub fn of_state(
        &mut self,
        name: &str,
        output: &TokenStream,
        body: &TokenStream,
        plan: &Plan<'_>,
    ) {
        let (state, context) = (local("state"), plan.context_parameter());
        self.function(
            name,
            &quote!((#state: &Self, #context) -> #output),
            &["state", "context"],
            body,
        );
    }
}
