//! Tells the user what to write when a closure names a local, or changes its context.
//!
//! A macro cannot see what a name stands for, and the compiler's own advice leads
//! in a circle. So each name that may be at fault passes through a macro whose name
//! is the fix, and the compiler quotes that beside an error on the name.

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, ExprCall, ExprClosure, Ident, PatIdent};

#[derive(Default)]
struct Bindings {
    names: Vec<Ident>,
    /// A macro may bind any name.
    has_macro: bool,
}

impl VisitMut for Bindings {
    fn visit_macro_mut(&mut self, _: &mut syn::Macro) {
        self.has_macro = true;
    }

    fn visit_pat_ident_mut(&mut self, pattern: &mut PatIdent) {
        self.names.push(pattern.ident.clone());
        visit_mut::visit_pat_ident_mut(self, pattern);
    }
}

struct Marker {
    bound: Bindings,
    /// The parameter that gets a `&mut` context.
    context: Option<Ident>,
    /// The macros that were used.
    fixes: Vec<Ident>,
}

impl VisitMut for Marker {
    /// What is called is most likely a function.
    fn visit_expr_call_mut(&mut self, call: &mut ExprCall) {
        call.args.iter_mut().for_each(|argument| self.visit_expr_mut(argument));
    }

    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        let Expr::Path(path) = expr else { return visit_mut::visit_expr_mut(self, expr) };
        let Some(name) = path.path.get_ident().filter(|_| path.qself.is_none()) else { return };
        let is_variable = name.to_string().starts_with(char::is_lowercase) && name != "self";
        let fix = if self.context.as_ref() == Some(name) {
            "hooks_share_the_context_so_put_scratch_space_in_a_refcell"
        } else if is_variable && !self.bound.has_macro && !self.bound.names.contains(name) {
            "a_hook_cannot_name_a_local_so_pass_it_as_context"
        } else {
            return;
        };
        // The name comes back with the hygiene of the whole call, which must be its own.
        let span = name.span();
        let fix = Ident::new(fix, span);
        self.fixes.extend((!self.fixes.contains(&fix)).then(|| fix.clone()));
        *expr = Expr::Verbatim(quote_spanned!(span=> #fix!(#name)));
    }

    /// Only a plain name may stand for a constant there.
    fn visit_generic_argument_mut(&mut self, _: &mut syn::GenericArgument) {}
}

pub fn marked(
    closure: &ExprClosure,
    runtime: &TokenStream,
    is_context_mutable: bool,
) -> ExprClosure {
    let (mut closure, mut bindings) = (closure.clone(), Bindings::default());
    bindings.visit_expr_closure_mut(&mut closure);
    let context = match closure.inputs.last() {
        Some(syn::Pat::Ident(parameter)) if is_context_mutable => Some(parameter.ident.clone()),
        _ => None,
    };
    let mut marker = Marker { bound: bindings, context, fixes: Vec::new() };
    marker.visit_expr_mut(&mut closure.body);
    if !marker.fixes.is_empty() {
        let (fixes, body) = (marker.fixes, &closure.body);
        *closure.body = Expr::Verbatim(quote!({ #(use #runtime::__private::#fixes;)* #body }));
    }
    closure
}

/// The name again, as the work of the macro that it was passed to.
pub fn claimed(name: TokenStream, hygiene: Span) -> TokenStream {
    let claim = |mut token: proc_macro2::TokenTree| {
        token.set_span(hygiene.located_at(token.span()));
        token
    };
    name.into_iter().map(claim).collect()
}
