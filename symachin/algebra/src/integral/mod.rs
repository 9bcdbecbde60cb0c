//! Integrals. An antiderivative may be found in any way, and is returned only once the prover has checked it.

mod ansatz;
mod conic;
mod hermite;
mod hyperexponential;
mod logarithms;
mod parts;
mod piecewise;
mod polish;
mod prepare;
mod radical;
mod search;
mod substitution;
mod trigonometric;
mod waves;

pub use polish::arrangement;
use search::Search;

use crate::calculus::Derivatives;
use crate::expr::{Atom, BinderKind, Binding, Expr, Formula, Result};
use crate::setting::Setting;

/// What has no closed form that was found stays as the call.
pub fn antiderivative(integrand: &Expr, x: &Atom, setting: &Setting, known: &Derivatives) -> Result<Expr> {
    by_real_parts(integrand, x, &|part| {
        let (closed, rest) = Search::new(x, setting, known).verified_parts(part)?;
        let operands = vec![Expr::from_atom(x.clone())];
        closed.add(&Binding { kind: BinderKind::Antiderivative, body: rest, variable: x.clone(), operands }.close()?)
    })
}

/// Applies a linear operation to the coefficients of `i` and of the operators that are free of the variable.
pub(crate) fn by_real_parts(expr: &Expr, x: &Atom, operation: &dyn Fn(&Expr) -> Result<Expr>) -> Result<Expr> {
    let is_outside = |atom: &Atom| atom.is_imaginary_unit() || (atom.is_ordered() && !atom.contains(x));
    if !expr.atoms().iter().any(is_outside) {
        return operation(expr);
    }
    expr.grouped_by(is_outside)?.into_iter().map(|(outside, part)| outside * operation(&part)).sum::<Formula>().value()
}
