//! Fractions whose denominators are kept in irreducible factors, so that cancelling needs no gcd.

use super::factor::factored;
use super::{Generators, Together};
use crate::expr::{Atom, Error, Expr, Formula, Kind, Rational, Result};

/// One numerator over the denominators that it has, less those that divide it. It is 0 if the terms cancel.
pub fn reduced(expr: &Expr) -> Result<Expr> {
    let is_cleared = |atom: &Atom| match atom.kind() {
        Kind::Sum(_) => true,
        Kind::Power { base, .. } => base.as_atom().is_none() && !base.atoms().is_empty(),
        _ => false,
    };
    if expr.term_count() <= 1 || !expr.atoms().iter().any(is_cleared) {
        return Ok(expr.clone());
    }
    let (numerator, below) = Together::default().fraction(expr)?;
    if numerator.is_zero() || below.is_empty() {
        return Ok(numerator);
    }
    let generators = Generators::new(&Vec::from_iter(below.iter().map(|own| &own.0).chain([&numerator])))?;
    let (term, mut above) = generators.poly(&numerator)?.split_common_term()?;
    let mut factors = vec![Expr::settle(term)?];
    for (base, mut exponent) in below {
        let (own_term, divisor) = generators.poly(&base)?.split_common_term()?;
        while exponent > 0
            && divisor.len() > 1
            && let Some(quotient) = above.divide_exactly(&divisor)?
        {
            (above, exponent) = (quotient, exponent - 1);
            factors.push(Expr::settle(own_term.pow(-1)?)?);
        }
        factors.push(base.powi((-exponent).into())?);
    }
    factors.push(Expr::settle(above)?);
    Expr::product(&factors)
}

/// `1/expr`, with each irreducible factor a denominator of its own, and square roots of numbers taken above the line.
pub fn inverted(expr: &Expr) -> Result<Expr> {
    if expr.term_count() <= 1 {
        return expr.powi(-1);
    }
    if expr.has_imaginary_unit() {
        let conjugate = expr.conjugate()?;
        return reduced(&conjugate.mul(&inverted(&reduced(&expr.mul(&conjugate)?)?)?)?);
    }
    let product = factored(expr)?;
    if product.term.is_zero() {
        return Err(Error::DivisionByZero);
    }
    let of_factor = |(base, exponent): &(Expr, i32)| match conjugate(base)? {
        Some(other) if *exponent > 0 => {
            (Formula::of(inverted(&base.mul(&other)?)) * other).pow(i64::from(*exponent)).value()
        }
        _ => base.powi(-i64::from(*exponent)),
    };
    (product.term.to(-1) * product.powers.iter().map(of_factor).product::<Formula>()).value()
}

/// Of a constant, with the sign of a square root turned, unless that makes it 0.
fn conjugate(sum: &Expr) -> Result<Option<Expr>> {
    let is_square_root = |atom: &&Atom| matches!(atom.kind(), Kind::Power { exponent, .. } if exponent.as_number() == Some(Rational::HALF));
    if !sum.is_constant() || !sum.atoms().iter().all(|atom| is_square_root(&atom)) {
        return Ok(None);
    }
    let Some(root) = sum.atoms().iter().max_by_key(|atom| atom.depth()) else { return Ok(None) };
    let other = sum.with(root, &Expr::from_atom(root.clone()).neg())?;
    Ok(other.constant_sign().is_some_and(|sign| sign != 0).then_some(other))
}

pub fn quotient(above: &Expr, below: &Expr) -> Result<Expr> {
    reduced(&above.mul(&inverted(below)?)?)
}
