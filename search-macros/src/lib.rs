//! The derive behind `search-runtime`, which re-exports it. Depend on that crate.

mod check;
mod emit;
mod errors;
mod model;
mod parse;
mod plan;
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

fn expand(input: TokenStream) -> TokenStream {
    let input: DeriveInput = match syn::parse2(input) {
        Ok(input) => input,
        Err(error) => return error.into_compile_error(),
    };
    let mut errors = errors::Errors::default();
    let model = parse::parse(&input, &mut errors);
    check::check(&model, &mut errors);
    // After a mistake the types still come out, so that their uses add no errors.
    let plan = plan::plan(&model, errors.first());
    let mut output = errors.into_tokens();
    output.extend(emit::emit(&plan));
    output
}
