//! Determinants and linear systems. A matrix is given by its rows.

mod blocks;
mod elimination;
mod null_space;

use elimination::{Elimination, Solution};
pub use null_space::null_space;
use symachin_kernel::matrix::numbers;

use symachin_kernel::meter;

use crate::expr::{Error, Expr, Limit, Rational, Result};
use crate::fraction::{self, Fraction, Together, Univariate};

/// From this size on, a full matrix of numbers is solved modulo primes.
const LEAST_FOR_PRIMES: usize = 8;

type Rows = Vec<Vec<Expr>>;

fn singular() -> Error {
    Error::Shape("the matrix is singular: its determinant is zero".into())
}

fn as_numbers(rows: &[Vec<Expr>]) -> Option<Vec<Vec<Rational>>> {
    rows.iter().map(|row| row.iter().map(Expr::as_number).collect()).collect()
}

fn as_full_of_numbers(matrix: &[Vec<Expr>]) -> Option<Vec<Vec<Rational>>> {
    let present = matrix.iter().flatten().filter(|entry| !entry.is_zero()).count();
    if matrix.len() >= LEAST_FOR_PRIMES && 3 * present > 2 * matrix.len().pow(2) { as_numbers(matrix) } else { None }
}

fn has_sums(matrix: &[Vec<Expr>]) -> bool {
    matrix.iter().flatten().any(|entry| entry.term_count() > 1 || !entry.atoms().iter().all(|atom| atom.is_unit()))
}

pub fn determinant(matrix: &[Vec<Expr>]) -> Result<Expr> {
    if let Some(rows) = as_full_of_numbers(matrix) {
        return Ok(numbers::determinant(&rows)?.into());
    }
    let Some(blocks) = blocks::of(matrix, has_sums(matrix))? else { return Ok(Expr::zero()) };
    let (mut factors, mut permutation) = (Vec::new(), vec![0; matrix.len()]);
    for block in &blocks {
        factors.push(Elimination::new(&block.entries(matrix), &[])?.determinant()?);
        block.rows.iter().zip(&block.columns).for_each(|(&row, &column)| permutation[row] = column);
    }
    fraction::cancel(&with_sign_of(permutation, Expr::product(&factors)?))
}

fn with_sign_of(mut permutation: Vec<usize>, value: Expr) -> Expr {
    let mut is_odd = false;
    for row in 0..permutation.len() {
        while permutation[row] != row {
            let column = permutation[row];
            permutation.swap(row, column);
            is_odd = !is_odd;
        }
    }
    if is_odd { value.neg() } else { value }
}

/// The rows of the `x` with `matrix @ x = right`.
pub fn solve(matrix: &[Vec<Expr>], right: &[Vec<Expr>]) -> Result<Rows> {
    let width = right.first().map_or(0, Vec::len);
    if let Some(rows) = as_full_of_numbers(matrix) {
        return each(&solve_numbers(rows, right)?, fraction::cancel);
    }
    let blocks = blocks::of(matrix, has_sums(matrix))?.ok_or_else(singular)?;
    if blocks.len() == 1 {
        let Solution { numerators, denominator } = Elimination::new(matrix, right)?.solve(width)?;
        return each(&numerators, |numerator| quotient(numerator, &denominator));
    }
    // Until the end, the determinant of each block stays a denominator of its own.
    let mut unknowns = vec![Vec::new(); matrix.len()];
    for block in &blocks {
        let rest_of = |&row: &usize| -> Result<Vec<Expr>> {
            let known = Vec::from_iter(
                matrix[row]
                    .iter()
                    .zip(&unknowns)
                    .filter(|(entry, values)| !entry.is_zero() && !Vec::<Expr>::is_empty(values)),
            );
            let rest = |side: usize| {
                let pairs = known.iter().map(|(entry, values)| ((*entry).clone(), values[side].clone()));
                right[row][side].sub(&Expr::sum_of_products(&Vec::from_iter(pairs))?)
            };
            (0..width).map(rest).collect()
        };
        let rests: Rows = block.rows.iter().map(rest_of).collect::<Result<_>>()?;
        let Solution { numerators, denominator } = Elimination::new(&block.entries(matrix), &rests)?.solve(width)?;
        let scale = denominator.powi(-1)?;
        for (&column, values) in block.columns.iter().zip(each(&numerators, |numerator| numerator.mul(&scale))?) {
            unknowns[column] = values;
        }
    }
    each(&unknowns, fraction::cancel)
}

fn each(rows: &[Vec<Expr>], map: impl Fn(&Expr) -> Result<Expr>) -> Result<Rows> {
    rows.iter().map(|row| row.iter().map(&map).collect()).collect()
}

/// Right sides that are not numbers are multiplied by the inverse.
fn solve_numbers(mut rows: Vec<Vec<Rational>>, right: &[Vec<Expr>]) -> Result<Rows> {
    let (size, sides) = (rows.len(), as_numbers(right));
    for (index, row) in rows.iter_mut().enumerate() {
        match &sides {
            Some(sides) => row.extend_from_slice(&sides[index]),
            None => row.extend((0..size).map(|column| Rational::from(i64::from(column == index)))),
        }
    }
    let solution = numbers::solve(&rows)?
        .ok_or_else(singular)?
        .into_iter()
        .map(|row| Vec::from_iter(row.into_iter().map(Expr::from)));
    if sides.is_some() {
        return Ok(solution.collect());
    }
    let entry = |inverse: &[Expr], side: usize| {
        Expr::sum_of_products(&Vec::from_iter(inverse.iter().cloned().zip(right.iter().map(|row| row[side].clone()))))
    };
    solution.map(|inverse| (0..right[0].len()).map(|side| entry(&inverse, side)).collect()).collect()
}

fn quotient(numerator: &Expr, denominator: &Expr) -> Result<Expr> {
    if denominator.is_one() || numerator.is_zero() {
        return fraction::cancel(numerator);
    }
    let mut together = Together::default();
    let ((mut above, mut factors), (below, lifted)) = (together.fraction(numerator)?, together.fraction(denominator)?);
    for (factor, exponent) in lifted {
        above = above.mul(&factor.powi(exponent.into())?)?;
    }
    factors.push((below, 1));
    let fraction = Fraction::new(&above, &factors)?;
    fraction.numerator.div(&fraction.denominator)
}

/// The determinant of Sylvester's matrix.
pub fn resultant(a: &Expr, b: &Expr, x: &Expr) -> Result<Expr> {
    let (a, b) = (Univariate::of(a, x, "resultant")?, Univariate::of(b, x, "resultant")?);
    let Some((a_degree, b_degree)) = a.degree().zip(b.degree()) else { return Ok(Expr::zero()) };
    let size = a_degree + b_degree;
    meter::check(Limit::Terms, (size as u64).pow(2))?;
    let shifted = |poly: &Univariate, shift: usize| {
        let mut row = vec![Expr::zero(); size];
        row[shift..].iter_mut().zip(poly.coefficients().iter().rev()).for_each(|(entry, own)| *entry = own.clone());
        row
    };
    determinant(&Vec::from_iter(
        (0..b_degree).map(|shift| shifted(&a, shift)).chain((0..a_degree).map(|shift| shifted(&b, shift))),
    ))
}
