//! Vectors and matrices.

use symachin_algebra::expr::Expr;
use symachin_algebra::shape::{Shaped, matrix};

use super::{Invocation, lists};
use crate::error::Result;
use crate::value::Value;

pub fn dot(call: &mut Invocation<'_>) -> Result<Value> {
    call.summing(|shaping, both| matrix::dot(shaping, &both[0], &both[1]))
}

pub fn cross(call: &mut Invocation<'_>) -> Result<Value> {
    Ok(matrix::cross(call.shaping(), call.shaped(0)?, call.shaped(1)?)?.into())
}

pub fn transpose(call: &mut Invocation<'_>) -> Result<Value> {
    Ok(matrix::transpose(call.shaped(0)?)?.into())
}

pub fn det(call: &mut Invocation<'_>) -> Result<Value> {
    Ok(matrix::determinant(call.shaping_of_elimination(), call.shaped(0)?)?.into())
}

pub fn inverse(call: &mut Invocation<'_>) -> Result<Value> {
    Ok(matrix::inverse(call.shaping_of_elimination(), call.shaped(0)?)?.into())
}

pub fn solve(call: &mut Invocation<'_>) -> Result<Value> {
    Ok(matrix::solve(call.shaping_of_elimination(), call.shaped(0)?, call.shaped(1)?)?.into())
}

pub fn closure(call: &mut Invocation<'_>) -> Result<Value> {
    Ok(matrix::closure(call.shaping_of_elimination(), call.shaped(0)?)?.into())
}

pub fn kron(call: &mut Invocation<'_>) -> Result<Value> {
    Ok(matrix::kron(call.shaping(), call.shaped(0)?, call.shaped(1)?)?.into())
}

pub fn identity(call: &mut Invocation<'_>) -> Result<Value> {
    let names_a_set = call.array(0)?.as_scalar().and_then(Expr::as_atom).is_some();
    if names_a_set {
        let ones = lists::keys(call)?.array()?.each_as(|_| Shaped::from(Expr::one()));
        return Ok(matrix::diagonal(&ones)?.into());
    }
    let size = usize::try_from(call.count(0)?).unwrap_or(usize::MAX);
    Ok(matrix::identity(size)?.into())
}

pub fn diagonal(call: &mut Invocation<'_>) -> Result<Value> {
    Ok(matrix::diagonal(call.shaped(0)?)?.into())
}
