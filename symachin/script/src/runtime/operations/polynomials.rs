//! Factors, division and other shapes of polynomials and fractions.

use symachin_algebra::expr::{self as algebra, Array, Expr, Rebuild};
use symachin_algebra::fraction::{self, Univariate};
use symachin_algebra::linear;
use symachin_algebra::print::Product;
use symachin_algebra::prove::{self, Checked};
use symachin_algebra::shape::Shaped;

use super::Invocation;
use crate::error::Result;
use crate::value::Value;

fn arranged(call: &Invocation<'_>, arrange: impl Fn(&Expr) -> algebra::Result<Vec<Product>>) -> Result<Value> {
    Ok(call
        .array(0)?
        .converted(&mut |entry| arrange(entry).map(|products| Shaped::arranged(entry.clone(), products)))?
        .into())
}

pub fn factor(call: &mut Invocation<'_>) -> Result<Value> {
    arranged(call, |entry| Ok(vec![fraction::factor(entry)?]))
}

pub fn factors(call: &mut Invocation<'_>) -> Result<Value> {
    let pair = |(base, count): (Expr, Expr)| Array::list(vec![Array::Scalar(base), Array::Scalar(count)]);
    Ok(Array::list(fraction::factors(call.scalar(0)?)?.into_iter().map(pair).collect::<algebra::Result<_>>()?)?.into())
}

pub fn collect(call: &mut Invocation<'_>) -> Result<Value> {
    let variables = call.array(1)?.scalars();
    arranged(call, |entry| fraction::collect(entry, &variables))
}

pub fn apart(call: &mut Invocation<'_>) -> Result<Value> {
    let x = call.scalar(1)?;
    arranged(call, |entry| fraction::apart(entry, x))
}

fn divided(call: &Invocation<'_>, part: fn((Univariate, Univariate)) -> Univariate) -> Result<Value> {
    let x = call.scalar(2)?;
    let divisor = Univariate::of(call.scalar(1)?, x, call.name)?;
    divisor.coefficients().last().map(|lead| Checked.check_divisor(lead)).transpose()?;
    call.each(|entry| part(Univariate::of(entry, x, call.name)?.divide(&divisor)?).at(x))
}

pub fn quotient(call: &mut Invocation<'_>) -> Result<Value> {
    divided(call, |both| both.0)
}

pub fn remainder(call: &mut Invocation<'_>) -> Result<Value> {
    divided(call, |both| both.1)
}

pub fn resultant(call: &mut Invocation<'_>) -> Result<Value> {
    let (other, x) = (call.scalar(1)?, call.scalar(2)?);
    call.each(|entry| linear::resultant(entry, other, x))
}

pub fn lcm(call: &mut Invocation<'_>) -> Result<Value> {
    Ok(Array::zip(&call.arrays()?[..2], &mut |both| fraction::lcm(&both[0], &both[1]))?.into())
}

pub fn trig_expand(call: &mut Invocation<'_>) -> Result<Value> {
    call.each(fraction::trig_expand)
}

pub fn trig_combine(call: &mut Invocation<'_>) -> Result<Value> {
    call.each(fraction::trig_combine)
}

pub fn tidy(call: &mut Invocation<'_>) -> Result<Value> {
    let shortest = &mut |entry: &Expr| {
        prove::tidy(entry, &call.runtime.facts).map(|(value, products)| Shaped::arranged(value, products))
    };
    Ok(call.array(0)?.converted(shortest)?.into())
}
