//! The normal form merges `exp(x)^2` into `exp(2*x)` and `sqrt(x)^3` into `x^(3/2)`. This takes them apart again.

use crate::expr::{Atom, Builtin, Expr, Kind, Rational, Result};

/// A power as so many factors of another, and the rest.
pub struct Split {
    pub times: i64,
    pub rest: Expr,
}

/// The base, which is `None` for `exp`, and the exponent.
fn as_power(atom: &Atom) -> Option<(Option<&Expr>, &Expr)> {
    match atom.kind() {
        Kind::Power { base, exponent } => Some((Some(base), exponent)),
        _ => Some((None, atom.argument_of(Builtin::Exp)?)),
    }
}

pub fn is_power(atom: &Atom) -> bool {
    as_power(atom).is_some()
}

/// Takes `factor` out of `atom` as often as each term of its exponent goes, above or below the line.
pub fn split_off(atom: &Atom, factor: &Atom) -> Result<Option<Split>> {
    let (Some((base, exponent)), Some((own_base, step))) = (as_power(atom), as_power(factor)) else { return Ok(None) };
    if base != own_base {
        return Ok(None);
    }
    let mut counts = Vec::new();
    for term in 0..step.term_count() {
        let like = (0..exponent.term_count()).find(|&other| exponent.factors(other).eq(step.factors(term)));
        let ratio = like.map_or(Rational::ZERO, |like| exponent.coefficient(like)).divide(&step.coefficient(term))?;
        counts.push(ratio.abs().floor().to_i64().unwrap_or(0) * ratio.signum());
    }
    let times = counts.iter().copied().min_by_key(|count| count.abs()).unwrap_or(0);
    if times == 0 || counts.iter().any(|count| count.signum() != times.signum()) {
        return Ok(None);
    }
    let left = exponent.sub(&step.scale(&times.into())?)?;
    Ok(Some(Split { times, rest: base.map_or_else(|| Builtin::Exp.of(&left), |base| base.pow(&left))? }))
}
