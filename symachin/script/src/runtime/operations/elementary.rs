//! Functions of numbers that are short for others.

use symachin_algebra::expr::{Array, Builtin, Expr};
use symachin_algebra::shape::Shaped;

use super::Invocation;
use crate::error::Result;
use crate::value::Value;

fn apply(call: &mut Invocation<'_>, function: Builtin, arguments: &[&Array<Shaped>]) -> Result<Array<Shaped>> {
    call.runtime.builtin(function, &Vec::from_iter(arguments.iter().copied().cloned()), call.node, call.scope)
}

fn power(call: &mut Invocation<'_>, base: &Array<Shaped>, exponent: Expr) -> Result<Array<Shaped>> {
    apply(call, Builtin::Pow, &[base, &Shaped::from(exponent).into()])
}

fn product(call: &Invocation<'_>, both: [Array<Shaped>; 2]) -> Result<Value> {
    Ok(Array::zip(&both, &mut |entries| call.shaping().product(entries))?.into())
}

/// `above(x)/below(x)`, or `1/below(x)`.
fn ratio(call: &mut Invocation<'_>, above: Option<Builtin>, below: Builtin) -> Result<Value> {
    let x = call.shaped(0)?;
    let divisor = apply(call, below, &[x])?;
    let inverse = power(call, &divisor, (-1).into())?;
    let Some(above) = above else { return Ok(inverse.into()) };
    let dividend = apply(call, above, &[x])?;
    product(call, [dividend, inverse])
}

fn of_inverse(call: &mut Invocation<'_>, function: Builtin) -> Result<Value> {
    let inverse = power(call, call.shaped(0)?, (-1).into())?;
    Ok(apply(call, function, &[&inverse])?.into())
}

macro_rules! short_for {
    ($($name:ident = $form:ident($($argument:expr),*);)*) => {
        $(pub fn $name(call: &mut Invocation<'_>) -> Result<Value> {
            use Builtin::*;
            $form(call, $($argument),*)
        })*
    };
}

short_for! {
    cot = ratio(Some(Cos), Sin);
    sec = ratio(None, Cos);
    csc = ratio(None, Sin);
    coth = ratio(None, Tanh);
    sech = ratio(None, Cosh);
    csch = ratio(None, Sinh);
    acot = of_inverse(Atan);
    asec = of_inverse(Acos);
    acsc = of_inverse(Asin);
    acoth = of_inverse(Atanh);
    asech = of_inverse(Acosh);
    acsch = of_inverse(Asinh);
}

pub fn cbrt(call: &mut Invocation<'_>) -> Result<Value> {
    let x = call.shaped(0)?;
    let (sign, size) = (apply(call, Builtin::Sgn, &[x])?, apply(call, Builtin::Abs, &[x])?);
    let root = power(call, &size, Expr::ratio(1, 3))?;
    product(call, [sign, root])
}

pub fn re(call: &mut Invocation<'_>) -> Result<Value> {
    call.each(|entry| entry.require_commuting("`re`").and(entry.real_and_imaginary()).map(|[real, _]| real))
}

pub fn im(call: &mut Invocation<'_>) -> Result<Value> {
    call.each(|entry| entry.require_commuting("`im`").and(entry.real_and_imaginary()).map(|[_, imaginary]| imaginary))
}

pub fn conj(call: &mut Invocation<'_>) -> Result<Value> {
    call.each(|entry| entry.require_commuting("`conj`").and(entry.conjugate()))
}

pub fn arg(call: &mut Invocation<'_>) -> Result<Value> {
    call.each(Expr::argument)
}
