//! Lists as wholes.

use symachin_algebra::expr::{Array, Atom, Builtin, Expr, List};
use symachin_algebra::shape::Shaped;

use super::Invocation;
use crate::error::Result;
use crate::syntax::NodeKind;
use crate::value::Value;

pub fn len(call: &mut Invocation<'_>) -> Result<Value> {
    Ok(Expr::from(call.shaped_list(0)?.items().len() as i64).into())
}

pub fn sum(call: &mut Invocation<'_>) -> Result<Value> {
    call.shaped_list(0)?;
    call.summing(|shaping, arguments| {
        Array::zip(arguments[0].entries("`sum`")?.items(), &mut |terms| shaping.sum(terms))
    })
}

pub fn product(call: &mut Invocation<'_>) -> Result<Value> {
    crate::runtime::held::refuse_objects([call.shaped(0)?])?;
    Ok(Array::zip(call.shaped_list(0)?.items(), &mut |factors| call.shaping().product(factors))?.into())
}

pub fn smallest(call: &mut Invocation<'_>) -> Result<Value> {
    extreme(call, Builtin::Min)
}

pub fn largest(call: &mut Invocation<'_>) -> Result<Value> {
    extreme(call, Builtin::Max)
}

fn extreme(call: &mut Invocation<'_>, which: Builtin) -> Result<Value> {
    let items = call.shaped_list(0)?.items();
    let of_entries = &mut |entries: &[Shaped]| {
        let [first, others @ ..] = entries else { return Err(call.needs("at least one entry", call.array(0)?)) };
        call.check_agreement(&Vec::from_iter(entries.iter().map(|entry| entry.for_dimensions().clone())))?;
        let better = |best, entry: &Shaped| call.shaping().call(which, &[best, entry.clone()]);
        Ok(others.iter().try_fold(first.clone(), better)?)
    };
    Ok(Array::zip(items, of_entries)?.into())
}

pub fn keys(call: &mut Invocation<'_>) -> Result<Value> {
    let argument = call.array(0)?;
    let named = || call.scope.declarations.index_set(argument.as_scalar()?.as_atom()?.as_symbol()?);
    let set = argument
        .as_list()
        .and_then(List::keys)
        .cloned()
        .or_else(named)
        .ok_or_else(|| call.needs("an index set", argument))?;
    let symbols: Vec<Array> = set.keys.iter().map(|key| Expr::symbol(key).into()).collect();
    Ok(Array::List(List::new(symbols, Some(set.clone()))?).into())
}

/// The stem is a name as it is written, even that of a unit, unless a loop or a function has bound it.
pub fn symbols(call: &mut Invocation<'_>) -> Result<Value> {
    let stem = match &call.written[0].kind {
        NodeKind::Name(name) if call.scope.local(name).is_none() => name.clone(),
        _ => {
            let value = call.runtime.value(&call.written[0], call.scope)?;
            let symbol = value.as_scalar().and_then(Expr::as_factor).and_then(Atom::as_symbol);
            symbol.cloned().ok_or_else(|| call.needs("a symbol", &value))?
        }
    };
    let count = call.count(1)?;
    call.runtime.allow_turns(count)?;
    let symbols = (0..count).map(|number| call.runtime.named(&format!("{stem}{number}").as_str().into(), call.scope));
    Ok(Array::list(symbols.collect::<Result<_>>()?)?.into())
}
