//! Questions about the form of a value, which are always decided.

use symachin_algebra::expr::{Atom, Expr, Function};

use super::Invocation;
use crate::error::Result;
use crate::value::Value;

pub fn is_number(call: &mut Invocation<'_>) -> Result<Value> {
    of_scalar(call, |expr| expr.atoms().is_empty())
}

pub fn is_integer(call: &mut Invocation<'_>) -> Result<Value> {
    of_scalar(call, |expr| expr.as_number().is_some_and(|number| number.is_integer()))
}

pub fn is_symbol(call: &mut Invocation<'_>) -> Result<Value> {
    of_scalar(call, |expr| expr.as_factor().and_then(Atom::as_symbol).is_some())
}

pub fn is_list(call: &mut Invocation<'_>) -> Result<Value> {
    Ok(answer(call.array(0)?.as_list().is_some()))
}

pub fn free_of(call: &mut Invocation<'_>) -> Result<Value> {
    let entries = call.array(0)?.scalars();
    let mut is_free = true;
    for x in call.array(1)?.scalars() {
        let atom = x.as_factor().ok_or_else(|| call.needs("a symbol or a call", x))?;
        let is_its_call = |own: &Atom| match own.as_call().map(|call| &call.function) {
            Some(Function::Binder(_)) => own
                .as_call()
                .into_iter()
                .flat_map(|call| call.hidden_calls())
                .any(|call| Some(call.name()) == atom.as_symbol().map(|name| name.as_str())),
            Some(Function::User(name) | Function::Operator(name)) => {
                Some(name) == atom.as_symbol().map(|own| call.scope.declarations.full_name(own))
            }
            _ => false,
        };
        is_free &= !entries.iter().flat_map(|entry| entry.all_atoms()).any(|own| own == atom || is_its_call(own));
    }
    Ok(answer(is_free))
}

pub fn same(call: &mut Invocation<'_>) -> Result<Value> {
    Ok(answer(super::programs::are_same(call.array(0)?, call.array(1)?)))
}

fn of_scalar(call: &Invocation<'_>, holds: fn(&Expr) -> bool) -> Result<Value> {
    Ok(answer(call.array(0)?.as_scalar().is_some_and(holds)))
}

fn answer(holds: bool) -> Value {
    Expr::from(holds).into()
}
