//! Rewrites and inspects the user's types.

use proc_macro2::{Group, TokenStream, TokenTree};
use quote::ToTokens;
use syn::visit_mut::{self, VisitMut};
use syn::{BinOp, Expr, ExprLit, Ident, Lifetime, Lit, Type};

/// Looks through parentheses, and the invisible ones around a macro's fragment.
pub fn bare_type(mut kind: &Type) -> &Type {
    loop {
        kind = match kind {
            Type::Group(group) => &group.elem,
            Type::Paren(paren) => &paren.elem,
            _ => return kind,
        };
    }
}

/// Like [`bare_type`].
pub fn bare_expr(mut expr: &Expr) -> &Expr {
    loop {
        expr = match expr {
            Expr::Group(group) => &group.expr,
            Expr::Paren(paren) => &paren.expr,
            _ => return expr,
        };
    }
}

/// Whether this is arithmetic on integer literals, with nothing to fix its type.
pub fn is_untyped(expr: &Expr) -> bool {
    match bare_expr(expr) {
        Expr::Lit(ExprLit { lit: Lit::Int(number), .. }) => number.suffix().is_empty(),
        Expr::Unary(unary) => is_untyped(&unary.expr),
        Expr::Binary(binary) => {
            is_untyped(&binary.left)
                && (matches!(binary.op, BinOp::Shl(_)) || is_untyped(&binary.right))
        }
        _ => false,
    }
}

/// Names each elided lifetime, and notes what it met.
pub struct Elisions<'a> {
    lifetime: &'a Lifetime,
    pub found_elided: bool,
    pub found_unnamed: bool,
}

impl<'a> Elisions<'a> {
    pub fn name(kind: &mut Type, lifetime: &'a Lifetime) -> Self {
        let mut visitor = Self { lifetime, found_elided: false, found_unnamed: false };
        visitor.visit_type_mut(kind);
        visitor
    }
}

impl VisitMut for Elisions<'_> {
    fn visit_type_mut(&mut self, kind: &mut Type) {
        match kind {
            Type::Reference(reference) if reference.lifetime.is_none() => {
                reference.lifetime = Some(self.lifetime.clone());
                self.found_elided = true;
            }
            Type::ImplTrait(_) | Type::Infer(_) => self.found_unnamed = true,
            // Elision in a function's signature has a meaning of its own.
            Type::FnPtr(_) => return,
            _ => {}
        }
        visit_mut::visit_type_mut(self, kind);
    }

    fn visit_parenthesized_generic_arguments_mut(
        &mut self,
        _: &mut syn::ParenthesizedGenericArguments,
    ) {
    }

    fn visit_lifetime_mut(&mut self, lifetime: &mut Lifetime) {
        if lifetime.ident == "_" {
            *lifetime = self.lifetime.clone();
            self.found_elided = true;
        }
    }
}

/// Spells `Self` out, for items outside the type's own impls.
pub fn replace_self(tokens: TokenStream, state: &TokenStream) -> TokenStream {
    let replace = |token: TokenTree| match token {
        TokenTree::Ident(ident) if ident == "Self" => state.clone(),
        TokenTree::Group(group) => {
            let mut replaced = Group::new(group.delimiter(), replace_self(group.stream(), state));
            replaced.set_span(group.span());
            replaced.into_token_stream()
        }
        other => other.into(),
    };
    tokens.into_iter().map(replace).collect()
}

pub fn mentions(tokens: TokenStream, is_sought: &impl Fn(&Ident) -> bool) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Ident(ident) => is_sought(&ident),
        TokenTree::Group(group) => mentions(group.stream(), is_sought),
        _ => false,
    })
}

/// A type as a person would write it, for messages.
pub fn spelled(kind: &impl ToTokens) -> String {
    let spaced = kind.to_token_stream().to_string().replace('\n', " ");
    let tightened = [
        (" <", "<"),
        ("< ", "<"),
        (" >", ">"),
        (" ::", "::"),
        (":: ", "::"),
        ("& ", "&"),
        (" ,", ","),
        (" ;", ";"),
        ("::<", "<"),
    ];
    tightened.iter().fold(spaced, |text, (loose, tight)| text.replace(loose, tight))
}
