//! Finds which summaries a closure reads, so that it pays for no other.
//!
//! It works on tokens, so that it sees into macros. A parameter that is used in
//! any other way than before a dot may be rebound or passed on, and is left alone.

use crate::model::Hook;
use proc_macro2::{Delimiter, Group, Ident, Literal, TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::{Expr, ExprClosure, Pat};

/// The name of a closure's first parameter.
fn first_parameter(closure: &ExprClosure) -> Option<&Ident> {
    match closure.inputs.first()? {
        Pat::Ident(name) => Some(&name.ident),
        Pat::Type(typed) => {
            if let Pat::Ident(name) = &*typed.pat {
                Some(&name.ident)
            } else {
                None
            }
        }
        _ => None,
    }
}

fn is_dot(token: Option<&TokenTree>) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if punct.as_char() == '.')
}

/// The position of the summary that `.name` reads, unless a call follows.
fn field_read(tokens: &[TokenTree], summaries: &[&Ident]) -> Option<usize> {
    let is_call = matches!(tokens.get(2), Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Parenthesis);
    let Some(TokenTree::Ident(name)) = tokens.get(1).filter(|_| is_dot(tokens.first()) && !is_call)
    else {
        return None;
    };
    summaries.iter().position(|summary| summary.unraw() == name.unraw())
}

/// Rewrites what follows each use of a variable; `None` if `rewrite` refuses one.
fn each_use(
    tokens: TokenStream,
    variable: &Ident,
    rewrite: &mut impl FnMut(&mut [TokenTree]) -> Option<()>,
) -> Option<TokenStream> {
    let mut tokens: Vec<TokenTree> = tokens.into_iter().collect();
    for place in 0..tokens.len() {
        // `..node` is a use, and `other.node` is not.
        let is_field =
            is_dot(tokens.get(place.wrapping_sub(1))) && !is_dot(tokens.get(place.wrapping_sub(2)));
        match &tokens[place] {
            TokenTree::Group(group) => {
                let mut inner =
                    Group::new(group.delimiter(), each_use(group.stream(), variable, rewrite)?);
                inner.set_span(group.span());
                tokens[place] = inner.into();
            }
            TokenTree::Ident(name) if name.unraw() == variable.unraw() && !is_field => {
                rewrite(&mut tokens[place + 1..])?
            }
            // A format string may name it.
            TokenTree::Literal(text) if text.to_string().contains(&format!("{{{variable}")) => {
                rewrite(&mut [])?
            }
            _ => {}
        }
    }
    Some(tokens.into_iter().collect())
}

/// Turns `node.summary().fuel` into a read of that summary alone.
pub fn narrowed(hook: &Hook, summaries: &[&Ident]) -> Hook {
    let narrow = |closure: &ExprClosure| {
        let body =
            each_use(closure.body.to_token_stream(), first_parameter(closure)?, &mut |after| {
                is_dot(after.first()).then_some(())?;
                if let [_, TokenTree::Ident(method), TokenTree::Group(arguments), rest @ ..] = after
                    && method == "summary"
                    && arguments.stream().is_empty()
                    && let Some(position) = field_read(rest, summaries)
                {
                    let span = arguments.span();
                    *method = Ident::new("__summary_at", method.span());
                    *arguments = Group::new(
                        Delimiter::Parenthesis,
                        Literal::usize_unsuffixed(position).into_token_stream(),
                    );
                    arguments.set_span(span);
                }
                Some(())
            })?;
        Some(Hook::Closure(ExprClosure { body: Box::new(Expr::Verbatim(body)), ..closure.clone() }))
    };
    match hook {
        Hook::Closure(closure) if summaries.len() > 1 => narrow(closure),
        _ => None,
    }
    .unwrap_or_else(|| hook.clone())
}

/// The one summary that a closure reads from its first parameter, the summary struct.
pub fn only_summary(hook: &Hook, summaries: &[&Ident]) -> Option<usize> {
    let Hook::Closure(closure) = hook else { return None };
    let mut only = None;
    each_use(closure.body.to_token_stream(), first_parameter(closure)?, &mut |after| {
        let position = field_read(after, summaries)?;
        (*only.get_or_insert(position) == position).then_some(())
    })?;
    only
}
