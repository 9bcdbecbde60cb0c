//! Derivatives and series.

use symachin_algebra::calculus;
use symachin_algebra::expr::{Array, Atom, Expr, Function, List};
use symachin_algebra::print::Brief;
use symachin_algebra::shape::Shaped;

use super::Invocation;
use crate::error::Result;
use crate::value::Value;

pub fn diff(call: &mut Invocation<'_>) -> Result<Value> {
    let order = if call.has(2) { call.count(2)? } else { 1 };
    call.runtime.allow_turns(order)?;
    let x = call.scalar(1)?;
    if let Some(function) = x.as_atom().filter(|atom| atom.as_user_call().is_some()) {
        return call.each(|entry| calculus::diff_by_call(entry, function, order, call.derivatives()));
    }
    let derivative =
        &mut |entry: &Shaped| call.shaping().derivative(entry, x.as_variable("diff")?, order, call.derivatives());
    Ok(call.shaped(0)?.map(derivative)?.into())
}

pub fn partial(call: &mut Invocation<'_>) -> Result<Value> {
    let expr = call.scalar(0)?;
    let function =
        expr.as_factor().and_then(Atom::as_call).ok_or_else(|| call.needs("the call of a function", expr))?;
    let is_pattern = matches!(call.scope.wildcards, crate::value::Wildcards::Placeholders(_));
    let arguments = (0..call.arguments.len()).map(|index| call.scalar(index).cloned()).collect::<Result<Vec<_>>>()?;
    if is_pattern
        && (arguments[1..].iter().any(|order| !order.is_constant())
            || symachin_algebra::pattern::OpenCall::of(function).is_some())
    {
        return Ok(symachin_algebra::pattern::OpenCall::Derivative.pattern(arguments)?.into());
    }
    let orders = (1..call.arguments.len()).map(|index| call.count(index)).collect::<Result<Vec<_>>>()?;
    let is_condition = matches!(function.function, Function::Builtin(builtin) if builtin.is_condition());
    if orders.len() != function.arguments.len() || is_condition {
        let wanted = format!("an order for each argument of `{}`", expr.brief());
        return Err(call.needs(&wanted, &Expr::from(orders.len() as i64)));
    }
    orders.iter().try_for_each(|&order| call.runtime.allow_turns(order))?;
    Ok(calculus::partial(function, &orders, call.derivatives())?.into())
}

pub fn series(call: &mut Invocation<'_>) -> Result<Value> {
    let (x, centre, order) = (call.scalar(1)?, call.scalar(2)?, call.integer(3)?);
    call.runtime.allow_turns(order.unsigned_abs())?;
    call.check_bounds(x, &[centre])?;
    call.each(|entry| symachin_algebra::limit::series(entry, x, centre, order, &call.setting(), call.derivatives()))
}

pub fn grad(call: &mut Invocation<'_>) -> Result<Value> {
    Ok(gradient(call, call.shaped(0)?.scalar("argument 1 of `grad`")?)?.into())
}

pub fn jacobian(call: &mut Invocation<'_>) -> Result<Value> {
    let list = call.shaped_list(0)?;
    let row = |item: &Array<Shaped>| gradient(call, item.scalar("each row of `jacobian`")?);
    let rows = list.items().iter().map(row).collect::<Result<_>>()?;
    Ok(Array::List(List::new(rows, list.keys().cloned())?).into())
}

fn gradient(call: &Invocation<'_>, value: &Shaped) -> Result<Array<Shaped>> {
    call.list(1)?;
    call.array(1)?
        .converted(&mut |x| Ok(call.shaping().derivative(value, x.as_variable(call.name)?, 1, call.derivatives())?))
}
