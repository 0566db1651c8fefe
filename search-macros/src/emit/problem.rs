//! The impls of `Problem`, `Reversible` and `Replannable`.

use super::hook::Argument;
use super::items::Items;
use super::{children, compact, conversions, identity, local, stub};
use crate::model::value;
use crate::plan::{Children, Hooks, Plan, SummaryStruct};
use crate::reads::{narrowed, only_summary};
use proc_macro2::TokenStream;
use quote::quote;

pub fn emit(plan: &Plan<'_>) -> TokenStream {
    let runtime = &plan.runtime;
    let mut items = Items::new(associated_types(plan), plan);
    let (signature, arguments) = (children::signature(plan), ["state", "context", "visit"]);
    let successors =
        plan.hooks.as_ref().map_or_else(stub, |hooks| children::body(hooks, plan, &mut items));
    items.function("for_each_child", &signature, &arguments, &successors);
    identity::emit(plan, &mut items);
    compact::emit(plan, &mut items);
    match &plan.hooks {
        Some(hooks) => {
            judgements(hooks, plan, &mut items);
            items.problem.extend(as_debug(plan));
            items.inherent.extend(conversions::functions(hooks.variants, runtime));
        }
        None => items.of_state("is_destination", &quote!(::core::primitive::bool), &stub(), plan),
    }

    let reversible = plan.has_predecessors.then(|| {
        let body = plan.hooks.as_ref().and_then(|hooks| {
            let has_cost = plan.cost.is_some() || hooks.settings.step_cost.is_some();
            Some(children::predecessors(
                value(&hooks.settings.predecessors)?,
                has_cost,
                hooks,
                plan,
            ))
        });
        items.function("for_each_parent", &signature, &arguments, &body.unwrap_or_else(stub));
        let (lifetime, [state, context, visit]) = (&plan.lifetime, arguments.map(local));
        items.problem.extend(quote! {
            const HAS_PREDECESSORS: ::core::primitive::bool = true;

            #[inline(always)]
            fn __for_each_parent<#lifetime> #signature { Self::__search_for_each_parent(#state, #context, &mut #visit) }
        });
        let reversible = plan.implement(Some(quote!(#runtime::Reversible)), TokenStream::new());
        let replannable = replannable(plan);
        quote!(#reversible #replannable)
    });
    let problem = plan.implement(Some(quote!(#runtime::Problem)), items.problem);
    let inherent = plan.implement(None, items.inherent);
    quote!(#problem #reversible #[doc(hidden)] #inherent)
}

/// Lets `check` print costs and summaries, although it cannot ask their types for `Debug`.
fn as_debug(plan: &Plan<'_>) -> TokenStream {
    let (runtime, [cost, summary]) = (&plan.runtime, ["cost", "summary"].map(local));
    let private = quote!(#runtime::__private);
    let (cost_type, summary_type) = (plan.cost_type(), associated_summary(plan));
    quote! {
        #[inline]
        fn __as_debug<'__shown>(
            #cost: &'__shown #cost_type,
            #summary: &'__shown #summary_type,
        ) -> [::core::option::Option<&'__shown dyn ::core::fmt::Debug>; 2] {
            use #private::{WithDebug as _, WithoutDebug as _};
            [(&#private::Shown(#cost)).__as_debug(), (&#private::Shown(#summary)).__as_debug()]
        }
    }
}

/// The impl of `Replannable`. For a type that a planner cannot solve, it has a condition that
/// never holds, and whose message gives the reason.
fn replannable(plan: &Plan<'_>) -> TokenStream {
    let refusal = plan.hooks.as_ref().and_then(|Hooks { settings, .. }| {
        let refusals = [
            (settings.maximize.is_some(), quote!(HasNoMaximize)),
            (settings.prune.is_some() || settings.accept.is_some(), quote!(HasNoPathFilter)),
            (settings.path_cost.is_some(), quote!(HasNoPathCost)),
            (plan.preferred().next().is_some(), quote!(HasNoPrefer)),
        ];
        refusals.into_iter().find_map(|(applies, name)| applies.then_some(name))
    });
    let Plan { runtime, state, bounds, lifetime, .. } = plan;
    // Without `for`, the compiler would reject the false condition here, and not at its use.
    let condition =
        refusal.map(|name| quote!(for<#lifetime> (): #runtime::requires::#name<#state>));
    let parameters = plan.parameters();
    quote! {
        #[automatically_derived]
        impl<#parameters> #runtime::Replannable for #state where #(#bounds,)* #condition {}
    }
}

fn associated_summary(plan: &Plan<'_>) -> TokenStream {
    match plan.summary_struct {
        SummaryStruct::Absent => quote!(()),
        SummaryStruct::Unknown => plan.poisoned.clone(),
        SummaryStruct::Plain | SummaryStruct::Generic => plan.summary_type(),
    }
}

fn associated_types(plan: &Plan<'_>) -> TokenStream {
    let (runtime, lifetime) = (&plan.runtime, &plan.lifetime);
    let (context, action, cost, error) =
        (plan.context_type(), plan.action_type(), plan.cost_type(), plan.error_type());
    let summary = associated_summary(plan);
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
    if let Some(hook) = value(&settings.heuristic_to) {
        let (from, to, context) = (local("from"), local("to"), plan.context_parameter());
        let body = hook.returning(vec![Argument::state(&from), Argument::state(&to)], &cost, plan);
        let signature = quote!((#from: &Self, #to: &Self, #context) -> #cost);
        items.function("__estimate_between", &signature, &["from", "to", "context"], &body);
    }
    if let Some(epsilon) = hooks.epsilon {
        items.problem.extend(quote! {
            const EPSILON: #cost =
                <#cost as #runtime::requires::FloatCost>::CONVERTER.cost((#epsilon) as ::core::primitive::f64);
        });
    }
    let is_uniform = settings.path_cost.is_none()
        && match hooks.children {
            Children::Successors(_) => plan.cost.is_none(),
            Children::Actions { step_cost, .. } => step_cost.is_none(),
        };
    let filters = settings.prune.is_some() || settings.accept.is_some();
    items.problem.extend(quote! {
        const UNIFORM_COST: #boolean = #is_uniform;
        const FILTERS_PATHS: #boolean = #filters;
    });
    let flags = [
        (quote!(HAS_GOAL), false, settings.goal.is_none() && !accepts_any_state),
        (quote!(HAS_PRUNE), false, filters && settings.prune.is_none()),
        (quote!(MAXIMIZES), true, settings.maximize.is_some()),
        (quote!(HAS_HEURISTIC_TO), true, settings.heuristic_to.is_some()),
        (quote!(HAS_PATH_COST), true, settings.path_cost.is_some()),
        (quote!(HAS_PATH_HEURISTIC), true, settings.path_heuristic.is_some()),
    ];
    for (name, value, _) in flags.into_iter().filter(|flag| flag.2) {
        items.problem.extend(quote!(const #name: #boolean = #value;));
    }
    path_hooks(hooks, plan, items);
}

/// The hooks that read a path's summaries.
fn path_hooks(hooks: &Hooks<'_>, plan: &Plan<'_>, items: &mut Items) {
    let (settings, runtime, cost) = (hooks.settings, &plan.runtime, plan.cost_type());
    let names: Vec<_> = plan.summaries.iter().map(|summary| &summary.declared.name).collect();
    let boolean = quote!(::core::primitive::bool);

    let (node, context) = (local("node"), plan.context_parameter());
    for (name, hook, output) in [
        ("prunes_path", &settings.prune, &boolean),
        ("accepts_path", &settings.accept, &boolean),
        ("__path_heuristic", &settings.path_heuristic, &cost),
    ] {
        let Some(hook) = value(hook).map(|hook| narrowed(hook, &names)) else { continue };
        let argument = if plan.is_tree {
            Argument::exact(quote!(#node), quote!(&#runtime::Node<'_, Self>))
        } else {
            let guarded = quote!(&#runtime::__private::guard(#node));
            Argument::exact(guarded, quote!(&#runtime::GuardedNode<'_, Self>))
        };
        let body = hook.returning(vec![argument], output, plan);
        let signature = quote!((#node: &#runtime::Node<'_, Self>, #context) -> #output);
        items.function(name, &signature, &["node", "context"], &body);
    }
    let Some(hook) = value(&settings.path_cost) else { return };
    let (before, step, summary) = (local("before"), local("step"), plan.summary_type());
    let step_type = quote!(&#runtime::Step<'_, Self>);
    let arguments = vec![
        Argument::exact(&before, quote!(&#summary)),
        Argument::exact(&step, step_type.clone()),
    ];
    let signature = quote!((#before: &#summary, #step: #step_type, #context) -> #cost);
    items.function(
        "__path_cost",
        &signature,
        &["before", "step", "context"],
        &hook.returning(arguments, &cost, plan),
    );
    if let Some(position) = only_summary(hook, &names) {
        let option = quote!(::core::option::Option);
        items.problem.extend(quote!(const PATH_COST_READS: #option<::core::primitive::usize> = #option::Some(#position);));
    }
}
