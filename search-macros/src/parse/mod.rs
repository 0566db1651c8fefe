//! Turns the attributes into a [`Model`], and reports what cannot be read.

mod entries;
mod values;

use crate::errors::Errors;
use crate::model::{Derive, Field, Mode, Model, PackAs, Settings, Summary, Variant};
use entries::{KeyReader, Place, read_entries, read_from};
use proc_macro2::TokenStream;
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Data, DeriveInput, Fields, Ident, Meta, Token};
use values::{read_epsilon, read_hook, read_path, read_period, read_prefer, read_range, read_type};

pub fn parse<'a>(input: &'a DeriveInput, derive: Derive, errors: &mut Errors) -> Model<'a> {
    let mut settings = Settings::default();
    for tokens in contents(&input.attrs, "successors = ..", errors) {
        let is_garbled = tokens.is_none_or(|tokens| {
            read_entries(tokens, Place::Type, errors, |entry| setting(entry, &mut settings))
        });
        settings.is_garbled |= is_garbled;
    }
    let variants = match &input.data {
        Data::Struct(data) => {
            vec![Variant { name: None, fields: fields(&data.fields, derive, errors) }]
        }
        Data::Enum(data) => {
            data.variants.iter().map(|variant| self::variant(variant, derive, errors)).collect()
        }
        Data::Union(data) => {
            errors.at(
                data.union_token,
                "a union cannot be a search state; write a struct or an enum",
            );
            Vec::new()
        }
    };
    Model { input, settings, variants }
}

fn ours(attributes: &[Attribute]) -> impl Iterator<Item = &Attribute> {
    attributes.iter().filter(|attribute| attribute.path().is_ident("search"))
}

/// What each `#[search(..)]` holds; `None` for one of another form.
fn contents(
    attributes: &[Attribute],
    example: &str,
    errors: &mut Errors,
) -> Vec<Option<TokenStream>> {
    let content = |attribute: &Attribute| {
        let Meta::List(list) = &attribute.meta else {
            errors.at(
                &attribute.meta,
                format!("`search` takes a list of keys; write `#[search({example})]`"),
            );
            return None;
        };
        Some(list.tokens.clone())
    };
    ours(attributes).map(content).collect()
}

fn setting(entry: &mut KeyReader<'_, '_>, settings: &mut Settings) {
    macro_rules! store {
        ($field:ident, $value:expr) => {{
            let value = $value;
            entry.store(&mut settings.$field, value)
        }};
    }
    match entry.name {
        "context" => store!(context, read_type(entry, "&Map")),
        "action" => store!(action, read_type(entry, "Move")),
        "cost" => store!(cost, read_type(entry, "u32")),
        "error" => store!(error, read_type(entry, "std::io::Error")),
        "successors" => store!(successors, read_hook(entry)),
        "actions" => store!(actions, read_hook(entry)),
        "apply" => store!(apply, read_hook(entry)),
        "apply_mut" => store!(apply_mut, read_hook(entry)),
        "undo" => store!(undo, read_hook(entry)),
        "legal" => store!(legal, read_hook(entry)),
        "path_cost" => store!(path_cost, read_hook(entry)),
        "path_heuristic" => store!(path_heuristic, read_hook(entry)),
        "compact" => store!(compact, entry.flag()),
        "maximize" => store!(maximize, entry.flag()),
        "step_cost" => store!(step_cost, read_hook(entry)),
        "predecessors" => store!(predecessors, read_hook(entry)),
        "goal" => store!(goal, read_hook(entry)),
        "heuristic" => store!(heuristic, read_hook(entry)),
        "heuristic_to" => store!(heuristic_to, read_hook(entry)),
        "key" => store!(key, read_hook(entry)),
        "index" => store!(index, read_hook(entry)),
        "index_len" => store!(index_len, read_hook(entry)),
        "prune" => store!(prune, read_hook(entry)),
        "accept" => store!(accept, read_hook(entry)),
        "epsilon" => store!(epsilon, read_epsilon(entry)),
        "tree" => store!(tree, entry.flag()),
        "crate" => store!(runtime, read_path(entry)),
        _ => match summary(entry) {
            Some(summary) => settings.summaries.push(summary),
            None => settings.has_lost_summary = true,
        },
    }
}

