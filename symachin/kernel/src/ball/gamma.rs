//! The gamma function of balls, its logarithmic derivatives, and binomial coefficients
//! (NIST Digital Library of Mathematical Functions, 5.5, 5.11 and 5.15).

use dashu_int::IBig;

use super::bernoulli::TangentNumbers;
use super::complex::Complex;
use super::elementary::{SineAndCosine, exp, log, sin_and_cos};
use super::{Ball, Bound, GUARD_BITS, afford, hurwitz, pi};
use crate::error::{Error, Limit, Result};
use crate::meter;

/// Whether it is too wide for any of these functions to say something of use.
fn is_wide(x: &Ball) -> bool {
    !x.radius.is_below(&Bound::two_to(-2))
}

fn is_right_of_half(x: &Ball) -> bool {
    x.to_f64() >= 0.5
}

fn require_no_pole(x: &Ball) -> Result<()> {
    if !is_right_of_half(x) && x.as_whole()?.is_some() { Err(Error::OutsideDomain) } else { Ok(()) }
}

/// Of `pi x`, with all digits of the sine near its zeros.
fn half_turns(x: &Ball) -> Result<SineAndCosine> {
    let whole = x.nearest_whole()?;
    let sign = if &whole % 2 == 0 { 1 } else { -1 };
    let SineAndCosine { sin, cos } = sin_and_cos(&((x - Ball::whole(whole, x.precision)) * pi(x.precision)?))?;
    Ok(SineAndCosine { sin: sin * sign, cos: cos * sign })
}

pub fn gamma(x: &Ball) -> Result<Ball> {
    if is_wide(x) {
        return Ok(Ball::UNKNOWN);
    }
    require_no_pole(x)?;
    let finer = x.with_more_bits(GUARD_BITS);
    let value = if is_right_of_half(x) { to_the_right(&finer)? } else { reciprocal(&finer)?.inverse() };
    Ok(value.with_precision(x.precision))
}

/// `1/gamma(x)`, which has no poles. To the left it is `gamma(1 - x) sin(pi x) / pi`.
fn reciprocal(x: &Ball) -> Result<Ball> {
    if is_wide(x) {
        return Ok(Ball::UNKNOWN);
    }
    if is_right_of_half(x) {
        return Ok(to_the_right(x)?.inverse());
    }
    Ok(to_the_right(&(-x + 1))? * half_turns(x)?.sin / pi(x.precision)?)
}

/// `gamma(x + 1) = x gamma(x)` leads to where Stirling's series reaches the precision.
fn to_the_right(x: &Ball) -> Result<Ball> {
    // The logarithm has more bits before the point than the argument, and needs as many after it.
    let precision = x.precision + x.whole_bits().clamp(0, x.precision as i64) as usize;
    let (mut z, mut steps) = (x.with_precision(precision), Ball::from(1));
    for _ in 0..((precision / 3) as f64 - x.to_f64()).max(0.0) as usize {
        afford(2, precision)?;
        steps = steps * &z;
        z = z + 1;
    }
    Ok(exp(&stirling(&z)?)? / steps)
}

/// `log(gamma(z))` is `(z - 1/2) log z - z + log(2 pi)/2` plus the sum of `B(2k) / (2k (2k - 1) z^(2k - 1))`.
/// For a positive z the rest is below the next term.
fn stirling(z: &Ball) -> Result<Ball> {
    let precision = z.precision;
    let mut sum = ((z * 2 - 1) * log(z)? + log(&(pi(precision)? * 2))?) / 2 - z;
    let (mut power, step) = (z.inverse(), z.square().inverse());
    let mut tangents = TangentNumbers::default();
    for k in 1.. {
        afford(6, precision)?;
        let term = tangents.next_weight(precision)? * &power / (2 * k - 1);
        if term.is_negligible_beside(&sum) {
            return Ok(sum.widened(&term.most()));
        }
        sum = sum + term;
        power = power * &step;
    }
    unreachable!("the terms fall")
}

/// Derivative number `order + 1` of `log(gamma(x))`. The order must be known to be a whole number.
pub fn polygamma(order: &Ball, x: &Ball) -> Result<Ball> {
    let Some(order) = order.as_whole()? else {
        let may_be_whole = (order - Ball::whole(order.nearest_whole()?, order.precision)).sign().is_none();
        return if may_be_whole { Ok(Ball::UNKNOWN) } else { Err(Error::OutsideDomain) };
    };
    if order < IBig::ZERO {
        return Err(Error::OutsideDomain);
    }
    let order = i64::from(i32::try_from(order).map_err(|_| Error::TooLarge)?);
    if x.sign() != Some(1) && is_wide(x) {
        return Ok(Ball::UNKNOWN);
    }
    require_no_pole(x)?;
    let finer = x.with_more_bits(GUARD_BITS);
    let sign = if order % 2 == 0 { -1 } else { 1 };
    let factorial = gamma(&Ball::from(order + 1).with_precision(finer.precision))?;
    Ok((zeta(order + 1, &finer)? * factorial * sign).with_precision(x.precision))
}

/// The sum of `(x + k)^-s` over k from 0, on either side of zero.
fn zeta(s: i64, x: &Ball) -> Result<Ball> {
    let to_the_right = |a: Ball| Ok::<_, Error>(hurwitz::zeta(2 * s, &Complex::real(a))?.re);
    if x.sign() == Some(1) {
        return to_the_right(x.clone());
    }
    // With x = part - count, the terms left of zero are those of the sum from 1 - part, less those from 1 - x.
    let nearest = x.nearest_whole()?;
    let offset = x - Ball::whole(nearest, x.precision);
    let (part, mirrored) = if offset.leans_negative() { (&offset + 1, -offset) } else { (offset.clone(), -offset + 1) };
    let left = to_the_right(mirrored)? - to_the_right(-x + 1)?;
    Ok(to_the_right(part)? + left * if s % 2 == 0 { 1 } else { -1 })
}

/// For a whole `k` it is a polynomial in `n`, and 0 if `k` is negative. Otherwise it is a quotient of gamma functions.
pub fn binomial(n: &Ball, k: &Ball) -> Result<Ball> {
    let precision = n.precision.max(k.precision);
    meter::check(Limit::Bits, k.whole_bits().max(0) as u64)?;
    let (n, k) = (n.with_precision(precision + GUARD_BITS), k.with_precision(precision + GUARD_BITS));
    let value = match k.as_whole()? {
        _ if !n.is_known() => Ball::UNKNOWN,
        Some(count) if count < IBig::ZERO => 0.into(),
        // Negating the upper argument avoids its poles: it is (-1)^k binomial(k - n - 1, k).
        Some(count) if n.to_f64() < -0.5 => {
            let sign = if count % 2 == 0 { 1 } else { -1 };
            gamma(&(&k - &n))? * reciprocal(&(&k + 1))? * reciprocal(&-&n)? * sign
        }
        // At a pole of the numerator, only a whole k has a value.
        None if require_no_pole(&(&n + 1)).is_err() && half_turns(&k)?.sin.sign().is_none() => Ball::UNKNOWN,
        _ => gamma(&(&n + 1))? * reciprocal(&(&k + 1))? * reciprocal(&(&n - &k + 1))?,
    };
    Ok(value.with_precision(precision))
}
