//! A polynomial in sines and cosines over whole periods. With `w = exp(i angle)`, it is one in `w` and `1/w`,
//! and its mean is the term that is free of `w`.

use super::{Found, Range};
use crate::expr::Builtin::{Cos, Exp, Sin};
use crate::expr::{Atom, Expr, Formula, Plain, Result};
use crate::fraction::quotient;

/// With more different products of waves, all are multiplied out together, so that like terms meet early.
const MOST_PRODUCTS: usize = 3000;

pub(super) fn over_periods(range: &Range<'_>, integrand: &Expr) -> Found {
    if !range.is_finite() {
        return Ok(None);
    }
    let (length, w) = (range.high.sub(&range.low)?, Expr::wildcard(" turn"));
    let (mut values, mut phases) = (Vec::new(), Vec::<(Expr, Expr)>::new());
    for (atom, (lowest, _)) in
        integrand.atoms().iter().zip(integrand.poly().exponent_ranges()).filter(|own| own.0.contains(range.atom()))
    {
        let (Some((function @ (Sin | Cos), [angle])), 0..) = (atom.as_builtin(), lowest) else { return Ok(None) };
        let Some([phase, rate]) = angle.as_linear(range.atom())? else { return Ok(None) };
        let Some(turns) = quotient(&rate.mul(&length)?, &Expr::pi().scale(&2.into())?)?.as_integer() else {
            return Ok(None);
        };
        let mut wave = w.to(turns);
        for term in phase.terms() {
            let term = term?;
            let count = term.coefficient(0).to_i64().unwrap_or(term.coefficient(0).signum());
            let unit = (term / count).value()?;
            if !phases.iter().any(|own| own.1 == unit) {
                phases.push((Expr::wildcard(&format!(" phase {}", phases.len())), unit.clone()));
            }
            wave = wave * phases.iter().filter(|own| own.1 == unit).map(|own| own.0.to(count)).product::<Formula>();
        }
        let wave = wave.value()?;
        let value = if function == Cos { &wave + wave.to(-1) } else { (wave.to(-1) - &wave) * Expr::imaginary_unit() };
        values.push((atom, (value / 2).value()?));
    }
    let mean = |expr: &Expr| {
        let opened =
            expr.replace_atoms(&Plain, |atom| values.iter().find(|own| own.0 == atom).map(|own| own.1.clone()))?;
        let steady = opened
            .coefficients_in(&w.atoms()[0])?
            .into_iter()
            .find(|part| part.0 == 0)
            .map_or_else(Expr::zero, |part| part.1);
        with_waves(&steady, &phases)
    };
    let products = integrand.grouped_by(|atom| atom.contains(range.atom()))?;
    let mean = match products.len() > MOST_PRODUCTS {
        true => mean(integrand)?,
        false => Expr::sum_of_products(
            &products.into_iter().map(|(waves, weight)| Ok((mean(&waves)?, weight))).collect::<Result<Vec<_>>>()?,
        )?,
    };
    mean.mul(&length).map(Some)
}

/// The real part, with `exp(i phase)` for the name of each phase.
fn with_waves(expr: &Expr, phases: &[(Expr, Expr)]) -> Result<Expr> {
    let phase_of = |atom: &Atom| phases.iter().find(|own| own.0.as_atom() == Some(atom)).map(|own| &own.1);
    let mut pairs = Vec::new();
    for (monomial, weight) in expr.grouped_by(|atom| phase_of(atom).is_some())? {
        let angle =
            monomial.factors(0).filter_map(|(atom, count)| Some(phase_of(atom)? * i64::from(count))).sum::<Formula>();
        pairs.push((Exp.at(angle * Expr::imaginary_unit()).value()?, weight));
    }
    Ok(Expr::sum_of_products(&pairs)?.real_and_imaginary()?[0].clone())
}
