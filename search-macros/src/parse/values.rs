//! Reads the values of keys. Our own messages give their fix after a semicolon, which is how
//! `KeyReader::value` tells them from those of `syn`.

use super::entries::{KeyReader, closest};
use crate::model::{Hook, Prefer, Range, parameters};
use crate::types::bare_expr;
use syn::parse::ParseStream;
use syn::{Error, Expr, ExprLit, ExprUnary, Ident, Lit, LitStr, RangeLimits, Type, UnOp};

fn refuse_quotes(input: ParseStream<'_>) -> syn::Result<()> {
    match input.fork().parse::<LitStr>() {
        Ok(text) => Err(Error::new(text.span(), "this is a string; remove the quotes")),
        Err(_) => Ok(()),
    }
}

pub fn read_type(entry: &mut KeyReader<'_, '_>, example: &str) -> Option<Type> {
    entry.value(example, |input| refuse_quotes(input).and_then(|()| input.parse()))
}

pub fn read_path(entry: &mut KeyReader<'_, '_>) -> Option<syn::Path> {
    entry.value("path::to::search_runtime", |input| {
        refuse_quotes(input).and_then(|()| syn::Path::parse_mod_style(input))
    })
}

pub fn read_hook(entry: &mut KeyReader<'_, '_>) -> Option<Hook> {
    let name = entry.name;
    entry.value(&closure_example(name), |input| hook(input, name))
}

fn closure_example(name: &str) -> String {
    format!("|{}| ..", parameters(name).join(", "))
}

fn hook(input: ParseStream<'_>, name: &str) -> syn::Result<Hook> {
    refuse_quotes(input)?;
    let expr: Expr = input.parse()?;
    let problem = match bare_expr(&expr) {
        Expr::Closure(closure) if closure.asyncness.is_some() => {
            "a hook cannot be `async`; remove the word".to_owned()
        }
        Expr::Closure(closure) => return Ok(Hook::Closure(closure.clone())),
        Expr::Path(path)
            if !["true", "false", "self"].iter().any(|word| path.path.is_ident(word)) =>
        {
            return Ok(Hook::Path(path.clone()));
        }
        Expr::Call(call) if call.args.is_empty() => {
            format!("`{name}` takes the function, not a call of it; remove the parentheses")
        }
        _ => format!(
            "`{name}` takes a function; write a path such as `Self::{name}`, or a closure `{}`",
            closure_example(name)
        ),
    };
    Err(Error::new_spanned(expr, problem))
}

pub fn read_prefer(entry: &mut KeyReader<'_, '_>) -> Option<Prefer> {
    const CHOICES: &str = "write `less`, `greater`, `equal`, `any` or `by(|a, b| ..)`";
    entry.value("less", |input| {
        refuse_quotes(input)?;
        let word: Ident = input.parse().map_err(|error| {
            Error::new(error.span(), format!("this is no preference; {CHOICES}"))
        })?;
        Ok(match &*word.to_string() {
            "less" => Prefer::Less,
            "greater" => Prefer::Greater,
            "equal" => Prefer::Equal,
            "any" => Prefer::Any,
            "by" => {
                let misuse =
                    || Error::new_spanned(&word, "`by` takes one function; write `by(|a, b| ..)`");
                let group: proc_macro2::Group = input.parse().map_err(|_| misuse())?;
                let parsed = syn::parse::Parser::parse2(
                    |input: ParseStream<'_>| hook(input, "by"),
                    group.stream(),
                );
                Prefer::By(Box::new(parsed.map_err(|error| {
                    if error.to_string().contains("; ") { error } else { misuse() }
                })?))
            }
            other => {
                let fix = closest(other, &["less", "greater", "equal"])
                    .map_or(CHOICES.to_owned(), |meant| format!("did you mean `{meant}`?"));
                return Err(Error::new_spanned(
                    &word,
                    format!("unknown preference `{other}`; {fix}"),
                ));
            }
        })
    })
}

/// The value of an integer literal, with its sign.
fn integer(expr: &Expr) -> Option<i128> {
    match bare_expr(expr) {
        Expr::Lit(ExprLit { lit: Lit::Int(number), .. }) => number.base10_parse().ok(),
        Expr::Unary(ExprUnary { op: UnOp::Neg(_), expr, .. }) => integer(expr)?.checked_neg(),
        _ => None,
    }
}

fn literal(expr: &Expr) -> Option<&Lit> {
    match bare_expr(expr) {
        Expr::Lit(literal) => Some(&literal.lit),
        Expr::Unary(unary) => literal(&unary.expr),
        _ => None,
    }
}

pub fn read_period(entry: &mut KeyReader<'_, '_>) -> Option<Expr> {
    entry.value("8", |input| {
        let period: Expr = input.parse()?;
        let is_usable = integer(&period).is_some_and(|period| (1..=u32::MAX.into()).contains(&period));
        if literal(&period).is_some() && !is_usable {
            let problem = "`checkpoint` is a number of steps, at least 1; write `checkpoint = 8`, or `recomputed` for no checkpoints";
            return Err(Error::new_spanned(period, problem));
        }
        Ok(period)
    })
}

pub fn read_epsilon(entry: &mut KeyReader<'_, '_>) -> Option<Expr> {
    entry.value("1e-6", |input| {
        let epsilon: Expr = input.parse()?;
        let is_negated = matches!(bare_expr(&epsilon), Expr::Unary(_));
        if literal(&epsilon).is_some_and(|literal| is_negated || !matches!(literal, Lit::Float(_)))
        {
            return Err(Error::new_spanned(
                epsilon,
                "`epsilon` is a float, zero or more; write `epsilon = 1e-6` or `epsilon = 0.0`",
            ));
        }
        Ok(epsilon)
    })
}

pub fn read_range(entry: &mut KeyReader<'_, '_>) -> Option<Range> {
    entry.value("0..10", |input| {
        let expr: Expr = input.parse()?;
        let refuse = |problem: &str| Err(Error::new_spanned(&expr, problem));
        let Expr::Range(syn::ExprRange { start: Some(start), end: Some(end), limits, .. }) = bare_expr(&expr) else {
            return refuse("`range` needs both ends; write `range = 0..10` or `range = 0..=9`");
        };
        let is_inclusive = matches!(limits, RangeLimits::Closed(_));
        if [start, end].iter().any(|end| matches!(literal(end), Some(Lit::Float(_) | Lit::Str(_)))) {
            return refuse("`range` bounds whole numbers; write `range = 0..10`");
        }
        if integer(start).zip(integer(end)).is_some_and(|(start, end)| start > end || (start == end && !is_inclusive)) {
            return refuse("this range holds no value; write the lower end first, and `..=` to include the upper");
        }
        Ok(Range { start: (**start).clone(), end: (**end).clone(), is_inclusive })
    })
}
