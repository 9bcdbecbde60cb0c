//! The gamma function and those that are made of it.

use symachin_kernel::{ball, meter};

use super::Bounds;
use super::Builtin::{Binomial, Factorial, Gamma, Polygamma};
use super::row::successor;
use crate::expr::{Error, Expr, Float, Notation, Rational, Result, Row};
use crate::special;

pub static GAMMA: Row = Row {
    name: "gamma",
    summary: "The gamma function; exact at whole and half numbers.",
    exact: |a| gamma(&a[0]),
    derivative: Some(|a, _| Gamma.call(a)?.mul(&digamma(&a[0])?)),
    bounds: Bounds::Unary(ball::gamma::gamma),
    float: Float::Unary(special::gamma),
    notation: Notation::Named("Γ"),
    ..Row::USUAL
};

pub static POLYGAMMA: Row = Row {
    name: "polygamma",
    parameters: &["n", "x"],
    summary: "Derivative number `n + 1` of `log(gamma(x))`, for a whole `n`.",
    exact: polygamma,
    derivative: Some(polygamma_slope),
    bounds: Bounds::Binary(ball::gamma::polygamma),
    float: Float::Binary(special::polygamma),
    ..Row::USUAL
};

pub static FACTORIAL: Row = Row {
    name: "factorial",
    parameters: &["n"],
    summary: "The factorial, `gamma(n + 1)`.",
    exact: |a| factorial(&a[0]),
    derivative: Some(|a, _| Factorial.call(a)?.mul(&digamma(&successor(&a[0])?)?)),
    opened: Some(|a| Gamma.of(&successor(&a[0])?)),
    bounds: Bounds::Unary(|n| ball::gamma::gamma(&(n + 1))),
    notation: Notation::Fenced("", "!"),
    ..Row::USUAL
};

pub static BINOMIAL: Row = Row {
    name: "binomial",
    parameters: &["n", "k"],
    summary: "The binomial coefficient.",
    exact: |a| binomial(&a[0], &a[1]),
    derivative: Some(binomial_slope),
    bounds: Bounds::Binary(ball::gamma::binomial),
    float: Float::Binary(special::binomial),
    ..Row::USUAL
};

fn digamma(x: &Expr) -> Result<Expr> {
    Polygamma.call(&[Expr::zero(), x.clone()])
}

fn polygamma_slope(arguments: &[Expr], index: usize) -> Result<Expr> {
    if index == 0 {
        return Err(Error::invalid("`polygamma` has no derivative by its order"));
    }
    Polygamma.call(&[successor(&arguments[0])?, arguments[1].clone()])
}

fn binomial_slope(arguments: &[Expr], index: usize) -> Result<Expr> {
    let of_rest = digamma(&successor(&arguments[0].sub(&arguments[1])?)?)?;
    let of_own = digamma(&successor(&arguments[index])?)?;
    let relative = if index == 0 { of_own.sub(&of_rest)? } else { of_rest.sub(&of_own)? };
    Binomial.call(arguments)?.mul(&relative)
}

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

fn factorial(n: &Expr) -> Result<Option<Expr>> {
    match n.as_number() {
        Some(number) if number.is_integer() && number.is_negative() => {
            Err(Factorial.undefined_at(std::slice::from_ref(n)))
        }
        Some(number) => gamma(&(&number + &Rational::ONE).into()),
        None => Ok(None),
    }
}

fn gamma(x: &Expr) -> Result<Option<Expr>> {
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

fn polygamma(both: &[Expr]) -> Result<Option<Expr>> {
    let is_bad_order = both[0].as_number().is_some_and(|n| !n.is_integer() || n.is_negative());
    let is_pole = both[1].as_number().is_some_and(|x| x.is_integer() && !x.is_positive());
    if is_bad_order || is_pole { Err(Polygamma.undefined_at(both)) } else { Ok(None) }
}

/// For a whole `k` it is `n (n - 1) ... (n - k + 1) / k!` at every `n`, and 0 below 0.
/// Taking `n - k` for `k` needs a whole `n` from 0 up.
fn binomial(n: &Expr, k: &Expr) -> Result<Option<Expr>> {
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
