//! Reads a list of `key = value` entries, and goes on after a mistake.

use crate::errors::Errors;
use crate::model::{Setting, Slot};
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::discouraged::Speculative;
use syn::parse::{ParseStream, Parser};
use syn::{Ident, Token};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Type,
    Summary,
    Field,
    PackAs,
}

impl Place {
    fn keys(self) -> &'static [&'static str] {
        match self {
            Self::Type => &[
                "context",
                "action",
                "cost",
                "error",
                "successors",
                "actions",
                "apply",
                "apply_mut",
                "undo",
                "legal",
                "step_cost",
                "path_cost",
                "predecessors",
                "goal",
                "heuristic",
                "heuristic_to",
                "path_heuristic",
                "maximize",
                "epsilon",
                "compact",
                "tree",
                "key",
                "index",
                "index_len",
                "summary",
                "prune",
                "accept",
                "crate",
            ],
            Self::Summary => &[
                "cached",
                "recomputed",
                "until_expanded",
                "checkpoint",
                "init",
                "step",
                "prefer",
                "best_case",
                "heap_bytes",
            ],
            Self::Field => &["ignore", "range", "distinct", "pack_as"],
            Self::PackAs => &["to", "from"],
        }
    }

    fn home(self) -> &'static str {
        match self {
            Self::Type => "in a `#[search(..)]` on the type itself",
            Self::Summary => "inside `summary(..)`",
            Self::Field => "on a field",
            Self::PackAs => "inside `pack_as(..)`",
        }
    }
}

/// What other libraries call the same things.
const SYNONYMS: &[(&str, &str)] = &[
    ("neighbors", "successors"),
    ("neighbours", "successors"),
    ("children", "successors"),
    ("success", "goal"),
    ("is_goal", "goal"),
    ("estimate", "heuristic"),
    ("ctx", "context"),
    ("skip", "ignore"),
    ("lazy", "recomputed"),
    ("maximise", "maximize"),
    ("packed", "compact"),
    ("into", "to"),
    ("unique", "distinct"),
];

