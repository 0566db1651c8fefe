//! Finds the mistakes in how keys are combined, after each key has been parsed on its own.

use crate::errors::Errors;
use crate::model::{Hook, Model, Prefer, Settings, Slot, Summary, key, parameters, value};
use crate::types::{Elisions, mentions};
use proc_macro2::Span;
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::{Ident, Lifetime, Type};

pub fn check(model: &Model<'_>, errors: &mut Errors) {
    check_successors(model, errors);
    check_identity(model, errors);
    check_types(&model.settings, errors);
    check_objective(&model.settings, errors);
    check_parameters(model, errors);
    check_summaries(&model.settings, errors);
    check_closures(&model.settings, errors);
    check_conversions(model, errors);
}

/// Reports `present` unless its partner was written too.
fn require<A, B>(
    settings: &Settings,
    present: &Slot<A>,
    partner: &Slot<B>,
    message: &str,
    errors: &mut Errors,
) {
    if let Some(key) = key(present).filter(|_| partner.is_none() && !settings.is_garbled) {
        errors.at(key, message);
    }
}

fn check_successors(model: &Model<'_>, errors: &mut Errors) {
    let settings = &model.settings;
    let by_actions = key(&settings.actions).or(key(&settings.apply)).or(key(&settings.apply_mut));
    if let Some(key) = key(&settings.apply_mut).filter(|_| settings.apply.is_some()) {
        errors.at(key, "there are two ways to make a move; keep `apply` or `apply_mut`");
    }
    let message = "`undo` takes back a move made in place; write `apply_mut = |state, action| ..`, or remove `undo`";
    require(settings, &settings.undo, &settings.apply_mut, message, errors);
    match (&settings.successors, by_actions) {
        (None, None) if settings.is_garbled => {}
        (None, None) => errors.at(
            &model.input.ident,
            "nothing says what follows a state; add `#[search(successors = ..)]`, or `actions` and `apply`",
        ),
        (Some(_), Some(key)) => {
            errors.at(key, "there are two ways to make successors; keep `successors`, or keep `actions` and `apply`");
        }
        (Some(_), None) => {
            if let Some(key) = key(&settings.step_cost) {
                let fix = "declare `cost = ..` and put each step's cost last in the tuple that `successors` gives";
                errors.at(key, format!("`step_cost` goes with `actions` and `apply`; {fix}"));
            }
        }
        (None, Some(_)) => {
            let apply = if settings.apply_mut.is_some() { &settings.apply_mut } else { &settings.apply };
            require(settings, &settings.apply_mut, &settings.actions, "`apply_mut` needs `actions`; add `actions = |state| ..`", errors);
            require(settings, &settings.actions, apply, "`actions` needs `apply`; add `apply = |state, action| ..`", errors);
            require(settings, &settings.apply, &settings.actions, "`apply` needs `actions`; add `actions = |state| ..`", errors);
            require(settings, &settings.actions, &settings.action, "`actions` needs the type of an action; add `action = ..`", errors);
        }
    }
}

fn check_identity(model: &Model<'_>, errors: &mut Errors) {
    let settings = &model.settings;
    for field in model.fields().filter(|field| field.range.is_none()) {
        if let Some(distinct) = key(&field.distinct) {
            errors.at(
                distinct,
                "`distinct` needs the values to choose from; add `range = 0..16` beside it",
            );
        }
    }
    if let Some(compact) = key(&settings.compact).filter(|_| is_packed(model)) {
        return errors.at(
            compact,
            "`compact` cannot read the fields of a `repr(packed)` type; remove one of the two",
        );
    }
    if settings.tree.is_some() {
        let ranges = model.fields().filter_map(|field| key(&field.range));
        let index = key(&settings.index).or(key(&settings.index_len));
        for key in
            [key(&settings.key), index, key(&settings.predecessors), key(&settings.heuristic_to)]
                .into_iter()
                .flatten()
                .chain(ranges)
        {
            errors.at(key, format!("`{key}` needs states to be told apart, and on a `tree` they are not; remove `{key}` or `tree`"));
        }
        return;
    }
    require(
        settings,
        &settings.index,
        &settings.index_len,
        "`index` needs `index_len`; add `index_len = || ..`, the number of indices",
        errors,
    );
    require(
        settings,
        &settings.index_len,
        &settings.index,
        "`index_len` needs `index`; add `index = |state| ..`",
        errors,
    );
    for field in model.fields() {
        if let Some(range) = key(&field.range).filter(|_| field.ignore.is_some()) {
            errors.at(range, "`range` bounds a part of the identity, and this field is ignored; remove `range` or `ignore`");
        }
    }
    if settings.key.is_some() {
        let Some(on_field) = model.identity_keys().next() else { return };
        errors.at(
            on_field,
            format!(
                "`key` already says what makes two states the same; remove `{on_field}` or `key`"
            ),
        );
    } else if is_packed(model) {
        let Some(on_field) = model.identity_keys().chain(model.pack_as_keys()).next() else {
            return;
        };
        errors.at(on_field, format!("`{on_field}` cannot read the fields of a `repr(packed)` type; remove it and write `key = |state| ..`"));
    }
}

