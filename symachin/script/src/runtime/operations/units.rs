//! Dimensions and conversions.

use symachin_algebra::expr::{Array, Rebuild};
use symachin_algebra::prove::Checked;

use super::Invocation;
use crate::error::{Error, Result};
use crate::value::Value;

pub fn dimension(call: &mut Invocation<'_>) -> Result<Value> {
    let place = call.place();
    call.runtime.adopt_dimensions(&place)?;
    Ok(call.array(0)?.map(&mut |entry| call.runtime.dimension(entry, &place))?.into())
}

pub fn convert(call: &mut Invocation<'_>) -> Result<Value> {
    call.runtime.adopt_dimensions(&call.place())?;
    let converted = Array::zip::<Error>(&call.arrays()?, &mut |both| {
        call.check_agreement(both)?;
        Ok(Checked.div(&both[0], &both[1])?)
    });
    Ok(converted?.into())
}

/// It takes the numbers of a vector in the first units to its numbers in the second.
pub fn conversion(call: &mut Invocation<'_>) -> Result<Value> {
    call.list(0)?;
    let factors = convert(call)?;
    Ok(symachin_algebra::shape::matrix::diagonal(factors.expr()?.shaped())?.into())
}
