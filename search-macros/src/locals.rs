//! Tells the user what to write when a closure names a local variable.
//!
//! A macro cannot see what a name stands for, and the compiler's own advice leads
//! in a circle. So each name that may be a local passes through a macro whose name
//! is the fix, and the compiler quotes that beside an error on the name.

use proc_macro2::{Span, TokenStream};
use quote::quote_spanned;
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, ExprCall, ExprClosure, Ident, PatIdent};

struct Bindings(Vec<Ident>);

impl VisitMut for Bindings {
    fn visit_pat_ident_mut(&mut self, pattern: &mut PatIdent) {
        self.0.push(pattern.ident.clone());
        visit_mut::visit_pat_ident_mut(self, pattern);
    }
}

struct Marker<'a> {
    bound: Vec<Ident>,
    runtime: &'a TokenStream,
}

impl VisitMut for Marker<'_> {
    /// What is called is most likely a function.
    fn visit_expr_call_mut(&mut self, call: &mut ExprCall) {
        call.args.iter_mut().for_each(|argument| self.visit_expr_mut(argument));
    }

    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        let Expr::Path(path) = expr else { return visit_mut::visit_expr_mut(self, expr) };
        let may_be_local = |name: &&Ident| {
            name.to_string().starts_with(char::is_lowercase)
                && *name != "self"
                && !self.bound.contains(name)
        };
        if let Some(name) =
            path.path.get_ident().filter(|_| path.qself.is_none()).filter(may_be_local)
        {
            let runtime = self.runtime;
            *expr = Expr::Verbatim(quote_spanned! {name.span()=>
                #runtime::__private::a_hook_cannot_name_a_local_so_pass_it_as_context!(#name)
            });
        }
    }

    /// Only a plain name may stand for a constant there.
    fn visit_generic_argument_mut(&mut self, _: &mut syn::GenericArgument) {}
}

pub fn marked(closure: &ExprClosure, runtime: &TokenStream) -> ExprClosure {
    let (mut closure, mut bindings) = (closure.clone(), Bindings(Vec::new()));
    bindings.visit_expr_closure_mut(&mut closure);
    Marker { bound: bindings.0, runtime }.visit_expr_mut(&mut closure.body);
    closure
}

/// The name again, as the work of the macro that it was passed to.
pub fn claimed(name: TokenStream) -> TokenStream {
    let claim = |mut token: proc_macro2::TokenTree| {
        token.set_span(Span::call_site().located_at(token.span()));
        token
    };
    name.into_iter().map(claim).collect()
}
