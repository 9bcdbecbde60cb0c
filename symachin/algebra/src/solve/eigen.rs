//! Eigenvalues, eigenvectors and the exponential of a square matrix, which is given by its rows.

use std::cmp::Ordering;

use super::complex::roots_of;
use super::inverse_laplace;
use super::polynomial::{numbered_roots, real_roots};
use crate::calculus::{Derivatives, diff_between_jumps};
use crate::expr::{Atom, Error, Expr, Formula, Message, Result};
use crate::fraction::{Factors, Univariate, reduced};
use crate::linear::{determinant, null_space};
use crate::setting::{Problem, Rows, Setting};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Numbers {
    Real,
    Complex,
}

fn frequency() -> Expr {
    Expr::wildcard(" frequency")
}

/// `value - matrix`.
fn shifted(matrix: &[Vec<Expr>], value: &Expr) -> Result<Rows> {
    let entry = |row: usize, column: usize| {
        if row == column { value.sub(&matrix[row][column]) } else { Ok(matrix[row][column].neg()) }
    };
    (0..matrix.len()).map(|row| (0..matrix.len()).map(|column| entry(row, column)).collect()).collect()
}

fn times(a: &[Vec<Expr>], b: &[Vec<Expr>]) -> Result<Rows> {
    let entry = |row: &[Expr], column: usize| {
        reduced(&row.iter().zip(b).map(|(own, other)| own * &other[column]).sum::<Formula>().value()?)
    };
    a.iter().map(|row| (0..b[0].len()).map(|column| entry(row, column)).collect()).collect()
}

/// With its variable.
fn characteristic(matrix: &[Vec<Expr>]) -> Result<(Expr, Atom)> {
    matrix.iter().flatten().try_for_each(|entry| entry.require_commuting("an eigenvalue"))?;
    Ok((determinant(&shifted(matrix, &frequency())?)?, frequency().atoms()[0].clone()))
}

/// Each with its multiplicity.
fn spectrum(matrix: &[Vec<Expr>], numbers: Numbers, setting: &Setting) -> Result<Vec<(Expr, usize)>> {
    let ((polynomial, s), mut values) = (characteristic(matrix)?, Vec::<(Expr, usize)>::new());
    for (factor, count) in Factors::of(&polynomial, &s)?.powers {
        let poly = Univariate::of(&factor, &frequency(), "eigenvalues")?;
        let is_all = |roots: &Vec<Expr>| roots.len() + 1 == poly.length();
        let numbered = numbered_roots(&poly)?.filter(|roots| is_all(roots) && poly.length() > 3 && poly.stride() == 1);
        let roots = match (numbered, numbers) {
            (Some(roots), _) => roots,
            (None, Numbers::Complex) => roots_of(&poly, setting)?,
            (None, Numbers::Real) => Some(real_roots(&poly, setting)?).filter(is_all).ok_or_else(|| {
                Error::domain("some eigenvalues are not real; they can be had after `import complex;`")
            })?,
        };
        for root in roots {
            if !setting.is_zero(&poly.value_at(&root)?)? {
                return Err(Error::invalid(Message::about("the eigenvalue `{}` could not be checked", &root)));
            }
            let parts = root.real_and_imaginary()?;
            let orders = values
                .iter()
                .map(|(other, _)| super::check::order(&parts, &other.real_and_imaginary()?, setting))
                .collect::<Result<Vec<_>>>()?;
            match orders.iter().position(|own| *own == Some(Ordering::Equal)) {
                Some(place) => values[place].1 += count as usize,
                None => values.insert(
                    orders.iter().position(|own| *own == Some(Ordering::Less)).unwrap_or(values.len()),
                    (root, count as usize),
                ),
            }
        }
    }
    Ok(values)
}

