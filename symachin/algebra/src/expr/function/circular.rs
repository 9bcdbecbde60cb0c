//! The trigonometric functions and their inverses.

use std::ops::RangeInclusive;

use symachin_kernel::ball::elementary;

use super::Builtin::{Acos, Asin, Atan, Atan2, Cos, Sin, Tan};
use super::row::{one_minus_square, one_plus_square, over_root};
use super::{Bounds, Parity};
use crate::expr::{Builtin, Dimensions, Expr, Float, Notation, Rational, Result, Row};

pub static SIN: Row = Row {
    name: "sin",
    summary: "The sine.",
    exact: |a| sine_or_cosine(Sin, &a[0]),
    derivative: Some(|a, _| Cos.call(a)),
    bounds: Bounds::Unary(elementary::sin),
    float: Float::Unary(f64::sin),
    ..Row::USUAL
};

pub static COS: Row = Row {
    name: "cos",
    summary: "The cosine.",
    exact: |a| sine_or_cosine(Cos, &a[0]),
    derivative: Some(|a, _| Ok(Sin.call(a)?.neg())),
    bounds: Bounds::Unary(elementary::cos),
    float: Float::Unary(f64::cos),
    ..Row::USUAL
};

pub static TAN: Row = Row {
    name: "tan",
    summary: "The tangent.",
    exact: |a| tan(&a[0]),
    parity: Parity::Odd,
    derivative: Some(|a, _| one_plus_square(&Tan.call(a)?)),
    opened: Some(|a| Sin.call(a)?.div(&Cos.call(a)?)),
    bounds: Bounds::Unary(elementary::tan),
    float: Float::Unary(f64::tan),
    ..Row::USUAL
};

pub static ASIN: Row = Row {
    name: "asin",
    summary: "The inverse sine, from -pi/2 to pi/2.",
    exact: |a| known_angle(Asin, Sin, -6..=6, &a[0]),
    parity: Parity::Odd,
    derivative: Some(|a, _| over_root(&one_minus_square(&a[0])?)),
    bounds: Bounds::Unary(elementary::asin),
    float: Float::Unary(f64::asin),
    notation: Notation::Named("arcsin"),
    ..Row::USUAL
};

pub static ACOS: Row = Row {
    name: "acos",
    summary: "The inverse cosine, from 0 to pi.",
    exact: |a| known_angle(Acos, Cos, 0..=12, &a[0]),
    derivative: Some(|a, _| Ok(over_root(&one_minus_square(&a[0])?)?.neg())),
    opened: Some(|a| quarter_turns(1)?.sub(&Asin.call(a)?)),
    bounds: Bounds::Unary(elementary::acos),
    float: Float::Unary(f64::acos),
    notation: Notation::Named("arccos"),
    ..Row::USUAL
};

pub static ATAN: Row = Row {
    name: "atan",
    summary: "The inverse tangent, between -pi/2 and pi/2.",
    exact: |a| known_angle(Atan, Tan, -5..=5, &a[0]),
    parity: Parity::Odd,
    derivative: Some(|a, _| one_plus_square(&a[0])?.powi(-1)),
    bounds: Bounds::Unary(elementary::atan),
    float: Float::Unary(f64::atan),
    notation: Notation::Named("arctan"),
    ..Row::USUAL
};

pub static ATAN2: Row = Row {
    name: "atan2",
    parameters: &["y", "x"],
    summary: "The angle of the point (x, y), above -pi and up to pi.",
    exact: |a| atan2(&a[0], &a[1]),
    derivative: Some(|a, index| atan2_slope(&a[0], &a[1], index)),
    bounds: Bounds::Binary(elementary::atan2),
    float: Float::Binary(f64::atan2),
    dimensions: Dimensions::Compared,
    ..Row::USUAL
};

fn quarter_turns(count: i64) -> Result<Expr> {
    Expr::pi().scale(&Rational::ratio(count, 2))
}

/// An angle as a rational multiple of pi and the rest.
fn split_turns(angle: &Expr) -> Result<(Rational, Expr)> {
    let pi = Expr::pi();
    match (0..angle.term_count()).find(|&index| angle.factors(index).eq(pi.factors(0))) {
        Some(index) => Ok((angle.coefficient(index), angle.sub(&angle.term(index)?)?)),
        None => Ok((Rational::ZERO, angle.clone())),
    }
}