pub fn is_packed(model: &Model<'_>) -> bool {
    let reprs = model.input.attrs.iter().filter(|attribute| attribute.path().is_ident("repr"));
    let mut lists = reprs.filter_map(|attribute| attribute.meta.require_list().ok());
    lists.any(|list| mentions(list.tokens.clone(), &|word: &Ident| word == "packed"))
}

fn check_objective(settings: &Settings, errors: &mut Errors) {
    let message =
        "`maximize` needs a bound on what can still be gained; add `heuristic = |state| ..`";
    require(settings, &settings.maximize, &settings.heuristic, message, errors);
    let has_no_summary =
        settings.summaries.is_empty() && !settings.has_lost_summary && !settings.is_garbled;
    if let Some(key) = key(&settings.path_cost).filter(|_| has_no_summary) {
        errors.at(key, "`path_cost` reads the summaries, and there is none; declare a `summary(..)`, or give the cost with each step");
    }
}

/// Reports a type parameter that only the context uses. The compiler would advise removing
/// the parameter, and then advise adding it again.
fn check_parameters(model: &Model<'_>, errors: &mut Errors) {
    let Some(context) = value(&model.settings.context) else { return };
    for parameter in model.input.generics.type_params().map(|parameter| &parameter.ident) {
        let uses =
            |kind: &Type| mentions(kind.to_token_stream(), &|word: &Ident| word == parameter);
        if uses(context) && !model.fields().any(|field| uses(field.kind)) {
            let fix = format!(
                "add the field `#[search(ignore)] marker: PhantomData<{parameter}>`, or write `context = &dyn Trait`"
            );
            errors.at(parameter, format!("only the context uses `{parameter}`, and a state must use all its parameters; {fix}"));
        }
    }
}

/// `derive(Pack)` reads only `crate` and `pack_as`. Other keys must be there for `derive(Search)`.
pub fn check_pack(model: &Model<'_>, errors: &mut Errors) {
    check_conversions(model, errors);
    if let syn::Data::Union(data) = &model.input.data {
        errors.at(data.union_token, "a union cannot be packed; write a struct or an enum");
    } else if is_packed(model) {
        errors.at(
            &model.input.ident,
            "`Pack` cannot read the fields of a `repr(packed)` type; remove `packed`",
        );
    } else if model.variants.is_empty() {
        errors.at(
            &model.input.ident,
            "an enum without variants has no value to unpack; add a variant",
        );
    }
    if model.settings.successors.is_none() && model.settings.actions.is_none() {
        for key in model.identity_keys() {
            errors.at(key, format!("`{key}` is for the state's own fields, and `Pack` stores every field whole; remove `{key}`"));
        }
    }
}

