//! `erf` and `erfc` of balls (NIST Digital Library of Mathematical Functions, 7.6.2 and 7.12.1).

use super::elementary::{exp, series};
use super::{Ball, GUARD_BITS, afford, pi};
use crate::error::Result;

pub fn erf(x: &Ball) -> Result<Ball> {
    if x.is_smaller_than_two_to(1) {
        return Ok(by_series(&x.with_more_bits(GUARD_BITS))?.with_precision(x.precision));
    }
    let to_the_right = -erfc(&x.abs())? + 1;
    Ok(if x.leans_negative() { -to_the_right } else { to_the_right })
}

pub fn erfc(x: &Ball) -> Result<Ball> {
    if !x.is_known() {
        return Ok(Ball::UNKNOWN);
    }
    if x.leans_negative() {
        return Ok(-erfc(&-x)? + 2);
    }
    let midpoint = x.midpoint().with_more_bits(GUARD_BITS);
    // The asymptotic series reaches about as many bits as the other one loses to cancellation.
    let lost_bits = midpoint.to_f64().powi(2) * std::f64::consts::LOG2_E;
    let value = if lost_bits > (midpoint.precision + GUARD_BITS) as f64 {
        far_out(&midpoint)?
    } else {
        -by_series(&midpoint.with_more_bits(lost_bits as usize))? + 1
    };
    let steepest = if x.sign() == Some(1) { exp(&-x.end(-1).square())? * 2 } else { 2.into() };
    Ok(value.widened(&steepest.most().mul(&x.radius)).with_precision(x.precision))
}

/// `2/sqrt(pi) exp(-x^2)` times the sum of `2^k x^(2k + 1) / (1 3 5 ... (2k + 1))`, whose terms have one sign.
fn by_series(x: &Ball) -> Result<Ball> {
    let ratio = x.square() * 2;
    let falling_from = ratio.end(1).to_f64() as i64 + 1;
    let sum = series(x.clone(), falling_from, |term, k| Ok(term * &ratio / (2 * k + 1)))?;
    Ok(sum * exp(&-x.square())? * 2 / pi(x.precision)?.sqrt()?)
}

/// `exp(-x^2) / (x sqrt(pi))` times the sum of `1 3 ... (2k - 1) / (-2 x^2)^k`. The rest is below the next term.
fn far_out(x: &Ball) -> Result<Ball> {
    let square = x.with_more_bits(x.precision).square();
    let ratio = (&square * -2).with_precision(x.precision).inverse();
    let (mut sum, mut term) = (Ball::from(1).with_precision(x.precision), ratio.clone());
    for k in 2..x.precision as i64 {
        afford(3, x.precision)?;
        if term.is_negligible_beside(&sum) {
            break;
        }
        sum = sum + &term;
        term = term * &ratio * (2 * k - 1);
    }
    Ok(sum.widened(&term.most()) * exp(&-square)? / (x * pi(x.precision)?.sqrt()?))
}
