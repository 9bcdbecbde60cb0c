//! The functions that integrals and sums of elementary ones lead to.

use symachin_kernel::ball::{bernoulli, integral_functions, zeta};

use super::Builtin::{Ci, Cos, Ei, Exp, Factorial, Sin, Zeta};
use super::row::zero_at_zero;
use super::{Bounds, Parity};
use crate::expr::{Expr, Float, Notation, Rational, Result, Row};
use crate::special;

pub static ERFI: Row = Row {
    name: "erfi",
    summary: "`2/sqrt(pi)` times the integral of `exp(t^2)` from 0.",
    exact: zero_at_zero,
    parity: Parity::Odd,
    derivative: Some(|a, _| Exp.of(&a[0].powi(2)?)?.scale(&2.into())?.div(&Expr::pi().sqrt()?)),
    bounds: Bounds::Unary(integral_functions::erfi),
    float: Float::Unary(special::erfi),
    ..Row::USUAL
};

pub static EXPONENTIAL: Row = Row {
    name: "Ei",
    summary: "The antiderivative of `exp(x)/x` that tends to 0 far left, as a principal value.",
    exact: |a| if a[0].is_zero() { Err(Ei.undefined_at(a)) } else { Ok(None) },
    derivative: Some(|a, _| Exp.call(a)?.div(&a[0])),
    bounds: Bounds::Unary(integral_functions::ei),
    float: Float::Unary(special::ei),
    ..Row::USUAL
};

pub static SINE: Row = Row {
    name: "Si",
    summary: "The integral of `sin(t)/t` from 0.",
    exact: zero_at_zero,
    parity: Parity::Odd,
    derivative: Some(|a, _| Sin.call(a)?.div(&a[0])),
    bounds: Bounds::Unary(integral_functions::si),
    float: Float::Unary(special::si),
    ..Row::USUAL
};

pub static COSINE: Row = Row {
    name: "Ci",
    summary: "The antiderivative of `cos(x)/x` that tends to 0, for positive `x`.",
    exact: |a| if let Some(..=0) = a[0].constant_sign() { Err(Ci.undefined_at(a)) } else { Ok(None) },
    derivative: Some(|a, _| Cos.call(a)?.div(&a[0])),
    bounds: Bounds::Unary(integral_functions::ci),
    float: Float::Unary(special::ci),
    ..Row::USUAL
};

pub static ZETA: Row = Row {
    name: "zeta",
    parameters: &["s"],
    summary: "Riemann's zeta function; exact at even and at negative whole numbers.",
    exact: zeta_at_whole_number,
    bounds: Bounds::Derived(zeta::zeta),
    float: Float::Unary(special::zeta),
    notation: Notation::Named("ζ"),
    ..Row::USUAL
};

/// Beyond this, an exact value is too long to be of use.
const LARGEST_EXACT: i64 = 1000;

fn zeta_at_whole_number(arguments: &[Expr]) -> Result<Option<Expr>> {
    match arguments[0].as_integer().filter(|s| s.unsigned_abs() <= LARGEST_EXACT as u64) {
        Some(1) => Err(Zeta.undefined_at(arguments)),
        Some(0) => Ok(Some(Expr::ratio(-1, 2))),
        Some(s @ ..0) => Ok(Some((&bernoulli::number((1 - s) as u64)? * &Rational::ratio(-1, 1 - s)).into())),
        Some(s) if s % 2 == 0 => {
            let weight = &bernoulli::number(s as u64)?.abs() * &Rational::from(2).pow(s - 1)?;
            Expr::pi().powi(s)?.scale(&weight)?.div(&Factorial.call(arguments)?).map(Some)
        }
        _ => Ok(None),
    }
}
