//! Exact values of the functions of whole numbers.

use super::Builtin::{Binomial, Factorial, Floor, Gamma, Polygamma};
use crate::error::{Error, Result};
use crate::expr::Expr;
use crate::meter;
use crate::number::Rational;

/// The longest product of a symbolic `binomial` that is multiplied out.
const LONGEST_EXPANSION: i64 = 64;

/// `first * (first + 1) * ...` with `count` factors.
fn rising(first: &Rational, count: &Rational) -> Result<Rational> {
    fn by_halves(first: &Rational, count: i64) -> Rational {
        match count {
            0 => Rational::ONE,
            1 => first.clone(),
            _ => &by_halves(first, count / 2) * &by_halves(&(first + &(count / 2).into()), count - count / 2),
        }
    }
    let size = count.to_f64();
    meter::afford_bits(size * (first.height_log2().max((size + 4.0).log2() - 1.4)))?;
    meter::spend(10 * size as u64)?;
    Ok(by_halves(first, size as i64))
}

pub fn factorial(n: &Expr) -> Result<Option<Expr>> {
    match n.as_number() {
        Some(number) if number.is_integer() && number.is_negative() => {
            Err(Factorial.undefined_at(std::slice::from_ref(n)))
        }
        Some(number) => gamma(&(&number + &Rational::ONE).into()),
        None => Ok(None),
    }
}

pub fn gamma(x: &Expr) -> Result<Option<Expr>> {
    let Some(number) = x.as_number().filter(|number| (number + number).is_integer()) else { return Ok(None) };
    let steps = number.floor();
    let value = match (number.is_integer(), number.is_positive()) {
        (true, true) => return Ok(Some(rising(&Rational::ONE, &(&steps - &Rational::ONE))?.into())),
        (true, false) => return Err(Gamma.undefined_at(std::slice::from_ref(x))),
        (false, true) => rising(&Rational::HALF, &steps)?,
        (false, false) => rising(&number, &-&steps)?.inverse()?,
    };
    Expr::pi().sqrt()?.scale(&value).map(Some)
}

pub fn polygamma(both: &[Expr]) -> Result<Option<Expr>> {
    let is_bad_order = both[0].as_number().is_some_and(|n| !n.is_integer() || n.is_negative());
    let is_pole = both[1].as_number().is_some_and(|x| x.is_integer() && !x.is_positive());
    if is_bad_order || is_pole { Err(Polygamma.undefined_at(both)) } else { Ok(None) }
}

pub fn binomial(n: &Expr, k: &Expr) -> Result<Option<Expr>> {
    let Some(mut count) = k.as_number().filter(Rational::is_integer) else {
        let is_pole = k.as_number().is_some() && n.as_number().is_some_and(|n| n.is_integer() && n.is_negative());
        return if is_pole { Err(Binomial.undefined_at(&[n.clone(), k.clone()])) } else { Ok(None) };
    };
    let top = n.as_number();
    if let Some(top) = top.as_ref().filter(|top| top.is_integer() && !top.is_negative()) {
        count = (top - &count).min(count);
    }
    let falling = match (top, count.to_i64()) {
        _ if count.is_negative() => return Ok(Some(Expr::zero())),
        (Some(top), _) => rising(&(&(&top - &count) + &Rational::ONE), &count)?.into(),
        (None, Some(count @ ..=LONGEST_EXPANSION)) => {
            Expr::product(&(0..count).map(|i| n.sub(&i.into())).collect::<Result<Vec<_>>>()?)?
        }
        _ => return Ok(None),
    };
    falling.scale(&rising(&Rational::ONE, &count)?.inverse()?).map(Some)
}

pub fn floor(x: &Expr) -> Result<Option<Expr>> {
    let whole = Expr::from(x.constant_term().floor());
    if x.atoms().is_empty() {
        return Ok(Some(whole));
    }
    if !whole.is_zero() {
        return Floor.of(&x.sub(&whole)?)?.add(&whole).map(Some);
    }
    Ok(x.constant_floor().map(Expr::from))
}

pub fn modulo(a: &Expr, b: &Expr) -> Result<Option<Expr>> {
    if b.is_zero() {
        return Err(Error::DivisionByZero);
    }
    let times = Floor.of(&a.div(b)?)?;
    times.atoms().is_empty().then(|| a.sub(&b.mul(&times)?)).transpose()
}

/// With B(1) = -1/2, by the Akiyama-Tanigawa triangle.
pub fn bernoulli_number(n: u64) -> Result<Rational> {
    let mut row: Vec<Rational> = Vec::new();
    for m in 0..=n as i64 {
        meter::spend(40 * m as u64)?;
        row.push(Rational::ratio(1, m + 1));
        for j in (1..row.len()).rev() {
            row[j - 1] = &(&row[j - 1] - &row[j]) * &(j as i64).into();
        }
    }
    Ok(if n == 1 { -&row[0] } else { row.swap_remove(0) })
}
