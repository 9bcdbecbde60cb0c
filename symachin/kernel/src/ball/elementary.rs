//! Exponentials, logarithms and trigonometric functions of balls.
//!
//! Each is found at the midpoint, by a Taylor series after its argument has been made small (Brent and Zimmermann,
//! "Modern Computer Arithmetic", chapter 4), and then widened by a bound on its slope times the radius.

use dashu_int::IBig;

use super::constants::{log_two, pi};
use super::{Ball, Bound, GUARD_BITS, afford};
use crate::error::{Error, Result};

/// An argument with more bits before the point is not reduced: that would take as many bits of a constant.
const MOST_WHOLE_BITS: i64 = 1 << 20;

/// The sum of a series from its first term. `next` makes term number `k` from the one before, and from
/// `falling_from` on each must be at most half of that in size. The rest is then at most the last term taken.
pub(super) fn series(first: Ball, falling_from: i64, mut next: impl FnMut(&Ball, i64) -> Result<Ball>) -> Result<Ball> {
    let (mut sum, mut term) = (first.clone(), first);
    let mut k = 0;
    while k < falling_from || !term.is_negligible_beside(&sum) {
        afford(3, sum.precision)?;
        k += 1;
        term = next(&term, k)?;
        sum = sum + &term;
    }
    Ok(sum.widened(&term.most()))
}

/// How often to halve an argument, so that the halvings and the terms of the series are about as many.
fn halvings(x: &Ball) -> usize {
    (x.whole_bits() + 2 + x.precision.isqrt() as i64 / 2).max(0) as usize
}

fn has_small_radius(x: &Ball) -> bool {
    x.radius.is_below(&Bound::two_to(-1))
}

/// The nearest multiple of a constant, as their number, and what is left.
fn reduced(x: &Ball, constant: impl Fn(usize) -> Result<Ball>) -> Result<(IBig, Ball)> {
    if x.whole_bits() < 0 {
        return Ok((IBig::ZERO, x.clone()));
    }
    if x.whole_bits() > MOST_WHOLE_BITS {
        return Err(Error::TooLarge);
    }
    let precision = x.precision + x.whole_bits() as usize;
    let constant = constant(precision)?;
    let count = (x / &constant).nearest_whole()?;
    let rest = x - constant * Ball::whole(count.clone(), precision);
    Ok((count, rest.with_precision(x.precision)))
}

/// `exp(x) - 1` for a small ball of size at most 1. Doubling the argument turns `u` into `u (u + 2)`.
fn small_exp_minus_one(x: &Ball) -> Result<Ball> {
    let halvings = halvings(x).max(2);
    let small = x.with_more_bits(halvings).times_two_to(-(halvings as i64));
    let mut value = series(small.clone(), 0, |term, k| Ok(term * &small / (k + 1)))?;
    for _ in 0..halvings {
        afford(2, value.precision)?;
        value = &value * (&value + 2);
    }
    Ok(value)
}

pub fn exp(x: &Ball) -> Result<Ball> {
    if x.sign() == Some(-1) && (x.whole_bits() > MOST_WHOLE_BITS || !has_small_radius(x)) {
        // It is below 2^x, and so below 2 to the power of minus any power of two under the size of x.
        let whole_bits = super::gap(x.least().exponent(), &IBig::ONE).min(MOST_WHOLE_BITS);
        let exponent = usize::try_from(whole_bits).map_or(IBig::ZERO, |bits| -(IBig::ONE << bits));
        return Ok(Ball::around_zero(Bound::two_to(exponent), x.precision));
    }
    if x.whole_bits() > MOST_WHOLE_BITS && x.sign() == Some(1) {
        return Err(Error::TooLarge);
    }
    if !has_small_radius(x) {
        return Ok(Ball::UNKNOWN);
    }
    let (twos, rest) = reduced(&x.midpoint().with_more_bits(GUARD_BITS), log_two)?;
    let value = (small_exp_minus_one(&rest)? + 1).times_two_to(twos);
    // For a radius r below 1/2, exp(r) - 1 is below 2r.
    Ok(value.widened(&value.most().mul(&x.radius).times_two_to(1)).with_precision(x.precision))
}

/// With all its digits near zero.
pub fn exp_minus_one(x: &Ball) -> Result<Ball> {
    if x.is_smaller_than_two_to(-1) { Ok(small_exp_minus_one(x)?.with_precision(x.precision)) } else { Ok(exp(x)? - 1) }
}

/// `z + s z^3/3 + s^2 z^5/5 + ...`: atanh for the sign 1, and atan for -1. `z` is at most 1/2 in size.
fn arc_series(z: &Ball, sign: i64) -> Result<Ball> {
    let ratio = z.square() * sign;
    series(z.clone(), 0, |term, k| Ok(term * &ratio * (2 * k - 1) / (2 * k + 1)))
}

