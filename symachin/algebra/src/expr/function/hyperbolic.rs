//! The hyperbolic functions and their inverses.

use symachin_kernel::ball::hyperbolic;

use super::Builtin::{Acosh, Atanh, Cosh, Exp, Log, Sinh};
use super::row::{one_at_zero, one_minus_square, one_plus_square, over_root, successor, zero_at_zero};
use super::{Bounds, Parity};
use crate::expr::{Expr, Float, Notation, Rational, Result, Row};
use crate::special;

pub static SINH: Row = Row {
    name: "sinh",
    summary: "The hyperbolic sine.",
    exact: zero_at_zero,
    parity: Parity::Odd,
    derivative: Some(|a, _| Cosh.call(a)),
    opened: Some(|a| Exp.call(a)?.sub(&Exp.of(&a[0].neg())?)?.scale(&Rational::HALF)),
    bounds: Bounds::Unary(hyperbolic::sinh),
    float: Float::Unary(f64::sinh),
    ..Row::USUAL
};

pub static COSH: Row = Row {
    name: "cosh",
    summary: "The hyperbolic cosine.",
    exact: one_at_zero,
    parity: Parity::Even,
    derivative: Some(|a, _| Sinh.call(a)),
    opened: Some(|a| Exp.call(a)?.add(&Exp.of(&a[0].neg())?)?.scale(&Rational::HALF)),
    bounds: Bounds::Unary(hyperbolic::cosh),
    float: Float::Unary(f64::cosh),
    ..Row::USUAL
};

pub static TANH: Row = Row {
    name: "tanh",
    summary: "The hyperbolic tangent.",
    exact: zero_at_zero,
    parity: Parity::Odd,
    derivative: Some(|a, _| Cosh.call(a)?.powi(-2)),
    opened: Some(|a| Sinh.call(a)?.div(&Cosh.call(a)?)),
    bounds: Bounds::Unary(hyperbolic::tanh),
    float: Float::Unary(f64::tanh),
    ..Row::USUAL
};

pub static ASINH: Row = Row {
    name: "asinh",
    summary: "The inverse hyperbolic sine.",
    exact: zero_at_zero,
    parity: Parity::Odd,
    derivative: Some(|a, _| over_root(&one_plus_square(&a[0])?)),
    opened: Some(|a| Log.of(&a[0].add(&one_plus_square(&a[0])?.sqrt()?)?)),
    bounds: Bounds::Unary(hyperbolic::asinh),
    float: Float::Unary(special::asinh),
    notation: Notation::Named("arsinh"),
    ..Row::USUAL
};

pub static ACOSH: Row = Row {
    name: "acosh",
    summary: "The inverse hyperbolic cosine, from 0 up.",
    exact: acosh,
    derivative: Some(|a, _| over_root(&one_minus_square(&a[0])?.neg())),
    opened: Some(|a| Log.of(&a[0].add(&one_minus_square(&a[0])?.neg().sqrt()?)?)),
    bounds: Bounds::Unary(hyperbolic::acosh),
    float: Float::Unary(special::acosh),
    notation: Notation::Named("arcosh"),
    ..Row::USUAL
};

pub static ATANH: Row = Row {
    name: "atanh",
    summary: "The inverse hyperbolic tangent.",
    exact: atanh,
    parity: Parity::Odd,
    derivative: Some(|a, _| one_minus_square(&a[0])?.powi(-1)),
    opened: Some(|a| atanh_by_logarithms(&a[0])),
    bounds: Bounds::Unary(hyperbolic::atanh),
    float: Float::Unary(special::atanh),
    notation: Notation::Named("artanh"),
    ..Row::USUAL
};

fn acosh(arguments: &[Expr]) -> Result<Option<Expr>> {
    if arguments[0].as_number().is_some_and(|x| x < Rational::ONE) {
        return Err(Acosh.undefined_at(arguments));
    }
    Ok(arguments[0].is_one().then(Expr::zero))
}

fn atanh(arguments: &[Expr]) -> Result<Option<Expr>> {
    if arguments[0].as_number().is_some_and(|x| x.abs() >= Rational::ONE) {
        return Err(Atanh.undefined_at(arguments));
    }
    zero_at_zero(arguments)
}

fn atanh_by_logarithms(x: &Expr) -> Result<Expr> {
    let (rising, falling) = (Log.of(&successor(x)?)?, Log.of(&successor(&x.neg())?)?);
    rising.sub(&falling)?.scale(&Rational::HALF)
}
