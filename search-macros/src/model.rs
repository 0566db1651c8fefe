//! What the user wrote.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::{DeriveInput, Expr, ExprClosure, ExprPath, Ident, Member, Path, Type};

/// A key that was written. Without a value it was written wrongly, which has
/// been reported, and it still counts as present.
pub struct Setting<T> {
    pub key: Ident,
    pub value: Option<T>,
}

/// A key that may have been written.
pub type Slot<T> = Option<Setting<T>>;

pub fn value<T>(slot: &Slot<T>) -> Option<&T> {
    slot.as_ref()?.value.as_ref()
}

pub fn key<T>(slot: &Slot<T>) -> Option<&Ident> {
    Some(&slot.as_ref()?.key)
}

#[derive(Clone)]
pub enum Hook {
    Closure(ExprClosure),
    Path(ExprPath),
}

impl ToTokens for Hook {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        match self {
            Self::Closure(closure) => closure.to_tokens(tokens),
            Self::Path(path) => path.to_tokens(tokens),
        }
    }
}

pub struct Model<'a> {
    pub input: &'a DeriveInput,
    pub settings: Settings,
    /// A struct counts as one variant without a name.
    pub variants: Vec<Variant<'a>>,
}

#[derive(Default)]
pub struct Settings {
    pub context: Slot<Type>,
    pub action: Slot<Type>,
    pub cost: Slot<Type>,
    pub error: Slot<Type>,
    pub successors: Slot<Hook>,
    pub actions: Slot<Hook>,
    pub apply: Slot<Hook>,
    pub apply_mut: Slot<Hook>,
    pub undo: Slot<Hook>,
    pub legal: Slot<Hook>,
    pub step_cost: Slot<Hook>,
    pub path_cost: Slot<Hook>,
    pub path_heuristic: Slot<Hook>,
    pub predecessors: Slot<Hook>,
    pub goal: Slot<Hook>,
    pub heuristic: Slot<Hook>,
    pub heuristic_to: Slot<Hook>,
    pub key: Slot<Hook>,
    pub index: Slot<Hook>,
    pub index_len: Slot<Hook>,
    pub prune: Slot<Hook>,
    pub accept: Slot<Hook>,
    pub epsilon: Slot<Expr>,
    pub tree: Slot<()>,
    pub compact: Slot<()>,
    pub maximize: Slot<()>,
    pub runtime: Slot<Path>,
    pub summaries: Vec<Summary>,
    /// A summary could not be read, so the struct of summaries is incomplete.
    pub has_lost_summary: bool,
    /// Some entry could not be parsed. It may have been any key, so no key is reported missing.
    pub is_garbled: bool,
}

pub struct Summary {
    pub name: Ident,
    pub kind: Type,
    pub mode: Slot<Mode>,
    pub init: Slot<Hook>,
    pub step: Slot<Hook>,
    pub prefer: Slot<Prefer>,
    pub best_case: Slot<Hook>,
    pub heap_bytes: Slot<Hook>,
    pub is_garbled: bool,
}

pub enum Mode {
    Cached,
    Recomputed,
    UntilExpanded,
    Checkpoint(Box<Expr>),
}

pub enum Prefer {
    Less,
    Greater,
    Equal,
    Any,
    By(Box<Hook>),
}

pub struct Variant<'a> {
    pub name: Option<&'a Ident>,
    pub fields: Vec<Field<'a>>,
}

pub struct Field<'a> {
    pub member: Member,
    pub kind: &'a Type,
    pub ignore: Slot<()>,
    pub range: Slot<Range>,
    pub distinct: Slot<()>,
    pub pack_as: Slot<PackAs>,
}

impl Field<'_> {
    /// The type that is packed, compared and bounded: the field's own, or that of `pack_as`.
    pub fn stored_type(&self) -> &Type {
        value(&self.pack_as).map_or(self.kind, |pack_as| &pack_as.kind)
    }
}

/// `pack_as(kind, to = .., from = ..)`. A conversion that is not given is made by `From`.
pub struct PackAs {
    pub kind: Type,
    pub to: Slot<Hook>,
    pub from: Slot<Hook>,
    /// The derive that read this. A type may have both, and each generates its own conversions.
    pub derive: Derive,
}

#[derive(Clone, Copy)]
pub enum Derive {
    Search,
    Pack,
}

pub struct Range {
    pub start: Expr,
    pub end: Expr,
    pub is_inclusive: bool,
}

impl Model<'_> {
    pub fn fields(&self) -> impl Iterator<Item = &Field<'_>> {
        self.variants.iter().flat_map(|variant| &variant.fields)
    }

    /// Each `pack_as` that was written.
    pub fn pack_as_keys(&self) -> impl Iterator<Item = &Ident> {
        self.fields().filter_map(|field| key(&field.pack_as))
    }

    /// The keys on fields that say how a field counts in the state's identity.
    pub fn identity_keys(&self) -> impl Iterator<Item = &Ident> {
        self.fields().flat_map(|field| {
            [key(&field.ignore), key(&field.range), key(&field.distinct)].into_iter().flatten()
        })
    }
}

/// The parameters of each hook, without the context.
pub fn parameters(hook: &str) -> &'static [&'static str] {
    match hook {
        "apply" | "apply_mut" => &["state", "action"],
        "undo" => &["state", "action", "saved"],
        "path_cost" => &["summary", "step"],
        "best_case" => &["value", "state"],
        "step_cost" => &["from", "action", "to"],
        "heuristic_to" => &["from", "to"],
        "index_len" => &[],
        "prune" | "accept" | "path_heuristic" => &["node"],
        "to" => &["field"],
        "from" => &["stored"],
        "init" => &["start"],
        "step" => &["value", "step"],
        "by" => &["a", "b"],
        "heap_bytes" => &["value"],
        _ => &["state"],
    }
}
