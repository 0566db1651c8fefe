//! Keeps the grouping of the fragments that a `macro_rules!` puts into the derive's input.
//!
//! A fragment such as `$toll:expr` arrives between invisible delimiters, but the compiler
//! ignores those in a derive's output. With `1 + 2` for `$toll`, `$toll * 10` would be 21.
//! The delimiters are therefore made visible before anything is parsed. This works on tokens,
//! so that it also reaches the arguments of a macro inside a hook.

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::parse::Parser;
use syn::{Expr, ExprPath, Meta, Pat, Path, Type, parse2};

/// The same tokens, in a form whose meaning does not depend on invisible delimiters.
pub fn grouped(tokens: TokenStream) -> TokenStream {
    regroup(tokens, Delimiter::None)
}

fn regroup(tokens: TokenStream, outer: Delimiter) -> TokenStream {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let rewrite = |(index, token): (usize, &TokenTree)| match token {
        // Other groups are left as they are, since a new group has less exact spans.
        TokenTree::Group(group) if has_fragment(token) => {
            let contents = regroup(group.stream(), group.delimiter());
            if group.delimiter() != Delimiter::None {
                return delimited(group.delimiter(), contents, group.span());
            }
            let (before, after) = (&tokens[..index], &tokens[index + 1..]);
            match (Fragment { contents: &contents, before, after, outer }).delimiter() {
                Delimiter::None => {
                    delimited(Delimiter::None, with_turbofish(contents), group.span())
                }
                // The derive's own span keeps the lint for needless parentheses quiet.
                visible => delimited(visible, contents, Span::call_site().located_at(group.span())),
            }
        }
        _ => token.clone(),
    };
    tokens.iter().enumerate().map(rewrite).collect()
}

fn has_fragment(token: &TokenTree) -> bool {
    let TokenTree::Group(group) = token else { return false };
    group.delimiter() == Delimiter::None
        || group.stream().into_iter().any(|inner| has_fragment(&inner))
}

fn delimited(delimiter: Delimiter, contents: TokenStream, span: Span) -> TokenTree {
    let mut group = Group::new(delimiter, contents);
    group.set_span(span);
    group.into()
}

/// Writes the path `Foo<u8>` as `Foo::<u8>`, which can stand in an expression as well as in a type.
fn with_turbofish(contents: TokenStream) -> TokenStream {
    match parse2::<Path>(contents.clone()) {
        Ok(path) => ExprPath { attrs: Vec::new(), qself: None, path }.into_token_stream(),
        Err(_) => contents,
    }
}

/// A fragment, with the tokens around it in its group.
struct Fragment<'a> {
    contents: &'a TokenStream,
    before: &'a [TokenTree],
    after: &'a [TokenTree],
    /// The delimiter of that group.
    outer: Delimiter,
}

impl Fragment<'_> {
    /// The delimiter that holds the fragment together, or `None` if it needs or allows none.
    fn delimiter(&self) -> Delimiter {
        let contents = || self.contents.clone();
        let needs_parentheses = match parse2::<Expr>(contents()) {
            Ok(Expr::Binary(_) | Expr::Call(_) | Expr::Cast(_) | Expr::MethodCall(_))
                if self.is_generic_argument() =>
            {
                return Delimiter::Brace;
            }
            // In `x as u32 < y`, the `<` would begin the arguments of the type.
            _ if self.is_cast_before_an_angle() => true,
            _ if self.is_whole_entry() || contents().into_iter().count() == 1 => false,
            Ok(expr) => self.can_come_apart(&expr),
            Err(_) => {
                matches!(parse2(contents()), Ok(Type::TraitObject(_) | Type::ImplTrait(_)))
                    || (parse2::<Path>(contents()).is_err()
                        && Pat::parse_multi_with_leading_vert.parse2(contents()).is_ok())
            }
        };
        if needs_parentheses { Delimiter::Parenthesis } else { Delimiter::None }
    }

    fn can_come_apart(&self, expr: &Expr) -> bool {
        match expr {
            // A negative number may end a range in a pattern, where parentheses are not allowed.
            Expr::Unary(unary) if matches!(*unary.expr, Expr::Lit(_)) => {
                is_one_of(self.after.first(), ".") && !is_one_of(self.after.get(1), ".")
            }
            Expr::Path(_) | Expr::Lit(_) => false,
            // These hold together by themselves, and may be statements that no semicolon follows.
            Expr::Block(_) | Expr::Const(_) | Expr::Unsafe(_) | Expr::Macro(_) => false,
            Expr::If(_) | Expr::Match(_) | Expr::Let(_) => false,
            Expr::ForLoop(_) | Expr::Loop(_) | Expr::While(_) => false,
            _ => true,
        }
    }

    /// Whether the fragment is all that its brackets hold, or a `key = value` in an attribute.
    fn is_whole_entry(&self) -> bool {
        let is_alone = self.before.is_empty() && self.after.is_empty();
        let ends_entry = self.after.is_empty() || is_one_of(self.after.first(), ",");
        (is_alone && matches!(self.outer, Delimiter::Parenthesis | Delimiter::Bracket))
            || (ends_entry && parse2::<Meta>(self.contents.clone()).is_ok())
    }

    fn is_cast_before_an_angle(&self) -> bool {
        matches!(self.before.last(), Some(TokenTree::Ident(word)) if word == "as")
            && is_one_of(self.after.first(), "<")
    }

    /// Whether the fragment stands as in `Ring<u8, $len>`. A pair of comparisons can look the
    /// same, and braces do no harm there.
    fn is_generic_argument(&self) -> bool {
        let is_in_list = |token: &&TokenTree| !is_one_of(Some(token), "=|;");
        let mut earlier = self.before.iter().rev().take_while(is_in_list);
        let mut later = self.after.iter().take_while(is_in_list);
        is_one_of(self.before.last(), "<,")
            && is_one_of(self.after.first(), ">,")
            && earlier.any(|token| is_one_of(Some(token), "<"))
            && later.any(|token| is_one_of(Some(token), ">"))
    }
}

fn is_one_of(token: Option<&TokenTree>, signs: &str) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if signs.contains(punct.as_char()))
}
