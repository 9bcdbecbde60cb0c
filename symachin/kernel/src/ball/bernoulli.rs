//! Bernoulli's numbers, and his function `x / (exp(x) - 1)` with its derivatives.

use dashu_int::{IBig, UBig};

use super::complex::Complex;
use super::elementary::{exp, series};
use super::gamma::gamma;
use super::{Ball, Bound, GUARD_BITS, afford, hurwitz, pi};
use crate::error::{Error, Limit, Result};
use crate::meter;
use crate::number::Rational;

/// Beyond this index, one number is found faster from the zeta function than with all those before it.
const LAST_BY_TANGENTS: u64 = 64;

/// The coefficients 1, 2, 16, ... of the tangent's Taylor series, by the recurrence of Brent and Harvey,
/// "Fast computation of Bernoulli, tangent and secant numbers", taken column by column.
#[derive(Default)]
pub(super) struct TangentNumbers {
    column: Vec<UBig>,
}

impl TangentNumbers {
    fn next(&mut self) -> Result<UBig> {
        let k = self.column.len() + 1;
        meter::spend((k * (10 + k / 4)) as u64)?;
        self.column.push(UBig::ZERO);
        self.column[0] = if k == 1 { UBig::ONE } else { &self.column[0] * (k - 1) };
        for row in 1..k {
            self.column[row] = &self.column[row] * (k - row - 1) + &self.column[row - 1] * (k - row + 1);
        }
        Ok(self.column[k - 1].clone())
    }

    /// For the next k from 1, `B(2k) / 2k` as a numerator and a denominator: `T(k) / (4^k (4^k - 1))`, with alternating sign.
    fn next_fraction(&mut self) -> Result<(IBig, UBig)> {
        let tangent = IBig::from(self.next()?);
        let k = self.column.len();
        Ok((if k % 2 == 1 { tangent } else { -tangent }, ((UBig::ONE << (2 * k)) - 1u8) << (2 * k)))
    }

    /// `B(2k) / 2k`, for the next k from 1.
    pub(super) fn next_weight(&mut self, precision: usize) -> Result<Ball> {
        let (numerator, denominator) = self.next_fraction()?;
        Ok(Ball::whole(numerator, precision) / Ball::whole(denominator.into(), precision))
    }
}

/// With B(1) = -1/2.
pub fn number(index: u64) -> Result<Rational> {
    match index {
        0 => Ok(Rational::ONE),
        1 => Ok(Rational::ratio(-1, 2)),
        _ if index % 2 == 1 => Ok(Rational::ZERO),
        _ if index <= LAST_BY_TANGENTS => number_by_tangents(index),
        _ => number_by_zeta(index),
    }
}

pub(super) fn number_by_tangents(index: u64) -> Result<Rational> {
    let mut tangents = TangentNumbers::default();
    for _ in 1..index / 2 {
        tangents.next()?;
    }
    let (numerator, denominator) = tangents.next_fraction()?;
    Ok(Rational::new(numerator * index, denominator))
}

/// The size is `2 n! zeta(n) / (2 pi)^n`. The denominator is the product of the primes p for which p - 1 divides n
/// (von Staudt and Clausen), so enough bits of the size fix the numerator.
pub(super) fn number_by_zeta(index: u64) -> Result<Rational> {
    let is_prime = |n: &u64| (2..=n.isqrt()).all(|divisor| !n.is_multiple_of(divisor));
    let size_bits = (index as f64 * (index as f64 / 16.0).log2()) as u64;
    meter::check(Limit::Bits, size_bits)?;
    let primes =
        (1..=index).filter(|&divisor| index.is_multiple_of(divisor)).map(|divisor| divisor + 1).filter(is_prime);
    let denominator: UBig = primes.map(UBig::from).product();
    let precision = size_bits as usize + dashu_base::BitTest::bit_len(&denominator) + 4 * GUARD_BITS;

    // Euler's product for 1/zeta(n). The primes beyond the last change it by less than last^(1 - n).
    let last = (precision as f64 / (index - 1) as f64).exp2() as u64 + 2;
    let mut over_zeta = Ball::from(1).with_precision(precision);
    for prime in (2..=last).filter(is_prime) {
        let needed = precision.saturating_sub(index as usize * prime.ilog2() as usize) + 2 * GUARD_BITS;
        let share = Ball::whole(prime.into(), needed).powi(&-IBig::from(index))?;
        over_zeta = &over_zeta - over_zeta.with_precision(needed) * share;
    }
    over_zeta = over_zeta.widened(&Bound::two_to(-(precision as i64)));

    let mut numerator = Ball::whole((&denominator << 1).into(), precision) / over_zeta;
    for first in (1..=index).step_by(256) {
        meter::spend(precision as u64)?;
        numerator = numerator * Ball::whole((first..=index.min(first + 255)).map(IBig::from).product(), precision);
    }
    numerator = numerator / (pi(precision)? * 2).powi(&index.into())?;
    if !numerator.radius.is_below(&Bound::two_to(-1)) {
        return Err(Error::TooLarge);
    }
    let size = numerator.nearest_whole()?;
    Ok(Rational::new(if index % 4 == 2 { size } else { -size }, denominator))
}

