//! The functions that evaluate only the arguments that they need.

use symachin_algebra::expr::{Array, Builtin, Expr, Rebuild, Undefined};
use symachin_algebra::prove::Checked;
use symachin_algebra::shape::{Shaped, Shaping};

use super::Invocation;
use crate::error::Result;
use crate::value::Value;

/// Also `if`, whose missing branch is 0.
pub fn if_else(call: &mut Invocation<'_>) -> Result<Value> {
    let condition = call.shaped(0)?;
    match truth(call)? {
        Some(true) => Ok(call.release(1)?.into()),
        Some(false) if call.has(2) => Ok(call.release(2)?.into()),
        Some(false) => Ok(Expr::zero().into()),
        None if call.has(2) => {
            let arguments = [condition.clone(), open_branch(call, 1)?, open_branch(call, 2)?];
            undecided(call, Builtin::IfElse, &arguments)
        }
        None => {
            let arguments = [condition.clone(), open_branch(call, 1)?];
            undecided(call, Builtin::If, &arguments)
        }
    }
}

pub fn and(call: &mut Invocation<'_>) -> Result<Value> {
    connect(call, Builtin::And)
}

pub fn or(call: &mut Invocation<'_>) -> Result<Value> {
    connect(call, Builtin::Or)
}

fn connect(call: &mut Invocation<'_>, connective: Builtin) -> Result<Value> {
    let first = call.shaped(0)?;
    let second = match truth(call)? {
        None => open_branch(call, 1)?,
        decided if connective.needs_argument(1, decided) => call.release(1)?,
        Some(_) => Shaped::from(Expr::zero()).into(),
    };
    undecided(call, connective, &[first.clone(), second])
}

/// A branch that may not be taken needs no value.
fn open_branch(call: &mut Invocation<'_>, index: usize) -> Result<Array<Shaped>> {
    match call.release(index) {
        Err(error) if error.means_no_value() => Ok(Shaped::from(Expr::undefined()).into()),
        outcome => outcome,
    }
}

/// Of the first argument. One that has been put off stays open, unless a recursion or an `assert` may depend on it.
fn truth(call: &Invocation<'_>) -> Result<Option<bool>> {
    let Some(condition) = call.shaped(0)?.as_scalar() else { return Ok(None) };
    let may_wait = call.shaping() == Shaping::Kept && call.runtime.calls.recursive == 0;
    Ok(if may_wait && condition.known().is_none() { None } else { Checked.truth(condition.normal()?) })
}

fn undecided(call: &mut Invocation<'_>, builtin: Builtin, arguments: &[Array<Shaped>]) -> Result<Value> {
    Ok(call.runtime.builtin(builtin, arguments, call.node, call.scope)?.into())
}
