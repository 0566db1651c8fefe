//! Calls a hook through the runtime's checks, with errors on the user's tokens.

use super::{blame, local};
use crate::model::Hook;
use crate::plan::Plan;
use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};

pub struct Argument {
    value: TokenStream,
    kind: TokenStream,
    /// A function may take what the reference coerces to.
    coerces: bool,
}

impl Argument {
    pub fn exact(value: impl ToTokens, kind: TokenStream) -> Self {
        Self { value: value.into_token_stream(), kind, coerces: false }
    }

    pub fn borrowed(value: impl ToTokens, kind: &TokenStream) -> Self {
        Self { value: value.into_token_stream(), kind: quote!(&(#kind)), coerces: true }
    }

    /// A value whose type has no name. `shown` stands for it in a message.
    pub fn inferred(value: impl ToTokens, shown: TokenStream) -> Self {
        Self { value: value.into_token_stream(), kind: shown, coerces: true }
    }

    pub fn state(value: impl ToTokens) -> Self {
        Self::exact(value, quote!(&Self))
    }
}

/// Moves generated tokens to the place of the user's, keeping their hygiene.
pub fn relocated(tokens: TokenStream, to: Span) -> TokenStream {
    let relocate = |mut token: TokenTree| {
        if let TokenTree::Group(group) = &token {
            token = Group::new(group.delimiter(), relocated(group.stream(), to)).into();
        }
        let is_variable = matches!(token, TokenTree::Ident(_));
        token.set_span(if is_variable { token.span().located_at(to) } else { to });
        token
    };
    tokens.into_iter().map(relocate).collect()
}

impl Hook {
    /// Calls `function`, from the runtime's `requires`, so that its errors underline the hook.
    pub(super) fn checked(
        &self,
        function: TokenStream,
        arguments: &TokenStream,
        plan: &Plan<'_>,
    ) -> TokenStream {
        let runtime = &plan.runtime;
        self.applied(&relocated(quote!(#runtime::requires::#function), blame(self)), arguments)
    }

    /// A call that ends where the hook ends, so that an error underlines all of it.
    pub(super) fn applied(&self, function: &TokenStream, arguments: &TokenStream) -> TokenStream {
        let mut parenthesised = Group::new(Delimiter::Parenthesis, arguments.clone());
        parenthesised.set_span(blame(&self.to_token_stream().into_iter().last()));
        quote!(#function #parenthesised)
    }

    /// The hook's result. A closure is told that it should be an `expected`.
    pub(super) fn call(
        &self,
        mut arguments: Vec<Argument>,
        expected: &TokenStream,
        plan: &Plan<'_>,
    ) -> TokenStream {
        arguments.extend(plan.context.iter().map(|context| {
            let name = local("context");
            Argument::borrowed(
                if context.is_reference { quote!(&**#name) } else { quote!(#name) },
                &context.read,
            )
        }));
        let values =
            arguments.iter().map(|argument| relocated(argument.value.clone(), blame(self)));
        let kinds = arguments
            .iter()
            .map(|argument| if argument.coerces { quote!(_) } else { argument.kind.clone() });
        if let Self::Closure(closure) = self {
            let call = format_ident!("call{}", arguments.len());
            return self.checked(
                quote!(#call::<#expected, #(#kinds),*>),
                &quote!(#(#values,)* #closure),
                plan,
            );
        }
        let (takes, shown) = (
            format_ident!("Takes{}", arguments.len()),
            arguments.iter().map(|argument| &argument.kind),
        );
        let function = self.checked(
            quote!(#takes::<(#(#shown),*), _, #(#kinds),*>::function),
            &quote!(#self),
            plan,
        );
        self.applied(&function, &quote!(#(#values),*))
    }

    /// The hook's result, which must be an `output`.
    pub(super) fn returning(
        &self,
        arguments: Vec<Argument>,
        output: &TokenStream,
        plan: &Plan<'_>,
    ) -> TokenStream {
        let call = self.call(arguments, output, plan);
        match self {
            Self::Closure(_) => call,
            Self::Path(_) => self.checked(quote!(Returns::<#output>::value), &call, plan),
        }
    }

    /// The result of a hook that takes the variable `state`.
    pub(super) fn of_state(&self, output: &TokenStream, plan: &Plan<'_>) -> TokenStream {
        self.returning(vec![Argument::state(local("state"))], output, plan)
    }
}
