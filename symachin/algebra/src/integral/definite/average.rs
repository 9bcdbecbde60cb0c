//! A polynomial in sines and cosines over whole periods. With `w = exp(i angle)`, it is one in `w` and `1/w`,
//! and its mean is the term that is free of `w`.

use hashbrown::HashMap;
use symachin_kernel::stack;

use super::{Found, Range};
use crate::expr::Builtin::{Cos, Exp, Sin};
use crate::expr::{Atom, Expr, Formula, Plain, Result};
use crate::fraction::quotient;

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
        Ok::<_, crate::expr::Error>(
            opened
                .coefficients_in(&w.atoms()[0])?
                .into_iter()
                .find(|part| part.0 == 0)
                .map_or_else(Expr::zero, |part| part.1),
        )
    };
    // With only numbers for weights, like terms meet early if all is multiplied out together.
    let mean = if values.len() == integrand.atoms().len() {
        with_waves(&mean(integrand)?, &phases)?
    } else {
        let mut means = Means { w: &w.atoms()[0], phases: &phases, powers: HashMap::new(), pairs: Vec::new() };
        means.gather(integrand, &values, &Expr::one())?;
        Expr::sum_of_products(&means.pairs)?
    };
    mean.mul(&length).map(Some)
}

/// The mean of each product of waves, with its weight. Products that start alike share the work.
struct Means<'a> {
    w: &'a Atom,
    phases: &'a [(Expr, Expr)],
    /// Of the last wave, by powers of `w`.
    powers: HashMap<i32, Vec<(i32, Expr)>>,
    pairs: Vec<(Expr, Expr)>,
}

impl Means<'_> {
    fn gather(&mut self, expr: &Expr, waves: &[(&Atom, Expr)], so_far: &Expr) -> Result<()> {
        let [(atom, value), others @ ..] = waves else {
            self.pairs.push((so_far.clone(), expr.clone()));
            return Ok(());
        };
        if !others.is_empty() {
            let mut parts = expr.coefficients_in(atom)?.into_iter();
            return parts.try_for_each(|(count, part)| {
                stack::deeper(|| self.gather(&part, others, &so_far.mul(&value.powi(count.into())?)?))
            });
        }
        let harmonics: HashMap<i32, Expr> = so_far.coefficients_in(self.w)?.into_iter().collect();
        for (count, weight) in expr.coefficients_in(atom)? {
            if !self.powers.contains_key(&count) {
                self.powers.insert(count, value.powi(count.into())?.coefficients_in(self.w)?);
            }
            let opposite = self.powers[&count]
                .iter()
                .filter_map(|(turns, own)| Some((harmonics.get(&-turns)?.clone(), own.clone())));
            self.pairs.push((with_waves(&Expr::sum_of_products(&Vec::from_iter(opposite))?, self.phases)?, weight));
        }
        Ok(())
    }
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