/// Rising as far as their order is known, and repeated by multiplicity.
pub fn eigenvalues(matrix: &[Vec<Expr>], numbers: Numbers, setting: &Setting) -> Result<Vec<Expr>> {
    Ok(spectrum(matrix, numbers, setting)?.into_iter().flat_map(|(value, count)| vec![value; count]).collect())
}

/// In the order of the values.
pub fn eigenvectors(matrix: &[Vec<Expr>], numbers: Numbers, setting: &Setting) -> Result<Rows> {
    let mut all = Rows::new();
    for (value, count) in spectrum(matrix, numbers, setting)? {
        let vectors = null_space(shifted(matrix, &value)?)?;
        if vectors.len() != count {
            let text = format!(
                "the eigenvalue `{{}}` is repeated {count} times, but has only {} independent of its vectors",
                vectors.len()
            );
            return Err(Error::invalid(Message::about(text, &value)));
        }
        for vector in vectors {
            all.push(vector.iter().map(without_irrational_divisors).collect::<Result<_>>()?);
        }
    }
    Ok(all)
}

fn without_irrational_divisors(entry: &Expr) -> Result<Expr> {
    let fraction = crate::fraction::lowest_terms(entry)?;
    crate::fraction::quotient(&fraction.numerator, &fraction.denominator)?.modulo_roots()
}

pub fn matrix_exp(matrix: &[Vec<Expr>], setting: &Setting) -> Result<Rows> {
    let (t, size) = (Expr::wildcard(" time"), matrix.len());
    let solve = |setting: &Setting, entries: &[Expr]| {
        // A formula for all values is right wherever it has a value, since the exponential is continuous.
        let exponential =
            exponential_of(&Vec::from_iter(entries.chunks(size).map(<[Expr]>::to_vec)), &t, &setting.apart())?;
        Ok(vec![
            exponential.iter().flatten().map(|entry| entry.with(&t.atoms()[0], &Expr::one())).collect::<Result<_>>()?,
        ])
    };
    let entries = setting.in_all_cases(&Problem { variables: &[], solve: &solve }, &matrix.concat())?.concat();
    Ok(entries.chunks(size.max(1)).map(<[Expr]>::to_vec).collect())
}

/// `exp(M t)` has the Laplace transform `1/(s - M)`, whose numerator follows from the characteristic polynomial by
/// Horner's scheme. It is checked to start at 1, and to have `M` times itself as its derivative.
pub fn exponential_of(matrix: &[Vec<Expr>], t: &Expr, setting: &Setting) -> Result<Rows> {
    let ((polynomial, s), size) = (characteristic(matrix)?, matrix.len());
    let poly = Univariate::of(&polynomial, &frequency(), "matrix_exp")?;
    let (mut step, mut steps) = (vec![vec![Expr::zero(); size]; size], Vec::new());
    for coefficient in poly.coefficients()[1..].iter().rev() {
        step = times(matrix, &step)?;
        for (index, row) in step.iter_mut().enumerate() {
            row[index] = row[index].add(coefficient)?;
        }
        steps.push(step.concat());
    }
    let numerator = |place: usize| Univariate::new(&Vec::from_iter(steps.iter().rev().map(|step| step[place].clone())));
    let numerators = (0..size * size).map(numerator).collect::<Result<Vec<_>>>()?;
    let entries = inverse_laplace(&numerators, &polynomial, &s, t, setting)?;
    let exponential = Vec::from_iter(entries.chunks(size).map(<[Expr]>::to_vec));
    let time = &t.atoms()[0];
    for (place, (entry, slope)) in entries.iter().zip(times(matrix, &exponential)?.concat()).enumerate() {
        let start = entry.with(time, &Expr::zero())?.sub(&(place % (size + 1) == 0).into())?;
        if !setting.is_zero(&start)?
            || !setting.is_zero(&diff_between_jumps(entry, time, &Derivatives::default())?.sub(&slope)?)?
        {
            return Err(Error::invalid("the exponential of the matrix could not be checked"));
        }
    }
    Ok(exponential)
}
