//! The code that makes a state's successors and predecessors.

use super::hook::{Argument, Call};
use super::{blame, local};
use crate::model::Hook;
use crate::plan::{Children, Plan};
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};

/// The signature that `Problem::successors` and `Reversible::predecessors` share.
pub fn signature(plan: &Plan<'_>) -> TokenStream {
    let (state, visit, context) = (local("state"), local("visit"), plan.context_parameter());
    let [action, cost, error] = ["Action", "Cost", "Error"].map(|name| plan.associated(name));
    quote! {
        (#state: &Self, #context, mut #visit: impl ::core::ops::FnMut(#action, Self, #cost) -> ::core::ops::ControlFlow<()>)
            -> ::core::result::Result<(), #error>
    }
}

pub fn body(children: &Children<'_>, plan: &Plan<'_>) -> TokenStream {
    match *children {
        Children::Successors(hook) => listed("successors", hook, plan.cost.is_some(), plan),
        Children::Actions { actions, apply, step_cost } => applied(actions, apply, step_cost, plan),
    }
}

fn spelled_cost<'a>(plan: &'a Plan<'_>) -> &'a str {
    plan.cost.as_ref().map_or("u32", |cost| &cost.spelled)
}

fn spelled_result(value: &str, plan: &Plan<'_>) -> String {
    plan.error
        .as_ref()
        .map_or_else(|| value.to_owned(), |error| format!("Result<{value}, {}>", error.spelled))
}

/// Calls a hook that returns a collection, and visits the items.
fn iterate(
    name: &str,
    hook: &Hook,
    item: (TokenStream, &str),
    visit: &TokenStream,
    note: &str,
    plan: &Plan<'_>,
) -> TokenStream {
    let returns = spelled_result(&format!("impl IntoIterator<Item = {}>", item.1), plan);
    let call = Call { name, hook, arguments: vec![Argument::state(local("state"))], returns };
    let (items, error) = (local("items"), plan.associated("Error"));
    let returned = match plan.error {
        Some(_) => {
            let result = call.returning(&quote!(::core::result::Result<_, #error>), plan);
            quote!((#result)?)
        }
        None => call.returning(&quote!(_), plan),
    };
    let each = call.for_each(&quote!(#items), &item.0, visit, note, plan);
    quote! {
        let #items = #returned;
        #each
    }
}

/// A hook that gives whole steps.
pub fn listed(name: &str, hook: &Hook, has_cost: bool, plan: &Plan<'_>) -> TokenStream {
    let (action, next, cost, visit) =
        (local("action"), local("next"), local("cost"), local("visit"));
    let parts = [
        plan.action
            .as_ref()
            .map(|kind| (&action, plan.associated("Action"), kind.spelled.as_str())),
        Some((&next, quote!(Self), "Self")),
        has_cost.then(|| (&cost, plan.associated("Cost"), spelled_cost(plan))),
    ];
    let (names, kinds, spelled): (Vec<_>, Vec<_>, Vec<_>) = parts.into_iter().flatten().collect();
    let (pattern, kind, spelled) = match names.len() {
        1 => (quote!(#next), quote!(Self), "Self".to_owned()),
        _ => (quote!((#(#names),*)), quote!((#(#kinds),*)), format!("({})", spelled.join(", "))),
    };
    let action = if plan.action.is_some() { quote!(#action) } else { quote!(()) };
    let cost = if has_cost { quote!(#cost) } else { quote!(1) };
    let note = "an item is the state, with the action before it if `action` is declared, and the cost after it if `cost` is";
    let each = iterate(
        name,
        hook,
        (kind, &spelled),
        &quote!(#[inline(always)] |#pattern| #visit(#action, #next, #cost)),
        note,
        plan,
    );
    quote! {
        #each
        ::core::result::Result::Ok(())
    }
}

/// `actions`, `apply` and `step_cost`.
fn applied(actions: &Hook, apply: &Hook, step_cost: Option<&Hook>, plan: &Plan<'_>) -> TokenStream {
    let [state, action, next, cost, visit, outcome] =
        ["state", "action", "next", "cost", "visit", "outcome"].map(local);
    let spelled_action = plan.action.as_ref().map_or("()", |action| &action.spelled);
    let arguments = || {
        vec![
            Argument::state(&state),
            Argument::coerced(quote!(&#action), format!("&{spelled_action}")),
        ]
    };
    let evaluate =
        |name: &str, hook: &Hook, arguments: Vec<Argument>, output: TokenStream, spelled: &str| {
            let call = Call { name, hook, arguments, returns: spelled_result(spelled, plan) };
            if plan.error.is_none() {
                return call.returning(&output, plan);
            }
            let (result, value) = (call.maybe_failing(&output, plan), local("value"));
            quote!(match (#result) {
                ::core::result::Result::Ok(#value) => #value,
                ::core::result::Result::Err(#value) => {
                    #outcome = ::core::result::Result::Err(#value);
                    return ::core::ops::ControlFlow::Break(());
                }
            })
        };
    let applied = evaluate("apply", apply, arguments(), quote!(Self), "Self");
    let priced = match (step_cost, &plan.cost) {
        (Some(hook), _) => {
            let arguments =
                arguments().into_iter().chain([Argument::state(quote!(&#next))]).collect();
            evaluate("step_cost", hook, arguments, plan.associated("Cost"), spelled_cost(plan))
        }
        (None, Some(cost)) => {
            let (runtime, kind) = (&plan.runtime, &cost.tokens);
            quote_spanned!(blame(kind)=> <#kind as #runtime::__private::UnitCost>::ONE)
        }
        (None, None) => quote!(1),
    };
    let step = quote!(#[inline(always)] |#action| {
        let #next = #applied;
        let #cost = #priced;
        #visit(#action, #next, #cost)
    });
    let note = "`actions` gives values of the type that `action` declares";
    let each =
        iterate("actions", actions, (plan.associated("Action"), spelled_action), &step, note, plan);
    let mutable = plan.error.is_some().then(|| quote!(mut));
    quote! {
        let #mutable #outcome = ::core::result::Result::Ok(());
        #each
        #outcome
    }
}
