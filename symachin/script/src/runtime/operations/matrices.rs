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

pub fn rank(call: &mut Invocation<'_>) -> Result<Value> {
    Ok(Shaped::from(Expr::from(matrix::rank(call.shaped(0)?)? as i64)).into())
}

pub fn null_space(call: &mut Invocation<'_>) -> Result<Value> {
    Ok(matrix::null_space(call.shaped(0)?)?.into())
}

pub fn trace(call: &mut Invocation<'_>) -> Result<Value> {
    call.summing(|shaping, only| matrix::trace(shaping, &only[0]))
}

/// By squaring.
pub fn power(call: &mut Invocation<'_>) -> Result<Value> {
    let (given, count) = (call.shaped(0)?, call.integer(1)?);
    let mut power = matrix::identity_like(given, "`matrix_power`")?;
    let base = if count < 0 { matrix::inverse(call.shaping_of_elimination(), given)? } else { given.clone() };
    let (count, place) = (count.unsigned_abs(), call.place());
    let mut product = |a: &matrix::Array, b: &matrix::Array| {
        call.runtime.summing(
            &[a.clone(), b.clone()],
            |shaping, both| matrix::product(shaping, &both[0], &both[1]),
            place.clone(),
        )
    };
    if count > 0 {
        power = base.clone();
        for bit in (0..count.ilog2()).rev() {
            power = product(&power, &power)?;
            if count >> bit & 1 == 1 {
                power = product(&power, &base)?;
            }
        }
    }
    Ok(power.into())
}
