//! Sums of rational functions times exponentials, roots and other powers of rational functions.

use std::collections::BTreeMap;

use super::hermite::{Growth, Reduction};
use super::logarithms;
use super::radical::Radical;
use super::search::{Found, Search};
use crate::expr::Builtin::{Ei, Erf, Erfi, Exp};
use crate::expr::{Expr, Formula, Kind, Result};
use crate::fraction::{Univariate, inverted, quotient, reduced};

pub(super) fn integrate(search: &Search, integrand: &Expr) -> Found {
    let Some(classes) = classes(search, integrand)? else { return Ok(None) };
    let mut sum = Expr::zero();
    for (factor, rational) in classes {
        let Some(found) = of_class(search, &factor, &rational)? else { return Ok(None) };
        sum = sum.add(&found)?;
    }
    Ok(Some(sum))
}

/// Products that are not rational, with their rational coefficients. Powers that differ by a whole number count as one,
/// the lowest. `None` if a denominator is not rational.
pub(super) fn classes(search: &Search, expr: &Expr) -> Result<Option<Vec<(Expr, Expr)>>> {
    let mut classes = BTreeMap::<Vec<(Expr, Expr)>, Vec<(Vec<i64>, Expr)>>::new();
    for (monomial, coefficient) in expr.grouped_by(|atom| !atom.is_rational_in(search.atom()))? {
        let (mut key, mut wholes) = (Vec::new(), Vec::new());
        for (atom, count) in monomial.factors(0) {
            let (base, exponent) = atom.base_and_exponent();
            if matches!(atom.kind(), Kind::Sum(_)) {
                return Ok(None);
            }
            let exponent = exponent.scale(&i64::from(count).into())?;
            let whole =
                exponent.constant_term().floor().to_i64().filter(|_| base.is_rational_in(search.atom())).unwrap_or(0);
            key.push((base, exponent.sub(&whole.into())?));
            wholes.push(whole);
        }
        classes.entry(key).or_default().push((wholes, coefficient));
    }
    type Member = (Vec<i64>, Expr);
    let class = |(key, members): (Vec<(Expr, Expr)>, Vec<Member>)| {
        let lowest =
            Vec::from_iter((0..key.len()).map(|place| members.iter().map(|own| own.0[place]).min().unwrap_or(0)));
        let factor = key.iter().zip(&lowest).map(|((base, exponent), &whole)| base.to(exponent + whole));
        let term = |(wholes, coefficient): &(Vec<i64>, Expr)| {
            coefficient
                * (0..key.len()).map(|place| key[place].0.to(wholes[place] - lowest[place])).product::<Formula>()
        };
        Ok((factor.product::<Formula>().value()?, members.iter().map(term).sum::<Formula>().value()?))
    };
    classes.into_iter().map(class).collect::<Result<_>>().map(Some)
}

/// The logarithmic derivative of a product, if that is rational.
pub(super) fn growth_of(search: &Search, product: &Expr) -> Found {
    let mut sum = Expr::zero();
    for (atom, count) in product.factors(0).filter(|factor| factor.0.contains(search.atom())) {
        let growth = match (atom.kind(), atom.argument_of(Exp)) {
            (_, Some(exponent)) => Some(search.slope(exponent)?),
            (Kind::Power { base, exponent }, _) if !search.varies(base) => {
                Some((crate::expr::Builtin::Log.at(base) * search.slope(exponent)).value()?)
            }
            (Kind::Power { base, exponent }, _) if !search.varies(exponent) => {
                match classes(search, base)?.as_deref() {
                    Some([(factor, rational)]) => {
                        let of_rational = quotient(&search.slope(rational)?, rational)?;
                        growth_of(search, factor)?.map(|own| ((own + of_rational) * exponent).value()).transpose()?
                    }
                    _ => None,
                }
            }
            _ => Radical::of(search, &Expr::from_atom(atom.clone()))?
                .map(|radical| radical.growth(search))
                .transpose()?,
        };
        let Some(growth) = growth.filter(|own| own.is_rational_in(search.atom())) else { return Ok(None) };
        sum = (sum + growth * i64::from(count)).value()?;
    }
    reduced(&sum).map(Some)
}

fn of_class(search: &Search, factor: &Expr, rational: &Expr) -> Found {
    if factor.is_one() {
        return of_rational(search, rational);
    }
    if let Some(radical) = Radical::of(search, factor)? {
        return radical.integrate(search, rational);
    }
    let Some(growth) = growth_of(search, factor)? else { return Ok(None) };
    if growth.is_zero() {
        return of_rational(search, rational)?.map(|found| found.mul(factor)).transpose();
    }
    let Some(reduction) = Growth::new(search, &growth)?.reduce(search, rational)? else { return Ok(None) };
    let special =
        if reduction.is_complete() { Some(Expr::zero()) } else { special_part(search, factor, &growth, &reduction)? };
    special.map(|special| (&reduction.exact * factor + special).value()).transpose()
}

pub(super) fn of_rational(search: &Search, rational: &Expr) -> Found {
    let Some(reduction) = Growth::new(search, &Expr::zero())?.reduce(search, rational)? else { return Ok(None) };
    let mut sum = reduction.exact;
    for (numerator, pole) in &reduction.fractions {
        let Some(found) = logarithms::integrate(search, numerator, pole)? else { return Ok(None) };
        sum = sum.add(&found)?;
    }
    Ok(Some(sum))
}

/// `Ei` for a simple pole times the exponential of a linear function, and `erf` for that of a quadratic one.
fn special_part(search: &Search, factor: &Expr, growth: &Expr, reduction: &Reduction) -> Found {
    let Some([rate, curvature]) = growth.as_linear(search.atom())? else { return Ok(None) };
    let at = |x: &Expr| factor.with(search.atom(), x);
    if !curvature.is_zero() {
        if !reduction.fractions.is_empty() {
            return Ok(None);
        }
        let peak = quotient(&rate.neg(), &curvature)?;
        return search.setting.by_sign(&curvature, |setting, sign| {
            let width = setting.some_root(&(&curvature * sign / 2).value()?, 2)?;
            let function = if sign > 0 { Erfi } else { Erf }.at(reduced(&((&search.x - &peak) * &width).value()?));
            (reduction.polynomial.lead() * at(&peak) * Expr::pi().sqrt() * inverted(&width) / 2 * function)
                .value()
                .map(Some)
        });
    }
    let mut terms = Vec::new();
    for (numerator, pole) in &reduction.fractions {
        let Some(roots) = real_roots(search, &pole.poly)? else { return Ok(None) };
        for root in roots {
            let residue = quotient(&numerator.value_at(&root)?, &pole.poly.derivative()?.value_at(&root)?)?;
            terms.push(residue * at(&root) * Ei.at(&rate * (&search.x - &root)));
        }
    }
    terms.into_iter().sum::<Formula>().value().map(Some)
}

/// If all are real.
pub(super) fn real_roots(search: &Search, poly: &Univariate) -> Result<Option<Vec<Expr>>> {
    Ok(match crate::solve::roots(poly, &search.setting)?.as_deref() {
        Some([only]) => only.roots.iter().map(|root| root.imaginary.is_none().then(|| root.real.clone())).collect(),
        _ => None,
    })
}