/// The known word that `word` was most likely meant to be.
pub fn closest(word: &str, known: &[&'static str]) -> Option<&'static str> {
    let synonym =
        SYNONYMS.iter().find(|pair| pair.0 == word && known.contains(&pair.1)).map(|pair| pair.1);
    let distances = known
        .iter()
        .map(|&known| (strsim::damerau_levenshtein(&word.to_lowercase(), known), known));
    synonym.or(distances
        .filter(|(distance, known)| *distance <= known.len().div_ceil(4))
        .min()
        .map(|best| best.1))
}

/// An entry whose key has been read.
pub struct KeyReader<'a, 'b> {
    /// The key, or the one that it was meant to be.
    pub name: &'static str,
    pub key: Ident,
    pub input: ParseStream<'a>,
    pub errors: &'b mut Errors,
    is_sound: bool,
}

impl KeyReader<'_, '_> {
    /// Keeps the first setting of a key, and reports the others.
    pub fn store<T>(&mut self, slot: &mut Slot<T>, value: Option<T>) {
        if slot.is_none() {
            *slot = Some(Setting { key: self.key.clone(), value });
        } else if self.is_sound {
            self.errors.at(&self.key, format!("`{}` is set twice; remove one", self.name));
        }
    }

    pub fn fail(&mut self, error: syn::Error) {
        if std::mem::take(&mut self.is_sound) {
            self.errors.push(error);
        }
    }

    fn is_at_end(&self) -> bool {
        self.input.is_empty() || self.input.peek(Token![,])
    }

    /// A key that takes no value.
    pub fn flag(&mut self) -> Option<()> {
        if self.input.peek(Token![=]) || self.input.peek(syn::token::Paren) {
            let name = self.name;
            self.fail(syn::Error::new_spanned(
                &self.key,
                format!("`{name}` takes no value; write just `{name}`"),
            ));
        }
        Some(())
    }

    /// Reads `= value`. `example` shows one.
    pub fn value<T>(
        &mut self,
        example: &str,
        parse: impl FnOnce(ParseStream<'_>) -> syn::Result<T>,
    ) -> Option<T> {
        let name = self.name;
        if self.input.parse::<Token![=]>().is_err() || self.is_at_end() {
            self.fail(syn::Error::new_spanned(
                &self.key,
                format!("`{name}` needs a value; write `{name} = {example}`"),
            ));
            return None;
        }
        let ahead = self.input.fork();
        let parsed = parse(&ahead).map_err(|error| {
            let span = if ahead.is_empty() && error.to_string().contains("end of input") {
                self.key.span()
            } else {
                error.span()
            };
            let is_ours = error.to_string().contains("; ");
            let error = if is_ours {
                error
            } else {
                syn::Error::new(
                    span,
                    format!("cannot read this value of `{name}`; write `{name} = {example}`"),
                )
            };
            self.fail(error);
        });
        if parsed.is_ok() {
            self.input.advance_to(&ahead);
        }
        parsed.ok()
    }

    pub fn parenthesised(&mut self) -> Option<Group> {
        let group = self
            .input
            .fork()
            .parse::<Group>()
            .ok()
            .filter(|group| group.delimiter() == Delimiter::Parenthesis)?;
        self.input.parse::<TokenTree>().ok().map(|_| group)
    }
}

/// Calls `read` for each entry. Tells whether any key was left unidentified.
pub fn read_entries(
    tokens: TokenStream,
    place: Place,
    errors: &mut Errors,
    read: impl FnMut(&mut KeyReader<'_, '_>),
) -> bool {
    let parsed =
        (|input: ParseStream<'_>| Ok(read_from(input, place, errors, read))).parse2(tokens);
    parsed.map_err(|error| errors.push(error)).unwrap_or(true)
}

pub fn read_from(
    input: ParseStream<'_>,
    place: Place,
    errors: &mut Errors,
    mut read: impl FnMut(&mut KeyReader<'_, '_>),
) -> bool {
    let mut is_garbled = false;
    while !input.is_empty() {
        let key = input.call(Ident::parse_any);
        let identified = match &key {
            Ok(key) => identify(key, place, errors).map(|name| (name, key.clone())),
            Err(error) => {
                errors.push(syn::Error::new(
                    error.span(),
                    format!("expected a key here; the keys are {}", listed(place.keys())),
                ));
                None
            }
        };
        let Some((name, key)) = identified else {
            is_garbled = true;
            skip_entry(input);
            continue;
        };
        let mut entry = KeyReader { name, is_sound: key.unraw() == name, key, input, errors };
        read(&mut entry);
        if entry.is_sound && !entry.is_at_end() {
            entry.fail(input.error(format!("expected a comma after `{name}`; add one here")));
            // What follows is most likely the next entry.
            if input.peek(Ident::peek_any) {
                continue;
            }
            is_garbled = true;
        }
        skip_entry(input);
    }
    is_garbled
}

fn identify(key: &Ident, place: Place, errors: &mut Errors) -> Option<&'static str> {
    let word = key.unraw().to_string();
    if let Some(known) = place.keys().iter().find(|known| **known == word) {
        return Some(known);
    }
    if let Some(home) = [Place::Type, Place::Summary, Place::Field, Place::PackAs]
        .into_iter()
        .find(|other| other.keys().contains(&&*word))
    {
        errors.at(key, format!("`{word}` does not belong here; write it {}", home.home()));
        return None;
    }
    let meant = closest(&word, place.keys());
    match meant {
        Some(meant) => errors.at(key, format!("unknown key `{word}`; did you mean `{meant}`?")),
        None => errors
            .at(key, format!("unknown key `{word}`; the keys here are {}", listed(place.keys()))),
    }
    meant
}

fn listed(keys: &[&str]) -> String {
    keys.iter().map(|key| format!("`{key}`")).collect::<Vec<_>>().join(", ")
}

/// Moves past the comma that ends the entry. Commas also stand between a
/// closure's bars and a type's angle brackets, so only one before a key counts.
fn skip_entry(input: ParseStream<'_>) {
    if input.parse::<Token![,]>().is_ok() {
        return;
    }
    while let Ok(token) = input.parse::<TokenTree>() {
        let is_comma = matches!(token, TokenTree::Punct(punct) if punct.as_char() == ',');
        let is_flag = |word: Ident| {
            [
                "tree",
                "compact",
                "maximize",
                "distinct",
                "summary",
                "cached",
                "recomputed",
                "until_expanded",
                "ignore",
                "pack_as",
            ]
            .iter()
            .any(|flag| word == flag)
        };
        let is_key = input
            .fork()
            .call(Ident::parse_any)
            .is_ok_and(|word| input.peek2(Token![=]) || is_flag(word));
        if is_comma && is_key {
            return;
        }
    }
}
