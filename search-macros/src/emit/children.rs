//! The code that makes a state's successors and predecessors.

use super::hook::Argument;
use super::local;
use crate::model::Hook;
use crate::plan::{Children, Plan};
use proc_macro2::TokenStream;
use quote::quote;

/// The signature that `Problem::successors` and `Reversible::predecessors` share.
pub fn signature(plan: &Plan<'_>) -> TokenStream {
    let (state, visit, context) = (local("state"), local("visit"), plan.context_parameter());
    let [action, cost, error] = [plan.action_type(), plan.cost_type(), plan.error_type()];
    quote! {
        (#state: &Self, #context, mut #visit: impl ::core::ops::FnMut(#action, Self, #cost) -> ::core::ops::ControlFlow<()>)
            -> ::core::result::Result<(), #error>
    }
}

pub fn body(children: &Children<'_>, plan: &Plan<'_>) -> TokenStream {
    match *children {
        Children::Successors(hook) => listed(hook, plan.cost.is_some(), plan),
        Children::Actions { actions, apply, step_cost } => applied(actions, apply, step_cost, plan),
    }
}

/// Calls a hook that returns a collection, and visits the items.
fn iterate(
    hook: &Hook,
    collection: &TokenStream,
    visit: &TokenStream,
    plan: &Plan<'_>,
) -> TokenStream {
    let (state, error) = (vec![Argument::state(local("state"))], plan.error_type());
    let items = match plan.error {
        None => hook.call(state, &quote!(_), plan),
        Some(_) => {
            let result = hook.call(state, &quote!(::core::result::Result<_, #error>), plan);
            let result = hook.checked(quote!(Fails::<_, #error>::result), &result, plan);
            let question = super::hook::relocated(quote!(?), super::blame(hook));
            quote!(#result #question)
        }
    };
    hook.checked(quote!(#collection::each), &quote!(#items, #[inline(always)] #visit), plan)
}

/// A hook that gives whole steps.
pub fn listed(hook: &Hook, has_cost: bool, plan: &Plan<'_>) -> TokenStream {
    let [action, next, cost, visit] = ["action", "next", "cost", "visit"].map(local);
    let parts = [
        plan.action.is_some().then(|| (&action, plan.action_type())),
        Some((&next, quote!(Self))),
        has_cost.then(|| (&cost, plan.cost_type())),
    ];
    let (names, kinds): (Vec<_>, Vec<_>) = parts.into_iter().flatten().unzip();
    let (pattern, kind) = match names.len() {
        1 => (quote!(#next), quote!(Self)),
        _ => (quote!((#(#names),*)), quote!((#(#kinds),*))),
    };
    let action = if plan.action.is_some() { quote!(#action) } else { quote!(()) };
    let cost = if has_cost { quote!(#cost) } else { quote!(1) };
    let each = iterate(
        hook,
        &quote!(Steps::<#kind>),
        &quote!(|#pattern| #visit(#action, #next, #cost)),
        plan,
    );
    quote! {
        #each;
        ::core::result::Result::Ok(())
    }
}

/// `actions`, `apply` and `step_cost`.
fn applied(actions: &Hook, apply: &Hook, step_cost: Option<&Hook>, plan: &Plan<'_>) -> TokenStream {
    let [state, action, next, cost, visit, outcome, value] =
        ["state", "action", "next", "cost", "visit", "outcome", "value"].map(local);
    let [action_type, cost_type, error] = [plan.action_type(), plan.cost_type(), plan.error_type()];
    let arguments =
        || vec![Argument::state(&state), Argument::borrowed(quote!(&#action), &action_type)];
    let evaluate = |hook: &Hook, arguments: Vec<Argument>, output: &TokenStream| {
        if plan.error.is_none() {
            return hook.returning(arguments, output, plan);
        }
        let result = hook.checked(
            quote!(MayFail::<#output, #error>::result),
            &hook.call(arguments, &quote!(_), plan),
            plan,
        );
        quote!(match #result {
            ::core::result::Result::Ok(#value) => #value,
            ::core::result::Result::Err(#value) => {
                #outcome = ::core::result::Result::Err(#value);
                return ::core::ops::ControlFlow::Break(());
            }
        })
    };
    let applied = evaluate(apply, arguments(), &quote!(Self));
    let priced = match (step_cost, &plan.cost) {
        (Some(hook), _) => evaluate(
            hook,
            arguments().into_iter().chain([Argument::state(quote!(&#next))]).collect(),
            &cost_type,
        ),
        (None, Some(kind)) => {
            let runtime = &plan.runtime;
            quote!(<#kind as #runtime::__private::UnitCost>::ONE)
        }
        (None, None) => quote!(1),
    };
    let step = quote!(|#action| {
        let #next = #applied;
        let #cost = #priced;
        #visit(#action, #next, #cost)
    });
    let each = iterate(actions, &quote!(Actions::<#action_type>), &step, plan);
    let mutable = plan.error.is_some().then(|| quote!(mut));
    quote! {
        let #mutable #outcome = ::core::result::Result::Ok(());
        #each;
        #outcome
    }
}
