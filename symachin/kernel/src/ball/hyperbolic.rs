//! The hyperbolic functions of balls and their inverses, in forms that keep their digits near zero.

use super::Ball;
use super::elementary::{exp, exp_minus_one, log_one_plus};
use crate::error::{Error, Result};

/// An odd function, from its values to the right.
fn odd(x: &Ball, to_the_right: impl Fn(&Ball) -> Result<Ball>) -> Result<Ball> {
    if x.leans_negative() { Ok(-to_the_right(&-x)?) } else { to_the_right(x) }
}

pub fn sinh(x: &Ball) -> Result<Ball> {
    Ok((exp_minus_one(x)? - exp_minus_one(&-x)?) / 2)
}

pub fn cosh(x: &Ball) -> Result<Ball> {
    Ok((exp(x)? + exp(&-x)?) / 2)
}

pub fn tanh(x: &Ball) -> Result<Ball> {
    odd(x, |x| {
        let falling = exp_minus_one(&(x * -2))?;
        Ok(-&falling / (&falling + 2))
    })
}

/// `x + sqrt(x^2 + 1)` is `1 + x + x^2 / (1 + sqrt(x^2 + 1))`.
pub fn asinh(x: &Ball) -> Result<Ball> {
    odd(x, |x| log_one_plus(&(x + x.square() / ((x.square() + 1).sqrt()? + 1))))
}

pub fn acosh(x: &Ball) -> Result<Ball> {
    let excess = x - 1;
    if excess.sign() == Some(-1) {
        return Err(Error::OutsideDomain);
    }
    log_one_plus(&((&excess * (x + 1)).sqrt()? + excess))
}

pub fn atanh(x: &Ball) -> Result<Ball> {
    Ok((log_one_plus(x)? - log_one_plus(&-x)?) / 2)
}
