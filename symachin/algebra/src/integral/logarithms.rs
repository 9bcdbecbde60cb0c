//! The logarithms and arctangents of a rational function, all real and with no jumps but at its poles
//! (Bronstein, "Symbolic Integration I", chapter 2).

use super::search::{Found, Search};
use crate::expr::Builtin::{Abs, Atan, IfElse, Log};
use crate::expr::{Expr, Formula, Result};
use crate::fraction::{Pole, Univariate, common_divisor, inverted, quotient, reduced};
use crate::solve::{self, Case, Root};

pub(super) fn log_of_size(value: impl Into<Formula>) -> Formula {
    Log.at(Abs.at(value))
}

/// Of a fraction with a simple pole.
pub(super) fn integrate(search: &Search, numerator: &Univariate, pole: &Pole) -> Found {
    let (p, slope) = (&pole.poly, pole.poly.derivative()?);
    let weight = quotient(&numerator.coefficient(slope.length() - 1), &slope.lead())?;
    let rest = numerator.sub(&slope.scale(&weight)?)?;
    let logarithm = weight * log_of_size(&pole.base);
    let others = match p.coefficients() {
        _ if rest.is_zero() => Some(Expr::zero()),
        [c, b, a] => of_quadratic(search, a, b, c)?.map(|found| found.mul(&rest.lead())).transpose()?,
        _ => of_higher_degree(search, &rest, p)?,
    };
    others.map(|others| (logarithm + others).value()).transpose()
}

/// Of `1/(a x^2 + b x + c)`.
fn of_quadratic(search: &Search, a: &Expr, b: &Expr, c: &Expr) -> Found {
    let (discriminant, slope) = (reduced(&(b.to(2) - a * c * 4).value()?)?, (a * &search.x * 2 + b).value()?);
    search.setting.by_sign(&discriminant, |setting, sign| {
        let root = setting.some_root(&discriminant.scale(&sign.into())?, 2)?;
        let found = match sign {
            1 => log_of_size(&slope - &root) - log_of_size(&slope + &root),
            _ => Atan.at(quotient(&slope, &root)) * 2,
        };
        (found * inverted(&root)).value().map(Some)
    })
}

fn of_higher_degree(search: &Search, numerator: &Univariate, p: &Univariate) -> Found {
    let (stride, mut rest, mut found) = (p.stride(), numerator.clone(), Expr::zero());
    // A term for which a power of the variable can be the new one has a shorter form that way.
    for power in (0..numerator.length()).filter(|power| common_divisor(power + 1, stride) > 1) {
        let term = Univariate::monomial(&numerator.coefficient(power), power);
        let Some(own) = search.integrate(&term.at(&search.x)?.div(&p.at(&search.x)?)?)? else { continue };
        (rest, found) = (rest.sub(&term)?, found.add(&own)?);
    }
    if rest.is_zero() {
        return Ok(Some(found));
    }
    let Some(inverse) = p.derivative()?.inverse_modulo(p)? else { return Ok(None) };
    let residue = rest.mul(&inverse)?.divide(p)?.1;
    let others = match with_two_residues(search, &residue, p)? {
        Some(short) => Some(short),
        None => solve::roots(p, &search.setting)?.map(|cases| over_all_roots(search, &residue, &cases)).transpose()?,
    };
    others.map(|others| found.add(&others)).transpose()
}

/// The sum of `residue(r) log(x - r)`.
fn over_all_roots(search: &Search, residue: &Univariate, cases: &[Case]) -> Result<Expr> {
    let of_root = |root: &Root| {
        let [weight, turning] = residue.value_at(&root.value()?)?.modulo_roots()?.real_and_imaginary()?;
        let distance = search.x.sub(&root.real)?;
        let Some(imaginary) = &root.imaginary else { return (weight * log_of_size(distance)).value() };
        let norm = crate::fraction::canonical_circular_form(&(distance.to(2) + imaginary.to(2)).value()?)?;
        (weight * Log.at(norm) - turning * 2 * Atan.at(quotient(&distance, imaginary))).value()
    };
    let of_case = |case: &Case| case.roots.iter().map(of_root).sum::<Formula>().value();
    let [earlier @ .., last] = cases else { return Ok(Expr::zero()) };
    earlier
        .iter()
        .rev()
        .try_fold(of_case(last)?, |others, case| IfElse.call(&[case.condition.clone(), of_case(case)?, others]))
}

/// If the residues are the two roots of a quadratic, the roots of the pole are not needed: those with one residue
/// are the roots of a gcd, as Rothstein and Trager found.
fn with_two_residues(search: &Search, residue: &Univariate, p: &Univariate) -> Found {
    let square = residue.mul(residue)?.divide(p)?.1;
    let sum = quotient(&square.coefficient(residue.length() - 1), &residue.lead())?;
    let constant = square.sub(&residue.scale(&sum)?)?;
    if constant.length() > 1 || residue.length() < 2 {
        return Ok(None);
    }
    let (middle, discriminant) = ((&sum / 2).value()?, reduced(&(sum.to(2) / 4 + constant.lead()).value()?)?);
    search.setting.by_sign(&discriminant, |setting, sign| {
        let gap = setting.some_root(&discriminant.scale(&sign.into())?, 2)?;
        let factor =
            |offset: Expr| p.gcd(&residue.sub(&Univariate::monomial(&middle.add(&offset)?, 0))?)?.at(&search.x);
        let others = if sign > 0 {
            log_of_size(factor(gap.clone())) - log_of_size(factor(gap.neg()))
        } else {
            let parts = factor(gap.mul(&Expr::imaginary_unit())?)?.real_and_imaginary()?;
            let [real, imaginary] = parts.map(|part| Univariate::of(&part, &search.x, "integrate"));
            Formula::of(arctangents(search, &real?, &imaginary?))
        };
        (&middle * log_of_size(p.at(&search.x)) + gap * others).value().map(Some)
    })
}

/// Rioboo's form of `2 atan(a/b)`, in arctangents of polynomials.
fn arctangents(search: &Search, a: &Univariate, b: &Univariate) -> Result<Expr> {
    let twice = |poly: Univariate| Atan.at(poly.at(&search.x)) * 2;
    let (whole, rest) = a.divide(b)?;
    if rest.is_zero() {
        return twice(whole).value();
    }
    if a.length() < b.length() {
        return arctangents(search, &b.scale(&(-1).into())?, a);
    }
    // With `b d - a c = 1`.
    let d = b.inverse_modulo(a)?.ok_or(crate::expr::Error::DivisionByZero)?;
    let c = b.mul(&d)?.divide(a)?.0;
    (twice(a.mul(&d)?.add(&b.mul(&c)?)?) + arctangents(search, &d, &c)).value()
}
