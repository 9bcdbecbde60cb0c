//! Exact values of the elementary functions.

use std::ops::RangeInclusive;

use super::Builtin::{self, Atan, Atan2, Cos, Exp, Fermi, InvFermi, Log, Sin, Tan};
use crate::error::Result;
use crate::expr::Expr;
use crate::number::Rational;

/// `exp(c * log(x) + y)` is `x^c * exp(y)` for a number `c`.
pub fn exp(x: &Expr) -> Result<Option<Expr>> {
    if x.is_zero() {
        return Ok(Some(Expr::one()));
    }
    for index in 0..x.term_count() {
        let mut factors = x.factors(index);
        if let (Some((atom, 1)), None) = (factors.next(), factors.next())
            && let Some(base) = atom.argument_of(Log)
        {
            let rest = crate::stack::deeper(|| Exp.of(&x.sub(&x.term(index)?)?))?;
            return base.pow(&x.coefficient(index).into())?.mul(&rest).map(Some);
        }
    }
    Ok(None)
}

pub fn log(x: &Expr) -> Result<Option<Expr>> {
    match x.as_atom().and_then(|atom| atom.argument_of(Exp)) {
        Some(exponent) => Ok(Some(exponent.clone())),
        None if x.constant_sign().is_some_and(|sign| sign <= 0) => Err(Log.undefined_at(std::slice::from_ref(x))),
        None => Ok(x.is_one().then(Expr::zero)),
    }
}

/// For a function with a limited domain and one zero.
pub fn within(function: Builtin, x: &Expr, is_allowed: fn(&Rational) -> bool, zero: i64) -> Result<Option<Expr>> {
    match x.as_number() {
        Some(number) if !is_allowed(&number) => Err(function.undefined_at(std::slice::from_ref(x))),
        number => Ok((number == Some(zero.into())).then(Expr::zero)),
    }
}

pub fn inverse_fermi(x: &Expr) -> Result<Option<Expr>> {
    if x.constant_sign().is_some_and(|sign| sign <= 0) {
        return Err(InvFermi.undefined_at(std::slice::from_ref(x)));
    }
    let call = x.as_atom().filter(|atom| atom.as_call().is_some_and(|call| call.orders.is_empty()));
    Ok(call.and_then(|atom| atom.argument_of(Fermi)).cloned())
}

/// An angle as a rational multiple of pi and the rest.
fn split_turns(angle: &Expr) -> Result<(Rational, Expr)> {
    let is_pi = |&index: &usize| angle.factors(index).map(|(atom, exponent)| atom.is_pi() && exponent == 1).eq([true]);
    match (0..angle.term_count()).find(is_pi) {
        Some(index) => Ok((angle.coefficient(index), angle.sub(&angle.term(index)?)?)),
        None => Ok((Rational::ZERO, angle.clone())),
    }
}

/// Sine and cosine keep an argument whose first term is positive, with less than a quarter turn added.
pub fn circular(function: Builtin, angle: &Expr) -> Result<Option<Expr>> {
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
    let radicand =
        [0, 2, 3, 4, 6].iter().position(|&known| known == if function == Sin { twelfths } else { 6 - twelfths });
    radicand.map(|radicand| Expr::from(radicand as i64).sqrt()?.div(&2.into())).transpose()
}

pub fn tan(angle: &Expr) -> Result<Option<Expr>> {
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
pub fn arc(function: Builtin, forward: Builtin, twelfths: RangeInclusive<i64>, x: &Expr) -> Result<Option<Expr>> {
    if function != Atan && x.as_number().is_some_and(|number| number.abs() > Rational::ONE) {
        return Err(function.undefined_at(std::slice::from_ref(x)));
    }
    if x.is_zero() || (x.term_count() == 1 && x.coefficient(0).bits() < 3 && x.symbols().is_empty()) {
        for twelfth in twelfths.filter(|twelfth| twelfth % 2 == 0 || twelfth % 3 == 0) {
            let angle = Expr::pi().scale(&Rational::ratio(twelfth, 12))?;
            if forward.of(&angle)? == *x {
                return Ok(Some(angle));
            }
        }
    }
    Ok(None)
}

pub fn atan2(y: &Expr, x: &Expr) -> Result<Option<Expr>> {
    let turn = |halves: i64| Expr::pi().scale(&Rational::ratio(halves, 2));
    match (y.constant_sign(), x.constant_sign()) {
        (Some(0), Some(0)) => Err(Atan2.undefined_at(&[y.clone(), x.clone()])),
        (_, Some(1)) => Atan.of(&y.div(x)?).map(Some),
        (Some(side), Some(0)) => turn(side).map(Some),
        (Some(side), Some(_)) => Atan.of(&y.div(x)?)?.add(&turn(if side < 0 { -2 } else { 2 })?).map(Some),
        _ => Ok(None),
    }
}
