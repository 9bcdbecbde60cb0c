//! The exponential function, the logarithm and powers.

use symachin_kernel::ball::{Real, elementary};
use symachin_kernel::stack;

use super::Bounds;
use super::Builtin::{Exp, Log};
use crate::expr::{Dimensions, Expr, Float, Rational, Result, Row};

pub static EXP: Row = Row {
    name: "exp",
    summary: "The exponential function.",
    exact: |a| exp(&a[0]),
    derivative: Some(|a, _| Exp.call(a)),
    bounds: Bounds::Unary(elementary::exp),
    float: Float::Unary(f64::exp),
    ..Row::USUAL
};

pub static LOG: Row = Row {
    name: "log",
    summary: "The natural logarithm.",
    exact: |a| log(&a[0]),
    derivative: Some(|a, _| a[0].powi(-1)),
    bounds: Bounds::Unary(elementary::log),
    float: Float::Unary(f64::ln),
    ..Row::USUAL
};

pub static SQRT: Row = Row {
    name: "sqrt",
    summary: "The square root, `x^(1/2)`.",
    exact: |a| a[0].sqrt().map(Some),
    bounds: Bounds::Rational(|a, precision| a[0].pow(&Real::Exact(Rational::HALF), precision)),
    float: Float::Unary(f64::sqrt),
    dimensions: Dimensions::Rewritten,
    ..Row::USUAL
};

/// It stays a call only with the base 0.
pub static POW: Row = Row {
    name: "pow",
    parameters: &["x", "y"],
    summary: "The power `x^y`.",
    exact: |a| a[0].pow(&a[1]).map(Some),
    derivative: Row::FLAT,
    bounds: Bounds::Rational(|a, precision| a[0].pow(&a[1], precision)),
    float: Float::Binary(f64::powf),
    dimensions: Dimensions::Rewritten,
    ..Row::USUAL
};

/// `exp(c * log(x) + y)` is `x^c * exp(y)` for a number `c`, since the left side needs a positive `x`.
fn exp(x: &Expr) -> Result<Option<Expr>> {
    if x.is_zero() {
        return Ok(Some(Expr::one()));
    }
    for index in 0..x.term_count() {
        let mut factors = x.factors(index);
        if let (Some((atom, 1)), None) = (factors.next(), factors.next())
            && let Some(base) = atom.argument_of(Log)
        {
            let rest = stack::deeper(|| Exp.of(&x.sub(&x.term(index)?)?))?;
            return base.pow(&x.coefficient(index).into())?.mul(&rest).map(Some);
        }
    }
    Ok(None)
}

/// `log(exp(x))` is `x` for all real `x`.
fn log(x: &Expr) -> Result<Option<Expr>> {
    if let Some((Exp, [exponent])) = x.as_builtin() {
        return Ok(Some(exponent.clone()));
    }
    if x.constant_sign().is_some_and(|sign| sign <= 0) {
        return Err(Log.undefined_at(std::slice::from_ref(x)));
    }
    Ok(x.is_one().then(Expr::zero))
}