/// `log(1 + x)` for a small ball from -1/2 to 1/2. Taking the root of `1 + x` turns `x` into `x / (1 + sqrt(1 + x))`.
fn small_log_one_plus(x: &Ball) -> Result<Ball> {
    let roots = halvings(x) / 2;
    let mut small = x.with_more_bits(GUARD_BITS + roots);
    for _ in 0..roots {
        small = &small / ((&small + 1).sqrt()? + 1);
    }
    Ok(arc_series(&(&small / (&small + 2)), 1)?.times_two_to(roots + 1))
}

pub fn log(x: &Ball) -> Result<Ball> {
    match x.sign() {
        Some(1) => {}
        Some(_) => return Err(Error::OutsideDomain),
        None => return Ok(Ball::UNKNOWN),
    }
    // The power of two that leaves a factor from 2/3 to 4/3.
    let midpoint = x.midpoint().with_more_bits(GUARD_BITS);
    let twos = (&midpoint * 3).top() - 2;
    let of_factor = small_log_one_plus(&(midpoint.times_two_to(-&twos) - 1))?;
    let value = of_factor + log_two(midpoint.precision)? * Ball::whole(twos, midpoint.precision);
    Ok(value.widened(&x.radius.div(&x.least())).with_precision(x.precision))
}

/// With all its digits near zero.
pub fn log_one_plus(x: &Ball) -> Result<Ball> {
    if x.is_smaller_than_two_to(-2) { Ok(small_log_one_plus(x)?.with_precision(x.precision)) } else { log(&(x + 1)) }
}

pub struct SineAndCosine {
    pub sin: Ball,
    pub cos: Ball,
}

pub fn sin_and_cos(x: &Ball) -> Result<SineAndCosine> {
    if !has_small_radius(x) {
        let any = if x.is_known() { Ball::around_zero(Bound::two_to(0), x.precision) } else { Ball::UNKNOWN };
        return Ok(SineAndCosine { sin: any.clone(), cos: any });
    }
    let (quarters, rest) = reduced(&x.midpoint().with_more_bits(GUARD_BITS), |bits| Ok(pi(bits)?.times_two_to(-1)))?;
    let halvings = (halvings(&rest) / 2).max(1);
    let small = rest.with_more_bits(2 * halvings).times_two_to(-(halvings as i64));
    let ratio = -small.square();
    let mut sin = series(small, 0, |term, k| Ok(term * &ratio / (2 * k * (2 * k + 1))))?;
    let mut cos = (-sin.square() + 1).sqrt()?;
    for _ in 0..halvings {
        afford(3, sin.precision)?;
        (sin, cos) = (&sin * cos * 2, -sin.square() * 2 + 1);
    }
    for _ in 0..(quarters % 4 + 4) % 4 {
        (sin, cos) = (cos, -sin);
    }
    let finish = |value: Ball| value.widened(&x.radius).with_precision(x.precision);
    Ok(SineAndCosine { sin: finish(sin), cos: finish(cos) })
}

pub fn sin(x: &Ball) -> Result<Ball> {
    Ok(sin_and_cos(x)?.sin)
}

pub fn cos(x: &Ball) -> Result<Ball> {
    Ok(sin_and_cos(x)?.cos)
}

pub fn tan(x: &Ball) -> Result<Ball> {
    let SineAndCosine { sin, cos } = sin_and_cos(x)?;
    Ok(sin / cos)
}

/// Halving the angle turns its tangent `t` into `t / (1 + sqrt(1 + t^2))`.
pub fn atan(x: &Ball) -> Result<Ball> {
    if !x.is_known() {
        return Ok(Ball::UNKNOWN);
    }
    let halvings = 2 + x.precision.isqrt() / 4;
    let mut tangent = x.midpoint().with_more_bits(GUARD_BITS + halvings);
    for _ in 0..halvings {
        tangent = &tangent / ((tangent.square() + 1).sqrt()? + 1);
    }
    let value = arc_series(&tangent, -1)?.times_two_to(halvings);
    // The slope is at most 1, and at most 1/x^2.
    let least = x.least();
    let far = x.radius.div(&least).div(&least);
    Ok(value.widened(if far.is_below(&x.radius) { &far } else { &x.radius }).with_precision(x.precision))
}

/// The angle of the point (x, y). It is unknown across the cut, where y changes its sign and x is negative.
pub fn atan2(y: &Ball, x: &Ball) -> Result<Ball> {
    let half_turn = pi(y.precision.max(x.precision))?;
    match (y.sign(), x.sign()) {
        (_, Some(1)) => atan(&(y / x)),
        (Some(0), Some(0)) => Err(Error::OutsideDomain),
        (Some(0), Some(_)) => Ok(half_turn),
        (Some(side @ (1 | -1)), _) => Ok(half_turn.times_two_to(-1) * side - atan(&(x / y))?),
        _ => Ok(Ball::UNKNOWN),
    }
}

/// `sqrt(1 - x^2)`, with all its digits near 1 and -1.
fn other_leg(x: &Ball) -> Result<Ball> {
    ((-x + 1) * (x + 1)).sqrt()
}

pub fn asin(x: &Ball) -> Result<Ball> {
    atan2(x, &other_leg(x)?)
}

pub fn acos(x: &Ball) -> Result<Ball> {
    atan2(&other_leg(x)?, x)
}