/// The conversions of `pack_as` run where there is no context, so they take one argument.
fn check_conversions(model: &Model<'_>, errors: &mut Errors) {
    for pack_as in model.fields().filter_map(|field| value(&field.pack_as)) {
        if let Some(problem) = type_problem(&pack_as.kind, false) {
            errors.push(problem);
        }
        for (name, hook) in [("to", &pack_as.to), ("from", &pack_as.from)] {
            let Some(Hook::Closure(closure)) = value(hook) else { continue };
            if closure.inputs.len() != 1 {
                let (open, inputs, close) =
                    (&closure.inputs_begin, &closure.inputs, &closure.inputs_end);
                let parameter = parameters(name)[0];
                errors.at(
                    quote!(#open #inputs #close),
                    format!(
                        "`{name}` takes one argument, and no context; write `|{parameter}| ..`"
                    ),
                );
            }
        }
    }
}

fn check_types(settings: &Settings, errors: &mut Errors) {
    let summaries = settings.summaries.iter().map(|summary| &summary.kind);
    let owned = [&settings.action, &settings.cost, &settings.error]
        .into_iter()
        .filter_map(value)
        .chain(summaries);
    for (kind, may_borrow) in
        owned.map(|kind| (kind, false)).chain(value(&settings.context).map(|kind| (kind, true)))
    {
        if let Some(problem) = type_problem(kind, may_borrow) {
            errors.push(problem);
        }
    }
    let message = "`epsilon` is for float costs, and the cost is `u32`; add `cost = f64`, or remove `epsilon`";
    require(settings, &settings.epsilon, &settings.cost, message, errors);
}

pub fn type_problem(kind: &Type, may_borrow: bool) -> Option<syn::Error> {
    let lifetime = Lifetime::new("'any", Span::call_site());
    let found = Elisions::name(&mut kind.clone(), &lifetime);
    let problem = if found.found_unnamed {
        "this type must be written out; name it, or use a type parameter of the state or `&dyn Trait`"
    } else if found.found_elided && !may_borrow {
        "a solution outlives the search, so this cannot borrow from it; write an owned type, `'static`, or a lifetime of the state"
    } else {
        return None;
    };
    Some(syn::Error::new_spanned(kind, problem))
}

fn check_summaries(settings: &Settings, errors: &mut Errors) {
    let filter = key(&settings.prune)
        .or(key(&settings.accept))
        .or(key(&settings.path_cost))
        .or(key(&settings.path_heuristic))
        .filter(|_| settings.tree.is_none() && !settings.is_garbled);
    for (position, summary) in settings.summaries.iter().enumerate() {
        let name = &summary.name;
        if settings.summaries[..position].iter().any(|earlier| earlier.name.unraw() == name.unraw())
        {
            errors.at(name, format!("there are two summaries named `{name}`; rename one"));
        }
        if summary.is_garbled {
            continue;
        }
        if summary.mode.is_none() {
            errors.at(name, format!("the summary `{name}` has no mode; add `cached`, `recomputed`, `until_expanded` or `checkpoint = 8` after its type"));
        }
        if summary.step.is_none() {
            errors.at(
                name,
                format!("the summary `{name}` has no step; add `step = |{name}, step| ..`"),
            );
        }
        let is_preferred =
            summary.prefer.is_some() && !matches!(value(&summary.prefer), Some(Prefer::Any));
        if let Some(key) = key(&summary.best_case)
            .filter(|_| !is_preferred && (filter.is_none() || summary.prefer.is_some()))
        {
            errors.at(key, format!("`best_case` needs to know which `{name}` is better; write `prefer = less`, `greater` or `by(|a, b| ..)`"));
        }
        if let Some(filter) = filter.filter(|_| summary.prefer.is_none()) {
            errors.at(name, missing_prefer(name, filter));
        }
    }
}

fn missing_prefer(name: &Ident, filter: &Ident) -> String {
    format!(
        "the summary `{name}` needs a `prefer`, because `{filter}` may read it\n\
         A graph search keeps the cheapest path to each state. `{filter}` could later rule that path out \
         where a dearer one would have passed, and the answer would be silently wrong.\n\
         Say when one `{name}` is at least as good as another: add `prefer = less`, `greater`, `equal` \
         or `by(|a, b| ..)`, or `prefer = any` if it never matters."
    )
}

fn summary_hooks(summary: &Summary) -> [(&'static str, Option<&Hook>); 5] {
    let by = match value(&summary.prefer) {
        Some(Prefer::By(hook)) => Some(&**hook),
        _ => None,
    };
    [
        ("init", value(&summary.init)),
        ("step", value(&summary.step)),
        ("heap_bytes", value(&summary.heap_bytes)),
        ("best_case", value(&summary.best_case)),
        ("by", by),
    ]
}

/// A closure's arity can be seen here. A path's is left to the compiler.
fn check_closures(settings: &Settings, errors: &mut Errors) {
    let hooks = [
        ("successors", &settings.successors),
        ("actions", &settings.actions),
        ("apply", &settings.apply),
        ("apply_mut", &settings.apply_mut),
        ("undo", &settings.undo),
        ("legal", &settings.legal),
        ("path_cost", &settings.path_cost),
        ("path_heuristic", &settings.path_heuristic),
        ("step_cost", &settings.step_cost),
        ("predecessors", &settings.predecessors),
        ("goal", &settings.goal),
        ("heuristic", &settings.heuristic),
        ("heuristic_to", &settings.heuristic_to),
        ("key", &settings.key),
        ("index", &settings.index),
        ("index_len", &settings.index_len),
        ("prune", &settings.prune),
        ("accept", &settings.accept),
    ];
    let hooks = hooks.into_iter().map(|(name, slot)| (name, value(slot)));
    let has_context = settings.context.is_some();
    let mut wants_context = false;
    for (name, hook) in hooks.chain(settings.summaries.iter().flat_map(summary_hooks)) {
        let Some(Hook::Closure(closure)) = hook else { continue };
        let wanted: Vec<&str> =
            parameters(name).iter().copied().chain(has_context.then_some("context")).collect();
        let (given, form) = (closure.inputs.len(), format!("`|{}| ..`", wanted.join(", ")));
        let problem = if given == wanted.len() {
            continue;
        } else if has_context && given + 1 == wanted.len() {
            format!(
                "a `context` is declared, so `{name}` takes it as its last argument; write {form}, with `_` if it is unused"
            )
        } else if !has_context && given == wanted.len() + 1 {
            // One missing `context` would otherwise be reported at every hook.
            if settings.is_garbled || std::mem::replace(&mut wants_context, true) {
                continue;
            }
            format!(
                "`{name}` has one argument too many; write {form}, or declare `context = ..` to pass one more"
            )
        } else {
            format!("`{name}` has the wrong number of arguments; write {form}")
        };
        let (open, inputs, close) = (&closure.inputs_begin, &closure.inputs, &closure.inputs_end);
        errors.at(quote!(#open #inputs #close), problem);
    }
}
