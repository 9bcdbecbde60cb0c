//! Riemann's zeta function and its derivatives, by the Euler-Maclaurin formula in power series.
//! The bound on the rest follows Johansson, "Rigorous high-precision computation of the Hurwitz zeta function".
//! It holds within 1 of the argument, and so by Cauchy's estimate for each coefficient.

use super::bernoulli::TangentNumbers;
use super::elementary::{exp, log};
use super::{Ball, Bound, GUARD_BITS, afford, pi};
use crate::error::{Error, Result};

const LOWEST_ARGUMENT: f64 = -1e4;

pub fn zeta(order: u64, s: &Ball) -> Result<Ball> {
    match (s - 1).sign() {
        Some(0) => return Err(Error::OutsideDomain),
        Some(_) if s.radius.is_below(&Bound::two_to(0)) => {}
        _ => return Ok(Ball::UNKNOWN),
    }
    if s.to_f64() < LOWEST_ARGUMENT {
        return Err(Error::TooLarge);
    }
    let (length, below_zero) = (order as usize + 1, (-s.to_f64()).max(0.0) as usize);
    let count = (s.precision / 3 + below_zero + 8 + 2 * length) as i64;
    let precision = s.precision + GUARD_BITS + (below_zero + length) * (count.ilog2() as usize + 1);
    afford(count as usize * length * 8, precision)?;
    let (wanted, s, end) = (s.precision, s.with_precision(precision), Ball::from(count).with_precision(precision));

    // The series of `1/(s - 1) end + 1/2 + ...`, all of which is then multiplied by `end^-s`.
    let over_pole = (&s - 1).inverse();
    let mut tail =
        Vec::from_iter(std::iter::successors(Some(&end * &over_pole), |own| Some(-own * &over_pole)).take(length));
    tail[0] = &tail[0] + Ball::from(1) / 2;
    let mut rising = vec![Ball::from(0); length];
    rising[0] = end.inverse();
    let (mut tangents, turn) = (TangentNumbers::default(), pi(precision)? * 2 * &end);
    let mut rest = &end * &end * 4;
    for k in 1..=count {
        multiply_by_linear(&mut rising, &(&s + (2 * k - 2)));
        let weight = tangents.next_weight(precision)?;
        tail.iter_mut().zip(&rising).for_each(|(sum, own)| *sum = &*sum + own * &weight);
        multiply_by_linear(&mut rising, &(&s + (2 * k - 1)));
        rising.iter_mut().for_each(|own| *own = &*own / (&end * &end * (2 * k * (2 * k + 1))));
        rest = rest * ((&s + (2 * k - 2)).abs() + 1) * ((&s + (2 * k - 1)).abs() + 1) / turn.square();
    }
    let of_end = inverse_power(&end, &s, length)?;
    let mut coefficient = Ball::from(0).widened(&(rest * &of_end[0]).most());
    for (own, other) in tail.iter().zip(of_end.iter().rev()) {
        coefficient = coefficient + own * other;
    }
    for n in 1..count {
        coefficient = coefficient + &inverse_power(&Ball::from(n).with_precision(precision), &s, length)?[length - 1];
    }
    Ok((1..length as i64).fold(coefficient, |product, k| product * k).with_precision(wanted))
}

/// The series of `base^-s`.
fn inverse_power(base: &Ball, s: &Ball, length: usize) -> Result<Vec<Ball>> {
    let slope = -log(base)?;
    let mut series = vec![exp(&(&slope * s))?];
    for k in 1..length {
        series.push(&series[k - 1] * &slope / k as i64);
    }
    Ok(series)
}

/// By `constant + h`.
fn multiply_by_linear(series: &mut [Ball], constant: &Ball) {
    for k in (1..series.len()).rev() {
        series[k] = &series[k] * constant + &series[k - 1];
    }
    series[0] = &series[0] * constant;
}