fn summary(entry: &mut KeyReader<'_, '_>) -> Option<Summary> {
    const FORM: &str =
        "a summary begins with its name and type; write `summary(fuel: u32, cached, step = ..)`";
    let Some(group) = entry.parenthesised() else {
        entry.fail(syn::Error::new_spanned(&entry.key, FORM));
        return None;
    };
    let read = |input: ParseStream<'_>| {
        let name: Ident = input.parse()?;
        let kind = input.parse::<Token![:]>().and_then(|_| input.parse())?;
        if !input.is_empty() {
            input.parse::<Token![,]>()?;
        }
        let mut summary = Summary {
            name,
            kind,
            mode: None,
            init: None,
            step: None,
            prefer: None,
            best_case: None,
            heap_bytes: None,
            is_garbled: false,
        };
        summary.is_garbled = read_from(input, Place::Summary, entry.errors, |entry| {
            summary_setting(entry, &mut summary)
        });
        Ok(summary)
    };
    let summary = read.parse2(group.stream()).ok();
    if summary.is_none() {
        let first = group.stream().into_iter().next().unwrap_or(group.into());
        entry.fail(syn::Error::new_spanned(first, FORM));
    }
    summary
}

fn summary_setting(entry: &mut KeyReader<'_, '_>, summary: &mut Summary) {
    let hook = match entry.name {
        "init" => &mut summary.init,
        "step" => &mut summary.step,
        "best_case" => &mut summary.best_case,
        "heap_bytes" => &mut summary.heap_bytes,
        "prefer" => {
            let prefer = read_prefer(entry);
            return entry.store(&mut summary.prefer, prefer);
        }
        word => {
            let mode = match word {
                "cached" => entry.flag().map(|()| Mode::Cached),
                "recomputed" => entry.flag().map(|()| Mode::Recomputed),
                "until_expanded" => entry.flag().map(|()| Mode::UntilExpanded),
                _ => read_period(entry).map(|period| Mode::Checkpoint(Box::new(period))),
            };
            if let Some(first) = summary.mode.as_ref().filter(|first| first.key != word) {
                let problem = format!(
                    "this summary is already `{}`; a summary has one mode, so remove one",
                    first.key
                );
                entry.fail(syn::Error::new_spanned(&entry.key, problem));
            }
            return entry.store(&mut summary.mode, mode);
        }
    };
    let value = read_hook(entry);
    entry.store(hook, value);
}

fn variant<'a>(variant: &'a syn::Variant, derive: Derive, errors: &mut Errors) -> Variant<'a> {
    for attribute in ours(&variant.attrs) {
        errors.at(
            &attribute.meta,
            "`search` means nothing on a variant; write it on the enum or on a field",
        );
    }
    Variant { name: Some(&variant.ident), fields: fields(&variant.fields, derive, errors) }
}

fn fields<'a>(fields: &'a Fields, derive: Derive, errors: &mut Errors) -> Vec<Field<'a>> {
    let read = |(member, written): (syn::Member, &'a syn::Field)| {
        let kind = &written.ty;
        let mut field =
            Field { member, kind, ignore: None, range: None, distinct: None, pack_as: None };
        for tokens in contents(&written.attrs, "ignore", errors).into_iter().flatten() {
            read_entries(tokens, Place::Field, errors, |entry| {
                field_setting(entry, derive, &mut field)
            });
        }
        field
    };
    fields.members().zip(fields).map(read).collect()
}

fn field_setting(entry: &mut KeyReader<'_, '_>, derive: Derive, field: &mut Field<'_>) {
    match entry.name {
        "range" => {
            let range = read_range(entry);
            entry.store(&mut field.range, range);
        }
        "pack_as" => {
            let pack_as = pack_as(entry, derive);
            entry.store(&mut field.pack_as, pack_as);
        }
        name => {
            let flag = entry.flag();
            entry.store(
                if name == "ignore" { &mut field.ignore } else { &mut field.distinct },
                flag,
            );
        }
    }
}

fn pack_as(entry: &mut KeyReader<'_, '_>, derive: Derive) -> Option<PackAs> {
    const FORM: &str = "`pack_as` begins with the type to store; write `pack_as([i32; 2])` or `pack_as(u8, to = .., from = ..)`";
    let group = entry.parenthesised();
    let read = |group: proc_macro2::Group| {
        let parse = |input: ParseStream<'_>| {
            let mut pack_as = PackAs { kind: input.parse()?, to: None, from: None, derive };
            if !input.is_empty() {
                input.parse::<Token![,]>()?;
            }
            read_from(input, Place::PackAs, entry.errors, |entry| {
                let hook = read_hook(entry);
                entry.store(
                    if entry.name == "to" { &mut pack_as.to } else { &mut pack_as.from },
                    hook,
                );
            });
            Ok(pack_as)
        };
        parse.parse2(group.stream()).ok()
    };
    let pack_as = group.and_then(read);
    if pack_as.is_none() {
        entry.fail(syn::Error::new_spanned(&entry.key, FORM));
    }
    pack_as
}
