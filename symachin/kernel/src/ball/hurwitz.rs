//! Hurwitz's zeta function, the sum of `(a + k)^-s` over whole k from 0, by the Euler-Maclaurin formula.
//! The bound on the rest follows Johansson, "Rigorous high-precision computation of the Hurwitz zeta function".

use super::bernoulli::TangentNumbers;
use super::complex::Complex;
use super::elementary::log;
use super::{Ball, afford, pi};
use crate::error::Result;

/// For `s = halves/2`, from -1/2 up, and an `a` whose real part is positive.
/// At the pole `s = 1` it is the finite part, which for a real `a` is minus the digamma function.
pub fn zeta(halves: i64, a: &Complex) -> Result<Complex> {
    if a.re.sign() != Some(1) || !a.im.is_known() {
        return Ok(Complex::real(Ball::UNKNOWN));
    }
    let precision = a.re.precision;
    // From here on the terms of the formula fall fast enough to reach the precision.
    let far_enough = (precision / 3) as f64 + halves as f64 / 4.0;
    let (mut z, mut sum) = (a.clone(), Complex::real(0.into()));
    while z.re.to_f64().hypot(z.im.to_f64()) < far_enough {
        let term = z.power(-halves)?;
        sum = sum.add(&term);
        if halves >= 4 {
            // For s from 2 up, the later terms sum to at most |z|^(2 - s) / Re z.
            let rest = term.most().mul(&(z.norm() / &z.re).most());
            if rest.times_two_to(precision).is_below(&sum.most()) {
                return Ok(sum.widened(&rest));
            }
        }
        z.re = z.re + 1;
    }
    Ok(sum.add(&far_out(halves, &z)?))
}

/// `z^(1 - s)/(s - 1) + z^-s/2`, plus the sum of `B(2k)/(2k)! s (s + 1) ... (s + 2k - 2) z^(1 - s - 2k)`.
fn far_out(halves: i64, z: &Complex) -> Result<Complex> {
    let precision = z.re.precision;
    let s = Ball::from(halves).with_precision(precision) / 2;
    let first = z.power(-halves)?;
    let integral = if halves == 2 { Complex::real(-log(&z.re)?) } else { first.mul(z).scale(&(&s - 1).inverse()) };
    let mut sum = integral.add(&first.scale(&Ball::from(2).inverse()));

    let (inverse, turn_squared) = (z.inverse(), (pi(precision)? * 2).square());
    let step = inverse.mul(&inverse);
    // After term k, the rest is at most 4 |s (s + 1) ... (s + 2k - 1)| |z|^(2 - s - 2k) / ((2 pi)^(2k) Re z), from k = 2.
    let mut rest = first.most().mul(&(z.norm() * 4 / &z.re).most());
    let mut factor = first.mul(&inverse).scale(&s);
    let mut tangents = TangentNumbers::default();
    for k in 1.. {
        afford(20, precision)?;
        sum = sum.add(&factor.scale(&tangents.next_weight(precision)?));
        let growth = ((&s + (2 * k - 2)) * (&s + (2 * k - 1)) / (&turn_squared * z.norm())).most();
        rest = rest.mul(&growth);
        if k >= 2 && (rest.times_two_to(precision).is_below(&sum.most()) || k as usize > precision) {
            break;
        }
        factor = factor.mul(&step).scale(&((&s + (2 * k - 1)) * (&s + 2 * k) / (2 * k * (2 * k + 1))));
    }
    Ok(sum.widened(&rest))
}
