//! Vectors and matrices.

use symachin_algebra::expr::Expr;
use symachin_algebra::linear;

use super::{Invocation, lists};
use crate::error::{Error, Result};
use crate::value::Value;

pub fn dot(call: &mut Invocation<'_>) -> Result<Value> {
    call.summing(|both| linear::dot(&both[0], &both[1]))
}

pub fn cross(call: &mut Invocation<'_>) -> Result<Value> {
    Ok(linear::cross(call.array(0)?, call.array(1)?)?.into())
}

pub fn transpose(call: &mut Invocation<'_>) -> Result<Value> {
    Ok(linear::transpose(call.array(0)?)?.into())
}

pub fn det(call: &mut Invocation<'_>) -> Result<Value> {
    Ok(linear::determinant(call.array(0)?)?.into())
}

pub fn inverse(call: &mut Invocation<'_>) -> Result<Value> {
    Ok(linear::inverse(call.array(0)?)?.into())
}

pub fn solve(call: &mut Invocation<'_>) -> Result<Value> {
    Ok(linear::solve(call.array(0)?, call.array(1)?)?.into())
}

pub fn closure(call: &mut Invocation<'_>) -> Result<Value> {
    Ok(linear::closure(call.array(0)?)?.into())
}

pub fn kron(call: &mut Invocation<'_>) -> Result<Value> {
    Ok(linear::kron(call.array(0)?, call.array(1)?)?.into())
}

pub fn identity(call: &mut Invocation<'_>) -> Result<Value> {
    let names_a_set = call.array(0)?.as_scalar().and_then(Expr::as_atom).is_some();
    if names_a_set {
        let ones = lists::keys(call)?.array()?.map::<Error>(&mut |_| Ok(Expr::one()))?;
        return Ok(linear::diagonal(&ones)?.into());
    }
    let size = usize::try_from(call.count(0)?).unwrap_or(usize::MAX);
    Ok(linear::identity(size)?.into())
}

pub fn diagonal(call: &mut Invocation<'_>) -> Result<Value> {
    Ok(linear::diagonal(call.array(0)?)?.into())
}
