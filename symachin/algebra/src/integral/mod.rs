//! Integrals. An antiderivative may be found in any way, and is returned only once the prover has checked it.

mod ansatz;
mod conic;
mod definite;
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

pub use definite::integral;
pub use polish::arrangement;
use search::Search;

use crate::calculus::Derivatives;
use crate::expr::{Atom, BinderKind, Binding, Expr, Result};
use crate::setting::Setting;

/// What has no closed form that was found stays as the call.
pub fn antiderivative(integrand: &Expr, x: &Atom, setting: &Setting, known: &Derivatives) -> Result<Expr> {
    integrand.by_real_parts(x, &|part| {
        let search = Search::new(x, &setting.apart(), known);
        let (closed, rest) = search.verified_parts(part)?;
        let unevaluated = Binding {
            kind: BinderKind::Antiderivative,
            body: rest,
            variable: x.clone(),
            operands: vec![search.x.clone()],
        };
        piecewise::without_jumps(&search, &closed)?.add(&unevaluated.close()?)
    })
}
