//! The operations that a shape is made of, and the normal form of each.

use std::sync::Arc;

use super::Shaped;
use crate::calculus::{self, Derivatives};
use crate::expr::{Array, Atom, Builtin, Call, Dimensions, Expr, Function, Rebuild, Result};
use crate::linear;
use crate::prove::Checked;

#[derive(Clone)]
pub enum Recipe {
    Sum,
    Negative,
    /// With the whole exponent of each operand, which is negative for a divisor.
    Product(Vec<i64>),
    /// `a1 * b1 + a2 * b2 + ...`, of the operands in that order.
    SumOfProducts,
    Call(Function),
    Derivative {
        by: Atom,
        order: u64,
        known: Derivatives,
    },
    /// In the first operand, the others take the places of these symbols.
    Substitution(Arc<[Atom]>),
    /// Of a matrix of this size, row by row.
    Determinant(usize),
    /// Of a matrix of this size and then a right side, each row by row. It stands only under `Entry`.
    Solution(usize),
    /// Of a solution, counted row by row.
    Entry(usize),
}

impl Recipe {
    pub(super) fn carry_out(&self, operands: &[Shaped]) -> Result<Expr> {
        if let Self::Call(Function::Builtin(builtin)) = self
            && builtin.is_lazy()
        {
            return choose(*builtin, operands);
        }
        let exprs = operands.iter().map(|operand| operand.normal().cloned()).collect::<Result<Vec<_>>>()?;
        let rows = |entries: &[Expr], count: usize| -> Vec<Vec<Expr>> {
            entries.chunks((entries.len() / count.max(1)).max(1)).map(<[Expr]>::to_vec).collect()
        };
        match self {
            Self::Sum => Expr::sum(&exprs),
            Self::Negative => Ok(exprs[0].neg()),
            Self::Product(exponents) => product(exprs, exponents.clone()),
            Self::SumOfProducts => {
                Expr::sum_of_products(&Vec::from_iter(exprs.chunks(2).map(|pair| (pair[0].clone(), pair[1].clone()))))
            }
            Self::Call(function) => {
                Checked.call(Call { function: function.clone(), arguments: exprs, orders: Default::default() })
            }
            Self::Derivative { by, order, known } => {
                calculus::diff(&exprs[0], &Expr::from_atom(by.clone()), *order, known)
            }
            Self::Substitution(symbols) => {
                let values: hashbrown::HashMap<&Atom, &Expr> = symbols.iter().zip(&exprs[1..]).collect();
                exprs[0].replace_atoms(&Checked, |atom| values.get(atom).copied().cloned())
            }
            Self::Determinant(size) => linear::determinant(&rows(&exprs, *size)),
            Self::Solution(size) => {
                let (matrix, right) = exprs.split_at(size * size);
                let entries = linear::solve(&rows(matrix, *size), &rows(right, *size))?.into_iter().flatten();
                Array::list(entries.map(Array::Scalar).collect())?.into_argument()
            }
            Self::Entry(index) => {
                Array::from_argument(exprs[0].clone()).entry(&(*index as i64).into())?.scalar("a solution").cloned()
            }
        }
    }

    /// A term with the dimension of the result, from such terms for the operands.
    pub(super) fn stand_in(&self, operands: &[Shaped]) -> Result<Expr> {
        let term = |operand: &Shaped| {
            let expr = operand.for_dimensions();
            if expr.is_zero() || expr.is_undefined() {
                return Ok(Expr::zero());
            }
            expr.term(0)?.scale(&expr.coefficient(0).inverse()?)
        };
        let terms = operands.iter().map(term).collect::<Result<Vec<_>>>()?;
        let first_of = |terms: &[Expr]| terms.iter().find(|term| !term.is_zero()).cloned().unwrap_or_else(Expr::zero);
        match self {
            Self::Sum | Self::Negative => Ok(first_of(&terms)),
            Self::Product(exponents) => product(terms, exponents.clone()),
            Self::SumOfProducts => Ok(first_of(&terms.chunks(2).map(Expr::product).collect::<Result<Vec<_>>>()?)),
            Self::Call(Function::Builtin(builtin)) => match builtin.row().dimensions {
                Dimensions::Pure | Dimensions::Compared | Dimensions::Tested => Ok(Expr::one()),
                Dimensions::Shared => Ok(first_of(&terms)),
                Dimensions::Chosen => Ok(first_of(&terms[1..])),
                Dimensions::Rewritten if *builtin == Builtin::Pow => {
                    let exponent = operands[1].known().filter(|exponent| exponent.atoms().is_empty());
                    exponent.map_or(Ok(Expr::one()), |exponent| terms[0].pow(exponent))
                }
                Dimensions::Rewritten => builtin.call(&terms),
            },
            Self::Call(function) => {
                Call { function: function.clone(), arguments: terms, orders: Default::default() }.evaluate()
            }
            Self::Derivative { by, order, .. } => terms[0].div(&Expr::from_atom(by.clone()).powi(*order as i64)?),
            Self::Substitution(_) => Ok(terms[0].clone()),
            // The runtime does not put these off where there are dimensions.
            Self::Determinant(_) | Self::Solution(_) | Self::Entry(_) => Ok(Expr::zero()),
        }
    }

    /// A call of it without arguments.
    pub(super) fn unknown_function(&self) -> Option<Expr> {
        let Self::Call(Function::User(name)) = self else { return None };
        Call::user(name.clone(), Vec::new()).evaluate().ok()
    }
}

/// A sum that stands above and below the line cancels before anything is multiplied out.
fn product(bases: Vec<Expr>, mut exponents: Vec<i64>) -> Result<Expr> {
    for below in 0..bases.len() {
        let is_above = |other: usize| exponents[other] > 0 && bases[other] == bases[below];
        if exponents[below] < 0
            && bases[below].term_count() > 1
            && !bases[below].has_operators()
            && let Some(above) = (0..bases.len()).find(|&other| is_above(other))
        {
            Checked.check_divisor(&bases[below])?;
            exponents[above] += std::mem::take(&mut exponents[below]);
        }
    }
    let powers = bases.iter().zip(exponents).map(|(base, exponent)| Checked.powi(base, exponent));
    Expr::product(&powers.collect::<Result<Vec<_>>>()?)
}

/// A branch is computed only if it may be taken, and needs a value only if it must be.
fn choose(builtin: Builtin, operands: &[Shaped]) -> Result<Expr> {
    let mut arguments = vec![operands[0].normal()?.clone()];
    let truth = Checked.truth(&arguments[0]);
    for (index, branch) in operands.iter().enumerate().skip(1) {
        arguments.push(match builtin.needs_argument(index, truth).then(|| branch.normal()) {
            None => Expr::zero(),
            Some(Err(error)) if truth.is_none() && error.is_undefined() => Expr::undefined(),
            Some(outcome) => outcome?.clone(),
        });
    }
    Checked.call(Call::builtin(builtin, arguments))
}
