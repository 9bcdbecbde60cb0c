//! Gaussian elimination with partial pivoting, written out. Rows change places by picks, so the code has no loops,
//! and entries that are always 0 cost nothing.

use symachin_kernel::error::Limit;
use symachin_kernel::meter;

use crate::code::builder::{Builder, ONE, ZERO};
use crate::code::{Id, Test};
use crate::expr::Builtin::{Abs, Equal, Greater};
use crate::expr::Result;

struct Triangle {
    rows: Vec<Vec<Id>>,
    /// 1 or -1, by the number of exchanges.
    sign: Id,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Singular {
    HasNoValue,
    IsAllowed,
}

pub fn determinant(builder: &mut Builder, entries: &[Id], size: usize) -> Result<Id> {
    let rows: Vec<Vec<Id>> = entries.chunks(size).map(<[Id]>::to_vec).collect();
    if size <= 3 {
        return Ok(by_minors(builder, &rows));
    }
    let Triangle { rows, sign } = triangle(builder, rows, Singular::IsAllowed)?;
    Ok((0..size).fold(sign, |product, index| builder.mul(product, rows[index][index])))
}

fn by_minors(builder: &mut Builder, rows: &[Vec<Id>]) -> Id {
    let [first, others @ ..] = rows else { return ONE };
    (0..first.len()).fold(ZERO, |sum, column| {
        let minor: Vec<Vec<Id>> = others.iter().map(|row| [&row[..column], &row[column + 1..]].concat()).collect();
        let minor = by_minors(builder, &minor);
        let term = builder.mul(first[column], minor);
        if column % 2 == 0 { builder.add(sum, term) } else { builder.sub(sum, term) }
    })
}

/// The matrix comes first in `entries`, and then the right side. All are row by row.
pub fn solve(builder: &mut Builder, entries: &[Id], size: usize) -> Result<Vec<Id>> {
    let (matrix, right) = entries.split_at(size * size);
    let width = right.len() / size;
    let joined =
        (0..size).map(|row| [&matrix[row * size..][..size], &right[row * width..][..width]].concat()).collect();
    let rows = triangle(builder, joined, Singular::HasNoValue)?.rows;
    let mut solution = vec![ZERO; size * width];
    for (row, entries) in rows.iter().enumerate().rev() {
        let reciprocal = builder.div(ONE, entries[row]);
        for side in 0..width {
            let rest = (row + 1..size).rev().fold(entries[size + side], |rest, known| {
                let part = builder.mul(entries[known], solution[known * width + side]);
                builder.sub(rest, part)
            });
            solution[row * width + side] = builder.mul(rest, reciprocal);
        }
    }
    Ok(solution)
}

fn triangle(builder: &mut Builder, mut rows: Vec<Vec<Id>>, singular: Singular) -> Result<Triangle> {
    let (size, mut sign) = (rows.len(), ONE);
    for column in 0..size {
        meter::check(Limit::Terms, builder.ops.len() as u64)?;
        for other in column + 1..size {
            meter::spend(100 * rows[0].len() as u64)?;
            sign = take_larger_pivot(builder, &mut rows, [column, other], sign);
        }
        let pivot = rows[column][column];
        let mut reciprocal = builder.div(ONE, pivot);
        if singular == Singular::IsAllowed {
            reciprocal = builder.pick(Test { comparison: Equal, sides: [pivot, ZERO] }, [ZERO, reciprocal]);
        }
        let (above, below) = rows.split_at_mut(column + 1);
        for row in below {
            let factor = builder.mul(row[column], reciprocal);
            for (entry, of_pivot) in row.iter_mut().zip(&above[column]).skip(column + 1) {
                let part = builder.mul(factor, *of_pivot);
                *entry = builder.sub(*entry, part);
            }
        }
    }
    Ok(Triangle { rows, sign })
}

/// Returns the new sign.
fn take_larger_pivot(builder: &mut Builder, rows: &mut [Vec<Id>], [column, other]: [usize; 2], sign: Id) -> Id {
    let opposite = builder.neg(sign);
    match (rows[column][column], rows[other][column]) {
        (_, ZERO) => sign,
        (ZERO, _) => {
            rows.swap(column, other);
            opposite
        }
        (pivot, rival) => {
            let test = Test { comparison: Greater, sides: [rival, pivot].map(|entry| builder.builtin(Abs, &[entry])) };
            for index in column..rows[column].len() {
                let (upper, lower) = (rows[column][index], rows[other][index]);
                (rows[column][index], rows[other][index]) =
                    (builder.pick(test, [lower, upper]), builder.pick(test, [upper, lower]));
            }
            builder.pick(test, [opposite, sign])
        }
    }
}