/// Sine and cosine keep an argument whose first term is positive, with less than a quarter turn added.
fn sine_or_cosine(function: Builtin, angle: &Expr) -> Result<Option<Expr>> {
    let (half_turns, rest) = split_turns(angle)?;
    if rest.looks_negative() {
        let mirrored = function.of(&angle.neg())?;
        return Ok(Some(if function == Sin { mirrored.neg() } else { mirrored }));
    }
    let quarters = (&half_turns * &2.into()).floor();
    if !quarters.is_zero() {
        let reduced = angle.sub(&Expr::pi().scale(&(&quarters * &Rational::HALF))?)?;
        let turns = (&quarters * &Rational::ratio(1, 4)).floor();
        let quadrant = (&quarters - &(&turns * &4.into())).to_i64().unwrap_or(0) + i64::from(function == Cos);
        let value = if quadrant % 2 == 0 { Sin } else { Cos }.of(&reduced)?;
        return Ok(Some(if quadrant % 4 >= 2 { value.neg() } else { value }));
    }
    let Some(twelfths) = (&half_turns * &12.into()).to_i64().filter(|_| rest.is_zero()) else { return Ok(None) };
    // sin(0), sin(30), sin(45), sin(60) and sin(90 degrees) are the roots of 0 to 4, halved.
    let as_sine = if function == Sin { twelfths } else { 6 - twelfths };
    let Some(radicand) = [0, 2, 3, 4, 6].iter().position(|&known| known == as_sine) else { return Ok(None) };
    Expr::from(radicand as i64).sqrt()?.div(&2.into()).map(Some)
}

fn tan(angle: &Expr) -> Result<Option<Expr>> {
    let (half_turns, rest) = split_turns(angle)?;
    if rest.is_zero() && (&half_turns * &12.into()).is_integer() {
        let (sin, cos) = (Sin.of(angle)?, Cos.of(angle)?);
        if cos.is_zero() {
            return Err(Tan.undefined_at(std::slice::from_ref(angle)));
        }
        if cos.all_atoms().iter().all(|atom| atom.as_call().is_none()) {
            return sin.div(&cos).map(Some);
        }
    }
    if half_turns.is_integer() && !half_turns.is_zero() { Tan.of(&rest).map(Some) } else { Ok(None) }
}

/// Looks for the argument among the values of `forward` at these twelfths of pi.
fn known_angle(function: Builtin, forward: Builtin, twelfths: RangeInclusive<i64>, x: &Expr) -> Result<Option<Expr>> {
    if function != Atan && x.as_number().is_some_and(|number| number.abs() > Rational::ONE) {
        return Err(function.undefined_at(std::slice::from_ref(x)));
    }
    let may_be_known = x.is_zero() || (x.term_count() == 1 && x.coefficient(0).bits() < 3 && x.symbols().is_empty());
    if may_be_known {
        for twelfth in twelfths.filter(|twelfth| twelfth % 2 == 0 || twelfth % 3 == 0) {
            let angle = Expr::pi().scale(&Rational::ratio(twelfth, 12))?;
            if forward.of(&angle)? == *x {
                return Ok(Some(angle));
            }
        }
    }
    Ok(None)
}

/// It is `atan(y/x)` where `x > 0`, and half a turn from that where `x < 0`: upwards at `y = 0`.
fn atan2(y: &Expr, x: &Expr) -> Result<Option<Expr>> {
    match (y.constant_sign(), x.constant_sign()) {
        (Some(0), Some(0)) => Err(Atan2.undefined_at(&[y.clone(), x.clone()])),
        (_, Some(1)) => Atan.of(&y.div(x)?).map(Some),
        (Some(side), Some(0)) => quarter_turns(side).map(Some),
        (Some(side), Some(_)) => Atan.of(&y.div(x)?)?.add(&quarter_turns(if side < 0 { -2 } else { 2 })?).map(Some),
        _ => Ok(None),
    }
}

fn atan2_slope(y: &Expr, x: &Expr, index: usize) -> Result<Expr> {
    let numerator = if index == 0 { x.clone() } else { y.neg() };
    numerator.div(&y.powi(2)?.add(&x.powi(2)?)?)
}
