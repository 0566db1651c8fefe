//! Calls a hook so that a wrong signature gives one plain error.
//!
//! Each check is a small local trait. Its `on_unimplemented` text can then
//! spell out the user's own types.

use super::{blame, local};
use crate::model::Hook;
use crate::plan::Plan;
use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};

/// A hook, and the signature that it must have.
pub struct Call<'a> {
    pub name: &'a str,
    pub hook: &'a Hook,
    /// Without the context.
    pub arguments: Vec<Argument>,
    /// The return type, for messages.
    pub returns: String,
}

pub struct Argument {
    value: TokenStream,
    /// The parameter's exact type, or `_` to let a reference coerce.
    kind: TokenStream,
    spelled: String,
}

impl Argument {
    pub fn exact(value: TokenStream, kind: TokenStream, spelled: String) -> Self {
        Self { value, kind, spelled }
    }

    pub fn coerced(value: TokenStream, spelled: String) -> Self {
        Self { value, kind: quote!(_), spelled }
    }

    pub fn state(value: impl quote::ToTokens) -> Self {
        Self::exact(quote!(#value), quote!(&Self), "&Self".to_owned())
    }
}

/// Braces would be read as placeholders.
fn literally(text: &str) -> String {
    text.replace('{', "{{").replace('}', "}}")
}

/// Moves generated tokens to the place of the user's, keeping their hygiene.
pub fn relocated(tokens: TokenStream, to: proc_macro2::Span) -> TokenStream {
    let relocate = |mut token: proc_macro2::TokenTree| {
        token.set_span(token.span().located_at(to));
        token
    };
    tokens.into_iter().map(relocate).collect()
}

impl Call<'_> {
    /// The hook's result, which must have the type `output`; `_` for any.
    pub fn returning(&self, output: &TokenStream, plan: &Plan<'_>) -> TokenStream {
        let (runtime, hook, span) = (&plan.runtime, self.hook, blame(self.hook));
        let context = plan.context.as_ref().map(|context| {
            let name = local("context");
            Argument::coerced(
                if context.is_reference { quote!(&**#name) } else { quote!(#name) },
                context.argument.clone(),
            )
        });
        let arguments: Vec<&Argument> = self.arguments.iter().chain(&context).collect();
        let values: Vec<_> =
            arguments.iter().map(|argument| relocated(argument.value.clone(), span)).collect();
        let kinds = arguments.iter().map(|argument| &argument.kind);
        if let Hook::Closure(_) = hook {
            let call = format_ident!("call{}", arguments.len(), span = span);
            let runtime = relocated(runtime.clone(), span);
            return quote_spanned!(span=> #runtime::__private::#call::<#output, #(#kinds),*>(#(#values,)* #hook));
        }
        let spelled: Vec<&str> =
            arguments.iter().map(|argument| argument.spelled.as_str()).collect();
        let message = format!("this function cannot be the `{}` hook", self.name);
        let label = literally(&format!("must be `fn({}) -> {}`", spelled.join(", "), self.returns));
        let note = context.is_some().then(|| {
            quote!(note = "a `context` is declared, so every hook takes it as its last argument")
        });
        let types: Vec<_> =
            (0..arguments.len()).map(|position| format_ident!("A{position}")).collect();
        let names: Vec<_> =
            (0..arguments.len()).map(|position| local(&format!("a{position}"))).collect();
        // With nothing expected of the result, it is simply the function's.
        let (found, bound, convert) = match output.to_string() == "_" {
            true => (quote!(R), quote!(R,), quote!(::core::convert::identity)),
            false => (
                quote!(Found),
                quote!(Found, R: #runtime::__private::Is<Found>,),
                quote!(<R as #runtime::__private::Is<Found>>::from_same),
            ),
        };
        let call = quote_spanned!(span=> __Hook::<#(#kinds,)* #output>::call(#hook, #(#values),*));
        quote!({
            #[diagnostic::on_unimplemented(message = #message, label = #label, #note)]
            trait __Hook<#(#types,)* R> {
                fn call(self, #(#names: #types),*) -> R;
            }
            #[diagnostic::do_not_recommend]
            impl<F: ::core::ops::FnOnce(#(#types),*) -> #found, #bound #(#types),*> __Hook<#(#types,)* R> for F {
                #[inline(always)]
                fn call(self, #(#names: #types),*) -> R {
                    #convert(self(#(#names),*))
                }
            }
            #call
        })
    }

    fn wrong_result(&self) -> TokenStream {
        let message = format!("`{}` returns the wrong type, `{{Self}}`", self.name);
        let label = literally(&format!("must return `{}`", self.returns));
        quote!(message = #message, label = #label)
    }

    /// Calls `visit` with each `item` of what the hook returned, until it breaks.
    pub fn for_each(
        &self,
        returned: &TokenStream,
        item: &TokenStream,
        visit: &TokenStream,
        note: &str,
        plan: &Plan<'_>,
    ) -> TokenStream {
        let (runtime, wrong) = (&plan.runtime, self.wrong_result());
        let returned = relocated(returned.clone(), blame(self.hook));
        let call = quote_spanned!(blame(self.hook)=> __Items::<#item>::each(#returned, #visit));
        quote!({
            #[diagnostic::on_unimplemented(#wrong, note = #note)]
            trait __Items<T> {
                fn each(self, visit: impl ::core::ops::FnMut(T) -> ::core::ops::ControlFlow<()>);
            }
            #[diagnostic::do_not_recommend]
            impl<I: ::core::iter::IntoIterator, T: #runtime::__private::Is<I::Item>> __Items<T> for I {
                #[inline(always)]
                fn each(self, visit: impl ::core::ops::FnMut(T) -> ::core::ops::ControlFlow<()>) {
                    #runtime::__private::each(self, visit);
                }
            }
            #call;
        })
    }

    /// The hook's result as a `Result`, whether it gave one or a plain `output`.
    pub fn maybe_failing(&self, output: &TokenStream, plan: &Plan<'_>) -> TokenStream {
        let (runtime, wrong, error) =
            (&plan.runtime, self.wrong_result(), plan.associated("Error"));
        let (returned, name) = (self.returning(&quote!(_), plan), local("returned"));
        let argument = relocated(quote!(#name), blame(self.hook));
        let call =
            quote_spanned!(blame(self.hook)=> __Fallible::<#output, #error>::result(#argument));
        quote!({
            #[diagnostic::on_unimplemented(#wrong)]
            trait __Fallible<T, E> {
                fn result(self) -> ::core::result::Result<T, E>;
            }
            #[diagnostic::do_not_recommend]
            impl<R: #runtime::__private::MayFail<T, E>, T, E> __Fallible<T, E> for R {
                #[inline(always)]
                fn result(self) -> ::core::result::Result<T, E> {
                    #runtime::__private::MayFail::into_result(self)
                }
            }
            let #name = #returned;
            #call
        })
    }
}
