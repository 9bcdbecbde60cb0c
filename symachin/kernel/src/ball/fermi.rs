//! The Fermi-Dirac integral of order 1/2 of balls: `-Li_s(-exp(x))` with `s = 3/2`. Each derivative lowers s by one.

use super::complex::Complex;
use super::elementary::{exp, log, series};
use super::gamma::gamma;
use super::{Ball, Bound, GUARD_BITS, hurwitz, pi};
use crate::error::{Error, Result};

const MOST_NEWTON_STEPS: usize = 60;

pub fn fermi(order: u64, x: &Ball) -> Result<Ball> {
    let finer = x.with_more_bits(GUARD_BITS);
    let is_far_left = (x + (order as i64 + 2)).sign() == Some(-1);
    let value = if is_far_left { by_exponentials(order, &finer)? } else { by_poles(order, &finer)? };
    Ok(value.with_precision(x.precision))
}

/// The sum of `-(-exp(x))^k / k^s` over k from 1. Left of `-2 - order`, each term is under half of the one before.
fn by_exponentials(order: u64, x: &Ball) -> Result<Ball> {
    let ratio = -exp(x)?;
    let mut power = -&ratio;
    series(power.clone(), 0, |_, index| {
        power = &power * &ratio;
        let k = Ball::from(index + 1).with_precision(x.precision);
        Ok(&power * k.sqrt()?.powi(&(2 * order as i64 - 3).into())?)
    })
}

/// `Li_s(-exp(x))` is `2 gamma(1 - s) Re (2 pi i)^(s - 1) zeta(1 - s, 1/2 + ix/(2 pi))`, by Jonquiere's formula.
fn by_poles(order: u64, x: &Ball) -> Result<Ball> {
    let (halves, turn) = (2 * order as i64 - 1, pi(x.precision)? * 2);
    let half = Ball::from(1).with_precision(x.precision) / 2;
    let zeta = hurwitz::zeta(halves, &Complex { re: half.clone(), im: x / &turn })?;
    // (2 pi i)^(1/2 - order) is sqrt(pi) (1 + i) (-i)^order / (2 pi)^order.
    let turned = zeta.add(&zeta.turned(1)).turned(3 * (order % 4));
    let scale = (&turn / 2).sqrt()? / turn.powi(&order.into())?;
    Ok(turned.re * scale * gamma(&(half * halves))? * -2)
}

/// By Newton's method on the logarithm, which is concave. The function rises, so its values at the two ends of the
/// result prove that the root lies between them.
pub fn inverse_fermi(value: &Ball) -> Result<Ball> {
    match value.sign() {
        Some(1) => {}
        Some(_) => return Err(Error::OutsideDomain),
        None => return Ok(Ball::UNKNOWN),
    }
    let target = value.midpoint();
    let mut x =
        if target.to_f64() < 2.0 { log(&target)? } else { exp(&(log(&(&target * pi(64)?.sqrt()? * 3 / 4))? * 2 / 3))? };
    // Far to the left, the bits before the point are lost to the exponential.
    let lost_bits = if x.leans_negative() { x.whole_bits().clamp(0, 1 << 20) as usize } else { 0 };
    let (mut precision, full) = (64 + lost_bits, value.precision + GUARD_BITS + lost_bits);
    for _ in 0..MOST_NEWTON_STEPS {
        x = x.midpoint().with_precision(precision).midpoint();
        let (here, slope) = (fermi(0, &x)?, fermi(1, &x)?);
        let step = log(&(&here / &target))? * &here / &slope;
        let scale = if x.leans_negative() { Bound::two_to(0) } else { x.most().add(&Bound::two_to(0)) };
        let has_settled = step.midpoint().most().times_two_to((precision - lost_bits) / 2).is_below(&scale);
        if has_settled && precision == full {
            let x = (&x - &step).midpoint();
            let spread = value.radius.add(&here.radius).div(&slope.least()).add(&step.radius);
            let margin = spread.add(&scale.times_two_to(-((full - lost_bits) as i64))).times_two_to(8);
            return verified(&x.widened(&margin), value);
        }
        x = x - step;
        if has_settled {
            precision = full.min(2 * precision);
        }
    }
    Ok(Ball::UNKNOWN)
}

fn verified(root: &Ball, value: &Ball) -> Result<Ball> {
    let beyond = |side: i8| Ok::<_, Error>((fermi(0, &root.end(side))? - value).sign() == Some(side.into()));
    Ok(if beyond(-1)? && beyond(1)? { root.with_precision(value.precision) } else { Ball::UNKNOWN })
}
