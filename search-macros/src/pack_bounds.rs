//! Chooses the `where` clause of `derive(Pack)` on a generic type.
//!
//! The bounds belong on the fields: `Vec<G::Move>` needs nothing of `G` itself. But if a field
//! holds the type that is being derived, a bound on it is circular, and no use of the type
//! compiles. A macro cannot see through an alias such as `Link<T>`, or into another type, so
//! a field gets no bound where the parameters' own bounds are likely to cover it.

use crate::model::Model;
use crate::types::{bare_type, mentions, spelled};
use quote::{ToTokens, quote};
use syn::{DeriveInput, GenericArgument, Ident, PathArguments, Type, TypeParam, TypePath};

/// Standard types, each with the number of its first arguments that must be `Pack`. A user's
/// type of the same name is at worst asked for a bound that it does not need.
const CONTAINERS: &[(&str, usize)] = &[
    ("Arc", 1),
    ("BTreeMap", 2),
    ("BTreeSet", 1),
    ("Box", 1),
    ("HashMap", 2),
    ("HashSet", 1),
    ("Option", 1),
    ("Rc", 1),
    ("Vec", 1),
    ("VecDeque", 1),
];

/// The types that must be `Pack`.
pub fn bounded_types(model: &Model<'_>) -> Vec<proc_macro2::TokenStream> {
    let input = model.input;
    let fields: Vec<(&Type, Vec<&Type>)> = model
        .fields()
        .map(|field| (field.stored_type(), contents(field.stored_type())))
        .filter(|(kind, _)| parameters_in(kind, input).next().is_some())
        .collect();
    let all_contents = || fields.iter().flat_map(|(_, contents)| contents);
    let is_packed = |parameter: &&TypeParam| {
        mentions(parameter.bounds.to_token_stream(), &|word: &Ident| word == "Pack")
            || all_contents().any(|content| asks_for(content, &parameter.ident, input))
    };
    let packed: Vec<&Ident> =
        input.generics.type_params().filter(is_packed).map(|parameter| &parameter.ident).collect();

    let may_be_circular = |content: &Type| {
        let mut parameters = parameters_in(content, input).peekable();
        let is_covered =
            parameters.peek().is_some() && parameters.all(|name| packed.contains(&name));
        names_itself(content, input) || (is_covered && !starts_with_parameter(content, input))
    };
    let mut types: Vec<_> = packed.iter().map(ToTokens::to_token_stream).collect();
    for (kind, contents) in &fields {
        if contents.iter().copied().any(may_be_circular) {
            let is_generic = |content: &&Type| parameters_in(content, input).next().is_some();
            let safe = contents.iter().copied().filter(|content| !may_be_circular(content));
            types.extend(safe.filter(is_generic).map(ToTokens::to_token_stream));
        } else {
            types.push(kind.to_token_stream());
        }
    }
    types
}

/// What is left of a type without its tuples, arrays and standard containers.
fn contents(kind: &Type) -> Vec<&Type> {
    match bare_type(kind) {
        Type::Tuple(tuple) => tuple.elems.iter().flat_map(contents).collect(),
        Type::Array(array) => contents(&array.elem),
        Type::Slice(slice) => contents(&slice.elem),
        bare @ Type::Path(path) => match container_arguments(path) {
            Some(arguments) => arguments.flat_map(contents).collect(),
            None => vec![bare],
        },
        bare => vec![bare],
    }
}

fn container_arguments(path: &TypePath) -> Option<impl Iterator<Item = &Type>> {
    let last = path.path.segments.last().filter(|_| path.qself.is_none())?;
    let (_, count) = CONTAINERS.iter().find(|(name, _)| last.ident == name)?;
    let PathArguments::AngleBracketed(arguments) = &last.arguments else { return None };
    let types = arguments.args.iter().filter_map(|argument| match argument {
        GenericArgument::Type(kind) => Some(kind),
        _ => None,
    });
    Some(types.take(*count))
}

/// Whether a field with this content makes `parameter` itself need `Pack`.
fn asks_for(content: &Type, parameter: &Ident, input: &DeriveInput) -> bool {
    let spelling = spelled(content);
    let (name, arguments) = (&input.ident, input.generics.split_for_impl().1);
    let is_itself = spelling == "Self" || spelling == spelled(&quote!(#name #arguments));
    // `Other<Self, T>` can have no bound of its own, so its parameters get one instead.
    let hides_itself = !is_itself && names_itself(content, input);
    *parameter == spelling
        || (hides_itself && parameters_in(content, input).any(|name| name == parameter))
}

fn names_itself(kind: &Type, input: &DeriveInput) -> bool {
    mentions(kind.to_token_stream(), &|word: &Ident| word == "Self" || *word == input.ident)
}

/// Whether this is a type parameter or an associated type: `G`, `G::Move`, `<G as Game>::Move`.
fn starts_with_parameter(kind: &Type, input: &DeriveInput) -> bool {
    let Type::Path(path) = kind else { return false };
    let first = path.path.segments.first().map(|segment| &segment.ident);
    path.qself.is_some() || input.generics.type_params().any(|name| Some(&name.ident) == first)
}

/// The type parameters that a type names. `Self` names all of them.
fn parameters_in<'a>(kind: &Type, input: &'a DeriveInput) -> impl Iterator<Item = &'a Ident> {
    let parameters = input.generics.type_params().map(|parameter| &parameter.ident);
    parameters.filter(|name| {
        mentions(kind.to_token_stream(), &|word: &Ident| word == *name || word == "Self")
    })
}
