//! The derive behind `search-runtime`, which re-exports it. Depend on that crate.

mod check;
mod emit;
mod errors;
mod fragments;
mod model;
mod pack_bounds;
mod parse;
mod plan;
mod reads;
#[cfg(test)]
mod tests;
mod types;

use proc_macro2::TokenStream;
use syn::DeriveInput;

#[doc = include_str!("../attributes.md")]
#[proc_macro_derive(Search, attributes(search))]
pub fn derive_search(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand(input.into()).into()
}

/// Lets a struct or an enum be a field of a `compact` state.
///
/// Every field must be `Pack` too, or have `#[search(pack_as(..))]`, which is described under
/// [`Search`](derive@Search). An enum without fields also bounds itself, so
/// it can be part of a dense table's index. `#[search(crate = path)]` names a
/// renamed runtime crate.
///
/// On a generic type the bounds go on the fields, so `Id<U>(u32, PhantomData<U>)` asks nothing
/// of `U`, and `Vec<G::Move>` asks `Pack` of `G::Move` alone. A type may hold itself. If it does
/// so through an alias or another type, and the compiler reports an overflow, declare the
/// parameter as `<T: Pack>`.
#[proc_macro_derive(Pack, attributes(search))]
pub fn derive_pack(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand_pack(input.into()).unwrap_or_else(syn::Error::into_compile_error).into()
}

fn expand_pack(input: TokenStream) -> syn::Result<TokenStream> {
    let input: DeriveInput = syn::parse2(fragments::grouped(input))?;
    let mut errors = errors::Errors::default();
    let model = parse::parse(&input, model::Derive::Pack, &mut errors);
    // Without `pack_as`, any mistake is in a key of `derive(Search)`, which reports it.
    if model.pack_as_keys().next().is_none() {
        errors = errors::Errors::default();
    }
    check::check_pack(&model, &mut errors);
    let pack = emit::pack_impl(&model, errors.first().is_none());
    Ok(errors.into_tokens().into_iter().chain(pack).collect())
}

fn expand(input: TokenStream) -> TokenStream {
    let input: DeriveInput = match syn::parse2(fragments::grouped(input)) {
        Ok(input) => input,
        Err(error) => return error.into_compile_error(),
    };
    let mut errors = errors::Errors::default();
    let model = parse::parse(&input, model::Derive::Search, &mut errors);
    check::check(&model, &mut errors);
    // After a mistake the types still come out, so that their uses add no errors.
    let plan = plan::plan(&model, errors.first());
    let mut output = errors.into_tokens();
    output.extend(emit::emit(&plan));
    output
}
