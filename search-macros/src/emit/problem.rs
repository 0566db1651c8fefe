//! The impls of `Problem` and `Reversible`.

use super::hook::Argument;
use super::{children, identity, local, stub};
use crate::model::value;
use crate::plan::{Children, Hooks, Plan, SummaryStruct};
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
    fn new(problem: TokenStream, plan: &Plan<'_>) -> Self {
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
        let (name, private) = (format_ident!("{name}"), format_ident!("__search_{name}"));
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

pub fn emit(plan: &Plan<'_>) -> TokenStream {
    let runtime = &plan.runtime;
    let mut items = Items::new(associated_types(plan), plan);
    let (signature, arguments) = (children::signature(plan), ["state", "context", "visit"]);
    let successors =
        plan.hooks.as_ref().map_or_else(stub, |hooks| children::body(&hooks.children, plan));
    items.function("for_each_child", &signature, &arguments, &successors);
    identity::emit(plan, &mut items);
    match &plan.hooks {
        Some(hooks) => judgements(hooks, plan, &mut items),
        None => items.of_state("is_destination", &quote!(::core::primitive::bool), &stub(), plan),
    }

    let reversible = plan.has_predecessors.then(|| {
        let body = plan.hooks.as_ref().and_then(|hooks| {
            let has_cost = plan.cost.is_some() || hooks.settings.step_cost.is_some();
            Some(children::listed(value(&hooks.settings.predecessors)?, has_cost, plan))
        });
        items.function("for_each_parent", &signature, &arguments, &body.unwrap_or_else(stub));
        plan.implement(Some(quote!(#runtime::Reversible)), TokenStream::new())
    });
    let problem = plan.implement(Some(quote!(#runtime::Problem)), items.problem);
    let inherent = plan.implement(None, items.inherent);
    quote!(#problem #reversible #[doc(hidden)] #inherent)
}

fn associated_types(plan: &Plan<'_>) -> TokenStream {
    let (runtime, lifetime) = (&plan.runtime, &plan.lifetime);
    let (context, action, cost, error) =
        (plan.context_type(), plan.action_type(), plan.cost_type(), plan.error_type());
    let summary = match plan.summary_struct {
        SummaryStruct::Absent => quote!(()),
        SummaryStruct::Unknown => plan.poisoned.clone(),
        SummaryStruct::Plain | SummaryStruct::Generic => plan.summary_type(),
    };
    let modes: Vec<&TokenStream> = plan.summaries.iter().map(|summary| &summary.mode).collect();
    // One mode for all keeps the struct whole, so that reading it is a load.
    let storage = match modes.first().filter(|_| plan.summary_struct != SummaryStruct::Unknown) {
        None => quote!(#runtime::Cached),
        Some(first) if modes.iter().all(|mode| mode.to_string() == first.to_string()) => {
            quote!(#first)
        }
        Some(_) => quote!((#(#modes),*)),
    };
    quote! {
        type Context<#lifetime> = #context where Self: #lifetime;
        type Action = #action;
        type Cost = #cost;
        type Error = #error;
        type Summary = #summary;
        type Storage = #storage;
    }
}

/// The goal, the heuristic and the filters.
fn judgements(hooks: &Hooks<'_>, plan: &Plan<'_>, items: &mut Items) {
    let (settings, runtime, boolean) =
        (hooks.settings, &plan.runtime, quote!(::core::primitive::bool));
    let accepts_any_state = settings.accept.is_some();
    let goal = value(&settings.goal)
        .map_or(quote!(#accepts_any_state), |hook| hook.of_state(&boolean, plan));
    items.of_state("is_destination", &boolean, &goal, plan);

    let cost = plan.cost_type();
    if let Some(hook) = value(&settings.heuristic) {
        items.of_state("estimate_from", &cost, &hook.of_state(&cost, plan), plan);
    }
    if let Some(epsilon) = hooks.epsilon {
        items.problem.extend(quote! {
            const EPSILON: #cost = {
                let _: <#cost as #runtime::__private::FloatCost>::Epsilon;
                (#epsilon) as #cost
            };
        });
    }
    let is_uniform = match hooks.children {
        Children::Successors(_) => plan.cost.is_none(),
        Children::Actions { step_cost, .. } => step_cost.is_none(),
    };
    let filters = settings.prune.is_some() || settings.accept.is_some();
    items.problem.extend(quote! {
        const UNIFORM_COST: #boolean = #is_uniform;
        const FILTERS_PATHS: #boolean = #filters;
    });

    let (node, context) = (local("node"), plan.context_parameter());
    for (name, hook) in
        [("prunes_path", value(&settings.prune)), ("accepts_path", value(&settings.accept))]
    {
        let Some(hook) = hook else { continue };
        let argument = if plan.is_tree {
            Argument::exact(quote!(#node), quote!(&#runtime::Node<'_, Self>))
        } else {
            let guarded = quote!(&#runtime::__private::guard(#node));
            Argument::exact(guarded, quote!(&#runtime::GuardedNode<'_, Self>))
        };
        let body = hook.returning(vec![argument], &boolean, plan);
        let signature = quote!((#node: &#runtime::Node<'_, Self>, #context) -> #boolean);
        items.function(name, &signature, &["node", "context"], &body);
    }
}
