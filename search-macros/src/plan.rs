//! Decides everything about the expansion before a token is emitted.

use crate::check::{is_packed, type_problem};
use crate::model::{Field, Hook, Mode, Model, Prefer, Settings, Slot, Summary, Variant, value};
use crate::types::{Elisions, bare_type, mentions, replace_self};
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::ext::IdentExt;
use syn::{Expr, GenericParam, Generics, Ident, Lifetime, Type, Visibility};

pub struct Plan<'a> {
    /// The path of the runtime crate.
    pub runtime: TokenStream,
    pub visibility: &'a Visibility,
    pub name: &'a Ident,
    pub generics: &'a Generics,
    /// The state type with its parameters.
    pub state: TokenStream,
    /// The user's `where` clause, and what the generic parts must implement.
    pub bounds: Vec<TokenStream>,
    pub lifetime: Lifetime,
    pub context: Option<Context>,
    pub action: Option<TokenStream>,
    pub cost: Option<TokenStream>,
    pub error: Option<TokenStream>,
    pub is_tree: bool,
    pub has_predecessors: bool,
    pub summaries: Vec<PlannedSummary<'a>>,
    pub summary_struct: SummaryStruct,
    /// Stands for a type that could not be parsed. It is an array whose length repeats the first
    /// error. The compiler prints that error once, and reports nothing about uses of the type.
    pub poisoned: TokenStream,
    /// `None` after a mistake: only the types are emitted.
    pub hooks: Option<Hooks<'a>>,
}

pub struct Context {
    /// With its elided lifetimes named.
    pub tokens: TokenStream,
    /// What the hooks' last argument refers to.
    pub read: TokenStream,
    /// Hooks get the reference itself, not a reference to it.
    pub is_reference: bool,
}

pub struct PlannedSummary<'a> {
    pub declared: &'a Summary,
    pub kind: TokenStream,
    pub mode: TokenStream,
    pub prefer: Option<&'a Prefer>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SummaryStruct {
    Absent,
    Plain,
    /// It has all the parameters of the state.
    Generic,
    /// A summary was unreadable.
    Unknown,
}

pub struct Hooks<'a> {
    pub settings: &'a Settings,
    pub children: Children<'a>,
    pub identity: Identity<'a>,
    pub epsilon: Option<&'a Expr>,
    pub variants: &'a [Variant<'a>],
    pub is_compact: bool,
    /// Each field can be named, and is known to be `Clone`.
    pub copies_fields: bool,
}

