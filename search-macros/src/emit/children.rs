//! The code that makes a state's successors and predecessors.

use super::hook::Argument;
use super::items::Items;
use super::local;
use crate::model::{Hook, value};
use crate::plan::{Apply, Children, Hooks, Plan};
use proc_macro2::TokenStream;
use quote::quote;

/// The signature that `Problem::for_each_child` and `Problem::for_each_parent` share.
pub fn signature(plan: &Plan<'_>) -> TokenStream {
    let (state, visit, context) = (local("state"), local("visit"), plan.context_parameter());
    let [action, cost, error] = [plan.action_type(), plan.cost_type(), plan.error_type()];
    quote! {
        (#state: &Self, #context, mut #visit: impl ::core::ops::FnMut(#action, Self, #cost) -> ::core::ops::ControlFlow<()>)
            -> ::core::result::Result<(), #error>
    }
}

/// The body of `for_each_child`.
pub fn body(hooks: &Hooks<'_>, plan: &Plan<'_>, items: &mut Items) -> TokenStream {
    let [state, visit, context] = ["state", "visit", "context"].map(local);
    if let Some(hook) = value(&hooks.settings.legal) {
        let boolean = quote!(::core::primitive::bool);
        items.of_state("__is_legal", &boolean, &hook.of_state(&boolean, plan), plan);
    }
    let screen = skip_illegal_neighbour(hooks);
    match hooks.children {
        Children::Successors(hook) => listed(hook, plan.cost.is_some(), screen.as_ref(), plan),
        Children::Actions { actions, apply: Apply::ToCopy(apply), step_cost } => {
            applied(actions, apply, step_cost, screen.as_ref(), plan)
        }
        Children::Actions { actions, apply: Apply::InPlace { apply, undo }, step_cost } => {
            in_place(actions, (apply, undo), step_cost, hooks, plan, items);
            let runtime = &plan.runtime;
            quote!(#runtime::__private::children_in_place::<Self>(#state, #context, &mut #visit))
        }
    }
}

/// The body of `for_each_parent`. No step leads into an illegal state, so it has no
/// predecessors. An illegal predecessor is skipped as an illegal successor is.
pub fn predecessors(
    hook: &Hook,
    has_cost: bool,
    hooks: &Hooks<'_>,
    plan: &Plan<'_>,
) -> TokenStream {
    let state = local("state");
    let screen = unless_legal(&quote!(#state), &quote!(::core::result::Result::Ok(())), hooks);
    let steps = listed(hook, has_cost, skip_illegal_neighbour(hooks).as_ref(), plan);
    quote!(#screen #steps)
}

/// Goes on to the next item if the variable `next` holds an illegal state.
fn skip_illegal_neighbour(hooks: &Hooks<'_>) -> Option<TokenStream> {
    let next = local("next");
    unless_legal(&quote!(&#next), &quote!(::core::ops::ControlFlow::Continue(())), hooks)
}

/// Returns `result` if `state` is illegal.
fn unless_legal(
    state: &TokenStream,
    result: &TokenStream,
    hooks: &Hooks<'_>,
) -> Option<TokenStream> {
    let context = local("context");
    hooks
        .settings
        .legal
        .as_ref()
        .map(|_| quote!(if !Self::__search_is_legal(#state, #context) { return #result; }))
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
fn listed(
    hook: &Hook,
    has_cost: bool,
    screen: Option<&TokenStream>,
    plan: &Plan<'_>,
) -> TokenStream {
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
        &quote!(|#pattern| { #screen #visit(#action, #next, #cost) }),
        plan,
    );
    quote! {
        #each;
        ::core::result::Result::Ok(())
    }
}

/// `actions`, `apply` and `step_cost`.
fn applied(
    actions: &Hook,
    apply: &Hook,
    step_cost: Option<&Hook>,
    screen: Option<&TokenStream>,
    plan: &Plan<'_>,
) -> TokenStream {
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
    let to = Argument::state(quote!(&#next));
    let priced = step_cost.map_or_else(
        || unit_cost(plan),
        |hook| evaluate(hook, arguments().into_iter().chain([to]).collect(), &cost_type),
    );
    let step = quote!(|#action| {
        let #next = #applied;
        #screen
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

fn unit_cost(plan: &Plan<'_>) -> TokenStream {
    let runtime = &plan.runtime;
    plan.cost
        .as_ref()
        .map_or(quote!(1), |kind| quote!(<#kind as #runtime::requires::UnitCost>::one()))
}

/// `actions`, `apply_mut`, `undo` and `step_cost`.
fn in_place(
    actions: &Hook,
    (apply, undo): (&Hook, Option<&Hook>),
    step_cost: Option<&Hook>,
    hooks: &Hooks<'_>,
    plan: &Plan<'_>,
    items: &mut Items,
) {
    let [state, from, action, saved, visit, context] =
        ["state", "from", "action", "saved", "visit", "context"].map(local);
    let [action_type, cost_type, error] = [plan.action_type(), plan.cost_type(), plan.error_type()];
    let (runtime, parameter, result) =
        (&plan.runtime, plan.context_parameter(), quote!(::core::result::Result));

    let each = iterate(
        actions,
        &quote!(Actions::<#action_type>),
        &quote!(|#action| #visit(#action)),
        plan,
    );
    let signature = quote! {
        (#state: &Self, #parameter, mut #visit: impl ::core::ops::FnMut(#action_type) -> ::core::ops::ControlFlow<()>) -> #result<(), #error>
    };
    items.function(
        "__for_each_action",
        &signature,
        &["state", "context", "visit"],
        &quote!(#each; #result::Ok(())),
    );

    let arguments = || {
        vec![
            Argument::exact(quote!(&mut *#state), quote!(&mut Self)),
            Argument::borrowed(&action, &action_type),
        ]
    };
    let question = super::hook::relocated(quote!(?), super::blame(apply));
    let applied = match plan.error {
        Some(_) => {
            let call = apply.call(arguments(), &quote!(#result<_, #error>), plan);
            let checked = apply.checked(quote!(Fails::<_, #error>::result), &call, plan);
            quote!(#checked #question)
        }
        None => apply.call(arguments(), &quote!(_), plan),
    };
    let restore = match undo {
        Some(undo) => {
            let arguments = arguments()
                .into_iter()
                .chain([Argument::inferred(
                    &saved,
                    quote!(#runtime::requires::WhatApplyMutReturns),
                )])
                .collect();
            undo.returning(arguments, &quote!(()), plan)
        }
        None => quote!({
            let _ = #saved;
            <Self as #runtime::Problem>::__copy_from(#state, #from)
        }),
    };
    let priced = step_cost.map_or_else(
        || unit_cost(plan),
        |hook| {
            let arguments = vec![
                Argument::state(&from),
                Argument::borrowed(&action, &action_type),
                Argument::state(quote!(&*#state)),
            ];
            if plan.error.is_none() {
                return hook.returning(arguments, &cost_type, plan);
            }
            let checked = hook.checked(
                quote!(MayFail::<#cost_type, #error>::result),
                &hook.call(arguments, &quote!(_), plan),
                plan,
            );
            quote!(#checked #question)
        },
    );
    let is_legal = hooks
        .settings
        .legal
        .as_ref()
        .map_or(quote!(true), |_| quote!(Self::__search_is_legal(#state, #context)));
    let reads_parent = undo.is_none() || step_cost.is_some();
    let parent = reads_parent.then(
        || quote!(let ::core::option::Option::Some(#from) = #from else { return #result::Ok(()) };),
    );
    let body = quote! {
        #parent
        let #saved = #applied;
        if #is_legal {
            #visit(&*#state, #priced);
        }
        #restore;
        #result::Ok(())
    };
    let signature = quote! {
        (#state: &mut Self, #from: ::core::option::Option<&Self>, #action: &#action_type, #parameter, #visit: impl ::core::ops::FnOnce(&Self, #cost_type)) -> #result<(), #error>
    };
    items.function(
        "__try_move",
        &signature,
        &["state", "from", "action", "context", "visit"],
        &body,
    );
    let moves = if reads_parent { quote!(BesideParent) } else { quote!(InPlace) };
    items.problem.extend(
        quote!(const MOVES: #runtime::__private::Moves = #runtime::__private::Moves::#moves;),
    );

    if hooks.copies_fields {
        let (source, members) = (
            local("source"),
            hooks.variants.iter().flat_map(|variant| &variant.fields).map(|field| &field.member),
        );
        let body =
            quote!(#(::core::clone::Clone::clone_from(&mut #state.#members, &#source.#members);)*);
        items.function(
            "__copy_from",
            &quote!((#state: &mut Self, #source: &Self)),
            &["state", "source"],
            &body,
        );
    }
}