/// The derivative of the given order of `x / (exp(x) - 1)`.
pub fn function(order: u64, x: &Ball) -> Result<Ball> {
    if !x.radius.is_below(&Bound::two_to(-2)) && x.sign().is_none() {
        return Ok(Ball::UNKNOWN);
    }
    let finer = x.with_more_bits(GUARD_BITS);
    let value = if order < 2 && x.is_smaller_than_two_to(0) {
        near_zero(order, &finer)?
    } else if order < 2 || x.to_f64().abs().powi(3) > 20.0 * order as f64 {
        // The function less -x/2 is even.
        let to_the_right = far_to_the_right(order, &finer.abs())?;
        match order {
            _ if !x.leans_negative() => to_the_right,
            0 => to_the_right - &finer,
            1 => -to_the_right - 1,
            _ => to_the_right * if order.is_multiple_of(2) { 1 } else { -1 },
        }
    } else {
        by_poles(order, &finer)?
    };
    Ok(value.with_precision(x.precision))
}

/// The function is `1/h`, where `h` is the sum of `x^k / (k + 1)!`.
fn near_zero(order: u64, x: &Ball) -> Result<Ball> {
    let one = Ball::from(1).with_precision(x.precision);
    let h = series(one.clone(), 0, |term, k| Ok(term * x / (k + 1)))?;
    if order == 0 {
        return Ok(h.inverse());
    }
    let slope = series(one / 2, 1, |term, k| Ok(term * x * (k + 1) / (k * (k + 2))))?;
    Ok(-slope / h.square())
}

/// The sum of `x exp(-kx)` over k from 1, differentiated n times term by term: `(-k)^n (x - n/k) exp(-kx)`.
fn far_to_the_right(order: u64, x: &Ball) -> Result<Ball> {
    let (n, ratio) = (order as i64, exp(&-x)?);
    if x.sign() != Some(1) || !ratio.is_smaller_than_two_to(0) {
        return Ok(Ball::UNKNOWN);
    }
    let rest = -&ratio + 1;
    match order {
        0 => return Ok(x * ratio / rest),
        1 => return Ok(ratio * (&rest - x) / rest.square()),
        _ => {}
    }
    // With x above 3, the sizes k^n (x + n) exp(-kx) fall by more than half at each step from k = n/(x - 1) on.
    let falling_from = n as f64 / (x.end(-1).to_f64() - 1.0);
    if x.end(-1).to_f64() < 3.0 {
        return Ok(Ball::UNKNOWN);
    }
    let (mut sum, mut power) = (Ball::from(0), ratio.clone());
    for k in 1.. {
        let weight = Ball::from(-k).with_precision(x.precision).powi(&n.into())? * &power;
        afford(6, x.precision)?;
        sum = sum + &weight * (x * k - n) / k;
        let size = weight * (x + n);
        if k as f64 >= falling_from && size.is_negligible_beside(&sum) {
            return Ok(sum.widened(&size.most()));
        }
        power = power * &ratio;
    }
    unreachable!("the terms fall")
}

/// From the second order on, it is the sum of `(-1)^n n! p / (x - p)^(n + 1)` over the poles `p = 2 pi i k`.
/// With `u = x/(2 pi)` and `a = 1 + iu`, that is `-2 n! (-2 pi)^-n Re i^n (zeta(n, a) - iu zeta(n + 1, a))`.
fn by_poles(order: u64, x: &Ball) -> Result<Ball> {
    let (n, turn) = (order as i64, pi(x.precision)? * 2);
    let one = Ball::from(1).with_precision(x.precision);
    let a = Complex { re: one.clone(), im: x / &turn };
    let sum = hurwitz::zeta(2 * n, &a)?.add(&hurwitz::zeta(2 * n + 2, &a)?.scale(&-&a.im).turned(1));
    Ok(sum.turned(order).re * gamma(&(one + n))? * -2 / (-turn).powi(&n.into())?)
}