pub enum Children<'a> {
    Successors(&'a Hook),
    Actions { actions: &'a Hook, apply: Apply<'a>, step_cost: Option<&'a Hook> },
}

#[derive(Clone, Copy)]
pub enum Apply<'a> {
    ToCopy(&'a Hook),
    InPlace { apply: &'a Hook, undo: Option<&'a Hook> },
}

pub enum Identity<'a> {
    Tree,
    /// The type's own `Eq` and `Hash`.
    Whole,
    /// The type's own `Eq` and `Hash` if it has them, and otherwise its `index`.
    Index,
    Key(&'a Hook),
    /// The fields that are not ignored. If they may all be bounded, they are numbered.
    Fields {
        is_numbered: bool,
    },
}

pub fn plan<'a>(model: &'a Model<'a>, first_error: Option<TokenStream>) -> Plan<'a> {
    let (input, settings) = (model.input, &model.settings);
    let (name, arguments) = (&input.ident, input.generics.split_for_impl().1);
    let (is_sound, poisoned) = (first_error.is_none(), quote!([(); #first_error]));
    let state = quote!(#name #arguments);
    let runtime = runtime_path(settings);
    let lifetime = fresh_lifetime(&input.generics);
    let named = |slot: &Slot<Type>| {
        slot.as_ref().map(|setting| owned_type(setting.value.as_ref(), &state, &poisoned))
    };

    let mut summaries: Vec<PlannedSummary<'a>> = Vec::new();
    for summary in &settings.summaries {
        if summaries.iter().all(|earlier| earlier.declared.name.unraw() != summary.name.unraw()) {
            summaries.push(PlannedSummary::new(
                summary,
                owned_type(Some(&summary.kind), &state, &poisoned),
                &input.generics,
                &runtime,
            ));
        }
    }
    let is_generic =
        |summary: &PlannedSummary<'_>| mentions_parameter(&summary.kind, &input.generics, true);
    let summary_struct = match summaries.iter().any(is_generic) {
        _ if settings.has_lost_summary => SummaryStruct::Unknown,
        _ if summaries.is_empty() => SummaryStruct::Absent,
        true => SummaryStruct::Generic,
        false => SummaryStruct::Plain,
    };
    let mut plan = Plan {
        visibility: &input.vis,
        name,
        generics: &input.generics,
        bounds: Vec::new(),
        context: settings
            .context
            .as_ref()
            .map(|setting| Context::new(setting.value.as_ref(), &state, &lifetime, &poisoned)),
        action: named(&settings.action),
        cost: named(&settings.cost),
        error: named(&settings.error),
        is_tree: settings.tree.is_some(),
        has_predecessors: settings.predecessors.is_some(),
        hooks: is_sound.then(|| hooks(model)).flatten(),
        summaries,
        summary_struct,
        poisoned,
        lifetime,
        runtime,
        state,
    };
    plan.bounds = bounds(&plan);
    plan
}

pub fn runtime_path(settings: &Settings) -> TokenStream {
    value(&settings.runtime).map_or_else(|| quote!(::search_runtime), ToTokens::to_token_stream)
}

/// A type of the user's with `Self` spelled out, so that it can stand anywhere.
fn owned_type(kind: Option<&Type>, state: &TokenStream, poisoned: &TokenStream) -> TokenStream {
    let kind = kind.filter(|kind| type_problem(kind, false).is_none());
    kind.map_or_else(|| poisoned.clone(), |kind| replace_self(kind.to_token_stream(), state))
}

impl Context {
    fn new(
        kind: Option<&Type>,
        state: &TokenStream,
        lifetime: &Lifetime,
        poisoned: &TokenStream,
    ) -> Self {
        let Some(kind) = kind.filter(|kind| type_problem(kind, true).is_none()) else {
            return Self { tokens: poisoned.clone(), read: poisoned.clone(), is_reference: false };
        };
        let (read, is_reference) = match bare_type(kind) {
            Type::Reference(reference) => (&*reference.elem, true),
            _ => (kind, false),
        };
        let mut named = kind.clone();
        Elisions::name(&mut named, lifetime);
        Self {
            tokens: replace_self(named.into_token_stream(), state),
            read: read.to_token_stream(),
            is_reference,
        }
    }
}

impl<'a> PlannedSummary<'a> {
    fn new(
        declared: &'a Summary,
        kind: TokenStream,
        generics: &Generics,
        runtime: &TokenStream,
    ) -> Self {
        let mode = match value(&declared.mode) {
            // A constant may be of any integer type, but a parameter cannot be cast.
            Some(Mode::Checkpoint(period))
                if mentions_parameter(&period.to_token_stream(), generics, false) =>
            {
                quote!(#runtime::Checkpoint<{ #period }>)
            }
            Some(Mode::Checkpoint(period)) => {
                quote!(#runtime::Checkpoint<{ (#period) as ::core::primitive::u32 }>)
            }
            Some(Mode::Recomputed) => quote!(#runtime::Recomputed),
            Some(Mode::UntilExpanded) => quote!(#runtime::UntilExpanded),
            Some(Mode::Cached) | None => quote!(#runtime::Cached),
        };
        let prefer = value(&declared.prefer).filter(|prefer| !matches!(prefer, Prefer::Any));
        Self { declared, kind, mode, prefer }
    }
}

impl Plan<'_> {
    /// The name of a generated item. It belongs to the derive, so no lint reads it.
    pub fn item_name(&self, suffix: &str) -> Ident {
        format_ident!("{}{suffix}", self.name.unraw(), span = Span::call_site())
    }
}

fn fresh_lifetime(generics: &Generics) -> Lifetime {
    // If the state borrows from the context, the compiler's error shows this name.
    let mut name = match generics.lifetimes().next() {
        Some(own) => format!(
            "unnamed_context_so_write_lifetime_{}_in_the_context_type",
            own.lifetime.ident.unraw()
        ),
        None => "context".to_owned(),
    };
    while generics.lifetimes().any(|parameter| parameter.lifetime.ident == name) {
        name.push('_');
    }
    Lifetime::new(&format!("'{name}"), Span::call_site())
}

fn hooks<'a>(model: &'a Model<'a>) -> Option<Hooks<'a>> {
    let settings = &model.settings;
    let children = match value(&settings.successors) {
        Some(successors) => Children::Successors(successors),
        None => Children::Actions {
            actions: value(&settings.actions)?,
            apply: match value(&settings.apply_mut) {
                Some(apply) => Apply::InPlace { apply, undo: value(&settings.undo) },
                None => Apply::ToCopy(value(&settings.apply)?),
            },
            step_cost: value(&settings.step_cost),
        },
    };
    let is_compact = settings.compact.is_some();
    let identity = if settings.tree.is_some() {
        Identity::Tree
    } else if let Some(key) = value(&settings.key) {
        Identity::Key(key)
    } else if is_compact || model.identity_keys().chain(model.pack_as_keys()).next().is_some() {
        let mut compared = model.fields().filter(|field| field.ignore.is_none()).peekable();
        Identity::Fields {
            is_numbered: is_compact
                || compared.peek().is_none()
                || compared.any(|field| field.range.is_some()),
        }
    } else if settings.index.is_some() {
        Identity::Index
    } else {
        Identity::Whole
    };
    let is_struct = matches!(model.input.data, syn::Data::Struct(_));
    let copies_fields =
        is_struct && model.input.generics.type_params().next().is_none() && !is_packed(model);
    let (epsilon, variants) = (value(&settings.epsilon), &model.variants[..]);
    Some(Hooks { settings, children, identity, epsilon, variants, is_compact, copies_fields })
}

fn mentions_parameter(tokens: &TokenStream, generics: &Generics, counts_lifetimes: bool) -> bool {
    let is_parameter = |ident: &Ident| {
        generics.params.iter().any(|parameter| match parameter {
            GenericParam::Type(parameter) => parameter.ident == *ident,
            GenericParam::Const(parameter) => parameter.ident == *ident,
            GenericParam::Lifetime(parameter) => {
                counts_lifetimes && parameter.lifetime.ident == *ident
            }
        })
    };
    mentions(tokens.clone(), &is_parameter)
}

/// The `where` clause of the generated impls. Only types that depend on a parameter get a bound.
/// For any other type, a missing trait is better reported at the token that the user wrote.
fn bounds(plan: &Plan<'_>) -> Vec<TokenStream> {
    let (runtime, state) = (&plan.runtime, &plan.state);
    let comparable = quote!(::core::cmp::Eq + ::core::hash::Hash);
    let mut needs = vec![(state.clone(), quote!(::core::clone::Clone))];
    needs.extend(plan.action.iter().map(|action| (action.clone(), quote!(::core::clone::Clone))));
    needs.extend(plan.cost.iter().map(|cost| (cost.clone(), quote!(#runtime::Cost))));
    match &plan.hooks {
        Some(Hooks { is_compact: true, variants, identity, .. }) => {
            for field in variants
                .iter()
                .flat_map(|variant| &variant.fields)
                .filter(|field| field.range.is_none())
            {
                let is_compared =
                    field.ignore.is_none() && matches!(identity, Identity::Fields { .. });
                let packs = if is_compared {
                    quote!(#runtime::Pack)
                } else {
                    quote!(#runtime::requires::Carried)
                };
                needs.push((replace_self(field.stored_type().to_token_stream(), state), packs));
            }
        }
        Some(Hooks { identity: Identity::Whole, .. }) => needs.push((state.clone(), comparable)),
        Some(Hooks { identity: Identity::Fields { .. }, variants, .. }) => {
            let compared = variants.iter().flat_map(|variant| &variant.fields);
            let unbounded =
                compared.filter(|field| field.ignore.is_none() && field.range.is_none());
            let kinds =
                unbounded.map(|field| replace_self(field.stored_type().to_token_stream(), state));
            needs.extend(kinds.map(|kind| (kind, comparable.clone())));
        }
        _ => {}
    }
    if let (Some(Hooks { children: Children::Actions { step_cost: None, .. }, .. }), Some(cost)) =
        (&plan.hooks, &plan.cost)
    {
        needs.push((cost.clone(), quote!(#runtime::requires::UnitCost)));
    }
    for summary in &plan.summaries {
        let default = summary.declared.init.is_none().then(|| quote!(+ ::core::default::Default));
        let order = match summary.prefer {
            Some(Prefer::Less | Prefer::Greater) => Some(quote!(+ ::core::cmp::PartialOrd)),
            Some(Prefer::Equal) => Some(quote!(+ ::core::cmp::PartialEq)),
            _ => None,
        };
        needs.push((summary.kind.clone(), quote!(::core::clone::Clone #default #order)));
    }
    let needed =
        needs.into_iter().filter(|(kind, _)| mentions_parameter(kind, plan.generics, false));
    let fields =
        plan.hooks.iter().flat_map(|hooks| hooks.variants).flat_map(|variant| &variant.fields);
    let conversions = conversion_bounds(fields, plan.generics, runtime);
    plan.declared_bounds()
        .chain(needed.map(|(kind, traits)| quote!(#kind: #traits)))
        .chain(conversions.into_iter().map(|bound| replace_self(bound, state)))
        .collect()
}

/// What `pack_as` needs of a generic field for the conversions that it makes by `From`.
pub fn conversion_bounds<'a>(
    fields: impl Iterator<Item = &'a Field<'a>>,
    generics: &Generics,
    runtime: &TokenStream,
) -> Vec<TokenStream> {
    let mut bounds = Vec::new();
    for field in fields {
        let Some(pack_as) = value(&field.pack_as) else { continue };
        let (kind, stored) = (field.kind, &pack_as.kind);
        if !mentions_parameter(&quote!(#kind #stored), generics, false) {
            continue;
        }
        if pack_as.to.is_none() {
            bounds.push(quote!(#kind: #runtime::requires::ConvertsTo<#stored>));
        }
        if pack_as.from.is_none() {
            bounds.push(quote!(#kind: #runtime::requires::ConvertsFrom<#stored>));
        }
    }
    bounds
}

impl Plan<'_> {
    /// The user's own `where` clause.
    pub fn declared_bounds(&self) -> impl Iterator<Item = TokenStream> {
        let predicates = self.generics.where_clause.iter().flat_map(|clause| &clause.predicates);
        predicates.map(|predicate| replace_self(predicate.to_token_stream(), &self.state))
    }
}
