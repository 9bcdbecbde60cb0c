//! Lists as wholes.

use symachin_algebra::expr::{Array, Builtin, Call, Expr, List, Rebuild};
use symachin_algebra::prove::Checked;

use super::Invocation;
use crate::error::Result;
use crate::value::Value;

pub fn len(call: &mut Invocation<'_>) -> Result<Value> {
    Ok(Expr::from(call.list(0)?.items().len() as i64).into())
}

pub fn sum(call: &mut Invocation<'_>) -> Result<Value> {
    call.list(0)?;
    call.summing(|arguments| Array::zip(arguments[0].entries("`sum`")?.items(), &mut Expr::sum))
}

pub fn product(call: &mut Invocation<'_>) -> Result<Value> {
    Ok(Array::zip(call.list(0)?.items(), &mut Expr::product)?.into())
}

pub fn smallest(call: &mut Invocation<'_>) -> Result<Value> {
    extreme(call, Builtin::Min)
}

pub fn largest(call: &mut Invocation<'_>) -> Result<Value> {
    extreme(call, Builtin::Max)
}

fn extreme(call: &mut Invocation<'_>, which: Builtin) -> Result<Value> {
    let items = call.list(0)?.items();
    let of_entries = &mut |entries: &[Expr]| {
        let [first, others @ ..] = entries else { return Err(call.needs("at least one entry", call.array(0)?)) };
        call.check_agreement(entries)?;
        let better = |best, entry: &Expr| Checked.call(Call::builtin(which, vec![best, entry.clone()]));
        Ok(others.iter().try_fold(first.clone(), better)?)
    };
    Ok(Array::zip(items, of_entries)?.into())
}

pub fn keys(call: &mut Invocation<'_>) -> Result<Value> {
    let argument = call.array(0)?;
    let named = || call.scope.declarations.index_sets.get(argument.as_scalar()?.as_atom()?.as_symbol()?);
    let set =
        argument.as_list().and_then(List::keys).or_else(named).ok_or_else(|| call.needs("an index set", argument))?;
    let symbols = set.keys.iter().map(|key| Expr::symbol(key).into()).collect();
    Ok(Array::List(List::new(symbols, Some(set.clone()))?).into())
}
