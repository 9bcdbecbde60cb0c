//! Substitution, fractions and the parts of polynomials.

use std::sync::Arc;

use symachin_algebra::expr::{Array, Atom, Expr, Kind, Rational};
use symachin_algebra::prove::Checked;
use symachin_algebra::shape::{self, Recipe, Shaped, Shaping};
use symachin_algebra::{expr as algebra, fraction};

use super::Invocation;
use crate::error::{Error, ErrorKind, Result};
use crate::syntax::Manner;
use crate::value::{Rule, Value};

pub fn subst(call: &mut Invocation<'_>) -> Result<Value> {
    let (old, new) = (call.array(1)?, call.shaped(2)?);
    if old.shape() != new.shape() {
        let message = format!("`subst` cannot put {} in place of {}", new.shape(), old.shape());
        return Err(Error::new(ErrorKind::Shape, message));
    }
    if old.scalars().into_iter().any(Expr::has_imaginary_unit) {
        return subst_complex(call);
    }
    let place = call.place();
    let rule_for = |values: Array| {
        Rule::of_values(old.scalars().into_iter().cloned().zip(values.scalars().into_iter().cloned()), Some(&place))
    };
    let as_symbol = |old: &Expr| old.as_atom().filter(|atom| matches!(atom.kind(), Kind::Symbol(_))).cloned();
    let symbols: Option<Arc<[Atom]>> = old.scalars().into_iter().map(as_symbol).collect();
    let Some(symbols) = symbols.filter(|_| call.shaping() != Shaping::Dropped) else {
        return Ok(call
            .runtime
            .applied(&rule_for(call.array(2)?.clone())?, Manner::Everywhere, call.array(0)?)?
            .into());
    };
    let facts = shape::known(new).is_none().then(|| std::mem::take(&mut call.runtime.facts));
    // What stands in for a value that is not known has its dimension, but not its sign.
    let checked = call.runtime.check_rule(&rule_for(shape::for_dimensions(new))?);
    facts.into_iter().for_each(|facts| call.runtime.facts = facts);
    checked?;
    let substituted = call.shaped(0)?.map(&mut |entry| {
        let operands: Vec<Shaped> = [entry].into_iter().chain(new.scalars()).cloned().collect();
        call.shaping().build(Recipe::Substitution(symbols.clone()), &operands)
    });
    Ok(substituted?.into())
}

/// Each part of a complex symbol gets that part of its value.
fn subst_complex(call: &mut Invocation<'_>) -> Result<Value> {
    let mut pairs = Vec::new();
    for (old, new) in call.array(1)?.scalars().into_iter().zip(call.array(2)?.scalars()) {
        if !old.has_imaginary_unit() {
            pairs.push((old.clone(), new.clone()));
            continue;
        }
        let parts = old.real_and_imaginary()?;
        if parts.iter().any(|part| part.as_atom().is_none()) {
            return Err(call.needs("a complex symbol, or something real, to replace", old));
        }
        pairs.extend(parts.into_iter().zip(new.real_and_imaginary()?));
    }
    let rule = Rule::of_values(pairs.into_iter(), Some(&call.place()))?;
    Ok(call.runtime.applied(&rule, Manner::Everywhere, call.array(0)?)?.into())
}

pub fn simplify(call: &mut Invocation<'_>) -> Result<Value> {
    call.each(fraction::simplify)
}

pub fn numer(call: &mut Invocation<'_>) -> Result<Value> {
    call.each(|entry| Ok(fraction::parts(entry)?.numerator))
}

pub fn denom(call: &mut Invocation<'_>) -> Result<Value> {
    call.each(|entry| Ok(fraction::parts(entry)?.denominator))
}

pub fn gcd(call: &mut Invocation<'_>) -> Result<Value> {
    Ok(Array::zip(&call.arrays()?, &mut |both| fraction::gcd(&both[0], &both[1]))?.into())
}

pub fn coeff(call: &mut Invocation<'_>) -> Result<Value> {
    let (x, wanted) = (call.scalar(1)?, call.integer(2)?);
    call.each(|entry| {
        let parts = fraction::polynomial_in(entry, x, "coeff")?;
        let found = parts.into_iter().find(|(exponent, _)| i64::from(*exponent) == wanted);
        Ok(found.map_or_else(Expr::zero, |(_, coefficient)| coefficient))
    })
}

pub fn degree(call: &mut Invocation<'_>) -> Result<Value> {
    let x = call.scalar(1)?;
    call.each(|entry| match fraction::polynomial_in(entry, x, "degree")?.first() {
        Some((highest, _)) if !entry.is_zero() => Ok(i64::from(*highest).into()),
        _ => Err(algebra::Error::invalid("0 has no degree")),
    })
}

pub fn expand(call: &mut Invocation<'_>) -> Result<Value> {
    call.each(|entry| entry.expand(&Checked))
}

pub fn scale(call: &mut Invocation<'_>) -> Result<Value> {
    call.each(|entry| Ok(scale_of(entry).into()))
}

pub fn sign(call: &mut Invocation<'_>) -> Result<Value> {
    call.each(|entry| Ok(if scale_of(entry).is_negative() { -1 } else { 1 }.into()))
}

pub fn unscaled(call: &mut Invocation<'_>) -> Result<Value> {
    call.each(|entry| if entry.is_zero() { Ok(Expr::one()) } else { entry.scale(&scale_of(entry).inverse()?) })
}

pub fn unsigned(call: &mut Invocation<'_>) -> Result<Value> {
    call.each(|entry| Ok(if scale_of(entry).is_negative() { entry.neg() } else { entry.clone() }))
}

fn scale_of(expr: &Expr) -> Rational {
    match expr.term_count() {
        0 => Rational::ZERO,
        1 => expr.coefficient(0),
        _ => Rational::ONE,
    }
}
