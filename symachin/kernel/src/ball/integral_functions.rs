//! `erfi`, `Ei`, `Si` and `Ci` of balls (NIST Digital Library of Mathematical Functions, 6.6, 6.12 and 7.6).
//! Each is found at the midpoint, and widened by a bound on its slope times the radius.

use super::elementary::{cos, exp, log, series, sin};
use super::gamma::polygamma;
use super::{Ball, Bound, GUARD_BITS, afford, pi};
use crate::error::{Error, Result};

/// A power series that would take more terms than this before they fall is not summed.
const MOST_RISING_TERMS: f64 = 1e6;

pub fn erfi(x: &Ball) -> Result<Ball> {
    if !x.is_known() {
        return Ok(Ball::UNKNOWN);
    }
    let middle = x.midpoint().with_more_bits(GUARD_BITS);
    let square = middle.square();
    let next = |term: &Ball, k: i64| Ok(term * &square * (2 * k - 1) / (k * (2 * k + 1)));
    let value = series(middle.clone(), falling_from(&square)?, next)? * 2 / pi(middle.precision)?.sqrt()?;
    Ok(at_radius(&value, x, &(exp(&x.abs().end(1).square())? * 2).most()))
}

pub fn ei(x: &Ball) -> Result<Ball> {
    match x.sign() {
        Some(0) => return Err(Error::OutsideDomain),
        None => return Ok(Ball::UNKNOWN),
        Some(_) => {}
    }
    let middle = x.midpoint().with_more_bits(GUARD_BITS);
    let value = if x.leans_negative() && is_far_out(&middle) {
        exp(&middle)? * asymptotic(middle.inverse(), |term, k| term * k / &middle)?
    } else {
        let finer = middle.with_more_bits(if x.leans_negative() { 2 * lost_bits(&middle) } else { 0 });
        let sum = series(finer.clone(), falling_from(&finer)?, |term, k| Ok(term * &finer * k / ((k + 1) * (k + 1))))?;
        sum + logarithmic_part(&finer)?
    };
    Ok(at_radius(&value, x, &exp(&x.end(1))?.most().div(&x.least())))
}

pub fn si(x: &Ball) -> Result<Ball> {
    if !x.is_known() {
        return Ok(Ball::UNKNOWN);
    }
    if x.leans_negative() {
        return Ok(-si(&-x)?);
    }
    let middle = x.midpoint().with_more_bits(GUARD_BITS);
    let value = if is_far_out(&middle) {
        let [f, g] = auxiliary(&middle)?;
        pi(middle.precision)? / 2 - f * cos(&middle)? - g * sin(&middle)?
    } else {
        let finer = middle.with_more_bits(lost_bits(&middle));
        alternating(finer.clone(), 1, &finer)?
    };
    Ok(at_radius(&value, x, &Bound::two_to(0)))
}

pub fn ci(x: &Ball) -> Result<Ball> {
    match x.sign() {
        Some(..=0) => return Err(Error::OutsideDomain),
        None => return Ok(Ball::UNKNOWN),
        Some(_) => {}
    }
    let middle = x.midpoint().with_more_bits(GUARD_BITS);
    let value = if is_far_out(&middle) {
        let [f, g] = auxiliary(&middle)?;
        f * sin(&middle)? - g * cos(&middle)?
    } else {
        let finer = middle.with_more_bits(lost_bits(&middle));
        alternating(finer.square() / -4, 2, &finer)? + logarithmic_part(&finer)?
    };
    Ok(at_radius(&value, x, &Bound::two_to(0).div(&x.least())))
}

fn at_radius(value: &Ball, x: &Ball, steepest: &Bound) -> Ball {
    value.widened(&steepest.mul(&x.radius)).with_precision(x.precision)
}

fn falling_from(x: &Ball) -> Result<i64> {
    let size = x.to_f64().abs();
    if size > MOST_RISING_TERMS { Err(Error::TooLarge) } else { Ok(2 * size as i64 + 2) }
}

/// By cancellation in the power series. The asymptotic one reaches about as many.
fn lost_bits(x: &Ball) -> usize {
    (x.to_f64().abs() * std::f64::consts::LOG2_E) as usize
}

fn is_far_out(x: &Ball) -> bool {
    lost_bits(x) > x.precision + GUARD_BITS
}

/// Euler's constant plus `log |x|`.
fn logarithmic_part(x: &Ball) -> Result<Ball> {
    Ok(log(&x.abs())? - polygamma(&0.into(), &Ball::from(1).with_precision(x.precision))?)
}

/// The sum of `±x^n / (n n!)` over every other n, from its first term and the n of that.
fn alternating(first: Ball, lowest: i64, x: &Ball) -> Result<Ball> {
    let step = -x.square();
    series(first, falling_from(x)?, |term, k| {
        let n = lowest + 2 * k;
        Ok(term * &step * (n - 2) / (n * n * (n - 1)))
    })
}

/// The functions f and g, with `f' = -g` and `g' = f - 1/x`.
fn auxiliary(x: &Ball) -> Result<[Ball; 2]> {
    let step = -x.square().inverse();
    let f = asymptotic(x.inverse(), |term, k| term * &step * (2 * k * (2 * k - 1)))?;
    Ok([f, asymptotic(-&step, |term, k| term * &step * (2 * k * (2 * k + 1)))?])
}

/// Of a series whose rest is below its next term.
fn asymptotic(first: Ball, next: impl Fn(&Ball, i64) -> Ball) -> Result<Ball> {
    let (mut sum, mut term) = (first.clone(), next(&first, 1));
    for k in 2..first.precision as i64 {
        afford(3, first.precision)?;
        let following = next(&term, k);
        if term.is_negligible_beside(&sum) || term.most().is_below(&following.most()) {
            break;
        }
        (sum, term) = (sum + term, following);
    }
    Ok(sum.widened(&term.most()))
}
