//! The shortest of some forms of a value.

use symachin_kernel::meter;

use super::{Verdict, refined, test_zero};
use crate::expr::{Array, Builtin, Expr, Function, Result, Walk};
use crate::facts::Facts;
use crate::fraction;
use crate::print::{Powers, Product, Shown, Text};

/// For each way of rewriting.
const BUDGET: u64 = 60_000_000;
/// A value is collected by each of its symbols only if it has no more.
const FEW_SYMBOLS: usize = 8;

/// Makes a form from those that are known, of which the first is short.
type Way<'a> = &'a dyn Fn(&[Expr]) -> Result<Expr>;

/// The value in the form that was shortest, and how that is arranged.
pub fn tidy(expr: &Expr, facts: &Facts) -> Result<(Expr, Vec<Product>)> {
    let expr = refined(expr, facts)?;
    if test_zero(&expr)? == Verdict::Zero {
        return Ok((Expr::zero(), Vec::new()));
    }
    let mut forms = vec![expr.clone()];
    let ways: [Way<'_>; 4] = [
        &|known| fraction::simplify(&refined(&super::canonical(&known[0])?, facts)?),
        &|known| fraction::simplify(&fraction::trig_expand(&without_tangents(&known[0])?)?),
        &|known| fraction::trig_combine(&known[known.len() - 1]),
        &|known| fraction::trig_combine(&known[0]),
    ];
    forms.extend(Some(fraction::simplify(&expr)?).filter(|form| *form != expr));
    forms.sort_by_key(Expr::weight);
    for way in ways {
        let form = attempt(|| way(&forms))?;
        forms.extend(form.filter(|form| !forms.contains(form)));
    }
    let mut candidates = Vec::new();
    forms.sort_by_key(Expr::weight);
    for form in forms.iter().filter(|form| form.weight() <= 8 * forms[0].weight()) {
        let factored =
            attempt(|| fraction::factored_in_shortest_form(form))?.into_iter().flatten().map(|product| vec![product]);
        candidates.extend([Vec::new()].into_iter().chain(factored).map(|products| (form.clone(), products)));
        for symbol in form.atoms().iter().filter(|atom| atom.as_symbol().is_some() && form.atoms().len() <= FEW_SYMBOLS)
        {
            candidates.extend(
                attempt(|| fraction::collect(form, &[&Expr::from_atom(symbol.clone())]))?
                    .map(|products| (form.clone(), products)),
            );
        }
    }
    Ok(candidates.into_iter().min_by_key(|(form, products)| length(form, products)).unwrap_or((expr, Vec::new())))
}

/// A form that costs too much, or cannot be had, is passed over.
fn attempt<T>(work: impl FnOnce() -> Result<T>) -> Result<Option<T>> {
    match meter::if_affordable(BUDGET, work) {
        Some(Err(error)) if error.is_abort() => Err(error),
        outcome => Ok(outcome.and_then(Result::ok)),
    }
}

fn length(expr: &Expr, products: &[Product]) -> usize {
    const LONGEST: usize = 1 << 16;
    let shown = Shown { expr: expr.clone(), arrangement: (!products.is_empty()).then(|| products.into()) };
    Text { array: &Array::Scalar(shown), powers: Powers::Exponents }.cut(LONGEST).0.len()
}

fn without_tangents(expr: &Expr) -> Result<Expr> {
    Walk::new(&|walk, atom| match atom.as_call().map(|call| (&call.function, &call.arguments)) {
        Some((Function::Builtin(function @ (Builtin::Tan | Builtin::Tanh)), arguments)) => {
            function.row().opened.map(|open| walk.expr(&open(arguments)?)).transpose()
        }
        _ => walk.descend(atom),
    })
    .expr(expr)
}
