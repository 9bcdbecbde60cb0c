//! Determinants and solutions of dense matrices, of numbers or of polynomials in independent variables.

mod echelon;
mod fraction_free;
mod interpolated;
mod lifting;
pub mod numbers;
#[cfg(test)]
mod tests;

use interpolated::Plan;

use crate::error::Result;
use crate::sparse::{Poly, Variable};

pub type Rows<V> = Vec<Vec<Poly<V>>>;

pub fn determinant<V: Variable>(matrix: Rows<V>) -> Result<Poly<V>> {
    match Plan::if_better(&matrix)? {
        Some(plan) => Ok(plan.run()?.0),
        None => fraction_free::determinant(matrix),
    }
}

/// For a matrix followed by right sides: the determinant, and the solutions times it. `None` if it is singular.
pub fn solve<V: Variable>(matrix: Rows<V>) -> Result<Option<(Poly<V>, Rows<V>)>> {
    match Plan::if_better(&matrix)? {
        Some(plan) => Ok(Some(plan.run()?).filter(|(determinant, _)| !determinant.is_zero())),
        None => fraction_free::solve(matrix),
    }
}
