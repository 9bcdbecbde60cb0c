//! Sums that are a known series: of `zeta`, or of an exponential, circular or binomial function with a polynomial
//! in its terms. A factor `k` in the terms is the operator `z d/dz` on the function.

use super::gosper::{Class, NormalForm};
use super::{Found, Range};
use crate::calculus::diff;
use crate::expr::Builtin::{Cos, Cosh, Exp, Gamma, Sin, Sinh, Zeta};
use crate::expr::{Expr, Formula, Rational, Result};
use crate::fraction::{Factors, inverted, quotient, reduced};

/// A function of a name `u`, where `z` is a multiple of `u^degree`.
struct Generating {
    function: Formula,
    at: Expr,
    degree: i64,
}

pub(super) fn sum(range: &Range<'_>, class: &Class) -> Found {
    match class.normal_form(range)? {
        _ if !class.wave.is_one() => Ok(None),
        Some(form) => hypergeometric(range, class, &form),
        None => dirichlet(range, class),
    }
}

/// Of `k^-s`, with signs or without.
fn dirichlet(range: &Range<'_>, class: &Class) -> Found {
    let (term, mut sum) = (class.value()?, Expr::zero());
    for (monomial, weight) in term.grouped_by(|atom| atom.contains(range.atom()))? {
        let (mut s, mut is_alternating) = (Expr::zero(), false);
        for (atom, count) in monomial.factors(0) {
            match atom.base_and_exponent() {
                (base, exponent) if base == range.k && !range.varies(&exponent) => {
                    s = (s - exponent * i64::from(count)).value()?
                }
                (base, exponent) if base.as_integer() == Some(-1) && exponent == range.k => is_alternating = true,
                _ => return Ok(None),
            }
        }
        if !range.is_infinite() || range.setting.required_sign(&(&s - i64::from(!is_alternating)).value()?)? <= 0 {
            return Ok(None);
        }
        let signs = if is_alternating { Formula::of(2).pow(-Formula::of(&s) + 1) - 1 } else { 1.into() };
        sum = (sum + weight * signs * Zeta.at(s)).value()?;
    }
    range.before_first(&term, &Expr::one())?.map(|extra| sum.sub(&extra)).transpose()
}

/// The lead, and the `c` of each factor `k + c`.
fn offsets(range: &Range<'_>, poly: &Expr) -> Result<Option<(Expr, Vec<Expr>)>> {
    let (Factors { mut constant, powers }, mut offsets) = (Factors::of(poly, range.atom())?, Vec::new());
    for (factor, count) in powers {
        let Some([offset, slope]) = factor.as_linear(range.atom())? else { return Ok(None) };
        constant = (constant * slope.to(i64::from(count))).value()?;
        offsets.extend(vec![quotient(&offset, &slope)?; count as usize]);
    }
    Ok(Some((constant, offsets)))
}

fn hypergeometric(range: &Range<'_>, class: &Class, form: &NormalForm) -> Found {
    let (Some((top, upper)), Some((bottom, mut lower))) = (offsets(range, &form.above)?, offsets(range, &form.below)?)
    else {
        return Ok(None);
    };
    // The series starts where a factorial below the line does.
    let steps = |offset: &Expr| range.first.add(offset).ok()?.as_integer().map(|own| own - 1);
    let Some((place, steps)) =
        lower.iter().map(steps).enumerate().filter_map(|(place, own)| Some((place, own?))).min_by_key(|own| own.1)
    else {
        return Ok(None);
    };
    let start = (-Formula::of(lower.remove(place)) + 1).value()?;
    let [upper, lower] = [upper, lower].map(|all| all.iter().map(|own| own.add(&start)).collect::<Result<Vec<_>>>());
    let (upper, lower, z, u) = (upper?, lower?, quotient(&top, &bottom)?, Expr::wildcard(" generating"));
    let ends = upper.iter().any(|own| (own + &range.last - &start).value().is_ok_and(|gap| gap.is_zero()));
    let polynomial = range.polynomial(&form.polynomial)?.shifted(&start)?;
    if !(range.is_infinite() || ends) || steps.abs() > super::rational::MOST_SHIFT {
        return Ok(None);
    }
    let setting = &range.setting;
    let Generating { function, at, degree } = match (&upper[..], &lower[..]) {
        ([], []) => Generating { function: Exp.at(&u), at: z, degree: 1 },
        ([a], []) if ends || setting.required_sign(&(-z.to(2) + 1).value()?)? > 0 => {
            Generating { function: (-Formula::of(&u) + 1).pow(a.neg()), at: z, degree: 1 }
        }
        ([], [b]) if [1, 3].map(|halves| Some(Rational::ratio(halves, 2))).contains(&b.as_number()) => {
            let sign = setting.weak_sign(&z)?.map_or_else(|| setting.required_sign(&z), Ok)?;
            let [even, odd] = if sign > 0 { [Cosh, Sinh] } else { [Cos, Sin] };
            let function = if b.as_number() == Some(Rational::HALF) { even.at(&u) } else { odd.at(&u) / &u };
            Generating { function, at: setting.some_root(&z.scale(&(4 * sign).into())?, 2)?, degree: 2 }
        }
        // Gauss's sum, which for a series that ends is that of Chu and Vandermonde.
        ([a, b], [c]) if z.is_one() && polynomial.length() == 1 && ends => {
            let function = Gamma.at(c) * Gamma.at(c - a - b) / Gamma.at(c - a) / Gamma.at(c - b);
            Generating { function, at: z, degree: 1 }
        }
        _ => return Ok(None),
    };
    let (mut function, mut sum) = (function.value()?, Expr::zero());
    for coefficient in polynomial.coefficients() {
        sum = (sum + coefficient * &function).value()?;
        function = (diff(&function, &u, 1, range.known)? * &u / degree).value()?;
    }
    // Terms before the first one may have no value as they are written, so they come from the ratio.
    let ratio = (&form.above * inverted(&form.below)).value()?;
    let (mut coefficient, mut skipped) = (Expr::one(), Expr::zero());
    for step in 0..steps {
        skipped = (skipped + &coefficient * polynomial.value_at(&step.into())).value()?;
        coefficient = reduced(&(coefficient * range.at(&ratio, &start + step)).value()?)?;
    }
    let Some(extra) = (if steps < 0 { range.before_first(&class.value()?, &start)? } else { Some(Expr::zero()) })
    else {
        return Ok(None);
    };
    let scale = quotient(&range.at(&form.rest, &start + steps.max(0))?, &coefficient)?;
    ((sum.with(&u.atoms()[0], &at)? - skipped) * scale - extra).value().map(Some)
}
